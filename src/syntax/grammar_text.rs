//! The text that a reader sees, where that is not the file's own: the rules cut out of a document,
//! with their marks in the usual spelling. Every place in it leads back to the file.

use std::ops::Range;

use crate::source::{SourceId, Span};

#[derive(Clone, Debug, Default)]
pub(crate) struct GrammarText {
    text: Option<String>,
    /// The pieces of each extract, which was made from the one before.
    stages: Vec<Vec<Piece>>,
    /// What the file has around its rules.
    pub(super) skipped: Vec<Span>,
    /// Its levels of precedence and its `%prec` marks, which are read apart.
    pub(super) levels: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    /// Where it begins in the extract.
    output_start: u32,
    /// What it stands for.
    start: u32,
    end: u32,
    is_copy: bool,
}

impl GrammarText {
    pub(super) fn is_whole_file(&self) -> bool {
        self.text.is_none()
    }

    pub(super) fn text<'a>(&'a self, file: &'a str) -> &'a str {
        self.text.as_deref().unwrap_or(file)
    }

    /// The place in the file of a place in the view.
    pub(super) fn place(&self, span: Span) -> Span {
        let range = self.stages.iter().rev().fold(span.range(), |range, pieces| {
            let piece_at = |offset| {
                pieces[..pieces.partition_point(|piece| piece.output_start as usize <= offset)]
                    .last()
            };
            let moved = |piece: &Piece, offset: usize, otherwise: u32| match piece.is_copy {
                true => (offset - piece.output_start as usize + piece.start as usize)
                    .min(piece.end as usize),
                false => otherwise as usize,
            };
            let start =
                piece_at(range.start).map_or(0, |piece| moved(piece, range.start, piece.start));
            let last = if range.is_empty() { None } else { piece_at(range.end - 1) };
            start..last.map_or(start, |piece| moved(piece, range.end, piece.end)).max(start)
        });
        Span::new(span.source(), range)
    }

    /// Takes an extract of the text so far for the text.
    pub(super) fn apply(&mut self, extraction: Extraction, source: SourceId) {
        let skipped: Vec<Span> =
            extraction.skipped.into_iter().map(|gap| self.place(Span::new(source, gap))).collect();
        self.skipped.extend(skipped);
        self.text = Some(extraction.text);
        self.stages.push(extraction.pieces);
    }
}

/// A text that is made from another, from its beginning to its end.
pub(super) struct Extractor<'t> {
    pub input: &'t str,
    /// How much of that has been dealt with.
    consumed: usize,
    output: Extraction,
}

#[derive(Default)]
pub(super) struct Extraction {
    text: String,
    pieces: Vec<Piece>,
    skipped: Vec<Range<usize>>,
}

impl<'t> Extractor<'t> {
    pub(super) fn new(input: &'t str) -> Self {
        Extractor { input, consumed: 0, output: Extraction::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.output.pieces.is_empty()
    }

    /// Leaves out all before the range, and takes that as it is.
    pub(super) fn copy(&mut self, range: Range<usize>) {
        let range = range.start.max(self.consumed)..range.end.max(self.consumed);
        self.push(&self.input[range.clone()], range, true);
    }

    /// Leaves out all before the range, and has the text stand for that.
    pub(super) fn put(&mut self, text: &str, range: Range<usize>) {
        self.push(text, range.start.max(self.consumed)..range.end.max(self.consumed), false);
    }

    /// Adds a text that stands for nothing.
    pub(super) fn insert(&mut self, text: &str) {
        self.put(text, 0..0);
    }

    /// Takes all before the range as it is, and has the text stand for that.
    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        self.copy(self.consumed..range.start);
        self.put(text, range);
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

    /// A gap within a line is only markup.
    fn skip_to(&mut self, offset: usize) {
        let gap = &self.input[self.consumed..offset];
        if gap.contains(char::is_alphanumeric)
            && (self.consumed == 0 || gap.contains(['\n', '\r']) || offset == self.input.len())
        {
            let start = offset - gap.trim_start().len();
            self.output.skipped.push(start..start + gap.trim().len());
        }
    }

    /// Without the rest. `None` if nothing was taken.
    pub(super) fn finish_dropping_rest(mut self) -> Option<Extraction> {
        self.skip_to(self.input.len());
        (!self.is_empty()).then_some(self.output)
    }

    /// With the rest. `None` if nothing was replaced.
    pub(super) fn finish_keeping_rest(mut self) -> Option<Extraction> {
        if !self.is_empty() {
            self.copy(self.consumed..self.input.len());
        }
        self.finish_dropping_rest()
    }
}
