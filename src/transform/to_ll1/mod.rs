//! The search for an LL(1) grammar. Whether one exists is undecidable, so it has a budget.

mod facts;
mod laws;
mod pairs;
mod prover;
mod remainders;
mod tidy;

use facts::{Facts, continuations};
use laws::{Law, Laws};
use remainders::{Round, SearchState};

use super::draft::{Draft, distinct};
use super::factor::factor_explained;
use super::journal::{Changed, Journal, Step};
use super::prune::useful_part;
use super::shrink::equal_nonterminals;
use super::unrecurse::{Method, unrecurse_explained};
use super::{Error, Options, TEXTBOOK_SIZE};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::limits::LimitError;
use crate::util::progress::Progress;
use crate::util::text::{backticked, listed};

/// The steps for putting off choices, beyond a few for each symbol; and those for proofs.
const BUDGET: usize = 12_000_000;
const STEPS_PER_SYMBOL: usize = 40;
const PROOF_BUDGET: usize = 300_000;
/// One simplification may let the next be proved.
const MAX_SIMPLIFICATIONS: usize = 4;
const MAX_ROUNDS: usize = 40;

/// Drops what is useless and removes left recursion. Then it drops what is proved to add only
/// ambiguity, factors, and puts off the choices that are left, within a budget. An LL(1) grammar comes
/// back unchanged. If the search falls short, the result is the grammar with the fewest conflicts that
/// it saw: ask [`Ll1Table`] which it is.
///
/// # Errors
/// If the grammar or its table would pass a limit before the search begins.
pub fn to_ll1(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    Ll1Search::new(options, &Progress::default(), &mut Journal::default()).run(grammar)
}

pub(crate) struct Ll1Search<'a> {
    options: &'a Options,
    progress: &'a Progress,
    journal: &'a mut Journal,
    proof_budget: usize,
    /// Whether a rewrite has shown some sentence to have two trees.
    pub found_ambiguity: bool,
}

fn conflicts(grammar: &Grammar) -> Result<usize, LimitError> {
    Ok(Ll1Table::of(grammar)?.conflict_count())
}

impl<'a> Ll1Search<'a> {
    pub(crate) fn new(
        options: &'a Options,
        progress: &'a Progress,
        journal: &'a mut Journal,
    ) -> Self {
        Ll1Search { options, progress, journal, proof_budget: PROOF_BUDGET, found_ambiguity: false }
    }

    pub(crate) fn run(&mut self, input: &Grammar) -> Result<Grammar, Error> {
        if Ll1Table::of(input).is_ok_and(|table| table.is_ll1()) {
            return Ok(input.clone());
        }
        let options = self.options;
        let useful = useful_part(input, options, self.journal);
        let unrecursed = unrecurse_explained(&useful, Method::Auto, options, self.journal)?;
        let prepared = useful_part(&unrecursed, options, self.journal);
        let journal_before_attempts = self.journal.clone();
        let mut best = self.solved(&prepared)?;
        let left = conflicts(&best)?;
        if left > 0 {
            // The steps of an attempt that does no better are not shown.
            let first = std::mem::replace(self.journal, journal_before_attempts.clone());
            let second = self.with_equals_merged(&prepared)?.or_else(|| {
                *self.journal = journal_before_attempts;
                self.by_pairs(&prepared, left)
            });
            match second {
                Some(solved) => best = solved,
                None => *self.journal = first,
            }
        }
        let mut result = tidy::tidied(&best, options, self.journal)?;
        tidy::renumber(&mut result, input, options, self.journal);
        Ok(result)
    }

    /// As far as it gets.
    fn solved(&mut self, grammar: &Grammar) -> Result<Grammar, Error> {
        let simplified = self.simplified(grammar.clone())?;
        let factored = factor_explained(&simplified, self.options, self.journal)?;
        Ok(match conflicts(&factored)? {
            0 => factored,
            count => self.with_choices_postponed(&factored, count)?.unwrap_or(factored),
        })
    }

    /// Two nested non-terminals never meet by being written out, even if they are the same. The
    /// author's names go only if that helps.
    fn with_equals_merged(&mut self, grammar: &Grammar) -> Result<Option<Grammar>, Error> {
        let mut draft = Draft::new(grammar, self.options);
        equal_nonterminals(&mut draft, |_| true)?;
        if draft.size() == grammar.size() || grammar.size() > 2 * TEXTBOOK_SIZE {
            return Ok(None);
        }
        let merged = draft.finish();
        self.journal.record_changes_as(grammar, &merged, |kind, name| match kind {
            Changed::Removed => format!("Remove {name}, which has the same rules as another"),
            _ => format!("In {name}, use one name for what is equal"),
        });
        let solved = self.solved(&merged)?;
        Ok((conflicts(&solved)? == 0).then_some(solved))
    }

    fn by_pairs(&mut self, grammar: &Grammar, conflicts: usize) -> Option<Grammar> {
        let factored = factor_explained(grammar, self.options, self.journal).ok()?;
        let solved = pairs::search(&factored, conflicts, self.options)?;
        self.record_postponement(&factored, &solved);
        Some(solved)
    }

    fn record_postponement(&mut self, before: &Grammar, after: &Grammar) {
        self.journal.record_changes_as(before, after, |kind, name| match kind {
            Changed::Rewritten => format!("In {name}, write out what competes, and put off the choice until one terminal decides it"),
            Changed::Added => format!("Let {name} be what can remain there"),
            Changed::Removed => format!("Remove {name}, which is now written out wherever it was used"),
        });
    }

    fn simplified(&mut self, mut grammar: Grammar) -> Result<Grammar, LimitError> {
        for _ in 0..MAX_SIMPLIFICATIONS {
            let (facts, mut draft) = (Facts::of(&grammar)?, Draft::new(&grammar, self.options));
            let (mut laws, mut has_changed) =
                (Laws::new(&facts, &draft.recipes, self.proof_budget), false);
            for id in grammar.in_source_order() {
                let mut alternatives = draft.get(id).to_vec();
                let mut applied: Vec<_> =
                    alternatives.iter_mut().flat_map(|it| laws.simplify(&facts, it)).collect();
                alternatives = distinct(alternatives);
                let dropped = laws.drop_covered(&facts, &mut alternatives);
                if applied.is_empty() && dropped.is_empty() {
                    continue;
                }
                let before = self.journal.snapshot(&draft, &[id]);
                draft.replace(id, alternatives);
                has_changed = true;
                self.journal.record(|| {
                    applied.dedup();
                    let shown = |symbols: &[Symbol]| backticked(&draft.shown_sequence(symbols));
                    let by_law = applied.iter().map(|&(law, pair @ [first, second])| {
                        let equal: &[Symbol] = match law {
                            Law::DropSecond => &[first],
                            Law::DropFirst => &[second],
                            Law::Swap => &[second, first],
                        };
                        format!("{} derives just what {} does", shown(&pair), shown(equal))
                    });
                    let covered = dropped.iter().map(|it| {
                        format!(
                            "the other alternatives derive all that {} does",
                            shown(&it.symbols)
                        )
                    });
                    let reasons = listed(Vec::from_iter(by_law.chain(covered)).into_iter(), 4);
                    Step {
                        action: format!("Simplify {}, as {reasons}", draft.mention(id)),
                        before,
                        after: draft.listings([id].into_iter()),
                    }
                });
            }
            (self.proof_budget, self.found_ambiguity) =
                (laws.budget, self.found_ambiguity || laws.found_ambiguity);
            if !has_changed {
                break;
            }
            draft.remove_unreachable();
            grammar = draft.finish();
        }
        Ok(grammar)
    }

    /// `None` if that leaves no fewer conflicts. Each round finds more of the terminals with which
    /// a non-terminal goes on, and so more places where its end is unclear.
    fn with_choices_postponed(
        &mut self,
        grammar: &Grammar,
        mut fewest: usize,
    ) -> Result<Option<Grammar>, LimitError> {
        let (mut facts, blank) =
            (Facts::of(grammar)?, Draft::new(grammar, self.options).naming_late());
        let mut laws = Laws::new(&facts, &blank.recipes, self.proof_budget);
        let budget = BUDGET + STEPS_PER_SYMBOL * grammar.size();
        let (mut state, mut best) =
            (SearchState { steps_left: budget, ..SearchState::default() }, None);
        for _ in 0..MAX_ROUNDS {
            let Round { draft, names, .. } =
                Round::run(&facts, &mut laws, &mut state, blank.clone());
            let view = draft.view();
            let (Ok(count), Ok(found)) = (conflicts(&view), continuations(&view)) else { break };
            state.steps_left = state.steps_left.saturating_sub(8 * view.size());
            self.progress.tell("searching for an LL(1) grammar", budget - state.steps_left, budget);
            let mut has_learned = false;
            let mut learn = |known: &mut Vec<TerminalId>, more: &[TerminalId]| {
                let count = known.len();
                known.extend(more);
                known.sort_unstable();
                known.dedup();
                has_learned |= known.len() > count;
            };
            facts.continuations.iter_mut().zip(&found).for_each(|(known, more)| learn(known, more));
            for (set, (id, _)) in names.into_iter().filter(|_| count > 0) {
                learn(state.continuations.entry(set).or_default(), &found[id.index()]);
            }
            // A success may be large, but a mere improvement must not be.
            if count == 0 || (count < fewest && view.size() <= 4 * grammar.size() + 100) {
                (fewest, best) = (count, Some(draft));
            }
            if count == 0 || !has_learned || state.steps_left == 0 || cancel::is_requested() {
                break;
            }
        }
        self.found_ambiguity |= laws.found_ambiguity;
        if fewest > 0 && !state.given_up.is_empty() {
            let names = listed(state.given_up.iter().map(|&id| grammar.mention(id)), 6);
            self.journal.remark(|| format!("Try putting off the choices of {names}, and take that back: what can remain grows without end, or past the budget"));
        }
        Ok(best.map(|mut draft| {
            draft.remove_unreachable();
            let result = draft.finish();
            self.record_postponement(grammar, &result);
            result
        }))
    }
}
