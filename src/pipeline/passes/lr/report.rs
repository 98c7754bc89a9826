use crate::lr::{Causes, Table};

pub(super) struct LrReport {
    pub table: Table,
    pub causes: Causes,
    /// The index of each cause's diagnostic.
    pub diagnostics: Vec<Option<usize>>,
    /// The file's `%expect` has the counts of the conflicts.
    pub are_expected: bool,
    pub explains: bool,
}
