//! Finds the nullable non-terminals, which are those that derive the empty string.
//!
//! ```text
//! S -> A A | S b
//! A -> a | ε        A is nullable by `A -> ε`, and then S by `S -> A A`
//! ```
//!
//! Each rule counts the non-terminals on its right side that are not yet known to be nullable. When
//! the count of a rule without terminals reaches zero, its left side is nullable, which lowers the
//! counts of other rules. The same worklist algorithm finds the productive non-terminals for the
//! module `useful`.

use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};
use crate::util::multimap::Multimap;

/// The non-terminals that derive the empty string. Takes linear time.
#[derive(Clone, Debug)]
pub struct Nullable {
    /// For each non-terminal, a rule that proves it nullable, or `None` if it is not nullable.
    witnesses: Vec<Option<RuleId>>,
}

impl Nullable {
    /// Finds the nullable non-terminals of a grammar.
    pub fn of(grammar: &Grammar) -> Self {
        if grammar.rules().all(|rule| !rule.rhs.is_empty()) {
            return Nullable { witnesses: vec![None; grammar.nonterminals().len()] };
        }
        let has_no_terminal =
            |rule: &Rule| rule.rhs.iter().all(|symbol| symbol.terminal().is_none());
        Nullable { witnesses: witness_rules(grammar, has_no_terminal) }
    }

    /// Whether the symbol derives the empty string. Always false for a terminal.
    #[inline]
    pub fn contains(&self, symbol: impl Into<Symbol>) -> bool {
        symbol.into().nonterminal().is_some_and(|id| self.witnesses[id.index()].is_some())
    }

    /// Whether a sequence derives the empty string.
    pub fn contains_all(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.contains(symbol))
    }

    /// The rule that first proved the non-terminal nullable, or `None` if it is not nullable.
    /// Expanding every non-terminal by its witness always terminates, in the empty string.
    pub(crate) fn witness(&self, id: NonterminalId) -> Option<RuleId> {
        self.witnesses[id.index()]
    }

    /// The symbols that can supply the first terminal of a sequence: all up to and including the
    /// first one that is not nullable. For `A b C` with a nullable `A`, they are `A b`.
    #[inline]
    pub(crate) fn left_corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let not_nullable = symbols.iter().position(|&symbol| !self.contains(symbol));
        not_nullable.map_or(symbols, |position| &symbols[..=position])
    }
}

/// For each non-terminal, a rule that proves that it derives a string of terminals using only the
/// rules that pass `is_included`, or `None` if it derives no such string.
///
/// The non-terminals on the right side of a witness all got their own witnesses earlier, so the
/// witnesses form no cycle.
pub(super) fn witness_rules(
    grammar: &Grammar,
    is_included: impl Fn(&Rule) -> bool,
) -> Vec<Option<RuleId>> {
    // For each rule, the number of its non-terminals that have no witness yet.
    let mut waiting_for = vec![0u32; grammar.rules().len()];
    let mut uses = Vec::new();
    // The queue of rules that wait for nothing.
    let mut completed = Vec::new();
    for rule in grammar.rules().filter(is_included) {
        let before = uses.len();
        uses.extend(rule.rhs.iter().filter_map(|symbol| Some((symbol.nonterminal()?, rule.id))));
        waiting_for[rule.id.index()] = (uses.len() - before) as u32;
        if uses.len() == before {
            completed.push(rule.id);
        }
    }
    let uses = Multimap::from_pairs(
        grammar.nonterminals().len(),
        uses.iter().map(|&(id, rule)| (id.index(), rule)),
    );
    // The first completed rule of a non-terminal is its witness, which may complete other rules.
    let mut witnesses = vec![None; grammar.nonterminals().len()];
    let mut next = 0;
    while let Some(&rule) = completed.get(next) {
        next += 1;
        let lhs = grammar.rule(rule).lhs.index();
        if witnesses[lhs].is_none() {
            witnesses[lhs] = Some(rule);
            for &user in uses.get(lhs) {
                waiting_for[user.index()] -= 1;
                if waiting_for[user.index()] == 0 {
                    completed.push(user);
                }
            }
        }
    }
    witnesses
}
