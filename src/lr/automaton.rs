//! States and their transitions, and the LR(0) construction.

use rustc_hash::FxHashMap;

use super::augmented::AugmentedGrammar;
use super::bits;
use super::items::{ClosureBuilder, ItemId};
use crate::cancel;
use crate::grammar::{Grammar, NonterminalId, Symbol, TerminalId};
use crate::limits::{
    LimitError, MAX_LR_STATES, MAX_LR_STEPS, TOO_MANY_LR_STATES, TOO_MANY_LR_STEPS,
};
use crate::util::multimap::Multimap;
use crate::util::progress::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(u32);

impl State {
    pub(crate) const START: State = State(0);

    pub(crate) fn new(index: usize) -> Self {
        State(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// States are numbered breadth first, by the order in which symbols first stand behind a dot.
#[derive(Debug, Default)]
pub(crate) struct Automaton {
    /// Each sorted.
    pub kernels: Multimap<ItemId>,
    /// Each sorted.
    pub shifts: Multimap<(TerminalId, State)>,
    pub gotos: Multimap<(NonterminalId, State)>,
}

/// The transitions of one state, while they are found.
pub(crate) struct Row {
    /// By terminal.
    targets: Vec<State>,
    shifted: Vec<usize>,
    bits: Vec<u64>,
    gotos: Vec<(NonterminalId, State)>,
}

impl Row {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let terminals = grammar.terminals().len();
        Row {
            targets: vec![State::START; terminals],
            shifted: Vec::new(),
            bits: vec![0; terminals.div_ceil(64)],
            gotos: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, symbol: Symbol, target: State) {
        match symbol {
            Symbol::Terminal(id) => {
                self.targets[id.index()] = target;
                self.shifted.push(id.index());
            }
            Symbol::Nonterminal(id) => self.gotos.push((id, target)),
        }
    }
}

impl Automaton {
    pub(crate) fn lr0(
        augmented: &AugmentedGrammar,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let AugmentedGrammar { grammar, item_table, .. } = augmented;
        let mut automaton = Automaton::default();
        automaton.kernels.push([ItemId::START]);
        // Most kernels have one item, and need no hashing.
        let mut by_only_item: Vec<Option<State>> = vec![None; item_table.all().len()];
        let mut by_items: FxHashMap<Box<[ItemId]>, State> = FxHashMap::default();
        // For each symbol, the first item of the kernel that it leads to, and the others.
        let mut firsts: Vec<Option<ItemId>> = vec![None; grammar.symbols().count()];
        let mut others: Vec<Vec<ItemId>> = vec![Vec::new(); firsts.len()];
        let (mut closures, mut symbols, mut steps) =
            (ClosureBuilder::new(item_table), Vec::new(), 0);
        let mut row = Row::new(grammar);
        while automaton.shifts.keys() < automaton.kernels.keys() {
            let closure = closures.closure(automaton.kernels.get(automaton.shifts.keys()));
            steps += closure.len();
            check_growth(automaton.shifts.keys(), automaton.kernels.keys(), steps, progress)?;
            for &item_id in closure {
                let Some(symbol) = item_table.next(item_id) else { continue };
                match &mut firsts[grammar.symbol_index(symbol)] {
                    Some(_) => others[grammar.symbol_index(symbol)].push(item_id.advanced()),
                    none => {
                        *none = Some(item_id.advanced());
                        symbols.push(symbol);
                    }
                }
            }
            for symbol in symbols.drain(..) {
                let (index, new) =
                    (grammar.symbol_index(symbol), State::new(automaton.kernels.keys()));
                let (Some(first), kernel) = (firsts[index].take(), &mut others[index]) else {
                    continue;
                };
                if kernel.is_empty() {
                    row.set(
                        symbol,
                        *by_only_item[first.index()].get_or_insert_with(|| {
                            automaton.kernels.push([first]);
                            new
                        }),
                    );
                    continue;
                }
                kernel.push(first);
                kernel.sort_unstable();
                row.set(
                    symbol,
                    by_items.get(&kernel[..]).copied().unwrap_or_else(|| {
                        automaton.kernels.push(kernel.iter().copied());
                        *by_items.entry(kernel[..].into()).or_insert(new)
                    }),
                );
                kernel.clear();
            }
            automaton.add_transitions(&mut row);
        }
        Ok(automaton)
    }

    /// Those of the next state that has none yet. Leaves the row empty.
    pub(crate) fn add_transitions(&mut self, row: &mut Row) {
        let targets = &row.targets;
        let shift = |column: usize| (TerminalId::new(column), targets[column]);
        // Many shifts are put in order sooner by their bits than by comparing them.
        if row.shifted.len() > row.bits.len() {
            row.shifted.iter().for_each(|&column| bits::insert(&mut row.bits, column));
            row.shifted.clear();
            bits::members(&row.bits).for_each(|column| row.shifted.push(column));
            row.bits.fill(0);
        } else {
            row.shifted.sort_unstable();
        }
        self.shifts.push(row.shifted.drain(..).map(shift));
        row.gotos.sort_unstable();
        self.gotos.push(row.gotos.drain(..));
    }

    pub(crate) fn states(
        &self,
    ) -> impl DoubleEndedIterator<Item = State> + ExactSizeIterator + Clone + use<> {
        (0..self.kernels.keys()).map(State::new)
    }

    pub(crate) fn kernel(&self, state: State) -> &[ItemId] {
        self.kernels.get(state.index())
    }

    pub(crate) fn accepts(&self, state: State) -> bool {
        self.kernel(state)[0] == ItemId::ACCEPT
    }

    /// The place of a non-terminal among the state's gotos.
    pub(crate) fn goto_index(&self, state: State, id: NonterminalId) -> Option<usize> {
        self.gotos.get(state.index()).binary_search_by_key(&id, |goto| goto.0).ok()
    }

    pub(crate) fn target(&self, state: State, symbol: Symbol) -> Option<State> {
        match symbol {
            Symbol::Nonterminal(id) => {
                Some(self.gotos.get(state.index())[self.goto_index(state, id)?].1)
            }
            Symbol::Terminal(id) => {
                let shifts = self.shifts.get(state.index());
                Some(shifts[shifts.binary_search_by_key(&id, |shift| shift.0).ok()?].1)
            }
        }
    }

    pub(crate) fn transitions(
        &self,
        state: State,
    ) -> impl Iterator<Item = (Symbol, State)> + Clone {
        let shifts = self.shifts.get(state.index()).iter().map(|&(id, target)| (id.into(), target));
        self.gotos.get(state.index()).iter().map(|&(id, target)| (id.into(), target)).chain(shifts)
    }

    /// A state's *sources* are its kernel items, and then its gotos, each of which stands for the
    /// rules of its non-terminal. All items of one source have the same lookaheads.
    pub(crate) fn source_count(&self, state: State) -> usize {
        self.kernel(state).len() + self.gotos.get(state.index()).len()
    }

    /// Each with its items.
    pub(crate) fn sources<'a>(
        &'a self,
        state: State,
        augmented: &'a AugmentedGrammar,
    ) -> impl Iterator<Item = &'a [ItemId]> + Clone {
        let gotos = self
            .gotos
            .get(state.index())
            .iter()
            .map(|goto| augmented.item_table.initial_items(goto.0));
        self.kernel(state).chunks(1).chain(gotos)
    }

    /// The source of an item of the state's closure.
    pub(crate) fn source_of(
        &self,
        state: State,
        item_id: ItemId,
        augmented: &AugmentedGrammar,
    ) -> usize {
        let (kernel, item) = (self.kernel(state), augmented.item_table.item(item_id));
        let place = match item.rule.filter(|_| item.dot == 0) {
            Some(rule) => self
                .goto_index(state, augmented.grammar.rule(rule).lhs)
                .map(|index| kernel.len() + index),
            None => kernel.binary_search(&item_id).ok(),
        };
        place.expect("the state has the item")
    }

    /// The complete items of a state, in the order of their rules. `S' -> S •` is none.
    pub(crate) fn completions(&self, state: State, augmented: &AugmentedGrammar) -> Vec<ItemId> {
        let AugmentedGrammar { item_table, sets, .. } = augmented;
        let nullable =
            self.gotos.get(state.index()).iter().filter(|goto| sets.nullable.contains(goto.0));
        let items = self
            .kernel(state)
            .iter()
            .chain(nullable.flat_map(|goto| item_table.initial_items(goto.0)));
        let mut complete: Vec<ItemId> = items
            .copied()
            .filter(|&item_id| item_table.next(item_id).is_none() && item_id != ItemId::ACCEPT)
            .collect();
        complete.sort_unstable();
        complete
    }
}

pub(crate) fn check_growth(
    done: usize,
    states: usize,
    steps: usize,
    progress: &Progress,
) -> Result<(), LimitError> {
    cancel::check()?;
    if done.is_multiple_of(1024) {
        progress.tell("building states", done, states);
    }
    match () {
        () if states > MAX_LR_STATES => Err(TOO_MANY_LR_STATES),
        () if steps > MAX_LR_STEPS => Err(TOO_MANY_LR_STEPS),
        () => Ok(()),
    }
}
