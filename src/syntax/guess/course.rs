//! Decides whether a text is in the course notation, or was meant to be.
//!
//! In that notation, `*` ends each rule and `#` ends the file:
//!
//! ```text
//! S -> a S | B *
//! B -> b * #
//! ```
//!
//! A course file with a mistake, such as a missing `*`, must have that mistake reported, and must
//! not be read as plain notation with `*` as a terminal. So the test is tolerant: it compares the
//! number of rules with the number of stars that end a rule and the number of tokens that the
//! notation does not have.

use nom::branch::alt;
use nom::combinator::eof;
use nom::multi::many0_count;
use nom::{Input as _, Parser};

use crate::syntax::combinators::spaces;
use crate::syntax::input::{Input, Located, Parsed};
use crate::syntax::readers::course::tokens::{any_token, comment, head, is_name};

/// Whether the text ends in `* #`, which identifies a course file without further checks.
pub(super) fn has_course_ending(text: &str) -> bool {
    text.trim_end().strip_suffix('#').is_some_and(|text| text.trim_end().ends_with('*'))
}

/// Whether a text that does not end in `* #` still resembles a course file enough to be read as
/// one.
pub(super) fn is_course(input: Input) -> bool {
    let ends_in_hash = input.trim_end().ends_with('#');
    if !ends_in_hash && !has_closing_star(input) {
        return false;
    }
    let tally = Tally::of(input);
    let is_most = |count: usize| count * 2 > tally.rules.max(1);
    let half_have_stars = tally.stars > 0 && tally.stars * 2 >= tally.rules;
    let has_few_foreign_tokens = tally.foreign_tokens * 4 <= tally.rules + 4;

    // Any one of these resemblances is enough.
    let has_mostly_free_stars =
        is_most(tally.free_stars) && (tally.quotes <= 1 || tally.hashes > 0);
    let has_stars_and_nothing_foreign = is_most(tally.stars) && tally.foreign_tokens == 0;
    let has_end_mark = tally.has_star_hash || (ends_in_hash && tally.hashes == 1);
    let has_stars_and_end_mark = half_have_stars && has_end_mark && has_few_foreign_tokens;
    let has_star_between_rules = tally.stars_before_rules_on_line > 0 && has_few_foreign_tokens;
    let tolerated_foreign_tokens = if input.contains('*') { 1 } else { 0 };
    let has_rules_and_final_hash = tally.ends_in_closing_hash
        && tally.hashes == 1
        && tally.foreign_tokens <= tolerated_foreign_tokens
        && tally.rules > 0;
    has_mostly_free_stars
        || has_stars_and_nothing_foreign
        || has_stars_and_end_mark
        || has_star_between_rules
        || has_rules_and_final_hash
}

/// Whether any `*` in the text is in a position to end a rule.
fn has_closing_star(mut input: Input) -> bool {
    while let Some(offset) = memchr::memchr(b'*', input.as_bytes()) {
        input = input.take_from(offset + 1);
        if after_comments(input).is_ok_and(|(next, _)| closes_rule(next)) {
            return true;
        }
    }
    false
}

fn after_comments(input: Input) -> Parsed<()> {
    (spaces, many0_count(comment)).map(drop).parse(input)
}

/// Whether a `*` directly before `next` ends a rule: it is followed by `#`, by another rule, by the
/// end of the text, or by one last token on a line of its own.
fn closes_rule(next: Input) -> bool {
    next.starts_with('#')
        || alt((head, eof.map(drop))).parse(next).is_ok()
        || ((any_token, eof).parse(next).is_ok() && next.starts_line())
}

/// Counts of the tokens that speak for and against the course notation.
#[derive(Default)]
struct Tally {
    rules: usize,
    /// The number of stars that end a rule.
    stars: usize,
    /// The number of stars that end a rule and have white space before them.
    free_stars: usize,
    /// The number of `free_stars` that are followed by the next rule on the same line.
    stars_before_rules_on_line: usize,
    /// Some `*` is followed by `#`, other than as the right side of `A -> * #`.
    has_star_hash: bool,
    hashes: usize,
    /// The last token is a `#` that is not a whole alternative.
    ends_in_closing_hash: bool,
    /// The number of tokens that the course notation does not have.
    foreign_tokens: usize,
    /// The number of `foreign_tokens` that begin with a quote.
    quotes: usize,
}

impl Tally {
    fn of(text: Input) -> Self {
        let mut tally = Tally::default();
        let mut input = spaces(text).map_or(text, |(rest, ())| rest);
        let mut previous = "";
        while let Ok((mut rest, token)) = any_token(input) {
            tally.rules += usize::from(head(input).is_ok());
            match token.text {
                "*" => {
                    rest = after_comments(rest).map_or(rest, |(next, ())| next);
                    tally.count_star(input, rest, previous);
                }
                "#" => {
                    tally.hashes += 1;
                    let is_alternative = matches!(previous, "|" | "->") && !input.starts_line();
                    tally.ends_in_closing_hash = rest.is_empty() && !is_alternative;
                }
                "->" | "|" => {}
                word if is_name(word) => {}
                other => {
                    tally.foreign_tokens += 1;
                    tally.quotes += usize::from(other.starts_with(['\'', '"']));
                }
            }
            input = rest;
            previous = token.text;
        }
        tally
    }

    /// `star` is the input at a `*`, `next` the input after it, and `previous` the token before it.
    fn count_star(&mut self, star: Input, next: Input, previous: &str) {
        if closes_rule(next) {
            let is_free = star.follows_space();
            self.stars += 1;
            self.free_stars += usize::from(is_free);
            self.stars_before_rules_on_line +=
                usize::from(is_free && !next.starts_line() && head(next).is_ok());
            self.has_star_hash |= next.starts_with('#') && (next.starts_line() || previous != "->");
        }
    }
}
