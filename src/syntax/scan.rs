//! The nom pieces that the readers share.

use nom::bytes::complete::{tag, take_till, take_until};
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
    run_of(input, is_space)
}

/// White space within the line.
pub(super) fn blanks(input: Input) -> Parsed<Input> {
    run_of(input, is_blank)
}

/// As `take_while`, but moving on counts lines, which is not worth doing for nothing.
#[inline]
fn run_of(input: Input, belongs: impl Fn(char) -> bool) -> Parsed<Input> {
    match run_length(&input, belongs) {
        0 => Ok((input, input.take(0))),
        length => Ok(input.take_split(length)),
    }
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

/// Passes white space, `//` comments and closed `/* */` comments.
pub(super) fn skip_trivia(input: &mut Input) {
    let text = *input.fragment();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_space);
        rest = match rest.as_bytes() {
            [b'/', b'/', ..] => &rest[rest.find(is_line_end).unwrap_or(rest.len())..],
            [b'/', b'*', ..] if let Some(length) = rest[2..].find("*/") => &rest[length + 4..],
            _ => break,
        };
    }
    if rest.len() < text.len() {
        *input = input.take_from(text.len() - rest.len());
    }
}

/// Takes so many bytes off the input.
pub(super) fn cut<'s>(input: &mut Input<'s>, length: usize) -> Input<'s> {
    let piece;
    (*input, piece) = input.take_split(length);
    piece
}

/// The length of the first character; 0 at the end.
pub(super) fn character_length(text: &str) -> usize {
    text.chars().next().map_or(0, char::len_utf8)
}

/// The length of the run at the start of the text.
pub(super) fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of a text from its opening mark through `closer`, where a backslash escapes.
pub(super) fn escaped_length(text: &str, closer: u8, may_span_lines: bool) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'\n' | b'\r' if !may_span_lines => break,
            _ if byte == closer => return Some(offset + 1),
            _ => {}
        }
    }
    None
}

/// A literal in either quote, with backslash escapes, on one line.
pub(super) fn escaped_literal(input: Input) -> Parsed<Input> {
    match input
        .bytes()
        .next()
        .filter(|quote| matches!(quote, b'\'' | b'"'))
        .and_then(|quote| escaped_length(&input, quote, false))
    {
        Some(length) => Ok(input.take_split(length)),
        None => mismatch(),
    }
}
