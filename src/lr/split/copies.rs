//! Makes a copy of each LR(0) state for each combination of lookaheads with which it is entered.
//!
//! For `S -> a A x | b A y` and `A -> c`, the state `A -> c •` gets two copies: one with the
//! lookahead `x` and one with `y`. Copies are found breadth first from the start state. The LR(0)
//! state of a copy is its *core*, and the module `cores` describes how lookaheads pass through it.

use rustc_hash::FxHashMap;

use super::cores::Core;
use crate::limits::LimitError;
use crate::lr::augmented::AugmentedGrammar;
use crate::lr::automaton::{Automaton, Row, State, check_growth};
use crate::lr::bits::{self, Rows};
use crate::util::multimap::Multimap;
use crate::util::progress::Progress;

/// The copies and their transitions. Copy 0 is the start state.
pub(super) struct Copies {
    /// For each copy, its LR(0) state.
    pub cores: Vec<State>,
    /// For each copy, the copies that it leads to, in the order of its core's transitions.
    pub targets: Multimap<u32>,
}

/// Numbers the distinct sets of lookaheads, so that a few numbers identify a copy.
#[derive(Default)]
pub(super) struct LookaheadSets {
    numbers: FxHashMap<Box<[u64]>, u32>,
    rows: Multimap<u64>,
}

impl LookaheadSets {
    fn number(&mut self, row: &[u64]) -> u32 {
        self.numbers.get(row).copied().unwrap_or_else(|| {
            self.rows.push(row.iter().copied());
            *self.numbers.entry(row.into()).or_insert(self.rows.keys() as u32 - 1)
        })
    }

    pub(super) fn get(&self, number: u32) -> &[u64] {
        self.rows.get(number as usize)
    }
}

/// Finds all copies that the start state leads to.
///
/// Without `masks`, every lookahead distinguishes copies. With `masks`, only the lookaheads in the
/// mask of a kernel item do, and none do in a state whose entry is `None`.
///
/// `visit` is called for each copy in order, with its core and the number of the lookahead set of
/// each source (see `Automaton::source_count`). It returns the steps to charge to the budget.
pub(super) fn copies(
    cores: &[Core],
    masks: Option<&[Option<Rows>]>,
    (lr0, augmented): (&Automaton, &AugmentedGrammar),
    progress: &Progress,
    mut visit: impl FnMut(State, &[u32], &LookaheadSets) -> usize,
) -> Result<Copies, LimitError> {
    let mut copies = Copies { cores: vec![State::START], targets: Multimap::default() };
    let (mut sets, mut row) = (LookaheadSets::default(), cores[0].always.empty_row());
    let empty = sets.number(&row);
    bits::insert(&mut row, augmented.columns() - 1);
    // The key of a copy is the set number of each kernel item, followed by the index of the core.
    let mut keys = Multimap::default();
    keys.push([sets.number(&row), 0]);
    let mut by_key: FxHashMap<Box<[u32]>, u32> = FxHashMap::default();
    let (mut sources, mut key, mut targets, mut steps) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while let Some(&state) = copies.cores.get(copies.targets.keys()) {
        let (core, kernel) = (&cores[state.index()], lr0.kernel(state).len());
        steps += core.feeds.values().len() + core.inherits.values().len();
        check_growth(
            copies.targets.keys(),
            copies.cores.len(),
            steps + sets.rows.values().len(),
            progress,
        )?;
        keys.get(copies.targets.keys())[..kernel].clone_into(&mut sources);
        for goto in kernel..core.inherits.keys() {
            row.copy_from_slice(core.always.get(goto));
            core.inherits
                .get(goto)
                .iter()
                .for_each(|&item| _ = bits::unite(&mut row, sets.get(sources[item as usize])));
            sources.push(sets.number(&row));
        }
        steps += visit(state, &sources, &sets);
        for (&(_, target), feeds) in core.transitions.iter().zip(core.feeds.lists()) {
            key.clear();
            for (item, &feed) in feeds.iter().enumerate() {
                key.push(match masks.map(|masks| &masks[target.index()]) {
                    None => sources[feed as usize],
                    Some(None) => empty,
                    Some(Some(masks)) => {
                        row.copy_from_slice(sets.get(sources[feed as usize]));
                        row.iter_mut().zip(masks.get(item)).for_each(|(word, mask)| *word &= mask);
                        sets.number(&row)
                    }
                });
            }
            key.push(target.index() as u32);
            targets.push(by_key.get(&key[..]).copied().unwrap_or_else(|| {
                keys.push(key.iter().copied());
                copies.cores.push(target);
                *by_key.entry(key[..].into()).or_insert(copies.cores.len() as u32 - 1)
            }));
        }
        copies.targets.push(targets.drain(..));
    }
    Ok(copies)
}

impl Copies {
    /// Builds an automaton with one state for each group of copies that have the same
    /// representative.
    pub(super) fn into_automaton(
        self,
        cores: &[Core],
        (lr0, augmented): (&Automaton, &AugmentedGrammar),
        representative: impl Fn(u32) -> u32,
    ) -> Automaton {
        let (mut automaton, mut order) = (Automaton::default(), vec![0]);
        let (mut states, mut row) = (vec![None; self.cores.len()], Row::new(&augmented.grammar));
        while let Some(&copy) = order.get(automaton.kernels.keys()) {
            let core = self.cores[copy as usize];
            automaton.kernels.push(lr0.kernel(core).iter().copied());
            let transitions =
                cores[core.index()].transitions.iter().zip(self.targets.get(copy as usize));
            for (&(symbol, _), &target) in transitions {
                let target = representative(target);
                let state = states[target as usize].get_or_insert_with(|| {
                    order.push(target);
                    State::new(order.len() - 1)
                });
                row.set(symbol, *state);
            }
            automaton.add_transitions(&mut row);
        }
        automaton
    }
}
