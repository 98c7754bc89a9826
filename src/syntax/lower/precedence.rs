//! The precedence that a file has.

use super::rules::Lowering;
use super::vocabulary::{Vocabulary, key_of};
use crate::ast::{Associativity, DeclarationKind, File};
use crate::grammar::{Grammar, Level, Precedence, Rule};

/// Yacc's: levels of tokens, and `%prec`.
pub(super) fn declared(file: &File, lowering: &Lowering, vocabulary: &Vocabulary) -> Precedence {
    let mut precedence = Precedence::default();
    for declaration in &file.declarations {
        if let DeclarationKind::Precedence(associativity, tokens) = &declaration.kind {
            let tokens = tokens.iter().filter_map(|token| key_of(&token.symbol, lowering.reading));
            let tokens = tokens.map(|token| vocabulary.spelled(token)).collect();
            precedence.levels.push(Level { associativity: *associativity, tokens });
            precedence.origin.get_or_insert(declaration.span);
        }
    }
    let marks = lowering.marks.iter().filter(|_| precedence.origin.is_some());
    precedence.marks =
        marks.map(|(origin, _, token)| (*origin, vocabulary.spelled(token.clone()))).collect();
    precedence
}

/// ANTLR's: where a rule can both begin and end with its own name, the order of its alternatives
/// settles the grouping.
pub(super) fn by_order(file: &File, grammar: &Grammar) -> Precedence {
    let mut precedence = Precedence::default();
    for id in
        grammar.in_source_order().into_iter().filter(|&id| !grammar.nonterminal_record(id).is_new)
    {
        let operators = grammar.rules_of(id).filter(|rule| rule.rhs.len() > 1);
        let is_open_left = |rule: &Rule| rule.rhs[0] == id.into();
        let is_open_right = |rule: Rule| rule.rhs.last() == Some(&id.into());
        if let Some(first) = operators.clone().find(is_open_left)
            && operators.clone().any(is_open_right)
        {
            precedence.ordered.push(grammar.name(id).into());
            precedence.origin.get_or_insert(first.origin);
            precedence.to_the_right.extend(operators.map(|rule| rule.origin).filter(|&origin| {
                file.alternative_at(origin).and_then(|alternative| alternative.associativity())
                    == Some(Associativity::Right)
            }));
        }
    }
    precedence
}
