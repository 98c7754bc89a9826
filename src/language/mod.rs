//! Sentences: splitting, parsing, generating and comparing them.

pub(crate) mod approach;
pub(crate) mod compare;
mod count;
mod cover;
pub(crate) mod earley;
mod enumerate;
pub(crate) mod predictive;
pub(crate) mod search;
pub(crate) mod trace;
pub(crate) mod words;

pub(crate) use count::TreeCount;

use crate::grammar::{Lookahead, RuleId, TerminalId};

pub(crate) type Sentence = Vec<TerminalId>;

/// A word of an input: a terminal, or `None` for one that the grammar does not have.
pub(crate) type Word = Option<TerminalId>;

/// The rules of a leftmost derivation. It is a parse tree in preorder, flat however deep that is.
pub(crate) type Derivation = Vec<RuleId>;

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
