//! The states and transitions of an LR automaton, and the construction of the LR(0) automaton.
//!
//! A state is stored as its *kernel*: the items from which its other items follow by closure. For
//! the grammar `S -> a S | b`:
//!
//! ```text
//! state  kernel        transitions
//! 0      S' -> • S     S: 1   a: 2   b: 3
//! 1      S' -> S •
//! 2      S -> a • S    S: 4   a: 2   b: 3
//! 3      S -> b •
//! 4      S -> a S •
//! ```
//!
//! This is the "sets of items" construction of Aho, Lam, Sethi and Ullman, "Compilers: Principles,
//! Techniques, and Tools" (2006), section 4.6.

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

/// The index of a state in an `Automaton`.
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

/// An LR automaton without lookaheads. States are numbered breadth first, and the successors of a
/// state in the order in which their symbols first appear after a dot in its closure.
#[derive(Debug, Default)]
pub(crate) struct Automaton {
    /// For each state, its kernel items, sorted.
    pub kernels: Multimap<ItemId>,
    /// For each state, its transitions on terminals, sorted by terminal.
    pub shifts: Multimap<(TerminalId, State)>,
    /// For each state, its transitions on non-terminals, sorted by non-terminal.
    pub gotos: Multimap<(NonterminalId, State)>,
}

/// A buffer that collects the transitions of one state, for `Automaton::add_transitions`.
pub(crate) struct Row {
    /// For each terminal, the target of its shift. Only the entries listed in `shifted` are valid.
    targets: Vec<State>,
    /// The indices of the terminals that have a shift.
    shifted: Vec<usize>,
    /// Scratch space for sorting `shifted`.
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

/// Finds the state that has a given kernel. Most kernels have one item, and need no hashing.
struct StatesByKernel {
    by_only_item: Vec<Option<State>>,
    by_items: FxHashMap<Box<[ItemId]>, State>,
}

impl StatesByKernel {
    /// The state whose kernel is `first` and `others`. A new kernel is appended to `kernels`.
    /// Leaves `others` empty.
    #[inline]
    fn find_or_add(
        &mut self,
        first: ItemId,
        others: &mut Vec<ItemId>,
        kernels: &mut Multimap<ItemId>,
    ) -> State {
        let new = State::new(kernels.key_count());
        if others.is_empty() {
            return *self.by_only_item[first.index()].get_or_insert_with(|| {
                kernels.push([first]);
                new
            });
        }
        let kernel = others;
        kernel.push(first);
        kernel.sort_unstable();
        let state = match self.by_items.get(&kernel[..]) {
            Some(&known) => known,
            None => {
                kernels.push(kernel.iter().copied());
                self.by_items.insert(kernel[..].into(), new);
                new
            }
        };
        kernel.clear();
        state
    }
}

impl Automaton {
    /// Builds the LR(0) automaton. Fails if it exceeds the limit on states or steps.
    pub(crate) fn lr0(
        augmented: &AugmentedGrammar,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let AugmentedGrammar { grammar, item_table, .. } = augmented;
        let mut automaton = Automaton::default();
        automaton.kernels.push([ItemId::START]);
        let mut known = StatesByKernel {
            by_only_item: vec![None; item_table.all().len()],
            by_items: FxHashMap::default(),
        };
        // For each symbol, `firsts` has the first item of the kernel that the symbol leads to from
        // the current state, and `others` has the remaining items.
        let mut firsts: Vec<Option<ItemId>> = vec![None; grammar.symbols().count()];
        let mut others: Vec<Vec<ItemId>> = vec![Vec::new(); firsts.len()];
        let mut closures = ClosureBuilder::new(item_table);
        let mut symbols = Vec::new();
        let mut steps = 0;
        let mut row = Row::new(grammar);
        while automaton.shifts.key_count() < automaton.kernels.key_count() {
            let current = automaton.shifts.key_count();
            let closure = closures.closure(automaton.kernels.get(current));
            steps += closure.len();
            check_growth(current, automaton.kernels.key_count(), steps, progress)?;

            // Move the dot of each item over its next symbol, and group the results by that symbol.
            for &item_id in closure {
                let Some(symbol) = item_table.next(item_id) else { continue };
                let index = grammar.symbol_index(symbol);
                if firsts[index].is_some() {
                    others[index].push(item_id.advanced());
                } else {
                    firsts[index] = Some(item_id.advanced());
                    symbols.push(symbol);
                }
            }

            // Each group is the kernel of a successor.
            for symbol in symbols.drain(..) {
                let index = grammar.symbol_index(symbol);
                let Some(first) = firsts[index].take() else { continue };
                row.set(
                    symbol,
                    known.find_or_add(first, &mut others[index], &mut automaton.kernels),
                );
            }
            automaton.add_transitions(&mut row);
        }
        Ok(automaton)
    }

    /// Stores `row` as the transitions of the first state that has none stored yet, and empties
    /// `row`.
    pub(crate) fn add_transitions(&mut self, row: &mut Row) {
        let targets = &row.targets;
        let shift = |column: usize| (TerminalId::new(column), targets[column]);
        // When there are many shifts, passing them through a bit set is faster than sorting them.
        if row.shifted.len() > row.bits.len() {
            for &column in &row.shifted {
                bits::insert(&mut row.bits, column);
            }
            row.shifted.clear();
            for column in bits::members(&row.bits) {
                row.shifted.push(column);
            }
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
        (0..self.kernels.key_count()).map(State::new)
    }

    pub(crate) fn kernel(&self, state: State) -> &[ItemId] {
        self.kernels.get(state.index())
    }

    /// Whether the state has the item `S' -> S •`.
    pub(crate) fn accepts(&self, state: State) -> bool {
        self.kernel(state)[0] == ItemId::ACCEPT
    }

    /// The index of the non-terminal in the state's list of gotos, if the state has a goto on it.
    pub(crate) fn goto_index(&self, state: State, id: NonterminalId) -> Option<usize> {
        self.gotos.get(state.index()).binary_search_by_key(&id, |&(on, _)| on).ok()
    }

    /// The state that `symbol` leads to from `state`, if there is such a transition.
    pub(crate) fn target(&self, state: State, symbol: Symbol) -> Option<State> {
        match symbol {
            Symbol::Nonterminal(id) => {
                let (_, target) = self.gotos.get(state.index())[self.goto_index(state, id)?];
                Some(target)
            }
            Symbol::Terminal(id) => {
                let shifts = self.shifts.get(state.index());
                let (_, target) = shifts[shifts.binary_search_by_key(&id, |&(on, _)| on).ok()?];
                Some(target)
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

    /// The number of *sources* of a state. A source is a group of items that always have the same
    /// lookaheads. Each kernel item is a source of its own. After those comes one source for each
    /// goto of the state, which consists of the initial items of that goto's non-terminal.
    pub(crate) fn source_count(&self, state: State) -> usize {
        self.kernel(state).len() + self.gotos.get(state.index()).len()
    }

    /// The items of each source of the state. See `source_count`.
    pub(crate) fn sources<'a>(
        &'a self,
        state: State,
        augmented: &'a AugmentedGrammar,
    ) -> impl Iterator<Item = &'a [ItemId]> + Clone {
        let gotos = self
            .gotos
            .get(state.index())
            .iter()
            .map(|&(id, _)| augmented.item_table.initial_items(id));
        self.kernel(state).chunks(1).chain(gotos)
    }

    /// The index of the source that contains an item. Panics unless the state's closure has the
    /// item.
    pub(crate) fn source_of(
        &self,
        state: State,
        item_id: ItemId,
        augmented: &AugmentedGrammar,
    ) -> usize {
        let kernel = self.kernel(state);
        let item = augmented.item_table.item(item_id);
        let place = match item.rule.filter(|_| item.dot == 0) {
            Some(rule) => self
                .goto_index(state, augmented.grammar.rule(rule).lhs)
                .map(|index| kernel.len() + index),
            None => kernel.binary_search(&item_id).ok(),
        };
        place.expect("the state has the item")
    }

    /// The items of a state that have the dot at the end, in the order of their rules. The
    /// accepting item `S' -> S •` is left out.
    pub(crate) fn completions(&self, state: State, augmented: &AugmentedGrammar) -> Vec<ItemId> {
        let AugmentedGrammar { item_table, sets, .. } = augmented;
        let nullable =
            self.gotos.get(state.index()).iter().filter(|&&(id, _)| sets.nullable.contains(id));
        let items = self
            .kernel(state)
            .iter()
            .chain(nullable.flat_map(|&(id, _)| item_table.initial_items(id)));
        let mut complete: Vec<ItemId> = items
            .copied()
            .filter(|&item_id| item_table.next(item_id).is_none() && item_id != ItemId::ACCEPT)
            .collect();
        complete.sort_unstable();
        complete
    }
}

/// Reports that `done` of the `states` found so far are finished. Fails if the run was cancelled,
/// or if there are too many states or steps.
pub(crate) fn check_growth(
    done: usize,
    states: usize,
    steps: usize,
    progress: &Progress,
) -> Result<(), LimitError> {
    cancel::check()?;
    if done.is_multiple_of(1024) {
        progress.report("building states", done, states);
    }
    if states > MAX_LR_STATES {
        return Err(TOO_MANY_LR_STATES);
    }
    if steps > MAX_LR_STEPS {
        return Err(TOO_MANY_LR_STEPS);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lr::Settings;

    #[test]
    fn states_are_numbered_as_symbols_first_follow_a_dot() {
        let grammar = Grammar::builder().rule("S", ["a", "S"]).rule("S", ["b"]).build().unwrap();
        let augmented = AugmentedGrammar::of(&grammar, &Settings::default()).unwrap();
        let automaton = Automaton::lr0(&augmented, &Progress::default()).unwrap();
        let targets = |state| -> Vec<(&str, usize)> {
            let transitions = automaton.transitions(State::new(state));
            transitions.map(|(symbol, target)| (grammar.name(symbol), target.index())).collect()
        };
        assert_eq!(automaton.states().len(), 5);
        assert_eq!(targets(0), [("S", 1), ("a", 2), ("b", 3)]);
        assert_eq!(targets(2), [("S", 4), ("a", 2), ("b", 3)]);
    }
}
