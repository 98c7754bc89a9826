//! The tokens of the course notation, and the usual wrong ones. Any text has tokens.

use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_while, take_while_m_n, take_while1};
use nom::character::complete::char;
use nom::combinator::{recognize, value};
use nom::{Input as _, Parser};

use crate::source::Span;
use crate::syntax::scan::{
    Input, Parsed, any_of, between, blanks, eat, enclosed, is_line_end, is_name_character,
    is_prime, is_space, rest_of_line, spaces, span_of,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Kind {
    Name,
    /// A word that another notation would take for a name.
    BadName,
    Arrow,
    /// Surely meant for an arrow.
    WrongArrow,
    /// An arrow only where one is due, such as `=`.
    Sign,
    Bar,
    Star,
    Hash,
    Comment,
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    pub(in crate::syntax) fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::BadName)
    }
}

/// The tokens of a text, with one to look ahead at.
pub(in crate::syntax) struct Tokens<'s> {
    rest: Input<'s>,
    pub current: Token<'s>,
    pub next: Token<'s>,
}

impl<'s> Tokens<'s> {
    pub(in crate::syntax) fn new(mut rest: Input<'s>) -> Self {
        let current = Token { starts_line: true, ..token(&mut rest) };
        let next = token(&mut rest);
        Tokens { rest, current, next }
    }

    pub(in crate::syntax) fn advance(&mut self) -> Token<'s> {
        let next = std::mem::replace(&mut self.next, token(&mut self.rest));
        std::mem::replace(&mut self.current, next)
    }

    /// Whether a rule begins here, though the one before may be open.
    pub(in crate::syntax) fn at_head(&self) -> bool {
        self.current.is_word()
            && match self.next.kind {
                Kind::Arrow | Kind::WrongArrow => true,
                Kind::Sign => self.current.starts_line,
                _ => false,
            }
    }
}

fn token<'s>(input: &mut Input<'s>) -> Token<'s> {
    let starts_line = eat(input, spaces).is_some_and(|space| space.contains(is_line_end));
    let from = *input;
    let kind = eat(input, kind).unwrap_or(Kind::End);
    let piece = between(from, *input);
    Token { kind, text: piece.fragment(), span: span_of(piece), starts_line }
}

fn kind(input: Input) -> Parsed<Kind> {
    match input.as_bytes() {
        [b'|', ..] => Ok((input.take_from(1), Kind::Bar)),
        [b'*', ..] => Ok((input.take_from(1), Kind::Star)),
        [b'#', ..] => Ok((input.take_from(1), Kind::Hash)),
        _ => alt((word, arrow, other)).parse(input),
    }
}

fn word(input: Input) -> Parsed<Kind> {
    let (rest, word) = take_while1(is_name_character)(input)?;
    if rest.starts_with(is_prime) {
        return value(Kind::BadName, take_while(|c| is_prime(c) || is_name_character(c)))
            .parse(rest);
    }
    let is_name = word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.bytes().all(|b| b.is_ascii_alphanumeric());
    Ok((rest, if is_name { Kind::Name } else { Kind::BadName }))
}

fn arrow(input: Input) -> Parsed<Kind> {
    let broken = (take_while_m_n(1, 4, |c| matches!(c, '-' | '=' | '–' | '—')), blanks, char('>'));
    alt((
        value(Kind::Arrow, tag("->")),
        value(Kind::WrongArrow, alt((recognize(broken), any_of(&["→", "⟶", "⇒", "::=", "<-"])))),
        value(Kind::Sign, any_of(&[":=", "::", ":", "=", "-", ">"])),
    ))
    .parse(input)
}

fn other(input: Input) -> Parsed<Kind> {
    let quoted = |open, close| {
        recognize((
            char(open),
            take_while_m_n(1, 200, move |c| c != close && !is_line_end(c)),
            char(close),
        ))
    };
    let is_junk =
        |c: char| !is_space(c) && !is_name_character(c) && !matches!(c, '|' | '*' | '#' | '-');
    alt((
        value(Kind::Comment, alt((recognize((tag("//"), rest_of_line)), short_block_comment))),
        value(Kind::BadName, alt((quoted('\'', '\''), quoted('"', '"'), quoted('<', '>')))),
        value(Kind::Stray, (take(1usize), take_while(is_junk))),
    ))
    .parse(input)
}

/// Bounded, so that a file full of `/*` does not cost quadratic time.
fn short_block_comment(input: Input) -> Parsed<Input> {
    let (_, comment) = enclosed("/*", "*/").parse(input.take(input.floor_char_boundary(4096)))?;
    Ok(input.take_split(comment.len()))
}
