//! Runs two parsers that take different actions at a conflict, and then read the same symbols until
//! their stacks are equal again. The input that they have read then has two parse trees.
//!
//! For `E -> E + E | x`, with the stack `E + E` and the lookahead `+`:
//!
//! ```text
//! first parser:    reduce, shift +, shift E     leaves the stack E + E
//! second parser:   shift +, shift E, reduce     leaves the stack E + E
//! ```
//!
//! The search is best first over pairs of stacks. It prefers short input and similar stacks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::ShortestPaths;
use crate::grammar::{Lookahead, RuleId, Symbol};
use crate::lr::automaton::State;
use crate::lr::trees::Move;

/// When the parsers can shift no symbol of a kernel item together, the search tries other symbols,
/// which begin a new rule. There can be many of those, so it tries at most this number.
const MAX_NON_KERNEL_SHIFTS: usize = 12;
/// The extra weight of shifting such a symbol.
const NON_KERNEL_WEIGHT: u64 = 8;
/// The weight of a reduction after the first choice.
const REDUCTION_WEIGHT: u64 = 1;
/// The penalty for each state that the two stacks do not share. It steers the search towards equal
/// stacks.
const DIFFERENCE_WEIGHT: u64 = 4;

const EMPTY_STACK: usize = usize::MAX;

/// The top of a stack.
struct Frame {
    /// The number of the stack below it.
    below: usize,
    state: State,
    height: u64,
}

/// Stores stacks as linked lists that share their lower parts. Equal stacks get the same number,
/// which is an index into `frames`, or `EMPTY_STACK`.
#[derive(Default)]
struct StackPool {
    /// For each stack, its top.
    frames: Vec<Frame>,
    numbers: FxHashMap<(usize, State), usize>,
}

impl StackPool {
    /// The number of the stack that has `state` on top of the stack `below`.
    fn pushed(&mut self, below: usize, state: State) -> usize {
        *self.numbers.entry((below, state)).or_insert_with(|| {
            let height = self.frames.get(below).map_or(0, |frame| frame.height + 1);
            self.frames.push(Frame { below, state, height });
            self.frames.len() - 1
        })
    }

    fn top(&self, stack: usize) -> State {
        self.frames[stack].state
    }

    /// The total number of states that the two stacks have above their common bottom part.
    fn unshared(&self, mut stacks: [usize; 2]) -> u64 {
        let mut count = 0;
        while stacks[0] != stacks[1] {
            let [first, second] = stacks.map(|stack| &self.frames[stack]);
            if first.height < second.height {
                stacks[1] = second.below;
            } else {
                stacks[0] = first.below;
            }
            count += 1;
        }
        count
    }

    fn states(&self, stack: usize) -> Vec<State> {
        let frames =
            std::iter::successors(self.frames.get(stack), |frame| self.frames.get(frame.below));
        let mut states: Vec<State> = frames.map(|frame| frame.state).collect();
        states.reverse();
        states
    }
}

/// A point of the search: the stacks of both parsers.
#[derive(Clone, Copy)]
struct Node {
    stacks: [usize; 2],
    /// Whether the conflict's lookahead has been read.
    has_read_lookahead: bool,
    weight: u64,
    /// The index of the previous node, and the move that each parser made from there, if any.
    link: Option<(usize, [Option<Move>; 2])>,
}

/// How the two parsers reached equal stacks.
pub(super) struct Meeting {
    /// The moves of each parser, starting at the conflict.
    pub moves: [Vec<Move>; 2],
    /// The stack that both have in the end, from the bottom up.
    pub stack: Vec<State>,
}

struct Search<'m, 't> {
    paths: &'m ShortestPaths<'t>,
    pool: StackPool,
    nodes: Vec<Node>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    seen: FxHashSet<([usize; 2], bool)>,
}

/// Searches for moves that take two parsers from `stack` to equal stacks, with `lookahead` as the
/// next input. Each parser starts with its choice: a reduction by that rule, or the shift for
/// `None`. With two equal choices, the result shows how one parser can continue. Gives up once
/// `steps` reaches `last_step`.
pub(super) fn meeting(
    paths: &ShortestPaths,
    stack: &[State],
    lookahead: Lookahead,
    choices: [Option<RuleId>; 2],
    steps: &mut usize,
    last_step: usize,
) -> Option<Meeting> {
    let mut search = Search {
        paths,
        pool: StackPool::default(),
        nodes: Vec::new(),
        queue: BinaryHeap::new(),
        seen: FxHashSet::default(),
    };
    let common = stack.iter().fold(EMPTY_STACK, |below, &state| search.pool.pushed(below, state));
    search.nodes.push(Node {
        stacks: [common; 2],
        has_read_lookahead: false,
        weight: 0,
        link: None,
    });
    search.add(0, choices.map(|choice| choice.map(Move::Reduce)), 0);
    while let Some(Reverse((_, index))) = search.queue.pop().filter(|_| *steps < last_step) {
        let Node { stacks, has_read_lookahead, .. } = search.nodes[index];
        let tops = stacks.map(|stack| search.pool.top(stack));
        let is_at_end = lookahead == Lookahead::End && paths.table.automaton().accepts(tops[0]);
        if stacks[0] == stacks[1] && (has_read_lookahead || is_at_end) {
            return Some(search.meeting(index));
        }
        let nodes_before = search.nodes.len();

        // Try the reductions. Until the lookahead is read, they must fit it, and a parser that
        // chose the shift makes none.
        let next_input = if has_read_lookahead { None } else { Some(lookahead) };
        for side in (0..2).filter(|&side| has_read_lookahead || choices[side].is_some()) {
            for rule in paths.table.reductions_on(tops[side], next_input) {
                let mut moves = [None; 2];
                moves[side] = Some(Move::Reduce(rule));
                // Parsers whose stacks are equal before the lookahead is read reduce together.
                let other = 1 - side;
                if stacks[0] == stacks[1] && choices[other].is_some() {
                    moves[other] = moves[side];
                }
                search.add(index, moves, REDUCTION_WEIGHT);
            }
        }

        // Try the shifts.
        if has_read_lookahead {
            *steps += search.shift_next_symbols(index, tops);
        } else if let Some(id) = lookahead.terminal() {
            search.shift(index, id.into(), 0);
        }
        *steps += 1 + search.nodes.len() - nodes_before;
    }
    None
}

impl Search<'_, '_> {
    /// The stack after a move, or unchanged if there is no move. `None` if the table forbids the
    /// move.
    fn moved(&mut self, stack: usize, step: Option<Move>) -> Option<usize> {
        let (below, symbol) = match step {
            None => return Some(stack),
            Some(Move::Shift(symbol)) => (stack, symbol),
            Some(Move::Reduce(rule)) => {
                let rule = self.paths.table.grammar().rule(rule);
                (
                    rule.rhs.iter().fold(stack, |stack, _| self.pool.frames[stack].below),
                    rule.lhs.into(),
                )
            }
        };
        Some(self.pool.pushed(below, self.paths.table.target(self.pool.top(below), symbol)?))
    }

    /// Queues the node that `moves` lead to from the node `from`, unless it was seen before. `None`
    /// if a parser cannot make its move.
    fn add(&mut self, from: usize, moves: [Option<Move>; 2], weight: u64) -> Option<()> {
        let before = self.nodes[from];
        let stacks =
            [self.moved(before.stacks[0], moves[0])?, self.moved(before.stacks[1], moves[1])?];
        let has_read_lookahead =
            before.has_read_lookahead || matches!(moves[0], Some(Move::Shift(_)));
        if self.seen.insert((stacks, has_read_lookahead)) {
            let weight = before.weight + weight;
            self.queue.push(Reverse((
                weight + DIFFERENCE_WEIGHT * self.pool.unshared(stacks),
                self.nodes.len(),
            )));
            self.nodes.push(Node { stacks, has_read_lookahead, weight, link: Some((from, moves)) });
        }
        Some(())
    }

    /// Makes both parsers shift `symbol`, at the extra weight `extra`. Returns whether both can.
    fn shift(&mut self, from: usize, symbol: Symbol, extra: u64) -> bool {
        self.add(from, [Some(Move::Shift(symbol)); 2], self.paths.weight(symbol) + extra).is_some()
    }

    /// Tries to shift each symbol that follows the dot in a kernel item of either parser. If none
    /// works, tries other symbols that both can shift. Returns the steps to charge to the budget.
    fn shift_next_symbols(&mut self, from: usize, tops: [State; 2]) -> usize {
        let table = self.paths.table;
        let kernels = tops.iter().flat_map(|&top| table.automaton().kernel(top));
        let mut wanted: Vec<Symbol> =
            kernels.filter_map(|&item_id| table.augmented().item_table.next(item_id)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut lookups = wanted.len();
        let mut has_shifted = false;
        for symbol in wanted {
            has_shifted |= self.shift(from, symbol, 0);
        }
        if !has_shifted {
            // Go through the transitions of the state that has fewer shifts.
            let shift_count = |state: State| table.automaton().shifts.get(state.index()).len();
            let [mut fewer, mut more] = tops;
            if shift_count(more) < shift_count(fewer) {
                std::mem::swap(&mut fewer, &mut more);
            }
            let mut tried = 0;
            for (symbol, _) in table.transitions(fewer) {
                lookups += 1;
                if table.target(more, symbol).is_some() {
                    self.shift(from, symbol, NON_KERNEL_WEIGHT);
                    tried += 1;
                    if tried == MAX_NON_KERNEL_SHIFTS {
                        break;
                    }
                }
            }
        }
        lookups / 4
    }

    /// Collects the moves on the path to the node `index`.
    fn meeting(&self, index: usize) -> Meeting {
        let links: Vec<_> =
            std::iter::successors(self.nodes[index].link, |&(from, _)| self.nodes[from].link)
                .collect();
        let moves =
            [0, 1].map(|side| links.iter().rev().filter_map(|(_, moves)| moves[side]).collect());
        Meeting { moves, stack: self.pool.states(self.nodes[index].stacks[0]) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_stacks_get_one_number_and_others_are_compared_above_their_common_part() {
        let mut pool = StackPool::default();
        let mut stack = |states: &[usize]| {
            states.iter().fold(EMPTY_STACK, |below, &state| pool.pushed(below, State::new(state)))
        };
        let long = stack(&[0, 1, 2, 3]);
        let short = stack(&[0, 1, 4]);
        let again = stack(&[0, 1, 4]);
        assert_eq!(short, again);
        assert_eq!(pool.unshared([long, short]), 3);
        assert_eq!(pool.states(short), [0, 1, 4].map(State::new));
    }
}
