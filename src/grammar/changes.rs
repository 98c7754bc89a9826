//! Lists the rules that a transformation added and removed.
//!
//! ```text
//! before: S -> a b | a c      S:  removed `a b` and `a c`, added `a S'`
//! after:  S -> a S'           S': added `b` and `c`
//!         S' -> b | c
//! ```
//!
//! The two grammars have unrelated ids, so symbols are matched by name. A change in the order of
//! alternatives does not count.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Grammar, NonterminalId, RuleId, Symbol};

/// A non-terminal that gained or lost rules.
pub(crate) struct Change {
    /// Its id in the earlier grammar, or `None` if it was added.
    pub old: Option<NonterminalId>,
    /// Its id in the later grammar, or `None` if it was removed.
    pub new: Option<NonterminalId>,
    /// Rules of the earlier grammar.
    pub removed: Vec<RuleId>,
    /// Rules of the later grammar.
    pub added: Vec<RuleId>,
}

/// The changed non-terminals in the order of `after`, followed by those that were removed.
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

/// A rule with its right side in a form that can be compared across grammars: for each symbol,
/// whether it is a terminal, and its name.
type NamedRule<'g> = (RuleId, Vec<(bool, &'g str)>);

fn named_rules(grammar: &Grammar, id: Option<NonterminalId>) -> Vec<NamedRule<'_>> {
    let name_of = |&symbol: &Symbol| (symbol.terminal().is_some(), grammar.name(symbol));
    id.into_iter()
        .flat_map(|id| grammar.rules_of(id))
        .map(|rule| (rule.id, rule.rhs.iter().map(name_of).collect()))
        .collect()
}

/// The ids of those `rules` whose right side is not among `others`.
fn missing(rules: &[NamedRule], others: &[NamedRule]) -> Vec<RuleId> {
    let known: FxHashSet<_> = others.iter().map(|rule| &rule.1).collect();
    rules.iter().filter(|rule| !known.contains(&rule.1)).map(|rule| rule.0).collect()
}
