//! The places of a dot in the rules of an augmented grammar.

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::util::multimap::Multimap;

/// A rule with a dot. They are ordered as their rules are.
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

    pub(crate) fn advanced(self) -> ItemId {
        ItemId(self.0 + 1)
    }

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
    /// How many symbols stand before the dot.
    pub dot: usize,
}

#[derive(Debug)]
pub(crate) struct ItemTable {
    nexts: Vec<Option<Symbol>>,
    items: Vec<(Option<RuleId>, u32)>,
    /// For each non-terminal, the first slots of its rules.
    initial_items: Multimap<ItemId>,
}

impl ItemTable {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let (mut nexts, mut items) =
            (vec![Some(grammar.start().into()), None], vec![(None, 0), (None, 1)]);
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

    pub(crate) fn next(&self, item_id: ItemId) -> Option<Symbol> {
        self.nexts[item_id.index()]
    }

    /// The symbols behind the dot.
    pub(crate) fn rest(&self, item_id: ItemId) -> impl Iterator<Item = Symbol> + Clone {
        self.nexts[item_id.index()..].iter().map_while(|&next| next)
    }

    pub(crate) fn item(&self, item_id: ItemId) -> Item {
        let (rule, dot) = self.items[item_id.index()];
        Item { rule, dot: dot as usize }
    }

    pub(crate) fn initial_items(&self, id: NonterminalId) -> &[ItemId] {
        self.initial_items.get(id.index())
    }
}

/// Makes closures, and keeps its memory from one to the next.
pub(crate) struct ClosureBuilder<'s> {
    item_table: &'s ItemTable,
    items: Vec<ItemId>,
    /// For each non-terminal, the latest closure that has its rules.
    stamps: Vec<u32>,
    stamp: u32,
}

impl<'s> ClosureBuilder<'s> {
    pub(crate) fn new(item_table: &'s ItemTable) -> Self {
        ClosureBuilder {
            item_table,
            items: Vec::new(),
            stamps: vec![0; item_table.initial_items.keys()],
            stamp: 0,
        }
    }

    /// The kernel, and then the rules of each non-terminal as it first stands behind a dot.
    pub(crate) fn closure(&mut self, kernel: &[ItemId]) -> &[ItemId] {
        self.stamp += 1;
        kernel.clone_into(&mut self.items);
        let mut index = 0;
        while let Some(&item_id) = self.items.get(index) {
            if let Some(Symbol::Nonterminal(id)) = self.item_table.next(item_id)
                && std::mem::replace(&mut self.stamps[id.index()], self.stamp) != self.stamp
            {
                self.items.extend(self.item_table.initial_items(id));
            }
            index += 1;
        }
        &self.items
    }
}
