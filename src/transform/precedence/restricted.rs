//! The intermediate form of the `precedence` pass: a grammar made of restricted copies of the
//! non-terminals of another grammar.
//!
//! Each copy is called a *node*, and the non-terminal that it copies is its *owner*. Each rule of a
//! node is a rule of the owner with nodes in place of the non-terminals. So every tree of the
//! restricted grammar is also a tree of the copied grammar. These two nodes of `E -> E + E | x`
//! allow only the trees that group to the left:
//!
//! ```text
//! E0 -> E0 + E1 | x
//! E1 -> x
//! ```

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
    /// The grammar whose non-terminals and rules are copied.
    pub copied: &'g Grammar,
    /// The rules of the nodes. Each non-terminal is a node, and the first is the start symbol.
    pub grammar: Grammar,
    /// For each non-terminal of `grammar`, what it is a copy of.
    pub nodes: Vec<Node>,
    /// For each rule of `grammar`, what it is a copy of.
    pub labels: Vec<Label>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The non-terminal of the copied grammar.
    pub owner: NonterminalId,
    /// If the node was restricted so that certain terminals may follow it, one of those terminals.
    /// It is used only to name and describe the node.
    pub follower: Option<TerminalId>,
}

impl From<NonterminalId> for Node {
    fn from(owner: NonterminalId) -> Self {
        Node { owner, follower: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Label {
    /// The rule of the copied grammar.
    pub rule: RuleId,
    /// The lookaheads that must not follow this rule, as columns of the LR table: the index of a
    /// terminal, or the number of terminals for the end of input.
    pub ban: Set,
}

impl From<RuleId> for Label {
    fn from(rule: RuleId) -> Self {
        Label { rule, ban: Set::EMPTY }
    }
}

/// Builds a restricted grammar with a work list. The caller identifies each node by a key of type
/// `K`. It asks for the start node, and then adds rules for each key from `next_key`. Those rules
/// may ask for further nodes.
pub(super) struct RestrictedBuilder<'g, K> {
    copied: &'g Grammar,
    builder: Builder,
    nodes: Vec<Node>,
    labels: Vec<Label>,
    ids: FxHashMap<K, NonterminalId>,
    /// The key of each node, in the order of creation.
    keys: Vec<K>,
    /// How many keys `next_key` has returned.
    handed_out: usize,
    limit: usize,
    /// The size and work so far, roughly in symbols. It must not exceed `limit`.
    spent: usize,
}

impl<'g, K: Copy + Eq + Hash> RestrictedBuilder<'g, K> {
    /// The limit is never below the default, because merging shrinks the grammar afterwards. A
    /// lower `max_size` applies only to the final result.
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

    /// The non-terminal for `key`. If the key is new, this creates `node` and queues it for its
    /// rules.
    pub(super) fn node(&mut self, key: K, node: Node) -> Symbol {
        let id = self.ids.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.nodes.push(node);
            self.spent += 4;
            self.builder.nonterminal(self.copied.nonterminal_record(node.owner).clone())
        });
        (*id).into()
    }

    /// The key of the next node that needs its rules. `None` when all nodes are done.
    pub(super) fn next_key(&mut self) -> Option<K> {
        let key = *self.keys.get(self.handed_out)?;
        self.handed_out += 1;
        Some(key)
    }

    /// Charges `symbols` to the size limit. Fails if that is exceeded, or if the run was cancelled.
    pub(super) fn spend(&mut self, symbols: usize) -> Result<(), LimitError> {
        cancel::check()?;
        self.spent += symbols;
        if self.spent > self.limit {
            Err(LimitError::GrammarSize { limit: self.limit })
        } else {
            Ok(())
        }
    }

    /// Adds a rule to the node whose key `next_key` returned last.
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

    /// A copy without the nodes and rules that occur in the derivation of no sentence.
    pub(super) fn pruned(&self) -> RestrictedGrammar<'g> {
        let usefulness = Usefulness::of(&self.grammar);
        let own: Vec<usize> = (0..self.nodes.len()).collect();
        self.rebuilt(1, &own, |rule| usefulness.is_usable(rule))
    }

    /// A copy in which nodes with the same owner and equivalent rules are merged, by partition
    /// refinement. The first `roots` nodes keep their ids, and nodes that they do not reach are
    /// dropped.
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

    /// Copies what the first `roots` nodes reach. Each node in a right side is replaced by its
    /// entry in `representatives`. Repeated rules, and rules that `keeps` rejects, are left out.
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
