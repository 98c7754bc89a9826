//! What a table-driven parser found, and the steps that it took.

use crate::grammar::{Derivation, Lookahead, RuleId, Symbol, Word};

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

/// A place where an input cannot go on.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    /// The index of the word, or the number of words for the end of input.
    pub position: usize,
    pub expected: Vec<Lookahead>,
}

impl Mismatch {
    pub(crate) fn new(position: usize, mut expected: Vec<Lookahead>) -> Self {
        expected.sort_unstable();
        expected.dedup();
        Mismatch { position, expected }
    }
}

/// What a parser sees at a position: `None` for an unknown word.
pub(crate) fn lookahead_at(words: &[Word], position: usize) -> Option<Lookahead> {
    words.get(position).map_or(Some(Lookahead::End), |word| word.map(Lookahead::Terminal))
}
