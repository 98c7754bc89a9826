//! Computes which terminal can come next in a lookahead string, for the strong LL(k) search in
//! `llk`.
//!
//! A lookahead string of a rule begins with a string that the rule derives, and continues with
//! whatever can follow the rule's left side anywhere in the grammar. With `S -> A x | b A y` and
//! `A -> a`, the lookaheads of `A -> a` begin with `a`, after which `x` or `y` can come.
//!
//! This is the algorithm of Earley, "An Efficient Context-Free Parsing Algorithm" (1970), started
//! in the middle of a sentence: when a rule that was not predicted is complete, parsing continues
//! after every use of its left side. A *call* is the prediction of one non-terminal at one
//! position, and takes the place of Earley's origin pointer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Nullable;
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol};
use crate::lr::items::{ItemId, ItemTable};
use crate::util::multimap::Multimap;

/// An Earley item: a rule with a dot, and the index of the call that predicted the rule. `None` if
/// the rule was not predicted, so that its context is unknown.
pub(super) type Item = (ItemId, Option<u32>);

pub(super) struct Chart<'g> {
    grammar: &'g Grammar,
    pub item_table: ItemTable,
    nullable: Nullable,
    /// For each non-terminal, the items whose dot is directly after it.
    returns: Multimap<ItemId>,
    /// For each call, the items to continue with when its non-terminal is complete.
    pub calls: Vec<Vec<Item>>,
    /// The number of items processed so far, for the caller's budget.
    pub steps: usize,
}

impl<'g> Chart<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let item_table = ItemTable::of(grammar);
        let uses = item_table.all().filter_map(|item_id| {
            Some((item_table.next(item_id)?.nonterminal()?.index(), item_id.advanced()))
        });
        let returns = Multimap::from_pairs(grammar.nonterminals().len(), uses);
        Chart {
            grammar,
            item_table,
            nullable: Nullable::of(grammar),
            returns,
            calls: Vec::new(),
            steps: 0,
        }
    }

    /// Predicts and completes from the items in `pending`. Returns each lookahead that can come
    /// next, paired with the item that results from reading it. A lookahead may appear in several
    /// pairs.
    pub(super) fn successors(&mut self, mut pending: Vec<Item>) -> Vec<(Lookahead, Item)> {
        let (mut seen, mut next) = (FxHashSet::default(), Vec::new());
        let (first_call, mut open) =
            (self.calls.len() as u32, FxHashMap::<NonterminalId, u32>::default());
        let mut returned = FxHashSet::default();
        while let Some(item @ (item_id, call)) = pending.pop() {
            self.steps += 1;
            match self.item_table.next(item_id) {
                Some(Symbol::Terminal(id)) => {
                    next.push((Lookahead::Terminal(id), (item_id.advanced(), call)))
                }
                Some(Symbol::Nonterminal(_)) if !seen.insert(item) => {}
                Some(Symbol::Nonterminal(id)) => {
                    let own = *open.entry(id).or_insert_with(|| {
                        let own = self.calls.len() as u32;
                        self.calls.push(Vec::new());
                        pending.extend(
                            self.item_table
                                .initial_items(id)
                                .iter()
                                .map(|&initial| (initial, Some(own))),
                        );
                        own
                    });
                    self.calls[own as usize].push((item_id.advanced(), call));
                    pending
                        .extend(self.nullable.contains(id).then_some((item_id.advanced(), call)));
                }
                None => {
                    match (
                        self.item_table.item(item_id).rule.map(|rule| self.grammar.rule(rule).lhs),
                        call,
                    ) {
                        (None, _) => next.push((Lookahead::End, item)),
                        // A call made at this position has derived the empty string, and its
                        // callers have already skipped the nullable symbol. Other calls return
                        // once.
                        (Some(lhs), _)
                            if call >= Some(first_call) || !returned.insert((lhs, call)) => {}
                        (_, Some(call)) => pending.extend(&self.calls[call as usize]),
                        (Some(lhs), None) => pending.extend(
                            self.returns.get(lhs.index()).iter().map(|&item_id| (item_id, None)),
                        ),
                    }
                }
            }
        }
        next
    }
}
