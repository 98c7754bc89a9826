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

impl Labels {
    /// Reserves the names of all rules that stay, and the labels of the rules that will not be rewritten.
    pub(super) fn of(
        file: &File,
        is_touched: impl Fn(Span) -> bool,
        removed: &FxHashSet<&str>,
    ) -> Self {
        let mut owners = FxHashMap::default();
        for rule in file
            .with_imports()
            .flat_map(|file| &file.rules)
            .filter(|it| !removed.contains(it.name.as_str()))
        {
            owners.insert(rule.name.as_str().to_lowercase(), None);
            let labels = rule
                .alternatives
                .iter()
                .filter_map(|it| it.label())
                .filter(|_| !is_touched(rule.span));
            owners
                .extend(labels.map(|it| (it.to_lowercase(), Some(rule.name.as_str().to_owned()))));
        }
        Labels { owners, renamed: Vec::new() }
    }

    /// The name under which `rule` can use an existing label: the same name, or a numbered one if
    /// that is taken.
    pub(super) fn reuse(&mut self, label: &str, rule: &str) -> String {
        let name = self.reserve(label, |owner| owner == Some(rule), rule);
        if name != label && !self.renamed.iter().any(|it| it.1 == name) {
            self.renamed.push((label.to_owned(), name.clone()));
        }
        name
    }

    /// A new label for use in `rule`, named after `source_rule`: `add_expr` gives `AddExprAlt`.
    pub(super) fn invent(&mut self, source_rule: &str, rule: &str) -> String {
        let words = source_rule.split('_').flat_map(|word| {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1))
        });
        self.reserve(&format!("{}Alt", words.collect::<String>()), |_| false, rule)
    }

    /// Reserves for `rule` the first of `wanted`, `wanted2`, `wanted3`, ... that is unused, or
    /// whose owner `may_share` accepts.
    fn reserve(
        &mut self,
        wanted: &str,
        may_share: impl Fn(Option<&str>) -> bool,
        rule: &str,
    ) -> String {
        let mut names =
            (1..).map(
                |number| if number == 1 { wanted.to_owned() } else { format!("{wanted}{number}") },
            );
        let is_free = |name: &String| {
            self.owners.get(&name.to_lowercase()).is_none_or(|it| may_share(it.as_deref()))
        };
        let name = names.find(is_free).unwrap_or_default();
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
