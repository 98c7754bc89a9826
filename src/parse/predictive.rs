//! The table-driven LL(1) parser, with a trace of its steps and with error recovery.
//!
//! A stack holds the symbols that the rest of the input must match. A terminal on top is matched
//! with the next token. A non-terminal on top is replaced by the rule that the table gives for that
//! token. With `S -> a S | b` and the input `a b`, the stack goes through:
//!
//! ```text
//! S,  a S,  S,  b,  empty
//! ```
//!
//! After an error the parser recovers in panic mode, with FOLLOW sets as the synchronising tokens,
//! so that one run reports several errors. See Aho, Lam, Sethi and Ullman, *Compilers: Principles,
//! Techniques, and Tools* (2006), section 4.4.

use super::trace::{Action, Mismatch, Parse, Step, TRACED_SYMBOLS, Trace, lookahead_at};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, Word};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};

/// The parser stops after this many errors in one input.
const MAX_MISMATCHES: usize = 100;

/// Parses the tokens with an LL(1) table. The grammar must not be left-recursive.
///
/// In a cell with a conflict, the parser takes the first rule that can begin with the lookahead, or
/// the first rule of the cell if none can.
pub(crate) fn parse(
    grammar: &Grammar,
    table: &Ll1Table,
    words: &[Word],
    is_traced: bool,
) -> Result<Parse, LimitError> {
    let parse = Parse {
        derivation: Vec::new(),
        mismatches: Vec::new(),
        trace: is_traced.then(Trace::default),
    };
    let mut parser = Parser {
        grammar,
        table,
        words,
        stack: vec![grammar.start().into()],
        position: 0,
        expanded_since_match: Vec::new(),
        is_recovering: false,
        parse,
    };
    while parser.step() {
        cancel::check_at(parser.parse.derivation.len())?;
        if parser.parse.derivation.len().max(parser.stack.len()) > MAX_PARSE_STEPS {
            return Err(TOO_MANY_PARSE_STEPS);
        }
    }
    Ok(parser.parse)
}

struct Parser<'a> {
    grammar: &'a Grammar,
    table: &'a Ll1Table,
    words: &'a [Word],
    stack: Vec<Symbol>,
    position: usize,
    /// The non-terminals expanded since the last match. Any terminal in their FIRST sets would
    /// also have been accepted at this position.
    expanded_since_match: Vec<NonterminalId>,
    /// Set from an error until the next match. Further failures in that time are not reported.
    is_recovering: bool,
    parse: Parse,
}

impl Parser<'_> {
    /// Takes one step, and returns whether parsing should continue.
    fn step(&mut self) -> bool {
        let action = match (self.stack.last(), lookahead_at(self.words, self.position)) {
            (None, Some(Lookahead::End)) => Action::Match(Lookahead::End),
            (Some(&Symbol::Terminal(top)), Some(next)) if next == Lookahead::Terminal(top) => {
                Action::Match(next)
            }
            (Some(&Symbol::Nonterminal(top)), Some(next)) => {
                let entries = self.table.entries(top, next);
                entries
                    .iter()
                    .find(|entry| entry.is_by_first)
                    .or(entries.first())
                    .map_or(Action::Fail, |entry| Action::Expand(entry.rule))
            }
            _ => Action::Fail,
        };
        self.trace(action);
        match action {
            Action::Match(Lookahead::End) => return false,
            Action::Match(_) => {
                self.stack.pop();
                self.position += 1;
                self.expanded_since_match.clear();
                self.is_recovering = false;
            }
            Action::Expand(id) => {
                let rule = self.grammar.rule(id);
                self.stack.pop();
                self.stack.extend(rule.rhs.iter().rev());
                self.expanded_since_match.push(rule.lhs);
                self.parse.derivation.push(id);
            }
            _ => {
                if !std::mem::replace(&mut self.is_recovering, true) {
                    self.parse.mismatches.push(Mismatch::new(self.position, self.expected()));
                }
                self.recover();
            }
        }
        self.parse.mismatches.len() < MAX_MISMATCHES
    }

    /// Records a step, if a trace was requested and no error has occurred yet.
    fn trace(&mut self, action: Action) {
        let Some(trace) = self.parse.trace.as_mut().filter(|_| self.parse.mismatches.is_empty())
        else {
            return;
        };
        trace.add(|| Step {
            stack_top: self.stack.iter().rev().take(TRACED_SYMBOLS).copied().collect(),
            states: Vec::new(),
            stack_height: self.stack.len(),
            position: self.position,
            action,
        });
    }

    /// The lookaheads that can really come next. They are computed from the stack, because a row of
    /// the table also has FOLLOW members that are valid only in other contexts.
    fn expected(&self) -> Vec<Lookahead> {
        let sets = &self.table.sets;
        let not_nullable = self.stack.iter().rposition(|&symbol| !sets.nullable.contains(symbol));
        let mut symbols: Vec<Symbol> =
            self.expanded_since_match.iter().map(|&id| id.into()).collect();
        symbols.extend(&self.stack[not_nullable.unwrap_or(0)..]);
        symbols.sort_unstable();
        symbols.dedup();
        let mut expected = Vec::from_iter(not_nullable.is_none().then_some(Lookahead::End));
        symbols.into_iter().for_each(|symbol| sets.add_first(symbol, &mut expected));
        expected
    }

    /// Recovers from an error by popping a symbol or skipping a token, so the parser always makes
    /// progress.
    fn recover(&mut self) {
        let sets = &self.table.sets;
        let next = lookahead_at(self.words, self.position);
        let skips_word = match (self.stack.last(), next) {
            (_, None) => true,
            (_, Some(Lookahead::End)) => false,
            // The sentence is complete, but tokens remain. Skip to where another one could begin.
            (None, Some(next)) => {
                let start = self.grammar.start().into();
                let is_new_start = sets.symbol_begins_with(start, next);
                self.stack.extend(is_new_start.then_some(start));
                self.position += usize::from(!is_new_start);
                return;
            }
            // The token is surplus if the expected terminal comes directly after it. Otherwise,
            // assume that the terminal is missing.
            (Some(&Symbol::Terminal(top)), _) => {
                self.words.get(self.position + 1) == Some(&Some(top))
            }
            (Some(&Symbol::Nonterminal(top)), Some(next)) => {
                self.stack.len() == 1 || !sets.follow.set(top).contains(next)
            }
        };
        if skips_word {
            self.position += 1;
        } else {
            self.stack.pop();
        }
    }
}
