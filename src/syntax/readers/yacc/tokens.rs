//! The words and marks of a Yacc file. Each takes the white space and comments behind it.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{not, opt, peek, recognize, verify};
use nom::sequence::{delimited, preceded, terminated};

use crate::ast::{Item, ItemKind, Name};
use crate::syntax::characters::{is_line_end, is_name_character};
use crate::syntax::code::{bracketed_length, prologue_length};
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Lexeme, Parsed, Production};
use crate::syntax::mistakes;
use crate::syntax::names::unescaped;

/// Types are sought this far, so that a stray `<` does not cost a scan of the file.
const LONGEST_TYPE: usize = 400;

pub(super) fn trivia(input: Input) -> Parsed<()> {
    let line_directive = recognize((tag("#line"), rest_of_line));
    spaces_and(only_if(|input| input.starts_with(['/', '#']), alt((c_comment, line_directive))))
        .parse(input)
}

pub(super) fn mark<'s>(mark: char) -> impl Production<'s, Lexeme<'s>> {
    lexeme(char(mark), trivia)
}

/// `%%`.
pub(super) fn section(input: Input) -> Parsed<Input> {
    tag("%%").parse(input)
}

fn identifier(input: Input) -> Parsed<Input> {
    let is_first = |c: char| c.is_alphabetic() || matches!(c, '_' | '.');
    let is_inner = |c: char| is_name_character(c) || matches!(c, '.' | '-');
    preceded(peek(satisfy(is_first)), run_of(is_inner)).parse(input)
}

pub(super) fn word(input: Input) -> Parsed<Lexeme> {
    lexeme(preceded(not(tag("_(")), identifier), trivia).parse(input)
}

pub(super) fn name(input: Input) -> Parsed<Name> {
    word.map(|word| Name::new(word.text, word.span)).parse(input)
}

pub(super) fn named_item(word: Lexeme) -> Item {
    match word.text {
        "YYEOF" => Item::new(ItemKind::End, word.span),
        name => Item::name(name, word.span),
    }
}

/// A token's alias may be marked for translation: `_("number")`.
pub(super) fn literal(input: Input) -> Parsed<Item> {
    let translated = delimited(tag("_("), escaped_literal, char(')'));
    let (rest, whole) = lexeme(alt((escaped_literal, translated)), trivia).parse(input)?;
    let text = whole.text.strip_prefix("_(").map_or(whole.text, |text| &text[..text.len() - 1]);
    let quote = if text.starts_with('"') { '"' } else { '\'' };
    Ok((rest, Item::literal(&unescaped(text), quote, whole.span)))
}

pub(super) fn number(input: Input) -> Parsed<Lexeme> {
    let digits = preceded(peek(satisfy(|c| c.is_ascii_digit())), run_of(char::is_alphanumeric));
    lexeme(digits, trivia).parse(input)
}

/// `%token`; or one of the oldest Yaccs' short forms, such as `%<`.
pub(super) fn directive(input: Input) -> Parsed<Lexeme> {
    lexeme((char('%'), alt((identifier, recognize(one_of("<>02="))))), trivia).parse(input)
}

pub(super) fn directive_in<'s>(names: &'static [&'static str]) -> impl Production<'s, Lexeme<'s>> {
    verify(directive, move |directive| names.contains(&&directive.text[1..]))
}

/// `{ … }`.
pub(super) fn code(input: Input) -> Parsed<Lexeme> {
    let length = |text| bracketed_length(text, input.extra.reading.yacc.host);
    lexeme(enclosed("{", length, |at| mistakes::unclosed_code("{", "}", at)), trivia).parse(input)
}

/// `%{ … %}`.
pub(super) fn prologue(input: Input) -> Parsed<Lexeme> {
    let length = |text| prologue_length(text, input.extra.reading.yacc.host);
    lexeme(enclosed("%{", length, |at| mistakes::unclosed_code("%{", "%}", at)), trivia)
        .parse(input)
}

/// `<type>`. Types nest, as in `<std::vector<int>>`, and may hold `->`.
pub(in crate::syntax::readers) fn type_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let line = text.bytes().take(LONGEST_TYPE).take_while(|&byte| !is_line_end(byte.into()));
    let closes = |(offset, byte): (usize, u8)| {
        depth += i32::from(byte == b'<');
        depth -= i32::from(byte == b'>' && text.as_bytes()[offset - 1] != b'-');
        depth == 0
    };
    text.starts_with('<').then(|| line.enumerate().position(closes))?.map(|offset| offset + 1)
}

pub(super) fn value_type(input: Input) -> Parsed<Lexeme> {
    lexeme(measured(type_length), trivia).parse(input)
}

/// grmtools' `-> Result<u64, std::fmt::Error>`, which ends at its first single colon.
pub(super) fn return_type(input: Input) -> Parsed<Lexeme> {
    let length = |text: &str| {
        let bytes = text.strip_prefix("->").map(|_| text.as_bytes())?;
        let is_single_colon = |&offset: &usize| {
            bytes[offset] == b':'
                && bytes[offset - 1] != b':'
                && bytes.get(offset + 1) != Some(&b':')
        };
        (2..bytes.len().min(LONGEST_TYPE))
            .take_while(|&offset| !matches!(bytes[offset], b'|' | b'{' | b'%'))
            .find(is_single_colon)
    };
    lexeme(measured(length), trivia).parse(input)
}

/// `[name]`.
pub(super) fn reference(input: Input) -> Parsed<Name> {
    let name = delimited((char('['), spaces), lexeme(identifier, spaces), char(']'));
    terminated(name, trivia).map(|name| Name::new(name.text, name.span)).parse(input)
}

/// What makes a left side of the name before it. Semicolons are optional, so only this tells a left
/// side from a symbol.
pub(super) fn colon_of_rule(input: Input) -> Parsed<()> {
    let colon = (opt(reference), opt(return_type), mark(':'));
    only_if(|input| input.starts_with([':', '[', '-']), colon).map(drop).parse(input)
}

pub(super) fn head(input: Input) -> Parsed<()> {
    preceded(word, colon_of_rule).parse(input)
}

/// Fails only at the end of the text.
pub(super) fn any_token(input: Input) -> Parsed<Lexeme> {
    let other = lexeme(alt((escaped_literal, section, recognize(anychar))), trivia);
    alt((word, number, directive, code, prologue, value_type, other)).parse(input)
}
