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
    let mut unmatched: FxHashMap<&str, NonterminalId> =
        before.nonterminals().map(|id| (before.name(id), id)).collect();
    let mut changes = Vec::new();
    let mut compare = |old, new| {
        let old_rules = named_rules(before, old);
        let new_rules = named_rules(after, new);
        let removed = missing(&old_rules, &new_rules);
        let added = missing(&new_rules, &old_rules);
        if !removed.is_empty() || !added.is_empty() {
            changes.push(Change { old, new, removed, added });
        }
    };
    for new in after.in_source_order() {
        let old = unmatched.remove(after.name(new));
        compare(old, Some(new));
    }
    for old in before.in_source_order() {
        if unmatched.contains_key(before.name(old)) {
            compare(Some(old), None);
        }
    }
    changes
}

/// A rule with its right side in a form that can be compared across grammars: for each symbol,
/// whether it is a terminal, and its name.
type NamedRule<'g> = (RuleId, Vec<(bool, &'g str)>);

fn named_rules(grammar: &Grammar, id: Option<NonterminalId>) -> Vec<NamedRule<'_>> {
    let name_of = |&symbol: &Symbol| (symbol.terminal().is_some(), grammar.name(symbol));
    let Some(id) = id else { return Vec::new() };
    grammar.rules_of(id).map(|rule| (rule.id, rule.rhs.iter().map(name_of).collect())).collect()
}

/// The ids of those `rules` whose right side is not among `others`.
fn missing(rules: &[NamedRule], others: &[NamedRule]) -> Vec<RuleId> {
    let known: FxHashSet<_> = others.iter().map(|(_, rhs)| rhs).collect();
    rules.iter().filter(|(_, rhs)| !known.contains(rhs)).map(|&(id, _)| id).collect()
}
