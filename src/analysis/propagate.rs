//! Solves `set(x) = own(x) ∪ set(y) for each edge x → y` in one pass over the strongly connected
//! components (DeRemer and Pennello).

use super::graph::{Components, Graph};
use crate::cancel;
use crate::grammar::{Lookahead, TerminalId};
use crate::limits::{LimitError, MAX_SET_MEMBERS};
use crate::util::multimap::Multimap;

/// 64 possible members of a set. A set keeps only its blocks that hold any, so it costs what it
/// holds, and is still joined a word at a time.
#[derive(Clone, Copy, Debug)]
struct Block {
    index: u32,
    bits: u64,
}

/// A solved set, lent by its [`Solution`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct LookaheadSet<'a> {
    blocks: &'a [Block],
    len: u32,
}

fn bit_of(lookahead: Lookahead) -> u32 {
    match lookahead {
        Lookahead::End => 0,
        Lookahead::Terminal(id) => id.index() as u32 + 1,
    }
}

impl<'a> LookaheadSet<'a> {
    pub(crate) fn len(self) -> usize {
        self.len as usize
    }

    #[inline]
    pub(crate) fn contains(self, lookahead: Lookahead) -> bool {
        let bit = bit_of(lookahead);
        let found = self.blocks.binary_search_by_key(&(bit / 64), |block| block.index);
        found.is_ok_and(|position| self.blocks[position].bits >> (bit % 64) & 1 == 1)
    }

    /// The members in order: the end of input, then the terminals as they appear.
    pub(crate) fn iter(self) -> impl Iterator<Item = Lookahead> + Clone + use<'a> {
        self.blocks.iter().flat_map(|block| {
            let remaining =
                std::iter::successors(Some(block.bits), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining.take_while(|&bits| bits != 0).map(|bits| {
                match block.index * 64 + bits.trailing_zeros() {
                    0 => Lookahead::End,
                    bit => Lookahead::Terminal(TerminalId::new(bit as usize - 1)),
                }
            })
        })
    }
}

/// The equations for some sets, numbered from 0.
pub(super) struct Equations {
    sets: usize,
    /// A set and what it includes: `[set, other set]`.
    edges: Vec<[u32; 2]>,
    /// `[set, bit]`.
    members: Vec<[u32; 2]>,
    /// `[set, set of the earlier solution]`.
    imports: Vec<[u32; 2]>,
}

impl Equations {
    pub(super) fn new(sets: usize) -> Self {
        Equations { sets, edges: Vec::new(), members: Vec::new(), imports: Vec::new() }
    }

    pub(super) fn new_set(&mut self) -> usize {
        self.sets += 1;
        self.sets - 1
    }

    pub(super) fn add_member(&mut self, set: usize, member: Lookahead) {
        self.members.push([set as u32, bit_of(member)]);
    }

    pub(super) fn include(&mut self, set: usize, other: usize) {
        self.edges.push([set as u32, other as u32]);
    }

    /// Includes a set of the solution that is passed to [`Self::solve`].
    pub(super) fn import(&mut self, set: usize, solved: usize) {
        self.imports.push([set as u32, solved as u32]);
    }

    pub(super) fn solve(
        self,
        terminals: usize,
        earlier: &Solution,
    ) -> Result<Solution, LimitError> {
        let grouped = |pairs: Vec<[u32; 2]>| {
            Multimap::from_pairs(self.sets, pairs.iter().map(|&[set, what]| (set as usize, what)))
        };
        let graph: Graph = grouped(self.edges);
        let (members, imports) = (grouped(self.members), grouped(self.imports));
        let components = Components::of(&graph);
        let mut solution =
            Solution { blocks: Vec::new(), sets: vec![StoredSet::default(); self.sets] };
        let mut union = UnionBuffer { words: vec![0; terminals / 64 + 1], touched: Vec::new() };
        // The last component that took in each set, so that repeated edges cost nothing.
        let mut joined_by = vec![u32::MAX; components.members.keys()];
        let mut imported_by = vec![u32::MAX; earlier.sets.len()];
        let mut stored_members = 0;
        for (component, nodes) in components.members.lists().enumerate() {
            let component = component as u32;
            let mut largest = StoredSet::default();
            for node in nodes.iter().map(|&node| node as usize) {
                for &bit in members.get(node) {
                    union.add(Block { index: bit / 64, bits: 1 << (bit % 64) });
                }
                for &other in imports.get(node) {
                    if std::mem::replace(&mut imported_by[other as usize], component) != component {
                        earlier
                            .get(other as usize)
                            .blocks
                            .iter()
                            .for_each(|&block| union.add(block));
                    }
                }
                for other in graph.get(node).iter().map(|&other| other as usize) {
                    let joined = &mut joined_by[components.of_node[other] as usize];
                    if std::mem::replace(joined, component) != component {
                        solution.get(other).blocks.iter().for_each(|&block| union.add(block));
                        largest =
                            std::cmp::max_by_key(largest, solution.sets[other], |set| set.len);
                    }
                }
            }
            let stored = union.store(&mut solution.blocks, largest);
            if stored.start != largest.start || largest.len == 0 {
                stored_members += stored.len as usize;
            }
            cancel::check_at(component as usize)?;
            if stored_members > MAX_SET_MEMBERS {
                return Err(LimitError::SetMembers { limit: MAX_SET_MEMBERS });
            }
            nodes.iter().for_each(|&node| solution.sets[node as usize] = stored);
        }
        Ok(solution)
    }
}

/// A set under construction: dense, but cleared at the cost of what it holds.
struct UnionBuffer {
    words: Vec<u64>,
    touched: Vec<u32>,
}

impl UnionBuffer {
    #[inline]
    fn add(&mut self, block: Block) {
        let word = &mut self.words[block.index as usize];
        if *word == 0 {
            self.touched.push(block.index);
        }
        *word |= block.bits;
    }

    /// Empties the union into `blocks`, unless it has no more than its `subset`, which it then shares.
    fn store(&mut self, blocks: &mut Vec<Block>, subset: StoredSet) -> StoredSet {
        let len = self.touched.iter().map(|&index| self.words[index as usize].count_ones()).sum();
        let mut stored = subset;
        if len != subset.len {
            self.touched.sort_unstable();
            let start = blocks.len() as u32;
            blocks.extend(
                self.touched.iter().map(|&index| Block { index, bits: self.words[index as usize] }),
            );
            stored = StoredSet { start, end: blocks.len() as u32, len };
        }
        self.touched.drain(..).for_each(|index| self.words[index as usize] = 0);
        stored
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct StoredSet {
    start: u32,
    end: u32,
    len: u32,
}

/// The least sets that satisfy some [`Equations`].
#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    blocks: Vec<Block>,
    sets: Vec<StoredSet>,
}

impl Solution {
    #[inline]
    pub(super) fn get(&self, set: usize) -> LookaheadSet<'_> {
        let StoredSet { start, end, len } = self.sets[set];
        LookaheadSet { blocks: &self.blocks[start as usize..end as usize], len }
    }
}
