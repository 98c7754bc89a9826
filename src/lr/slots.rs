//! The places of a dot in the rules of an augmented grammar.

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::util::multimap::Multimap;

/// A rule with a dot. They are ordered as their rules are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(u32);

impl Slot {
    /// `S' -> • S`.
    pub(crate) const START: Slot = Slot(0);
    /// `S' -> S •`.
    pub(crate) const ACCEPT: Slot = Slot(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn advanced(self) -> Slot {
        Slot(self.0 + 1)
    }

    pub(crate) fn retreated(self) -> Slot {
        Slot(self.0 - 1)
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
pub(crate) struct Slots {
    nexts: Vec<Option<Symbol>>,
    items: Vec<(Option<RuleId>, u32)>,
    /// For each non-terminal, the first slots of its rules.
    openings: Multimap<Slot>,
}

impl Slots {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let (mut nexts, mut items) =
            (vec![Some(grammar.start().into()), None], vec![(None, 0), (None, 1)]);
        let mut openings = Vec::new();
        for rule in grammar.rules() {
            openings.push((rule.lhs.index(), Slot(nexts.len() as u32)));
            nexts.extend(rule.rhs.iter().copied().map(Some).chain([None]));
            items.extend((0..=rule.rhs.len() as u32).map(|dot| (Some(rule.id), dot)));
        }
        Slots {
            nexts,
            items,
            openings: Multimap::from_pairs(grammar.nonterminals().len(), openings.iter().copied()),
        }
    }

    pub(crate) fn all(
        &self,
    ) -> impl DoubleEndedIterator<Item = Slot> + ExactSizeIterator + Clone + use<> {
        (0..self.nexts.len() as u32).map(Slot)
    }

    pub(crate) fn next(&self, slot: Slot) -> Option<Symbol> {
        self.nexts[slot.index()]
    }

    /// The symbols behind the dot.
    pub(crate) fn rest(&self, slot: Slot) -> impl Iterator<Item = Symbol> + Clone {
        self.nexts[slot.index()..].iter().map_while(|&next| next)
    }

    pub(crate) fn item(&self, slot: Slot) -> Item {
        let (rule, dot) = self.items[slot.index()];
        Item { rule, dot: dot as usize }
    }

    pub(crate) fn openings(&self, id: NonterminalId) -> &[Slot] {
        self.openings.get(id.index())
    }
}

/// Makes closures, and keeps its memory from one to the next.
pub(crate) struct Closer<'s> {
    slots: &'s Slots,
    items: Vec<Slot>,
    /// For each non-terminal, the latest closure that has its rules.
    stamps: Vec<u32>,
    stamp: u32,
}

impl<'s> Closer<'s> {
    pub(crate) fn new(slots: &'s Slots) -> Self {
        Closer { slots, items: Vec::new(), stamps: vec![0; slots.openings.keys()], stamp: 0 }
    }

    /// The kernel, and then the rules of each non-terminal as it first stands behind a dot.
    pub(crate) fn closure(&mut self, kernel: &[Slot]) -> &[Slot] {
        self.stamp += 1;
        kernel.clone_into(&mut self.items);
        let mut index = 0;
        while let Some(&slot) = self.items.get(index) {
            if let Some(Symbol::Nonterminal(id)) = self.slots.next(slot)
                && std::mem::replace(&mut self.stamps[id.index()], self.stamp) != self.stamp
            {
                self.items.extend(self.slots.openings(id));
            }
            index += 1;
        }
        &self.items
    }
}
