//! The beginning of a text without its comments and the content of its literals, in which the marks
//! of a notation can be sought before it is known.

use std::ops::Range;

use super::characters::*;
use super::readers::plain::tokens::{head, literal_length};

/// So many lines tell how a file is written.
pub(super) const SAMPLE_LINES: usize = 100;
const MAX_BYTES: usize = 1 << 18;

pub(super) struct Sample {
    pub text: String,
    /// Has the offsets of the text. Comments are spaces, and literals are filled with `x`.
    pub masked: String,
    /// Those that are not blank, without the space around them.
    lines: Vec<Range<usize>>,
    pub has_literal: bool,
}

/// Each line with its offset, without its end.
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

/// The left side and the arrow of a line that has the shape of a rule, perhaps behind a number or a
/// bullet.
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

/// The length of the literal or the comment at an offset, with whether it is a literal.
pub(super) fn literal_or_comment_length(text: &str, offset: usize) -> Option<(usize, bool)> {
    let (before, rest) = text.split_at(offset);
    // Sought no further, so that a text full of open comments does not take quadratic time.
    const MAX_COMMENT_BYTES: usize = 1 << 14;
    let block = |closer: &str| {
        Some((
            places(&rest[2..rest.floor_char_boundary(MAX_COMMENT_BYTES)], closer).next()? + 4,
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
    pub(super) fn of(text: &str, max_lines: usize) -> Self {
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

    /// The bare lines, each with its offset.
    pub(super) fn lines(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, &str)> + ExactSizeIterator + Clone {
        self.lines.iter().map(|range| (range.start, &self.masked[range.clone()]))
    }

    /// The arrows of the lines that have the shape of a rule.
    pub(super) fn arrows(&self) -> impl Iterator<Item = &str> {
        self.lines().filter_map(|(_, line)| Some(&line[rule_head(line)?.1]))
    }

    /// Where the first of the marks stands that does.
    pub(super) fn find(&self, marks: &[&str]) -> Option<Range<usize>> {
        let mut present = marks.iter().filter(|mark| self.masked.contains(**mark));
        present.find_map(|mark| self.masked.find(mark).map(|start| start..start + mark.len()))
    }

    /// The first line that passes the test.
    pub(super) fn find_line(&self, fits: impl Fn(&str) -> bool) -> Option<Range<usize>> {
        self.lines().find(|(_, line)| fits(line)).map(|(offset, line)| offset..offset + line.len())
    }

    /// The first line that begins with one of the words.
    pub(super) fn line_starting_with(&self, words: &[&str]) -> Option<Range<usize>> {
        let begins = |line: &str, word: &str| {
            line.strip_prefix(word).is_some_and(|rest| !rest.starts_with(is_name_character))
        };
        self.find_line(|line| words.iter().any(|word| begins(line, word)))
    }
}
