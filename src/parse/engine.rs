//! One way to call any parser.

use super::earley::Earley;
use super::trace::Parse;
use super::{TreeCount, predictive};
use crate::analysis::{LeftRecursion, Ll1Table, Nullable};
use crate::grammar::{Grammar, Lookahead, TerminalId, Word};
use crate::limits::LimitError;

/// The end of input matches the terminal for it at most this often.
const MAX_END_TOKENS: usize = 32;

/// A parser that an LL(1) or LR table drives.
pub(crate) trait TableParser {
    /// With conflicts, the parser may reject a sentence of the language or miss a second tree.
    fn has_conflicts(&self) -> bool;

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

pub(crate) struct Engine<'g> {
    grammar: &'g Grammar,
    end: Option<TerminalId>,
    table: Option<Box<dyn TableParser>>,
    /// Beside a table with conflicts, it counts the trees that the table does not find.
    earley: Option<Earley<'g>>,
}

impl<'g> Engine<'g> {
    /// The table if the grammar is LL(1), and else Earley's parser.
    pub(crate) fn exact(grammar: &'g Grammar) -> Result<Self, LimitError> {
        let may_be_ll1 = LeftRecursion::of(grammar, &Nullable::of(grammar)).is_absent();
        match may_be_ll1.then(|| Ll1Table::of(grammar)) {
            Some(Ok(table)) if table.is_ll1() => Engine::new(grammar, Some(Box::new(table))),
            _ => Engine::new(grammar, None),
        }
    }

    /// With the table, or else with Earley's parser.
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

    /// Adds the grammar's terminal for the end of input to the words, as often as it takes.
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
