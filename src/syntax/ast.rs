//! What a file says, as it says it, with the place of each part. One AST serves every notation.
//!
//! Nodes lie in flat arrays and refer to each other by index, so a large file costs few
//! allocations and no recursion to drop.

use std::borrow::Cow;
use std::ops::Range;

use super::old_interner::Interner;
pub(super) use super::old_interner::NameId;
use crate::grammar::TerminalForm;
use crate::source::Span;

#[derive(Debug, Default)]
pub(super) struct Ast<'s> {
    pub rules: Vec<Rule>,
    /// The start symbol, where the file names one.
    pub start: Option<(NameId, Span)>,
    groups: Vec<Group>,
    alternatives: Vec<Alternative>,
    items: Vec<Item>,
    names: Interner<'s>,
}

/// Consecutive nodes of one array.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    start: u32,
    end: u32,
}

impl Run {
    fn appended<T: Copy>(nodes: &mut Vec<T>, new: &[T]) -> Run {
        let start = nodes.len() as u32;
        nodes.extend_from_slice(new);
        Run { start, end: nodes.len() as u32 }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A left side with its alternatives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub name: NameId,
    pub name_span: Span,
    pub alternatives: Run,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Alternative {
    items: Run,
    /// For an empty alternative, its ε or the mark before it.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ItemKind {
    /// A non-terminal if a rule defines it, else a terminal of this form.
    Name(NameId, TerminalForm),
    /// A terminal, whatever the rules define.
    Terminal(NameId, TerminalForm),
    Group(GroupId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GroupId(u32);

/// Alternatives in brackets, or one item under an operator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub alternatives: Run,
    pub repetition: Repetition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repetition {
    Once,
    Optional,
    Any,
    AtLeastOnce,
    Exactly(u32),
}

impl Repetition {
    /// The one repetition that does what `self` under `outer` does, if there is one.
    fn under(self, outer: Repetition) -> Option<Repetition> {
        use Repetition::*;
        match (self, outer) {
            (Once, only) | (only, Once) => Some(only),
            (Exactly(_), _) | (_, Exactly(_)) => None,
            _ => Some(if self == outer { self } else { Any }),
        }
    }
}

impl Item {
    pub(super) fn name(&self) -> Option<NameId> {
        match self.kind {
            ItemKind::Name(name, _) | ItemKind::Terminal(name, _) => Some(name),
            ItemKind::Group(_) => None,
        }
    }
}

impl<'s> Ast<'s> {
    pub(super) fn with_names(names: Interner<'s>) -> Self {
        Ast { names, ..Ast::default() }
    }

    pub(super) fn name(&mut self, text: impl Into<Cow<'s, str>>) -> NameId {
        self.names.intern(text.into())
    }

    /// For a text that does not live as long as the AST, such as an imported file's.
    pub(super) fn copied_name(&mut self, text: &str) -> NameId {
        self.find_name(text).unwrap_or_else(|| self.name(text.to_owned()))
    }

    pub(super) fn find_name(&self, text: &str) -> Option<NameId> {
        self.names.find(text)
    }

    pub(super) fn text(&self, name: NameId) -> &str {
        self.names.text(name)
    }

    pub(super) fn name_count(&self) -> usize {
        self.names.texts().len()
    }

    /// Empties `items` into a new alternative. `if_empty` is its span if there are none.
    pub(super) fn alternative(&mut self, items: &mut Vec<Item>, if_empty: Span) -> Alternative {
        let span = items
            .first()
            .zip(items.last())
            .map_or(if_empty, |(first, last)| first.span.to(last.span));
        let alternative = Alternative { items: Run::appended(&mut self.items, items), span };
        items.clear();
        alternative
    }

    pub(super) fn add_rule(&mut self, name: NameId, name_span: Span, alternatives: &[Alternative]) {
        let alternatives = Run::appended(&mut self.alternatives, alternatives);
        self.rules.push(Rule { name, name_span, alternatives });
    }

    pub(super) fn add_group(
        &mut self,
        alternatives: &[Alternative],
        repetition: Repetition,
        span: Span,
    ) -> Item {
        self.groups.push(Group {
            alternatives: Run::appended(&mut self.alternatives, alternatives),
            repetition,
        });
        Item { kind: ItemKind::Group(GroupId(self.groups.len() as u32 - 1)), span }
    }

    /// The item under an operator. Operators that pile up merge, so that they add no depth.
    pub(super) fn repeat(&mut self, item: Item, repetition: Repetition, span: Span) -> Item {
        if let ItemKind::Group(id) = item.kind
            && let Some(merged) = self.group(id).repetition.under(repetition)
        {
            self.groups[id.0 as usize].repetition = merged;
            return Item { span, ..item };
        }
        let alternative = self.alternative(&mut vec![item], span);
        self.add_group(&[alternative], repetition, span)
    }

    /// One or more, for a group of any number.
    pub(super) fn without_empty(&mut self, item: Item) -> Option<Item> {
        let ItemKind::Group(id) = item.kind else { return None };
        let repetition = &mut self.groups[id.0 as usize].repetition;
        (std::mem::replace(repetition, Repetition::AtLeastOnce) == Repetition::Any).then_some(item)
    }

    pub(super) fn group(&self, id: GroupId) -> Group {
        self.groups[id.0 as usize]
    }

    /// The items of all rules and groups.
    pub(super) fn all_items(&self) -> &[Item] {
        &self.items
    }

    pub(super) fn all_items_mut(&mut self) -> &mut [Item] {
        &mut self.items
    }

    /// For each name, whether a rule defines it.
    pub(super) fn defined_names(&self) -> Vec<bool> {
        let mut is_defined = vec![false; self.name_count()];
        self.rules.iter().for_each(|rule| is_defined[rule.name.index()] = true);
        is_defined
    }

    pub(super) fn alternatives(&self, run: Run) -> &[Alternative] {
        &self.alternatives[run.range()]
    }

    pub(super) fn items(&self, alternative: &Alternative) -> &[Item] {
        &self.items[alternative.items.range()]
    }
}
