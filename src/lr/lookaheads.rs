//! Computes the lookaheads of every item of an automaton. On the LR(0) automaton these are the
//! LALR(1) lookaheads, and on the canonical automaton the LR(1) lookaheads.
//!
//! For an item `A -> α • B β` with the lookaheads L:
//!
//! - the item `A -> α B • β` in the next state also has L (and likewise when `B` is a terminal);
//! - the items `B -> • γ` in the same state have FIRST(β), and also L if β is nullable.
//!
//! So with `S -> A x` and `A -> a`, the item `A -> • a` gets `x` and passes it on to `A -> a •`.
//!
//! These inclusions form a graph whose nodes are *sources*, the groups of items of a state that
//! share their lookaheads (see `Automaton::source_count`). One pass over its strongly connected
//! components computes all sets, in the manner of DeRemer and Pennello, "Efficient Computation of
//! LALR(1) Look-Ahead Sets" (1982).

use rustc_hash::FxHashMap;

use super::augmented::AugmentedGrammar;
use super::automaton::{Automaton, State};
use super::bits::{self, Rows};
use super::items::ItemId;
use crate::analysis::graph::{Components, Graph};
use crate::cancel;
use crate::grammar::Symbol;
use crate::limits::LimitError;
use crate::util::progress::Progress;

/// A source with at least this many edges into successor states reaches them through a *hub*: an
/// extra node, shared by all sources that have the same edges.
const MIN_HUB_EDGES: usize = 16;

/// The lookahead set of each source of each state.
#[derive(Debug)]
pub(crate) struct Lookaheads {
    /// For each state, the index in `rows` of its first source.
    starts: Vec<u32>,
    rows: Rows,
}

impl Lookaheads {
    pub(crate) fn of(
        automaton: &Automaton,
        augmented: &AugmentedGrammar,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let (grammar, item_table) = (&*augmented.grammar, &augmented.item_table);
        let mut starts = vec![0];
        for state in automaton.states() {
            starts.push(starts[state.index()] + automaton.source_count(state) as u32);
        }
        let count = starts[starts.len() - 1] as usize;
        let mut rows = Rows::new(count, augmented.columns())?;
        bits::insert(rows.get_mut(0), augmented.columns() - 1);

        // For the current state: the target of each symbol with that target's first row, and the
        // row of each non-terminal's goto.
        let mut targets = vec![(State::START, 0); grammar.symbols().count()];
        let mut goto_rows = vec![0; grammar.nonterminals().len()];
        let (mut flow, mut edges, mut onward) = (Graph::default(), Vec::new(), Vec::new());
        // A non-terminal with many rules, such as a list of keywords, passes its lookaheads to the
        // same items from many states. A hub stores those edges only once.
        let mut hubs: FxHashMap<Box<[u32]>, u32> = FxHashMap::default();
        let mut of_hubs = Graph::default();
        for state in automaton.states() {
            cancel::check()?;
            if state.index().is_multiple_of(1024) {
                progress.report("finding lookaheads", state.index(), starts.len());
            }
            automaton.transitions(state).for_each(|(symbol, target)| {
                targets[grammar.symbol_index(symbol)] = (target, starts[target.index()])
            });
            let first_goto = starts[state.index()] + automaton.kernel(state).len() as u32;
            (first_goto..)
                .zip(automaton.gotos.get(state.index()))
                .for_each(|(row, goto)| goto_rows[goto.0.index()] = row);
            for source in automaton.sources(state, augmented) {
                for &item_id in source {
                    let (Some(symbol), advanced) = (item_table.next(item_id), item_id.advanced())
                    else {
                        continue;
                    };
                    let (target, first) = targets[grammar.symbol_index(symbol)];
                    onward.push(match automaton.kernel(target) {
                        [_] => first,
                        kernel => first + kernel.partition_point(|&other| other < advanced) as u32,
                    });
                    if let Symbol::Nonterminal(id) = symbol {
                        bits::unite(
                            rows.get_mut(goto_rows[id.index()] as usize),
                            augmented.first(advanced),
                        );
                        edges.extend(
                            augmented.rest_is_nullable(advanced).then_some(goto_rows[id.index()]),
                        );
                    }
                }
                if onward.len() < MIN_HUB_EDGES {
                    edges.extend(&onward);
                } else {
                    edges.push(hubs.get(&onward[..]).copied().unwrap_or_else(|| {
                        of_hubs.push(onward.iter().copied());
                        *hubs
                            .entry(onward[..].into())
                            .or_insert((count + of_hubs.keys() - 1) as u32)
                    }));
                }
                onward.clear();
                flow.push(edges.drain(..));
            }
        }
        of_hubs.lists().for_each(|items| flow.push(items.iter().copied()));
        rows.grow_to(flow.keys());
        // A component is listed after all components that it reaches, so in reverse order each set
        // is complete before it is passed on.
        for members in Components::of(&flow).members.lists().rev() {
            let first = members[0] as usize;
            members[1..].iter().for_each(|&member| _ = rows.include(first, member as usize));
            for &target in members.iter().flat_map(|&member| flow.get(member as usize)) {
                rows.include(target as usize, first);
            }
        }
        Ok(Lookaheads { starts, rows })
    }

    /// The index of a source's lookahead set. It is unique across all states.
    pub(crate) fn row_of(&self, state: State, source: usize) -> usize {
        self.starts[state.index()] as usize + source
    }

    pub(crate) fn row(&self, row: usize) -> &[u64] {
        self.rows.get(row)
    }

    /// The lookaheads of an item of the state's closure, as a bit set of columns.
    pub(crate) fn of_item(
        &self,
        automaton: &Automaton,
        state: State,
        item_id: ItemId,
        augmented: &AugmentedGrammar,
    ) -> &[u64] {
        self.row(self.row_of(state, automaton.source_of(state, item_id, augmented)))
    }
}
