//! The search for an LL(1) grammar. Whether one exists is undecidable, so it has a budget.

mod rewrite;

use rewrite::Rewriter;

use super::draft::Draft;
use super::factor::factor_explained;
use super::journal::Journal;
use super::prune::useful_part;
use super::unrecurse::{Method, unrecurse_explained};
use super::{Error, Options};
use crate::analysis::Ll1Table;
use crate::grammar::{Grammar, NonterminalId};
use crate::limits::LimitError;
use crate::progress::Progress;
use crate::text::{counted, listed};

/// Each look at a grammar costs its size and the entries of its table.
const BUDGET: usize = 12_000_000;
const ROUNDS_ON_ALL: usize = 24;
const ROUNDS_ON_ONE: usize = 8;

/// Drops what is useless, removes left recursion, factors, and then rewrites the remaining
/// conflicts within a budget. An LL(1) grammar comes back unchanged. If the search falls short, the
/// result is the grammar with the fewest conflicts that it saw: ask [`Ll1Table`] which it is.
///
/// # Errors
/// If the grammar or its table would pass a limit before the search begins.
pub fn to_ll1(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    to_ll1_explained(grammar, options, &Progress::default(), &mut Journal::default())
}

pub(crate) fn to_ll1_explained(
    grammar: &Grammar,
    options: &Options,
    progress: &Progress,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    if Ll1Table::of(grammar).is_ok_and(|table| table.is_ll1()) {
        return Ok(grammar.clone());
    }
    let useful = useful_part(grammar, options, journal);
    let unrecursed = unrecurse_explained(&useful, Method::Auto, options, journal)?;
    let prepared = factor_explained(&useful_part(&unrecursed, options, journal), options, journal)?;
    let mut search = Search { spent: 0, largest: prepared.size() * 4 + 2_000, progress, journal };
    let mut best = search.assess(Rewriter::new(Draft::new(&prepared, options).naming_late()))?;
    // All conflicts at once are quickest. But one that cannot be resolved grows with each round and
    // hides the gains elsewhere, so the rest are then tried one by one.
    if let Some(better) = search.attempt(&best, None) {
        best = better;
    }
    let mut tried = Vec::new();
    while let Some(id) = best
        .conflicted()
        .into_iter()
        .find(|id| !tried.contains(id))
        .filter(|_| search.spent < BUDGET)
    {
        tried.push(id);
        if let Some(better) = search.attempt(&best, Some(id)) {
            best = better;
        }
    }
    let result = best.rewriter.finish();
    journal.record_changes(&prepared, &result);
    Ok(result)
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

struct Search<'p> {
    spent: usize,
    largest: usize,
    progress: &'p Progress,
    journal: &'p mut Journal,
}

impl Search<'_> {
    fn assess<'g>(&mut self, rewriter: Rewriter<'g>) -> Result<Candidate<'g>, LimitError> {
        let view = rewriter.draft.view();
        let table = Ll1Table::of(&view)?;
        self.spent += 8 * rewriter.draft.size() + table.entry_count() + 100;
        self.progress.tell("searching for an LL(1) grammar", self.spent.min(BUDGET), BUDGET);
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
        let (mut rounds, mut fewest) = (0, usize::MAX);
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
            (rounds, fewest) = (rounds + 1, fewest.min(next.table.conflict_count()));
            current = next;
        }
        let conflicts = from.table.conflict_count();
        if conflicts > 0 {
            self.journal.remark(|| {
                let ids = only.map_or_else(|| from.conflicted(), |id| vec![id]);
                let names = listed(ids.iter().map(|&id| from.view.mention(id)), 6);
                let (tried, conflicts) = (counted(rounds, "round"), counted(conflicts, "conflict"));
                let result = match &best {
                    Some(_) => format!("that leaves {fewest} of {conflicts}"),
                    None if rounds == 0 => "nothing there can be rewritten".to_owned(),
                    None => format!("{tried} left no fewer than {conflicts}, and were taken back"),
                };
                format!("Try substituting, factoring and taking in what follows, for {}{names}: {result}", if only.is_some() { "only " } else { "" })
            });
        }
        best
    }
}
