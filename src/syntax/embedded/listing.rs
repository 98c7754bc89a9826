//! Rewrites the layout of the C standard and the Java Language Specification with explicit bars.
//!
//! In that layout, called a "listing" here, a left side is alone on its line, and each indented
//! line below it is one alternative:
//!
//! ```text
//! block:                            block:
//!     { block_opt }                     "{" block? "}"
//!     statement         becomes         | statement
//! sign: one of                      sign:
//!     + -                               "+" | "-"
//! ```
//!
//! The result is EBNF if the listing has optional or repeated parts, and otherwise plain notation.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Remarks;
use crate::grammar::quoted;
use crate::syntax::characters::*;
use crate::syntax::grammar_text::{Extraction, Extractor};
use crate::syntax::interpretation::Assumption;
use crate::syntax::names::is_plain_name;
use crate::syntax::readers::plain::tokens::{is_bracketed, literal_length};
use crate::syntax::sample::{Sample, lines, rule_head};

/// After one of these phrases, each word is an alternative.
const ONE_OF: [&str; 2] = ["one of", "(one of)"];
/// The ways in which the subscript "opt" of an optional symbol is typed.
const OPTIONAL: [&str; 5] = ["_opt", "(opt)", "-opt", "_{opt}", "opt"];

/// The ranges of the left side and the arrow, if nothing but perhaps "one of" follows on the line.
fn lone_head(line: &str) -> Option<(Range<usize>, Range<usize>)> {
    rule_head(line).filter(|(_, arrow)| {
        line[arrow.end..].trim().is_empty() || ONE_OF.contains(&line[arrow.end..].trim())
    })
}

/// Whether the text is laid out as a listing. It is not if every rule has a terminator, or if `|`
/// separates alternatives. A `|` is taken for a terminal if few lines have one, and no line begins
/// or ends with it.
fn is_listing(sample: &Sample) -> bool {
    let lines = sample.lines().map(|(_, line)| line);
    let Some(arrow) = lines.clone().find_map(|line| Some(&line[lone_head(line)?.1])) else {
        return false;
    };
    // A single line such as `Grammar:` above rules with another arrow is a title.
    if sample.arrows().any(|other| other != arrow && is_strong_arrow(other))
        && sample.arrows().filter(|&other| other == arrow).count() == 1
    {
        return false;
    }
    let heads = sample.arrows().filter(|&other| other == arrow).count();
    let closed = lines.clone().zip(lines.clone().skip(1).map(Some).chain([None]));
    let closed = closed
        .filter(|(line, next)| {
            line.ends_with([';', '.']) && next.is_none_or(|next| rule_head(next).is_some())
        })
        .count();
    let barred = lines.clone().filter(|line| line.contains(is_bar));
    let is_operator = |line: &str| !line.starts_with(is_bar) && !line.ends_with(is_bar);
    let are_terminals = barred.clone().count() * 3 <= heads
        && barred.clone().all(is_operator)
        && lines.filter_map(lone_head).count() == heads;
    closed < heads
        && (barred.count() == 0 || are_terminals)
        && (arrow.starts_with(':') && arrow != "::=" || !sample.has_literal)
}

/// What the punctuation of a rewritten listing means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Punctuation {
    /// The listing has `x_opt`, or `[x]` and `{x}` without spaces, and was rewritten as EBNF.
    Operators,
    /// Some punctuation was put in quotes. Those quotes must not count as a sign of EBNF.
    Terminals,
    /// The punctuation is unchanged.
    AsTyped,
}

/// Rewrites a listing. `may_have_operators` says that the result may be EBNF. `None` if the text is
/// not a listing, or if no line had to be made into an alternative.
pub(in crate::syntax) fn extract(
    sample: &Sample,
    text: &str,
    may_have_operators: bool,
    remarks: &mut Remarks,
) -> Option<(Extraction, Punctuation)> {
    if !is_listing(sample) {
        return None;
    }
    let is_outermost = |line: &str| !line.starts_with(is_blank);
    let heads: FxHashSet<&str> = lines(text)
        .filter_map(|(_, line)| {
            Some(&line[lone_head(line).or(rule_head(line).filter(|_| is_outermost(line)))?.0])
        })
        .collect();
    let mut listing = Listing {
        extractor: Extractor::new(text),
        heads,
        has_brackets: false,
        is_ebnf: false,
        has_quoted: false,
    };
    let is_enclosed = |word: &str| {
        word.starts_with(['[', '{'])
            && listing.heads.contains(word.trim_matches(['[', '{', '}', ']']))
    };
    listing.has_brackets = may_have_operators && text.split(is_space).any(is_enclosed);
    listing.is_ebnf = listing.has_brackets
        || (may_have_operators
            && text.split(is_space).any(|word| listing.optional(word).is_some()));

    // The indentation of the current left side, that of its first alternative, and whether the rule
    // is a "one of".
    let (mut rule, mut first, mut lists_words) = (None, None, false);
    for (offset, line) in lines(text) {
        let content = line.trim_matches(is_space);
        let (indent, start) = (run_length(line, is_blank), offset + run_length(line, is_blank));
        if content.is_empty()
            || content.starts_with("//")
            || (indent == 0 && content.starts_with('#'))
        {
            continue;
        }
        if rule.is_none_or(|outer| indent <= outer) {
            (rule, first) = (lone_head(line).map(|_| indent), None);
            let body = rule_head(line).map_or(line.len(), |(_, arrow)| arrow.end);
            lists_words = ONE_OF.contains(&line[body..].trim());
            if lists_words {
                listing.extractor.replace(offset + body..offset + line.len(), "");
            } else {
                listing.words(&line[body..], offset + body, false);
            }
        } else if first.is_none() && ONE_OF.contains(&content) {
            lists_words = true;
            listing.extractor.replace(start..start + content.len(), "");
        } else {
            let is_further = first.is_some_and(|first| indent <= first || lists_words);
            if is_further || lists_words {
                remarks.add(Assumption::LineIsAlternative, start..start + content.len());
            }
            listing.extractor.replace(start..start, if is_further { "| " } else { "" });
            first = first.or(Some(indent));
            listing.words(content, start, lists_words);
        }
    }
    // With only one line under each left side, no assumption was recorded. Such a text is valid
    // plain notation already, and is left alone.
    let punctuation = if listing.is_ebnf {
        Punctuation::Operators
    } else if listing.has_quoted {
        Punctuation::Terminals
    } else {
        Punctuation::AsTyped
    };
    Some((listing.extractor.finish_keeping_rest()?, punctuation))
        .filter(|_| !remarks.assumptions.is_empty())
}

/// Rewrites the words of a listing.
struct Listing<'t> {
    extractor: Extractor<'t>,
    /// The names of the left sides.
    heads: FxHashSet<&'t str>,
    /// Whether `[x]` and `{x}` without spaces are EBNF operators, as in the Java specification.
    has_brackets: bool,
    /// Whether the output is EBNF, where every terminal that is not a name needs quotes.
    is_ebnf: bool,
    /// Whether any terminal has been put in quotes.
    has_quoted: bool,
}

impl Listing<'_> {
    /// The symbol `x`, if the word is `x_opt` or the like and `x` is a left side or punctuation.
    fn optional<'w>(&self, word: &'w str) -> Option<&'w str> {
        let name = OPTIONAL.iter().find_map(|suffix| word.strip_suffix(suffix))?;
        let is_symbol = self.heads.contains(name)
            || (!name.is_empty()
                && !word.chars().all(is_name_character)
                && !name.contains(char::is_alphanumeric));
        (is_symbol && !self.heads.contains(word)).then_some(name)
    }

    /// Rewrites each word of `line`, which begins at offset `start`. With `are_alternatives`, also
    /// puts `|` between the words.
    fn words(&mut self, line: &str, start: usize, are_alternatives: bool) {
        let line = &line[..line.find(" // ").unwrap_or(line.len())];
        let mut rest = line.trim_start_matches(is_space);
        while !rest.is_empty() {
            let offset = start + line.len() - rest.len();
            let length = literal_length(rest).unwrap_or(0);
            let word = &rest[..length + run_length(&rest[length..], |c| !is_space(c))];
            rest = rest[word.len()..].trim_start_matches(is_space);
            if length == 0 {
                self.word(word, offset, are_alternatives);
            }
            if are_alternatives && !rest.is_empty() {
                self.extractor.replace(offset + word.len()..offset + word.len(), " |");
            }
        }
    }

    /// Quotes the word if its punctuation would be misread, and turns an "opt" suffix into `?`.
    /// `is_alone` says that the word is a whole alternative.
    fn word(&mut self, word: &str, mut offset: usize, is_alone: bool) {
        let (mut symbol, may_have_brackets) =
            (word, self.has_brackets && !is_alone && !matches!(word, "[]" | "{}"));
        while may_have_brackets && symbol.len() > 1 && symbol.starts_with(['[', '{']) {
            (symbol, offset) = (&symbol[1..], offset + 1);
        }
        while may_have_brackets && symbol.len() > 1 && symbol.ends_with([']', '}']) {
            symbol = &symbol[..symbol.len() - 1];
        }
        let name = self.optional(symbol).filter(|_| self.is_ebnf).unwrap_or(symbol);
        let is_mark = !is_plain_name(name) && !is_bracketed(name);
        if is_mark
            && (self.is_ebnf
                || is_alone
                || name.contains(['|', '#', '\'', '"'])
                || name.contains("->"))
        {
            self.has_quoted = true;
            self.extractor.replace(offset..offset + name.len(), &quoted(name));
        }
        if name.len() < symbol.len() {
            self.extractor.replace(offset + name.len()..offset + symbol.len(), "?");
        }
    }
}
