//! The tokens of a Yacc file.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, satisfy};
use nom::combinator::{recognize, value};

use crate::source::Span;
use crate::syntax::code::{Host, bracketed_length, prologue_length};
use crate::syntax::findings::Findings;
use crate::syntax::mistakes;
use crate::syntax::scan::{
    Input, Parsed, character_length, cut, eat, escaped_literal, is_line_end, is_name_character,
    rest_of_line, skip_trivia, spaces, span_of,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Literal,
    Number,
    /// `%token`, `%prec`.
    Directive,
    /// `%%`.
    Section,
    /// An action, a predicate or a prologue.
    Code,
    /// `<type>`.
    Tag,
    /// `[name]`.
    Reference,
    /// `:`, with grmtools' `-> Type` before it.
    Colon,
    Bar,
    Semicolon,
    UnclosedQuote,
    Other,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    pub span: Span,
}

/// Open code or an open comment ends the reading, since all the rest of the file is inside it.
pub(super) fn token<'s>(input: &mut Input<'s>, findings: &mut Findings) -> Token<'s> {
    skip_trivia(input);
    while input.starts_with("#line") {
        eat(input, rest_of_line);
        skip_trivia(input);
    }
    let from = *input;
    let code = |opener: &str, closer: &str, length: Option<usize>| {
        length.map(|length| (Kind::Code, length)).ok_or_else(|| {
            mistakes::unclosed_code(opener, closer, span_of(cut(&mut { from }, opener.len())))
        })
    };
    let measured = match from.as_bytes() {
        [] => Ok((Kind::End, 0)),
        [b':', ..] => Ok((Kind::Colon, 1)),
        [b'|', ..] => Ok((Kind::Bar, 1)),
        [b';', ..] => Ok((Kind::Semicolon, 1)),
        [b'%', b'%', ..] => Ok((Kind::Section, 2)),
        [b'{', ..] => code("{", "}", bracketed_length(&from, Host::Yacc)),
        [b'%', b'?', b'{', ..] => {
            code("%?{", "}", bracketed_length(&from[2..], Host::Yacc).map(|length| length + 2))
        }
        [b'%', b'{', ..] => code("%{", "%}", prologue_length(&from)),
        [b'/', b'*', ..] => Err(mistakes::unclosed_comment(span_of(cut(&mut { from }, 2)), "*/")),
        [b'<', ..] => Ok(tag_length(&from).map_or((Kind::Other, 1), |length| (Kind::Tag, length))),
        [b'-', b'>', ..] => {
            Ok(typed_colon_length(&from).map_or((Kind::Other, 2), |length| (Kind::Colon, length)))
        }
        _ => Ok(match word(from) {
            Ok((rest, kind)) => (kind, from.len() - rest.len()),
            Err(_) if from.starts_with(['\'', '"']) => (Kind::UnclosedQuote, 1),
            Err(_) => (Kind::Other, character_length(&from)),
        }),
    };
    let (kind, length) = measured.unwrap_or_else(|error| {
        findings.stop(error);
        (Kind::End, from.len())
    });
    let piece = cut(input, length);
    Token { kind, text: piece.fragment(), span: span_of(piece) }
}

fn name(input: Input) -> Parsed<Input> {
    recognize((
        satisfy(|c| c.is_alphabetic() || matches!(c, '_' | '.')),
        take_while(|c| is_name_character(c) || matches!(c, '.' | '-')),
    ))
    .parse(input)
}

fn word(input: Input) -> Parsed<Kind> {
    alt((
        // A token's alias may be marked for translation.
        value(Kind::Literal, (tag("_("), escaped_literal, char(')'))),
        value(Kind::Name, name),
        value(Kind::Literal, escaped_literal),
        value(
            Kind::Directive,
            (char('%'), alt((name, recognize(satisfy(|c| "<>02=".contains(c)))))),
        ),
        value(Kind::Number, take_while1(|c: char| c.is_ascii_alphanumeric())),
        value(Kind::Reference, (char('['), spaces, name, spaces, char(']'))),
    ))
    .parse(input)
}

/// Types are sought this far, so that a stray `<` does not cost a scan of the file.
const LONGEST_TYPE: usize = 400;

/// Tags nest, as in `<std::vector<int>>`, and may hold `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (offset, byte) in text
        .bytes()
        .enumerate()
        .take(LONGEST_TYPE)
        .take_while(|&(_, byte)| !is_line_end(byte as char))
    {
        depth += i32::from(byte == b'<')
            - i32::from(byte == b'>' && text.as_bytes()[offset - 1] != b'-');
        if depth == 0 {
            return Some(offset + 1);
        }
    }
    None
}

/// `-> Result<u64, std::fmt::Error>:` ends at its first single colon.
fn typed_colon_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_single_colon = |&offset: &usize| {
        bytes[offset] == b':' && bytes[offset - 1] != b':' && bytes.get(offset + 1) != Some(&b':')
    };
    (2..bytes.len().min(LONGEST_TYPE))
        .take_while(|&offset| !matches!(bytes[offset], b'|' | b'{' | b'%'))
        .find(is_single_colon)
        .map(|offset| offset + 1)
}
