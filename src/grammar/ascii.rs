//! Turns any symbol name into an ASCII identifier, for notations that allow nothing else.
//!
//! ```text
//! E'  becomes  E_prime        if-clause  becomes  if_clause        2nd  becomes  n2nd
//! ```

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Only this many characters of a name are converted. The rest are dropped.
const MAX_NAME_CHARACTERS: usize = 80;

/// The name as ASCII words separated by `_`, beginning with a letter. Accents are dropped,
/// punctuation is spelled out (`a+` becomes `a_plus`), and any other character becomes its code
/// point (`u03b1`). Different names can give the same result.
pub(crate) fn ascii_words(name: &str) -> String {
    let has_word = name.contains(char::is_alphanumeric);
    // Decomposing turns each accent into a combining mark of its own.
    let unaccented = name.nfkd().take(MAX_NAME_CHARACTERS).filter(|&c| !is_combining_mark(c));
    let mut words = Vec::new();
    let mut word = String::new();
    for c in unaccented {
        if c.is_ascii_alphanumeric() {
            word.push(c);
            continue;
        }
        words.push(std::mem::take(&mut word));
        let is_separator = has_word && matches!(c, '_' | '-' | ' ' | '.');
        if !is_separator {
            words.push(match character_name(c) {
                Some(name) => name.to_owned(),
                None => format!("u{:04x}", c as u32),
            });
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    let joined = words.join("_");
    if joined.starts_with(|c: char| c.is_ascii_alphabetic()) {
        joined
    } else {
        format!("n{joined}")
    }
}

/// The English name of a punctuation or space character, or of `ε`.
fn character_name(c: char) -> Option<&'static str> {
    Some(match c {
        '!' => "bang",
        '"' => "quote",
        '#' => "hash",
        '$' => "dollar",
        '%' => "percent",
        '&' => "amp",
        '\'' => "prime",
        '(' => "lparen",
        ')' => "rparen",
        '*' => "star",
        '+' => "plus",
        ',' => "comma",
        '-' => "minus",
        '.' => "dot",
        '/' => "slash",
        ':' => "colon",
        ';' => "semicolon",
        '<' => "less",
        '=' => "equals",
        '>' => "greater",
        '?' => "question",
        '@' => "at",
        '[' => "lbracket",
        '\\' => "backslash",
        ']' => "rbracket",
        '^' => "caret",
        '_' => "underscore",
        '`' => "backtick",
        '{' => "lbrace",
        '|' => "bar",
        '}' => "rbrace",
        '~' => "tilde",
        ' ' => "space",
        '\n' => "newline",
        '\t' => "tab",
        'ε' => "epsilon",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_is_spelled_out_unless_it_separates_words() {
        assert_eq!(ascii_words("E'"), "E_prime");
        assert_eq!(ascii_words("if-clause"), "if_clause");
        assert_eq!(ascii_words("->"), "minus_greater");
    }

    #[test]
    fn any_name_becomes_ascii_that_begins_with_a_letter() {
        assert_eq!(ascii_words("café"), "cafe");
        assert_eq!(ascii_words("α"), "u03b1");
        assert_eq!(ascii_words("2nd"), "n2nd");
    }
}
