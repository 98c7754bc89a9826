//! A file for each pass: it reads its argument, calls the algorithm, and words the report.

pub(super) mod analyze;
pub(super) mod factor;
pub(super) mod show;
pub(super) mod unrecurse;
