//! What a table-driven parser found, and the steps that it took.

use super::{Derivation, Mismatch};
use crate::grammar::{Lookahead, RuleId, Symbol};

/// A trace keeps this many steps, and this much of the stack at each.
const TRACED_STEPS: usize = 10_000;
pub(crate) const TRACED_SYMBOLS: usize = 100;

pub(crate) struct Parse {
    /// Of the whole sentence, if there is no mismatch.
    pub derivation: Derivation,
    pub mismatches: Vec<Mismatch>,
    pub trace: Option<Trace>,
}

/// The steps up to acceptance or the first error.
#[derive(Default)]
pub(crate) struct Trace {
    pub steps: Vec<Step>,
    pub omitted: usize,
}

impl Trace {
    pub(crate) fn add(&mut self, step: impl FnOnce() -> Step) {
        if self.steps.len() == TRACED_STEPS { self.omitted += 1 } else { self.steps.push(step()) }
    }
}

pub(crate) struct Step {
    /// From the top down, without the `$` at the bottom.
    pub stack_top: Vec<Symbol>,
    /// Of an LR parser: the state above each of those symbols, and the one below the last.
    pub states: Vec<usize>,
    pub stack_height: usize,
    pub position: usize,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Expand(RuleId),
    Match(Lookahead),
    Shift(usize),
    Reduce(RuleId),
    Accept,
    Fail,
}
