//! Each distinct symbol that the rules mention, as it is written. What it means is settled only
//! when all rules and declarations are known.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;
use smol_str::SmolStr;

use crate::grammar::{NonterminalId, Symbol};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Name,
    /// In single quotes, or in any where quotes do not differ.
    Literal,
    /// In Yacc's double quotes.
    String,
    /// A set or a description, by its text.
    Described,
    End,
    /// A non-terminal for a part of a rule. It has no text, and no two are the same.
    Helper,
}

/// Equal keys are one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub kind: Kind,
    pub text: SmolStr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct MentionId(u32);

/// Until the mentions are resolved, the builder holds each as the non-terminal of its number.
impl MentionId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn stand_in(self) -> NonterminalId {
        NonterminalId::new(self.index())
    }
}

impl From<MentionId> for Symbol {
    fn from(id: MentionId) -> Symbol {
        id.stand_in().into()
    }
}

pub(super) struct Mention {
    pub kind: Kind,
    pub text: SmolStr,
    /// Its first definition, or else its first use.
    pub span: Span,
    pub is_defined: bool,
    /// Its first use is in angle brackets.
    pub is_bracketed: bool,
    /// Its first use is a literal that matches in any case.
    pub ignores_case: bool,
}

/// In order of appearance.
pub(super) struct Mentions {
    pub all: Vec<Mention>,
    /// With a million names, reading is bound by cache misses. So an entry is small, and keeps its
    /// hash, so that the table grows without a visit to each name.
    table: HashTable<(u32, MentionId)>,
}

/// Names that differ only in their last byte get neighbouring places. Huge grammars are generated,
/// and number their names, so this spares them most cache misses.
#[inline(always)]
fn hash_of(text: &str) -> u32 {
    let Some((&last, stem)) = text.as_bytes().split_last() else { return 0 };
    let mut hasher = FxHasher::default();
    hasher.write(stem);
    let hash = hasher.finish();
    ((hash ^ (hash >> 32)) as u32).wrapping_add(last.into())
}

/// The table takes its places from the low bits, and from the top ones its tags, which must differ
/// between neighbours.
fn widened(hash: u32) -> u64 {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    u64::from(hash.wrapping_mul(GOLDEN_RATIO)) << 32 | u64::from(hash)
}

impl Mentions {
    pub(super) fn with_room_for(names: usize) -> Self {
        Mentions { all: Vec::with_capacity(names), table: HashTable::with_capacity(names) }
    }

    pub(super) fn find(&self, kind: Kind, text: &str) -> Option<MentionId> {
        self.find_hashed(kind, text, hash_of(text))
    }

    #[inline(always)]
    fn find_hashed(&self, kind: Kind, text: &str, hash: u32) -> Option<MentionId> {
        let is_it = |&(other, id): &(u32, MentionId)| {
            other == hash
                && matches!(&self.all[id.index()], it if it.kind == kind && it.text == text)
        };
        self.table.find(widened(hash), is_it).map(|entry| entry.1)
    }

    /// Also says whether it is the first mention.
    #[inline(always)]
    pub(super) fn add(&mut self, kind: Kind, text: &SmolStr, span: Span) -> (MentionId, bool) {
        let hash = hash_of(text);
        if let Some(id) = self.find_hashed(kind, text, hash) {
            return (id, false);
        }
        let id = self.push(kind, text.clone(), span);
        self.table.insert_unique(widened(hash), (hash, id), |entry| widened(entry.0));
        (id, true)
    }

    pub(super) fn define(&mut self, name: &SmolStr, span: Span) -> MentionId {
        let (id, _) = self.add(Kind::Name, name, span);
        let mention = &mut self.all[id.index()];
        if !std::mem::replace(&mut mention.is_defined, true) {
            mention.span = span;
        }
        id
    }

    pub(super) fn helper(&mut self, origin: Span) -> MentionId {
        self.push(Kind::Helper, SmolStr::default(), origin)
    }

    fn push(&mut self, kind: Kind, text: SmolStr, span: Span) -> MentionId {
        self.all.push(Mention {
            kind,
            text,
            span,
            is_defined: false,
            is_bracketed: false,
            ignores_case: false,
        });
        MentionId(self.all.len() as u32 - 1)
    }

    /// The name, if a rule defines it.
    pub(super) fn defined(&self, name: &str) -> Option<MentionId> {
        self.find(Kind::Name, name).filter(|id| self.all[id.index()].is_defined)
    }
}
