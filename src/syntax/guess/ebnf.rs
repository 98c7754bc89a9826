//! Detects the dialect of a file that is known to be EBNF (see `EbnfDialect` for the features).
//!
//! ```text
//! list = item, {",", item};       arrow `=`, commas between symbols, terminators
//! name ::= [a-z]+                 arrow `::=`, square brackets are character classes
//! ```
//!
//! The comments and literals are removed first. The features are then read off the remaining text.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::source::{SourceId, Span};
use crate::syntax::characters::*;
use crate::syntax::ebnf_dialect::{ClassLikeness, EbnfDialect, contains_literal};
use crate::syntax::interpretation::{Assumption, Decision};
use crate::syntax::names::single_spaced;
use crate::syntax::notation::W3C_HEADER;
use crate::syntax::readers::ebnf::tokens::{
    TOKEN_SECTIONS, brackets_length, comment_delimiters, comment_length, literal_length,
};

/// Where one arrow begins with another, the longer comes first.
const ARROWS: &[&str] = &["::==", "::=", "-->", "->", "→", "⟶", "=>", ":=", "<-", "=", ":"];

/// The rules of a text without their comments and literals, which can be removed before the dialect
/// is known.
#[derive(Default)]
struct Survey<'s> {
    /// The pieces of text between the comments and literals.
    bare: Vec<&'s str>,
    has_literal: bool,
    /// The ranges of the square brackets that close on the line where they open.
    brackets: Vec<Range<usize>>,
}

impl<'s> Survey<'s> {
    /// `None` if `comments_nest` is set and a `(*` comment is then never closed.
    fn of(text: &'s str, comments_nest: bool) -> Option<Self> {
        let mut survey = Survey::default();
        let (mut start, mut offset) = (0, 0);
        while let Some(c) = text[offset..].chars().next() {
            let rest = &text[offset..];
            if let plain @ 1.. = run_length(rest, |c| {
                c.is_ascii_alphanumeric() || matches!(c, ' ' | '\n' | '|' | ',' | '-' | '_')
            }) {
                offset += plain;
                continue;
            }
            let is_prime =
                is_prime(c) && text[..offset].ends_with(|c| is_name_character(c) || is_prime(c));
            let brackets = brackets_length(rest);
            survey.brackets.extend(brackets.map(|length| offset..offset + length));
            let skipped = if brackets
                .is_some_and(|length| is_class_with_delimiters(inside(&rest[..length])))
            {
                brackets
            } else if let Some((_, closer)) = comment_delimiters(rest) {
                match comment_length(rest, closer, comments_nest) {
                    None if comments_nest && closer == "*)" => return None,
                    length => length.or(Some(rest.len())),
                }
            } else if matches!(c, '@' | '<')
                && TOKEN_SECTIONS.iter().any(|mark| rest.starts_with(mark))
            {
                Some(rest.len())
            } else {
                let literal = literal_length(rest, true).filter(|_| !is_prime);
                survey.has_literal |= literal.is_some();
                literal
            };
            match skipped {
                Some(length) => {
                    survey.bare.push(&text[start..offset]);
                    offset += length;
                    start = offset;
                }
                None => offset += c.len_utf8(),
            }
        }
        survey.bare.push(&text[start..]);
        Some(survey)
    }

    /// Whether the string appears outside comments and literals.
    fn has(&self, mark: &str) -> bool {
        self.bare.iter().any(|piece| piece.contains(mark))
    }
}

/// Whether the content of square brackets looks like a character class with a quote, `#` or `/` in
/// it, as in `[^"]`. Those characters must not be taken to begin a literal or a comment.
fn is_class_with_delimiters(inside: &str) -> bool {
    let is_tight = inside.starts_with('^') || (!inside.contains(' ') && !contains_literal(inside));
    is_tight && inside.contains(['#', '\'', '"', '`', '/'])
}

/// Detects the dialect of `text`. `arrow` is the arrow if it is already known.
pub(super) fn guess(
    text: &str,
    source: SourceId,
    arrow: Option<&str>,
    extension: &str,
) -> Decision<EbnfDialect> {
    // ISO comments nest. But if that leaves one unclosed, a comment merely mentions `(*`, and each
    // comment ends at its first `*)`.
    let nested = Survey::of(text, true);
    let comments_nest = nested.is_some();
    let survey = nested.or_else(|| Survey::of(text, false)).unwrap_or_default();
    let first_arrow = |piece: &&str| {
        let found = ARROWS.iter().filter_map(|&arrow| Some((piece.find(arrow)?, arrow)));
        found.min_by_key(|found| found.0).map(|found| found.1)
    };
    let formal = || ARROWS[..2].iter().copied().find(|arrow| survey.has(arrow));
    let arrow =
        arrow.or_else(formal).or_else(|| survey.bare.iter().find_map(first_arrow)).unwrap_or("=");
    let has_commas = arrow == "=" && survey.has(",");
    let left_sides = left_sides(&survey, arrow);
    let is_closed = |side: &LeftSide| side.before.trim_end().ends_with([';', '.']);
    let last = survey.bare.iter().map(|piece| piece.trim_end()).rfind(|piece| !piece.is_empty());
    let is_all_closed = last.is_some_and(|last| last.ends_with([';', '.']))
        && left_sides
            .iter()
            .skip(1)
            .all(|side| is_closed(side) || side.before.trim_end().is_empty());
    let is_iso_mark = |c| is_name_character(c) || is_space(c) || "=,;.|/!()[]{}:-*?".contains(c);
    let is_iso = has_commas
        && is_all_closed
        && survey.bare.iter().all(|piece| piece.chars().all(is_iso_mark));
    let has_code_point =
        survey.has("#x") || survey.brackets.iter().any(|range| text[range.clone()].contains("#x"));
    let is_number = |side: &LeftSide| {
        let number = side.before.trim_end().strip_suffix(']');
        number.is_some_and(|number| number.trim_end_matches(char::is_alphanumeric).ends_with('['))
    };
    let names = left_sides
        .iter()
        .map(|side| (side.name.replace(is_space, ""), single_spaced(side.name).into()));
    let is_gbnf = extension == "gbnf"
        || (arrow == "::="
            && left_sides.first().is_some_and(|side| side.name == "root")
            && !is_all_closed
            && !survey.has("{ ")
            && !text.starts_with(W3C_HEADER)
            && text.contains('\\'));
    let mut decision = Decision::from(EbnfDialect {
        is_gbnf,
        arrow: arrow.to_owned(),
        has_commas,
        quotes_terminals: text.starts_with(W3C_HEADER)
            || survey.has_literal
            || has_code_point
            || is_gbnf
            || is_iso,
        has_terminators: arrow == "=" || is_all_closed,
        has_numbers: left_sides.first().is_some_and(is_number),
        has_escapes: is_gbnf || (arrow != "::=" && !has_commas),
        comments_nest,
        class_threshold: ClassLikeness::Class,
        heads: FxHashMap::from_iter(names.rev()),
    });
    classify_brackets(text, source, &survey, &mut decision);
    decision
}

struct LeftSide<'s> {
    /// The text before the name, back to the previous arrow, literal or comment. It shows whether
    /// the previous rule has a terminator, and whether this rule has a number.
    before: &'s str,
    name: &'s str,
}

/// The name before each occurrence of `arrow`, in source order.
fn left_sides<'s>(survey: &Survey<'s>, arrow: &str) -> Vec<LeftSide<'s>> {
    let left_side = |text: &'s str| {
        let text = text.trim_end_matches(is_space);
        let is_part = |c| {
            is_name_character(c)
                || matches!(c, '-' | '\'' | '>')
                || (c == ' ' && (arrow == "=" || text.ends_with('>')))
                || (c == '.' && arrow != "=")
        };
        let before = text.trim_end_matches(is_part);
        LeftSide {
            before: before.trim_end_matches('<'),
            name: text[before.len()..].trim_matches([' ', '>']),
        }
    };
    let before_arrows = |piece: &&'s str| {
        let end = piece.contains(arrow).then(|| piece.rfind(arrow)).flatten();
        end.map(|end| piece[..end].split(arrow)).into_iter().flatten()
    };
    survey.bare.iter().flat_map(before_arrows).map(left_side).collect()
}

/// Decides which square brackets are character classes, by setting `class_threshold`.
///
/// Ambiguous brackets such as `[abc]` can be classes only in a file whose arrow is `::=`. There
/// they are read like the file's unambiguous brackets, and the choices that the author may not
/// expect are recorded as assumptions.
fn classify_brackets(
    text: &str,
    source: SourceId,
    survey: &Survey,
    decision: &mut Decision<EbnfDialect>,
) {
    let Decision { value: dialect, evidence } = decision;
    if text.starts_with(W3C_HEADER) || dialect.is_gbnf {
        return dialect.class_threshold = ClassLikeness::Option;
    }
    if dialect.arrow != "::=" {
        return;
    }
    // W3C specifications also use brackets for constraints (`[wfc: …]`) and for rule numbers.
    let is_remark = |inside: &str| {
        let kind = inside.trim_start().split_once(':').map_or("", |(kind, _)| kind);
        ["wfc", "vc", "nsc"].iter().any(|known| kind.eq_ignore_ascii_case(known))
            || (dialect.has_numbers
                && inside.starts_with(|c: char| c.is_ascii_digit())
                && simple_length(inside) == inside.len())
    };
    let brackets = survey.brackets.iter().map(|range| (range, inside(&text[range.clone()])));
    let brackets: Vec<_> = brackets
        .filter(|(_, inside)| !is_remark(inside))
        .map(|(range, inside)| (range, inside, dialect.likeness(inside)))
        .collect();
    let has = |wanted| brackets.iter().any(|&(_, _, likeness)| likeness == wanted);
    let may_be_class = dialect.quotes_terminals || has(ClassLikeness::Class);
    let is_w3c = may_be_class && !has(ClassLikeness::Option) && !survey.has("{ ");
    if is_w3c && has(ClassLikeness::Class) {
        dialect.class_threshold = ClassLikeness::Letter;
    } else if is_w3c && !has(ClassLikeness::Letter) {
        dialect.class_threshold = ClassLikeness::Unclear;
    }
    for &(range, inside, likeness) in &brackets {
        let is_word = inside.len() > 3 && inside.chars().all(char::is_alphabetic);
        let assumption = match (likeness, likeness >= dialect.class_threshold) {
            (ClassLikeness::Letter, true) => Assumption::Class,
            (ClassLikeness::Unclear, true) if is_word => Assumption::Class,
            (ClassLikeness::Unclear, false) if may_be_class && !inside.starts_with(' ') => {
                Assumption::Option
            }
            _ => continue,
        };
        evidence.add(assumption, Span::new(source, range.clone()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_ebnf_has_commas_and_terminators() {
        let dialect = guess("item list = item, {\",\", item};", SourceId::MAIN, None, "").value;
        assert_eq!(dialect.arrow, "=");
        assert!(dialect.has_commas && dialect.has_terminators);
        assert_eq!(dialect.head("itemlist"), Some("item list"));
    }
}
