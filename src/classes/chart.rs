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
        let mut successors = Vec::new();
        let mut seen = FxHashSet::default();
        // The calls made at this position, which are numbered from `first_new_call`.
        let mut new_calls: FxHashMap<NonterminalId, u32> = FxHashMap::default();
        let first_new_call = self.calls.len() as u32;
        let mut returned = FxHashSet::default();
        while let Some(item) = pending.pop() {
            let (item_id, call) = item;
            self.steps += 1;
            match self.item_table.next(item_id) {
                Some(Symbol::Terminal(id)) => {
                    successors.push((Lookahead::Terminal(id), (item_id.advanced(), call)));
                }
                Some(Symbol::Nonterminal(id)) => {
                    if !seen.insert(item) {
                        continue;
                    }
                    let callee =
                        *new_calls.entry(id).or_insert_with(|| self.predict(id, &mut pending));
                    let advanced = (item_id.advanced(), call);
                    self.calls[callee as usize].push(advanced);
                    if self.nullable.contains(id) {
                        pending.push(advanced);
                    }
                }
                None => {
                    let Some(rule) = self.item_table.item(item_id).rule else {
                        // The added start rule is complete, so the input can end.
                        successors.push((Lookahead::End, item));
                        continue;
                    };
                    let lhs = self.grammar.rule(rule).lhs;
                    // A call made at this position has derived the empty string, and its callers
                    // have already skipped the nullable symbol. Other calls return once.
                    let is_empty = call.is_some_and(|call| call >= first_new_call);
                    if !is_empty && returned.insert((lhs, call)) {
                        self.complete(lhs, call, &mut pending);
                    }
                }
            }
        }
        successors
    }

    /// Makes a call of `id`, adds the items of its rules to `pending`, and returns the call.
    fn predict(&mut self, id: NonterminalId, pending: &mut Vec<Item>) -> u32 {
        let call = self.calls.len() as u32;
        self.calls.push(Vec::new());
        let initial_items = self.item_table.initial_items(id);
        pending.extend(initial_items.iter().map(|&item_id| (item_id, Some(call))));
        call
    }

    /// Adds to `pending` the items that continue after `lhs`: those that wait for `call`, or those
    /// after every use of `lhs` if it was not predicted.
    fn complete(&self, lhs: NonterminalId, call: Option<u32>, pending: &mut Vec<Item>) {
        match call {
            Some(call) => pending.extend(&self.calls[call as usize]),
            None => {
                let after_uses = self.returns.get(lhs.index());
                pending.extend(after_uses.iter().map(|&item_id| (item_id, None)));
            }
        }
    }
}
