//! Detects which variant of Yacc a file is for, and the programming language of its actions.
//!
//! ```text
//! expr: expr '+' term { $$ = $1 + $3; }        Yacc or Bison, with actions in C
//! Expr -> u64: Expr '+' Term { $1 + $3 }       grmtools, with actions in Rust
//! ```
//!
//! The language matters because the reader must find the `}` that ends an action, and so must skip
//! the strings and comments of that language.

use crate::syntax::actions::ActionLanguage;
use crate::syntax::characters::{
    begins_line, is_blank, is_line_end, is_name_character, occurrences, run_length,
};
use crate::syntax::interpretation::YaccDialect;

/// Directives that only grmtools has, without their `%`.
const GRMTOOLS_DIRECTIVES: [&str; 6] =
    ["epp", "grmtools", "avoid_insert", "actiontype", "implicit_tokens", "expect-unused"];

/// The dialect of a Yacc file, judged by its text and its file extension.
pub(super) fn dialect(text: &str, extension: &str) -> YaccDialect {
    let is_jison = extension == "jison" || has_lexer_section(text);
    let is_grmtools = !is_jison && (has_grmtools_directive(text) || has_typed_left_side(text));
    // Jison's JavaScript is skipped in the same way as ANTLR's actions. Go needs its own treatment
    // only if the file has a backtick, which begins a raw string.
    let language = if is_jison {
        ActionLanguage::Antlr
    } else if occurrences(text, "`").next().is_some() && looks_like_go(text) {
        ActionLanguage::Go
    } else if is_grmtools || looks_like_rust(text) {
        ActionLanguage::Rust
    } else {
        ActionLanguage::C
    };
    YaccDialect { is_grmtools, is_jison, language }
}

/// Whether a line begins with Jison's `%lex`.
fn has_lexer_section(text: &str) -> bool {
    occurrences(text, "%lex").any(|offset| {
        begins_line(text, offset) && text[offset + "%lex".len()..].starts_with(char::is_whitespace)
    })
}

fn has_grmtools_directive(text: &str) -> bool {
    occurrences(text, "%").any(|offset| {
        let rest = &text[offset + 1..];
        let name = &rest[..run_length(rest, |c| is_name_character(c) || c == '-')];
        GRMTOOLS_DIRECTIVES.contains(&name)
    })
}

/// Whether a line begins with a left side and its type, as in grmtools: `Expr -> Result<u64, ()>:`.
fn has_typed_left_side(text: &str) -> bool {
    const MAX_TYPE_BYTES: usize = 400;
    occurrences(text, "->").any(|offset| {
        let through_name = text[..offset].trim_end_matches(is_blank);
        let before_name = through_name.trim_end_matches(is_name_character);
        let name_begins_line =
            before_name.len() < through_name.len() && before_name.ends_with(is_line_end);
        let nearby = &text[offset..text.floor_char_boundary(offset + MAX_TYPE_BYTES)];
        let line = nearby.lines().next().unwrap_or("");
        let before_code = line.split(['{', ';', '?', '"']).next().unwrap_or("");
        name_begins_line && before_code.replace("::", "").contains(':')
    })
}

fn looks_like_go(text: &str) -> bool {
    text.contains(" := ") || occurrences(text, "package ").any(|offset| begins_line(text, offset))
}

/// Whether some statement begins with `let x = ` or `let mut x = `.
fn looks_like_rust(text: &str) -> bool {
    occurrences(text, "let ").any(|offset| {
        let before = text[..offset].trim_end();
        let rest = &text[offset + "let ".len()..];
        let after_name =
            rest.strip_prefix("mut ").unwrap_or(rest).trim_start_matches(is_name_character);
        after_name.starts_with(" = ")
            && (before.ends_with(['{', ';', '}']) || before.ends_with("*/"))
    })
}
