//! What a changed rule had and its new text has not stays above it, in comments.

use std::ops::Range;

use super::layout::{Layout, Page};
use super::style::FileStyle;
use crate::ast::{Item, ItemKind, Rule};
use crate::source::Span;

/// The parts of a file that were carried over.
pub(super) struct Copied(Vec<Range<usize>>);

impl Copied {
    pub(super) fn new(mut ranges: Vec<Range<usize>>) -> Self {
        ranges.sort_by_key(|range| range.start);
        // Each then reaches as far as any before it.
        (1..ranges.len())
            .for_each(|index| ranges[index].end = ranges[index].end.max(ranges[index - 1].end));
        Copied(ranges)
    }

    fn has(&self, span: Span) -> bool {
        let begun = &self.0[..self.0.partition_point(|range| range.start <= span.start())];
        begun.last().is_some_and(|range| span.end() <= range.end)
    }
}

#[derive(Default)]
pub(super) struct Leftovers {
    pub lines: Vec<String>,
    /// The actions, labels and attributes among them.
    pub lost: Vec<Span>,
}

pub(super) fn leftovers(
    page: Page,
    style: &FileStyle,
    (rule, layout): (&Rule, &Layout),
    copied: &Copied,
) -> Leftovers {
    let mut leftovers = Leftovers::default();
    let add_comments = |range: &Range<usize>, lines: &mut Vec<String>| {
        for comment in page.comments(range).iter().filter(|&&it| !copied.has(it)) {
            let text = page.at(&comment.range()).trim_end();
            let is_marked = text.starts_with(['/', '#', ';', '%']) || text.starts_with("(*");
            lines.extend(if is_marked { vec![text.to_owned()] } else { style.comment(text) });
        }
    };
    let name = page.at(&rule.name.span.range());
    add_comments(&layout.head, &mut leftovers.lines);
    for &attribute in
        rule.attributes().iter().filter(|&&it| !copied.has(it) && it.range().len() > 1)
    {
        leftovers
            .lines
            .extend(style.comment(&format!("{name} had: {}", page.at(&attribute.range()))));
        leftovers.lost.push(attribute);
    }
    for (alternative, slot) in rule.alternatives.iter().zip(&layout.slots) {
        add_comments(&slot.lead, &mut leftovers.lines);
        let known = leftovers.lost.len();
        let mut visit = |item: &Item| {
            use ItemKind::*;
            let is_meant =
                matches!(item.kind, Action | Predicate | Label(_) | Annotated(_) | Attribute);
            leftovers.lost.extend((is_meant && !copied.has(item.span)).then_some(item.span));
        };
        alternative.items.iter().for_each(|item| item.walk(&mut visit));
        if leftovers.lost.len() > known {
            leftovers.lines.extend(style.comment(&format!("{name} had: {}", page.at(&slot.body))));
        } else {
            add_comments(&slot.body, &mut leftovers.lines);
        }
        add_comments(&slot.trailing, &mut leftovers.lines);
    }
    add_comments(&layout.tail, &mut leftovers.lines);
    leftovers
}
