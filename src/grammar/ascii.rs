//! Turns any symbol name into an ASCII identifier, for notations that allow nothing else.
//!
//! ```text
//! E'  becomes  E_prime        if-clause  becomes  if_clause        2nd  becomes  n2nd
//! ```

use unicode_normalization::UnicodeNormalization;

/// Only this many characters of a name are converted. The rest are dropped.
const MAX_NAME_CHARACTERS: usize = 80;

/// The name as ASCII words separated by `_`, beginning with a letter. Accents are dropped,
/// punctuation is spelled out (`a+` becomes `a_plus`), and any other character becomes its code
/// point (`u03b1`). Different names can give the same result.
pub(crate) fn ascii_words(name: &str) -> String {
    let has_word = name.contains(char::is_alphanumeric);
    let mut words = vec![String::new()];
    for c in name
        .nfkd()
        .take(MAX_NAME_CHARACTERS)
        .filter(|&c| !unicode_normalization::char::is_combining_mark(c))
    {
        match c {
            _ if c.is_ascii_alphanumeric()
                && let Some(word) = words.last_mut() =>
            {
                word.push(c)
            }
            '_' | '-' | ' ' | '.' if has_word => words.push(String::new()),
            _ => words.extend([
                character_name(c).map_or_else(|| format!("u{:04x}", c as u32), str::to_owned),
                String::new(),
            ]),
        }
    }
    words.retain(|word| !word.is_empty());
    match words.join("_") {
        stem if stem.starts_with(|c: char| c.is_ascii_alphabetic()) => stem,
        stem => format!("n{stem}"),
    }
}

/// The English name of a punctuation or space character, or of `ε`.
fn character_name(c: char) -> Option<&'static str> {
    const CHARACTERS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \n\tε";
    const NAMES: &str = "bang quote hash dollar percent amp prime lparen rparen star plus comma \
                         minus dot slash colon semicolon less equals greater question at lbracket \
                         backslash rbracket caret underscore backtick lbrace bar rbrace tilde \
                         space newline tab epsilon";
    CHARACTERS.chars().zip(NAMES.split(' ')).find(|&(known, _)| known == c).map(|(_, name)| name)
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
