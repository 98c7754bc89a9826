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
        if let Some(&number) = self.numbers.get(row) {
            return number;
        }
        let number = self.rows.key_count() as u32;
        self.rows.push(row.iter().copied());
        self.numbers.insert(row.into(), number);
        number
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
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
    progress: &Progress,
    mut visit: impl FnMut(State, &[u32], &LookaheadSets) -> usize,
) -> Result<Copies, LimitError> {
    let mut copies = Copies { cores: vec![State::START], targets: Multimap::default() };
    let mut sets = LookaheadSets::default();
    let mut row = cores[0].always.empty_row();
    let empty = sets.number(&row);
    bits::insert(&mut row, augmented.columns() - 1);
    // The key of a copy is the set number of each kernel item, followed by the index of the core.
    let mut keys = Multimap::default();
    keys.push([sets.number(&row), 0]);
    let mut by_key: FxHashMap<Box<[u32]>, u32> = FxHashMap::default();
    let mut sources = Vec::new();
    let mut key = Vec::new();
    let mut targets = Vec::new();
    let mut steps = 0;
    while let Some(&state) = copies.cores.get(copies.targets.key_count()) {
        let core = &cores[state.index()];
        let kernel_size = lr0.kernel(state).len();
        steps += core.feeds.values().len() + core.inherits.values().len();
        check_growth(
            copies.targets.key_count(),
            copies.cores.len(),
            steps + sets.rows.values().len(),
            progress,
        )?;

        // Find the lookaheads of each source: first the kernel items, then the gotos.
        keys.get(copies.targets.key_count())[..kernel_size].clone_into(&mut sources);
        for goto in kernel_size..core.inherits.key_count() {
            row.copy_from_slice(core.always.get(goto));
            for &item in core.inherits.get(goto) {
                bits::unite(&mut row, sets.get(sources[item as usize]));
            }
            sources.push(sets.number(&row));
        }
        steps += visit(state, &sources, &sets);

        // Find or add the copy that each transition leads to.
        for (&(_, target), feeds) in core.transitions.iter().zip(core.feeds.lists()) {
            key.clear();
            for (item, &feed) in feeds.iter().enumerate() {
                key.push(match masks.map(|masks| &masks[target.index()]) {
                    None => sources[feed as usize],
                    Some(None) => empty,
                    Some(Some(masks)) => {
                        row.copy_from_slice(sets.get(sources[feed as usize]));
                        for (word, mask) in row.iter_mut().zip(masks.get(item)) {
                            *word &= mask;
                        }
                        sets.number(&row)
                    }
                });
            }
            key.push(target.index() as u32);
            let copy = match by_key.get(&key[..]) {
                Some(&known) => known,
                None => {
                    let new = copies.cores.len() as u32;
                    keys.push(key.iter().copied());
                    copies.cores.push(target);
                    by_key.insert(key[..].into(), new);
                    new
                }
            };
            targets.push(copy);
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
        lr0: &Automaton,
        augmented: &AugmentedGrammar,
        representative: impl Fn(u32) -> u32,
    ) -> Automaton {
        let mut automaton = Automaton::default();
        let mut order = vec![0];
        let mut states = vec![None; self.cores.len()];
        let mut row = Row::new(&augmented.grammar);
        while let Some(&copy) = order.get(automaton.kernels.key_count()) {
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
