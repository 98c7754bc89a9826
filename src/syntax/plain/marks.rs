//! The marks of plain notation, as nom parsers: arrows, bars, names, quotes and rule numbers.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while_m_n, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize, verify};
use nom::{Input as _, Parser};

use crate::syntax::old_interner::normalized;
use crate::syntax::scan::{
    Input, Parsed, any_of, blanks, is_blank, is_line_end, is_name_character, is_prime, is_space,
    mismatch,
};

/// Arrows that are hardly ever anything else.
const STRONG_ARROWS: &[&str] =
    &["->", "::=", "-->", "--->", "→", "⟶", "–>", "—>", "➔", "➝", "➞", "⇒", "⟹", "==>"];
/// Arrows that are common terminals too.
const WEAK_ARROWS: &[&str] = &["=>", "::", ":=", ":", "=", "<-", "←", "≔"];
/// An angle name is sought this far, so that a long line is not scanned again and again.
pub(crate) const LONGEST_ANGLE_NAME: usize = 1000;

pub(in crate::syntax) fn arrow(input: Input) -> Parsed<Input> {
    alt((any_of(STRONG_ARROWS), any_of(WEAK_ARROWS))).parse(input)
}

pub(in crate::syntax) fn is_strong_arrow(text: &str) -> bool {
    STRONG_ARROWS.contains(&text)
}

pub(in crate::syntax) fn holds_strong_arrow(text: &str) -> bool {
    STRONG_ARROWS.iter().any(|arrow| text.contains(arrow))
}

fn begins_with_arrow(text: &str) -> bool {
    STRONG_ARROWS.iter().chain(WEAK_ARROWS).any(|arrow| text.starts_with(arrow))
}

pub(in crate::syntax) fn is_bar(c: char) -> bool {
    matches!(c, '|' | '∣' | '│' | '｜' | '¦')
}

/// `1.`, `2)`, `[3]`, `(4)`, `R5:`, `Rule 6:`.
pub(in crate::syntax) fn rule_number(input: Input) -> Parsed<Input> {
    let word = alt((recognize((tag_no_case("rule"), blanks)), recognize(one_of("RPrp"))));
    let digits = || (digit1, opt((char('.'), digit1)), opt(satisfy(|c| c.is_ascii_lowercase())));
    alt((
        recognize((opt(word), digits(), one_of(".):"))),
        recognize((one_of("[("), digits(), one_of("])"))),
    ))
    .parse(input)
}

/// What may stand before a left side: a rule number, a bare number or a bullet.
pub(super) fn label(input: Input) -> Parsed<Input> {
    if input.starts_with(|c: char| c.is_ascii_alphabetic() && !"RPrp".contains(c)) {
        return mismatch();
    }
    rule_number
        .or(recognize((alt((digit1, recognize(one_of("-*•·◦")))), take_while1(is_blank))))
        .parse(input)
}

/// `<any words>`. With `is_padded`, also `< any words >`.
pub(in crate::syntax) fn angle_name(input: Input, is_padded: bool) -> Parsed<Input> {
    let is_inside = |c| {
        !matches!(c, '<' | '>' | '⟨' | '⟩' | '〈' | '〉' | '"') && !is_bar(c) && !is_line_end(c)
    };
    let is_name = |inner: &Input| {
        let words = if is_padded { inner.trim_matches(is_space) } else { inner.fragment() };
        words.starts_with(|c| is_name_character(c) || matches!(c, '/' | '$' | '@'))
            && !words.ends_with(is_space)
    };
    recognize((
        one_of("<⟨〈"),
        verify(take_while_m_n(1, LONGEST_ANGLE_NAME, is_inside), is_name),
        one_of(">⟩〉"),
    ))
    .parse(input)
}

/// A left side and its arrow.
pub(super) fn head(input: Input) -> Parsed<(Input, Input)> {
    let (rest, name) = match input.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        true => word_before_arrow(input)?,
        false => angle_name(input, true).or_else(|_| word_before_arrow(input))?,
    };
    let (rest, (_, arrow)) = (blanks, arrow).parse(rest)?;
    let is_tag = |c| is_name_character(c) || is_prime(c) || "-./^$@".contains(c);
    // Treebank grammars have left sides such as `VP/NP`, `PRP$` and `,`.
    let is_fit = match is_strong_arrow(&arrow) {
        true => name.trim_end_matches(['*', '+', '?']).chars().all(is_tag) || name.len() == 1,
        false => is_name(&name),
    };
    if is_fit || name.starts_with(['<', '⟨', '〈']) && name.ends_with(['>', '⟩', '〉']) {
        Ok((rest, (name, arrow)))
    } else {
        mismatch()
    }
}

fn word_before_arrow(input: Input) -> Parsed<Input> {
    if input.starts_with(|c| is_bar(c) || "'\"#;".contains(c))
        || input.starts_with("//")
        || input.starts_with("/*")
    {
        return mismatch();
    }
    let ends = |&(offset, c): &(usize, char)| {
        !c.is_ascii_alphanumeric()
            && c != '_'
            && (is_space(c)
                || is_bar(c)
                || matches!(c, ',' | ';') && offset > 0
                || begins_with_arrow(&input[offset..]))
    };
    match input.char_indices().find(ends) {
        Some((length, _)) if length > 0 => Ok(input.take_split(length)),
        _ => mismatch(),
    }
}

/// Whether the word is a name by the letter of the notation.
pub(crate) fn is_name(word: &str) -> bool {
    word.starts_with(is_name_character)
        && !word.ends_with('-')
        && word.chars().all(|c| is_name_character(c) || is_prime(c) || c == '-')
}

pub(in crate::syntax) fn closing_quote(opening: char) -> Option<char> {
    match opening {
        '\'' | '"' => Some(opening),
        '‘' | '’' => Some('’'),
        '“' | '”' | '„' => Some('”'),
        _ => None,
    }
}

/// A literal with its quotes. It lies on one line, unless a line break is all that it holds.
pub(in crate::syntax) fn literal(input: Input) -> Parsed<Input> {
    let mut characters = input.char_indices();
    let Some((opening, quote)) = characters.next().and_then(|(_, c)| Some((c, closing_quote(c)?)))
    else {
        return mismatch();
    };
    let body = &input[opening.len_utf8()..];
    if let Some(rest) = ["\r\n", "\n", "\r"]
        .iter()
        .find_map(|end| body.trim_start_matches(is_blank).strip_prefix(end)?.strip_prefix(quote))
    {
        return Ok(input.take_split(input.len() - rest.len()));
    }
    // Many write `'\'` for a backslash, and `'''` for a quote.
    let lone = body.strip_prefix(['\\', quote]).and_then(|rest| rest.strip_prefix(quote));
    if let Some(rest) =
        lone.filter(|rest| rest.chars().next().is_none_or(|c| is_space(c) || is_bar(c)))
    {
        return Ok(input.take_split(input.len() - rest.len()));
    }
    while let Some((offset, c)) = characters.next().filter(|&(_, c)| !is_line_end(c)) {
        if c == quote || (opening == '„' && c == '“') {
            return Ok(input.take_split(offset + c.len_utf8()));
        }
        if c == '\\' && input[offset + 1..].starts_with(['\\', quote]) {
            characters.next();
        }
    }
    mismatch()
}

/// The text less its first and last character.
pub(in crate::syntax) fn inside(text: &str) -> &str {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// What a literal stands for. Unknown escapes stay as typed, so `"\input"` is just that.
pub(in crate::syntax) fn literal_value(literal: &str) -> Cow<'_, str> {
    let mut rest = inside(literal);
    match rest {
        "\\n" => return "\n".into(),
        _ if rest.ends_with(is_line_end) => return "\n".into(),
        "\\r" => return "\r".into(),
        "\\t" => return "\t".into(),
        _ if !rest.contains('\\') => return rest.into(),
        _ => {}
    }
    let mut value = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        value.push_str(before);
        let (c, length) = match after.chars().next() {
            Some(c @ ('\\' | '\'' | '"')) => (c, 1),
            _ => braced_code_point(after).unwrap_or(('\\', 0)),
        };
        value.push(c);
        rest = &after[length..];
    }
    (value + rest).into()
}

/// `u{1b}` as its character and its length.
pub(in crate::syntax) fn braced_code_point(text: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix("u{")?;
    let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
    Some((char::from_u32(u32::from_str_radix(&digits[..length], 16).ok()?)?, length + 3))
}

/// A bare name in its one spelling: NFC, and every prime as `'`.
pub(crate) fn bare_value(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return word.into();
    }
    normalized(word.replace('″', "''").replace(is_prime, "'").into())
}

/// The name within angle brackets, its words parted by single spaces.
pub(in crate::syntax) fn angle_value(angle: &str) -> Cow<'_, str> {
    let name = inside(angle).trim_matches(is_space);
    if !name.contains(is_space) {
        return bare_value(name);
    }
    bare_value(&name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
        .into_owned()
        .into()
}
