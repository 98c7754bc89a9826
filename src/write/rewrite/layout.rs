//! Examines the text around the rules of a file: punctuation, indentation, comments and blank
//! lines. Rewriting uses this to make new rules look like their neighbours, and to insert and
//! remove rules without disturbing the rest.
//!
//! A rule is cut into consecutive pieces, with a `Slot` for each alternative:
//!
//! ```text
//! e : e '+' t /* sum */ | t ;
//!
//! head  "e : "
//! slot  lead ""     body "e '+' t"  trailing " /* sum */"
//! slot  lead " | "  body "t"        trailing ""
//! tail  " ;"
//! ```

use std::ops::Range;

use crate::ast::{File, Rule};
use crate::source::Span;
use crate::util::text::width;

pub(super) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The file before rewriting: its text and its syntax tree. All offsets and ranges are in bytes.
#[derive(Clone, Copy)]
pub(super) struct OriginalFile<'a> {
    pub text: &'a str,
    pub file: &'a File,
    /// The file's first line ending, which is also used for new lines.
    pub line_end: &'a str,
}

/// The text of a rule, cut into consecutive pieces.
pub(super) struct RuleLayout {
    /// Everything before the first alternative, such as the name and the arrow.
    pub head: Range<usize>,
    pub slots: Vec<Slot>,
    /// Everything after the last alternative, such as a closing `;`. It may be empty.
    pub tail: Range<usize>,
}

/// The text of one alternative and its surroundings.
#[derive(Clone)]
pub(super) struct Slot {
    /// The span by which rules of the grammar refer to this alternative.
    pub origin: Span,
    /// The text since the previous alternative: the bar, and any comments above it. It is empty for
    /// the first alternative.
    pub lead: Range<usize>,
    pub body: Range<usize>,
    /// The comments that follow the alternative on the same line.
    pub trailing: Range<usize>,
}

impl RuleLayout {
    pub(super) fn whole(&self) -> Range<usize> {
        self.head.start..self.tail.end
    }
}

impl<'a> OriginalFile<'a> {
    pub(super) fn new(text: &'a str, file: &'a File) -> Self {
        let first = text.find(LINE_ENDS).map_or("\n", |offset| &text[offset..]);
        OriginalFile {
            text,
            file,
            line_end: if first.starts_with("\r\n") { "\r\n" } else { &first[..1] },
        }
    }

    /// The text in `range`, or `""` if the range is invalid.
    pub(super) fn slice(self, range: &Range<usize>) -> &'a str {
        self.text.get(range.clone()).unwrap_or("")
    }

    /// The line that contains `offset`, without its line ending.
    pub(super) fn line(self, offset: usize) -> Range<usize> {
        // The search stops after this many bytes, so that one huge line does not take quadratic
        // time.
        const REACH: usize = 2_000;
        let (from, to) = (
            self.text.floor_char_boundary(offset.saturating_sub(REACH)),
            self.text.floor_char_boundary(offset + REACH),
        );
        let start = self.text[from..offset].rfind(LINE_ENDS).map_or(from, |end| from + end + 1);
        start..self.text[offset..to].find(LINE_ENDS).map_or(to, |length| offset + length)
    }

    /// The start of the next line, given the offset of a line ending.
    pub(super) fn next_line(self, end: usize) -> usize {
        let length = ["\r\n", "\n", "\r"].iter().find(|it| self.text[end..].starts_with(**it));
        end + length.map_or(0, |it| it.len())
    }

    /// The text before `offset` on its line, or `None` if that is more than indentation.
    pub(super) fn indent(self, offset: usize) -> Option<&'a str> {
        Some(&self.text[self.line(offset).start..offset]).filter(|it| is_blank(it))
    }

    /// The comments that lie entirely within `range`.
    pub(super) fn comments(self, range: &Range<usize>) -> &'a [Span] {
        let all = &self.file.comments[..];
        let later = &all[all.partition_point(|it| it.start() < range.start)..];
        &later[..later.partition_point(|it| it.end() <= range.end)]
    }

    /// The end of the comments that directly follow `offset` on its line and end by `limit`, or
    /// `offset` if there are none.
    fn past_comments(self, offset: usize, limit: usize) -> usize {
        let follows = |end: &mut usize, comment: &Span| {
            let gap = self.slice(&(std::mem::replace(end, comment.end())..comment.start()));
            (gap.trim().is_empty() && !gap.contains(LINE_ENDS)).then_some(*end)
        };
        self.comments(&(offset..limit)).iter().scan(offset, follows).last().unwrap_or(offset)
    }

    /// The text in `range` without its comments, the spans in `others`, and any blank lines.
    pub(super) fn without_comments(self, range: &Range<usize>, others: &[Span]) -> String {
        let mut cuts: Vec<Range<usize>> =
            self.comments(range).iter().chain(others).map(|it| it.range()).collect();
        cuts.retain(|cut| range.start <= cut.start && cut.end <= range.end);
        cuts.sort_by_key(|cut| cut.start);
        let (mut text, mut cursor) = (String::new(), range.start);
        for cut in cuts {
            text.push_str(self.slice(&(cursor..cut.start)).trim_end_matches([' ', '\t']));
            cursor = cursor.max(cut.end);
        }
        text.push_str(self.slice(&(cursor..range.end)));
        let lines: Vec<&str> = text.split(LINE_ENDS).collect();
        let is_kept = |&(index, line): &(usize, &&str)| {
            index == 0 || index + 1 == lines.len() || !is_blank(line)
        };
        let kept = lines.iter().enumerate().filter(is_kept);
        let kept: Vec<&str> = kept
            .map(|(index, line)| if index + 1 < lines.len() { line.trim_end() } else { line })
            .collect();
        kept.join(self.line_end)
    }

    /// Whether a comment is written as one. Lines of prose that were skipped count as comments too.
    pub(super) fn has_comment_marker(self, comment: Span) -> bool {
        let text = self.slice(&comment.range());
        text.starts_with(['/', '#', ';', '%']) || text.starts_with("(*")
    }

    pub(super) fn layout(self, rule: &Rule) -> RuleLayout {
        let (mut slots, mut cursor) = (Vec::<Slot>::new(), rule.name.span.end());
        // The span of an empty alternative is that of the arrow or bar before it.
        let start_of = |index: usize| {
            let next = rule.alternatives.get(index)?;
            Some(if next.items.is_empty() { next.span.end() } else { next.span.start() })
        };
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let start = start_of(index).unwrap_or(cursor).max(cursor);
            let end = alternative.span.end().max(start);
            let is_closed = rule.span.end() > end;
            let limit = start_of(index + 1).unwrap_or(if is_closed {
                rule.span.end()
            } else {
                self.line(end).end
            });
            let (lead, trailing) = (
                if index == 0 { start } else { cursor }..start,
                end..self.past_comments(end, limit.max(end)),
            );
            cursor = trailing.end;
            slots.push(Slot {
                origin: alternative.symbols_span(),
                lead,
                body: start..end,
                trailing,
            });
        }
        RuleLayout {
            head: rule.span.start()..slots[0].body.start,
            slots,
            tail: cursor..rule.span.end().max(cursor),
        }
    }

    /// The text that `model` has between its alternatives, or `None` if it has only one. If its
    /// bars line up under its arrow, the indentation is adjusted for a head that is `head_width`
    /// wide.
    pub(super) fn separator(self, model: &RuleLayout, head_width: usize) -> Option<String> {
        let others = model.slots.get(1..)?.iter();
        let slot = others.clone().find(|slot| !slot.body.is_empty()).or(others.last())?;
        let mut text = self.without_comments(&slot.lead, &[]);
        if slot.body.is_empty() && text.starts_with(char::is_whitespace) {
            text.push(' ');
        }
        let head = self.slice(&model.head);
        if let Some(last) = text.strip_prefix(self.line_end).filter(|_| !head.contains(LINE_ENDS))
            && width(last).abs_diff(width(head) + self.indent(model.head.start).map_or(0, width))
                <= 2
            && last.starts_with("   ")
        {
            let indent = (width(last) + head_width)
                .saturating_sub(width(head) + width(last.trim_start()))
                .max(1);
            text = format!("{}{}{}", self.line_end, " ".repeat(indent), last.trim_start());
        }
        Some(text)
    }

    /// The text between `rule` and its neighbours, as `[after the rule, before the rule]`.
    fn gaps(self, rule: &Rule) -> [Option<Range<usize>>; 2] {
        let rules = &self.file.rules;
        let place = rules.partition_point(|other| other.span < rule.span);
        let after = rules.get(place + 1).map(|next| rule.span.end()..next.span.start());
        [after, place.checked_sub(1).map(|before| rules[before].span.end()..rule.span.start())]
    }

    /// A gap next to `rule` that is short and has no prose or comment in it. In a grammar embedded
    /// in a document, this is the markup between rules, such as LaTeX's `\\` or a bullet.
    fn markup_gap(self, rule: &Rule) -> Option<Range<usize>> {
        let is_markup = |gap: &Range<usize>| {
            let text = self.slice(gap);
            (1..40).contains(&text.len())
                && !text.contains("```")
                && self.comments(gap).is_empty()
                && !text.split('\\').enumerate().any(|(index, part)| {
                    let part =
                        if index > 0 { part.trim_start_matches(char::is_alphabetic) } else { part };
                    part.contains(|c: char| c.is_alphabetic() || c == '{')
                })
        };
        self.gaps(rule).into_iter().flatten().find(is_markup)
    }

    /// Whether the rule is written in LaTeX, judging by a backslash in its head.
    pub(super) fn is_latex(self, layout: &RuleLayout) -> bool {
        self.without_comments(&layout.head, &[]).contains('\\')
    }

    /// The rule's indentation and the end of its last line, or `None` if it shares its lines with
    /// anything but comments.
    fn own_lines(self, layout: &RuleLayout) -> Option<(&'a str, usize)> {
        let end = self.past_comments(layout.tail.end, self.line(layout.tail.end).end);
        let (indent, last) = (self.indent(layout.head.start)?, self.line(end).end);
        is_blank(self.slice(&(end..last))).then_some((indent, last))
    }

    /// Where to insert a new rule after `rule`, and the text that must separate the two. They are
    /// separated by a blank line if the neighbouring rules are.
    pub(super) fn insertion_after(self, rule: &Rule, layout: &RuleLayout) -> (usize, String) {
        let (line_end, is_latex) = (self.line_end, self.is_latex(layout));
        if let Some((indent, end)) = self.own_lines(layout).filter(|_| !is_latex) {
            let has_blank_line = |gap: Range<usize>| {
                let lines: Vec<&str> =
                    self.slice(&gap).split(&line_end[line_end.len() - 1..]).collect();
                lines.len() > 2 && lines[1..lines.len() - 1].iter().any(|line| is_blank(line))
            };
            let mut gaps: Vec<bool> =
                self.gaps(rule).into_iter().flatten().map(has_blank_line).collect();
            gaps.extend(
                gaps.is_empty()
                    .then(|| self.text[..layout.head.start].ends_with(&line_end.repeat(2))),
            );
            let is_spaced = if self.slice(&layout.whole()).contains(LINE_ENDS) {
                gaps.contains(&true)
            } else {
                !gaps.contains(&false)
            };
            let blank =
                if is_spaced { format!("{}{line_end}", indent.trim_end()) } else { String::new() };
            return (end, format!("{line_end}{blank}{indent}"));
        }
        // If the rule is in a bullet or in backticks, the new rule gets the same markup.
        let (first, last) = (self.line(layout.head.start), self.line(layout.tail.end));
        let around =
            [layout.tail.end..last.end, first.start..layout.head.start].map(|it| self.slice(&it));
        let otherwise = match around {
            _ if is_latex => format!(" \\\\{line_end}"),
            [after, before]
                if !around.concat().contains(char::is_alphabetic) && !after.contains('#') =>
            {
                format!("{after}{line_end}{before}")
            }
            _ => line_end.to_owned(),
        };
        (
            layout.tail.end,
            self.markup_gap(rule).map_or(otherwise, |gap| self.slice(&gap).to_owned()),
        )
    }

    /// The text to delete in order to remove `rule`: its whole lines if it has them to itself, and
    /// one blank line if there is one on each side.
    pub(super) fn removal_range(self, rule: &Rule, layout: &RuleLayout) -> Range<usize> {
        let whole = layout.whole();
        match (self.own_lines(layout), self.markup_gap(rule)) {
            (Some((indent, end)), _) if is_blank(self.slice(&(whole.end..end))) => {
                let (start, next) = (whole.start - indent.len(), self.next_line(end));
                let follows_blank = self.text[..start]
                    .strip_suffix(self.line_end)
                    .is_none_or(|it| it.ends_with(LINE_ENDS));
                let after = self.line(next);
                start..if follows_blank && is_blank(self.slice(&after)) {
                    self.next_line(after.end)
                } else {
                    next
                }
            }
            (None, Some(gap)) => whole.start.min(gap.start)..whole.end.max(gap.end),
            _ => whole,
        }
    }
}

/// Whether `text` is only white space and `>`, which indents a block quote in Markdown.
fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || c == '>')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::syntax::{ReadOptions, read};

    #[test]
    fn a_rule_is_cut_into_head_slots_and_tail() {
        let text = "%token t\n%%\ne : e '+' t /* sum */ | t ;\n";
        let document = read(Source::new("g.y", text), &ReadOptions::default()).unwrap();
        let original = OriginalFile::new(text, document.ast());
        let layout = original.layout(&original.file.rules[0]);
        let pieces =
            |slot: &Slot| [&slot.lead, &slot.body, &slot.trailing].map(|it| original.slice(it));
        assert_eq!(original.slice(&layout.head), "e : ");
        assert_eq!(pieces(&layout.slots[0]), ["", "e '+' t", " /* sum */"]);
        assert_eq!(pieces(&layout.slots[1]), [" | ", "t", ""]);
        assert_eq!(original.slice(&layout.tail), " ;");
    }

    #[test]
    fn removing_a_rule_removes_one_of_the_blank_lines_around_it() {
        let text = "%%\na : b ;\n\nb : c ;\n\nc : 'x' ;\n";
        let document = read(Source::new("g.y", text), &ReadOptions::default()).unwrap();
        let original = OriginalFile::new(text, document.ast());
        let rule = &original.file.rules[1];
        assert_eq!(
            original.slice(&original.removal_range(rule, &original.layout(rule))),
            "b : c ;\n\n"
        );
    }
}
