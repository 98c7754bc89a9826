//! Reads the parts of an ANTLR rule that are not grammar: its labels, variables and code.
//!
//! ```text
//! e[int depth] returns [int v] : left=e[0] '+' N {$v = $left.v + $N.int;} ;
//! ```
//!
//! Here `depth` and `v` are variables, `left` is a label, and `[0]` is the suffix of an element.

use std::ops::Range;

use crate::ast::{Alternative, Item, ItemKind, Name, Rule};
use crate::source::Span;
use crate::tools::effects::identifier_length;
use crate::tools::expanded::ExpandedFile;

/// The members of a tree node that depend only on the text that it covers.
const COMMON_MEMBERS: [&str; 6] =
    ["start", "stop", "getStart", "getStop", "getText", "getSourceInterval"];

/// What an element label stands for. Within one class, a label must always stand for the same.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct LabelKind {
    /// Whether it is written `+=`.
    pub is_list: bool,
    /// The rule that it labels. All tokens have one type, so for them this is `None`.
    pub rule: Option<String>,
}

/// Each element label in `items`, at any depth, with the element that it labels.
pub(crate) fn labels_of<'i>(
    file: &ExpandedFile,
    items: impl IntoIterator<Item = &'i Item>,
) -> Vec<(&'i Name, &'i Item, LabelKind)> {
    let mut labels = Vec::new();
    for outer in items {
        outer.walk(&mut |item| {
            let ItemKind::Annotated(annotated) = &item.kind else { return };
            let Some(label) = annotated.label() else { return };
            let operator =
                Span::new(item.span.source(), label.span.end()..annotated.item.span.start());
            let rule = annotated.item.bare_name().filter(|name| file.rule(name).is_some());
            let kind = LabelKind {
                is_list: file.text(operator).contains('+'),
                rule: rule.map(str::to_owned),
            };
            labels.push((label, &annotated.item, kind));
        });
    }
    labels
}

/// The variable names in the attribute of `rule` that begins with `keyword`: `v` and `w` for
/// `returns [int v, Map<K, V> w = f(1, 2)]`. The arguments have the keyword `[`.
pub(super) fn variables<'a>(file: &ExpandedFile<'a>, rule: &Rule, keyword: &str) -> Vec<&'a str> {
    let attribute =
        rule.attributes().iter().map(|&span| file.text(span)).find(|it| it.starts_with(keyword));
    let list = attribute.and_then(|text| text.split_once('[')?.1.strip_suffix(']'));
    list.map_or(Vec::new(), variable_names)
}

fn variable_names(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let declarations = list.split(|c| {
        depth += i32::from("([{<".contains(c)) - i32::from(")]}>".contains(c));
        c == ',' && depth == 0
    });
    let name = |declaration| {
        let without_value = str::split(declaration, '=').next()?;
        // The type comes first in `int v`, and last in `v: number`.
        let typed = without_value.split_once(':').filter(|(_, after)| !after.starts_with(':'));
        let words = typed.map_or(without_value, |(name, _)| name);
        words.rsplit(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty())
    };
    declarations.filter_map(name).collect()
}

/// Whether the rule has code that runs each time it is called, such as `@init` or `catch`.
pub(super) fn has_own_code(file: &ExpandedFile, rule: &Rule) -> bool {
    let is_code =
        |text: &str| ["@", "catch", "finally"].iter().any(|start| text.starts_with(start));
    rule.attributes().iter().any(|&span| is_code(file.text(span)))
}

/// Whether an action depends on the classes of tree nodes, as `$ctx.e(0)` and `show($left.ctx)` do,
/// or on which calls of the rule are under way, as `$e::depth` does.
pub(super) fn uses_classes(file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
    let own_variables =
        ["[", "returns", "locals"].map(|keyword| variables(file, rule, keyword)).concat();
    let is_in_every_class = |rest: &str| {
        let member = rest.strip_prefix('.').map(|rest| &rest[..identifier_length(rest)]);
        // `$x.ctx != null` asks only whether an optional element is there.
        let is_comparison = ["==", "!="].iter().any(|it| rest.trim_start().starts_with(it));
        is_comparison
            || member
                .is_some_and(|name| COMMON_MEMBERS.contains(&name) || own_variables.contains(&name))
    };
    let mut code = String::new();
    for outer in alternative.items() {
        outer.walk(&mut |item| {
            if matches!(item.kind, ItemKind::Action | ItemKind::Predicate) {
                code += file.text(item.span);
            }
        });
    }
    let is_used = |node: &&str| {
        code.split(node)
            .skip(1)
            .any(|rest| identifier_length(rest) == 0 && !is_in_every_class(rest))
    };
    ["$ctx", ".ctx", "_localctx"].iter().any(is_used)
        || code.contains(&format!("${}::", rule.name.as_str()))
}

/// The names of the rule and of the alternative's symbols, which determine the classes of its nodes.
pub(super) fn class_names(rule: &Rule, alternative: &Alternative) -> String {
    let mut names = vec![rule.name.as_str()];
    for outer in alternative.items() {
        outer.walk(&mut |item| names.extend(item.bare_name()));
    }
    names.join(" ")
}

/// The text after an element's name, which has its arguments and options.
pub(super) fn suffix<'a>(file: &ExpandedFile<'a>, element: &Item) -> &'a str {
    file.text(Span::new(
        element.span.source(),
        element.unannotated().span.end()..element.span.end(),
    ))
}

/// The places in `code` of the names that follow a `$`.
pub(super) fn references(code: &str) -> Vec<Range<usize>> {
    let dollars = code.match_indices('$').filter(|(at, _)| !code[..*at].ends_with('\\'));
    let names = dollars.map(|(at, _)| at + 1..at + 1 + identifier_length(&code[at + 1..]));
    // In `$block::depth`, `block` is a rule that is being parsed further up.
    let is_local = |name: &Range<usize>| !code[name.end..].starts_with("::");
    names
        .filter(|name| code[name.clone()].starts_with(char::is_alphabetic))
        .filter(is_local)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_are_found_in_the_forms_of_each_target() {
        let list = "int a, Map<K, V> b = f(1, 2), int[] c, d: number, std::string e";
        assert_eq!(variable_names(list), ["a", "b", "c", "d", "e"]);
    }
}
