//! A common interface to the LL(1), LR and Earley parsers.
//!
//! An [`Engine`] parses with a table if it is given one, and otherwise with Earley's algorithm. It
//! also counts the parse trees, and supplies an explicit end-of-input terminal: with the rule
//! `file -> x EOF`, the user types only `x`.

use super::earley::Earley;
use super::trace::Parse;
use super::{TreeCount, predictive};
use crate::analysis::{LeftRecursion, Ll1Table, Nullable};
use crate::grammar::{Grammar, Lookahead, TerminalId, Word};
use crate::limits::LimitError;

/// The most end-of-input terminals that are appended to one input. Rules can ask for several, as in
/// `file -> line EOF` with `line -> x EOF`.
const MAX_END_TOKENS: usize = 32;

/// A parser that an LL(1) or LR table drives.
pub(crate) trait TableParser: Send + Sync {
    /// Whether the table has conflicts. If so, the parser may reject a sentence of the language, or
    /// miss a second parse tree.
    fn has_conflicts(&self) -> bool;

    /// Parses the tokens, and records the parser's steps if `is_traced` is set.
    fn parse(
        &self,
        grammar: &Grammar,
        words: &[Word],
        is_traced: bool,
    ) -> Result<Parse, LimitError>;
}

/// The grammar must not be left-recursive, or the parser would loop.
impl TableParser for Ll1Table {
    fn has_conflicts(&self) -> bool {
        !self.is_ll1()
    }

    fn parse(
        &self,
        grammar: &Grammar,
        words: &[Word],
        is_traced: bool,
    ) -> Result<Parse, LimitError> {
        predictive::parse(grammar, self, words, is_traced)
    }
}

/// A parser for one grammar. It has a table, an Earley parser, or both.
pub(crate) struct Engine<'g> {
    grammar: &'g Grammar,
    /// The grammar's terminal for the end of input, if it has one.
    end: Option<TerminalId>,
    table: Option<Box<dyn TableParser>>,
    /// Parses if there is no table. If the table has conflicts, it counts the parse trees, of which
    /// the table finds only one.
    earley: Option<Earley<'g>>,
}

impl<'g> Engine<'g> {
    /// An engine that accepts exactly the grammar's language: it uses the LL(1) table if the
    /// grammar is LL(1), and otherwise Earley's algorithm.
    pub(crate) fn exact(grammar: &'g Grammar) -> Result<Self, LimitError> {
        let may_be_ll1 = LeftRecursion::of(grammar, &Nullable::of(grammar)).is_absent();
        match may_be_ll1.then(|| Ll1Table::of(grammar)) {
            Some(Ok(table)) if table.is_ll1() => Engine::new(grammar, Some(Box::new(table))),
            _ => Engine::new(grammar, None),
        }
    }

    /// An engine that uses `table`, or Earley's algorithm if that is `None`.
    pub(crate) fn new(
        grammar: &'g Grammar,
        table: Option<Box<dyn TableParser>>,
    ) -> Result<Self, LimitError> {
        let is_exact = table.as_ref().is_some_and(|table| !table.has_conflicts());
        let earley = if is_exact { None } else { Some(Earley::new(grammar)?) };
        Ok(Engine { grammar, end: grammar.end(), table, earley })
    }

    pub(crate) fn has_table(&self) -> bool {
        self.table.is_some()
    }

    /// Parses the tokens, and counts their parse trees. If the input is accepted only with
    /// end-of-input terminals after it, those are appended to `words`.
    pub(crate) fn parse(
        &mut self,
        words: &mut Vec<Word>,
        is_traced: bool,
    ) -> Result<(Parse, TreeCount), LimitError> {
        let typed_length = words.len();
        let as_typed = self.parse_exactly(words, is_traced)?;
        let Some(end) = self.end else { return Ok(as_typed) };
        let wants_end = |parse: &Parse, length: usize| {
            parse.mismatches.first().is_some_and(|first| {
                first.position == length && first.expected.contains(&Lookahead::Terminal(end))
            })
        };
        let mut needs_end = wants_end(&as_typed.0, typed_length);
        while needs_end && words.len() < typed_length + MAX_END_TOKENS {
            words.push(Some(end));
            let result = self.parse_exactly(words, is_traced)?;
            if result.0.mismatches.is_empty() {
                return Ok(result);
            }
            needs_end = wants_end(&result.0, words.len());
        }
        words.truncate(typed_length);
        Ok(as_typed)
    }

    /// Parses the tokens as they are, without appending end-of-input terminals.
    fn parse_exactly(
        &mut self,
        words: &[Word],
        is_traced: bool,
    ) -> Result<(Parse, TreeCount), LimitError> {
        let by_table = self.table.as_ref().map(|table| table.parse(self.grammar, words, is_traced));
        Ok(match (by_table.transpose()?, &mut self.earley) {
            (Some(parse), _) if !parse.mismatches.is_empty() => (parse, TreeCount::ZERO),
            (Some(parse), None) => (parse, TreeCount::ONE),
            (parse, Some(earley)) => match earley.parse(words)? {
                Ok(forest) => {
                    let first = || {
                        Ok(Parse {
                            derivation: forest.first_tree()?,
                            mismatches: Vec::new(),
                            trace: None,
                        })
                    };
                    (parse.map_or_else(first, Ok)?, forest.count()?)
                }
                Err(mismatch) => (
                    Parse { derivation: Vec::new(), mismatches: vec![mismatch], trace: None },
                    TreeCount::ZERO,
                ),
            },
            (None, None) => unreachable!("an engine has a parser"),
        })
    }
}
