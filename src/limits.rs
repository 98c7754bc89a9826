//! Every limit in one place, and the error for passing one. `docs/cli.md` lists them.

use crate::text::thousands;

/// The largest file that is read.
pub(crate) const MAX_FILE_BYTES: usize = 256 << 20;
/// The default for `--max-size`.
pub(crate) const DEFAULT_MAX_SIZE: usize = 10_000_000;
/// Ids and positions are `u32`, so no `--max-size` lifts the size above this.
pub(crate) const HIGHEST_MAX_SIZE: usize = 1_000_000_000;
/// How many diagnostics of one kind are drawn.
pub(crate) const MAX_DRAWN_OF_A_KIND: usize = 20;
/// How many steps or reasons `--explain` shows for one result.
pub(crate) const MAX_EXPLAINED: usize = 100;
/// A reader gives up after this many errors: the file is no grammar.
pub(crate) const MAX_SYNTAX_ERRORS: usize = 1_000;
/// The most members that all FIRST and FOLLOW sets may hold together. Sets can grow with the
/// square of the grammar, and past this they fit neither memory nor a screen.
pub(crate) const MAX_SET_MEMBERS: usize = 50_000_000;

/// Work was refused because its result would be too large.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    /// The grammar would have more symbols than allowed.
    #[error("the grammar grows past the size limit of {} symbols", thousands(*.limit))]
    #[non_exhaustive]
    GrammarSize {
        /// The most symbols allowed.
        limit: usize,
    },
    /// The FIRST and FOLLOW sets would have more members than allowed.
    #[error("the FIRST and FOLLOW sets grow past the limit of {} members", thousands(*.limit))]
    #[non_exhaustive]
    SetMembers {
        /// The most members allowed.
        limit: usize,
    },
}
