//! The result of the `lr` pass, which `blocks` and `fields` present.

use crate::lr::{Causes, Table};

pub(super) struct LrReport {
    pub table: Table,
    /// The table's conflicts grouped by cause, with their examples.
    pub causes: Causes,
    /// For each cause, the index of its diagnostic, or `None` if no warning was given.
    pub diagnostics: Vec<Option<usize>>,
    /// Whether the numbers of conflicts match the file's `%expect` and `%expect-rr`.
    pub are_expected: bool,
    /// Whether `--explain` was given.
    pub explains: bool,
}
