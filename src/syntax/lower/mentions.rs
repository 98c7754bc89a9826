//! A table of the distinct symbols that a file's rules mention, as they are written.
//!
//! While `S -> a B` is lowered, it is not yet known whether `a` and `B` have rules. So rules are
//! first built from *mentions*, and `symbols` later decides which terminal or non-terminal each
//! mention is.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;
use smol_str::SmolStr;

use crate::grammar::{NonterminalId, Symbol};
use crate::source::Span;

/// How a symbol is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Name,
    /// Quoted text. In Yacc, only text in single quotes.
    Literal,
    /// Text in double quotes in Yacc, where `"x"` and `'x'` are different tokens.
    String,
    /// Quoted text that matches in any letter case, such as Lark's `"if"i`.
    AnyCase,
    /// A set such as `[a-z]`, or a description such as `? any text ?`, identified by its text.
    Described,
    End,
    /// A new non-terminal for a group or a repeat. It has no text, and no two are equal.
    Helper,
}

/// What identifies a mention: two uses with equal keys are the same symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub kind: Kind,
    pub text: SmolStr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct MentionId(u32);

/// Until the mentions are resolved, the grammar builder holds each one as a *placeholder*: the
/// non-terminal with the same number.
impl MentionId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn placeholder(self) -> NonterminalId {
        NonterminalId::new(self.index())
    }
}

impl From<MentionId> for Symbol {
    fn from(id: MentionId) -> Symbol {
        id.placeholder().into()
    }
}

pub(super) struct Mention {
    pub kind: Kind,
    pub text: SmolStr,
    /// The place of the symbol's first definition, or else of its first use.
    pub span: Span,
    pub is_defined: bool,
    /// Whether the first use is in angle brackets, as in `<expr>`.
    pub is_bracketed: bool,
}

/// All mentions, in order of first appearance.
pub(super) struct Mentions {
    pub all: Vec<Mention>,
    /// Finds a mention by its text. With a million names, cache misses dominate, so an entry is
    /// small and stores its hash: the table can then grow without reading every name again.
    table: HashTable<(u32, MentionId)>,
}

/// Names that differ only in their last byte get neighbouring places. Huge grammars are generated,
/// and number their names, so this spares them most cache misses.
#[inline]
fn hash_of(text: &str) -> u32 {
    let Some((&last, stem)) = text.as_bytes().split_last() else { return 0 };
    let mut hasher = FxHasher::default();
    hasher.write(stem);
    let hash = hasher.finish();
    ((hash ^ (hash >> 32)) as u32).wrapping_add(last.into())
}

/// Widens a hash to 64 bits. The table picks a bucket by the low bits and compares the top bits
/// first, so those must differ between neighbours.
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

    #[inline]
    fn find_hashed(&self, kind: Kind, text: &str, hash: u32) -> Option<MentionId> {
        let is_it = |&(other, id): &(u32, MentionId)| {
            other == hash
                && matches!(&self.all[id.index()], it if it.kind == kind && it.text == text)
        };
        self.table.find(widened(hash), is_it).map(|entry| entry.1)
    }

    /// Finds or adds the mention. The flag is true if it is new.
    #[inline]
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
        self.all.push(Mention { kind, text, span, is_defined: false, is_bracketed: false });
        MentionId(self.all.len() as u32 - 1)
    }

    /// The mention of this name, if a rule defines it.
    pub(super) fn defined(&self, name: &str) -> Option<MentionId> {
        self.find(Kind::Name, name).filter(|id| self.all[id.index()].is_defined)
    }
}
