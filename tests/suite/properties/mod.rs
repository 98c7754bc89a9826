//! Seeded property tests against the naive reference.

mod analyses;
pub mod bottom_up;
mod chains;
pub mod emit;
mod parsing;
mod searches;
mod transformations;
