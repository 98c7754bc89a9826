//! The lookaheads of every item of an automaton: LALR(1)'s on the LR(0) states, and the exact ones on
//! the canonical states.
//!
//! They flow from an item to the same item in the next state, and to the rules of the non-terminal
//! behind its dot if all after that can vanish. One pass over the components of that graph solves it.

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

const MIN_HUB_EDGES: usize = 16;

#[derive(Debug)]
pub(crate) struct Lookaheads {
    /// The row of each state's first source.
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

        // Of the state in hand, by symbol: the target with its first row, and the row of the goto.
        let mut targets = vec![(State::START, 0); grammar.symbols().count()];
        let mut goto_rows = vec![0; grammar.nonterminals().len()];
        let (mut flow, mut edges, mut onward) = (Graph::default(), Vec::new(), Vec::new());
        // A list of keywords flows to the same items from many states. They share one node for that.
        let mut hubs: FxHashMap<Box<[u32]>, u32> = FxHashMap::default();
        let mut of_hubs = Graph::default();
        for state in automaton.states() {
            cancel::check()?;
            if state.index().is_multiple_of(1024) {
                progress.tell("finding lookaheads", state.index(), starts.len());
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
        // A component comes after all that it reaches.
        for members in Components::of(&flow).members.lists().rev() {
            let first = members[0] as usize;
            members[1..].iter().for_each(|&member| _ = rows.include(first, member as usize));
            for &target in members.iter().flat_map(|&member| flow.get(member as usize)) {
                rows.include(target as usize, first);
            }
        }
        Ok(Lookaheads { starts, rows })
    }

    /// Numbers the sources of all states.
    pub(crate) fn row_of(&self, state: State, source: usize) -> usize {
        self.starts[state.index()] as usize + source
    }

    pub(crate) fn row(&self, row: usize) -> &[u64] {
        self.rows.get(row)
    }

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
