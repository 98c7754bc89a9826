//! ANTLR's precedence. Its parser climbs: an operand takes in each following operator that binds at
//! least as tightly as the operand's own bound.

use super::restricted::{RestrictedBuilder, RestrictedGrammar};
use crate::grammar::{Grammar, NonterminalId, Precedence, Purpose, Symbol};
use crate::limits::LimitError;

/// Levels count from 1, the last alternative; 0 is none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    id: NonterminalId,
    /// The lowest level of an operator on its left edge.
    bound: usize,
    /// The level of the operator behind it, which no operand on its right edge may take in.
    next: usize,
}

/// Its first nodes are the grammar's own non-terminals.
pub(super) fn restricted<'g>(
    grammar: &'g Grammar,
    precedence: &Precedence,
    max_size: usize,
) -> Result<RestrictedGrammar<'g>, LimitError> {
    let mut builder = RestrictedBuilder::new(grammar, max_size);
    for id in grammar.nonterminals() {
        builder.node(Operand { id, bound: 0, next: 0 }, id.into());
    }
    while let Some(Operand { id, bound, next }) = builder.next_key() {
        let (rules, is_ordered) = (grammar.rules_of(id), grammar.purpose(id) == Purpose::Own);
        for (level, rule) in (1..=rules.len()).rev().zip(rules) {
            builder.spend(rule.rhs.len())?;
            let is_open =
                |end: Option<&Symbol>| is_ordered && rule.rhs.len() > 1 && end == Some(&id.into());
            let (is_open_left, is_open_right) =
                (is_open(rule.rhs.first()), is_open(rule.rhs.last()));
            let right_bound = if precedence.unbounded.contains(&rule.origin) {
                0
            } else {
                level + usize::from(is_open_left && !precedence.to_the_right.contains(&rule.origin))
            };
            if (is_open_left && level < bound) || (is_open_right && next > 0 && next >= right_bound)
            {
                continue;
            }
            let mut rhs = rule.rhs.to_vec();
            if is_open_left {
                rhs[0] = builder.node(Operand { id, bound, next: level }, id.into());
            }
            if is_open_right {
                rhs[rule.rhs.len() - 1] =
                    builder.node(Operand { id, bound: right_bound, next }, id.into());
            }
            builder.rule(rule.id.into(), &rhs);
        }
    }
    Ok(builder.finish())
}
