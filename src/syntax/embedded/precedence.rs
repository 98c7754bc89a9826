//! Removes Yacc-style precedence from a grammar in plain, compact or EBNF notation.
//!
//! ```text
//! %left + -                                 (removed)
//! E -> E + E | - E %prec NEG | id           E -> E + E | - E | id
//! ```
//!
//! Each declaration such as `%left + -` is one precedence "level". Left in the text, its operators
//! would mislead the later guesses. `readers::levels` parses the removed pieces separately.

use std::ops::Range;

use crate::ast::Associativity;
use crate::syntax::characters::{
    is_blank, is_space, is_strong_arrow, line_length, name_length, run_length,
};
use crate::syntax::grammar_text::{Extraction, Extractor};
use crate::syntax::readers::levels::{MARK, symbol_length};
use crate::syntax::sample::{Sample, literal_or_comment, rule_head};

/// The number of lines that are searched for declarations above the first rule.
const MAX_LEVELS: usize = 10_000;

/// The text without its precedence declarations and `%prec` annotations, and the ranges that were
/// removed. `None` if there are no declarations.
///
/// Declarations count only above the rules, and `%prec` only in a file with declarations. Anywhere
/// else these words are terminals.
pub(in crate::syntax) fn extract(
    sample: &Sample,
    text: &str,
) -> Option<(Extraction, Vec<Range<usize>>)> {
    let is_rule = |line: &str| {
        rule_head(line)
            .is_some_and(|(_, arrow)| arrow.end < line.len() || is_strong_arrow(&line[arrow]))
    };
    let is_level = |line: &str| {
        let rest = Associativity::ALL.iter().find_map(|kind| line.strip_prefix(kind.directive()));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(is_blank))
    };
    // There may be more declarations than the usual sample holds.
    let is_short = sample.find_line(is_rule).is_none() && sample.find_line(is_level).is_some();
    let longer = is_short.then(|| Sample::of(text, MAX_LEVELS));
    let above = longer.as_ref().unwrap_or(sample).lines().take_while(|(_, line)| !is_rule(line));
    let levels: Vec<_> = above.filter(|(_, line)| is_level(line)).collect();
    // Lemon ends its declarations with a full stop. They stay, so that Lemon is still recognised.
    let is_closed = |line: &str| {
        line.strip_suffix('.').is_some_and(|rest| rest.ends_with(char::is_alphanumeric))
    };
    if levels.iter().all(|(_, line)| is_closed(line)) {
        return None;
    }
    let mut places: Vec<_> =
        levels.iter().map(|&(offset, line)| offset..offset + line.len()).collect();
    places.extend(prec_annotations(text, places.last()?.end));
    let mut extractor = Extractor::new(text);
    for place in &places {
        extractor.replace(place.clone(), "");
    }
    Some((extractor.finish_keeping_rest()?, places))
}

/// The range of each `%prec NAME` from `offset` onwards, outside comments and literals.
fn prec_annotations(text: &str, mut offset: usize) -> Vec<Range<usize>> {
    let mut prec_annotations = Vec::new();
    while let Some(c) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let is_prec = text[..offset].ends_with(is_space)
            && rest
                .strip_prefix(MARK)
                .is_some_and(|after| after.is_empty() || after.starts_with(is_space));
        if is_prec {
            let end = offset + annotation_length(rest);
            prec_annotations.push(offset..end);
            offset = end;
        } else if c == '#' && text[..offset].ends_with(is_space) && !rest.starts_with("#x") {
            // A comment, whereas `#x20` is a character in EBNF.
            offset += line_length(rest);
        } else if let Some(opaque) = literal_or_comment(text, offset) {
            offset += opaque.length;
        } else {
            offset += c.len_utf8();
        }
    }
    prec_annotations
}

/// The length of the `%prec NAME` at the start of `text`.
fn annotation_length(text: &str) -> usize {
    let name_start = MARK.len() + run_length(&text[MARK.len()..], is_blank);
    let rest = &text[name_start..];
    let symbol = &rest[..symbol_length(rest).unwrap_or(0)];
    // A `|` or the rule's terminator may follow the name without a space.
    let name = match name_length(symbol, &[]) {
        0 if symbol == "|" => "",
        0 => symbol.strip_suffix([';', '.']).filter(|name| !name.is_empty()).unwrap_or(symbol),
        length if symbol[length..].starts_with(['|', ';', '.']) => &symbol[..length],
        _ => symbol,
    };
    name_start + name.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prec_ends_before_a_bar_and_does_not_count_in_a_literal() {
        let text = "E -> - E %prec NEG| ' %prec X '";
        let found: Vec<_> = prec_annotations(text, 0).into_iter().map(|at| &text[at]).collect();
        assert_eq!(found, ["%prec NEG"]);
    }
}
