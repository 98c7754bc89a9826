//! Reads Menhir's declarations, such as `%token <int> NUM "1"` and `%start <expr> main`.
//!
//! ```text
//! declaration = "%{" code "%}" | "%start" type? name+ | "%token" type? (name alias? attribute*)*
//!             | ("%left" | "%right" | "%nonassoc") symbol* | directive argument*
//! ```

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::multi::{many0, many0_count, many1};
use nom::sequence::{preceded, terminated};

use super::tokens::*;
use crate::ast::{Associativity, Declaration, DeclarationKind, Token};
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Parsed};

pub(super) fn declaration(input: Input) -> Parsed<Declaration> {
    let code = alt((prologue, preceded(char('%'), attribute))).map(|_| DeclarationKind::Code);
    let known = spanned(alt((code, tokens, precedence, start)));
    let other = spanned((directive, arguments)).map(|((directive, ()), span)| {
        let value = input.extra.lexeme(span).text[directive.text.len()..].trim_start();
        Declaration::directive(&directive.text[1..], value, span)
    });
    alt((known.map(|(kind, span)| Declaration::new(kind, span)), other)).parse(input)
}

/// Skips everything up to the next `%`.
pub(super) fn arguments(input: Input) -> Parsed<()> {
    skip_until(any_token, char('%')).parse(input)
}

/// Skips the commas and attributes that may appear between the names of a list.
fn filler(input: Input) -> Parsed<usize> {
    many0_count(alt((punct(","), attribute))).parse(input)
}

fn tokens(input: Input) -> Parsed<DeclarationKind> {
    let list = many0(terminated((symbol, opt(literal)), filler));
    preceded(directive_named("%token"), (opt(value_type), list))
        .map(|(value_type, list)| {
            let value_type = value_type.map(|lexeme| lexeme.span);
            let token = |(symbol, alias)| Token { symbol, value_type, number: None, alias };
            DeclarationKind::Tokens(list.into_iter().map(token).collect())
        })
        .parse(input)
}

fn precedence(input: Input) -> Parsed<DeclarationKind> {
    let associativity = alt((
        directive_named("%left").map(|_| Associativity::Left),
        directive_named("%right").map(|_| Associativity::Right),
        directive_named("%nonassoc").map(|_| Associativity::Nonassociative),
    ));
    (associativity, many0(terminated(symbol.map(Token::new), filler)))
        .map(|(associativity, tokens)| DeclarationKind::Precedence(associativity, tokens))
        .parse(input)
}

fn start(input: Input) -> Parsed<DeclarationKind> {
    let missing = unexpected(any_token, "the start symbol", "type its name after `%start`");
    let names = expect(many1(terminated(name, filler)), missing);
    preceded((directive_named("%start"), opt(value_type)), names)
        .map(DeclarationKind::Start)
        .parse(input)
}
