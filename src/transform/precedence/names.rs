//! Names the layers that the `precedence` pass makes from a non-terminal (see `layers`).
//!
//! If the layers differ in their operators, each is named after its first own operator. Otherwise a
//! layer is named after a terminal that may follow it. A name that is taken gets a number.
//!
//! ```text
//! E_star       has the rule E -> E * E
//! E_applied    has the rule E -> E E
//! E_unary      has no infix or postfix rule, but one such as E -> - E
//! E_primary    has no operator rule
//! S_matched    may be followed by a dangling `else`
//! S_before_x   may be followed by the terminal x
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::layers::Layer;
use super::restricted::RestrictedGrammar;
use crate::grammar::{Grammar, NonterminalId, Rule, Symbol, TerminalId, ascii_words};

/// Chooses names that no other symbol has.
pub(super) struct Names<'n> {
    restricted: &'n RestrictedGrammar<'n>,
    taken: FxHashSet<SmolStr>,
    /// For each preferred name, the last number that was tried as its suffix.
    numbers: FxHashMap<SmolStr, usize>,
    /// The terminals with which one rule continues where another rule of the same non-terminal
    /// ends, as `else` does in `S -> if S | if S else S`.
    dangling: FxHashSet<TerminalId>,
}

impl<'n> Names<'n> {
    pub(super) fn new(restricted: &'n RestrictedGrammar) -> Self {
        let (grammar, mut dangling) = (restricted.copied, FxHashSet::default());
        for id in grammar.nonterminals() {
            let mut sorted: Vec<&[Symbol]> = grammar.rules_of(id).map(|rule| rule.rhs).collect();
            sorted.sort_unstable();
            let ends_open = |pair: &&[&[Symbol]]| {
                pair[0].len() > 1 && pair[0].last().is_some_and(|it| it.terminal().is_none())
            };
            let next = |pair: &[&[Symbol]]| pair[1].strip_prefix(pair[0])?.first()?.terminal();
            dangling.extend(sorted.windows(2).filter(ends_open).filter_map(next));
        }
        let taken = grammar.symbols().map(|symbol| grammar.name(symbol).into()).collect();
        Names { restricted, taken, numbers: FxHashMap::default(), dangling }
    }

    /// A new name for `layer`. `has_levels` says whether the layers of its non-terminal differ in
    /// their infix or postfix operators.
    pub(super) fn name(&mut self, layer: &Layer, has_levels: bool) -> SmolStr {
        let (grammar, node) = (self.restricted.copied, self.restricted.nodes[layer.node.index()]);
        let (own, stem) = (Symbol::from(node.owner), grammar.name(node.owner));
        let mut rules =
            layer.own.iter().map(|rule| grammar.rule(self.restricted.labels[rule.index()].rule));
        let is_infix = |rule: &Rule| rule.rhs.len() > 1 && rule.rhs[0] == own;
        let word = match (rules.clone().find(is_infix), node.follower) {
            (Some(rule), _) if has_levels && rule.rhs[1] == own => "_applied".to_owned(),
            (Some(rule), _) if has_levels => format!("_{}", word_for(grammar, rule.rhs[1])),
            _ if has_levels && rules.any(|rule| rule.rhs.last() == Some(&own)) => {
                "_unary".to_owned()
            }
            _ if has_levels => "_primary".to_owned(),
            (_, Some(next)) if self.dangling.contains(&next) => "_matched".to_owned(),
            (_, Some(next)) => format!("_before_{}", word_for(grammar, next.into())),
            (_, None) => String::new(),
        };
        let wanted = format_smolstr!("{}{word}", stem.trim_end_matches('\''));
        let number = self.numbers.entry(wanted.clone()).or_default();
        loop {
            *number += 1;
            let name =
                if *number == 1 { wanted.clone() } else { format_smolstr!("{wanted}_{number}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// A lower-case ASCII word for a symbol, such as `plus` for `+`. A group of operators, such as
/// `('*' | '/')`, gets the word for its first member.
fn word_for(grammar: &Grammar, symbol: Symbol) -> String {
    let first_in = |id: NonterminalId| {
        let is_group = grammar.nonterminal_record(id).is_new();
        grammar.rules_of(id).find_map(|rule| rule.rhs.first().copied()).filter(|_| is_group)
    };
    let symbol = symbol.nonterminal().and_then(first_in).unwrap_or(symbol);
    let name =
        symbol.terminal().map_or(grammar.name(symbol), |id| grammar.terminal_record(id).value());
    ascii_words(name).to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_are_named_in_lower_case_words() {
        let grammar = Grammar::builder()
            .rule("E", ["E", "+", "E"])
            .rule("E", ["E", "AND", "E"])
            .rule("E", ["x"])
            .build()
            .unwrap();
        let word = |name| word_for(&grammar, grammar.terminal(name).unwrap().into());
        assert_eq!([word("+"), word("AND")], ["plus", "and"]);
    }
}
