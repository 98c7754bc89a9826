//! Which non-terminals derive the empty string, and which derive anything at all.

use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};
use crate::util::multimap::Multimap;

/// The non-terminals that derive the empty string. Takes linear time.
#[derive(Clone, Debug)]
pub struct Nullable {
    witnesses: Vec<Option<RuleId>>,
}

impl Nullable {
    /// Analyses a grammar.
    pub fn of(grammar: &Grammar) -> Self {
        if grammar.rules().all(|rule| !rule.rhs.is_empty()) {
            return Nullable { witnesses: vec![None; grammar.nonterminals().len()] };
        }
        let has_no_terminal =
            |rule: &Rule| rule.rhs.iter().all(|symbol| symbol.terminal().is_none());
        Nullable { witnesses: witness_rules(grammar, has_no_terminal) }
    }

    /// Whether the symbol derives the empty string, as no terminal does.
    #[inline]
    pub fn contains(&self, symbol: impl Into<Symbol>) -> bool {
        symbol.into().nonterminal().is_some_and(|id| self.witnesses[id.index()].is_some())
    }

    /// Whether a sequence derives the empty string.
    pub fn contains_all(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.contains(symbol))
    }

    /// The rule that first showed the non-terminal to be nullable. Following these never loops.
    pub(crate) fn witness(&self, id: NonterminalId) -> Option<RuleId> {
        self.witnesses[id.index()]
    }

    /// The symbols that can come first: up to and with the first that is not nullable.
    #[inline]
    pub(crate) fn left_corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let not_nullable = symbols.iter().position(|&symbol| !self.contains(symbol));
        not_nullable.map_or(symbols, |position| &symbols[..=position])
    }
}

/// For each non-terminal, the first of its admitted rules whose non-terminals all have such a rule
/// themselves. Each rule counts down the symbols that it still waits for.
pub(super) fn witness_rules(
    grammar: &Grammar,
    is_included: impl Fn(&Rule) -> bool,
) -> Vec<Option<RuleId>> {
    let mut waiting_for = vec![0u32; grammar.rules().len()];
    let mut uses = Vec::new();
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
