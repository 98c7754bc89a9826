//! The augmented grammar that an LR table is built for, with the facts that all methods need.
//!
//! Useless rules are dropped, and the rule `S' -> S` is added. That rule exists only as two items
//! of the item table, and has no `RuleId`. As in Yacc, an action in the middle of a rule becomes a
//! new non-terminal with an empty rule:
//!
//! ```text
//! s : A { f(); } B ;      becomes      S' -> s      $@1 -> ε      s -> A $@1 B
//! ```
//!
//! This module also numbers the *columns* of the ACTION table: one for each terminal, and a last
//! one for `$`, the end of input. A set of lookaheads is a bit set of columns.

use std::sync::Arc;

use smol_str::format_smolstr;

use super::bits::{self, Rows};
use super::items::{ItemId, ItemTable};
use super::rule_order;
use super::settings::Settings;
use crate::analysis::{Sets, Usefulness};
use crate::grammar::{Builder, Grammar, Lookahead, Rule, RuleId, Symbol, TerminalId};
use crate::limits::LimitError;
use crate::source::Span;

/// The rules that a table is built for, with their items and their FIRST and FOLLOW sets.
#[derive(Debug)]
pub(crate) struct AugmentedGrammar {
    /// The useful rules. The symbols of the given grammar keep their ids.
    pub grammar: Arc<Grammar>,
    /// For each rule of `grammar`, the rule of the given grammar that it came from. `None` for the
    /// empty rule of a mid-rule action.
    pub originals: Vec<Option<RuleId>>,
    /// The source spans of the given rules that were dropped as useless.
    pub left_out: Vec<Span>,
    pub item_table: ItemTable,
    pub sets: Sets,
    /// For each item, FIRST of the symbols after the dot.
    firsts: Rows,
    /// For each item, whether the symbols after the dot can derive the empty string.
    rest_is_nullable: Vec<bool>,
}

/// Returns the grammar with only the rules that occur in the derivation of some sentence. Symbols
/// keep their ids.
pub(crate) fn useful(grammar: &Grammar) -> Grammar {
    working_rules(grammar, &Settings::default()).grammar
}

/// The fields of the same names in an `AugmentedGrammar`.
struct WorkingRules {
    grammar: Grammar,
    originals: Vec<Option<RuleId>>,
    left_out: Vec<Span>,
}

/// Drops the useless rules, and adds the duplicate rules and mid-rule actions that `settings`
/// lists.
fn working_rules(given: &Grammar, settings: &Settings) -> WorkingRules {
    let usefulness = Usefulness::of(given);
    let (mut rules, useless): (Vec<Rule>, Vec<Rule>) =
        given.rules().partition(|&rule| usefulness.is_usable(rule));
    if !settings.duplicates.is_empty() {
        let repeats =
            settings.duplicates.iter().map(|&(id, origin)| Rule { origin, ..given.rule(id) });
        rules.extend(repeats.filter(|&rule| usefulness.is_usable(rule)));
        rules.sort_by_key(|rule| rule.origin);
    }
    if let Some(library) = settings.library_order {
        rule_order::sort(&mut rules, given, library);
    }
    let mut builder = Builder::with_symbols_of(given);
    let mut originals = Vec::new();
    for rule in rules {
        let mut rhs = rule.rhs.to_vec();
        for &(position, action) in settings.mid_rule_actions.get(&rule.origin).into_iter().flatten()
        {
            let number = builder.nonterminal_count() + 1 - given.nonterminals().len();
            let marker = builder.nonterminal(
                given.nonterminal_record(rule.lhs).helper(format_smolstr!("$@{number}"), action),
            );
            builder.rule(marker, [], action);
            originals.push(None);
            rhs.insert(position.min(rhs.len()), marker.into());
        }
        builder.rule(rule.lhs, rhs, rule.origin);
        originals.push(Some(rule.id));
    }
    WorkingRules {
        grammar: builder.finish_with_repeats(given.start()),
        originals,
        left_out: useless.iter().map(|rule| rule.origin).collect(),
    }
}

impl AugmentedGrammar {
    pub(crate) fn of(given: &Grammar, settings: &Settings) -> Result<Self, LimitError> {
        let WorkingRules { grammar, originals, left_out } = working_rules(given, settings);
        let item_table = ItemTable::of(&grammar);
        let sets = Sets::of(&grammar)?;
        let columns = grammar.terminals().len() + 1;
        let mut nonterminal_firsts = Rows::new(grammar.nonterminals().len(), columns)?;
        for id in grammar.nonterminals() {
            for terminal in sets.first.get(id) {
                bits::insert(nonterminal_firsts.get_mut(id.index()), terminal.index());
            }
        }
        // Go backwards, because an item depends on the one whose dot is one symbol further right.
        let mut firsts = Rows::new(item_table.all().len(), columns)?;
        let mut rest_is_nullable = vec![true; item_table.all().len()];
        for item_id in item_table.all().rev() {
            let Some(next) = item_table.next(item_id) else { continue };
            let here = item_id.index();
            match next {
                Symbol::Terminal(id) => bits::insert(firsts.get_mut(here), id.index()),
                Symbol::Nonterminal(id) => {
                    _ = bits::unite(firsts.get_mut(here), nonterminal_firsts.get(id.index()))
                }
            }
            rest_is_nullable[here] = sets.nullable.contains(next) && rest_is_nullable[here + 1];
            if sets.nullable.contains(next) {
                firsts.include(here, here + 1);
            }
        }
        Ok(AugmentedGrammar {
            grammar: Arc::new(grammar),
            originals,
            left_out,
            item_table,
            sets,
            firsts,
            rest_is_nullable,
        })
    }

    /// FIRST of the symbols after the item's dot, as a bit set of columns.
    pub(crate) fn first(&self, item_id: ItemId) -> &[u64] {
        self.firsts.get(item_id.index())
    }

    /// Whether the symbols after the item's dot can derive the empty string.
    pub(crate) fn rest_is_nullable(&self, item_id: ItemId) -> bool {
        self.rest_is_nullable[item_id.index()]
    }

    /// The number of columns of the ACTION table. As in textbooks, `$` is the last column.
    pub(crate) fn columns(&self) -> usize {
        self.grammar.terminals().len() + 1
    }

    pub(crate) fn column(&self, lookahead: Lookahead) -> usize {
        lookahead.terminal().map_or(self.columns() - 1, TerminalId::index)
    }

    pub(crate) fn lookahead(&self, column: usize) -> Lookahead {
        if column + 1 == self.columns() {
            Lookahead::End
        } else {
            Lookahead::Terminal(TerminalId::new(column))
        }
    }

    /// The columns of the terminals that occur in the useful rules, and of `$`, as a bit set.
    pub(crate) fn used_columns(&self) -> Vec<u64> {
        let mut row = self.firsts.empty_row();
        for item_id in self.item_table.all() {
            if let Some(Symbol::Terminal(id)) = self.item_table.next(item_id) {
                bits::insert(&mut row, id.index());
            }
        }
        bits::insert(&mut row, self.column(Lookahead::End));
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_of_an_item_looks_past_nullable_symbols() {
        let grammar = Grammar::builder()
            .rule("S", ["A", "b"])
            .rule("A", ["a"])
            .empty_rule("A")
            .build()
            .unwrap();
        let augmented = AugmentedGrammar::of(&grammar, &Settings::default()).unwrap();
        let item = augmented.item_table.initial_items(grammar.start())[0];
        let first = bits::members(augmented.first(item));
        let mut names: Vec<&str> =
            first.map(|column| grammar.name(TerminalId::new(column))).collect();
        names.sort_unstable();
        assert_eq!(names, ["a", "b"]);
        assert!(!augmented.rest_is_nullable(item));
        assert!(augmented.rest_is_nullable(item.advanced().advanced()));
    }
}
