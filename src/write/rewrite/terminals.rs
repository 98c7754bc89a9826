//! Spells a terminal for the author's file.
//!
//! A terminal is copied from its first use, with its quotes and escapes. A part of a set that was
//! split (see `grammar::partition`) occurs nowhere in the file, so its text is generated:
//!
//! ```text
//! part                          ABNF                          Lark
//! the letters b to z            %x62-7A                       "b".."z"
//! ab in any case, except ab     (%s"AB" / %s"aB" / %s"Ab")    ("AB" | "aB" | "Ab")
//! ```

use std::ops::RangeInclusive;

use super::style::{Caution, FileStyle};
use crate::ast::{Alternative, Item, ItemKind};
use crate::grammar::{AnyCase, TerminalForm, TerminalRecord, TerminalSet, has_cases, quoted};
use crate::syntax::{Document, Notation};
use crate::util::text::is_unprintable;

/// The most spellings of one string that are listed, which is enough for eight letters.
const MAX_SPELLINGS: usize = 256;

/// An unclosed quote. It stands for a terminal that cannot be written: the new text then fails to
/// read back, and the file is left as it is.
const UNWRITABLE: &str = "\"\n";

pub(super) fn spell_terminal(
    record: &TerminalRecord,
    document: &Document,
    style: &FileStyle,
) -> String {
    let may_be_bare =
        matches!(style.notation, Notation::Plain | Notation::Compact | Notation::Ebnf);
    if may_be_bare && record.form == TerminalForm::Bare && style.caution == Caution::Quoted {
        return quoted(record.value());
    }
    first_use(record, document).map_or_else(|| generated(record, style), str::to_owned)
}

/// The text at the terminal's origin, unless that is something else, such as a larger set or a call
/// of a rule.
fn first_use<'d>(record: &TerminalRecord, document: &'d Document) -> Option<&'d str> {
    let (value, notation) = (record.value(), document.notation());
    let source = document.sources().of(record.origin)?.text();
    let text = source.get(record.origin.range())?;
    let same_text = |other: &str| {
        other
            .split_whitespace()
            .flat_map(str::chars)
            .eq(value.split_whitespace().flat_map(str::chars))
    };
    let is_it = match document.ast().item_at(record.origin).map(Item::kind) {
        _ if record.is_part => false,
        Some(ItemKind::Name(name))
            if matches!(notation, Notation::Abnf | Notation::Lark | Notation::Menhir) =>
        {
            name.as_str() == value
                && record.form != TerminalForm::Literal
                && record.characters().is_none()
        }
        Some(ItemKind::Set(set)) => same_text(&set.text),
        Some(ItemKind::Difference(difference)) => same_text(&difference.text),
        Some(ItemKind::Call(_)) => false,
        // Each operator of `E ('+' | '-') E` gets a rule of its own, and has the group's origin.
        Some(ItemKind::Group(choices)) => {
            let mut operators = choices.iter().flat_map(Alternative::symbols);
            let operator = operators.find(|item| match item.kind() {
                ItemKind::Literal(literal) => literal.value() == value,
                _ => item.bare_name() == Some(value),
            });
            return source.get(operator?.span.range());
        }
        Some(ItemKind::Literal(_)) => true,
        _ => notation != Notation::Menhir,
    };
    // A part of an ABNF number, like the `0A` of `%x0D.0A`, is not valid on its own.
    let is_within_number = notation == Notation::Abnf
        && record.form != TerminalForm::Reference
        && !text.starts_with(['%', '"', '<']);
    (is_it && !is_within_number).then_some(text)
}

fn generated(record: &TerminalRecord, style: &FileStyle) -> String {
    let (value, notation) = (record.value(), style.notation);
    match (record.set.as_deref(), notation) {
        _ if record.form == TerminalForm::Token => value.to_owned(),
        (Some(TerminalSet::TokensExcept(tokens)), Notation::Antlr) => {
            let tokens = tokens.iter().map(|token| {
                if token.is_literal {
                    literal(&token.name, notation)
                } else {
                    token.name.to_string()
                }
            });
            format!("~({})", Vec::from_iter(tokens).join(" | "))
        }
        (Some(TerminalSet::Characters(characters)), Notation::Abnf | Notation::Lark) => {
            choice(characters.ranges().iter().map(|it| range(it, notation)).collect(), style)
        }
        (Some(TerminalSet::Characters(characters)), Notation::Ebnf) => characters.to_class(),
        (Some(TerminalSet::AnyCase(string)), _) => in_any_case(string, value, style),
        _ if record.form == TerminalForm::Literal => literal(value, notation),
        _ => value.to_owned(),
    }
}

/// One of the texts, in brackets if there are several.
fn choice(texts: Vec<String>, style: &FileStyle) -> String {
    if texts.len() == 1 { texts.concat() } else { format!("({})", texts.join(&style.bar)) }
}

/// A string that ignores case, in ABNF or Lark. Neither can make exceptions, so if there are any,
/// the other spellings are listed.
fn in_any_case(string: &AnyCase, value: &str, style: &FileStyle) -> String {
    let listed = string.spellings().take(MAX_SPELLINGS + 1);
    match style.notation {
        Notation::Abnf if string.except.is_empty() => format!("\"{value}\""),
        notation if string.except.is_empty() => literal(value, notation) + "i",
        notation => match Vec::from_iter(listed.map(|text| literal(&text, notation))) {
            texts if texts.len() > MAX_SPELLINGS => UNWRITABLE.to_owned(),
            texts => choice(texts, style),
        },
    }
}

/// A range of characters in ABNF or Lark.
fn range(range: &RangeInclusive<u32>, notation: Notation) -> String {
    // Lark pastes both ends into a regular expression, where punctuation could have a meaning.
    let end = |code_point: u32| match char::from_u32(code_point) {
        Some(c) if c.is_alphanumeric() => format!("\"{c}\""),
        _ => format!("\"{}\"", lark_escape(code_point)),
    };
    match (notation, *range.start(), *range.end()) {
        (Notation::Abnf, first, last) if first == last => format!("%x{first:02X}"),
        (Notation::Abnf, first, last) => format!("%x{first:02X}-{last:02X}"),
        (_, first, last) => format!("{}..{}", end(first), end(last)),
    }
}

fn lark_escape(code_point: u32) -> String {
    match code_point {
        ..=0xff => format!("\\x{code_point:02x}"),
        0x100..=0xffff => format!("\\u{code_point:04x}"),
        _ => format!("\\U{code_point:08x}"),
    }
}

/// A literal that matches exactly `value`.
fn literal(value: &str, notation: Notation) -> String {
    let escaped = |quote: char| {
        let spell = |c: char| match c {
            '\n' => "\\n".to_owned(),
            '\r' => "\\r".to_owned(),
            _ if c == quote || c == '\\' => format!("\\{c}"),
            _ if notation == Notation::Lark && is_unprintable(c) => lark_escape(c.into()),
            _ => c.to_string(),
        };
        format!("{quote}{}{quote}", value.chars().map(spell).collect::<String>())
    };
    match notation {
        Notation::Antlr => escaped('\''),
        Notation::Lark => escaped('"'),
        Notation::Abnf => match value.parse::<char>() {
            // A number, unlike `%s`, is understood by tools that know only RFC 5234.
            Ok(c) if c.is_alphabetic() || c == '"' || !c.is_ascii_graphic() => {
                format!("%x{:02X}", u32::from(c))
            }
            _ if has_cases(value) => format!("%s\"{value}\""),
            _ => format!("\"{value}\""),
        },
        _ => quoted(value),
    }
}
