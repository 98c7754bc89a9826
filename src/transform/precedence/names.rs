//! A layer is named for its loosest operator, or else for what it must be able to stand before.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::layers::Layer;
use super::restricted::RestrictedGrammar;
use crate::grammar::{Grammar, NonterminalId, Rule, Symbol, TerminalId, ascii_words};

pub(super) struct Names<'n> {
    restricted: &'n RestrictedGrammar<'n>,
    taken: FxHashSet<SmolStr>,
    numbers: FxHashMap<SmolStr, usize>,
    /// The terminals with which one rule goes on where another of its non-terminal ends, as `else` does.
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

    /// `has_levels` if the layers of its non-terminal differ in their operators.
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

/// A group of operators goes by its first.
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
