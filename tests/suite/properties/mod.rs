//! Seeded property tests against the naive reference.

mod analyses;
mod chains;
pub mod emit;
mod parsing;
mod searches;
mod transformations;
