//! Every limit in one place, and the error for passing one. `docs/cli.md` lists them.

use crate::util::text::thousands;

/// The largest file that is read.
pub(crate) const MAX_FILE_BYTES: usize = 256 << 20;
/// Each letter of a formula takes memory of its own while it is read.
pub(crate) const MAX_LATEX_BYTES: usize = 8 << 20;
/// The default for `--max-size`.
pub(crate) const DEFAULT_MAX_SIZE: usize = 10_000_000;
/// Ids and positions are `u32`, so no `--max-size` lifts the size above this.
pub(crate) const HIGHEST_MAX_SIZE: usize = 1_000_000_000;
/// How deep brackets may nest in a rule. Readers recurse on them.
pub(crate) const MAX_NESTING: usize = 200;
/// How many operators may apply to one operand without brackets. Each nests it a level deeper.
pub(crate) const MAX_OPERATORS_IN_A_ROW: usize = 8;

/// How many rules may be made from those with parameters.
pub(crate) const MAX_INSTANCES: usize = 50_000;

/// How many diagnostics of one kind are drawn.
pub(crate) const MAX_DRAWN_OF_A_KIND: usize = 20;
/// How many steps or reasons `--explain` shows for one result.
pub(crate) const MAX_EXPLAINED: usize = 200;
/// A reader gives up after this many errors: the file is no grammar.
pub(crate) const MAX_SYNTAX_ERRORS: usize = 1_000;
/// The most members that all FIRST and FOLLOW sets may hold together. Sets can grow with the
/// square of the grammar, and past this they fit neither memory nor a screen.
pub(crate) const MAX_SET_MEMBERS: usize = 50_000_000;

/// The most entries of an LL(1) table.
pub(crate) const MAX_TABLE_ENTRIES: usize = 20_000_000;
/// The most steps, chart links or tree nodes that one sentence may take.
pub(crate) const MAX_PARSE_STEPS: usize = 20_000_000;
/// The most states of an LR automaton.
pub(crate) const MAX_LR_STATES: usize = 250_000;
/// The most items in all their closures, and the most words of 64 bits for their lookaheads.
pub(crate) const MAX_LR_STEPS: usize = 50_000_000;
/// The most cells of an LR table that have a conflict.
pub(crate) const MAX_LR_CONFLICTS: usize = 5_000_000;
/// The most of those for which `ielr` tries to split states.
pub(crate) const MAX_SPLIT_CONFLICTS: usize = 100_000;
/// The budget for the examples of all conflicts of an LR table.
pub(crate) const MAX_EXAMPLE_STEPS: usize = 6_000_000;
/// The greatest k of LL(k) that is tried, and the budget for that.
pub(crate) const MAX_LOOKAHEAD: usize = 100;
pub(crate) const MAX_LOOKAHEAD_STEPS: usize = 40_000_000;
/// The most terminals in an example that is spelled out.
pub(crate) const MAX_EXAMPLE_LENGTH: u64 = 1_000;

/// Work was given up, because it would pass a limit on size or steps, or because it was cancelled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[diagnostic(code(limit))]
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
    /// The LL(1) table would have more entries than allowed.
    #[error("the LL(1) table grows past the limit of {} entries", thousands(*.limit))]
    #[non_exhaustive]
    TableEntries {
        /// The most entries allowed.
        limit: usize,
    },
    /// Parsing one sentence, or counting its trees, would take more steps than allowed.
    #[error("parsing this sentence passes the limit of {} steps", thousands(*.limit))]
    #[non_exhaustive]
    ParseSteps {
        /// The most steps allowed.
        limit: usize,
    },
    /// An LR automaton would have more states than allowed.
    #[error("the LR automaton grows past the limit of {} states", thousands(*.limit))]
    #[non_exhaustive]
    LrStates {
        /// The most states allowed.
        limit: usize,
    },
    /// The items or lookaheads of an LR automaton would take more steps than allowed.
    #[error("building the LR automaton passes the limit of {} steps", thousands(*.limit))]
    #[non_exhaustive]
    LrSteps {
        /// The most steps allowed.
        limit: usize,
    },
    /// An LR table would have more conflicts than allowed.
    #[error("the LR table has more than the limit of {} conflicts", thousands(*.limit))]
    #[non_exhaustive]
    LrConflicts {
        /// The most conflicts allowed.
        limit: usize,
    },
    /// An LR parser goes on reducing without reading.
    #[error("the parser loops: it has reduced {} times without getting on", thousands(*.limit))]
    #[non_exhaustive]
    Reductions {
        /// The most reductions allowed.
        limit: usize,
    },
    /// The caller stopped the work with [`Pipeline::cancel_when`](crate::Pipeline::cancel_when).
    #[error("the run was cancelled")]
    Cancelled,
}

pub(crate) const TOO_MANY_LR_STATES: LimitError = LimitError::LrStates { limit: MAX_LR_STATES };
pub(crate) const TOO_MANY_LR_STEPS: LimitError = LimitError::LrSteps { limit: MAX_LR_STEPS };

pub(crate) const TOO_MANY_PARSE_STEPS: LimitError =
    LimitError::ParseSteps { limit: MAX_PARSE_STEPS };
