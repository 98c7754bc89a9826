//! Seeded property tests against the naive reference.

mod analyses;
pub mod bottom_up;
pub mod chains;
pub mod emit;
mod parsing;
pub mod rewriting;
mod searches;
mod transformations;
mod trees;
