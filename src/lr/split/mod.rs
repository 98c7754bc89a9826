//! Builds LR(1) automata by splitting the LR(0) states that LALR(1) shares between contexts.
//!
//! ```text
//! S -> a A x | a B y | b A y | b B x
//! A -> c
//! B -> c
//! ```
//!
//! Here LALR(1) has one state for `A -> c •` and `B -> c •`, with reduce/reduce conflicts on `x`
//! and `y`. With one copy of that state after `a` and another after `b`, there is no conflict.
//!
//! `canonical` makes a copy for every combination of lookaheads, which gives Knuth's LR(1)
//! automaton. `minimal` keeps only the copies that change a decision of the parser. That is the
//! goal of Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution" (2010), but the algorithm differs, so the number of
//! states may differ from Bison's.
//!
//! A *source* is a group of items of a state that share their lookaheads; see
//! `Automaton::source_count`.

mod copies;
mod cores;
mod merge;

use copies::LookaheadSets;
use cores::Core;
use merge::Decision;

use super::augmented::AugmentedGrammar;
use super::automaton::{Automaton, State};
use super::bits::{self, Rows};
use super::contested_cells::contested;
use super::lookaheads::Lookaheads;
use super::precedence::{CellActions, PrecedenceTable, Verdict};
use crate::grammar::RuleId;
use crate::limits::{LimitError, MAX_SPLIT_CONFLICTS};
use crate::util::progress::Progress;

/// Builds the canonical LR(1) automaton from the LR(0) automaton.
pub(crate) fn canonical(
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
    progress: &Progress,
) -> Result<Automaton, LimitError> {
    let cores = cores::cores(lr0, augmented)?;
    let copies = copies::copies(&cores, None, lr0, augmented, progress, |_, _, _| 0)?;
    Ok(copies.into_automaton(&cores, lr0, augmented, |copy| copy))
}

/// A cell of the LALR(1) table in which the winning action may depend on the context, that is, on
/// which of the reductions have this lookahead in a given copy of the state.
struct Cell {
    column: usize,
    shifts: bool,
    /// The rule of each reduction, with the source of its complete item.
    reductions: Vec<(RuleId, usize)>,
}

impl Cell {
    /// The action that wins in one copy of the state, if it has any. `sources` has the number in
    /// `sets` of the lookaheads of each source of that copy.
    fn decision(
        &self,
        sources: &[u32],
        sets: &LookaheadSets,
        augmented: &AugmentedGrammar,
        precedence_table: &PrecedenceTable,
    ) -> Option<Decision> {
        let present = self
            .reductions
            .iter()
            .filter(|&&(_, source)| bits::contains(sets.get(sources[source]), self.column));
        let mut actions = CellActions {
            shifts: self.shifts,
            reductions: present.map(|&(rule, _)| rule).collect(),
            is_error: false,
        };
        precedence_table.resolve(&mut actions, augmented.lookahead(self.column), |_, _| {});
        if actions.is_error {
            Some(Decision::Error)
        } else if actions.shifts {
            Some(Decision::Shift)
        } else {
            actions.reductions.first().copied().map(Decision::Reduce)
        }
    }
}

/// Builds an automaton that makes the decisions of canonical LR(1) with few states. States are
/// copied only for the lookaheads that can reach a context-dependent `Cell`, and copies that decide
/// alike are merged again. `None` if there is no such cell, so that the LR(0) states suffice.
pub(crate) fn minimal(
    lr0: &Automaton,
    lalr: &Lookaheads,
    augmented: &AugmentedGrammar,
    precedence_table: &PrecedenceTable,
    progress: &Progress,
) -> Result<Option<Automaton>, LimitError> {
    let mut cells = Vec::new();
    let mut count = 0;
    for state in lr0.states() {
        let own = context_dependent_cells(lr0, lalr, state, augmented, precedence_table);
        count += own.len();
        cells.push(own);
        if count > MAX_SPLIT_CONFLICTS {
            return Err(LimitError::LrConflicts { limit: MAX_SPLIT_CONFLICTS });
        }
    }
    if count == 0 {
        return Ok(None);
    }
    let cores = cores::cores(lr0, augmented)?;
    let masks = masks(&cores, &cells, lr0, augmented)?;
    let mut decisions = Vec::new();
    let record_decisions = |state: State, sources: &[u32], sets: &LookaheadSets| {
        let own = &cells[state.index()];
        let decision = |cell: &Cell| cell.decision(sources, sets, augmented, precedence_table);
        decisions.push(own.iter().map(decision).collect());
        own.len()
    };
    let copies = copies::copies(&cores, Some(&masks), lr0, augmented, progress, record_decisions)?;
    let representatives = merge::representatives(&copies, decisions)?;
    Ok(Some(copies.into_automaton(&cores, lr0, augmented, |copy| representatives[copy as usize])))
}

/// The cells of a state that have several actions, except those in which the shift beats every
/// reduction and so wins in every context.
fn context_dependent_cells(
    lr0: &Automaton,
    lalr: &Lookaheads,
    state: State,
    augmented: &AugmentedGrammar,
    precedence_table: &PrecedenceTable,
) -> Vec<Cell> {
    let reduction = |item_id| {
        Some((augmented.item_table.item(item_id).rule?, lr0.source_of(state, item_id, augmented)))
    };
    let reductions: Vec<(RuleId, usize)> =
        lr0.completions(state, augmented).into_iter().filter_map(reduction).collect();
    let row = |source| lalr.row(lalr.row_of(state, source));
    let cell = |(column, shifts): (usize, bool)| {
        let reductions: Vec<_> = reductions
            .iter()
            .copied()
            .filter(|&(_, source)| bits::contains(row(source), column))
            .collect();
        let loses_to_shift = |&(rule, _): &(RuleId, usize)| {
            precedence_table
                .verdict(rule, augmented.lookahead(column))
                .is_none_or(|verdict| verdict == Verdict::Shift)
        };
        if shifts && reductions.iter().all(loses_to_shift) {
            return None;
        }
        Some(Cell { column, shifts, reductions })
    };
    contested(lr0, state, reductions.iter().map(|&(_, source)| row(source)), augmented)
        .into_iter()
        .filter_map(cell)
        .collect()
}

/// For each state, a mask for each kernel item: the lookaheads of that item that can affect a cell
/// of `cells`, in this state or a later one. `None` for a state whose masks are all empty.
fn masks(
    cores: &[Core],
    cells: &[Vec<Cell>],
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
) -> Result<Vec<Option<Rows>>, LimitError> {
    let mut masks: Vec<Option<Rows>> = vec![None; cores.len()];
    let mut wanted = cores[0].always.empty_row();
    // Adds `wanted` to the masks of the kernel items from which `source` inherits lookaheads, and
    // returns whether a mask grew. Lookaheads that the source has in every copy are left out.
    let add_to_masks =
        |masks: &mut [Option<Rows>], state: State, source: usize, wanted: &mut [u64]| {
            let core = &cores[state.index()];
            for (word, always) in wanted.iter_mut().zip(core.always.get(source)) {
                *word &= !always;
            }
            if bits::is_empty(wanted) {
                return Ok(false);
            }
            let mut has_grown = false;
            for &item in core.inherits.get(source) {
                let rows = match &mut masks[state.index()] {
                    Some(rows) => rows,
                    none => none.insert(Rows::new(lr0.kernel(state).len(), augmented.columns())?),
                };
                has_grown |= bits::unite(rows.get_mut(item as usize), wanted);
            }
            Ok::<_, LimitError>(has_grown)
        };
    // A cell depends on whether its own lookahead reaches each of its reductions.
    for (state, cell) in
        lr0.states().flat_map(|state| cells[state.index()].iter().map(move |cell| (state, cell)))
    {
        for &(_, source) in &cell.reductions {
            wanted.fill(0);
            bits::insert(&mut wanted, cell.column);
            add_to_masks(&mut masks, state, source, &mut wanted)?;
        }
    }
    // Propagate the masks to predecessor states until none grows. A mask is propagated in the round
    // in which it grew and in the next, since a round may already have passed some predecessors.
    let mut grew_in: Vec<Option<usize>> =
        masks.iter().map(|mask| mask.as_ref().map(|_| 0)).collect();
    let mut round = 0;
    while grew_in.contains(&Some(round)) {
        round += 1;
        for (state, core) in lr0.states().zip(cores).rev() {
            for (&(_, target), feeds) in core.transitions.iter().zip(core.feeds.lists()) {
                if grew_in[target.index()].is_none_or(|grew| grew + 1 < round) {
                    continue;
                }
                for (item, &feed) in feeds.iter().enumerate() {
                    if let Some(rows) = &masks[target.index()] {
                        wanted.copy_from_slice(rows.get(item));
                    }
                    if add_to_masks(&mut masks, state, feed as usize, &mut wanted)? {
                        grew_in[state.index()] = Some(round);
                    }
                }
            }
        }
    }
    Ok(masks)
}

#[cfg(test)]
mod tests {
    use crate::grammar::Grammar;
    use crate::lr::{Method, Table};

    /// The numbers of states and of conflicts.
    fn counts(grammar: &Grammar, method: Method) -> (usize, usize) {
        let table = Table::of(grammar, method).unwrap();
        (table.state_count(), table.conflicts().len())
    }

    #[test]
    fn the_minimal_automaton_splits_a_state_whose_merging_causes_conflicts() {
        let grammar = Grammar::builder()
            .rule("S", ["a", "A", "x"])
            .rule("S", ["a", "B", "y"])
            .rule("S", ["b", "A", "y"])
            .rule("S", ["b", "B", "x"])
            .rule("A", ["c"])
            .rule("B", ["c"])
            .build()
            .unwrap();
        assert_eq!(counts(&grammar, Method::Lalr), (13, 2));
        assert_eq!(counts(&grammar, Method::Ielr), (14, 0));
    }

    #[test]
    fn only_the_canonical_automaton_splits_states_without_conflicts() {
        let grammar = Grammar::builder()
            .rule("S", ["C", "C"])
            .rule("C", ["c", "C"])
            .rule("C", ["d"])
            .build()
            .unwrap();
        assert_eq!(counts(&grammar, Method::Ielr), (7, 0));
        assert_eq!(counts(&grammar, Method::Lr1), (10, 0));
    }
}
