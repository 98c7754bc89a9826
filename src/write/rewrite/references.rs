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

use super::patches::Patches;
use crate::ast::{Item, ItemKind};
use crate::source::Span;
use crate::tools::ExpandedFile;
use crate::tools::actions::{Actions, LabelKind, Naming, labels_of};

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

/// The element labels of the ANTLR rule that is being written.
#[derive(Default)]
pub(super) struct ElementLabels {
    /// `None` if each alternative has its own class, and so its own labels.
    kinds: Option<FxHashMap<String, LabelKind>>,
    /// Each label that had to be renamed, in any rule: its place and its new name.
    pub renamed: Vec<(Span, String)>,
}

impl ElementLabels {
    /// Begins a rule whose alternatives share their labels. Those in `reserved` keep their names.
    pub(super) fn begin_shared<'i>(
        &mut self,
        file: &ExpandedFile,
        reserved: impl Iterator<Item = &'i Item>,
    ) {
        let labels = labels_of(file, reserved).into_iter();
        self.kinds =
            Some(labels.map(|(label, _, kind)| (label.as_str().to_owned(), kind)).collect());
    }

    pub(super) fn begin_separate(&mut self) {
        self.kinds = None;
    }

    /// The first of `wanted`, `wanted2`, `wanted3` and so on that can be a label of this kind.
    fn claim(&mut self, wanted: &str, kind: LabelKind, is_taken: impl Fn(&str) -> bool) -> String {
        let fits = |name: &String| {
            !is_taken(name)
                && self
                    .kinds
                    .as_ref()
                    .and_then(|kinds| kinds.get(name))
                    .is_none_or(|known| *known == kind)
        };
        let numbered = (2..).map(|number| format!("{wanted}{number}"));
        let name =
            std::iter::once(wanted.to_owned()).chain(numbered).find(fits).unwrap_or_default();
        if let Some(kinds) = &mut self.kinds {
            kinds.insert(name.clone(), kind);
        }
        name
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
            let mut new_names = rename_clashing_labels(file, copy, labels, patches);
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
        let name = labels.claim(label.as_str(), kind, is_taken);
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
            let label = labels
                .claim(&format!("{name}_"), kind, |it| is_label(it) || file.rule(it).is_some());
            patches.replace(symbol.span.start()..symbol.span.start(), format!("{label}="));
            label
        } else {
            rule.to_owned()
        };
        new_names.insert(name.to_owned(), new_name);
    }
}
