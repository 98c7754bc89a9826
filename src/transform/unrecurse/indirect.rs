//! Removes only the left recursion that ANTLR 4 rejects. ANTLR accepts direct left recursion, so
//! indirect left recursion is made direct, which keeps the grammar close to what its author wrote:
//!
//! ```text
//! E -> E + E | C | x      becomes      E -> E ( ) | E + E | x
//! C -> E ( )
//! ```
//!
//! In each group of mutually left-recursive non-terminals, the module `inlining` chooses *heads*
//! and inlines the other members into them. If that would make a group too large, the left-corner
//! transform removes the group's left recursion altogether.
//!
//! A grammar is *layered* once `precedence` has given it a non-terminal for each level of
//! operators.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::expose;
use super::inlining::{self, Cycle, Inlined};
use super::left_corner::{self, Aliases, LeftCorner};
use super::prefixes;
use super::substitution::{DeadEnd, Substitution};
use crate::analysis::graph::Components;
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::{Draft, size_of};
use crate::transform::journal::Journal;

/// If a group needs more heads than this, inlining would not give a readable grammar, and the
/// left-corner transform is used instead.
const MAX_HEADS: usize = 100;
/// The left-corner transform is also used if inlining would grow a group by more than this multiple
/// of its size.
const MAX_GROWTH_FACTOR: usize = 50;
/// The limit on [`max_path_count`] after inlining. ANTLR's own analysis follows every such path,
/// and in practice never finishes if their number grows exponentially.
const MAX_PATHS: u64 = 1_000;

/// Returns a grammar for the same language whose only left recursion is of the direct kind that
/// ANTLR 4 accepts.
pub(super) fn for_antlr(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    let (grammar, recursion) = expose::exposed(Cow::Borrowed(grammar), options, journal)?;
    let nullable = Nullable::of(&grammar);
    let groups: Vec<&[NonterminalId]> =
        recursion.groups_rejected_by_antlr(&grammar, &nullable).collect();
    let mut result =
        if groups.is_empty() {
            grammar.into_owned()
        } else {
            let is_retained = left_corner::retained(&grammar, recursion.as_groups());
            let mut draft = Draft::new(&grammar, options);
            let mut inlined = Vec::new();
            for group in groups {
                let growth = MAX_GROWTH_FACTOR
                    * group.iter().map(|&id| size_of(draft.get(id))).sum::<usize>();
                // Tries the inlining without keeping the result or recording its steps.
                let fits = |cycles: &Vec<Cycle>, draft: &mut Draft| {
                    let first_new = draft.nonterminals().len();
                    let mut paths = 0;
                    let size = draft.size_after(group, growth, |draft| {
                        inline(cycles, &recursion, draft, &mut Journal::default())?;
                        let members =
                            group.iter().copied().chain(draft.nonterminals().skip(first_new));
                        paths = max_path_count(draft, &Vec::from_iter(members));
                        Ok(())
                    });
                    size.is_some() && paths <= MAX_PATHS
                };
                match inlining::cycles(&draft, group, &is_retained, MAX_HEADS) {
                    Some(cycles) if fits(&cycles, &mut draft) => {
                        inlined.extend(inline(&cycles, &recursion, &mut draft, journal)?);
                        inlined.extend(
                            group
                                .iter()
                                .filter(|&&id| id != cycles[cycles.len() - 1].head)
                                .map(|&id| Inlined::without_copy(id)),
                        );
                    }
                    _ => LeftCorner::plan(&draft, recursion.as_groups(), group, &is_retained)
                        .apply(&mut draft, Aliases::Remove, journal)?,
                }
            }
            inlining::remove_orphans(&mut draft, &inlined, journal);
            draft.finish()
        };
    result.history.is_antlr_form = true;
    Ok(result)
}

/// The largest number of paths that start at any one of `members`. A path steps from a member to
/// another member that begins one of its rules, until no further step is possible.
fn max_path_count(draft: &Draft, members: &[NonterminalId]) -> u64 {
    let graph = inlining::first_symbol_graph(draft, members);
    let mut paths = vec![0_u64; members.len()];
    for &place in Components::of(&graph).members.values() {
        let others =
            BTreeSet::from_iter(graph.get(place as usize).iter().filter(|&&other| other != place));
        let through = others.into_iter().map(|&other| paths[other as usize]);
        paths[place as usize] = through.fold(0, u64::saturating_add).max(1);
    }
    paths.into_iter().max().unwrap_or(0)
}

/// Inlines each of `cycles` into its head, in order, and returns the inlined non-terminals.
fn inline(
    cycles: &[Cycle],
    recursion: &LeftRecursion,
    draft: &mut Draft,
    journal: &mut Journal,
) -> Result<Vec<Inlined>, LimitError> {
    let mut inlined = Vec::new();
    for cycle in cycles {
        let copies: Vec<NonterminalId> =
            inlined.iter().filter_map(|inlined: &Inlined| inlined.copy).collect();
        inlined.extend(cycle.inline(&copies, draft, journal)?);
        // In a layered grammar, the layers have settled the precedence already.
        if !draft.base().history.is_layered {
            let prefix_rules = prefixes::inline(cycle.head, recursion, draft, journal)?;
            inlined.extend(prefix_rules.into_iter().map(Inlined::without_copy));
        }
        // A head whose rules are all left-recursive derives nothing. Substitution drops its rules.
        if draft
            .get(cycle.head)
            .iter()
            .all(|alternative| alternative.first_nonterminal() == Some(cycle.head))
        {
            Substitution::new(&[cycle.head], draft.max_size()).run(
                draft,
                DeadEnd::DropTails,
                journal,
            )?;
        }
    }
    Ok(inlined)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn paths_multiply_through_shared_first_symbols() {
        let grammar =
            grammar("A -> A z | B x | C x; B -> D x | E x; C -> D y | E y; D -> d; E -> e");
        let draft = Draft::new(&grammar, &Options::default());
        assert_eq!(max_path_count(&draft, &Vec::from_iter(grammar.nonterminals())), 4);
    }

    #[test]
    fn an_inlined_postfix_atom_moves_before_the_operators() {
        let grammar = grammar("E -> E + E | C | x; C -> E ( )");
        let result = for_antlr(&grammar, &Options::default(), &mut Journal::default()).unwrap();
        assert_eq!(rules(&result, "E"), "E ( ) | E + E | x");
    }
}
