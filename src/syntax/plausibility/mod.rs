//! The net under every guess: readings that follow the rules, but may not be what the author meant.
//! These show only in the grammar that was read.

mod comments;
mod epsilon;
mod left_sides;
mod punctuation;

use super::findings::Findings;
use super::interpretation::Interpretation;
use super::notation::Notation;
use super::notes::warning;
use crate::ast::{File, Item, ItemKind, Rule};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::util::text::backticked;

pub(super) fn check(
    text: &str,
    interpretation: &Interpretation,
    file: &File,
    grammar: &Grammar,
    findings: &mut Findings,
) {
    match interpretation.notation.value {
        Notation::Plain | Notation::Compact => {
            if interpretation.epsilons.value.is_empty() {
                epsilon::check(grammar, findings);
            }
            comments::check(text, file, grammar, findings);
            left_sides::check(text, grammar, findings);
            punctuation::check_plain(text, grammar, &interpretation.arrow.value, findings);
        }
        Notation::Ebnf => {
            file.walk(&mut |item| check_ellipsis(item, findings));
            file.rules.iter().for_each(|rule| check_description(rule, text, findings));
            punctuation::check_ebnf(text, grammar, findings);
        }
        _ => {}
    }
}

fn check_ellipsis(item: &Item, findings: &mut Findings) {
    if let ItemKind::Prose(text) = &item.kind
        && text.starts_with(['.', '…'])
    {
        let message = format!("{} was read as one terminal", backticked(text));
        findings.once("ellipsis", || Diagnostic::warning(Code::Guess, message).at(item.span, ""));
    }
}

/// `letter = /* any letter */ .`
fn check_description(rule: &Rule, text: &str, findings: &mut Findings) {
    if let [only] = rule.alternatives()
        && let [Item { kind: ItemKind::Prose(_), span }] = only.items()
        && text[..span.start()].trim_end().ends_with('*')
    {
        findings.once("description", || {
            let message = format!(
                "{} is only described by a comment, which was read as one terminal",
                backticked(rule.name.as_str())
            );
            warning(message, *span, "if the rule is empty, write `\"\"`")
        });
    }
}
