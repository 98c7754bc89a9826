//! Each distinct name of a file, once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameId(u32);

impl NameId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Interner<'a> {
    names: Vec<&'a str>,
    /// With a million names, reading is bound by cache misses. So an entry is small, and keeps its
    /// hash, so that the table grows without a visit to each name.
    table: HashTable<(u32, NameId)>,
}

fn hash_of(text: &str) -> u32 {
    let hash = FxBuildHasher.hash_one(text);
    (hash ^ (hash >> 32)) as u32
}

/// The table takes its tags from the top bits.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'a> Interner<'a> {
    pub(super) fn with_capacity(names: usize) -> Self {
        Interner { names: Vec::with_capacity(names), table: HashTable::with_capacity(names) }
    }

    /// Ids count up from 0.
    pub(super) fn intern(&mut self, text: &'a str) -> NameId {
        let hash = hash_of(text);
        let is_same =
            |&(other, id): &(u32, NameId)| other == hash && self.names[id.index()] == text;
        let entry = self.table.entry(widened(hash), is_same, |entry| widened(entry.0));
        let id = entry.or_insert((hash, NameId(self.names.len() as u32))).get().1;
        if id.index() == self.names.len() {
            self.names.push(text);
        }
        id
    }

    pub(super) fn find(&self, text: &str) -> Option<NameId> {
        let hash = hash_of(text);
        self.table
            .find(widened(hash), |&(other, id)| other == hash && self.names[id.index()] == text)
            .map(|entry| entry.1)
    }

    pub(super) fn text(&self, id: NameId) -> &'a str {
        self.names[id.index()]
    }
}
