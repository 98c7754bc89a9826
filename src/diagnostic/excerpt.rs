//! The lines of source that one diagnostic shows, shortened and made safe to print.
//!
//! An [`Excerpt`] copies the lines that have labels, escapes their control characters, and keeps
//! only the text near the labels of a long line:
//!
//! ```text
//! 7 │ …| while | do | for | retrun | break | continue…
//!   ·                       ──────
//! ```
//!
//! miette is given the excerpt instead of the file. Given the file, it would print a long line
//! whole (and panic on a label far into one), pass control characters to the terminal, count
//! columns in bytes, drop a label at the end of input, and rescan the text for every diagnostic.

use std::collections::BTreeMap;
use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::Label;
use crate::source::{Source, SourceId, Sources};
use crate::util::text::{between_words, printable, push_printable, width};

/// A line up to this long is shown whole.
const WHOLE_LINE_BYTES: usize = 100;
/// In a longer line, this much is kept on each side of the start and the end of an underline.
const MARGIN_BYTES: usize = 28;
/// A label's text is never wrapped to fewer columns than this.
const NARROWEST_LABEL: usize = 12;
/// The width of the `╰── ` that miette draws before a label's text.
const POINTER_WIDTH: usize = 4;

/// Up to this many unlabelled lines between two labelled ones are shown, so that miette draws one
/// frame around them all.
const MAX_GAP_LINES: usize = 2;

#[derive(Clone, Default)]
pub(super) struct Excerpt {
    /// The terminal columns that remain beside the line numbers. `None` if there is no terminal.
    room: Option<usize>,
    /// The lines that are shown, each ending in a newline. The spans of `labels` point into this.
    text: String,
    lines: Vec<Line>,
    labels: Vec<LabeledSpan>,
    /// For each label, its offset in `text` and its column in the original file, counted from 0.
    columns: Vec<(usize, usize)>,
}

#[derive(Clone)]
struct Line {
    file: String,
    /// The line's number in its file, counted from 0.
    number: usize,
    /// Where the line is in the excerpt's text, including its newline.
    range: Range<usize>,
}

/// A label, cut off at the end of the line on which it starts. `range` is in the source text.
struct Underline {
    range: Range<usize>,
    text: String,
    column: usize,
    is_primary: bool,
}

impl Excerpt {
    /// Builds the excerpt for `labels`, of which the first is the main one. `columns` is the
    /// terminal's width, if there is a terminal.
    pub(super) fn new(sources: &Sources, labels: &[Label], columns: Option<usize>) -> Self {
        let mut by_line: BTreeMap<(SourceId, usize), (&Source, Vec<Underline>)> = BTreeMap::new();
        for (index, label) in labels.iter().enumerate() {
            let Some(source) = sources.of(label.span) else { continue };
            let position = source.position(label.span.start());
            let line_end = source.line(position.line - 1).end;
            let range = label.span.start().min(line_end)..label.span.end().min(line_end);
            let underline = Underline {
                range,
                text: printable(&label.text).into_owned(),
                column: position.column - 1,
                is_primary: index == 0,
            };
            let key = (label.span.source(), position.line - 1);
            by_line.entry(key).or_insert((source, Vec::new())).1.push(underline);
        }
        let digits = by_line.keys().map(|key| (key.1 + 1).to_string().len()).max().unwrap_or(0);
        let room = columns.map(|columns| columns.saturating_sub(digits + " 1 │ ".chars().count()));
        let mut excerpt = Excerpt { room, ..Excerpt::default() };
        let mut previous = None;
        for ((id, number), (source, underlines)) in by_line {
            if let Some((previous_id, previous_number)) = previous
                && previous_id == id
                && number - previous_number <= MAX_GAP_LINES + 1
            {
                (previous_number + 1..number).for_each(|gap| excerpt.push_line(source, gap, &[]));
            }
            excerpt.push_line(source, number, &without_overlaps(source.text(), underlines));
            previous = Some((id, number));
        }
        excerpt
    }

    pub(super) fn labels(&self) -> &[LabeledSpan] {
        &self.labels
    }

    /// Appends the visible parts of a source line, and translates its underlines into miette's
    /// labels.
    fn push_line(&mut self, source: &Source, number: usize, underlines: &[Underline]) {
        let line = source.line(number);
        let start = self.text.len();
        // Pairs of an offset in the source and the offset in the excerpt that shows it.
        let mut offsets = Vec::new();
        let mut shown_to = line.start;
        for visible in visible_ranges(source.text(), line.clone(), underlines, self.room) {
            if visible.start > shown_to {
                self.text.push('…');
            }
            for (offset, c) in source.text()[visible.clone()].char_indices() {
                offsets.push((visible.start + offset, self.text.len()));
                push_printable(&mut self.text, if c.is_whitespace() { ' ' } else { c });
            }
            offsets.push((visible.end, self.text.len()));
            shown_to = visible.end;
        }
        if shown_to < line.end {
            self.text.push('…');
        }
        let shown_at = |offset| offsets[offsets.partition_point(|&(from, _)| from < offset)].1;
        for underline in underlines {
            let (from, to) = (shown_at(underline.range.start), shown_at(underline.range.end));
            // A label at the end of the line needs a character to point at.
            if from == self.text.len() {
                self.text.push(' ');
            }
            // miette starts the label's text after a pointer from the middle of the underline.
            let indent =
                width(&self.text[start..from]) + width(&self.text[from..to]) / 2 + POINTER_WIDTH;
            let fitted = |room: usize| {
                let options =
                    textwrap::Options::new(room.saturating_sub(indent).max(NARROWEST_LABEL));
                textwrap::fill(&underline.text, between_words(options))
            };
            let text = (!underline.text.is_empty())
                .then(|| self.room.map_or_else(|| underline.text.clone(), fitted));
            let span = SourceSpan::from(from..to);
            self.labels.push(if underline.is_primary {
                LabeledSpan::new_primary_with_span(text, span)
            } else {
                LabeledSpan::new_with_span(text, span)
            });
            self.columns.push((from, underline.column));
        }
        self.text.push('\n');
        let file = printable(source.name()).into_owned();
        self.lines.push(Line { file, number, range: start..self.text.len() });
    }

    /// The index in `lines` of the line that contains an offset of the excerpt's text.
    fn line_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.range.start <= offset).saturating_sub(1)
    }

    /// Whether `lines[index + 1]` comes directly after `lines[index]` in the same file.
    fn is_followed_by_next_line(&self, index: usize) -> bool {
        let (line, next) = (&self.lines[index], self.lines.get(index + 1));
        next.is_some_and(|next| next.file == line.file && next.number == line.number + 1)
    }
}

/// Removes the overlaps between the underlines of one line, because miette garbles them.
///
/// Shorter underlines are placed first. A longer one keeps only its last stretch that is still
/// free. If no stretch is free, as when two are equal, its text is added to an underline inside it.
fn without_overlaps(text: &str, mut underlines: Vec<Underline>) -> Vec<Underline> {
    underlines.sort_by_key(|underline| underline.range.len());
    let mut placed: Vec<(Range<usize>, Underline)> = Vec::new();
    for underline in underlines {
        let whole = underline.range.clone();
        let mut stretches = vec![whole.clone()];
        for (taken, _) in placed.iter().filter(|(taken, _)| !taken.is_empty()) {
            let around = |stretch: Range<usize>| {
                [
                    stretch.start..stretch.end.min(taken.start),
                    stretch.start.max(taken.end)..stretch.end,
                ]
            };
            stretches = stretches
                .into_iter()
                .flat_map(around)
                .filter(|stretch| !stretch.is_empty())
                .collect();
        }
        let trimmed = |stretch: Range<usize>| {
            let part = &text[stretch.clone()];
            stretch.end - part.trim_start().len()..stretch.start + part.trim_end().len()
        };
        let own = stretches.into_iter().map(trimmed).rfind(|stretch| !stretch.is_empty());
        match (
            own,
            placed
                .iter_mut()
                .rfind(|(taken, _)| whole.start <= taken.start && taken.end <= whole.end),
        ) {
            (None, Some((_, other))) => {
                other.text = format!("{}\n{}", other.text, underline.text).trim().to_owned();
                other.is_primary |= underline.is_primary;
            }
            (own, _) => {
                placed.push((whole.clone(), Underline { range: own.unwrap_or(whole), ..underline }))
            }
        }
    }
    placed.into_iter().map(|(_, underline)| underline).collect()
}

/// The byte ranges of a line to show, in order and disjoint: the whole line if it fits, and
/// otherwise a margin around both ends of each underline.
fn visible_ranges(
    text: &str,
    line: Range<usize>,
    underlines: &[Underline],
    room: Option<usize>,
) -> Vec<Range<usize>> {
    let mut points: Vec<usize> = underlines
        .iter()
        .flat_map(|underline| [underline.range.start, underline.range.end])
        .collect();
    // Each label's text needs room to the right of the middle of its underline.
    let labelled = underlines
        .iter()
        .filter(|underline| !underline.text.is_empty())
        .map(|underline| underline.range.start.midpoint(underline.range.end));
    let needed = labelled
        .map(|middle| middle - line.start + POINTER_WIDTH + NARROWEST_LABEL)
        .fold(line.len(), usize::max);
    if line.len() <= WHOLE_LINE_BYTES && room.is_none_or(|room| needed <= room) {
        return vec![line];
    }
    let margin = room.map_or(MARGIN_BYTES, |room| {
        (room.saturating_sub(NARROWEST_LABEL + POINTER_WIDTH) / (2 * points.len().max(1)))
            .clamp(2, MARGIN_BYTES)
    });
    if points.is_empty() {
        points.push(line.start + margin);
    }
    points.sort_unstable();
    let mut visible_ranges: Vec<Range<usize>> = Vec::new();
    for point in points {
        let start = text.floor_char_boundary(point.saturating_sub(margin)).max(line.start);
        let end = text.ceil_char_boundary((point + margin).min(line.end));
        match visible_ranges.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => visible_ranges.push(start..end),
        }
    }
    visible_ranges
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let first = self.line_at(span.offset());
        let last = self.line_at(span.offset() + span.len());
        // miette asks for two labels at once to learn whether they share a frame.
        if self.lines.is_empty() || !(first..last).all(|index| self.is_followed_by_next_line(index))
        {
            return Err(MietteError::OutOfBounds);
        }
        let range = self.lines[first].range.start..self.lines[last].range.end;
        let column = self.columns.iter().find(|(offset, _)| *offset == span.offset());
        Ok(Box::new(MietteSpanContents::new_named(
            self.lines[first].file.clone(),
            self.text[range.clone()].as_bytes(),
            range.into(),
            self.lines[first].number,
            column.map_or(0, |&(_, column)| column),
            last - first + 1 + MAX_GAP_LINES,
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn underline(range: Range<usize>, text: &str) -> Underline {
        Underline { column: range.start, range, text: text.to_owned(), is_primary: false }
    }

    #[test]
    fn an_outer_underline_keeps_its_last_free_stretch() {
        let placed = without_overlaps("aa bb cc", vec![underline(0..8, ""), underline(3..5, "")]);
        assert_eq!(Vec::from_iter(placed.into_iter().map(|it| it.range)), [3..5, 6..8]);
    }

    #[test]
    fn equal_underlines_are_merged() {
        let placed = without_overlaps("aa", vec![underline(0..2, "one"), underline(0..2, "two")]);
        assert_eq!(Vec::from_iter(placed.into_iter().map(|it| it.text)), ["one\ntwo"]);
    }

    #[test]
    fn a_long_line_is_shown_only_around_the_ends_of_an_underline() {
        let visible = visible_ranges(&"x".repeat(500), 0..500, &[underline(100..300, "")], None);
        assert_eq!(visible, [72..128, 272..328]);
    }
}
