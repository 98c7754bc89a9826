//! Decides which of the usual classes a grammar is in, and keeps a reason for each class that it is
//! not in. For example, `S -> S a | a` is LR(0), but is not LL(k) because it is left-recursive.
//!
//! The LR classes are nested: LR(0) ⊂ SLR(1) ⊂ LALR(1) ⊂ LR(1). They are tried in that order, and
//! no more tables are built once one has no conflict.

use super::llk::{Clash, Extent, Need, StrongLl};
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::lr::{Conflict, Construction, Method, Table, useful};
use crate::util::progress::Progress;

/// The largest k for which classification tries strong LL(k).
pub(crate) const MAX_K: usize = 3;

/// The classes that a grammar's useful rules belong to, ignoring precedence declarations. The tests
/// for a class return `None` if a resource limit prevented an answer.
#[derive(Debug)]
pub struct Classes {
    pub(crate) top_down: TopDown,
    /// The results for LR(0), SLR(1), LALR(1) and LR(1), in that order.
    pub(crate) bottom_up: [(Method, Membership); 4],
}

/// The result for the LL classes.
#[derive(Debug)]
pub(crate) enum TopDown {
    /// This non-terminal is left-recursive, so the grammar is not LL(k) for any k.
    LeftRecursive(NonterminalId),
    /// The result of searching for the least k.
    Searched(Box<StrongLl>),
    /// Undecided, because this limit was exceeded.
    Undecided(LimitError),
}

/// Whether a grammar is in one LR class: yes, no, or undecided because a limit was exceeded.
#[derive(Debug)]
pub(crate) enum Membership {
    Yes,
    /// A table and a conflict in it that show why not.
    No(std::sync::Arc<Table>, Conflict),
    Undecided(LimitError),
}

impl Classes {
    /// Decides each class. LR(1) is decided without building the large canonical table.
    pub fn of(grammar: &Grammar) -> Self {
        let progress = Progress::default();
        Classes::decide(
            grammar,
            &Construction::of(grammar, &Default::default(), &progress),
            &progress,
        )
    }

    /// Like `of`, but reuses an LR construction of the grammar. Its precedence is ignored.
    pub(crate) fn decide(
        grammar: &Grammar,
        construction: &Result<Construction, LimitError>,
        progress: &Progress,
    ) -> Self {
        let rules = useful(grammar);
        let recursive =
            LeftRecursion::of(&rules, &Nullable::of(&rules)).groups().flatten().copied().min();
        let search = || {
            StrongLl::search(rules, MAX_K, Extent::Verdict, progress)
                .map_or_else(TopDown::Undecided, |it| TopDown::Searched(it.into()))
        };

        let judge = |method| {
            // Merging states adds no shift/reduce conflict, so such a conflict in LALR(1) also
            // rules out LR(1). Looking for one can save building the LR(1) table.
            let fits = |conflict: &Conflict| method != Method::Lalr || conflict.shifts;
            match construction
                .clone()
                .and_then(|construction| Table::until_conflict(&construction, method, fits))
            {
                Ok(table) => table
                    .conflicts()
                    .last()
                    .copied()
                    .map_or(Membership::Yes, |conflict| Membership::No(table.into(), conflict)),
                Err(limit) => Membership::Undecided(limit),
            }
        };
        let mut bottom_up = [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr]
            .map(|method| (method, Membership::Yes));
        for index in 0..bottom_up.len() {
            bottom_up[index].1 = match index.checked_sub(1).map(|weaker| &bottom_up[weaker]) {
                Some((_, Membership::Yes)) => Membership::Yes,
                Some((Method::Lalr, Membership::No(table, conflict))) if conflict.shifts => {
                    Membership::No(table.clone(), *conflict)
                }
                _ => judge(bottom_up[index].0),
            };
        }
        Classes { top_down: recursive.map_or_else(search, TopDown::LeftRecursive), bottom_up }
    }

    /// Whether the grammar is LL(1).
    pub fn is_ll1(&self) -> Option<bool> {
        (!matches!(self.top_down, TopDown::Undecided(_))).then(|| self.least_k() == Some(1))
    }

    /// The least k for which the grammar is strong LL(k). `None` if no k up to 3 was found.
    pub fn least_k(&self) -> Option<usize> {
        if let TopDown::Searched(search) = &self.top_down { search.k() } else { None }
    }

    /// Whether the grammar's table for `method` has no conflicts.
    pub fn is(&self, method: Method) -> Option<bool> {
        match self.bottom_up.iter().find(|class| class.0.class() == method.class())?.1 {
            Membership::Yes => Some(true),
            Membership::No(..) => Some(false),
            Membership::Undecided(_) => None,
        }
    }
}

impl StrongLl {
    /// The first clash that shows that `k` terminals of lookahead are too few, if one is known.
    pub(crate) fn clash_at(&self, k: usize) -> Option<&Clash> {
        self.needs.iter().find_map(|need| match need {
            Need::Exactly(_, Some(clash)) | Need::More(clash)
                if clash.lookahead.len() >= k || clash.is_final() =>
            {
                Some(clash)
            }
            _ => None,
        })
    }
}
