//! Stacks with which a parser comes to a conflict, and ways from a stack to the end of a sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Shortest;
use crate::grammar::{Lookahead, RuleId, Symbol};
use crate::lr::automaton::State;
use crate::lr::bits;
use crate::lr::items::ItemId;
use crate::lr::lookaheads::Lookaheads;
use crate::lr::table::Table;
use crate::lr::trees::Move;
use crate::util::multimap::Multimap;

/// The automaton, with the lengths of its ways.
pub(super) struct ShortestPaths<'t> {
    pub table: &'t Table,
    pub shortest: Shortest<'t>,
    lookaheads: &'t Lookaheads,
    /// For each state, the weight of its lightest stack, and the state below it there.
    links: Vec<Option<(u64, State)>>,
    predecessors: Multimap<State>,
}

impl<'t> ShortestPaths<'t> {
    pub(super) fn of(table: &'t Table, lookaheads: &'t Lookaheads) -> Self {
        let states = (0..table.state_count()).map(|number| table.state(number));
        let edges = states.flat_map(|state| {
            table.transitions(state).map(move |(_, target)| (target.index(), state))
        });
        let count = table.automaton().states().len();
        let mut paths = ShortestPaths {
            table,
            shortest: Shortest::of(table.grammar()),
            lookaheads,
            links: vec![None; count],
            predecessors: Multimap::from_pairs(count, edges),
        };
        paths.links[0] = Some((0, State::START));
        let mut queue = BinaryHeap::from([Reverse((0, State::START))]);
        while let Some(Reverse((weight, state))) = queue.pop() {
            // All ways into a state have one symbol, so the first is the lightest.
            for (symbol, target) in table.transitions(state) {
                if paths.links[target.index()].is_none() {
                    paths.links[target.index()] = Some((weight + paths.weight(symbol), state));
                    queue.push(Reverse((weight + paths.weight(symbol), target)));
                }
            }
        }
        paths
    }

    /// Its terminals count most, and a symbol that can vanish counts a little.
    pub(super) fn weight(&self, symbol: Symbol) -> u64 {
        4 * self.shortest.length(symbol).unwrap_or(0) + 1
    }

    fn distance(&self, state: State) -> u64 {
        self.links[state.index()].map_or(0, |link| link.0)
    }

    /// The symbol by which a state other than the first is entered.
    pub(super) fn symbol(&self, state: State) -> Option<Symbol> {
        let item_id = Some(self.table.automaton().kernel(state)[0])
            .filter(|&item_id| item_id != ItemId::START)?;
        self.table.augmented().item_table.next(item_id.retreated())
    }

    pub(super) fn lightest_stack(&self, top: State) -> Vec<State> {
        let below = |&state: &State| {
            self.links[state.index()].filter(|_| state != State::START).map(|link| link.1)
        };
        let mut stack: Vec<State> = std::iter::successors(Some(top), below).collect();
        stack.reverse();
        stack
    }

    /// The lightest moves that take a stack to the accepting state.
    pub(super) fn completion(&self, stack: &[State], steps: &mut usize) -> Option<Vec<Move>> {
        let (automaton, augmented) = (self.table.automaton(), self.table.augmented());
        /// A state on top of so many of the stack's own.
        type Place = (usize, State);
        let start = (stack.len() - 1, *stack.last()?);
        let mut came_by: FxHashMap<Place, Option<(Place, ItemId)>> = FxHashMap::default();
        let mut queue = BinaryHeap::from([Reverse((0, start, None))]);
        while let Some(Reverse((weight, place @ (height, state), link))) = queue.pop() {
            if came_by.contains_key(&place) {
                continue;
            }
            came_by.insert(place, link);
            if automaton.accepts(state) {
                let links: Vec<_> =
                    std::iter::successors(link, |(before, _)| came_by[before]).collect();
                let moves = |&(_, item_id): &(_, ItemId)| {
                    augmented
                        .item_table
                        .rest(item_id)
                        .map(Move::Shift)
                        .chain(augmented.item_table.item(item_id).rule.map(Move::Reduce))
                };
                return Some(links.iter().rev().flat_map(moves).collect());
            }
            for &item_id in automaton.kernel(state) {
                let item = augmented.item_table.item(item_id);
                let below = height.checked_sub(item.dot)?;
                let target = automaton
                    .target(stack[below], augmented.grammar.rule(item.rule?).lhs.into())?;
                let rest: u64 =
                    augmented.item_table.rest(item_id).map(|symbol| self.weight(symbol)).sum();
                *steps += 1;
                queue.push(Reverse((weight + rest, (below + 1, target), Some((place, item_id)))));
            }
        }
        None
    }
}

/// The stacks on which a reduction really can be followed by a lookahead, lightest first. It goes
/// back along the flow of that lookahead, to where it arises.
pub(super) struct Stacks<'m, 't> {
    paths: &'m ShortestPaths<'t>,
    column: usize,
    /// An item in a state, the weight of the stack above it, and the node that it leads to.
    nodes: Vec<(State, ItemId, u64, Option<usize>)>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    seen: FxHashSet<usize>,
}

impl<'m, 't> Stacks<'m, 't> {
    pub(super) fn new(
        paths: &'m ShortestPaths<'t>,
        state: State,
        rule: RuleId,
        lookahead: Lookahead,
    ) -> Self {
        let (augmented, (nodes, queue, seen)) = (paths.table.augmented(), Default::default());
        let mut stacks = Stacks { paths, column: augmented.column(lookahead), nodes, queue, seen };
        let complete = paths.table.automaton().completions(state, augmented);
        for item_id in complete
            .into_iter()
            .filter(|&item_id| augmented.item_table.item(item_id).rule == Some(rule))
        {
            stacks.add(state, item_id, 0, None);
        }
        stacks
    }

    fn add(&mut self, state: State, item_id: ItemId, weight: u64, next: Option<usize>) {
        let ShortestPaths { table, lookaheads, .. } = self.paths;
        let row = lookaheads
            .row_of(state, table.automaton().source_of(state, item_id, table.augmented()));
        if bits::contains(lookaheads.row(row), self.column) && self.seen.insert(row) {
            self.queue.push(Reverse((weight + self.paths.distance(state), self.nodes.len())));
            self.nodes.push((state, item_id, weight, next));
        }
    }

    /// Gives up once `steps` passes `last_step`.
    pub(super) fn next(&mut self, steps: &mut usize, last_step: usize) -> Option<Vec<State>> {
        let (paths, table) = (self.paths, self.paths.table);
        let (automaton, augmented) = (table.automaton(), table.augmented());
        while let Some(Reverse((_, index))) = self.queue.pop().filter(|_| *steps < last_step) {
            let (state, item_id, weight, _) = self.nodes[index];
            let item = augmented.item_table.item(item_id);
            if item.dot > 0 {
                let (earlier, weight) = (
                    paths.predecessors.get(state.index()),
                    weight + paths.weight(paths.symbol(state)?),
                );
                *steps += 1 + earlier.len() / 4;
                earlier
                    .iter()
                    .for_each(|&before| self.add(before, item_id.retreated(), weight, Some(index)));
                continue;
            }
            let mut is_generated_here = item.rule.is_none();
            let goto = item
                .rule
                .and_then(|rule| automaton.target(state, augmented.grammar.rule(rule).lhs.into()));
            for &user in goto.map_or(&[][..], |goto| automaton.kernel(goto)) {
                *steps += 1;
                is_generated_here |= bits::contains(augmented.first(user), self.column);
                if augmented.rest_is_nullable(user) {
                    self.add(state, user.retreated(), weight, Some(index));
                }
            }
            if is_generated_here {
                let later = std::iter::successors(self.nodes[index].3, |&node| self.nodes[node].3)
                    .map(|node| self.nodes[node]);
                let mut stack = paths.lightest_stack(state);
                stack.extend(
                    later
                        .filter(|node| augmented.item_table.item(node.1).dot > 0)
                        .map(|node| node.0),
                );
                *steps += stack.len();
                return Some(stack);
            }
        }
        None
    }
}
