//! LR(0) items and their closures. An item is a rule with a dot that shows how much of the rule the
//! parser has recognised.
//!
//! All items of a grammar are numbered consecutively, so moving the dot adds or subtracts one. For
//! the grammar `S -> a S | b`:
//!
//! ```text
//! 0  S' -> • S      2  S -> • a S      5  S -> • b
//! 1  S' -> S •      3  S -> a • S      6  S -> b •
//!                   4  S -> a S •
//! ```

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::util::multimap::Multimap;

/// The number of an item in an `ItemTable`. Items are ordered by rule, and then by dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemId(u32);

impl ItemId {
    /// `S' -> • S`.
    pub(crate) const START: ItemId = ItemId(0);
    /// `S' -> S •`.
    pub(crate) const ACCEPT: ItemId = ItemId(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The item with the dot one symbol further right. The dot must not be at the end.
    pub(crate) fn advanced(self) -> ItemId {
        ItemId(self.0 + 1)
    }

    /// The item with the dot one symbol further left. The dot must not be at the start.
    pub(crate) fn retreated(self) -> ItemId {
        ItemId(self.0 - 1)
    }
}

/// A rule with a dot, as in `E -> E • + T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Item {
    /// `None` for the added rule `S' -> S`.
    pub rule: Option<RuleId>,
    /// The number of symbols before the dot.
    pub dot: usize,
}

/// All items of a grammar, including the two of the added rule `S' -> S`.
#[derive(Debug)]
pub(crate) struct ItemTable {
    /// For each item, the symbol after the dot, or `None` if the item is complete.
    nexts: Vec<Option<Symbol>>,
    /// For each item, its rule and the position of its dot.
    items: Vec<(Option<RuleId>, u32)>,
    /// For each non-terminal, the items of its rules that have the dot at the start.
    initial_items: Multimap<ItemId>,
}

impl ItemTable {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        // The first two items are those of `S' -> S`.
        let mut nexts = vec![Some(grammar.start().into()), None];
        let mut items = vec![(None, 0), (None, 1)];
        let mut initial_items = Vec::new();
        for rule in grammar.rules() {
            initial_items.push((rule.lhs.index(), ItemId(nexts.len() as u32)));
            nexts.extend(rule.rhs.iter().copied().map(Some).chain([None]));
            items.extend((0..=rule.rhs.len() as u32).map(|dot| (Some(rule.id), dot)));
        }
        ItemTable {
            nexts,
            items,
            initial_items: Multimap::from_pairs(
                grammar.nonterminals().len(),
                initial_items.iter().copied(),
            ),
        }
    }

    pub(crate) fn all(
        &self,
    ) -> impl DoubleEndedIterator<Item = ItemId> + ExactSizeIterator + Clone + use<> {
        (0..self.nexts.len() as u32).map(ItemId)
    }

    /// The symbol after the dot, or `None` if the dot is at the end.
    pub(crate) fn next(&self, item_id: ItemId) -> Option<Symbol> {
        self.nexts[item_id.index()]
    }

    /// All symbols after the dot.
    pub(crate) fn rest(&self, item_id: ItemId) -> impl Iterator<Item = Symbol> + Clone {
        self.nexts[item_id.index()..].iter().map_while(|&next| next)
    }

    pub(crate) fn item(&self, item_id: ItemId) -> Item {
        let (rule, dot) = self.items[item_id.index()];
        Item { rule, dot: dot as usize }
    }

    /// The item `A -> • α` for each rule of the non-terminal `A`, in the order of the rules.
    pub(crate) fn initial_items(&self, id: NonterminalId) -> &[ItemId] {
        self.initial_items.get(id.index())
    }
}

/// Computes the closures of item sets, and reuses its buffers from one closure to the next.
pub(crate) struct ClosureBuilder<'s> {
    item_table: &'s ItemTable,
    items: Vec<ItemId>,
    /// For each non-terminal, the number of the latest closure to which its rules were added.
    stamps: Vec<u32>,
    /// The number of the current closure.
    stamp: u32,
}

impl<'s> ClosureBuilder<'s> {
    pub(crate) fn new(item_table: &'s ItemTable) -> Self {
        ClosureBuilder {
            item_table,
            items: Vec::new(),
            stamps: vec![0; item_table.initial_items.key_count()],
            stamp: 0,
        }
    }

    /// Returns the kernel items, followed by the initial items of each non-terminal in the order in
    /// which the non-terminals first appear after a dot.
    pub(crate) fn closure(&mut self, kernel: &[ItemId]) -> &[ItemId] {
        self.stamp += 1;
        kernel.clone_into(&mut self.items);
        let mut index = 0;
        while let Some(&item_id) = self.items.get(index) {
            if let Some(Symbol::Nonterminal(id)) = self.item_table.next(item_id)
                && self.stamps[id.index()] != self.stamp
            {
                self.stamps[id.index()] = self.stamp;
                self.items.extend(self.item_table.initial_items(id));
            }
            index += 1;
        }
        &self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closure_adds_the_rules_of_each_nonterminal_once() {
        let grammar = Grammar::builder()
            .rule("E", ["E", "+", "T"])
            .rule("E", ["T"])
            .rule("T", ["x"])
            .build()
            .unwrap();
        let table = ItemTable::of(&grammar);
        let mut closures = ClosureBuilder::new(&table);
        // S' -> • E, E -> • E + T, E -> • T and T -> • x.
        assert_eq!(closures.closure(&[ItemId::START]), [0, 2, 6, 8].map(ItemId));
        // E -> E + • T and T -> • x.
        assert_eq!(closures.closure(&[ItemId(4)]), [4, 8].map(ItemId));
    }
}
