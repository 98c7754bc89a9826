//! The lints: facts from `analysis`, worded as diagnostics that point at the user's own lines.

pub(super) mod conflicts;
pub(super) mod definitions;
pub(super) mod lr_conflicts;
pub(super) mod recursion;
pub(super) mod undefined;
