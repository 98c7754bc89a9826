//! Generates the sentences of a grammar in order of length, and detects ambiguity on the way.
//!
//! ```text
//! S -> a S b | ε      gives ε, then a b, then a a b b, …
//! ```
//!
//! Each right side is halved repeatedly, so `a S b` becomes the *pair* of `a S` and `b`. A *node*
//! is a symbol or such a segment of a rule, and collects the distinct strings that it derives,
//! shortest first. A *join* concatenates one string from each half of a pair. If a node gets the
//! same string twice, the grammar is ambiguous.
//!
//! Joins are done in order of the length of the shortest sentence that could contain their result,
//! so no work goes into strings that only longer sentences need. A string is stored as references
//! to its two halves, and compared by a polynomial hash as in Karp and Rabin, *Efficient Randomized
//! Pattern-Matching Algorithms* (1987). A step thus takes the same time whatever the length. A
//! collision of the 61-bit hashes is very unlikely, but would hide a sentence.

use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::{Contexts, Shortest, Sides};
use crate::grammar::{Grammar, Rule, RuleId, Sentence, Symbol, TerminalId};

/// The hash of a string is a polynomial in [`BASE`], modulo this Mersenne prime.
const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b5a_d4ec_eda1_ce2b;
/// A join can double a length, so lengths are capped at this value to keep sums from overflowing.
const MAX_LENGTH: u64 = 1 << 40;

/// `a * b` modulo [`MODULUS`], for factors below it. Since 2⁶¹ is 1 modulo that prime, the high
/// bits of the product can be added to the low bits.
fn multiply_mod(a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b);
    ((wide >> 61) as u64 + (wide as u64 & MODULUS)) % MODULUS
}

/// A string of terminals.
#[derive(Clone, Copy)]
pub(super) struct TerminalString {
    pub length: u64,
    /// Computed from the names of the terminals, so it can be compared across grammars.
    pub hash: u64,
    /// `BASE` to the power of the length.
    shift: u64,
    parts: Parts,
}

impl TerminalString {
    const EMPTY: Self = TerminalString { length: 0, hash: 0, shift: 1, parts: Parts::Empty };

    /// The string of one terminal. Its hash is a random number, seeded by the terminal's name.
    fn of_terminal(grammar: &Grammar, id: TerminalId) -> Self {
        let seed = FxBuildHasher.hash_one(grammar.name(id));
        let hash = fastrand::Rng::with_seed(seed).u64(1..MODULUS);
        TerminalString { length: 1, hash, shift: BASE, parts: Parts::Terminal(id) }
    }
}

/// What a string consists of.
#[derive(Clone, Copy)]
enum Parts {
    Empty,
    Terminal(TerminalId),
    /// The concatenation of two strings, as indices into [`Enumeration::strings`].
    Halves(u32, u32),
}

/// A symbol, ε or a segment of a rule, with the strings that it is known to derive.
#[derive(Default)]
struct Node {
    /// The fewest terminals that any sentence has around this node.
    context: u64,
    /// Indices into [`Enumeration::strings`], shortest string first.
    strings: Vec<u32>,
    /// The pairs whose left half is this node.
    left_half_of: Vec<u32>,
    /// The joins that need this node's next string as their right half.
    waiting: Vec<Join>,
}

/// Says that the node `whole` derives the concatenation of the nodes `left` and `right`.
struct Pair {
    whole: usize,
    left: usize,
    right: usize,
    rule: RuleId,
    /// The positions in the right side of `rule` that the two halves cover.
    segment: Range<usize>,
}

/// A concatenation to be made: string number `left` of a pair's left half with string number
/// `right` of its right half.
#[derive(Clone, Copy)]
struct Join {
    pair: u32,
    left: u32,
    right: u32,
}

/// A string that the node of `pair` derives in two ways, which proves the grammar ambiguous.
struct Duplicate {
    pair: u32,
    string: TerminalString,
}

/// An enumeration in progress. Each call of [`Self::step`] advances it.
pub(super) struct Enumeration<'g> {
    shortest: Shortest<'g>,
    contexts: Contexts,
    /// The terminals, then the non-terminals, then ε, then the segments of rules.
    nodes: Vec<Node>,
    pairs: Vec<Pair>,
    /// The strings of all nodes.
    strings: Vec<TerminalString>,
    /// The node and hash of each string that a join has produced.
    known: FxHashSet<(u32, u64)>,
    /// The pending joins, keyed by the length of the shortest sentence that contains their result.
    agenda: BTreeMap<u64, VecDeque<Join>>,
    /// The most strings that a node collects.
    strings_per_node: usize,
    /// The first sign of ambiguity that was found.
    duplicate: Option<Duplicate>,
    steps: usize,
}

impl<'g> Enumeration<'g> {
    /// Prepares to find the `max_sentences` shortest sentences. No node needs more strings than
    /// that.
    pub(super) fn new(grammar: &'g Grammar, max_sentences: usize) -> Self {
        let shortest = Shortest::of(grammar);
        let contexts = Contexts::of(&shortest, Sides::Both);
        let context_of =
            |symbol: Symbol| symbol.nonterminal().and_then(|id| contexts.length(id)).unwrap_or(0);
        let nodes = grammar
            .symbols()
            .map(|symbol| Node { context: context_of(symbol), ..Node::default() })
            .chain([Node::default()])
            .collect();
        let mut this = Enumeration {
            shortest,
            contexts,
            nodes,
            pairs: Vec::new(),
            strings: Vec::new(),
            known: FxHashSet::default(),
            agenda: BTreeMap::new(),
            strings_per_node: max_sentences,
            duplicate: None,
            steps: 0,
        };
        // Split up each rule that some sentence uses.
        for rule in grammar.rules() {
            if this.contexts.length(rule.lhs).is_some()
                && this.shortest.length_of(rule.rhs).is_some()
            {
                this.add_pairs(rule, 0..rule.rhs.len(), grammar.symbol_index(rule.lhs.into()));
            }
        }
        // All other strings are joined from ε and the terminals.
        this.add_string(this.empty_node(), TerminalString::EMPTY);
        for id in grammar.terminals() {
            this.add_string(id.index(), TerminalString::of_terminal(grammar, id));
        }
        this
    }

    /// The node for ε.
    fn empty_node(&self) -> usize {
        let grammar = self.shortest.grammar();
        grammar.terminals().len() + grammar.nonterminals().len()
    }

    /// Adds the pairs by which the node `whole` derives a segment of a rule. Each call halves the
    /// segment, so the depth of recursion is logarithmic in its length.
    fn add_pairs(&mut self, rule: Rule, segment: Range<usize>, whole: usize) {
        let middle = segment.start + segment.len().div_ceil(2);
        let left = self.node_for_half(rule, segment.start..middle, middle..segment.end, whole);
        let right = self.node_for_half(rule, middle..segment.end, segment.start..middle, whole);
        self.nodes[left].left_half_of.push(self.pairs.len() as u32);
        self.pairs.push(Pair { whole, left, right, rule: rule.id, segment });
    }

    /// The node for one half of the node `whole`. A half of several symbols gets a new node.
    fn node_for_half(
        &mut self,
        rule: Rule,
        half: Range<usize>,
        other_half: Range<usize>,
        whole: usize,
    ) -> usize {
        match rule.rhs[half.clone()] {
            [] => self.empty_node(),
            [symbol] => self.shortest.grammar().symbol_index(symbol),
            _ => {
                let other_length = self.shortest.length_of(&rule.rhs[other_half]).unwrap_or(0);
                let context = self.nodes[whole].context + other_length;
                let node = self.nodes.len();
                self.nodes.push(Node { context, ..Node::default() });
                self.add_pairs(rule, half, node);
                node
            }
        }
    }

    /// Adds a new string to a node, and schedules the joins that it makes possible.
    fn add_string(&mut self, node: usize, string: TerminalString) {
        let left = self.nodes[node].strings.len() as u32;
        self.nodes[node].strings.push(self.strings.len() as u32);
        self.strings.push(string);
        for join in std::mem::take(&mut self.nodes[node].waiting) {
            self.schedule(join);
        }
        for index in 0..self.nodes[node].left_half_of.len() {
            self.schedule(Join { pair: self.nodes[node].left_half_of[index], left, right: 0 });
        }
    }

    /// The two strings of a join, or `None` if the right one has not been found yet.
    fn halves(&self, join: Join) -> Option<[u32; 2]> {
        let pair = &self.pairs[join.pair as usize];
        let left = self.nodes[pair.left].strings[join.left as usize];
        let right = *self.nodes[pair.right].strings.get(join.right as usize)?;
        Some([left, right])
    }

    /// Puts a join on the agenda, or makes it wait for its right string. Drops it if its result is
    /// not needed.
    fn schedule(&mut self, join: Join) {
        self.steps += 1;
        let Pair { whole, right, .. } = self.pairs[join.pair as usize];
        if self.nodes[whole].strings.len() >= self.strings_per_node {
            return;
        }
        match self.halves(join) {
            Some(halves) => {
                let length: u64 =
                    halves.iter().map(|&string| self.strings[string as usize].length).sum();
                let sentence_length = self.nodes[whole].context.saturating_add(length);
                self.agenda.entry(sentence_length).or_default().push_back(join);
            }
            // A terminal or ε has only one string, so there is nothing to wait for.
            None if join.right > 0 && self.is_leaf(right) => {}
            None => self.nodes[right].waiting.push(join),
        }
    }

    /// Whether the node is a terminal or ε.
    fn is_leaf(&self, node: usize) -> bool {
        node < self.shortest.grammar().terminals().len() || node == self.empty_node()
    }

    /// A length such that all shorter sentences have been found, or `None` if the whole language
    /// has been found.
    pub(super) fn frontier(&self) -> Option<u64> {
        self.agenda.keys().next().copied()
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// Performs the first join of the agenda, and schedules the same left string with the next
    /// right string.
    pub(super) fn step(&mut self) {
        let Some(join) = self.take_first_join() else { return };
        let Some([left, right]) = self.halves(join) else { return };
        let string = self.concatenation(left, right);
        let whole = self.pairs[join.pair as usize].whole;
        if !self.known.insert((whole as u32, string.hash)) {
            self.duplicate.get_or_insert(Duplicate { pair: join.pair, string });
        } else if self.nodes[whole].strings.len() < self.strings_per_node {
            self.add_string(whole, string);
        }
        self.schedule(Join { right: join.right + 1, ..join });
    }

    fn take_first_join(&mut self) -> Option<Join> {
        let mut due = self.agenda.first_entry()?;
        let join = due.get_mut().pop_front();
        if due.get().is_empty() {
            due.remove();
        }
        join
    }

    /// The concatenation of the strings with these indices.
    fn concatenation(&self, left_index: u32, right_index: u32) -> TerminalString {
        let left = self.strings[left_index as usize];
        let right = self.strings[right_index as usize];
        if right.length == 0 {
            return left;
        }
        if left.length == 0 {
            return right;
        }
        TerminalString {
            length: (left.length + right.length).min(MAX_LENGTH),
            hash: (multiply_mod(left.hash, right.shift) + right.hash) % MODULUS,
            shift: multiply_mod(left.shift, right.shift),
            parts: Parts::Halves(left_index, right_index),
        }
    }

    /// The sentences found so far, shortest first, without the first `skip` of them.
    pub(super) fn sentences(
        &self,
        skip: usize,
    ) -> impl DoubleEndedIterator<Item = TerminalString> + ExactSizeIterator {
        let grammar = self.shortest.grammar();
        self.nodes[grammar.symbol_index(grammar.start().into())].strings[skip..]
            .iter()
            .map(|&string| self.strings[string as usize])
    }

    /// The terminals of a string.
    pub(super) fn spell(&self, string: TerminalString) -> Sentence {
        let mut sentence = Vec::new();
        let mut pending = vec![string.parts];
        while let Some(parts) = pending.pop() {
            match parts {
                Parts::Empty => {}
                Parts::Terminal(id) => sentence.push(id),
                Parts::Halves(left, right) => {
                    pending.extend([right, left].map(|string| self.strings[string as usize].parts))
                }
            }
        }
        sentence
    }

    /// Whether some string has been derived in two ways, which makes the grammar ambiguous.
    pub(super) fn has_duplicate(&self) -> bool {
        self.duplicate.is_some()
    }

    /// A shortest sentence with two parse trees, or `None` if no ambiguity has been found yet. It
    /// is the duplicate string within its shortest context.
    pub(super) fn ambiguous_sentence(&self) -> Option<Sentence> {
        let Duplicate { pair, string } = self.duplicate.as_ref()?;
        let Pair { rule, segment, .. } = &self.pairs[*pair as usize];
        let rule = self.shortest.grammar().rule(*rule);
        let mut sentence = Vec::new();
        self.contexts.spell_left(&self.shortest, rule.lhs, &mut sentence);
        self.shortest.spell(&rule.rhs[..segment.start], &mut sentence);
        sentence.extend(self.spell(*string));
        self.shortest.spell(&rule.rhs[segment.end..], &mut sentence);
        self.contexts.spell_right(&self.shortest, rule.lhs, &mut sentence);
        Some(sentence)
    }
}
