//! What can come next, after some terminals that begin with a rule and run on into whatever follows
//! its left side anywhere. It is Earley's algorithm, begun in the middle of a sentence.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Nullable;
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol};
use crate::lr::items::{ItemId, ItemTable};
use crate::util::multimap::Multimap;

/// A slot, and the call that predicted it; none if its rule began before the first terminal.
pub(super) type Item = (ItemId, Option<u32>);

pub(super) struct Chart<'g> {
    grammar: &'g Grammar,
    pub item_table: ItemTable,
    nullable: Nullable,
    /// For each non-terminal, the slots just behind it.
    returns: Multimap<ItemId>,
    /// For each call, the items that go on when it is complete.
    pub calls: Vec<Vec<Item>>,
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

    /// Each lookahead that can come next, with an item that has read it.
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
                        // A call of this very set has read nothing, and was stepped over.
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
