//! The beginning of a text with its comments and literals masked, for detecting its notation.
//!
//! Detection searches for tell-tale strings such as `%import` or `::=`, which must not count when
//! they appear in a comment or between quotes. A `Sample` hides those places and keeps every byte
//! offset, so a match in the masked text is also a position in the original:
//!
//! ```text
//! text:    S -> "a|b" /* %% */ T
//! masked:  S -> "xxx"          T
//! ```
//!
//! The notation is not known yet, so the comment styles of all notations are recognised at once.

use std::ops::Range;

use super::characters::*;
use super::readers::plain::tokens::{head, literal_length};

/// The number of non-blank lines that is usually enough to tell how a file is written.
pub(super) const SAMPLE_LINES: usize = 100;
/// No sample is longer than this, however long its lines are.
const MAX_BYTES: usize = 1 << 18;

/// The first lines of a text, both as written and masked.
pub(super) struct Sample {
    /// The sampled part of the text, unchanged.
    pub text: String,
    /// `text` with each comment replaced by spaces and each literal filled with `x`, at the same
    /// byte offsets.
    pub masked: String,
    /// The non-blank lines of `masked`, without leading and trailing white space.
    lines: Vec<Range<usize>>,
    /// Whether the sample contains a quoted literal.
    pub has_literal: bool,
}

/// Each line with its byte offset, without its line break (LF, CRLF or CR).
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let line_at = |offset: usize| {
        Some((offset, &text[offset..][..line_length(&text[offset..])]))
            .filter(|_| offset < text.len())
    };
    std::iter::successors(line_at(0), move |&(offset, line)| {
        let end = offset + line.len();
        line_at(text.len().min(end + if text[end..].starts_with("\r\n") { 2 } else { 1 }))
    })
}

/// The byte ranges of the left side and of the arrow, if the line begins like a rule. A rule number
/// or a bullet may come first, as in `1. S -> a`.
pub(super) fn rule_head(line: &str) -> Option<(Range<usize>, Range<usize>)> {
    let at = |offset: usize| {
        let start = offset + run_length(&line[offset..], is_blank);
        let (length, arrow) = head(&line[start..])?;
        Some((start..start + length, start + arrow.start..start + arrow.end))
    };
    let indent = run_length(line, is_blank);
    let label = &line[indent..][..run_length(&line[indent..], |c| !is_blank(c))];
    let is_label = label.chars().filter(|c| c.is_alphabetic()).count() <= 1
        && !label.ends_with(char::is_alphabetic)
        && !label.contains(is_bar);
    at(0).or_else(|| at(indent + label.len()).filter(|_| is_label))
}

/// The length of the literal or comment that begins at `offset`, and `true` if it is a literal.
/// `None` if neither begins there, or if it is not closed. The prime in `E'` is not a quote.
pub(super) fn literal_or_comment_length(text: &str, offset: usize) -> Option<(usize, bool)> {
    let (before, rest) = text.split_at(offset);
    // The search is bounded so that a text full of unclosed comments does not take quadratic time.
    const MAX_COMMENT_BYTES: usize = 1 << 14;
    let block = |closer: &str| {
        Some((
            occurrences(&rest[2..rest.floor_char_boundary(MAX_COMMENT_BYTES)], closer).next()? + 4,
            false,
        ))
    };

    match rest.as_bytes() {
        [b'/', b'/', ..] | [b'#', b' ' | b'#', ..] => Some((line_length(rest), false)),
        [b'#' | b';', ..] if begins_line(text, offset) => Some((line_length(rest), false)),
        [b'/', b'*', ..] => block("*/"),
        [b'(', b'*', b' ' | b'*' | b'\n' | b'\r', ..] => block("*)"),
        _ if rest.starts_with(is_prime)
            && before.ends_with(|c| is_name_character(c) || is_prime(c)) =>
        {
            None
        }
        _ => literal_length(&rest[..rest.floor_char_boundary(1000)]).map(|length| (length, true)),
    }
}

impl Sample {
    /// Samples `text` up to its first `max_lines` lines that are neither blank nor comments.
    pub(super) fn of(text: &str, max_lines: usize) -> Self {
        // Allows 400 bytes for each line, and some more for an opening comment.
        let text = &text[..text.floor_char_boundary(MAX_BYTES.min(400 * max_lines + 20_000))];
        let mut sample = Sample {
            text: String::new(),
            masked: String::new(),
            lines: Vec::new(),
            has_literal: false,
        };
        let mut line_start = 0;
        while line_start < text.len() && sample.lines.len() < max_lines {
            let (masked, offset) = (&mut sample.masked, line_start);
            while let Some(c) = text[masked.len()..].chars().next() {
                let rest = &text[masked.len()..];
                // These characters cannot begin a literal or a comment, so they are copied in bulk.
                let plain = run_length(rest, |c| {
                    c.is_ascii_alphanumeric() || matches!(c, ' ' | '_' | '|' | '-' | '>')
                });
                match if plain > 0 { None } else { literal_or_comment_length(text, masked.len()) } {
                    Some((length, true)) => {
                        sample.has_literal = true;
                        masked.extend([
                            if c == '\'' { "'" } else { "\"" },
                            &"x".repeat(length - 2),
                            "\"",
                        ]);
                    }
                    Some((length, false)) => masked.push_str(&" ".repeat(length)),
                    None => masked.push_str(&rest[..plain.max(c.len_utf8())]),
                }
                if is_line_end(c) {
                    break;
                }
            }
            let line = masked[offset..].trim_start_matches(is_space);
            let start = masked.len() - line.len();
            sample.lines.extend(
                (!line.is_empty()).then(|| start..start + line.trim_end_matches(is_space).len()),
            );
            line_start = masked.len();
        }
        Sample { text: text[..sample.masked.len()].to_owned(), ..sample }
    }

    /// The non-blank masked lines, trimmed, each with its byte offset.
    pub(super) fn lines(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, &str)> + ExactSizeIterator + Clone {
        self.lines.iter().map(|range| (range.start, &self.masked[range.clone()]))
    }

    /// The arrow of each line that begins like a rule.
    pub(super) fn arrows(&self) -> impl Iterator<Item = &str> {
        self.lines().filter_map(|(_, line)| Some(&line[rule_head(line)?.1]))
    }

    /// The first occurrence in the masked text of one of the strings. They are tried in the order
    /// given, so an earlier string wins even if a later one appears before it.
    pub(super) fn find(&self, marks: &[&str]) -> Option<Range<usize>> {
        let mut present = marks.iter().filter(|mark| self.masked.contains(**mark));
        present.find_map(|mark| self.masked.find(mark).map(|start| start..start + mark.len()))
    }

    /// The range of the first masked line that satisfies `fits`.
    pub(super) fn find_line(&self, fits: impl Fn(&str) -> bool) -> Option<Range<usize>> {
        self.lines().find(|(_, line)| fits(line)).map(|(offset, line)| offset..offset + line.len())
    }

    /// The range of the first masked line that begins with one of `words`, as a whole word.
    pub(super) fn line_starting_with(&self, words: &[&str]) -> Option<Range<usize>> {
        let begins = |line: &str, word: &str| {
            line.strip_prefix(word).is_some_and(|rest| !rest.starts_with(is_name_character))
        };
        self.find_line(|line| words.iter().any(|word| begins(line, word)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_literals_are_masked_at_the_same_offsets() {
        let sample = Sample::of("S -> \"a|b\" /* %% */ T", 10);
        assert_eq!(sample.masked, "S -> \"xxx\"          T");
        assert_eq!(sample.find(&["%%", "|"]), None);
    }

    #[test]
    fn a_prime_does_not_open_a_literal() {
        assert_eq!(literal_or_comment_length("E' + T'", 1), None);
        assert_eq!(literal_or_comment_length("E '+' T", 2), Some((3, true)));
    }

    #[test]
    fn lines_end_in_lf_crlf_or_cr() {
        let found: Vec<_> = lines("a\nb\r\nc\rd").collect();
        assert_eq!(found, [(0, "a"), (2, "b"), (5, "c"), (7, "d")]);
    }

    #[test]
    fn a_rule_may_follow_a_number_but_not_a_word() {
        assert_eq!(rule_head("S -> a"), Some((0..1, 2..4)));
        assert_eq!(rule_head("1. S -> a"), Some((3..4, 5..7)));
        assert_eq!(rule_head("then S -> a"), None);
    }
}
