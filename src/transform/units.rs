//! Removes unit rules: rules such as `A -> B`, whose right side is a single non-terminal.
//!
//! ```text
//! S -> A | s      becomes      S -> a b | s
//! A -> a b                     A -> a b
//! ```
//!
//! `(A, B)` is a *unit pair* if `A` derives `B` by unit rules alone, and `A` then gets the non-unit
//! rules of `B` (Hopcroft and Ullman, *Introduction to Automata Theory, Languages, and
//! Computation*, 1979). The pairs are listed only for `--explain`. The rules themselves are
//! collected in one pass over the strongly connected components of the graph of unit rules.

use rustc_hash::FxHashSet;

use super::draft::{Alternative, Draft};
use super::journal::{Journal, SHOWN_MEMBERS};
use super::{Error, Options};
use crate::analysis::graph::Components;
use crate::analysis::uses_graph;
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// Returns `B` if the rule is a unit rule `A -> B`.
pub(crate) fn unit_target(rule: &Rule) -> Option<NonterminalId> {
    if let &[Symbol::Nonterminal(target)] = rule.rhs { Some(target) } else { None }
}

/// Replaces each unit rule `A -> B` by the non-unit rules of `B`, and of every non-terminal that
/// `B` derives by unit rules. The result may have quadratic size. Non-terminals that become
/// unreachable are kept.
///
/// # Errors
/// If the result would exceed the size limit.
pub fn drop_units(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    drop_units_explained(grammar, options, &mut Journal::default())
}

/// Like [`drop_units`], and records its steps in `journal`.
pub(crate) fn drop_units_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    if grammar.rules().all(|rule| unit_target(&rule).is_none()) {
        return Ok(grammar.clone());
    }
    journal.remark(|| {
        format!(
            "Find the unit pairs, in which the first non-terminal derives the \
             second by unit rules alone: {}",
            unit_pairs(grammar)
        )
    });
    let after = without_units(grammar, options)?;
    journal.record_changes_as(grammar, &after, |_, name| {
        format!(
            "Replace the unit rules of {name} with the non-unit rules of each \
             non-terminal that it is paired with"
        )
    });
    Ok(after)
}

/// The first `SHOWN_MEMBERS` unit pairs as text, without the trivial pairs `(A, A)`.
fn unit_pairs(grammar: &Grammar) -> String {
    let mut pairs = Vec::new();
    for from in grammar.in_source_order() {
        // A breadth-first search, in which `reached` is also the queue.
        let mut reached = vec![from];
        let mut next = 0;
        while let Some(&id) = reached.get(next) {
            next += 1;
            for to in grammar.rules_of(id).filter_map(|rule| unit_target(&rule)) {
                if reached.contains(&to) {
                    continue;
                }
                if pairs.len() == SHOWN_MEMBERS {
                    return format!("{}, …", pairs.join(", "));
                }
                reached.push(to);
                pairs.push(format!("({}, {})", grammar.mention(from), grammar.mention(to)));
            }
        }
    }
    if pairs.is_empty() {
        "each non-terminal is paired only with itself".to_owned()
    } else {
        pairs.join(", ")
    }
}

fn without_units(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    let components = Components::of(&uses_graph(grammar, |rule| unit_target(rule).is_some()));
    let mut draft = Draft::new(grammar, options);
    for id in grammar.nonterminals() {
        draft.take(id);
    }
    // The final rules of each component: the members of a cycle of unit rules all get the same
    // rules. A component comes after those that it reaches, so their closures are ready.
    let mut closures: Vec<Vec<RuleId>> = Vec::new();
    let mut size = 0;
    for (component, members) in components.members.lists().enumerate() {
        let mut member_rules: Vec<Rule> = members
            .iter()
            .flat_map(|&member| grammar.rules_of(NonterminalId::new(member as usize)))
            .collect();
        member_rules.sort_unstable_by_key(|rule| rule.id);
        let mut closure = Vec::new();
        let mut seen_right_sides = FxHashSet::default();
        let mut seen_components = FxHashSet::from_iter([component]);
        for rule in member_rules {
            // A unit rule brings in the closure of its target, and any other rule just itself.
            let brought_in = match unit_target(&rule) {
                Some(target) => {
                    let other = components.of_node[target.index()] as usize;
                    if !seen_components.insert(other) {
                        continue;
                    }
                    &closures[other][..]
                }
                None => &[rule.id],
            };
            for &id in brought_in {
                if seen_right_sides.insert(grammar.rule(id).rhs) {
                    closure.push(id);
                }
            }
        }
        size += members.len() * closure.iter().map(|&id| grammar.rule(id).rhs.len()).sum::<usize>();
        draft.check_room(size)?;
        closures.push(closure);
    }
    for id in grammar.nonterminals() {
        let closure = &closures[components.of_node[id.index()] as usize];
        let alternatives = closure.iter().map(|&rule| Alternative::from(grammar.rule(rule)));
        draft.set(id, alternatives.collect())?;
    }
    Ok(draft.finish())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::grammar;

    #[test]
    fn unit_pairs_follow_chains_of_unit_rules() {
        let grammar = grammar("S -> A; A -> B | a; B -> b");
        assert_eq!(unit_pairs(&grammar), "(`S`, `A`), (`S`, `B`), (`A`, `B`)");
    }
}
