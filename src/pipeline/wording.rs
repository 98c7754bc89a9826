//! Phrases that several passes use in their messages, such as a quoted sentence or rule, and the
//! description of how far a search got.

use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::language::compare::Comparison;
use crate::language::search::{End, Reach};
use crate::util::text::{backticked, clipped, counted, thousands};

/// A sentence for use in a message: its terminals in backticks, shortened if there are many, or the
/// words "the empty sentence".
pub(super) fn sentence(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    const SHOWN: usize = 200;
    match terminals {
        [] => "the empty sentence".to_owned(),
        _ => format!(
            "`{}`",
            clipped(&grammar.shown_sequence(&terminals[..terminals.len().min(SHOWN)]), SHOWN)
        ),
    }
}

/// A rule for use in a message, in backticks. A long rule is shortened.
pub(super) fn rule(grammar: &Grammar, id: RuleId) -> String {
    let rule = grammar.rule(id);
    backticked(&format!(
        "{} -> {}",
        grammar.shown(rule.lhs),
        grammar.shown_sequence(&rule.rhs[..rule.rhs.len().min(40)])
    ))
}

/// Says why a search that found nothing stopped, and whether that proves anything.
pub(super) fn describe_search_end(reach: Reach) -> &'static str {
    match reach.ended_by {
        End::Budget => "The search reached its step limit there, so this is not a proof.",
        End::Length => "Longer sentences were not searched, so this is not a proof.",
        End::Language | End::Success => "The language has no sentence longer than that.",
    }
}

/// Says which sentences were tried by a comparison of two grammars that found no difference.
pub(super) fn describe_comparison(comparison: &Comparison) -> String {
    if comparison.is_unchanged {
        return "The two grammars have the same rules.".to_owned();
    }
    if comparison.is_empty() {
        return "Even the shortest sentences are too long to generate and parse.".to_owned();
    }
    let (sentences, length) =
        (counted(comparison.sentences, "sentence"), thousands(comparison.reach.length as usize));
    if comparison.reach.ended_by == End::Language {
        return format!(
            "Both languages are finite, and all their sentences ({}) are the same.",
            thousands(comparison.sentences)
        );
    }
    let rules = match comparison.usable_rules - comparison.covered_rules {
        0 => format!("all {}", counted(comparison.usable_rules, "usable rule")),
        _ => format!(
            "{} of the {}",
            thousands(comparison.covered_rules),
            counted(comparison.usable_rules, "usable rule")
        ),
    };
    let limit = if comparison.reach.ended_by == End::Budget {
        ", where the step limit was reached"
    } else {
        ""
    };
    let by_length = match (comparison.sentences, comparison.reach.length) {
        (0, 0) => String::new(),
        _ => format!("the {sentences} up to length {length}{limit}, and "),
    };
    format!(
        "Compared: {by_length}{} using {rules} of the two grammars. This is a search, not a proof.",
        counted(comparison.random_sentences, "random sentence")
    )
}
