//! Helpers for grammar symbols inside running text.
//!
//! Reports quote symbols with backticks. [`pieces`] splits a sentence at them, so that each format
//! can set the symbols in its own code font.

/// A symbol as it appears in a comma-separated list. The symbol `,` is quoted: `{ a, "," }`.
pub(super) fn set_member(member: &str) -> &str {
    if member == "," { "\",\"" } else { member }
}

/// A part of a sentence: ordinary words, or the text between two backticks.
pub(super) enum Piece<'a> {
    Words(&'a str),
    Code(&'a str),
}

/// Splits text into alternating words and code. The first and last pieces are words, which may be
/// empty.
///
/// A backtick is a delimiter only at the edge of a word, because it can also be a grammar symbol.
/// Every format escapes both kinds of pieces, so a wrong split affects only the font.
pub(super) fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some((open, close)) = first_backtick_pair(rest) {
        pieces.push(Piece::Words(&rest[..open]));
        pieces.push(Piece::Code(&rest[open + 1..close]));
        rest = &rest[close + 1..];
    }
    pieces.push(Piece::Words(rest));
    pieces
}

/// The offsets of the backticks around the first piece of code, which is never empty.
fn first_backtick_pair(text: &str) -> Option<(usize, usize)> {
    let starts_word = |offset: usize| offset == 0 || text[..offset].ends_with([' ', '(']);
    let ends_word =
        |offset: usize| text[offset + 1..].chars().next().is_none_or(|c| " ,.:;)?".contains(c));
    let mut backticks = text.match_indices('`').map(|(offset, _)| offset);
    let open = backticks.find(|&offset| starts_word(offset))?;
    let close = backticks.find(|&offset| offset > open + 1 && ends_word(offset))?;
    Some((open, close))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backtick_can_itself_be_quoted() {
        let shown = pieces("on ``` or `a`.").into_iter().map(|piece| match piece {
            Piece::Words(words) => words.to_owned(),
            Piece::Code(code) => format!("<{code}>"),
        });
        assert_eq!(shown.collect::<String>(), "on <`> or <a>.");
    }
}
