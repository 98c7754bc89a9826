//! The sentences of a grammar, shortest first.
//!
//! Rules are cut into pairs. Each node, a symbol or a stretch of a rule, collects its distinct
//! strings in order of length. A pair of strings is joined when the shortest sentence that could
//! hold it is due, so no work is spent on what only longer sentences need. A string is kept as its
//! two halves with a polynomial hash, so a step costs the same whatever the length.

use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::{Contexts, Shortest, Sides};
use crate::grammar::{Grammar, Rule, RuleId, Sentence, Symbol, TerminalId};

const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b5a_d4ec_eda1_ce2b;

fn multiply_mod(a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b);
    ((wide >> 61) as u64 + (wide as u64 & MODULUS)) % MODULUS
}

/// A string of terminals.
#[derive(Clone, Copy)]
pub(super) struct TerminalString {
    pub length: u64,
    /// The same in every grammar, as it is made from the terminals' names.
    pub hash: u64,
    /// `BASE` to the power of the length.
    shift: u64,
    parts: Parts,
}

#[derive(Clone, Copy)]
enum Parts {
    Empty,
    Terminal(TerminalId),
    Halves(u32, u32),
}

#[derive(Default)]
struct Node {
    /// The fewest terminals that a sentence has around it.
    context: u64,
    strings: Vec<u32>,
    /// The pairs in which it is the left half.
    left_half_of: Vec<u32>,
    /// Joins that wait for its next text.
    waiting: Vec<Join>,
}

struct Pair {
    whole: usize,
    halves: [usize; 2],
    rule: RuleId,
    segment: Range<usize>,
}

/// A pair, with an index into the texts of each half.
#[derive(Clone, Copy)]
struct Join {
    pair: u32,
    left: u32,
    right: u32,
}

/// A stretch of a rule that derives one string in two ways.
struct Duplicate {
    pair: u32,
    string: TerminalString,
}

pub(super) struct Enumeration<'g> {
    shortest: Shortest<'g>,
    contexts: Contexts,
    /// The symbols, then ε, then stretches of rules.
    nodes: Vec<Node>,
    pairs: Vec<Pair>,
    strings: Vec<TerminalString>,
    known: FxHashSet<(u32, u64)>,
    /// Joins, by the length of the shortest sentence that holds them.
    agenda: BTreeMap<u64, VecDeque<Join>>,
    strings_per_node: usize,
    duplicate: Option<Duplicate>,
    steps: usize,
}

impl<'g> Enumeration<'g> {
    /// Finds the `most` shortest sentences; no node needs more texts than that.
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
        let empty = this.nodes.len() - 1;
        for rule in grammar.rules() {
            if this.contexts.length(rule.lhs).is_some()
                && this.shortest.length_of(rule.rhs).is_some()
            {
                this.add_pairs(
                    rule,
                    0..rule.rhs.len(),
                    grammar.symbol_index(rule.lhs.into()),
                    empty,
                );
            }
        }
        this.add_string(
            empty,
            TerminalString { length: 0, hash: 0, shift: 1, parts: Parts::Empty },
        );
        for id in grammar.terminals() {
            let hash =
                fastrand::Rng::with_seed(FxBuildHasher.hash_one(grammar.name(id))).u64(1..MODULUS);
            this.add_string(
                id.index(),
                TerminalString { length: 1, hash, shift: BASE, parts: Parts::Terminal(id) },
            );
        }
        this
    }

    /// Halves the stretch, so this recurses only as deep as the logarithm of a rule's length.
    fn add_pairs(&mut self, rule: Rule, segment: Range<usize>, whole: usize, empty: usize) {
        let middle = segment.start + segment.len().div_ceil(2);
        let (left, right) = (segment.start..middle, middle..segment.end);
        let halves = [(left.clone(), right.clone()), (right, left)].map(|(half, other)| match rule
            .rhs[half.clone()]
        {
            [] => empty,
            [symbol] => self.shortest.grammar().symbol_index(symbol),
            _ => {
                let context = self.nodes[whole].context
                    + self.shortest.length_of(&rule.rhs[other]).unwrap_or(0);
                self.nodes.push(Node { context, ..Node::default() });
                let node = self.nodes.len() - 1;
                self.add_pairs(rule, half, node, empty);
                node
            }
        });
        self.nodes[halves[0]].left_half_of.push(self.pairs.len() as u32);
        self.pairs.push(Pair { whole, halves, rule: rule.id, segment });
    }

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

    fn halves(&self, join: Join) -> Option<[u32; 2]> {
        let [left, right] =
            self.pairs[join.pair as usize].halves.map(|half| &self.nodes[half].strings);
        Some([left[join.left as usize], *right.get(join.right as usize)?])
    }

    fn schedule(&mut self, join: Join) {
        self.steps += 1;
        let Pair { whole, halves: [_, right], .. } = self.pairs[join.pair as usize];
        match self.halves(join) {
            _ if self.nodes[whole].strings.len() >= self.strings_per_node => {}
            Some(halves) => {
                let length: u64 =
                    halves.iter().map(|&string| self.strings[string as usize].length).sum();
                self.agenda
                    .entry(self.nodes[whole].context.saturating_add(length))
                    .or_default()
                    .push_back(join);
            }
            // Terminals and ε have one text, and never get another.
            None if join.right > 0 && self.is_leaf(right) => {}
            None => self.nodes[right].waiting.push(join),
        }
    }

    fn is_leaf(&self, node: usize) -> bool {
        let grammar = self.shortest.grammar();
        node < grammar.terminals().len()
            || node == grammar.terminals().len() + grammar.nonterminals().len()
    }

    /// All sentences shorter than this have been found. `None`: all sentences have.
    pub(super) fn frontier(&self) -> Option<u64> {
        self.agenda.keys().next().copied()
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// Makes the next join.
    pub(super) fn step(&mut self) {
        let Some(mut due) = self.agenda.first_entry() else { return };
        let join = due.get_mut().pop_front();
        if due.get().is_empty() {
            due.remove();
        }
        let Some((join, halves)) = join.and_then(|join| Some((join, self.halves(join)?))) else {
            return;
        };
        let string = match halves.map(|string| self.strings[string as usize]) {
            [string, TerminalString { length: 0, .. }]
            | [TerminalString { length: 0, .. }, string] => string,
            [left, right] => TerminalString {
                length: (left.length + right.length).min(1 << 40),
                hash: (multiply_mod(left.hash, right.shift) + right.hash) % MODULUS,
                shift: multiply_mod(left.shift, right.shift),
                parts: Parts::Halves(halves[0], halves[1]),
            },
        };
        let whole = self.pairs[join.pair as usize].whole;
        if !self.known.insert((whole as u32, string.hash)) {
            self.duplicate.get_or_insert(Duplicate { pair: join.pair, string });
        } else if self.nodes[whole].strings.len() < self.strings_per_node {
            self.add_string(whole, string);
        }
        self.schedule(Join { right: join.right + 1, ..join });
    }

    /// The sentences found so far, shortest first, from the `skip`-th on.
    pub(super) fn sentences(
        &self,
        skip: usize,
    ) -> impl DoubleEndedIterator<Item = TerminalString> + ExactSizeIterator {
        let grammar = self.shortest.grammar();
        self.nodes[grammar.symbol_index(grammar.start().into())].strings[skip..]
            .iter()
            .map(|&string| self.strings[string as usize])
    }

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

    pub(super) fn has_duplicate(&self) -> bool {
        self.duplicate.is_some()
    }

    /// A shortest sentence with two trees, once the enumeration has come upon one.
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
