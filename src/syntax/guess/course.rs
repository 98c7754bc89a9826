//! Whether a text is in the course notation, or was meant to be. A course file with a mistake must
//! get that mistake reported, not be read with `*` as a terminal.

use nom::branch::alt;
use nom::combinator::eof;
use nom::multi::many0_count;
use nom::{Input as _, Parser};

use crate::syntax::combinators::spaces;
use crate::syntax::input::{Input, Located, Parsed};
use crate::syntax::readers::course::tokens::{any_token, comment, head, is_name};

/// What ends in `* #` is one, and needs no closer look.
pub(super) fn has_course_ending(text: &str) -> bool {
    text.trim_end().strip_suffix('#').is_some_and(|text| text.trim_end().ends_with('*'))
}

pub(super) fn is_course(input: Input) -> bool {
    let before_hash = input.trim_end().strip_suffix('#');
    if before_hash.is_none() && !has_closing_star(input) {
        return false;
    }
    let tally = Tally::of(input);
    let is_most = |count: usize| count * 2 > tally.rules.max(1);
    let is_half = tally.stars > 0 && tally.stars * 2 >= tally.rules;
    let has_few_foreign_tokens = tally.foreign_tokens * 4 <= tally.rules + 4;
    (is_most(tally.free_stars) && (tally.quotes <= 1 || tally.hashes > 0))
        || (is_most(tally.stars) && tally.foreign_tokens == 0)
        || (is_half && tally.has_star_hash && has_few_foreign_tokens)
        || (is_half && before_hash.is_some() && tally.hashes == 1 && has_few_foreign_tokens)
        || (tally.stars_before_rules_on_line > 0 && has_few_foreign_tokens)
        || (tally.ends_in_closing_hash
            && tally.hashes == 1
            && tally.foreign_tokens <= usize::from(input.contains('*'))
            && tally.rules > 0)
}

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

/// Whether a `*` before this input ends a rule.
fn closes_rule(next: Input) -> bool {
    next.starts_with('#')
        || alt((head, eof.map(drop))).parse(next).is_ok()
        || ((any_token, eof).parse(next).is_ok() && next.starts_line())
}

#[derive(Default)]
struct Tally {
    rules: usize,
    /// Stars that close a rule.
    stars: usize,
    /// Those of them with space before.
    free_stars: usize,
    /// Those of them that the next rule follows on the same line.
    stars_before_rules_on_line: usize,
    has_star_hash: bool,
    hashes: usize,
    /// The last token is a `#` that is not a whole alternative.
    ends_in_closing_hash: bool,
    /// Tokens that the course notation does not have.
    foreign_tokens: usize,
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
            (input, previous) = (rest, token.text);
        }
        tally
    }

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
