//! The text that a reader parses, with a source map back to the file that it was made from.
//!
//! Usually a reader parses the file itself. But the rules may first have to be taken out of a
//! Markdown or LaTeX document, or have their arrows respelled (see `embedded`):
//!
//! ```text
//! file:          The rule $S \to a$ is short.
//! grammar text:  S -> a
//! ```
//!
//! Each such step uses an `Extractor` to build an `Extraction`: a new text made of pieces, each of
//! which remembers the range of the old text that it came from. A `GrammarText` keeps the pieces of
//! every step, so that diagnostics can point into the file that the user wrote.

use std::ops::Range;

use crate::source::{SourceId, Span};

/// The result of applying zero or more extractions to a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct GrammarText {
    /// `None` if the grammar text is the unchanged file.
    text: Option<String>,
    /// The pieces of each extraction, in the order applied. Each stage maps its output to the
    /// output of the stage before, and the first stage maps to the file.
    stages: Vec<Vec<Piece>>,
    /// The spans of the file that were left out, such as the prose around the rules.
    pub(super) skipped: Vec<Span>,
    /// The spans in the file of precedence declarations (`%left + -`) and `%prec` annotations. They
    /// are removed from the grammar text and parsed separately.
    pub(super) levels: Vec<Span>,
}

/// A piece of an extraction's output, and the range of the input that it came from.
#[derive(Clone, Copy, Debug)]
struct Piece {
    /// Where the piece begins in the output. It ends where the next piece begins.
    output_start: u32,
    /// The start of the piece's range in the input.
    start: u32,
    end: u32,
    /// Whether the piece is an exact copy, so that offsets within it map one to one. Otherwise any
    /// part of the piece maps to the whole input range.
    is_copy: bool,
}

impl Piece {
    /// Maps an offset of the output to the input. `None` if the piece is not an exact copy.
    fn exact_input_offset(&self, offset: usize) -> Option<usize> {
        if !self.is_copy {
            return None;
        }
        let within_piece = offset - self.output_start as usize;
        Some((self.start as usize + within_piece).min(self.end as usize))
    }
}

/// Maps a range of one extraction's output to the range of its input that it came from.
fn input_range(pieces: &[Piece], range: Range<usize>) -> Range<usize> {
    let piece_at = |offset| {
        let begun = pieces.partition_point(|piece| piece.output_start as usize <= offset);
        pieces[..begun].last()
    };
    let start = match piece_at(range.start) {
        Some(first) => first.exact_input_offset(range.start).unwrap_or(first.start as usize),
        None => 0,
    };
    if range.is_empty() {
        return start..start;
    }
    let end = match piece_at(range.end - 1) {
        Some(last) => last.exact_input_offset(range.end).unwrap_or(last.end as usize),
        None => start,
    };
    start..end.max(start)
}

impl GrammarText {
    pub(super) fn is_whole_file(&self) -> bool {
        self.text.is_none()
    }

    /// The text to parse. `file` is the text of the whole file.
    pub(super) fn text<'a>(&'a self, file: &'a str) -> &'a str {
        self.text.as_deref().unwrap_or(file)
    }

    /// Maps a span of the grammar text to the corresponding span of the file.
    pub(super) fn place(&self, span: Span) -> Span {
        let mut range = span.range();
        for pieces in self.stages.iter().rev() {
            range = input_range(pieces, range);
        }
        Span::new(span.source(), range)
    }

    /// Replaces the current grammar text by an extraction that was made from it.
    pub(super) fn apply(&mut self, extraction: Extraction, source: SourceId) {
        let skipped: Vec<Span> =
            extraction.skipped.into_iter().map(|gap| self.place(Span::new(source, gap))).collect();
        self.skipped.extend(skipped);
        self.text = Some(extraction.text);
        self.stages.push(extraction.pieces);
    }
}

/// Builds an `Extraction` in one pass over a text. Ranges must be given from left to right: any
/// part of a range that has already been consumed is ignored.
pub(super) struct Extractor<'t> {
    pub input: &'t str,
    /// The number of bytes of `input` that have been copied, replaced or dropped.
    consumed: usize,
    output: Extraction,
}

/// A text made from another text, with the mapping between the two.
#[derive(Default)]
pub(super) struct Extraction {
    text: String,
    pieces: Vec<Piece>,
    /// The ranges of the input that were dropped and hold more than markup.
    skipped: Vec<Range<usize>>,
}

impl<'t> Extractor<'t> {
    pub(super) fn new(input: &'t str) -> Self {
        Extractor { input, consumed: 0, output: Extraction::default() }
    }

    /// Whether nothing has been copied, inserted or replaced yet.
    pub(super) fn is_empty(&self) -> bool {
        self.output.pieces.is_empty()
    }

    /// Drops the input before `range`, and copies `range` unchanged.
    pub(super) fn copy(&mut self, range: Range<usize>) {
        let range = self.unconsumed(range);
        let is_copy = true;
        self.push(&self.input[range.clone()], range, is_copy);
    }

    /// Drops the input before `range`, and writes `text` in place of `range`.
    pub(super) fn put(&mut self, text: &str, range: Range<usize>) {
        let is_copy = false;
        self.push(text, self.unconsumed(range), is_copy);
    }

    /// Writes `text` without consuming any input.
    pub(super) fn insert(&mut self, text: &str) {
        self.put(text, 0..0);
    }

    /// Copies the input before `range`, and writes `text` in place of `range`.
    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        self.copy(self.consumed..range.start);
        self.put(text, range);
    }

    /// The part of `range` that has not been consumed yet.
    fn unconsumed(&self, range: Range<usize>) -> Range<usize> {
        range.start.max(self.consumed)..range.end.max(self.consumed)
    }

    fn push(&mut self, text: &str, range: Range<usize>, is_copy: bool) {
        self.skip_to(range.start);
        self.consumed = range.end;
        let Extraction { text: output, pieces, .. } = &mut self.output;
        pieces.push(Piece {
            output_start: output.len() as u32,
            start: range.start as u32,
            end: range.end as u32,
            is_copy,
        });
        output.push_str(text);
    }

    /// Records the dropped input before `offset` as skipped text. A gap within a line is not
    /// recorded, because it is only markup.
    fn skip_to(&mut self, offset: usize) {
        let gap = &self.input[self.consumed..offset];
        if gap.contains(char::is_alphanumeric)
            && (self.consumed == 0 || gap.contains(['\n', '\r']) || offset == self.input.len())
        {
            let start = offset - gap.trim_start().len();
            self.output.skipped.push(start..start + gap.trim().len());
        }
    }

    /// Drops the remaining input and returns the result. `None` if nothing was written.
    pub(super) fn finish_dropping_rest(mut self) -> Option<Extraction> {
        self.skip_to(self.input.len());
        (!self.is_empty()).then_some(self.output)
    }

    /// Copies the remaining input and returns the result. `None` if no edit was made.
    pub(super) fn finish_keeping_rest(mut self) -> Option<Extraction> {
        if !self.is_empty() {
            self.copy(self.consumed..self.input.len());
        }
        self.finish_dropping_rest()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_file(grammar_text: &GrammarText, range: Range<usize>) -> Range<usize> {
        grammar_text.place(Span::new(SourceId::MAIN, range)).range()
    }

    #[test]
    fn part_of_a_replacement_maps_to_all_that_it_replaced() {
        let file = "S becomes ab";
        let mut extractor = Extractor::new(file);
        extractor.replace(2..9, "->");
        let mut grammar_text = GrammarText::default();
        grammar_text.apply(extractor.finish_keeping_rest().unwrap(), SourceId::MAIN);
        assert_eq!(grammar_text.text(file), "S -> ab");
        assert_eq!(in_file(&grammar_text, 3..4), 2..9);
        assert_eq!(in_file(&grammar_text, 6..7), 11..12);
    }

    #[test]
    fn spans_map_back_through_several_extractions() {
        let file = "Title\nS = a";
        let mut grammar_text = GrammarText::default();
        let mut first = Extractor::new(file);
        first.copy(6..11);
        grammar_text.apply(first.finish_dropping_rest().unwrap(), SourceId::MAIN);
        let mut second = Extractor::new("S = a");
        second.replace(2..3, "->");
        grammar_text.apply(second.finish_keeping_rest().unwrap(), SourceId::MAIN);
        assert_eq!(grammar_text.text(file), "S -> a");
        assert_eq!(in_file(&grammar_text, 5..6), 10..11);
        assert_eq!(grammar_text.skipped, [Span::new(SourceId::MAIN, 0..5)]);
    }
}
