//! The result of parsing a sentence, and the trace of a table-driven parser's steps.
//!
//! The LL(1) and LR parsers share these types. With `S -> a`, the LL(1) trace for the input `a` is:
//!
//! ```text
//! stack    input    action
//! S $      a $      S -> a
//! a $      a $      match a
//! $        $        match $
//! ```

use crate::grammar::{Derivation, Lookahead, RuleId, Symbol, Word};

/// The most steps that a trace keeps.
const TRACED_STEPS: usize = 10_000;
/// The most symbols, from the top of the stack, that a step keeps.
pub(crate) const TRACED_SYMBOLS: usize = 100;

/// The result of running a parser on one input.
pub(crate) struct Parse {
    /// The leftmost derivation of the input. It is meaningful only if there are no mismatches.
    pub derivation: Derivation,
    /// The syntax errors. Empty if the input was accepted.
    pub mismatches: Vec<Mismatch>,
    /// `None` unless a trace was requested from a table-driven parser.
    pub trace: Option<Trace>,
}

/// The steps up to acceptance or the first error.
#[derive(Default)]
pub(crate) struct Trace {
    pub steps: Vec<Step>,
    /// The number of further steps that were taken but not kept.
    pub omitted: usize,
}

impl Trace {
    /// Records a step, or only counts it if the trace is full.
    pub(crate) fn add(&mut self, step: impl FnOnce() -> Step) {
        if self.steps.len() == TRACED_STEPS { self.omitted += 1 } else { self.steps.push(step()) }
    }
}

/// The parser's configuration before one step, and the action that it took.
pub(crate) struct Step {
    /// The symbols on the stack from the top down, without the `$` at the bottom.
    pub stack_top: Vec<Symbol>,
    /// For an LR parser, the state above each symbol of `stack_top`, and then the state below the
    /// last one. Empty for an LL(1) parser.
    pub states: Vec<usize>,
    /// The number of symbols on the whole stack, of which `stack_top` may show only some.
    pub stack_height: usize,
    /// The index of the next token of the input.
    pub position: usize,
    pub action: Action,
}

/// One step of a parser. An LL(1) parser expands and matches, and an LR parser shifts and reduces.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Expand(RuleId),
    Match(Lookahead),
    /// Reads a token, and enters the state with this number.
    Shift(usize),
    Reduce(RuleId),
    Accept,
    Fail,
}

/// A syntax error: a position at which the parser cannot continue.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    /// The index of the unexpected token, or the number of tokens for the end of input.
    pub position: usize,
    /// What the parser would have accepted there, sorted and without duplicates.
    pub expected: Vec<Lookahead>,
}

impl Mismatch {
    pub(crate) fn new(position: usize, mut expected: Vec<Lookahead>) -> Self {
        expected.sort_unstable();
        expected.dedup();
        Mismatch { position, expected }
    }
}

/// The lookahead at a position of the input, or `None` if the token there is not a terminal of the
/// grammar.
pub(crate) fn lookahead_at(words: &[Word], position: usize) -> Option<Lookahead> {
    words.get(position).map_or(Some(Lookahead::End), |word| word.map(Lookahead::Terminal))
}
