//! Lays out one rule: its head, its alternatives with their labels and comments, and its terminator.
//!
//! An alternative that stays in its rule keeps the text that was before it, and one that has moved
//! takes its comments along:
//!
//! ```text
//! before:  e : N                       after:  e : e '+' e_primary
//!            // loose                            | e_primary
//!            | e '+' e                           ;
//!            ;                                 with `// loose` above the rule
//! ```

use super::alternatives::{Composed, Composer};
use super::layout::{LINE_ENDS, OriginalFile, RuleLayout, Slot};
use super::style::FileStyle;
use crate::ast;
use crate::source::Span;
use crate::util::text::width;

/// A rule that would be wider than this gets one line for each alternative.
const LINE_WIDTH: usize = 100;
/// Bars on lines of their own are indented by at least the first and at most the second of these.
const BAR_INDENT: (usize, usize) = (2, 24);

/// An alternative of a changed rule of the old file.
pub(super) struct SourceSlot {
    /// The span of its rule.
    rule: Span,
    slot: Slot,
    /// The comments on the lines directly above it.
    pub comments_above: Vec<Span>,
}

impl SourceSlot {
    /// The alternatives of a rule, each with its origin.
    pub(super) fn all_of(
        original: OriginalFile,
        rule: &ast::Rule,
        layout: &RuleLayout,
    ) -> Vec<(Span, SourceSlot)> {
        let source_slot = |(index, slot): (usize, &Slot)| {
            let before = if index == 0 { &layout.head } else { &slot.lead };
            let begins_line = |comment: &Span| original.indent(comment.start()).is_some();
            let comments_above =
                original.comments(before).iter().copied().filter(begins_line).collect();
            (slot.origin, SourceSlot { rule: rule.span, slot: slot.clone(), comments_above })
        };
        layout.slots.iter().enumerate().map(source_slot).collect()
    }
}

/// One alternative of the rule that is being written.
pub(super) struct Line<'a> {
    pub composed: Composed<'a>,
    pub origin: Span,
    /// The source alternative whose comments it inherits.
    pub slot: Option<SourceSlot>,
    /// Its label with the space before it, or nothing.
    pub label: String,
}

/// The text of a rule apart from its alternatives.
pub(super) struct Frame {
    pub head: String,
    pub separator: String,
    pub tail: String,
    /// Whether the rule takes the place of its model. If not, it is a new one.
    pub is_replacement: bool,
}

pub(super) struct Joiner<'j, 'a> {
    original: OriginalFile<'a>,
    style: &'a FileStyle,
    composer: &'j mut Composer<'a>,
    frame: Frame,
    /// The source rule that is replaced or imitated.
    model: &'j ast::Rule,
    /// The column at which the first alternative begins.
    first_column: usize,
    /// Whether a rule that was on one line now needs a line for each alternative.
    is_broken_up: bool,
    text: String,
    /// Whether `text` ends in a line comment, so that anything further needs a new line.
    is_in_comment: bool,
}

impl<'j, 'a> Joiner<'j, 'a> {
    pub(super) fn new(
        original: OriginalFile<'a>,
        style: &'a FileStyle,
        composer: &'j mut Composer<'a>,
        frame: Frame,
        model: &'j ast::Rule,
    ) -> Self {
        let first_column = original.indent(model.span.start()).map_or(0, width)
            + width(frame.head.rsplit(LINE_ENDS).next().unwrap_or(""));
        let text = frame.head.clone();
        Joiner {
            original,
            style,
            composer,
            frame,
            model,
            first_column,
            is_broken_up: false,
            text,
            is_in_comment: false,
        }
    }

    pub(super) fn join(mut self, lines: Vec<Line>) -> String {
        if self.needs_breaking_up(&lines) {
            self.is_broken_up = true;
            self.frame.separator = self.new_line() + self.frame.separator.trim_start();
        }
        let above = self.comments_above_rule(&lines);
        for (index, line) in lines.iter().enumerate() {
            if index > 0 {
                let lead = self.lead(line.slot.as_ref());
                self.push(&lead);
            }
            // An arrow or bar that was copied from before an empty alternative may lack its space.
            let may_lack_space = match index {
                0 => self.model.alternatives[0].items.is_empty(),
                _ => line.slot.as_ref().is_some_and(|it| it.slot.body.is_empty()),
            };
            self.push_alternative(line, may_lack_space);
        }
        let tail = std::mem::take(&mut self.frame.tail);
        self.push(&tail);
        above + &self.text
    }

    fn needs_breaking_up(&self, lines: &[Line]) -> bool {
        if self.frame.separator.contains(LINE_ENDS) || self.style.is_latex {
            return false;
        }
        let length: usize = lines.iter().map(|line| width(&line.composed.text) + " | ".len()).sum();
        let is_too_long = self.first_column + length > LINE_WIDTH;
        if self.frame.is_replacement {
            let was_short = self.model.span.range().len() <= LINE_WIDTH;
            is_too_long && was_short && self.original.indent(self.model.span.start()).is_some()
        } else {
            is_too_long || lines.iter().any(|line| line.label.trim_start().starts_with('#'))
        }
    }

    /// A line break, and the indentation of a bar.
    fn new_line(&self) -> String {
        let indent = self.first_column.saturating_sub("| ".len()).clamp(BAR_INDENT.0, BAR_INDENT.1);
        self.original.line_end.to_owned() + &" ".repeat(indent)
    }

    /// For a new rule, the comments that cannot go between its alternatives. For a changed rule,
    /// `leftovers` puts those above it.
    fn comments_above_rule(&mut self, lines: &[Line]) -> String {
        let Some(indent) = self.original.indent(self.model.span.start()) else {
            return String::new();
        };
        if self.frame.is_replacement || self.style.is_latex {
            return String::new();
        }
        let on_first_line = if self.frame.separator.starts_with(LINE_ENDS) {
            &lines[..lines.len().min(1)]
        } else {
            lines
        };
        let slots = on_first_line.iter().filter_map(|line| line.slot.as_ref());
        let comments = self.copy_comments(slots);
        comments.into_iter().flat_map(|comment| [comment, self.original.line_end, indent]).collect()
    }

    /// The comments above the alternatives, less any line of prose that was only skipped.
    fn copy_comments<'s>(&mut self, slots: impl Iterator<Item = &'s SourceSlot>) -> Vec<&'a str> {
        let mut texts = Vec::new();
        for comment in slots.flat_map(|slot| &slot.comments_above) {
            if self.original.has_comment_marker(*comment) {
                texts.push(self.composer.copy(comment.range()).trim_end());
            }
        }
        texts
    }

    /// The text between the previous alternative and one that inherits from `slot`.
    fn lead(&mut self, slot: Option<&SourceSlot>) -> String {
        let separator = self.frame.separator.clone();
        let Some(slot) = slot else { return separator };
        let is_at_home = self.frame.is_replacement && slot.rule == self.model.span;
        if is_at_home && !slot.slot.lead.is_empty() && !self.is_broken_up {
            return self.composer.copy(slot.slot.lead.clone()).to_owned();
        }
        if !separator.starts_with(LINE_ENDS) || (is_at_home && slot.slot.lead.is_empty()) {
            return separator;
        }
        let new_line = &separator[..separator.len() - separator.trim_start().len()];
        let comments = self.copy_comments(std::iter::once(slot));
        comments.into_iter().flat_map(|comment| [new_line, comment]).collect::<String>()
            + &separator
    }

    fn push_alternative(&mut self, line: &Line, may_lack_space: bool) {
        let is_as_written = line.composed.is_verbatim && line.slot.is_some();
        let body = match &*line.composed.text {
            "" if !is_as_written => &self.style.epsilon,
            text => text,
        };
        if body.is_empty() && !is_as_written {
            self.text.truncate(self.text.trim_end_matches(' ').len());
        } else if !body.is_empty() && may_lack_space && !self.text.ends_with(char::is_whitespace) {
            self.text.push(' ');
        }
        self.text.extend([body, &line.label]);
        let trailing =
            line.slot.as_ref().map_or("", |it| self.composer.copy(it.slot.trailing.clone()));
        self.text.push_str(trailing);
        self.is_in_comment =
            !trailing.is_empty() && !trailing.ends_with("*/") && !trailing.ends_with("*)");
    }

    /// Appends punctuation, on a new line if the current one ends in a comment.
    fn push(&mut self, more: &str) {
        let begins_line = more.trim_start_matches([' ', '\t']).starts_with(LINE_ENDS);
        if self.is_in_comment && !more.is_empty() && !begins_line {
            self.text += &self.new_line();
            self.text += more.trim_start();
        } else {
            self.text += more;
        }
    }
}
