//! What differs between a grammar and the one made from it. Symbols are matched by name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Grammar, NonterminalId, RuleId, Symbol};

/// A non-terminal that was added, removed, or given other rules.
pub(crate) struct Change {
    pub old: Option<NonterminalId>,
    pub new: Option<NonterminalId>,
    pub removed: Vec<RuleId>,
    pub added: Vec<RuleId>,
}

/// In the order of `after`, then the non-terminals that are gone.
pub(crate) fn changes(before: &Grammar, after: &Grammar) -> Vec<Change> {
    let mut old_ids: FxHashMap<&str, NonterminalId> =
        before.nonterminals().map(|id| (before.name(id), id)).collect();
    let mut pairs: Vec<_> = after
        .in_source_order()
        .into_iter()
        .map(|new| (old_ids.remove(after.name(new)), Some(new)))
        .collect();
    pairs.extend(
        before
            .in_source_order()
            .into_iter()
            .filter(|&old| old_ids.contains_key(before.name(old)))
            .map(|old| (Some(old), None)),
    );
    let change = |(old, new)| {
        let (old_rules, new_rules) = (named_rules(before, old), named_rules(after, new));
        Change {
            old,
            new,
            removed: missing(&old_rules, &new_rules),
            added: missing(&new_rules, &old_rules),
        }
    };
    pairs
        .into_iter()
        .map(change)
        .filter(|change| !change.removed.is_empty() || !change.added.is_empty())
        .collect()
}

type NamedRule<'g> = (RuleId, Vec<(bool, &'g str)>);

fn named_rules(grammar: &Grammar, id: Option<NonterminalId>) -> Vec<NamedRule<'_>> {
    let name_of = |&symbol: &Symbol| (symbol.terminal().is_some(), grammar.name(symbol));
    id.into_iter()
        .flat_map(|id| grammar.rules_of(id))
        .map(|rule| (rule.id, rule.rhs.iter().map(name_of).collect()))
        .collect()
}

fn missing(rules: &[NamedRule], others: &[NamedRule]) -> Vec<RuleId> {
    let known: FxHashSet<_> = others.iter().map(|rule| &rule.1).collect();
    rules.iter().filter(|rule| !known.contains(&rule.1)).map(|rule| rule.0).collect()
}
