//! Lark's trees.
//!
//! Each alternative builds a node that is named after its rule, or after its `-> alias`. The
//! children are the nodes and tokens of its symbols, with these exceptions:
//!
//! ```text
//! _rule    has no node: its children go to its parent. It can have neither an alias nor `?`.
//! ?rule    has no node where that would have exactly one child and no alias.
//! "text"   and a _TOKEN are left out, unless the rule begins with `!`.
//! [x]      if absent, leaves a `None` for each child that it would have had.
//! ```

use rustc_hash::FxHashMap;

use crate::ast::{Alternative, Item, ItemKind, Repeat, Rule};
use crate::grammar::Grammar;
use crate::tools::actions::{Actions, Host, NewRule, Refusal};
use crate::tools::effects::{effect, enclosed, only_symbol, with_items};
use crate::tools::expanded::{ExpandedFile, Instance};
use crate::util::text::backticked;

/// Children are counted through this many levels of `_rule`s. Beyond, any number is assumed.
const DEEPEST_INLINING: usize = 3;

pub(super) struct LarkActions;

/// The least and the greatest number of children that something gives to its parent's node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Children {
    min: usize,
    max: usize,
}

impl Children {
    const NONE: Children = Children { min: 0, max: 0 };
    const ONE: Children = Children { min: 1, max: 1 };
    const ANY: Children = Children { min: 0, max: usize::MAX };

    fn followed_by(self, next: Children) -> Children {
        Children { min: self.min.saturating_add(next.min), max: self.max.saturating_add(next.max) }
    }

    fn or(self, other: Children) -> Children {
        Children { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn can_be_one(self) -> bool {
        (self.min..=self.max).contains(&1)
    }
}

/// How one rule builds its nodes.
#[derive(Clone, Copy)]
struct NodeBuilder<'a> {
    file: &'a ExpandedFile<'a>,
    /// The name of its nodes. An instance has that of its template.
    name: &'a str,
    /// `?`.
    collapses: bool,
    /// `!`.
    keeps_all_tokens: bool,
    /// How many `_rule`s were entered to get here.
    depth: usize,
}

impl<'a> NodeBuilder<'a> {
    fn of(file: &'a ExpandedFile, rule_name: &'a str) -> Self {
        let attributes = file.rule(rule_name).map_or(&[][..], Rule::attributes);
        let has = |modifier| attributes.iter().any(|&span| file.text(span).contains(modifier));
        let name = match file.instance(rule_name) {
            Some(Instance::Call { template, .. }) => template,
            _ => rule_name,
        };
        NodeBuilder { file, name, collapses: has('?'), keeps_all_tokens: has('!'), depth: 0 }
    }

    fn is_inlined(self) -> bool {
        self.name.starts_with('_')
    }

    /// Whether the item is a token that stays in the tree.
    fn is_kept_token(self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Name(name) => {
                self.file.rule(name).is_none() && (self.keeps_all_tokens || !name.starts_with('_'))
            }
            ItemKind::Literal(_) => self.keeps_all_tokens,
            ItemKind::Prose(_) | ItemKind::Set(_) => true,
            _ => false,
        }
    }

    /// How many `None`s an absent `[…]` leaves. 0 for any other repeat.
    fn placeholders(self, item: &Item, repeat: &Repeat) -> usize {
        let is_bracketed = item.span == repeat.item.span;
        if is_bracketed { self.widest(&repeat.item) } else { 0 }
    }

    /// The most children that an item has, not counting those of `_rule`s and loops.
    fn widest(self, item: &Item) -> usize {
        match &item.kind {
            ItemKind::Group(choices) => {
                let width =
                    |choice: &Alternative| choice.items().iter().map(|it| self.widest(it)).sum();
                choices.iter().map(width).max().unwrap_or(0)
            }
            ItemKind::Repeat(repeat) => {
                self.widest(&repeat.item).saturating_mul(repeat.max.unwrap_or(0) as usize)
            }
            ItemKind::Name(name) if self.file.rule(name).is_some() => {
                usize::from(!name.starts_with('_'))
            }
            _ => usize::from(self.is_kept_token(item)),
        }
    }

    fn children_of_choices(self, choices: &[Alternative]) -> Children {
        choices
            .iter()
            .map(|choice| self.children_of_all(choice.items()))
            .reduce(Children::or)
            .unwrap_or(Children::NONE)
    }

    fn children_of_all(self, items: &[Item]) -> Children {
        items.iter().map(|item| self.children(item)).fold(Children::NONE, Children::followed_by)
    }

    fn children(self, item: &Item) -> Children {
        match &item.kind {
            ItemKind::Group(choices) => self.children_of_choices(choices),
            ItemKind::Repeat(repeat) => {
                let once = self.children(&repeat.item);
                let min = once
                    .min
                    .saturating_mul(repeat.min as usize)
                    .max(self.placeholders(item, repeat).min(once.min));
                Children {
                    min,
                    max: once.max.saturating_mul(repeat.max.map_or(usize::MAX, |max| max as usize)),
                }
            }
            ItemKind::Name(name) if let Some(rule) = self.file.rule(name) => {
                let inner = NodeBuilder {
                    depth: self.depth + 1,
                    ..NodeBuilder::of(self.file, rule.name.as_str())
                };
                if !inner.is_inlined() {
                    Children::ONE
                } else if inner.depth > DEEPEST_INLINING || self.file.definitions(name).len() > 1 {
                    Children::ANY
                } else {
                    inner.children_of_choices(rule.alternatives())
                }
            }
            _ if self.is_kept_token(item) => Children::ONE,
            _ => Children::NONE,
        }
    }

    /// The name of the node that an alternative builds, with a `?` if it builds it only for some
    /// inputs. `None` if it never builds one.
    fn node(self, alternative: &Alternative) -> Option<String> {
        if let Some(alias) = alternative.label() {
            return Some(alias.to_owned());
        }
        let children = self.children_of_all(alternative.items());
        if self.is_inlined() || (self.collapses && children == Children::ONE) {
            return None;
        }
        let sometimes = if self.collapses && children.can_be_one() { "?" } else { "" };
        Some(format!("{sometimes}{}", self.name))
    }

    fn sequence_with_effects(self, items: &[Item]) -> Vec<Item> {
        let mut all = Vec::new();
        for item in items {
            if self.is_kept_token(item) {
                all.push(effect("keep", item.span));
            }
            all.push(self.with_inner_effects(item));
        }
        all
    }

    fn with_inner_effects(self, item: &Item) -> Item {
        let mut copy = item.clone();
        match &mut copy.kind {
            ItemKind::Group(choices) => {
                choices
                    .iter_mut()
                    .for_each(|it| it.items = self.sequence_with_effects(&it.items).into());
            }
            ItemKind::Repeat(repeat) => {
                let absent =
                    vec![effect("None", item.span); self.placeholders(item, repeat).min(100)];
                let present = self.sequence_with_effects(std::slice::from_ref(&repeat.item));
                let mut choices = vec![Alternative::new(present, item.span)];
                if !absent.is_empty() {
                    choices.push(Alternative::new(absent, item.span));
                    repeat.min = 1;
                }
                repeat.item.kind = ItemKind::Group(choices.into());
            }
            _ => {}
        }
        copy
    }
}

impl Actions for LarkActions {
    fn tool_name(&self) -> &'static str {
        "Lark"
    }

    fn results(&self) -> &'static str {
        "trees"
    }

    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule> {
        with_items(&file.rules, |rule, index| {
            let alternative = &rule.alternatives[index];
            let builder = NodeBuilder::of(file, rule.name.as_str());
            let items = builder.sequence_with_effects(alternative.items());
            match builder.node(alternative) {
                Some(node) => enclosed(items, &node, alternative.span),
                None => items,
            }
        })
    }

    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
        only_symbol(alternative).is_some()
            && NodeBuilder::of(file, rule.name.as_str()).node(alternative).is_none()
    }

    fn forwarding(&self, _: &ExpandedFile, _: &Rule, target: &str) -> String {
        target.to_owned()
    }

    fn modifier_for_forwarding(&self, file: &ExpandedFile, rule: &Rule) -> &'static str {
        let builder = NodeBuilder::of(file, rule.name.as_str());
        if builder.collapses || builder.is_inlined() { "" } else { "?" }
    }

    fn around_name(&self, file: &ExpandedFile, new: &NewRule) -> (String, String) {
        let parent = NodeBuilder::of(file, new.parent.name.as_str());
        let collapses = (parent.collapses || new.has_forwarding) && !new.name.starts_with('_');
        let modifiers = [(parent.keeps_all_tokens, "!"), (collapses, "?")];
        let modifiers =
            modifiers.into_iter().filter_map(|(applies, modifier)| applies.then_some(modifier));
        (modifiers.collect(), String::new())
    }

    /// A name in capitals would be a token, and a helper that begins with `_` adds no node.
    fn rule_name(&self, wanted: &str, is_unlabelled_helper: bool) -> String {
        let underscore = if is_unlabelled_helper && !wanted.starts_with('_') { "_" } else { "" };
        format!("{underscore}{}", wanted.to_lowercase())
    }

    fn allows_labels(&self, rule_name: &str) -> bool {
        !rule_name.starts_with('_')
    }

    fn label_for_copy(
        &self,
        file: &ExpandedFile,
        parent: &Rule,
        alternative: &Alternative,
        host: &Host,
    ) -> Option<String> {
        let builder = NodeBuilder::of(file, parent.name.as_str());
        let node = builder.node(alternative).filter(|node| !node.starts_with('?'))?;
        let would_collapse =
            host.has_forwarding && builder.children_of_all(alternative.items()).can_be_one();
        (host.name != node || would_collapse).then(|| format!("-> {node}"))
    }

    fn refusals(&self, file: &ExpandedFile, _: &Grammar) -> Vec<Refusal> {
        let mut refusals = Vec::new();
        for rule in &file.rules {
            let name = rule.name.as_str();
            let has_alias = rule.alternatives().iter().any(|it| it.label().is_some());
            let fault = if has_alias && !self.allows_labels(name) {
                "begins with `_`, but has an alias"
            } else if has_alias && has_one_expansion_under_two_names(file, rule) {
                "has the same symbols under two aliases"
            } else {
                continue;
            };
            let reason = format!("{} {fault}", backticked(name));
            refusals.push(Refusal { rule: name.to_owned(), reason, help: None });
        }
        refusals
    }
}

/// Whether Lark would say "Rules defined twice", as for `a: B C? -> one | B -> two`.
fn has_one_expansion_under_two_names(file: &ExpandedFile, rule: &Rule) -> bool {
    let mut aliases = FxHashMap::default();
    for alternative in rule.alternatives() {
        for symbols in expansions(file, alternative.items()).into_iter().filter(|it| !it.is_empty())
        {
            if *aliases.entry(symbols).or_insert(alternative.label()) != alternative.label() {
                return true;
            }
        }
    }
    false
}

/// The first few sequences of symbols that result from multiplying out groups and options.
fn expansions<'a>(file: &ExpandedFile<'a>, items: &[Item]) -> Vec<Vec<&'a str>> {
    const MOST: usize = 256;
    let mut sequences = vec![Vec::new()];
    for item in items.iter().filter(|item| item.matches_input()) {
        let choices = match &item.kind {
            ItemKind::Group(choices) => {
                choices.iter().flat_map(|it| expansions(file, it.items())).collect()
            }
            ItemKind::Repeat(repeat) if repeat.min == 0 && repeat.max == Some(1) => {
                [vec![Vec::new()], expansions(file, std::slice::from_ref(&repeat.item))].concat()
            }
            _ => vec![vec![file.text(item.span)]],
        };
        let joined =
            sequences.iter().flat_map(|start| choices.iter().map(|end| [&start[..], end].concat()));
        sequences = joined.take(MOST).collect();
    }
    sequences
}
