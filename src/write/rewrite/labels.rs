//! Chooses ANTLR's alternative labels (`# Add`) for rewritten rules.
//!
//! ANTLR requires that in one rule either every alternative has a label or none has. A label must
//! also differ from the labels of other rules and from the names of all rules. So a label that ends
//! up in two rules is numbered in the second, and a missing label is invented:
//!
//! ```text
//! e      : e '+' e_star  # Binary  | e_star  # EAlt ;
//! e_star : e_star '*' t  # Binary2 | t       # EAlt2 ;
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::File;
use crate::source::Span;

/// The names that are no longer free for use as labels.
pub(super) struct Labels {
    /// Maps each name, in lower case, to the rule that has it as a label, or to `None` if it is the
    /// name of a rule.
    owners: FxHashMap<String, Option<String>>,
    /// The labels that had to be renamed, as `(old name, new name)`.
    pub renamed: Vec<(String, String)>,
}

/// Whether a rule may take a label that one of its own alternatives already has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repetition {
    Allowed,
    Forbidden,
}

impl Labels {
    /// Reserves the names of all rules that stay, and the labels of the rules that will not be
    /// rewritten.
    pub(super) fn of(
        file: &File,
        is_touched: impl Fn(Span) -> bool,
        removed: &FxHashSet<&str>,
    ) -> Self {
        let mut owners = FxHashMap::default();
        for rule in file.with_imports().flat_map(|file| &file.rules) {
            let name = rule.name.as_str();
            if removed.contains(name) {
                continue;
            }
            owners.insert(name.to_lowercase(), None);
            if !is_touched(rule.span) {
                for label in rule.alternatives.iter().filter_map(|alternative| alternative.label())
                {
                    owners.insert(label.to_lowercase(), Some(name.to_owned()));
                }
            }
        }
        Labels { owners, renamed: Vec::new() }
    }

    /// The name under which `rule` can use an existing label: the same name, or a numbered one if
    /// that is taken.
    pub(super) fn reuse(&mut self, label: &str, rule: &str) -> String {
        let name = self.reserve(label, rule, Repetition::Allowed);
        if name != label && !self.renamed.iter().any(|(_, new_name)| *new_name == name) {
            self.renamed.push((label.to_owned(), name.clone()));
        }
        name
    }

    /// A new label for use in `rule`, named after `source_rule`: `add_expr` gives `AddExprAlt`.
    pub(super) fn invent(&mut self, source_rule: &str, rule: &str) -> String {
        let words = source_rule.split('_').flat_map(|word| {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1))
        });
        self.reserve(&format!("{}Alt", words.collect::<String>()), rule, Repetition::Forbidden)
    }

    /// Reserves for `rule` the first of `wanted`, `wanted2`, `wanted3`, ... that it may use.
    fn reserve(&mut self, wanted: &str, rule: &str, repetition: Repetition) -> String {
        let is_free = |name: &str| match self.owners.get(&name.to_lowercase()) {
            None => true,
            Some(owner) => repetition == Repetition::Allowed && owner.as_deref() == Some(rule),
        };
        let mut name = wanted.to_owned();
        let mut number = 1;
        while !is_free(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        self.owners.insert(name.to_lowercase(), Some(rule.to_owned()));
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn no_labels() -> Labels {
        Labels { owners: FxHashMap::default(), renamed: Vec::new() }
    }
    #[test]
    fn a_label_may_repeat_in_one_rule_but_is_numbered_in_another() {
        let mut labels = no_labels();
        assert_eq!(labels.reuse("Binary", "sum"), "Binary");
        assert_eq!(labels.reuse("Binary", "sum"), "Binary");
        assert_eq!(labels.reuse("Binary", "product"), "Binary2");
        assert_eq!(labels.renamed, [("Binary".to_owned(), "Binary2".to_owned())]);
    }

    #[test]
    fn invented_labels_are_named_after_a_rule_and_never_repeat() {
        let mut labels = no_labels();
        assert_eq!(labels.invent("add_expr", "e"), "AddExprAlt");
        assert_eq!(labels.invent("add_expr", "e"), "AddExprAlt2");
    }
}
