//! A second way to put off choices, which closes on a few nested grammars where sets of remainders do
//! not: it names a non-terminal together with what follows it, and goes on with those names.

mod rewrite;

use rewrite::Rewriter;

use crate::analysis::Ll1Table;
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::Draft;

/// Each look at a grammar costs its size and the entries of its table.
const BUDGET: usize = 12_000_000;
const ROUNDS_ON_ALL: usize = 24;
const ROUNDS_ON_ONE: usize = 8;
/// Each round analyses the whole grammar, so a larger one would get too few.
const MAX_INPUT_SIZE: usize = 5_000;

/// A grammar with fewer than so many conflicts, if it finds one. The given one is factored, and has
/// no left recursion.
pub(super) fn search(grammar: &Grammar, conflicts: usize, options: &Options) -> Option<Grammar> {
    if grammar.size() > MAX_INPUT_SIZE {
        return None;
    }
    let mut search = Search { spent: 0, largest: grammar.size() * 4 + 2_000 };
    let mut best = search.assess(Rewriter::new(Draft::new(grammar, options).naming_late())).ok()?;
    // All conflicts at once are quickest. But some grow with each round unless others go first.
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

#[derive(Clone)]
struct Candidate<'g> {
    rewriter: Rewriter<'g>,
    /// The reachable part, under the draft's ids.
    view: Grammar,
    table: Ll1Table,
}

impl Candidate<'_> {
    fn conflicted(&self) -> Vec<NonterminalId> {
        let mut ids: Vec<NonterminalId> = self.table.conflicts().map(|(id, _)| id).collect();
        ids.dedup();
        ids
    }
}

struct Search {
    spent: usize,
    largest: usize,
}

impl Search {
    fn assess<'g>(&mut self, rewriter: Rewriter<'g>) -> Result<Candidate<'g>, LimitError> {
        let view = rewriter.draft.view();
        let table = Ll1Table::of(&view)?;
        self.spent += 8 * rewriter.draft.size() + table.entry_count() + 100;
        Ok(Candidate { rewriter, view, table })
    }

    /// Rewrites the conflicts of one non-terminal and of those that this brings forth, or all
    /// conflicts. Returns the best grammar on the way, if that has fewer conflicts.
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
        let (mut best, mut current): (Option<Candidate>, _) = (None, from.clone());
        for _ in 0..if only.is_some() { ROUNDS_ON_ONE } else { ROUNDS_ON_ALL } {
            let mut focus = current.conflicted();
            focus.retain(|id| left_alone.binary_search(id).is_err());
            let Candidate { mut rewriter, view, table } = current;
            if focus.is_empty()
                || self.spent >= BUDGET
                || view.size() > self.largest
                || rewriter.resolve(&view, &table, &focus) != Ok(true)
            {
                break;
            }
            // Reusing a non-terminal is sound only as long as nothing becomes left-recursive.
            let Some(next) =
                self.assess(rewriter).ok().filter(|next| next.table.recursion.is_absent())
            else {
                break;
            };
            if next.table.conflict_count() < best.as_ref().unwrap_or(from).table.conflict_count() {
                best = Some(next.clone());
            }
            current = next;
        }
        best
    }
}
