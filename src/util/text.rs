//! Helpers for text that people read: wording numbers and lists, escaping control characters,
//! fitting text to a width, and suggesting a name for a typo.
//!
//! Widths are in terminal columns, not in bytes or characters: `日本` is four columns wide.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The text in Unicode Normalization Form C (NFC), the form in which names are compared.
pub(crate) fn normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect::<String>().into() }
}

/// Formats `1234567` as `1,234,567`.
pub(crate) fn thousands(number: usize) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// A count with its noun: `1 rule`, `2 rules`. The plural must be regular.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// Whether a terminal would act on the character, or reorder the line for it, instead of
/// showing it.
pub(crate) fn is_unprintable(c: char) -> bool {
    // These are the line and paragraph separators, the controls of text direction, and the BOM.
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Appends `c`, or an escape such as `\n` or `\u{1b}` if `c` is unprintable.
pub(crate) fn push_printable(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        c if is_unprintable(c) => _ = write!(out, "\\u{{{:x}}}", c as u32),
        c => out.push(c),
    }
}

/// The text with its unprintable characters replaced by escapes, so that it is safe to print.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 8);
    text.chars().for_each(|c| push_printable(&mut out, c));
    Cow::Owned(out)
}

/// The columns that the text takes in a terminal.
#[inline]
pub(crate) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The text cut to `columns`, with `…` where it was cut.
pub(crate) fn clipped(text: &str, columns: usize) -> Cow<'_, str> {
    let mut used_columns = 0;
    // The end of the longest prefix that leaves a column for the `…`.
    let mut cut = 0;
    for (offset, c) in text.char_indices() {
        if used_columns < columns {
            cut = offset;
        }
        used_columns += c.width().unwrap_or(1).max(1);
        if used_columns > columns {
            return Cow::Owned(format!("{}…", &text[..cut]));
        }
    }
    Cow::Borrowed(text)
}

/// Like [`clipped`], but cuts off the beginning: `abcde` in four columns is `…cde`.
pub(crate) fn clipped_at_start(text: &str, columns: usize) -> String {
    clipped(&text.chars().rev().collect::<String>(), columns).chars().rev().collect()
}

/// Breaks a line between words to fit `columns`. If the line looks like a table row (its first half
/// has a gap of two spaces), continuation lines are aligned after the last such gap. Otherwise they
/// are indented two columns more than the line.
pub(crate) fn wrapped(line: &str, columns: usize) -> Cow<'_, str> {
    if textwrap::core::display_width(line) <= columns {
        return line.into();
    }
    let half = clipped(line, columns / 2);
    let indent = match half.rfind("  ") {
        Some(gap) if !line[..gap].trim().is_empty() => width(&line[..gap + 2]),
        _ => line.len() - line.trim_start().len() + 2,
    };
    let indent = " ".repeat(indent.min(columns / 2));
    let options = textwrap::Options::new(columns).subsequent_indent(&indent);
    textwrap::fill(line, between_words(options)).into()
}

/// Makes `textwrap` fill lines greedily and break only at spaces, so that names stay whole.
pub(crate) fn between_words(options: textwrap::Options) -> textwrap::Options {
    options
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
}

/// The user's text, quoted for a message: safe to print, and short.
pub(crate) fn backticked(text: &str) -> String {
    const MAX_COLUMNS: usize = 60;
    format!("`{}`", printable(&clipped(text, MAX_COLUMNS)))
}

/// Joins items as `a, b and c`. With more than `most` items, the rest are counted: `a, b and 7
/// more`.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    listed_with("and", items, most)
}

/// As [`listed`], with another word before the last item: `a, b or c`.
pub(crate) fn listed_with(
    conjunction: &str,
    items: impl ExactSizeIterator<Item = String>,
    most: usize,
) -> String {
    let total = items.len();
    let mut shown: Vec<String> = items.take(most).collect();
    let last =
        if total > most { Some(format!("{} more", thousands(total - most))) } else { shown.pop() };
    match last {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Why a file could not be read or written, without the system's error number.
pub(crate) fn io_reason(error: &std::io::Error) -> String {
    let mut reason = error.to_string();
    reason.truncate(reason.find(" (os error").unwrap_or(reason.len()));
    reason
}

/// The candidate most similar to `word`, ignoring case, for a "did you mean" hint. `None` if no
/// candidate is similar enough. The first candidate wins a tie.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    // Comparing takes quadratic time, so lengths are limited.
    const MAX_LENGTH: usize = 100;
    const LIKENESS_THRESHOLD: f64 = 0.75;
    let word = clipped(word, MAX_LENGTH).to_lowercase();
    // Jaro-Winkler similarity rewards a shared prefix, but underrates swapped letters in a short
    // word. So a candidate that is a single edit away gets a near-perfect score.
    let likeness_to = |other: &str| match strsim::osa_distance(&word, other) {
        1 if word.len() > 2 => 0.99,
        _ => strsim::jaro_winkler(&word, other),
    };
    let mut nearest = None;
    let mut likeness_to_beat = LIKENESS_THRESHOLD;
    for candidate in candidates.filter(|candidate| candidate.len() <= MAX_LENGTH) {
        let likeness = likeness_to(&candidate.to_lowercase());
        if likeness > likeness_to_beat {
            nearest = Some(candidate);
            likeness_to_beat = likeness;
        }
    }
    nearest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped() {
        assert_eq!([0, 999, 1000, 10_000_000].map(thousands), ["0", "999", "1,000", "10,000,000"]);
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clipped("abcd", 4), "abcd");
        assert_eq!(clipped("abcde", 4), "abc…");
        assert_eq!(clipped("日本語です", 5), "日本…");
    }

    #[test]
    fn lists_read_as_prose() {
        let list = |n: usize| listed((0..n).map(|i| i.to_string()), 3);
        assert_eq!([1, 2, 3, 5].map(list), ["0", "0 and 1", "0, 1 and 2", "0, 1, 2 and 2 more"]);
    }

    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(printable("a\tb\u{1b}[0m"), r"a\tb\u{1b}[0m");
    }

    #[test]
    fn a_wrapped_table_row_continues_under_its_last_column() {
        assert_eq!(
            wrapped("ll1  the table and its conflicts", 20),
            "ll1  the table and\n     its conflicts"
        );
    }

    #[test]
    fn swapped_letters_are_a_near_match_but_another_word_is_not() {
        let names = ["show", "lint", "factor"];
        assert_eq!(nearest("Lnit", names.into_iter()), Some("lint"));
        assert_eq!(nearest("zebra", names.into_iter()), None);
    }
}
