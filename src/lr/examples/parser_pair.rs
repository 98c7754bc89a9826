//! Two parsers that part at a conflict, and then read the same symbols until their stacks are the
//! same again. What they have read then has two trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::ShortestPaths;
use crate::grammar::{Lookahead, RuleId, Symbol};
use crate::lr::automaton::State;
use crate::lr::trees::Move;

/// The symbols that only begin something new are many, so only so many of them are tried.
const MAX_NON_KERNEL_SHIFTS: usize = 12;
const NON_KERNEL_WEIGHT: u64 = 8;
/// Of each state that the stacks do not share. It leads the search to where they meet.
const DIFFERENCE_WEIGHT: u64 = 4;

/// Equal stacks have one number, and share what is below their top.
#[derive(Default)]
struct StackPool {
    /// The stack below, the top, and the height.
    all: Vec<(usize, State, u64)>,
    numbers: FxHashMap<(usize, State), usize>,
}

impl StackPool {
    fn pushed(&mut self, below: usize, state: State) -> usize {
        *self.numbers.entry((below, state)).or_insert_with(|| {
            self.all.push((below, state, self.all.get(below).map_or(0, |frame| frame.2 + 1)));
            self.all.len() - 1
        })
    }

    fn top(&self, stack: usize) -> State {
        self.all[stack].1
    }

    fn unshared(&self, mut stacks: [usize; 2]) -> u64 {
        let mut count = 0;
        while stacks[0] != stacks[1] {
            let higher = usize::from(self.all[stacks[0]].2 < self.all[stacks[1]].2);
            (stacks[higher], count) = (self.all[stacks[higher]].0, count + 1);
        }
        count
    }

    fn states(&self, stack: usize) -> Vec<State> {
        let frames = std::iter::successors(self.all.get(stack), |frame| self.all.get(frame.0));
        let mut states: Vec<State> = frames.map(|frame| frame.1).collect();
        states.reverse();
        states
    }
}

#[derive(Clone, Copy)]
struct Node {
    stacks: [usize; 2],
    /// Whether the conflict's lookahead has been read.
    has_read_lookahead: bool,
    weight: u64,
    /// The node before, and what each parser did since.
    link: Option<(usize, [Option<Move>; 2])>,
}

pub(super) struct Meeting {
    pub moves: [Vec<Move>; 2],
    pub stack: Vec<State>,
}

struct Search<'m, 't> {
    paths: &'m ShortestPaths<'t>,
    pool: StackPool,
    nodes: Vec<Node>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    seen: FxHashSet<([usize; 2], bool)>,
}

/// Each parser first reduces by its rule, or else shifts. With the same choice for both, this finds
/// a way for one parser to go on. Gives up once `steps` passes `last_step`.
pub(super) fn meeting(
    paths: &ShortestPaths,
    stack: &[State],
    lookahead: Lookahead,
    choices: [Option<RuleId>; 2],
    steps: &mut usize,
    last_step: usize,
) -> Option<Meeting> {
    let (pool, nodes, queue, seen) = Default::default();
    let mut search = Search { paths, pool, nodes, queue, seen };
    let common = stack.iter().fold(usize::MAX, |below, &state| search.pool.pushed(below, state));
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
        let before = search.nodes.len();
        for side in (0..2).filter(|&side| has_read_lookahead || choices[side].is_some()) {
            for rule in
                paths.table.rules_on(tops[side], Some(lookahead).filter(|_| !has_read_lookahead))
            {
                // Parsers that have met before the lookahead go on together.
                search.add(
                    index,
                    [0, 1].map(|other| {
                        (other == side || (stacks[0] == stacks[1] && choices[other].is_some()))
                            .then_some(Move::Reduce(rule))
                    }),
                    1,
                );
            }
        }
        match lookahead.terminal() {
            _ if has_read_lookahead => *steps += search.shift_next_symbols(index, tops),
            Some(id) => _ = search.shift(index, id.into(), 0),
            None => {}
        }
        *steps += 1 + search.nodes.len() - before;
    }
    None
}

impl Search<'_, '_> {
    fn moved(&mut self, stack: usize, step: Option<Move>) -> Option<usize> {
        let (below, symbol) = match step {
            None => return Some(stack),
            Some(Move::Shift(symbol)) => (stack, symbol),
            Some(Move::Reduce(rule)) => {
                let rule = self.paths.table.grammar().rule(rule);
                (rule.rhs.iter().fold(stack, |stack, _| self.pool.all[stack].0), rule.lhs.into())
            }
        };
        Some(self.pool.pushed(below, self.paths.table.target(self.pool.top(below), symbol)?))
    }

    /// `None` if a parser cannot make its move.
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

    fn shift(&mut self, from: usize, symbol: Symbol, extra: u64) -> bool {
        self.add(from, [Some(Move::Shift(symbol)); 2], self.paths.weight(symbol) + extra).is_some()
    }

    /// Shifts what either parser is in the middle of, or else what both can begin. Gives the steps.
    fn shift_next_symbols(&mut self, from: usize, tops: [State; 2]) -> usize {
        let table = self.paths.table;
        let kernels = tops.iter().flat_map(|&top| table.automaton().kernel(top));
        let mut wanted: Vec<Symbol> =
            kernels.filter_map(|&item_id| table.augmented().item_table.next(item_id)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut lookups = wanted.len();
        if wanted.into_iter().filter(|&symbol| self.shift(from, symbol, 0)).count() == 0 {
            let fewer = usize::from(
                table.automaton().shifts.get(tops[1].index()).len()
                    < table.automaton().shifts.get(tops[0].index()).len(),
            );
            let shiftable = table.transitions(tops[fewer]).inspect(|_| lookups += 1);
            for (symbol, _) in shiftable
                .filter(|&(symbol, _)| table.target(tops[1 - fewer], symbol).is_some())
                .take(MAX_NON_KERNEL_SHIFTS)
            {
                self.shift(from, symbol, NON_KERNEL_WEIGHT);
            }
        }
        lookups / 4
    }

    fn meeting(&self, index: usize) -> Meeting {
        let links: Vec<_> =
            std::iter::successors(self.nodes[index].link, |link| self.nodes[link.0].link).collect();
        let moves = [0, 1].map(|side| links.iter().rev().filter_map(|link| link.1[side]).collect());
        Meeting { moves, stack: self.pool.states(self.nodes[index].stacks[0]) }
    }
}
