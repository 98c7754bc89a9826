//! Finds the end of a semantic action, the code in braces within a parser generator's rule.
//!
//! Brackets are counted, except inside strings, character literals, raw strings and comments. The
//! code is not parsed: heuristics cover C, C++, D, Go, Java, OCaml and Rust.
//!
//! ```text
//! { if (x) { puts("}"); } /* } */ } next_symbol
//! ^-------------------------------^ the action
//! ```

use super::characters::{character_length, escaped_length, line_length, run_length};

/// The language of the actions, as far as it affects where strings and comments end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ActionLanguage {
    /// Also C++ and Java.
    #[default]
    C,
    /// Backticks enclose a string.
    Go,
    /// Comments nest.
    Rust,
    /// Comments are `(* … *)`, and nest.
    Ocaml,
    /// Any of ANTLR's target languages. They include Python and JavaScript, where `'…'` is a
    /// string.
    Antlr,
}

/// The length of `{ … }` or `[ … ]`, from its opening bracket through the matching one. `None` if
/// it is never closed.
pub(super) fn bracketed_length(text: &str, language: ActionLanguage) -> Option<usize> {
    let (opener, closer) = if text.starts_with('[') { (b'[', b']') } else { (b'{', b'}') };
    let mut depth = 0usize;
    for (offset, byte) in CodeBytes::new(text, 0, language) {
        if byte == opener {
            depth += 1;
        } else if byte == closer {
            depth -= 1;
        }
        if depth == 0 && offset > 0 {
            return Some(offset + 1);
        }
    }
    None
}

/// The length of `%{ … %}`. A `%}` inside a string or comment counts only if there is no other.
pub(super) fn prologue_length(text: &str, language: ActionLanguage) -> Option<usize> {
    let mut offsets = CodeBytes::new(text, "%{".len(), language).map(|(offset, _)| offset);
    let in_code = offsets.find(|&offset| text.as_bytes()[offset..].starts_with(b"%}"));
    let closer = in_code.or_else(|| text.find("%}"))?;
    Some(closer + "%}".len())
}

/// The length of the `(* … *)` that begins the text, or `None` if it is never closed. OCaml's
/// comments nest, and a `*)` inside a string does not close one.
pub(super) fn ocaml_comment_length(text: &str) -> Option<usize> {
    let mut offset = "(*".len();
    let mut depth = 1;
    while depth > 0 {
        offset += text[offset..].find(['(', '*', '"'])?;
        offset += match &text.as_bytes()[offset..] {
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            // The `"` of the character `'"'` opens no string.
            [b'"', ..] if !text[..offset].ends_with('\'') => {
                escaped_length(&text[offset..], b'"', false).unwrap_or(1)
            }
            _ => 1,
        };
    }
    Some(offset)
}

/// Iterates over the bytes of code that lie outside strings and comments, as `(offset, byte)`.
struct CodeBytes<'t> {
    text: &'t str,
    offset: usize,
    language: ActionLanguage,
    /// Bytes that began a string or comment that is never closed. From then on they count as
    /// ordinary code, because searching to the end from each one would take quadratic time.
    unclosed_openers: Vec<u8>,
}

impl Iterator for CodeBytes<'_> {
    type Item = (usize, u8);

    fn next(&mut self) -> Option<(usize, u8)> {
        loop {
            let byte = *self.text.as_bytes().get(self.offset)?;
            let may_open = match self.language {
                ActionLanguage::Ocaml => matches!(byte, b'"' | b'\'' | b'(' | b'{'),
                _ => matches!(byte, b'"' | b'\'' | b'`' | b'/' | b'\\'),
            };
            if may_open && !self.unclosed_openers.contains(&byte) {
                match self.string_or_comment_length(byte) {
                    Some(0) => {}
                    Some(length) => {
                        self.offset += length;
                        continue;
                    }
                    None => self.unclosed_openers.push(byte),
                }
            }
            self.offset += 1;
            return Some((self.offset - 1, byte));
        }
    }
}

impl<'t> CodeBytes<'t> {
    fn new(text: &'t str, offset: usize, language: ActionLanguage) -> Self {
        CodeBytes { text, offset, language, unclosed_openers: Vec::new() }
    }

    /// The length of the string or comment that begins at the current offset: 0 if none does, and
    /// `None` if it is never closed.
    fn string_or_comment_length(&self, opener: u8) -> Option<usize> {
        let (before, rest) = self.text.split_at(self.offset);
        if self.language == ActionLanguage::Ocaml {
            return ocaml_string_or_comment_length(before, rest);
        }
        match opener {
            b'/' if rest.starts_with("//") => Some(line_length(rest)),
            b'/' if rest.starts_with("/*") => match self.language {
                ActionLanguage::Rust | ActionLanguage::Antlr => comment_length(rest),
                _ => length_through(rest, "/*".len(), "*/"),
            },
            b'\\' if self.language == ActionLanguage::Antlr => {
                Some(1 + character_length(&rest[1..]))
            }
            b'`' if matches!(self.language, ActionLanguage::Go | ActionLanguage::Antlr) => {
                length_through(rest, 1, "`")
            }
            b'"' => string_length(before, rest),
            b'\'' => Some(single_quoted_length(before, rest, self.language).unwrap_or(0)),
            _ => Some(0),
        }
    }
}

/// The length of `text` through the first `closer` that begins at the offset `from` or later.
fn length_through(text: &str, from: usize, closer: &str) -> Option<usize> {
    Some(from + text[from..].find(closer)? + closer.len())
}

/// The OCaml case of `string_or_comment_length`, where `before` is the code that precedes `text`. A
/// `'` may also end a name or begin a type variable, and `{id|…|id}` is a string.
fn ocaml_string_or_comment_length(before: &str, text: &str) -> Option<usize> {
    let id = &text[1..][..run_length(&text[1..], |c| c.is_ascii_lowercase() || c == '_')];
    match text.as_bytes() {
        [b'(', b'*', ..] => ocaml_comment_length(text),
        [b'"', ..] => escaped_length(text, b'"', true),
        [b'{', ..] if !before.is_empty() && text[1 + id.len()..].starts_with('|') => {
            length_through(text, "{|".len() + id.len(), &format!("|{id}}}"))
        }
        _ if before.ends_with(char::is_alphanumeric) => Some(0),
        [b'\'', b'\\', ..] => escaped_length(text, b'\'', false).or(Some(0)),
        [b'\'', _, b'\'', ..] => Some(3),
        _ => Some(0),
    }
}

/// The length of a `/* … */` in a language that may or may not nest comments, as Rust does and C
/// does not. An inner `/*` is taken to nest only if an otherwise unmatched `*/` follows nearby.
fn comment_length(text: &str) -> Option<usize> {
    const NEARBY: usize = 2_000;
    let mut end = length_through(text, "/*".len(), "*/")?;
    let inner_openers = text[2..end - 2].matches("/*").count();
    for _ in 0..inner_openers {
        let nearby = &text[end..text.floor_char_boundary(end + NEARBY)];
        let Some(close) = nearby.find("*/") else { break };
        let closes_another_comment = nearby[..close + 1].contains("/*");
        let may_be_in_string = nearby[..close].contains('"');
        if closes_another_comment || may_be_in_string {
            break;
        }
        end += close + "*/".len();
    }
    Some(end)
}

/// The length of the string that begins at a `"`, or `None` if it is never closed. `before` is the
/// preceding code, which may end in the prefix of a raw string: Rust's `r#` or C++'s `R`.
fn string_length(before: &str, text: &str) -> Option<usize> {
    let before_hashes = before.trim_end_matches('#');
    let hashes = &before[before_hashes.len()..];
    let before_prefix =
        before_hashes.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let prefix = &before_hashes[before_prefix.len()..];
    if matches!(prefix, "r" | "br" | "cr") {
        return length_through(text, 1, &format!("\"{hashes}"));
    }
    // C++ allows up to 16 characters for the `x` of `R"x( … )x"`.
    if matches!(prefix, "R" | "LR" | "uR" | "UR" | "u8R")
        && let Some(length) = text[1..].bytes().take(17).position(|byte| byte == b'(')
    {
        let delimiter = &text[1..=length];
        if !delimiter.contains(['"', ' ']) {
            return length_through(text, 1, &format!("){delimiter}\""));
        }
    }
    // Triple quotes that are never closed are taken to begin with an empty string.
    if text.starts_with("\"\"\"") {
        return length_through(text, 3, "\"\"\"").or(Some(2));
    }
    escaped_length(text, b'"', true)
}

/// The length of the character literal or string that begins at a `'`. `None` if the quote opens
/// neither: it may be a Rust lifetime or label, a C++ digit separator, or a stray character.
fn single_quoted_length(before: &str, text: &str, language: ActionLanguage) -> Option<usize> {
    const LONGEST: usize = 400;
    let length = escaped_length(&text[..text.floor_char_boundary(LONGEST)], b'\'', false)?;
    let inside = &text[1..length - 1];
    let is_one_escape = inside.starts_with('\\') && inside.len() <= "\\u{10ffff}".len();
    if inside.chars().count() <= 1 || is_one_escape {
        return Some(length);
    }
    let after_name = &inside[run_length(inside, |c| c.is_alphanumeric() || c == '_')..];
    let could_be_lifetime = after_name.len() < inside.len()
        && after_name.starts_with([' ', '>', ',', ':', ';', ')', '+']);
    let is_lifetime =
        could_be_lifetime && (language != ActionLanguage::Antlr || before.ends_with(['<', '&']));
    // Python's strings may have a prefix, as in `f'…'`.
    let is_attached = before.ends_with(|c: char| c.is_ascii_alphanumeric())
        && !before.ends_with(['f', 'r', 'b', 'u']);
    // Only ANTLR's target languages have strings in single quotes, which may contain spaces.
    let has_stray_space = language != ActionLanguage::Antlr && inside.contains([' ', '\t']);
    if is_lifetime || is_attached || has_stray_space { None } else { Some(length) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn action(text: &str, language: ActionLanguage) -> Option<&str> {
        bracketed_length(text, language).map(|length| &text[..length])
    }

    #[test]
    fn braces_in_strings_characters_and_comments_do_not_count() {
        let code = r#"{ if (x) { f("}", '}'); } /* } */ }"#;
        assert_eq!(action(&format!("{code} b }}"), ActionLanguage::C), Some(code));
        assert_eq!(action("{ // }\n", ActionLanguage::C), None);
    }

    #[test]
    fn a_lifetime_does_not_open_a_literal() {
        assert_eq!(action("{ &'a x } '+' }", ActionLanguage::Rust), Some("{ &'a x }"));
    }

    #[test]
    fn a_raw_string_ends_at_its_own_delimiter() {
        for code in [r##"{ r#"a"}"# }"##, r#"{ R"x(")})x" }"#] {
            assert_eq!(action(&format!("{code} }}"), ActionLanguage::C), Some(code));
        }
    }

    #[test]
    fn a_comment_nests_only_if_an_unmatched_closer_follows() {
        assert_eq!(comment_length("/* /* */ */ a"), Some(11));
        assert_eq!(comment_length("/* /* */ a /* */"), Some(8));
    }

    #[test]
    fn ocaml_comments_nest_and_contain_strings() {
        assert_eq!(ocaml_comment_length(r#"(* (* *) "*)" *) a"#), Some(16));
        assert_eq!(ocaml_comment_length("(* (* *)"), None);
    }
}
