//! Seeded property tests against the naive reference.

mod analyses;
pub mod emit;
mod parsing;
mod searches;
mod transformations;
