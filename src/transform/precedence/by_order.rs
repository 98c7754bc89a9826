//! Applies ANTLR's precedence, in which an earlier alternative binds tighter.
//!
//! In `e : e '*' e | e '+' e | N`, the operator `*` has level 3 and `+` has level 2. ANTLR parses
//! such a rule by precedence climbing: each operand has a minimum level, and absorbs every
//! following operator of at least that level. So the right operand of `+` may be `e * e` but not
//! `e + e`, and the left operand of `*` may not be `e + e`, whose last operand would have absorbed
//! the `*`.
//!
//! Each context of an operand gets its own copy of the non-terminal (a *node*, see `restricted`),
//! without the rules that ANTLR would not use there. See Parr, Harwell and Fisher, "Adaptive LL(*)
//! Parsing: The Power of Dynamic Analysis" (2014).

use super::restricted::{RestrictedBuilder, RestrictedGrammar};
use crate::grammar::{Grammar, NonterminalId, Precedence, Purpose, Symbol};
use crate::limits::LimitError;

/// A non-terminal in the context of the surrounding operators. The last alternative has level 1,
/// the one before it level 2, and so on. Level 0 means no restriction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    id: NonterminalId,
    /// The minimum level of the binary and postfix operators on the left edge of the operand's
    /// tree.
    bound: usize,
    /// The level of the operator that follows the operand. The right edge of the operand's tree
    /// must have no rule whose last operand would absorb that operator.
    next: usize,
}

/// Builds the nodes for all contexts. The first nodes are the grammar's own non-terminals, in order
/// and in an unrestricted context.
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
            // The minimum level for the last operand. A left-associative binary operator needs one
            // more than its own level, so that the operand does not absorb the same operator.
            let right_bound = if precedence.is_unbounded(rule) {
                0
            } else {
                level
                    + usize::from(
                        is_open_left && !precedence.right_associative.contains(&rule.origin),
                    )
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_right_operand_has_only_the_operators_that_bind_tighter() {
        let grammar = Grammar::builder()
            .rule("e", ["e", "*", "e"])
            .rule("e", ["e", "+", "e"])
            .rule("e", ["x"])
            .build()
            .unwrap();
        let result = restricted(&grammar, &Precedence::default(), usize::MAX).unwrap();
        let nodes = &result.grammar;
        // The indices of the original rules that the right operand of a rule may use.
        let allowed_in = |index| -> Vec<usize> {
            let rule = nodes.rules_of(nodes.start()).nth(index).unwrap();
            let rules = nodes.rule_ids_of(rule.rhs[2].nonterminal().unwrap());
            rules.iter().map(|rule| result.labels[rule.index()].rule.index()).collect()
        };
        assert_eq!(allowed_in(0), [2]);
        assert_eq!(allowed_in(1), [0, 2]);
    }
}
