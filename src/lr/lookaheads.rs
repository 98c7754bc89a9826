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

/// A non-terminal with many rules, such as a list of keywords, passes its lookaheads to the same
/// items from many states. A hub stores those edges only once.
struct Hubs {
    /// The node of the first hub. Hubs are numbered after all sources.
    first_node: usize,
    nodes: FxHashMap<Box<[u32]>, u32>,
    /// For each hub, its edges.
    edges: Graph,
}

impl Hubs {
    /// The hub that has these edges, which is added if it is new.
    fn node_for(&mut self, edges: &[u32]) -> u32 {
        if let Some(&node) = self.nodes.get(edges) {
            return node;
        }
        let node = (self.first_node + self.edges.key_count()) as u32;
        self.edges.push(edges.iter().copied());
        self.nodes.insert(edges.into(), node);
        node
    }
}

/// Adds each row to all the rows that it reaches in `flow`.
fn propagate(rows: &mut Rows, flow: &Graph) {
    // A component is listed after all components that it reaches, so in reverse order each set is
    // complete before it is passed on.
    for members in Components::of(flow).members.lists().rev() {
        let first = members[0] as usize;
        for &member in &members[1..] {
            rows.include(first, member as usize);
        }
        for &target in members.iter().flat_map(|&member| flow.get(member as usize)) {
            rows.include(target as usize, first);
        }
    }
}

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
        let grammar = &*augmented.grammar;
        let item_table = &augmented.item_table;
        let mut starts = vec![0];
        for state in automaton.states() {
            starts.push(starts[state.index()] + automaton.source_count(state) as u32);
        }
        let count = starts[starts.len() - 1] as usize;
        let mut rows = Rows::new(count, augmented.columns())?;
        // The end of input follows `S' -> • S`.
        bits::insert(rows.get_mut(0), augmented.columns() - 1);

        // For the current state: the target of each symbol with that target's first row, and the
        // row of each non-terminal's goto.
        let mut targets = vec![(State::START, 0); grammar.symbols().count()];
        let mut goto_rows = vec![0; grammar.nonterminals().len()];
        // An edge of `flow` says that its target has all the lookaheads of its source.
        let mut flow = Graph::default();
        // The edges of the current source: those within the state, and those into its successors.
        let mut edges = Vec::new();
        let mut onward = Vec::new();
        let mut hubs =
            Hubs { first_node: count, nodes: FxHashMap::default(), edges: Graph::default() };
        for state in automaton.states() {
            cancel::check()?;
            if state.index().is_multiple_of(1024) {
                progress.report("finding lookaheads", state.index(), starts.len());
            }
            for (symbol, target) in automaton.transitions(state) {
                targets[grammar.symbol_index(symbol)] = (target, starts[target.index()]);
            }
            let first_goto = starts[state.index()] + automaton.kernel(state).len() as u32;
            for (row, (id, _)) in (first_goto..).zip(automaton.gotos.get(state.index())) {
                goto_rows[id.index()] = row;
            }
            for source in automaton.sources(state, augmented) {
                for &item_id in source {
                    let Some(symbol) = item_table.next(item_id) else { continue };
                    let advanced = item_id.advanced();
                    let (target, first_row) = targets[grammar.symbol_index(symbol)];
                    let place_in_kernel = match automaton.kernel(target) {
                        [_] => 0,
                        kernel => kernel.partition_point(|&other| other < advanced) as u32,
                    };
                    onward.push(first_row + place_in_kernel);
                    if let Symbol::Nonterminal(id) = symbol {
                        let goto_row = goto_rows[id.index()];
                        bits::unite(rows.get_mut(goto_row as usize), augmented.first(advanced));
                        if augmented.rest_is_nullable(advanced) {
                            edges.push(goto_row);
                        }
                    }
                }
                if onward.len() < MIN_HUB_EDGES {
                    edges.extend(&onward);
                } else {
                    edges.push(hubs.node_for(&onward));
                }
                onward.clear();
                flow.push(edges.drain(..));
            }
        }
        for hub_edges in hubs.edges.lists() {
            flow.push(hub_edges.iter().copied());
        }
        rows.grow_to(flow.key_count());
        propagate(&mut rows, &flow);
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
