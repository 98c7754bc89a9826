//! Reads the plain and compact notations: textbook grammars, classic BNF and NLTK's `.cfg`.
//! Examples are `E -> E + T | T` and, in compact notation, `S->aSb|ε`.
//!
//! ```text
//! file        = (rule | "%start" name)*
//! rule        = number? name arrow alternative ("|" alternative)* terminator?
//! alternative = (word | "<" words ">" | literal | "ε" | probability)*
//! ```
//!
//! A rule needs no terminator, and any punctuation can be a terminal, so the tokens alone are
//! ambiguous. `guess` has therefore worked out a *layout* beforehand, which the module `layout`
//! applies. Its `part` confines a production to the lines of one rule, and its `decided` takes a
//! piece of text whose role `guess` has chosen, such as each letter of `aSb`.

mod errors;
mod layout;
pub(in crate::syntax) mod tokens;

use layout::{bare_word, decided, part, trivia, undecided};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::satisfy;
use nom::combinator::{eof, fail, not, opt, peek};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use tokens::{
    angle_length, arrow_length, bar_length, defined_name_length, is_bracketed, literal_length,
    word_length,
};

use crate::ast::{
    Alternative, Declaration, DeclarationKind, Definition, File, Item, ItemKind, Name, Rule, Text,
};
use crate::grammar::is_epsilon_word;
use crate::syntax::characters::closing_quote;
use crate::syntax::combinators::*;
use crate::syntax::errors::unclosed_quote;
use crate::syntax::input::{Input, Lexeme, Parsed};
use crate::syntax::interpretation::{Part, Role};
use crate::syntax::names::{angle_value, bare_text, literal_value};

pub(in crate::syntax) fn file(input: Input) -> Parsed<File> {
    let definition = alt((
        part(Part::Rule, rule.map(Definition::from)),
        part(Part::Directive, start.map(Definition::from)),
        part(Part::Stray, fail()),
    ));
    let (rest, file) =
        preceded(trivia, definitions(terminated(definition, trivia))).parse(input)?;
    if let [first, again, ..] = &file.declarations[..] {
        input.extra.report(errors::second_start(first.span, again.span));
    }
    Ok((rest, file))
}

/// The declaration of the start symbol.
fn start(input: Input) -> Parsed<Declaration> {
    let name = token(|text| angle_length(text, true).or(Some(word_length(text))), trivia);
    let name = delimited(not(eof), name, eof);
    let name = expect(name.map(name_of), |_| errors::start_without_name(input));
    // If other words introduce the start symbol, the layout makes `trivia` skip them.
    spanned(preceded((opt(tag("%start")), trivia), name))
        .map(|(name, span)| Declaration::new(DeclarationKind::Start(vec![name]), span))
        .parse(input)
}

fn rule(input: Input) -> Parsed<Rule> {
    let (rest, name) = left_side(input)?;
    let (rest, alternatives) = separated_list1(bar, alternative).parse(rest)?;
    let (rest, _) = opt(preceded(not(eof), decided(Role::Terminator))).parse(rest)?;
    Ok((rest, Rule::new(name, alternatives, Lexeme::from(input).span)))
}

fn left_side(input: Input) -> Parsed<Name> {
    delimited(trivia, token(defined_name_length, trivia), token(arrow_length, trivia))
        .map(name_of)
        .parse(input)
}

fn name_of(Lexeme { text, span }: Lexeme) -> Name {
    let text = if is_bracketed(text) { Text::new(&angle_value(text)) } else { bare_text(text) };
    Name { text, span }
}

fn bar(input: Input) -> Parsed<Lexeme> {
    preceded(not(eof), alt((decided(Role::Bar), token(bar_length, trivia)))).parse(input)
}

fn alternative(input: Input) -> Parsed<Alternative> {
    let item = alt((undecided(alt((literal, bracketed, word))), decided_item));
    sequence(preceded(not(eof), item)).parse(input)
}

/// An item whose extent and role the layout gives.
fn decided_item(input: Input) -> Parsed<Item> {
    let item = |role, kind: fn(&str) -> ItemKind| {
        decided(role).map(move |piece| Item::new(kind(piece.text), piece.span))
    };
    alt((
        item(Role::Symbol, |text| ItemKind::Name(bare_text(text))),
        item(Role::Bracketed, |text| ItemKind::Bracketed(Text::new(&angle_value(text)))),
        item(Role::Empty, |_| ItemKind::Empty),
        item(Role::Attribute, |_| ItemKind::Attribute),
        report_and_accept(decided(Role::HalfBracketed), errors::half_bracketed)
            .map(|word| Item::name(word.text, word.span)),
    ))
    .parse(input)
}

/// A quoted terminal. An empty pair of quotes is ε.
fn literal(input: Input) -> Parsed<Item> {
    let (_, quote) = peek(satisfy(|c| closing_quote(c).is_some())).parse(input)?;
    let unclosed =
        report_and_accept(lexeme(rest_of_line, trivia), |line| unclosed_quote(line.span));
    let item = |literal: Lexeme| match literal_value(literal.text) {
        value if value.is_empty() => Item::new(ItemKind::Empty, literal.span),
        value => Item::literal(&value, quote, literal.span),
    };
    alt((token(literal_length, trivia), unclosed)).map(item).parse(input)
}

/// A name in angle brackets, such as `<noun phrase>`.
fn bracketed(input: Input) -> Parsed<Item> {
    let item = |angle: Lexeme| match angle_value(angle.text) {
        name if is_epsilon_word(&name) => Item::new(ItemKind::Empty, angle.span),
        name => Item::new(ItemKind::Bracketed(Text::new(&name)), angle.span),
    };
    token(|text| angle_length(text, false), trivia).map(item).parse(input)
}

fn word(input: Input) -> Parsed<Item> {
    let item = |word: Lexeme| match word.text {
        text if is_epsilon_word(text) => Item::new(ItemKind::Empty, word.span),
        text => Item::new(ItemKind::Name(bare_text(text)), word.span),
    };
    bare_word.map(item).parse(input)
}
