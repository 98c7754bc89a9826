//! Helpers for the unit tests of the transformations.

use super::draft::Alternative;
pub(super) use crate::grammar::testing::{grammar, nonterminal as id};
use crate::grammar::{Grammar, Symbol};

/// The symbols whose names `text` lists, separated by spaces.
pub(super) fn symbols(grammar: &Grammar, text: &str) -> Vec<Symbol> {
    let symbol = |name| grammar.terminal(name).map_or_else(|| id(grammar, name).into(), Into::into);
    text.split_whitespace().map(symbol).collect()
}

/// The alternatives of the non-terminal with this name.
pub(super) fn alternatives(grammar: &Grammar, name: &str) -> Vec<Alternative> {
    grammar.rules_of(id(grammar, name)).map(Alternative::from).collect()
}

/// The rules of one non-terminal as text, such as `a S | ε`.
pub(super) fn rules(grammar: &Grammar, name: &str) -> String {
    let text = |rhs: &[Symbol]| match rhs {
        [] => "ε".to_owned(),
        _ => Vec::from_iter(rhs.iter().map(|&symbol| grammar.name(symbol))).join(" "),
    };
    Vec::from_iter(grammar.rules_of(id(grammar, name)).map(|rule| text(rule.rhs))).join(" | ")
}
