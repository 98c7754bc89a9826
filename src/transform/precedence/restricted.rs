//! A grammar in which each non-terminal is a narrowed copy of one of another grammar, and each rule
//! a copy of one of its rules. So each of its trees is a tree of the other.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::pool::Set;
use crate::analysis::Usefulness;
use crate::cancel;
use crate::grammar::{Builder, Grammar, NonterminalId, Rule, RuleId, Symbol, TerminalId};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError};
use crate::transform::refine::refine;
use crate::util::multimap::Multimap;

pub(super) struct RestrictedGrammar<'g> {
    pub copied: &'g Grammar,
    /// Its start symbol is its first non-terminal.
    pub grammar: Grammar,
    pub nodes: Vec<Node>,
    pub labels: Vec<Label>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub owner: NonterminalId,
    /// A terminal that it is narrowed to stand before.
    pub follower: Option<TerminalId>,
}

impl From<NonterminalId> for Node {
    fn from(owner: NonterminalId) -> Self {
        Node { owner, follower: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Label {
    pub rule: RuleId,
    /// The columns of the lookaheads that may not follow it.
    pub ban: Set,
}

impl From<RuleId> for Label {
    fn from(rule: RuleId) -> Self {
        Label { rule, ban: Set::EMPTY }
    }
}

/// Makes a net from its first node on, with a node for each key that its rules ask for.
pub(super) struct RestrictedBuilder<'g, K> {
    copied: &'g Grammar,
    builder: Builder,
    nodes: Vec<Node>,
    labels: Vec<Label>,
    ids: FxHashMap<K, NonterminalId>,
    keys: Vec<K>,
    handed_out: usize,
    limit: usize,
    spent: usize,
}

impl<'g, K: Copy + Eq + Hash> RestrictedBuilder<'g, K> {
    /// A net is merged afterwards, so a low limit waits for the result.
    pub(super) fn new(copied: &'g Grammar, max_size: usize) -> Self {
        let (nodes, labels, ids, keys) = Default::default();
        let (builder, limit) = (Builder::with_terminals_of(copied), max_size.max(DEFAULT_MAX_SIZE));
        RestrictedBuilder {
            copied,
            builder,
            nodes,
            labels,
            ids,
            keys,
            handed_out: 0,
            limit,
            spent: 0,
        }
    }

    pub(super) fn node(&mut self, key: K, node: Node) -> Symbol {
        let id = self.ids.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.nodes.push(node);
            self.spent += 4;
            self.builder.nonterminal(self.copied.nonterminal_record(node.owner).clone())
        });
        (*id).into()
    }

    /// The key of the next node that needs its rules.
    pub(super) fn next_key(&mut self) -> Option<K> {
        let key = *self.keys.get(self.handed_out)?;
        self.handed_out += 1;
        Some(key)
    }

    pub(super) fn spend(&mut self, symbols: usize) -> Result<(), LimitError> {
        cancel::check()?;
        self.spent += symbols;
        if self.spent > self.limit {
            Err(LimitError::GrammarSize { limit: self.limit })
        } else {
            Ok(())
        }
    }

    /// A rule for the node whose key was handed out last.
    pub(super) fn rule(&mut self, label: Label, rhs: &[Symbol]) {
        let (lhs, origin) = (self.handed_out - 1, self.copied.rule(label.rule).origin);
        self.builder.rule(NonterminalId::new(lhs), rhs.iter().copied(), origin);
        self.labels.push(label);
    }

    pub(super) fn finish(self) -> RestrictedGrammar<'g> {
        let RestrictedBuilder { copied, builder, nodes, labels, .. } = self;
        RestrictedGrammar {
            copied,
            grammar: builder.finish_with_repeats(NonterminalId::new(0)),
            nodes,
            labels,
        }
    }
}

impl<'g> RestrictedGrammar<'g> {
    pub(super) fn owner(&self, id: NonterminalId) -> NonterminalId {
        self.nodes[id.index()].owner
    }

    /// With only what takes part in a sentence.
    pub(super) fn pruned(&self) -> RestrictedGrammar<'g> {
        let usefulness = Usefulness::of(&self.grammar);
        let own: Vec<usize> = (0..self.nodes.len()).collect();
        self.rebuilt(1, &own, |rule| usefulness.is_usable(rule))
    }

    /// With one node for all of an owner that have the same rules. The first `roots` keep their ids.
    pub(super) fn merged(&self, roots: usize) -> RestrictedGrammar<'g> {
        let grammar = &self.grammar;
        let uses = grammar.rules().flat_map(|rule| {
            let used = rule.rhs.iter().filter_map(|symbol| symbol.nonterminal());
            used.map(move |id| (id.index(), rule.lhs.index() as u32))
        });
        let users = Multimap::from_pairs(self.nodes.len(), uses);
        let owners = self.nodes.iter().map(|node| node.owner.index()).collect();
        let signature = |node: usize, class_of: &[usize]| {
            let shape = |rule: Rule| {
                let used = rule.rhs.iter().filter_map(|symbol| symbol.nonterminal());
                (self.labels[rule.id.index()], used.map(|id| class_of[id.index()]).collect())
            };
            let mut shapes: Vec<(Label, Vec<usize>)> =
                grammar.rules_of(NonterminalId::new(node)).map(shape).collect();
            shapes.sort_unstable();
            shapes.dedup();
            Some(shapes)
        };
        let class_of = refine(owners, (0..self.nodes.len()).collect(), &users, signature);
        let mut firsts = FxHashMap::default();
        let first = |(node, class): (usize, usize)| *firsts.entry(class).or_insert(node);
        let representatives: Vec<usize> =
            class_of.into_iter().flatten().enumerate().map(first).collect();
        self.rebuilt(roots, &representatives, |_| true)
    }

    fn rebuilt(
        &self,
        roots: usize,
        representatives: &[usize],
        keeps: impl Fn(Rule) -> bool,
    ) -> RestrictedGrammar<'g> {
        let mut builder = RestrictedBuilder::new(self.copied, usize::MAX);
        (0..roots).for_each(|root| _ = builder.node(root, self.nodes[root]));
        while let Some(node) = builder.next_key() {
            let mut seen = rustc_hash::FxHashSet::default();
            for rule in self.grammar.rules_of(NonterminalId::new(node)).filter(|&rule| keeps(rule))
            {
                let kept = |&symbol: &Symbol| match symbol
                    .nonterminal()
                    .map(|id| representatives[id.index()])
                {
                    Some(representative) => {
                        builder.node(representative, self.nodes[representative])
                    }
                    None => symbol,
                };
                let (label, rhs) =
                    (self.labels[rule.id.index()], Vec::from_iter(rule.rhs.iter().map(kept)));
                if seen.insert((label, rhs.clone())) {
                    builder.rule(label, &rhs);
                }
            }
        }
        builder.finish()
    }
}
