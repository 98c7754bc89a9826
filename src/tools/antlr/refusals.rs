//! The reasons for which ANTLR would refuse a rewritten file.

use rustc_hash::FxHashMap;

use super::parts::{LabelKind, labels_of, suffix, variables};
use super::scope::Scope;
use crate::analysis::{LeftRecursion, Nullable};
use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::grammar::{Grammar, Purpose};
use crate::tools::actions::Refusal;
use crate::tools::expanded::ExpandedFile;
use crate::util::text::backticked;

pub(super) fn refusals(file: &ExpandedFile, grammar: &Grammar) -> Vec<Refusal> {
    let mut refusals = recursion_refusals(grammar);
    for rule in &file.rules {
        let name = rule.name.as_str();
        let refusal = |fault| Refusal {
            rule: name.to_owned(),
            reason: format!("in {}, {fault}", backticked(name)),
            help: None,
        };
        refusals.extend(faults_of(file, rule).into_iter().map(refusal));
    }
    refusals
}

/// Left recursion that is not simple and direct, and loops whose body can be empty.
fn recursion_refusals(grammar: &Grammar) -> Vec<Refusal> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    let mut refusals = Vec::new();
    for group in recursion.groups_rejected_by_antlr(grammar, &nullable) {
        let rule = grammar.name(grammar.written_ancestor(group[0])).to_owned();
        let is_loop = group.iter().all(|&id| grammar.purpose(id) == Purpose::Operator);
        let (fault, help) = match is_loop {
            true => ("has a loop whose body can be empty", None),
            false => (
                "has left recursion that is not simple and direct",
                Some("add `-p unrecurse=indirect`"),
            ),
        };
        refusals.push(Refusal { reason: format!("{} {fault}", backticked(&rule)), rule, help });
    }
    refusals
}

/// What ANTLR objects to in the actions, labels and arguments of a rule.
fn faults_of(file: &ExpandedFile, rule: &Rule) -> Vec<String> {
    let mut faults = Vec::new();
    let mut kinds: FxHashMap<(Option<&str>, &str), LabelKind> = FxHashMap::default();
    for alternative in rule.alternatives() {
        for name in Scope::of(file, rule, alternative).unknown {
            faults.push(format!(
                "an action refers to {}, which is not defined there",
                backticked(&format!("${name}"))
            ));
        }
        for (label, _, kind) in labels_of(file, alternative.items()) {
            if *kinds.entry((alternative.label(), label.as_str())).or_insert(kind.clone()) != kind {
                faults.push(format!(
                    "the label {} is on elements of two types",
                    backticked(label.as_str())
                ));
            }
        }
        if code_before_recursion(rule, alternative).is_some() {
            faults.push("an action comes before the left-recursive reference".to_owned());
        }
    }
    let mut with_arguments = Vec::new();
    rule.walk(&mut |item| {
        let needs_arguments =
            |name: &&str| file.rule(name).is_some_and(|it| !variables(file, it, "[").is_empty());
        if suffix(file, item).starts_with('[') {
            with_arguments.push(item.unannotated().span);
        } else if let Some(name) = item.bare_name().filter(needs_arguments)
            && !with_arguments.contains(&item.span)
        {
            faults.push(format!("{} is called without its arguments", backticked(name)));
        }
    });
    faults
}

/// The action or predicate in `e : {…} e '+' t`, which keeps ANTLR from accepting the recursion.
pub(crate) fn code_before_recursion<'a>(
    rule: &Rule,
    alternative: &'a Alternative,
) -> Option<&'a Item> {
    let first = alternative.symbols().next()?.unannotated().bare_name()?;
    let mut before = alternative.items().iter().take_while(|item| !item.matches_input());
    before
        .find(|item| matches!(item.kind, ItemKind::Action | ItemKind::Predicate))
        .filter(|_| first == rule.name.as_str())
}
