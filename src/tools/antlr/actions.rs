//! ANTLR's actions and labels.
//!
//! An action refers to an element of its own alternative by its label (`$left.v`) or by its name
//! (`$expr.v`), and to the arguments, results and locals of its rule (`$v`). The reference that
//! begins a left-recursive alternative can only be named by a label. `# Name` makes a class for an
//! alternative, and each element label a field, which the user's listeners read.

use std::ops::Range;

use super::parts::{
    class_names, has_own_code, labels_of, references, suffix, uses_classes, variables,
};
use super::refusals::refusals;
use super::scope::Scope;
use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::grammar::Grammar;
use crate::tools::actions::{Actions, Naming, Refusal};
use crate::tools::effects::{enclosed, only_symbol, squeezed, with_items};
use crate::tools::expanded::ExpandedFile;

pub(super) struct AntlrActions;

impl Actions for AntlrActions {
    fn tool_name(&self) -> &'static str {
        "ANTLR"
    }

    fn results(&self) -> &'static str {
        "values and labels"
    }

    fn likely_cause(&self, file: &ExpandedFile, rule: &Rule) -> Option<&'static str> {
        if has_own_code(file, rule) {
            Some(
                "the rule's `@init`, `@after`, `catch` or `finally` now runs for each rule that was made from it",
            )
        } else if rule.alternatives().iter().any(|it| uses_classes(file, rule, it)) {
            Some(
                "an action uses the classes of the parse tree, through `ctx` or `::`, and each new rule has a class of its own",
            )
        } else {
            None
        }
    }

    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule> {
        with_items(&file.rules, |rule, index| {
            let alternative = &rule.alternatives[index];
            let scope = Scope::of(file, rule, alternative);
            let mut items = scope.sequence_with_effects(alternative.items());
            if let Some(symbol) = only_symbol(alternative)
                && self.is_forwarding(file, rule, alternative)
            {
                items = vec![symbol.clone()];
            } else if scope.uses_rule
                || has_own_code(file, rule)
                || !variables(file, rule, "returns").is_empty()
            {
                let attributes: String =
                    rule.attributes().iter().map(|&it| squeezed(file.text(it))).collect();
                items = enclosed(items, &attributes, rule.name.span);
            }
            if uses_classes(file, rule, alternative) {
                items = enclosed(items, &class_names(rule, alternative), alternative.span);
            }
            match alternative.items().iter().find(|item| matches!(item.kind, ItemKind::Label(_))) {
                Some(label) => enclosed(items, &squeezed(file.text(label.span)), label.span),
                None => items,
            }
        })
    }

    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
        let Some(element) = only_symbol(alternative) else { return false };
        let Some(target) = element.unannotated().bare_name().and_then(|name| file.rule(name))
        else {
            return false;
        };
        let results = variables(file, rule, "returns");
        let label = labels_of(file, [element]).pop().map(|(label, ..)| label.as_str());
        // A label that no action needs is there for a listener.
        if has_own_code(file, rule) || (label.is_some() && results.is_empty()) {
            return false;
        }
        let is_code = |item: &&Item| matches!(item.kind, ItemKind::Action | ItemKind::Predicate);
        let code: String =
            alternative.items().iter().filter(is_code).map(|it| file.text(it.span)).collect();
        let expected = assignments(&results, label.unwrap_or(target.name.as_str()));
        let bare = |code: &str| squeezed(code).replace([';', '{', '}'], "");
        bare(&code) == bare(&expected)
            && squeezed(suffix(file, element)) == squeezed(&arguments(file, rule))
    }

    fn forwarding(&self, file: &ExpandedFile, parent: &Rule, target: &str) -> String {
        let call = format!("{target}{}", arguments(file, parent));
        match &variables(file, parent, "returns")[..] {
            [] => call,
            results => format!("{call} {}", assignments(results, target)),
        }
    }

    fn references(&self, code: &str) -> Vec<Range<usize>> {
        references(code)
    }

    fn naming(&self) -> Naming {
        Naming::Equals
    }

    fn refusals(&self, file: &ExpandedFile, grammar: &Grammar) -> Vec<Refusal> {
        refusals(file, grammar)
    }
}

/// `{$v = $target.v;}`, for each of the results.
fn assignments(results: &[&str], target: &str) -> String {
    let each: Vec<String> =
        results.iter().map(|name| format!("${name} = ${target}.{name};")).collect();
    format!("{{{}}}", each.join(" "))
}

/// `[$a, $b]`, which passes on the rule's own arguments. Empty if it has none.
fn arguments(file: &ExpandedFile, rule: &Rule) -> String {
    match &variables(file, rule, "[")[..] {
        [] => String::new(),
        names => format!("[${}]", names.join(", $")),
    }
}
