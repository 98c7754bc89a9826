//! Takes the grammar out of a report that cfgpipe printed, so that its output can be read again.
//!
//! ```text
//! == factor ==
//! S -> a S1           these two lines
//! S1 -> b | c         are extracted
//! ```
//!
//! A "listing" is a paragraph that consists only of rules. If a report has several, the last one is
//! taken, as it is the result of the last pass.

use std::ops::Range;

use super::Remarks;
use crate::pass_name::{Output, PassName};
use crate::syntax::grammar_text::{Extraction, Extractor};
use crate::syntax::interpretation::Assumption;
use crate::syntax::sample::{Sample, lines, rule_head};

/// The end of the comment that a report prints for a non-terminal without rules.
const NO_RULES_COMMENT: &str = " has no rules, and derives nothing";

/// Whether the line is like the heading of a pass: `== factor ==`, or in Markdown `## factor`.
fn is_heading(line: &str) -> bool {
    let name = line
        .strip_prefix("== ")
        .and_then(|rest| rest.strip_suffix(" =="))
        .or(line.strip_prefix("## "));
    let pass = name.map(|name| name.split('=').next().unwrap_or(name));
    pass.is_some_and(|pass| {
        pass.starts_with(char::is_lowercase)
            && pass.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-')
    })
}

/// The last listing of a report. `None` if the text is not a report, or has no listing.
pub(in crate::syntax) fn extract(
    sample: &Sample,
    text: &str,
    remarks: &mut Remarks,
) -> Option<Extraction> {
    let first = lines(text)
        .next()?
        .1
        .strip_prefix("## ")
        .map(|name| name.split('=').next().unwrap_or(name));
    if !first.and_then(PassName::parse).is_some_and(|pass| pass.output() == Output::Grammar) {
        sample.find_line(|line| line.starts_with("== ") && is_heading(line))?;
    }
    // The range of each listing, and the range of the heading above it.
    let mut listings: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    let (mut heading, mut paragraph) = (None, None::<Range<usize>>);
    for (offset, line) in lines(text).chain([(text.len(), "")]) {
        let range = offset..offset + line.len();
        if !line.trim().is_empty() && !is_heading(line) && !line.starts_with("```") {
            paragraph = Some(paragraph.map_or(range.start, |before| before.start)..range.end);
            continue;
        }
        listings.extend(
            paragraph.take().filter(|range| is_listing(&text[range.clone()])).zip(heading.clone()),
        );
        heading = Some(range).filter(|_| is_heading(line)).or(heading);
    }
    // A report has one listing under each heading. If there are more, a person wrote the file, and
    // all of it must be read.
    let (listing, heading) =
        listings.pop().filter(|last| listings.last().is_none_or(|before| before.1 != last.1))?;
    if !listings.is_empty() {
        remarks.add(Assumption::LastGrammar, heading.clone());
    }
    let own_lines =
        lines(&text[listing.clone()]).map(|(offset, line)| (listing.start + offset, line));
    for (offset, line) in own_lines.clone() {
        if let Some(name) =
            line.strip_prefix("// ").and_then(|rest| rest.strip_suffix(NO_RULES_COMMENT))
        {
            remarks.add(Assumption::NonterminalWithoutRules, offset + 3..offset + 3 + name.len());
        }
    }
    // The course's style ends each line in `#` and sorts the rules, which loses the start symbol.
    if own_lines.clone().all(|(_, line)| line.ends_with(" #")) {
        remarks.add(
            Assumption::SortedRules,
            listing.start..listing.start + text[listing.clone()].find(' ').unwrap_or(0),
        );
    }
    let mut extractor = Extractor::new(text);
    extractor.copy(listing);
    extractor.finish_dropping_rest()
}

/// The arrow of a grammar that a report printed with EBNF operators.
pub(in crate::syntax) const FOLDED_ARROW: &str = "::=";

/// Whether a paragraph has rules and nothing else.
fn is_listing(paragraph: &str) -> bool {
    ["->", FOLDED_ARROW].into_iter().any(|mark| is_listing_with(mark, paragraph))
}

/// Whether every line of the paragraph fits a listing whose arrow is `mark`. A table, which has
/// ` │ ` between its columns, does not.
fn is_listing_with(mark: &str, paragraph: &str) -> bool {
    let is_rule = |line: &str| {
        rule_head(line).is_some_and(|(name, arrow)| name.start == 0 && line[arrow] == *mark)
    };
    let continues = |line: &str| {
        line.starts_with(' ')
            && (line.trim_start().starts_with('|') || line.trim_start().starts_with(mark))
    };
    let is_lone_name =
        |line: &str| !line.contains(' ') || (line.starts_with('<') && line.ends_with('>'));
    let fits = |line: &str| {
        is_rule(line)
            || continues(line)
            || is_lone_name(line)
            || line.starts_with("%start ")
            || line.ends_with(NO_RULES_COMMENT)
    };
    paragraph.contains(mark)
        && !paragraph.contains(" │ ")
        && lines(paragraph).all(|(_, line)| fits(line))
}
