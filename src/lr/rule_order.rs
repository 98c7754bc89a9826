//! Puts rules into the order in which their alternatives are written, for a tool that has rules
//! with parameters.
//!
//! The earlier rule wins a reduce/reduce conflict. An instance such as `pair(A)` comes last in the
//! grammar, but to Menhir its alternatives have the places of those of `pair`. Likewise
//! `option(A)` wins against `list(B)`, because the standard library defines `option` first.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Rule};
use crate::source::Span;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// Where the left side is defined and, if it has several instances, where the alternative is.
    InFile(Span, Option<Span>),
    /// The library's rules have their empty alternative first, and their recursive one last.
    InLibrary { template: usize, has_symbols: bool, is_recursive: bool },
}

/// Sorts `rules`, which belong to `grammar`. `library` lists the built-in rules in their order.
pub(super) fn sort(rules: &mut [Rule], grammar: &Grammar, library: &[&str]) {
    let mut instances: FxHashMap<Span, usize> = FxHashMap::default();
    for id in grammar.nonterminals() {
        *instances.entry(grammar.origin(id)).or_default() += 1;
    }
    // The instance of a built-in rule is named after it, and shares the span of the call with its
    // own rules.
    let template = |rule: &Rule| {
        let is_named_after = |name: &&str| grammar.name(rule.lhs).starts_with(name);
        library.iter().position(is_named_after).filter(|_| rule.origin == grammar.origin(rule.lhs))
    };
    rules.sort_by_cached_key(|rule| match (template(rule), grammar.origin(rule.lhs)) {
        (Some(template), _) => Place::InLibrary {
            template,
            has_symbols: !rule.rhs.is_empty(),
            is_recursive: rule.rhs.last() == Some(&rule.lhs.into()),
        },
        (None, head) => Place::InFile(head, (instances[&head] > 1).then_some(rule.origin)),
    });
}
