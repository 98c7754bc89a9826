//! Keeps the names in an action pointing at the same symbols when an alternative is copied.
//!
//! An action may call a symbol by its name, which changes when the symbol becomes a layer:
//!
//! ```text
//! Bison:  '-' cost { $$ = -$cost; }     becomes   '-' cost_unary[cost] { $$ = -$cost; }
//! ANTLR:  '-' cost {$v = -$cost.v;}     becomes   '-' cost_unary {$v = -$cost_unary.v;}
//! ```
//!
//! ANTLR also needs a label on the first symbol of a left-recursive alternative before an action can
//! name it, and refuses one label on two different rules.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::element_labels::{ElementLabels, Request};
use super::patches::Patches;
use crate::ast::{Item, ItemKind};
use crate::source::Span;
use crate::tools::ExpandedFile;
use crate::tools::actions::{Actions, Naming};
use crate::tools::antlr::{LabelKind, labels_of};

/// An alternative that is being copied.
pub(super) struct Copy<'a> {
    /// The items that are copied, in order.
    pub items: &'a [&'a Item],
    /// The span of each name that becomes a layer, with that layer's name.
    pub renamed: &'a [(Span, String)],
    /// The item that begins the new alternative, if that is left-recursive.
    pub recursive: Option<&'a Item>,
}

impl Copy<'_> {
    fn new_name(&self, symbol: &Item) -> Option<&str> {
        self.renamed.iter().find(|(span, _)| *span == symbol.span).map(|(_, name)| name.as_str())
    }

    /// The name of every symbol, at any depth, with its item.
    fn named_symbols(&self) -> Vec<(&str, &Item)> {
        let mut symbols = Vec::new();
        for outer in self.items {
            outer.walk(&mut |item| symbols.extend(item.bare_name().map(|name| (name, item))));
        }
        symbols
    }
}

/// The places in the file of the names that the actions and arguments among `items` refer to.
pub(super) fn references<'a>(
    actions: &dyn Actions,
    file: &ExpandedFile<'a>,
    items: &[&Item],
) -> Vec<(Range<usize>, &'a str)> {
    let mut all = Vec::new();
    let mut add = |span: Span| {
        let code = file.text(span);
        let in_file =
            |at: Range<usize>| (span.start() + at.start..span.start() + at.end, &code[at]);
        all.extend(actions.references(code).into_iter().map(in_file));
    };
    for outer in items {
        outer.walk(&mut |item| match &item.kind {
            ItemKind::Action | ItemKind::Predicate => add(item.span),
            ItemKind::Annotated(annotated) => add(annotated.item.span.after().to(item.span)),
            _ => {}
        });
    }
    all
}

/// Adds the patches that keep the references of `copy` right. The caller patches the layers' names.
pub(super) fn keep_references(
    actions: &dyn Actions,
    file: &ExpandedFile,
    copy: &Copy,
    labels: &mut ElementLabels,
    patches: &mut Patches,
) {
    let references = references(actions, file, copy.items);
    match actions.naming() {
        Naming::None => {}
        Naming::Brackets => add_aliases(copy, &references, patches),
        Naming::Equals => {
            let mut new_names = rename_clashing_labels(file, copy, &references, labels, patches);
            rename_symbols(file, copy, &references, labels, &mut new_names, patches);
            for (range, name) in references {
                if let Some(new) = new_names.get(name) {
                    patches.replace(range, new);
                }
            }
        }
    }
}

/// Gives a renamed symbol its old name as an alias, if an action uses that.
fn add_aliases(copy: &Copy, references: &[(Range<usize>, &str)], patches: &mut Patches) {
    for item in copy.items {
        if let Some((name, new_name)) = item.bare_name().zip(copy.new_name(item))
            && references.iter().any(|(_, referred)| *referred == name)
        {
            patches.replace(item.span.range(), format!("{new_name}[{name}]"));
        }
    }
}

/// Renames each label that the rule already has on another type. Returns the new names by the old.
fn rename_clashing_labels(
    file: &ExpandedFile,
    copy: &Copy,
    references: &[(Range<usize>, &str)],
    labels: &mut ElementLabels,
    patches: &mut Patches,
) -> FxHashMap<String, String> {
    let own = labels_of(file, copy.items.iter().copied());
    let mut new_names = FxHashMap::default();
    for (label, element, mut kind) in own.iter().cloned() {
        if let Some(layer) = copy.new_name(element) {
            kind.rule = Some(layer.to_owned());
        }
        let is_taken = |name: &str| {
            name != label.as_str() && own.iter().any(|(other, ..)| other.as_str() == name)
        };
        let is_used_by_action = references.iter().any(|(_, name)| *name == label.as_str());
        let name =
            labels.claim(Request { name: label.as_str(), kind, is_used_by_action }, is_taken);
        if name != label.as_str() {
            patches.replace(label.span.range(), &name);
            labels.renamed.push((label.span, name.clone()));
            new_names.insert(label.as_str().to_owned(), name);
        }
    }
    new_names
}

/// Finds a new way to refer to each symbol whose name no longer works, and adds it to `new_names`.
fn rename_symbols(
    file: &ExpandedFile,
    copy: &Copy,
    references: &[(Range<usize>, &str)],
    labels: &mut ElementLabels,
    new_names: &mut FxHashMap<String, String>,
    patches: &mut Patches,
) {
    let symbols = copy.named_symbols();
    let own_labels = labels_of(file, copy.items.iter().copied());
    let is_label = |name: &str| own_labels.iter().any(|(label, ..)| label.as_str() == name);
    for &(_, name) in references {
        // Of several symbols with one name, ANTLR gives an action the last.
        let Some(&(_, symbol)) = symbols.iter().rfind(|(other, _)| *other == name) else {
            continue;
        };
        let is_recursive =
            copy.recursive.is_some_and(|first| first.unannotated().span == symbol.span);
        if is_label(name)
            || new_names.contains_key(name)
            || !(is_recursive || copy.new_name(symbol).is_some())
        {
            continue;
        }
        let rule = copy.new_name(symbol).unwrap_or(name);
        let has_namesake = symbols.iter().any(|&(other, item)| {
            item.span != symbol.span && copy.new_name(item).unwrap_or(other) == rule
        });
        let existing = own_labels
            .iter()
            .find(|(_, element, kind)| element.span == symbol.span && !kind.is_list);
        let new_name = if let Some((label, ..)) = existing {
            new_names.get(label.as_str()).map_or(label.as_str(), String::as_str).to_owned()
        } else if is_recursive || has_namesake {
            let kind = LabelKind { is_list: false, rule: Some(rule.to_owned()) };
            let request = Request { name: &format!("{name}_"), kind, is_used_by_action: true };
            let label = labels.claim(request, |it| is_label(it) || file.rule(it).is_some());
            patches.replace(symbol.span.start()..symbol.span.start(), format!("{label}="));
            label
        } else {
            rule.to_owned()
        };
        new_names.insert(name.to_owned(), new_name);
    }
}
