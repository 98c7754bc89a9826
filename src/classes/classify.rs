//! Which of the usual classes a grammar is in, and for each other the first reason.

use super::llk::{Clash, Extent, Need, StrongLl};
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::lr::{Conflict, Construction, Method, Table, useful};
use crate::util::progress::Progress;

/// Up to this k, LL(k) is tried.
pub(crate) const MOST_K: usize = 3;

/// The classes of a grammar's useful rules, without precedence. `None` is a class that a limit left
/// open.
#[derive(Debug)]
pub struct Classes {
    pub(crate) top_down: TopDown,
    /// LR(0), SLR(1), LALR(1) and LR(1).
    pub(crate) bottom_up: [(Method, Membership); 4],
}

#[derive(Debug)]
pub(crate) enum TopDown {
    LeftRecursive(NonterminalId),
    Searched(Box<StrongLl>),
    Open(LimitError),
}

#[derive(Debug)]
pub(crate) enum Membership {
    Yes,
    No(std::sync::Arc<Table>, Conflict),
    Open(LimitError),
}

impl Classes {
    /// Decides each class. LR(1) needs no canonical table.
    pub fn of(grammar: &Grammar) -> Self {
        let progress = Progress::default();
        Classes::decide(
            grammar,
            &Construction::of(grammar, &Default::default(), &progress),
            &progress,
        )
    }

    pub(crate) fn decide(
        grammar: &Grammar,
        construction: &Result<Construction, LimitError>,
        progress: &Progress,
    ) -> Self {
        let rules = useful(grammar);
        let recursive =
            LeftRecursion::of(&rules, &Nullable::of(&rules)).groups().flatten().copied().min();
        let search = || {
            StrongLl::search(rules, MOST_K, Extent::Verdict, progress)
                .map_or_else(TopDown::Open, |it| TopDown::Searched(it.into()))
        };

        let judge = |method| {
            // Merging states adds no shift/reduce conflict, so one in LALR(1) is one in LR(1).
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
                Err(limit) => Membership::Open(limit),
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

    /// Whether it is LL(1).
    pub fn is_ll1(&self) -> Option<bool> {
        (!matches!(self.top_down, TopDown::Open(_))).then(|| self.least_k() == Some(1))
    }

    /// The least k up to 3 for which it was found to be strong LL(k).
    pub fn least_k(&self) -> Option<usize> {
        if let TopDown::Searched(search) = &self.top_down { search.k() } else { None }
    }

    /// Whether the method's table has no conflict.
    pub fn is(&self, method: Method) -> Option<bool> {
        match self.bottom_up.iter().find(|class| class.0.class() == method.class())?.1 {
            Membership::Yes => Some(true),
            Membership::No(..) => Some(false),
            Membership::Open(_) => None,
        }
    }
}

impl StrongLl {
    /// The first clash that shows k terminals to be too few.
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
