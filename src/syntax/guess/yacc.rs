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
    let begins_line = |offset: usize| begins_line(text, offset);
    let has_own_directive = occurrences(text, "%").any(|offset| {
        let rest = &text[offset + 1..];
        GRMTOOLS_DIRECTIVES
            .contains(&&rest[..run_length(rest, |c| is_name_character(c) || c == '-')])
    });
    // grmtools gives a left side a type: `Expr -> Result<u64, ()>:` at the start of a line.
    let is_typed_head = |offset: usize| {
        let name_end = text[..offset].trim_end_matches(is_blank);
        let before = name_end.trim_end_matches(is_name_character);
        let line =
            text[offset..text.floor_char_boundary(offset + 400)].lines().next().unwrap_or("");
        let typed = line.split(['{', ';', '?', '"']).next().unwrap_or("").replace("::", "");
        before.len() < name_end.len() && before.ends_with(is_line_end) && typed.contains(':')
    };
    let is_grmtools = has_own_directive || (occurrences(text, "->").any(is_typed_head));
    let is_go = || text.contains(" := ") || occurrences(text, "package ").any(begins_line);
    let is_rust = || {
        occurrences(text, "let ").any(|offset| {
            let (before, rest) = (text[..offset].trim_end(), &text[offset + 4..]);
            let rest =
                rest.strip_prefix("mut ").unwrap_or(rest).trim_start_matches(is_name_character);
            rest.starts_with(" = ") && (before.ends_with(['{', ';', '}']) || before.ends_with("*/"))
        })
    };
    let is_lexer =
        |offset: usize| begins_line(offset) && text[offset + 4..].starts_with(char::is_whitespace);
    let is_jison = extension == "jison" || occurrences(text, "%lex").any(is_lexer);
    let is_grmtools = is_grmtools && !is_jison;
    // Jison's JavaScript is skipped in the same way as ANTLR's actions. Go needs its own treatment
    // only if the file has a backtick, which begins a raw string.
    let language = if is_jison {
        ActionLanguage::Antlr
    } else if occurrences(text, "`").next().is_some() && is_go() {
        ActionLanguage::Go
    } else if is_grmtools || is_rust() {
        ActionLanguage::Rust
    } else {
        ActionLanguage::C
    };
    YaccDialect { is_grmtools, is_jison, language }
}
