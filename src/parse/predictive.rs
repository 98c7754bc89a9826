//! The table-driven parser, with a trace and with recovery on FOLLOW sets.

use super::trace::{Action, Mismatch, Parse, Step, TRACED_SYMBOLS, Trace, lookahead_at};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, Word};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};

/// Recovery ends after this many errors in one sentence.
const MAX_MISMATCHES: usize = 100;

/// In a conflict, takes the first rule that can begin with the lookahead, else the first rule.
/// The grammar must not be left-recursive.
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
    /// Expanded since the last match. What they can begin with would have fitted too.
    expanded_since_match: Vec<NonterminalId>,
    /// Until the next match, a mismatch belongs to the last error.
    is_recovering: bool,
    parse: Parse,
}

impl Parser<'_> {
    /// Returns whether to go on.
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

    /// What can really come next, which is less than the table's row offers.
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

    /// Gives up a symbol of the stack or a word of the input, so the parser always gets on.
    fn recover(&mut self) {
        let sets = &self.table.sets;
        let next = lookahead_at(self.words, self.position);
        let skips_word = match (self.stack.last(), next) {
            (_, None) => true,
            (_, Some(Lookahead::End)) => false,
            // The sentence is over, yet words are left: read on from where another could begin.
            (None, Some(next)) => {
                let start = self.grammar.start().into();
                let is_new_start = sets.symbol_begins_with(start, next);
                self.stack.extend(is_new_start.then_some(start));
                self.position += usize::from(!is_new_start);
                return;
            }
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
