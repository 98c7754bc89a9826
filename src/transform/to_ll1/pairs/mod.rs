//! A second way to postpone choices, for a few self-embedding grammars on which the sets of the
//! module `remainders` grow for ever.
//!
//! A non-terminal and the symbol after it become one new non-terminal, which turns a FIRST/FOLLOW
//! conflict into a conflict that left factoring can remove:
//!
//! ```text
//! S -> A a          name the pair `A a`:    S -> N
//! A -> a A | ε                              N -> a N | a
//!                   then factor:            N -> a M      M -> N | ε
//! ```
//!
//! Unlike `remainders`, this search rebuilds the LL(1) table after each round, and continues to
//! rewrite the new non-terminals. The module `rewrite` performs one round, and this module decides
//! which conflicts to work on and keeps the best grammar.
//!
//! A non-terminal is *self-embedding* if it recurs with symbols on both sides, as in `A -> ( A )`.

mod rewrite;

use rewrite::Rewriter;

use crate::analysis::Ll1Table;
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::Draft;

/// The steps allowed for the search. Assessing a grammar costs steps in proportion to its size and
/// to the entries of its LL(1) table.
const BUDGET: usize = 12_000_000;
/// The limit on rounds in an attempt on all conflicts at once.
const ROUNDS_ON_ALL: usize = 24;
/// The limit on rounds in an attempt on the conflicts of one non-terminal.
const ROUNDS_ON_ONE: usize = 8;
/// A larger grammar is not searched: each round analyses the whole grammar, so the budget would
/// allow too few rounds.
const MAX_INPUT_SIZE: usize = 5_000;

/// Searches for a grammar with fewer than `conflicts` conflicts, and returns `None` if it finds
/// none. `grammar` must be left-factored and have no left recursion.
pub(super) fn search(grammar: &Grammar, conflicts: usize, options: &Options) -> Option<Grammar> {
    if grammar.size() > MAX_INPUT_SIZE {
        return None;
    }
    let mut search = Search { spent: 0, largest: grammar.size() * 4 + 2_000 };
    let mut best =
        search.assess(Rewriter::new(Draft::new(grammar, options).with_deferred_names())).ok()?;
    // Rewriting all conflicts at once is quickest. But some conflicts grow with each round unless
    // others are resolved first, so afterwards try one non-terminal at a time.
    best = search.attempt(&best, None).unwrap_or(best);
    let mut tried = Vec::new();
    while let Some(id) =
        best.conflicted().into_iter().find(|id| search.spent < BUDGET && !tried.contains(id))
    {
        tried.push(id);
        best = search.attempt(&best, Some(id)).unwrap_or(best);
    }
    (best.table.conflict_count() < conflicts).then(|| best.rewriter.finish())
}

/// A grammar that the search has reached, with its LL(1) table.
#[derive(Clone)]
struct Candidate<'g> {
    rewriter: Rewriter<'g>,
    /// The reachable rules of the rewriter's draft, with the same ids as in the draft.
    view: Grammar,
    table: Ll1Table,
}

impl Candidate<'_> {
    /// The non-terminals that have a conflict, in the order of their ids.
    fn conflicted(&self) -> Vec<NonterminalId> {
        let mut ids: Vec<NonterminalId> = self.table.conflicts().map(|(id, _)| id).collect();
        ids.dedup();
        ids
    }
}

struct Search {
    /// The steps used so far.
    spent: usize,
    /// A grammar that has grown past this size is not rewritten further.
    largest: usize,
}

impl Search {
    /// Builds the LL(1) table of the rewriter's grammar, and charges that work to the budget.
    fn assess<'g>(&mut self, rewriter: Rewriter<'g>) -> Result<Candidate<'g>, LimitError> {
        let view = rewriter.draft.view();
        let table = Ll1Table::of(&view)?;
        self.spent += 8 * rewriter.draft.size() + table.entry_count() + 100;
        Ok(Candidate { rewriter, view, table })
    }

    /// Rewrites the conflicts of `only` and any new conflicts that this causes, or all conflicts if
    /// `only` is `None`. Returns the best grammar of any round, if it has fewer conflicts than
    /// `from`.
    fn attempt<'g>(
        &mut self,
        from: &Candidate<'g>,
        only: Option<NonterminalId>,
    ) -> Option<Candidate<'g>> {
        let left_alone: Vec<NonterminalId> = from
            .conflicted()
            .into_iter()
            .filter(|&id| only.is_some_and(|only| only != id))
            .collect();
        let mut best: Option<Candidate> = None;
        let mut current = from.clone();
        let rounds = if only.is_some() { ROUNDS_ON_ONE } else { ROUNDS_ON_ALL };
        for _ in 0..rounds {
            let mut focus = current.conflicted();
            focus.retain(|id| left_alone.binary_search(id).is_err());
            let Candidate { mut rewriter, view, table } = current;
            if focus.is_empty() || self.spent >= BUDGET || view.size() > self.largest {
                break;
            }
            let Ok(true) = rewriter.resolve(&view, &table, &focus) else { break };
            let Ok(next) = self.assess(rewriter) else { break };
            // Reusing a non-terminal preserves the language only if nothing becomes left-recursive.
            if !next.table.recursion.is_absent() {
                break;
            }
            if next.table.conflict_count() < best.as_ref().unwrap_or(from).table.conflict_count() {
                best = Some(next.clone());
            }
            current = next;
        }
        best
    }
}
