//! The tokens of an ANTLR 4 grammar.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::value;

use crate::source::Span;
use crate::syntax::code::{Host, bracketed_length};
use crate::syntax::findings::Findings;
use crate::syntax::mistakes;
use crate::syntax::scan::{
    Input, Parsed, any_of, character_length, cut, escaped_length, escaped_literal,
    is_name_character, skip_trivia, span_of,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Literal,
    /// `{ … }`.
    Action,
    /// `[ … ]`: arguments in a parser rule, a set of characters in a lexer rule.
    Brackets,
    /// Punctuation or a number, told apart by its text.
    Mark,
    UnclosedQuote,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
}

impl Token<'_> {
    pub(super) fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// Lexer rules and their tokens begin with a capital.
    pub(super) fn is_token_name(&self) -> bool {
        self.kind == Kind::Name && self.text.starts_with(char::is_uppercase)
    }
}

/// What never closes ends the reading, since all the rest of the file is inside it.
pub(super) fn token<'t>(
    input: &mut Input<'t>,
    is_in_lexer_rule: bool,
    findings: &mut Findings,
) -> Token<'t> {
    skip_trivia(input);
    let from = *input;
    let opener = |length| span_of(cut(&mut { from }, length));
    let measured = match from.as_bytes() {
        [] => Ok((Kind::End, 0)),
        [b'{', ..] => bracketed_length(&from, Host::Antlr)
            .map(|length| (Kind::Action, length))
            .ok_or_else(|| mistakes::unclosed_code("{", "}", opener(1))),
        [b'[', ..] => {
            let length = if is_in_lexer_rule {
                escaped_length(&from, b']', true)
            } else {
                bracketed_length(&from, Host::Antlr)
            };
            length
                .map(|length| (Kind::Brackets, length))
                .ok_or_else(|| mistakes::unclosed_bracket("[", "]", opener(1)))
        }
        [b'/', b'*', ..] => Err(mistakes::unclosed_comment(opener(2), "*/")),
        _ => Ok(match word(from) {
            Ok((rest, kind)) => (kind, from.len() - rest.len()),
            Err(_) if from.starts_with(['\'', '"']) => (Kind::UnclosedQuote, 1),
            Err(_) => (Kind::Mark, character_length(&from)),
        }),
    };
    let (kind, length) = measured.unwrap_or_else(|error| {
        findings.stop(error);
        (Kind::End, from.len())
    });
    let piece = cut(input, length);
    Token { kind, text: piece.fragment(), span: span_of(piece) }
}

fn word(input: Input) -> Parsed<Kind> {
    alt((
        value(
            Kind::Name,
            (
                satisfy(|c| c.is_alphabetic() || c == '_'),
                take_while(|c| is_name_character(c) || c == '·'),
            ),
        ),
        value(Kind::Literal, escaped_literal),
        value(
            Kind::Mark,
            alt((any_of(&["::", "->", "+=", ".."]), take_while1(|c: char| c.is_ascii_digit()))),
        ),
    ))
    .parse(input)
}
