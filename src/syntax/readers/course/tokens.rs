//! The tokens of the course notation: names, `->`, `|`, `*` and `#`.
//!
//! Common wrong tokens, such as `=>`, `E'` and `// comment`, have parsers too, so that an error can
//! say what to type instead. Each token also consumes the white space after it.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while_m_n};
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{eof, not, recognize, verify};
use nom::sequence::preceded;
use nom::{Input as _, Parser};

use crate::syntax::characters::*;
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Lexeme, Located, Parsed, Production};

/// Whether the word is an ASCII letter followed by ASCII letters and digits.
pub(in crate::syntax) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// A name, or a symbol that is only valid in other notations, such as `a_b`, `E'`, `"+"` or
/// `<expr>`.
pub(in crate::syntax) fn word(input: Input) -> Parsed<Lexeme> {
    const LONGEST_ENCLOSED: usize = 200;
    let enclosed = |open, close| {
        let inside = take_while_m_n(1, LONGEST_ENCLOSED, move |c| c != close && !is_line_end(c));
        (char(open), inside, char(close))
    };
    let quoted = alt((
        enclosed('\'', '\''),
        enclosed('"', '"'),
        preceded(not(tag("<-")), enclosed('<', '>')),
    ));
    alt((token(bare_word_length, spaces), lexeme(quoted, spaces))).parse(input)
}

/// The length of a word without quotes or brackets. Primes may follow its first character.
fn bare_word_length(text: &str) -> Option<usize> {
    let mut length = name_length(text, &[]);
    if length == 0 {
        return None;
    }
    if text[length..].starts_with(is_prime) {
        length += run_length(&text[length..], |c| is_prime(c) || is_name_character(c));
    }
    Some(length)
}

pub(in crate::syntax) fn arrow(input: Input) -> Parsed<Lexeme> {
    token(exactly("->"), spaces).parse(input)
}

pub(in crate::syntax) fn bar(input: Input) -> Parsed<Lexeme> {
    token(exactly("|"), spaces).parse(input)
}

pub(in crate::syntax) fn star(input: Input) -> Parsed<Lexeme> {
    token(exactly("*"), spaces).parse(input)
}

pub(in crate::syntax) fn hash(input: Input) -> Parsed<Lexeme> {
    token(exactly("#"), spaces).parse(input)
}

/// A token that was certainly meant as an arrow, such as `=>`, `- >` or `::=`.
pub(super) fn wrong_arrow(input: Input) -> Parsed<Lexeme> {
    let shaft = take_while_m_n(1, 4, |c| matches!(c, '-' | '=' | '–' | '—'));
    let broken = recognize((shaft, take_while(is_blank), char('>')));
    lexeme(alt((broken, any_of(&["→", "⟶", "⇒", "::=", "<-"]))), spaces).parse(input)
}

/// A token such as `=` or `:`, which counts as a mistyped arrow only where an arrow is expected.
pub(super) fn weak_arrow(input: Input) -> Parsed<Lexeme> {
    let weak_arrow = lexeme(any_of(&[":=", "::", ":", "=", "-", ">"]), spaces);
    preceded(not(wrong_arrow), weak_arrow).parse(input)
}

/// A [`weak_arrow`], except for a hyphen within a name, as in `id-list -> …`.
pub(super) fn weak_arrow_outside_name(input: Input) -> Parsed<Lexeme> {
    preceded(not((char('-'), satisfy(|c| !is_space(c)))), weak_arrow).parse(input)
}

/// `// …` or `/* … */`. The search for `*/` is limited, so that a file full of `/*` does not take
/// quadratic time.
pub(in crate::syntax) fn comment(input: Input) -> Parsed<Lexeme> {
    const LONGEST_BLOCK: usize = 4096;
    let block = measured(|text| {
        let rest = text[..text.floor_char_boundary(LONGEST_BLOCK)].strip_prefix("/*")?;
        Some(rest.find("*/")? + "/**/".len())
    });
    let line = recognize((tag("//"), rest_of_line));
    let (rest, comment) = lexeme(alt((line, block)), spaces).parse(input)?;
    input.extra.add_comment(comment.span.range());
    Ok((rest, comment))
}

/// A run of characters that begins no other token.
pub(super) fn junk(input: Input) -> Parsed<Lexeme> {
    let known = alt((word, bar, star, hash, wrong_arrow, weak_arrow, comment));
    let continues = |c| !is_space(c) && !is_name_character(c) && !"|*#-".contains(c);
    preceded(not(known), lexeme((anychar, take_while(continues)), spaces)).parse(input)
}

/// Fails only at the end of the text.
pub(in crate::syntax) fn any_token(input: Input) -> Parsed<Lexeme> {
    alt((word, bar, star, hash, arrow, wrong_arrow, weak_arrow, comment, junk)).parse(input)
}

/// An arrow, right or wrong, which shows that the word at `word` is the left side of a rule. A weak
/// arrow counts only if that word begins its line.
pub(super) fn arrow_after<'s>(word: Input<'s>) -> impl Production<'s, Lexeme<'s>> {
    alt((arrow, wrong_arrow, verify(weak_arrow, move |_| word.starts_line())))
}

/// The beginning of a rule.
pub(in crate::syntax) fn head(input: Input) -> Parsed<()> {
    (word, arrow_after(input)).map(drop).parse(input)
}

/// Matches where a rule must be over even without its `*`: at the end of the file, the next rule or
/// the closing `#`.
pub(super) fn end_of_rule(input: Input) -> Parsed<()> {
    let is_last = |input: Input| input.starts_with('#') && !input.take_from(1).contains('#');
    let closing_hash = only_if(is_last, (hash, not(alt((star, bar)))));
    alt((eof.map(drop), head, closing_hash.map(drop))).parse(input)
}
