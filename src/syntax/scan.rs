//! The nom pieces that the readers share.

use nom::bytes::complete::{tag, take_till, take_until, take_while};
use nom::combinator::recognize;
use nom::{IResult, Input as _, Parser};
use nom_locate::LocatedSpan;

use crate::source::{SourceId, Span};

/// The text still to read, which knows its offset and its file.
pub(super) type Input<'s> = LocatedSpan<&'s str, SourceId>;

/// Readers word their own errors, so nom's carry nothing.
pub(super) type Parsed<'s, T> = IResult<Input<'s>, T, ()>;

pub(super) fn span_of(piece: Input) -> Span {
    Span::new(piece.extra, piece.location_offset()..piece.location_offset() + piece.len())
}

/// What was read to get from `from` to `rest`.
pub(super) fn between<'s>(from: Input<'s>, rest: Input<'s>) -> Input<'s> {
    from.take(rest.location_offset() - from.location_offset())
}

pub(super) fn mismatch<'s, T>() -> Parsed<'s, T> {
    Err(nom::Err::Error(()))
}

/// White space, with the invisible characters that come along when text is copied from the web.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

pub(super) fn is_blank(c: char) -> bool {
    is_space(c) && !is_line_end(c)
}

/// Letters and digits of any script, with their accents, and `_`.
pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && unicode_normalization::char::is_combining_mark(c))
}

pub(super) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″' | 'ʹ' | '´')
}

pub(super) fn spaces(input: Input) -> Parsed<Input> {
    take_while(is_space)(input)
}

/// White space within the line.
pub(super) fn blanks(input: Input) -> Parsed<Input> {
    take_while(is_blank)(input)
}

pub(super) fn rest_of_line(input: Input) -> Parsed<Input> {
    take_till(is_line_end)(input)
}

/// From `open` through the first `close`.
pub(super) fn enclosed<'s>(
    open: &'static str,
    close: &'static str,
) -> impl Parser<Input<'s>, Output = Input<'s>, Error = ()> {
    recognize((tag(open), take_until(close), tag(close)))
}

/// The first of `marks` with which the input begins, so list longer marks first.
pub(super) fn any_of<'s>(
    marks: &'static [&'static str],
) -> impl Fn(Input<'s>) -> Parsed<'s, Input<'s>> {
    move |input| match marks.iter().find(|mark| input.starts_with(**mark)) {
        Some(mark) => Ok(input.take_split(mark.len())),
        None => mismatch(),
    }
}

/// Runs a parser that may fail, and moves the input on if it does not.
pub(super) fn eat<'s, T>(
    input: &mut Input<'s>,
    mut parser: impl Parser<Input<'s>, Output = T, Error = ()>,
) -> Option<T> {
    let (rest, value) = parser.parse(*input).ok()?;
    *input = rest;
    Some(value)
}
