//! What every parser takes and gives: the text still to read, with a way back to the whole.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use nom::error::{ErrorKind, ParseError};
use nom_locate::LocatedSpan;

use super::characters::{STRONG_ARROWS, WEAK_ARROWS, is_line_end, is_space};
use super::findings::Findings;
use super::fragment::Fragment;
use super::interpretation::Interpretation;
use crate::ast::{Item, Rule};
use crate::diagnostic::Diagnostic;
use crate::source::{SourceId, Span};

pub(super) type Input<'s> = LocatedSpan<Fragment<'s>, &'s Context<'s>>;

/// nom's `Error` means "this is something else", and `Failure` "this rule is wrong, and why has
/// been recorded".
pub(super) type Parsed<'s, T> = nom::IResult<Input<'s>, T, Stop>;

/// Any parser over our input.
pub(super) trait Production<'s, T>:
    nom::Parser<Input<'s>, Output = T, Error = Stop>
{
}

impl<'s, T, P: nom::Parser<Input<'s>, Output = T, Error = Stop>> Production<'s, T> for P {}

/// The offset at which a parser gave up. Readers word their own errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop(pub usize);

impl ParseError<Input<'_>> for Stop {
    fn from_error_kind(input: Input, _: ErrorKind) -> Self {
        Stop(input.location_offset())
    }

    fn append(_: Input, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// A piece of the text with its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl<'s> From<Input<'s>> for Lexeme<'s> {
    fn from(piece: Input<'s>) -> Self {
        let start = piece.location_offset();
        Lexeme { text: piece.fragment(), span: piece.extra.span(start..start + piece.len()) }
    }
}

/// One text while it is read: the decisions that hold for it, and what has been found in it.
pub(super) struct Context<'s> {
    pub text: &'s str,
    pub source: SourceId,
    pub interpretation: &'s Interpretation,
    pub findings: RefCell<Findings>,
    pub comments: RefCell<Vec<Span>>,
    /// Those of the open alternatives, so that each is allocated once, at its size.
    pub items: RefCell<Vec<Item>>,
    /// Takes each sound rule, which the file then does not keep.
    pub consumer: Option<&'s dyn Fn(&Rule)>,
    /// How many brackets are open.
    pub depth: Cell<usize>,
}

impl<'s> Context<'s> {
    pub(super) fn new(
        text: &'s str,
        source: SourceId,
        interpretation: &'s Interpretation,
        findings: Findings,
    ) -> Self {
        let (comments, items, depth) = Default::default();
        Context {
            text,
            source,
            interpretation,
            findings: findings.into(),
            comments,
            items,
            consumer: None,
            depth,
        }
    }

    pub(super) fn input(&'s self) -> Input<'s> {
        self.input_of(self.text)
    }

    /// Its offsets are in this piece.
    pub(super) fn input_of(&'s self, piece: &'s str) -> Input<'s> {
        Input::new_extra(Fragment(piece), self)
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.source, range)
    }

    pub(super) fn lexeme(&self, span: Span) -> Lexeme<'s> {
        Lexeme { text: &self.text[span.range()], span }
    }

    pub(super) fn report(&self, diagnostic: Diagnostic) {
        self.findings.borrow_mut().push(diagnostic);
    }

    /// Records an error after which nothing more can be read.
    pub(super) fn stop(&self, diagnostic: Diagnostic) {
        self.findings.borrow_mut().stop(diagnostic);
    }

    /// A comment that is passed twice, by looking ahead, is recorded once.
    pub(super) fn add_comment(&self, range: Range<usize>) {
        let mut comments = self.comments.borrow_mut();
        if comments.last().is_none_or(|last| last.end() <= range.start) {
            comments.push(self.span(range));
        }
    }
}

/// Where the input stands, and what lies just behind it. Tokens take the trivia after them, so
/// that an error points at the next token; these look back across it.
pub(super) trait Located<'s> {
    /// The empty span at which the input begins.
    fn here(&self) -> Span;

    /// The empty span just behind the previous token.
    fn after_previous(&self) -> Span;

    /// The previous token, if it is an arrow or one character.
    fn previous_punctuation(&self) -> Span;

    fn starts_line(&self) -> bool;

    fn follows_space(&self) -> bool;
}

impl<'s> Located<'s> for Input<'s> {
    fn here(&self) -> Span {
        self.extra.span(self.location_offset()..self.location_offset())
    }

    fn after_previous(&self) -> Span {
        let comments = self.extra.comments.borrow();
        let mut end = self.location_offset();
        // Looking ahead records only a few.
        let begun =
            comments.iter().rposition(|comment| comment.start() < end).map_or(0, |last| last + 1);
        let mut earlier = comments[..begun].iter().rev();
        loop {
            end = self.extra.text[..end].trim_end_matches(is_space).len();
            match earlier.next() {
                Some(comment) if comment.end() >= end => end = comment.start(),
                _ => return self.extra.span(end..end),
            }
        }
    }

    fn previous_punctuation(&self) -> Span {
        let before = &self.extra.text[..self.after_previous().end()];
        let arrows = STRONG_ARROWS.iter().chain(WEAK_ARROWS);
        let arrow = arrows.filter(|arrow| before.ends_with(**arrow)).map(|arrow| arrow.len()).max();
        let length = before
            .ends_with("-->")
            .then_some(3)
            .or(arrow)
            .or(before.chars().next_back().map(char::len_utf8))
            .unwrap_or(0);
        self.extra.span(before.len() - length..before.len())
    }

    fn starts_line(&self) -> bool {
        let previous = self.after_previous().end();
        previous == 0 || self.extra.text[previous..self.location_offset()].contains(is_line_end)
    }

    fn follows_space(&self) -> bool {
        self.after_previous().end() < self.location_offset()
    }
}
