//! The tokens of a Menhir file: names, aliases such as `"+"`, directives such as `%token`, types
//! such as `<int>`, and OCaml code in braces.
//!
//! Each token except `%%` also consumes the white space and comments after it. Comments may be in
//! the style of C or OCaml.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, char};
use nom::combinator::{peek, recognize, verify};
use nom::sequence::preceded;

use crate::ast::{Item, Name};
use crate::syntax::actions::{
    ActionLanguage, bracketed_length, ocaml_comment_length, prologue_length,
};
use crate::syntax::characters::{identifier_length, name_length};
use crate::syntax::combinators::*;
use crate::syntax::errors;
use crate::syntax::input::{Input, Lexeme, Parsed, Production};
use crate::syntax::names::unescaped;

pub(super) fn trivia(input: Input) -> Parsed<()> {
    let ocaml = enclosed("(*", ocaml_comment_length, |at| errors::unclosed_comment(at, "*)"));
    spaces_and(alt((c_comment, ocaml)), input)
}

pub(super) fn punct<'s>(punct: &'static str) -> impl Production<'s, Lexeme<'s>> {
    token(exactly(punct), trivia)
}

/// `%%`.
pub(super) fn section(input: Input) -> Parsed<Input> {
    tag("%%").parse(input)
}

pub(super) fn word(input: Input) -> Parsed<Lexeme> {
    token(|text| identifier_length(text, &['\'']), trivia).parse(input)
}

pub(super) fn keyword_let(input: Input) -> Parsed<Lexeme> {
    verify(word, |word| word.text == "let").parse(input)
}

pub(super) fn name(input: Input) -> Parsed<Name> {
    word.map(|word| Name::new(word.text, word.span)).parse(input)
}

/// A token's alias: its alternative spelling in double quotes.
pub(super) fn literal(input: Input) -> Parsed<Item> {
    lexeme(preceded(peek(char('"')), escaped_literal), trivia)
        .map(|literal| Item::literal(&unescaped(literal.text), '"', literal.span))
        .parse(input)
}

pub(super) fn symbol(input: Input) -> Parsed<Item> {
    alt((word.map(|word| Item::name(word.text, word.span)), literal)).parse(input)
}

pub(super) fn directive(input: Input) -> Parsed<Lexeme> {
    let length = |text: &str| Some(1 + name_length(text.strip_prefix('%')?, &[]));
    verify(token(length, trivia), |directive| directive.text.len() > 1).parse(input)
}

pub(super) fn directive_named<'s>(keyword: &'static str) -> impl Production<'s, Lexeme<'s>> {
    verify(directive, move |directive| directive.text == keyword)
}

/// `{ … }`.
pub(super) fn code(input: Input) -> Parsed<Lexeme> {
    let length = |text| bracketed_length(text, ActionLanguage::Ocaml);
    lexeme(enclosed("{", length, |at| errors::unclosed_code("{", "}", at)), trivia).parse(input)
}

/// `%{ … %}`.
pub(super) fn prologue(input: Input) -> Parsed<Lexeme> {
    let length = |text| prologue_length(text, ActionLanguage::Ocaml);
    lexeme(enclosed("%{", length, |at| errors::unclosed_code("%{", "%}", at)), trivia).parse(input)
}

/// `[@name payload]`.
pub(super) fn attribute(input: Input) -> Parsed<Lexeme> {
    let length = |text| bracketed_length(text, ActionLanguage::Ocaml);
    lexeme(enclosed("[@", length, |at| errors::unclosed_code("[@", "]", at)), trivia).parse(input)
}

/// `<type>`, which may contain `->` and `[>`. Within a rule, the same syntax is an action.
pub(super) fn value_type(input: Input) -> Parsed<Lexeme> {
    let length = |text: &str| {
        let mut offsets = text.match_indices('>').map(|(offset, _)| offset);
        let closer = offsets.find(|&offset| !text[..offset].ends_with(['-', '[']))?;
        Some(closer + 1)
    };
    lexeme(enclosed("<", length, |at| errors::unclosed_code("<", ">", at)), trivia).parse(input)
}

/// Fails only at the end of the text.
pub(super) fn any_token(input: Input) -> Parsed<Lexeme> {
    let other = lexeme(alt((escaped_literal, section, recognize(anychar))), trivia);
    alt((word, directive, code, prologue, attribute, value_type, other)).parse(input)
}
