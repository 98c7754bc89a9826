//! Reads Yacc's declarations, such as `%token <int> NUM 300 "number"` and `%left '+' '-'`.
//!
//! ```text
//! declaration = "%{" code "%}" | "%start" name+ | ("%token" | "%left" | …) (type | token)*
//!             | directive argument*
//! token       = (name | literal) number? alias?
//! ```
//!
//! Only tokens, precedence and the start symbol affect the grammar. Any other directive is kept
//! with its arguments as text.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{one_of, satisfy};
use nom::combinator::{fail, not, opt, peek, verify};
use nom::multi::{fold_many0, many0, many0_count, many1};
use nom::sequence::{preceded, terminated};

use super::tokens::*;
use crate::ast::{Associativity, Declaration, DeclarationKind, Item, ItemKind, Token};
use crate::source::Span;
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Lexeme, Parsed, Production};

/// The section of the file in which a declaration appears.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Here `name:` does not begin a rule, since grmtools has `%parse-param name: Type`.
    BeforeRules,
    /// Here `;` or the next rule ends the declaration.
    AmongRules,
}

pub(super) fn declaration<'s>(place: Place) -> impl Production<'s, Declaration> {
    let known = spanned(terminated(alt((tokens, precedence, start)), arguments(place)));
    let other = (directive, spanned(arguments(place)));
    alt((
        prologue.map(|code| Declaration::new(DeclarationKind::Code, code.span)),
        known.map(|(kind, span)| Declaration::new(kind, span)),
        nom::combinator::consumed(other).map(|(input, (directive, ((), value)))| {
            let text = input.extra.lexeme(value).text;
            let span = if text.is_empty() { directive.span } else { directive.span.to(value) };
            Declaration::directive(&directive.text[1..], text, span)
        }),
    ))
}

/// Skips everything up to the next declaration, `%%` or rule.
pub(super) fn arguments<'s>(place: Place) -> impl Production<'s, ()> {
    let next_part = alt((directive.map(drop), prologue.map(drop), section.map(drop)));
    let rule = only_if(move |_| place == Place::AmongRules, alt((head, punct(';').map(drop))));
    skip_until(any_token, alt((next_part, rule)))
}

fn start(input: Input) -> Parsed<DeclarationKind> {
    let missing = unexpected(any_token, "the start symbol", "type its name after `%start`");
    let names = expect(many1(terminated(name, not(colon_of_rule))), missing);
    preceded(directive_in(&["start"]), names).map(DeclarationKind::Start).parse(input)
}

fn tokens(input: Input) -> Parsed<DeclarationKind> {
    preceded(directive_in(&["token", "term", "0"]), token_list(alias))
        .map(DeclarationKind::Tokens)
        .parse(input)
}

fn precedence(input: Input) -> Parsed<DeclarationKind> {
    // A string here is a token of its own, never an alias.
    (associativity, token_list(|input| fail().parse(input)))
        .map(|(associativity, tokens)| DeclarationKind::Precedence(associativity, tokens))
        .parse(input)
}

fn associativity(input: Input) -> Parsed<Associativity> {
    let named = |directive: Lexeme| match &directive.text[1..] {
        "left" | "<" => Some(Associativity::Left),
        "right" | ">" => Some(Associativity::Right),
        "nonassoc" | "binary" | "2" => Some(Associativity::Nonassociative),
        "precedence" => Some(Associativity::Unspecified),
        _ => None,
    };
    directive.map_opt(named).parse(input)
}

/// The tokens of a `%token` or precedence declaration. A `<type>` applies to all the tokens after
/// it, until the next type. `alias` reads the string that may follow a token's name.
fn token_list<'s>(alias: fn(Input<'s>) -> Parsed<'s, Item>) -> impl Production<'s, Vec<Token>> {
    let symbol = alt((terminated(word, not(colon_of_rule)).map(named_item), literal));
    // The many Yaccs allow various separators here, such as `,` and `=`.
    let is_separator = |c: char| c.is_ascii_punctuation() && !"%;:|{'\"_.".contains(c);
    let separators =
        move || many0_count(preceded(not(value_type), lexeme(satisfy(is_separator), trivia)));
    let last_type =
        fold_many0(preceded(separators(), value_type), || None, |_, last: Lexeme| Some(last.span));
    let token = (
        last_type,
        preceded(separators(), symbol),
        opt(preceded(separators(), number)),
        opt(preceded(separators(), alias)),
    );
    // A quote that remains after the list begins an unclosed literal, which is an error.
    let open_quote = opt(preceded(
        (separators(), peek(one_of("'\""))),
        expect(literal, unexpected(any_token, "", "")),
    ));
    terminated(many0(token), open_quote).map(|entries| {
        let mut tokens = Vec::with_capacity(entries.len());
        let mut value_type: Option<Span> = None;
        for (new_type, symbol, number, alias) in entries {
            value_type = new_type.or(value_type);
            tokens.push(Token { symbol, value_type, number: number.and_then(value_of), alias });
        }
        tokens
    })
}

/// A token's alternative spelling, which must be in double quotes.
fn alias(input: Input) -> Parsed<Item> {
    let is_string =
        |item: &Item| matches!(&item.kind, ItemKind::Literal(text) if text.quote == '"');
    verify(literal, is_string).parse(input)
}

/// The value of a decimal or hexadecimal token number, or `None` if it is not a valid `u32`.
fn value_of(number: Lexeme) -> Option<u32> {
    match number.text.strip_prefix("0x").or(number.text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => number.text.parse().ok(),
    }
}
