//! Seeded property tests against the naive reference.

mod analyses;
mod transformations;
