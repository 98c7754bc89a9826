//! Saves the parts of a changed rule that have no place in its new text, so that a rewrite never
//! loses the author's work. Such comments are moved above the rule. If an action, label or
//! attribute is left over, its whole alternative is quoted there:
//!
//! ```text
//! before:  e : e '+' t { add(); } | t ;
//!
//! after:   /* e had: e '+' t { add(); } */
//!          e : t e_tail ;
//! ```

use std::ops::Range;

use super::layout::{OriginalFile, RuleLayout};
use super::style::FileStyle;
use crate::ast::{Item, ItemKind, Rule};
use crate::source::Span;

/// The byte ranges of the old file that were copied into the new text, sorted by their start.
pub(super) struct Copied(Vec<Range<usize>>);

impl Copied {
    pub(super) fn new(mut ranges: Vec<Range<usize>>) -> Self {
        ranges.sort_by_key(|range| range.start);
        // Make the ends a running maximum, so that `contains` needs only one binary search.
        for index in 1..ranges.len() {
            ranges[index].end = ranges[index].end.max(ranges[index - 1].end);
        }
        Copied(ranges)
    }

    /// Whether one copied range covers all of `span`.
    fn contains(&self, span: Span) -> bool {
        let begun = &self.0[..self.0.partition_point(|range| range.start <= span.start())];
        begun.last().is_some_and(|range| span.end() <= range.end)
    }
}

#[derive(Default)]
pub(super) struct Leftovers {
    /// The comments to put above the rule.
    pub lines: Vec<String>,
    /// The actions, labels and attributes that survive only in those comments.
    pub lost: Vec<Span>,
}

/// Collects the comments, actions, labels and attributes of `rule` that are not in `copied`.
/// An action that `is_idle` is left out.
pub(super) fn leftovers(
    original: OriginalFile,
    style: &FileStyle,
    (rule, layout): (&Rule, &RuleLayout),
    copied: &Copied,
    is_idle: &dyn Fn(&Item) -> bool,
) -> Leftovers {
    let mut leftovers = Leftovers::default();
    let add_comments = |range: &Range<usize>, lines: &mut Vec<String>| {
        for comment in original.comments(range).iter().filter(|&&it| !copied.contains(it)) {
            let text = original.slice(&comment.range()).trim_end();
            lines.extend(if original.has_comment_marker(*comment) {
                vec![text.to_owned()]
            } else {
                style.comment(text)
            });
        }
    };
    let name = original.slice(&rule.name.span.range());
    add_comments(&layout.head, &mut leftovers.lines);
    for &attribute in
        rule.attributes().iter().filter(|&&it| !copied.contains(it) && it.range().len() > 1)
    {
        leftovers
            .lines
            .extend(style.comment(&format!("{name} had: {}", original.slice(&attribute.range()))));
        leftovers.lost.push(attribute);
    }
    for (alternative, slot) in rule.alternatives.iter().zip(&layout.slots) {
        add_comments(&slot.lead, &mut leftovers.lines);
        let known = leftovers.lost.len();
        let mut visit = |item: &Item| {
            use ItemKind::*;
            let has_meaning =
                matches!(item.kind, Action | Predicate | Label(_) | Annotated(_) | Attribute);
            if has_meaning && !copied.contains(item.span) && !is_idle(item) {
                leftovers.lost.push(item.span);
            }
        };
        alternative.items.iter().for_each(|item| item.walk(&mut visit));
        if leftovers.lost.len() > known {
            leftovers
                .lines
                .extend(style.comment(&format!("{name} had: {}", original.slice(&slot.body))));
        } else {
            add_comments(&slot.body, &mut leftovers.lines);
        }
        add_comments(&slot.trailing, &mut leftovers.lines);
    }
    add_comments(&layout.tail, &mut leftovers.lines);
    leftovers
}
