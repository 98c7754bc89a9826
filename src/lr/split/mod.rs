//! Automata that tell apart what LALR(1) merges.

mod copies;
mod cores;
mod merge;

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

pub(crate) fn canonical(
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
    progress: &Progress,
) -> Result<Automaton, LimitError> {
    let cores = cores::cores(lr0, augmented)?;
    let copies = copies::copies(&cores, None, (lr0, augmented), progress, |_, _, _| 0)?;
    Ok(copies.into_automaton(&cores, (lr0, augmented), |copy| copy))
}

/// A cell of the LALR(1) table whose decision depends on which of its reductions a copy has.
struct Cell {
    column: usize,
    shifts: bool,
    /// Each with its source.
    reductions: Vec<(RuleId, usize)>,
}

/// Takes the canonical automaton's decisions with few states: copies differ only in the lookaheads
/// that reach such a cell, and those that decide alike are joined again. `None` if there is no such
/// cell.
pub(crate) fn minimal(
    (lr0, lalr): (&Automaton, &Lookaheads),
    augmented: &AugmentedGrammar,
    precedence_table: &PrecedenceTable,
    progress: &Progress,
) -> Result<Option<Automaton>, LimitError> {
    let (mut cells, mut count) = (Vec::new(), 0);
    for state in lr0.states() {
        count += cells
            .push_mut(context_dependent_cells((lr0, lalr), state, augmented, precedence_table))
            .len();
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
    let copies = copies::copies(
        &cores,
        Some(&masks),
        (lr0, augmented),
        progress,
        |state, sources, sets| {
            let decision = |cell: &Cell| {
                let present = cell
                    .reductions
                    .iter()
                    .filter(|&&(_, source)| bits::contains(sets.get(sources[source]), cell.column));
                let mut cell_actions = CellActions {
                    shifts: cell.shifts,
                    reductions: present.map(|it| it.0).collect(),
                    is_error: false,
                };
                precedence_table.resolve(
                    &mut cell_actions,
                    augmented.lookahead(cell.column),
                    |_, _| {},
                );
                match cell_actions {
                    CellActions { is_error: true, .. } => Some(Decision::Error),
                    CellActions { shifts: true, .. } => Some(Decision::Shift),
                    CellActions { reductions, .. } => {
                        reductions.first().copied().map(Decision::Reduce)
                    }
                }
            };
            decisions.push(cells[state.index()].iter().map(decision).collect());
            cells[state.index()].len()
        },
    )?;
    let representatives = merge::representatives(&copies, decisions)?;
    Ok(Some(copies.into_automaton(&cores, (lr0, augmented), |copy| representatives[copy as usize])))
}

fn context_dependent_cells(
    (lr0, lalr): (&Automaton, &Lookaheads),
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
        (!shifts || !reductions.iter().all(loses_to_shift)).then_some(Cell {
            column,
            shifts,
            reductions,
        })
    };
    contested(lr0, state, reductions.iter().map(|&(_, source)| row(source)), augmented)
        .into_iter()
        .filter_map(cell)
        .collect()
}

/// For each kernel item, those of its lookaheads that can make a difference to some cell.
fn masks(
    cores: &[Core],
    cells: &[Vec<Cell>],
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
) -> Result<Vec<Option<Rows>>, LimitError> {
    let mut masks: Vec<Option<Rows>> = vec![None; cores.len()];
    let mut wanted = cores[0].always.empty_row();
    // Says whether any is new. What a source always has, its kernel items need not bring.
    let want = |masks: &mut [Option<Rows>], state: State, source: usize, wanted: &mut [u64]| {
        let core = &cores[state.index()];
        wanted.iter_mut().zip(core.always.get(source)).for_each(|(word, always)| *word &= !always);
        let mut is_new = false;
        for &item in core.inherits.get(source).iter().filter(|_| !bits::is_empty(wanted)) {
            let rows = match &mut masks[state.index()] {
                Some(rows) => rows,
                none => none.insert(Rows::new(lr0.kernel(state).len(), augmented.columns())?),
            };
            is_new |= bits::unite(rows.get_mut(item as usize), wanted);
        }
        Ok::<_, LimitError>(is_new)
    };
    for (state, cell) in
        lr0.states().flat_map(|state| cells[state.index()].iter().map(move |cell| (state, cell)))
    {
        for &(_, source) in &cell.reductions {
            wanted.fill(0);
            bits::insert(&mut wanted, cell.column);
            want(&mut masks, state, source, &mut wanted)?;
        }
    }
    // A mask is passed back in the round in which it grew, and in the next.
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
                    masks[target.index()]
                        .iter()
                        .for_each(|rows| wanted.copy_from_slice(rows.get(item)));
                    if want(&mut masks, state, feed as usize, &mut wanted)? {
                        grew_in[state.index()] = Some(round);
                    }
                }
            }
        }
    }
    Ok(masks)
}
