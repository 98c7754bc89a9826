//! The tokens of a Yacc file: names, literals such as `'+'`, directives such as `%token`, types
//! such as `<int>`, and code in braces.
//!
//! Each token also consumes the white space and comments after it, unless its comment says
//! otherwise.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{opt, peek, recognize, verify};
use nom::sequence::{delimited, preceded, terminated};

use crate::ast::{Item, ItemKind, Name};
use crate::syntax::actions::{bracketed_length, prologue_length};
use crate::syntax::characters::{begins_line, is_line_end, name_length};
use crate::syntax::combinators::*;
use crate::syntax::errors;
use crate::syntax::input::{Input, Lexeme, Parsed, Production};
use crate::syntax::names::unescaped;

/// Bison's name for the end of the input.
const END_OF_INPUT: &str = "YYEOF";

/// The most bytes in a type. The limit keeps each stray `<` from costing a scan of the whole file.
const LONGEST_TYPE: usize = 400;

/// Skips white space, comments and `#line` directives.
pub(super) fn trivia(input: Input) -> Parsed<()> {
    let comment = alt((c_comment, line_comment("#line")));
    spaces_and(only_if(|input| input.starts_with(['/', '#']), comment), input)
}

pub(super) fn punct<'s>(punct: char) -> impl Production<'s, Lexeme<'s>> {
    token(move |text| text.starts_with(punct).then_some(1), trivia)
}

/// `%%`, without the white space after it.
pub(super) fn section(input: Input) -> Parsed<Input> {
    tag("%%").parse(input)
}

#[inline]
fn identifier_length(text: &str) -> Option<usize> {
    let begins = text.starts_with(|c: char| c.is_alphabetic() || matches!(c, '_' | '.'));
    (begins && !text.starts_with("_(")).then(|| name_length(text, &['.', '-']))
}

pub(super) fn word(input: Input) -> Parsed<Lexeme> {
    token(identifier_length, trivia).parse(input)
}

pub(super) fn name(input: Input) -> Parsed<Name> {
    word.map(|word| Name::new(word.text, word.span)).parse(input)
}

/// The item for a name in a rule or declaration.
#[inline]
pub(super) fn named_item(word: Lexeme) -> Item {
    match word.text {
        END_OF_INPUT => Item::new(ItemKind::End, word.span),
        name => Item::name(name, word.span),
    }
}

/// A quoted terminal. Bison lets a token's alias be marked for translation: `_("number")`.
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

/// A directive such as `%token`, or one of the oldest Yaccs' short forms, such as `%<` for `%left`.
pub(super) fn directive(input: Input) -> Parsed<Lexeme> {
    let length = |text: &str| {
        let name = text.strip_prefix('%')?;
        let is_short_form = name.starts_with(['<', '>', '0', '2', '=']);
        let length = if is_short_form { 1 } else { identifier_length(name)? };
        Some("%".len() + length)
    };
    token(length, trivia).parse(input)
}

/// A directive with one of these names, which are given without the `%`.
pub(super) fn directive_in<'s>(names: &'static [&'static str]) -> impl Production<'s, Lexeme<'s>> {
    verify(directive, move |directive| names.contains(&&directive.text[1..]))
}

/// `{ … }`.
pub(super) fn code(input: Input) -> Parsed<Lexeme> {
    let length = |text| bracketed_length(text, input.extra.interpretation.yacc.language);
    lexeme(enclosed("{", length, |at| errors::unclosed_code("{", "}", at)), trivia).parse(input)
}

/// `%{ … %}`.
pub(super) fn prologue(input: Input) -> Parsed<Lexeme> {
    let length = |text| prologue_length(text, input.extra.interpretation.yacc.language);
    lexeme(enclosed("%{", length, |at| errors::unclosed_code("%{", "%}", at)), trivia).parse(input)
}

/// The length of Jison's `%lex … /lex`, or `None` if no line begins with `/lex`.
pub(super) fn lexer_length(text: &str) -> Option<usize> {
    let (closer, _) = text.match_indices("/lex").find(|&(offset, _)| begins_line(text, offset))?;
    Some(closer + "/lex".len())
}

/// The length of a `<type>` on one line. Types nest, as in `<std::vector<int>>`, and may contain
/// `->`.
pub(in crate::syntax::readers) fn type_length(text: &str) -> Option<usize> {
    if !text.starts_with('<') {
        return None;
    }
    let mut depth = 0;
    let line = text.bytes().take(LONGEST_TYPE).take_while(|&byte| !is_line_end(byte.into()));
    for (offset, byte) in line.enumerate() {
        if byte == b'<' {
            depth += 1;
        } else if byte == b'>' && text.as_bytes()[offset - 1] != b'-' {
            depth -= 1;
        }
        if depth == 0 {
            return Some(offset + 1);
        }
    }
    None
}

pub(super) fn value_type(input: Input) -> Parsed<Lexeme> {
    token(type_length, trivia).parse(input)
}

/// grmtools' `-> Result<u64, std::fmt::Error>`, which ends at its first single colon.
pub(super) fn return_type(input: Input) -> Parsed<Lexeme> {
    let length = |text: &str| {
        if !text.starts_with("->") {
            return None;
        }
        let bytes = text.as_bytes();
        let is_single_colon = |&offset: &usize| {
            bytes[offset] == b':'
                && bytes[offset - 1] != b':'
                && bytes.get(offset + 1) != Some(&b':')
        };
        (2..bytes.len().min(LONGEST_TYPE))
            .take_while(|&offset| !matches!(bytes[offset], b'|' | b'{' | b'%'))
            .find(is_single_colon)
    };
    token(length, trivia).parse(input)
}

/// Bison's named reference `[name]`, by which an action can refer to a symbol.
pub(super) fn reference(input: Input) -> Parsed<Name> {
    let name = delimited((char('['), spaces), token(identifier_length, spaces), char(']'));
    terminated(name, trivia).map(|name| Name::new(name.text, name.span)).parse(input)
}

/// The rest of a left side after its name, through the `:`. Semicolons are optional, so only this
/// distinguishes the left side of the next rule from a symbol.
#[inline]
pub(super) fn colon_of_rule(input: Input) -> Parsed<()> {
    let rest_of_head = (opt(reference), opt(return_type), punct(':')).map(drop);
    only_if(|input| input.starts_with(['[', '-', ':']), rest_of_head).parse(input)
}

/// The beginning of a rule.
pub(super) fn head(input: Input) -> Parsed<()> {
    preceded(word, colon_of_rule).parse(input)
}

/// Fails only at the end of the text.
pub(super) fn any_token(input: Input) -> Parsed<Lexeme> {
    let other = lexeme(alt((escaped_literal, section, recognize(anychar))), trivia);
    alt((word, value_type, number, directive, code, prologue, other)).parse(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_nests_and_may_contain_an_arrow() {
        assert_eq!(type_length("<vec<int>> a"), Some(10));
        assert_eq!(type_length("<a->b> c"), Some(6));
        assert_eq!(type_length("<int\n>"), None);
    }
}
