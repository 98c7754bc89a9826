//! Solves systems of set inclusions, such as those that define FIRST and FOLLOW.
//!
//! ```text
//! X contains a, and includes Y          X = {a, b}
//! Y contains b, and includes X          Y = {a, b}
//! Z contains c, and includes X          Z = {a, b, c}
//! ```
//!
//! The inclusions form a graph. Sets in one strongly connected component include each other, so
//! they are equal. Each component is solved once, after all the components that it includes, and no
//! iteration to a fixed point is needed. See DeRemer and Pennello, *Efficient Computation of
//! LALR(1) Look-Ahead Sets* (1982).

use super::graph::{Components, Graph};
use crate::cancel;
use crate::grammar::{Lookahead, TerminalId};
use crate::limits::{LimitError, MAX_SET_MEMBERS};
use crate::util::multimap::Multimap;

/// One 64-bit word of a sparse bit set, for the members numbered from `64 * index`. A set stores
/// only its non-zero blocks, so a small set takes little memory, and unions still work a word at a
/// time.
#[derive(Clone, Copy, Debug)]
struct Block {
    index: u32,
    bits: u64,
}

/// One set of a [`Solution`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct LookaheadSet<'a> {
    /// Sorted by index.
    blocks: &'a [Block],
    /// The number of members.
    len: u32,
}

/// The number of a member: 0 for the end of input, and then the terminals from 1.
fn bit_of(lookahead: Lookahead) -> u32 {
    match lookahead {
        Lookahead::End => 0,
        Lookahead::Terminal(id) => id.index() as u32 + 1,
    }
}

/// The inverse of [`bit_of`].
fn member_of(bit: u32) -> Lookahead {
    match bit {
        0 => Lookahead::End,
        _ => Lookahead::Terminal(TerminalId::new(bit as usize - 1)),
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

    /// The members: the end of input first, then the terminals in order of their ids.
    pub(crate) fn iter(self) -> impl Iterator<Item = Lookahead> + Clone + use<'a> {
        self.blocks.iter().flat_map(|block| {
            // Each step clears the lowest bit that is set.
            let remaining =
                std::iter::successors(Some(block.bits), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining
                .take_while(|&bits| bits != 0)
                .map(|bits| member_of(block.index * 64 + bits.trailing_zeros()))
        })
    }
}

/// Constraints on some sets, which are numbered from 0.
pub(super) struct Equations {
    set_count: usize,
    /// `[x, y]` says that set `x` includes set `y`.
    edges: Vec<[u32; 2]>,
    /// `[x, bit]` says that set `x` contains the member with that number.
    given_members: Vec<[u32; 2]>,
    /// `[x, y]` says that set `x` includes set `y` of an earlier solution.
    imports: Vec<[u32; 2]>,
}

impl Equations {
    pub(super) fn new(set_count: usize) -> Self {
        Equations { set_count, edges: Vec::new(), given_members: Vec::new(), imports: Vec::new() }
    }

    /// Adds an auxiliary set, and returns its number.
    pub(super) fn new_set(&mut self) -> usize {
        self.set_count += 1;
        self.set_count - 1
    }

    pub(super) fn add_member(&mut self, set: usize, member: Lookahead) {
        self.given_members.push([set as u32, bit_of(member)]);
    }

    /// Requires `set` to contain every member of `other`.
    pub(super) fn include(&mut self, set: usize, other: usize) {
        self.edges.push([set as u32, other as u32]);
    }

    /// Requires `set` to contain every member of the set `solved` of the earlier solution that is
    /// passed to [`Self::solve`]. FOLLOW sets include FIRST sets in this way.
    pub(super) fn import(&mut self, set: usize, solved: usize) {
        self.imports.push([set as u32, solved as u32]);
    }

    /// Finds the least sets that satisfy the constraints. `terminals` is the number of terminals in
    /// the grammar. Fails if the sets grow too large, or if the run is cancelled.
    pub(super) fn solve(
        self,
        terminals: usize,
        earlier: &Solution,
    ) -> Result<Solution, LimitError> {
        let by_set = |pairs: Vec<[u32; 2]>| {
            let pairs = pairs.iter().map(|&[set, value]| (set as usize, value));
            Multimap::from_pairs(self.set_count, pairs)
        };
        let graph: Graph = by_set(self.edges);
        let given_members = by_set(self.given_members);
        let imports = by_set(self.imports);
        let components = Components::of(&graph);
        // A node of the graph is the number of a set.
        let nodes_by_component = &components.members;
        let mut solution =
            Solution { blocks: Vec::new(), sets: vec![StoredSet::default(); self.set_count] };
        let mut union = UnionBuffer { words: vec![0; terminals / 64 + 1], touched: Vec::new() };
        // For each included component or imported set, the last component that it was added to. A
        // repeated edge is then skipped.
        let mut joined_by = vec![u32::MAX; nodes_by_component.key_count()];
        let mut imported_by = vec![u32::MAX; earlier.sets.len()];
        let mut total_stored_len = 0;
        for (component, nodes) in nodes_by_component.lists().enumerate() {
            let component = component as u32;
            // Unite all that the component's sets contain, import and include. The union often
            // equals the largest included set, and then shares its storage.
            let mut largest = StoredSet::default();
            for node in nodes.iter().map(|&node| node as usize) {
                for &bit in given_members.get(node) {
                    union.add(Block { index: bit / 64, bits: 1 << (bit % 64) });
                }
                for &other in imports.get(node) {
                    if imported_by[other as usize] != component {
                        imported_by[other as usize] = component;
                        union.add_all(earlier.get(other as usize));
                    }
                }
                // An earlier component is already solved. An edge inside this component reads a set
                // that is still empty, which is harmless: all its sets get this same union.
                for other in graph.get(node).iter().map(|&other| other as usize) {
                    let other_component = components.of_node[other] as usize;
                    if joined_by[other_component] != component {
                        joined_by[other_component] = component;
                        union.add_all(solution.get(other));
                        largest =
                            std::cmp::max_by_key(largest, solution.sets[other], |set| set.len);
                    }
                }
            }
            let stored = union.store(&mut solution.blocks, largest);
            // A set that shares its storage with another does not count towards the limit.
            let is_shared = largest.len > 0 && stored.start == largest.start;
            if !is_shared {
                total_stored_len += stored.len as usize;
            }
            cancel::check_at(component as usize)?;
            if total_stored_len > MAX_SET_MEMBERS {
                return Err(LimitError::SetMembers { limit: MAX_SET_MEMBERS });
            }
            for &node in nodes {
                solution.sets[node as usize] = stored;
            }
        }
        Ok(solution)
    }
}

/// A set under construction. It is a dense bit set, but takes time only for its non-zero words.
struct UnionBuffer {
    words: Vec<u64>,
    /// The indices of the non-zero words.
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

    #[inline]
    fn add_all(&mut self, set: LookaheadSet) {
        for &block in set.blocks {
            self.add(block);
        }
    }

    /// Appends the set to `blocks`, returns its location, and clears the buffer. `subset` must be a
    /// subset of the set. If both have the same size then they are equal, and they share storage.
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

/// A set as a range of the blocks of a [`Solution`], with its number of members.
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
