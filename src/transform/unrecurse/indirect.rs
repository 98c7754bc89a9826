//! Removes only the left recursion that ANTLR 4 refuses.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::expose;
use super::inlining::{self, Cycle, Inlined};
use super::left_corner::{self, LeftCorner};
use super::substitution::{DeadEnd, Substitution};
use crate::analysis::Nullable;
use crate::analysis::graph::Components;
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::{Draft, size_of};
use crate::transform::journal::Journal;

/// Past so many heads, or so many times its size, a group is no longer one that a person would mend
/// by hand, and the left-corner transform takes over.
const MAX_HEADS: usize = 100;
const MAX_GROWTH_FACTOR: usize = 50;
/// ANTLR's own analysis walks every path from a rule to those that begin it, and never ends if
/// they multiply.
const MAX_PATHS: u64 = 1_000;

pub(super) fn for_antlr(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    let (grammar, recursion) = expose::exposed(Cow::Borrowed(grammar), options, journal)?;
    let nullable = Nullable::of(&grammar);
    let groups: Vec<&[NonterminalId]> = recursion.beyond_antlr(&grammar, &nullable).collect();
    let mut result = if groups.is_empty() {
        grammar.into_owned()
    } else {
        let is_retained = left_corner::retained(&grammar, &recursion.0);
        let (mut draft, mut inlined) = (Draft::new(&grammar, options), Vec::new());
        for group in groups {
            let growth =
                MAX_GROWTH_FACTOR * group.iter().map(|&id| size_of(draft.get(id))).sum::<usize>();
            let fits = |cycles: &Vec<Cycle>, draft: &mut Draft| {
                let (first_new, mut paths) = (draft.nonterminals().len(), 0);
                let size = draft.size_after(group, growth, |draft| {
                    inline(cycles, draft, &mut Journal::default())?;
                    let members = group.iter().copied().chain(draft.nonterminals().skip(first_new));
                    paths = max_path_count(draft, &Vec::from_iter(members));
                    Ok(())
                });
                size.is_some() && paths <= MAX_PATHS
            };
            match inlining::cycles(&draft, group, &is_retained, MAX_HEADS) {
                Some(cycles) if fits(&cycles, &mut draft) => {
                    inlined.extend(inline(&cycles, &mut draft, journal)?);
                    inlined.extend(
                        group
                            .iter()
                            .filter(|&&id| id != cycles[cycles.len() - 1].head)
                            .map(|&id| (id, None)),
                    );
                }
                _ => LeftCorner::plan(&draft, &recursion.0, group, &is_retained)
                    .apply(&mut draft, true, journal)?,
            }
        }
        inlining::remove_orphans(&mut draft, &inlined, journal);
        draft.finish()
    };
    result.history.is_antlr_form = true;
    Ok(result)
}

/// The most paths that lead from one of these through the others, each at the beginning of a rule.
fn max_path_count(draft: &Draft, members: &[NonterminalId]) -> u64 {
    let graph = inlining::first_symbol_graph(draft, members);
    let mut paths = vec![0_u64; members.len()];
    for &place in Components::of(&graph).members.values() {
        let others =
            BTreeSet::from_iter(graph.get(place as usize).iter().filter(|&&it| it != place));
        let through = others.into_iter().map(|&it| paths[it as usize]);
        paths[place as usize] = through.fold(0, u64::saturating_add).max(1);
    }
    paths.into_iter().max().unwrap_or(0)
}

fn inline(
    cycles: &[Cycle],
    draft: &mut Draft,
    journal: &mut Journal,
) -> Result<Vec<Inlined>, LimitError> {
    let mut inlined = Vec::new();
    for cycle in cycles {
        let copies: Vec<NonterminalId> = inlined.iter().filter_map(|it: &Inlined| it.1).collect();
        inlined.extend(cycle.inline(&copies, draft, journal)?);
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
