//! Finds what each name in an alternative's actions means, and writes the alternative's effects (see
//! `tools::effects`) so that they do not depend on those names. `a=e {use($a.v);}` and
//! `b=e {use($b.v);}` then have the same effects.

use rustc_hash::FxHashMap;

use super::parts::{labels_of, references, suffix, variables};
use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::source::Span;
use crate::tools::effects::{effect, enclosed};
use crate::tools::expanded::ExpandedFile;

/// The attributes that every rule has.
const BUILT_IN: [&str; 5] = ["text", "start", "stop", "ctx", "parser"];

/// The names that an alternative's actions refer to, with what each one means.
pub(super) struct Scope<'a> {
    file: &'a ExpandedFile<'a>,
    /// The names of elements, in order of first reference, each with the span of its element if it
    /// is no label.
    elements: Vec<(&'a str, Option<Span>)>,
    /// Whether an action refers to a variable or a built-in attribute of the rule.
    pub uses_rule: bool,
    pub unknown: Vec<&'a str>,
}

impl<'a> Scope<'a> {
    pub(super) fn of(file: &'a ExpandedFile, rule: &Rule, alternative: &'a Alternative) -> Self {
        let labels = labels_of(file, alternative.items());
        let recursive = alternative
            .symbols()
            .next()
            .map(Item::unannotated)
            .filter(|it| it.bare_name() == Some(rule.name.as_str()));
        let mut named: FxHashMap<&str, Span> = FxHashMap::default();
        let mut code = Vec::new();
        for outer in alternative.items() {
            outer.walk(&mut |item| match &item.kind {
                ItemKind::Action | ItemKind::Predicate => code.push(file.text(item.span)),
                ItemKind::Annotated(_) => code.push(suffix(file, item)),
                ItemKind::End => _ = named.insert("EOF", item.span),
                ItemKind::Name(name) if recursive.is_none_or(|first| first.span != item.span) => {
                    named.insert(name, item.span);
                }
                _ => {}
            });
        }
        let variables =
            ["[", "returns", "locals"].map(|keyword| variables(file, rule, keyword)).concat();
        let mut scope = Scope { file, elements: Vec::new(), uses_rule: false, unknown: Vec::new() };
        for name in code.iter().flat_map(|code| references(code).into_iter().map(|at| &code[at])) {
            if scope.number(name).is_some() {
                continue;
            } else if labels.iter().any(|(label, ..)| label.as_str() == name) {
                scope.elements.push((name, None));
            } else if variables.contains(&name) || BUILT_IN.contains(&name) {
                scope.uses_rule = true;
            } else if let Some(&span) = named.get(name) {
                scope.elements.push((name, Some(span)));
            } else {
                scope.unknown.push(name);
            }
        }
        scope
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.elements.iter().position(|(element, _)| *element == name)
    }

    /// The code with a number for the name of each element, so that renaming one changes nothing.
    fn with_numbers(&self, code: &str) -> String {
        let mut text = code.to_owned();
        for range in references(code).into_iter().rev() {
            if let Some(number) = self.number(&code[range.clone()]) {
                text.replace_range(range, &number.to_string());
            }
        }
        text
    }

    pub(super) fn sequence_with_effects(&self, items: &[Item]) -> Vec<Item> {
        items.iter().flat_map(|item| self.with_effects(item)).collect()
    }

    fn with_effects(&self, item: &Item) -> Vec<Item> {
        let mut copy = item.clone();
        match &mut copy.kind {
            ItemKind::Action | ItemKind::Predicate => {
                return vec![effect(&self.with_numbers(self.file.text(item.span)), item.span)];
            }
            ItemKind::Annotated(annotated) => {
                let mut items = self.with_effects(&annotated.item);
                if suffix(self.file, item).starts_with('[') {
                    items = enclosed(items, &self.with_numbers(suffix(self.file, item)), item.span);
                }
                let Some(label) = annotated.label() else { return items };
                let name = self
                    .number(label.as_str())
                    .map_or(label.as_str().to_owned(), |it| it.to_string());
                return enclosed(items, &format!("{name}="), item.span);
            }
            ItemKind::Group(choices) => {
                choices
                    .iter_mut()
                    .for_each(|it| it.items = self.sequence_with_effects(&it.items).into());
            }
            ItemKind::Repeat(repeat) => {
                let turn = Alternative::new(self.with_effects(&repeat.item), item.span);
                repeat.item.kind = ItemKind::Group([turn].into());
            }
            _ => {}
        }
        match self.elements.iter().position(|(_, span)| *span == Some(item.span)) {
            Some(number) => enclosed(vec![copy], &format!("{number}="), item.span),
            None => vec![copy],
        }
    }
}
