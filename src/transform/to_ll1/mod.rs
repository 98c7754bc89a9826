//! Searches for an LL(1) grammar for the same language. Whether one exists is undecidable
//! (Rosenkrantz and Stearns, *Properties of Deterministic Top-Down Grammars*, 1970), so the search
//! has a budget of steps and may fail.
//!
//! ```text
//! S -> A b | a c      becomes      S  -> a S' | d b
//! A -> a | d                       S' -> b | c
//! ```
//!
//! The stages are:
//!
//! 1. Remove useless rules and left recursion.
//! 2. Simplify rules by equalities that can be proved (`laws`, `prover`), and left-factor.
//! 3. *Postpone* each conflicting choice: inline non-terminals and factor again, until one terminal
//!    of lookahead decides the choice (`remainders`).
//! 4. If conflicts remain, repeat stages 2 and 3 with equal non-terminals merged. If that fails
//!    too, try another way to postpone choices (`pairs`).
//! 5. Remove the added non-terminals that are not needed, and rename the rest (`tidy`).
//!
//! Stage 3 is guided by *continuations*: terminals that can extend a complete string of a
//! non-terminal to a longer one. With `A -> x | x y`, `y` is a continuation of `A`. So in `A y`, a
//! parser that has read `x` and sees `y` cannot tell whether `A` has ended. See the module `facts`.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

mod facts;
mod laws;
mod pairs;
mod prover;
mod remainders;
mod tidy;

use facts::{Facts, continuations};
use laws::{Law, Laws};
use remainders::{Round, SearchState};

use super::draft::{Alternative, Draft, distinct};
use super::factor::factor_explained;
use super::journal::{Changed, Journal, Step};
use super::prune::useful_part;
use super::shrink::equal_nonterminals;
use super::unrecurse::{Method, unrecurse_explained};
use super::{Error, Options, TEXTBOOK_SIZE};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, NonterminalId, Symbol, TerminalId};
use crate::limits::LimitError;
use crate::util::progress::Progress;
use crate::util::text::{backticked, listed};

/// The steps allowed for postponing choices, plus `STEPS_PER_SYMBOL` for each symbol of the
/// grammar.
const BUDGET: usize = 12_000_000;
const STEPS_PER_SYMBOL: usize = 40;
/// The steps allowed for the proofs that simplification needs.
const PROOF_BUDGET: usize = 300_000;
/// The limit on passes of simplification. One pass may make a proof possible in the next.
const MAX_SIMPLIFICATIONS: usize = 4;
/// The limit on rounds of postponing choices.
const MAX_ROUNDS: usize = 40;
/// The steps charged for analysing the result of a round, for each of its symbols.
const ANALYSIS_STEPS_PER_SYMBOL: usize = 8;
/// A result that still has conflicts may be this many times the size of the grammar, plus
/// `SPARE_SIZE`.
const MAX_GROWTH: usize = 4;
const SPARE_SIZE: usize = 100;
/// The size of the largest grammar that is searched again with equal non-terminals merged.
const MAX_SIZE_TO_MERGE: usize = 2 * TEXTBOOK_SIZE;
/// The most reasons, and the most non-terminals, that one explanation lists.
const MAX_LISTED_REASONS: usize = 4;
const MAX_LISTED_NAMES: usize = 6;

/// Searches for an LL(1) grammar for the same language, within a budget of steps. It removes
/// useless rules and left recursion, drops what provably adds only ambiguity, left-factors, and
/// then postpones each conflicting choice until one terminal decides it.
///
/// An LL(1) grammar is returned unchanged. If the search fails, the result is the grammar with the
/// fewest conflicts that it found, so check the result with [`Ll1Table`].
///
/// # Errors
/// If the grammar or its table would exceed a limit before the search begins.
pub fn to_ll1(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    Ll1Search::new(options, &Progress::default(), &mut Journal::default()).run(grammar)
}

/// The search of [`to_ll1`], for a caller that also wants progress reports and an explanation.
pub(crate) struct Ll1Search<'a> {
    options: &'a Options,
    progress: &'a Progress,
    journal: &'a mut Journal,
    /// The steps that are left for proofs.
    proof_budget: usize,
    /// Whether a rewrite has shown that some sentence has two parse trees.
    pub found_ambiguity: bool,
}

/// The number of conflicting cells in the grammar's LL(1) table.
fn conflicts(grammar: &Grammar) -> Result<usize, LimitError> {
    Ok(Ll1Table::of(grammar)?.conflict_count())
}

/// Explains a simplification of `id` by the laws that were applied and the alternatives dropped.
/// Each law comes with the two adjacent symbols to which it was applied.
fn simplification_action(
    draft: &Draft,
    id: NonterminalId,
    mut applied: Vec<(Law, [Symbol; 2])>,
    dropped: &[Alternative],
) -> String {
    applied.dedup();
    let shown = |symbols: &[Symbol]| backticked(&draft.shown_sequence(symbols));
    let mut reasons = Vec::new();
    for (law, pair @ [first, second]) in applied {
        let equal: &[Symbol] = match law {
            Law::DropSecond => &[first],
            Law::DropFirst => &[second],
            Law::Swap => &[second, first],
        };
        reasons.push(format!("{} derives the same strings as {}", shown(&pair), shown(equal)));
    }
    for alternative in dropped {
        let covered = shown(&alternative.symbols);
        reasons.push(format!("the other alternatives derive every string that {covered} derives"));
    }
    format!(
        "Simplify {}, because {}",
        draft.mention(id),
        listed(reasons.into_iter(), MAX_LISTED_REASONS)
    )
}

/// Adds `found` to the sorted continuations `known`, and returns whether any was new.
fn learn(known: &mut Vec<TerminalId>, found: &[TerminalId]) -> bool {
    let count = known.len();
    known.extend(found);
    known.sort_unstable();
    known.dedup();
    known.len() > count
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
        let best = self.best_of_three_attempts(&prepared)?;
        let mut result = tidy::tidied(&best, options, self.journal)?;
        tidy::renumber(&mut result, input, options, self.journal);
        Ok(result)
    }

    /// Makes up to three attempts, each starting from `grammar`. The journal (the list of steps
    /// that explains the result) keeps only the steps of the attempt that is returned.
    fn best_of_three_attempts(&mut self, grammar: &Grammar) -> Result<Grammar, Error> {
        let journal_at_start = self.journal.clone();

        // First, the grammar as it is.
        let first = self.attempt(grammar)?;
        let conflicts_left = conflicts(&first)?;
        if conflicts_left == 0 {
            return Ok(first);
        }
        let journal_of_first = std::mem::replace(self.journal, journal_at_start.clone());

        // Second, with equal non-terminals merged. This counts only if it leaves no conflict.
        if let Some(second) = self.with_equals_merged(grammar)? {
            return Ok(second);
        }

        // Third, by the module `pairs`. This counts if it leaves fewer conflicts than the first.
        *self.journal = journal_at_start;
        if let Some(third) = self.by_pairs(grammar, conflicts_left) {
            return Ok(third);
        }

        *self.journal = journal_of_first;
        Ok(first)
    }

    /// Simplifies, left-factors and postpones choices. The result may still have conflicts.
    fn attempt(&mut self, grammar: &Grammar) -> Result<Grammar, Error> {
        let simplified = self.simplified(grammar.clone())?;
        let factored = factor_explained(&simplified, self.options, self.journal)?;
        Ok(match conflicts(&factored)? {
            0 => factored,
            count => self.with_choices_postponed(&factored, count)?.unwrap_or(factored),
        })
    }

    /// Merges equal non-terminals and searches again. This helps with *self-embedding* ones, which
    /// recur with symbols on both sides. Given `A -> ( A ) | x` and `B -> ( B ) | x`, inlining and
    /// factoring `A | B` only leads to `A ) | B )`, then to `A ) ) | B ) )`, and so on.
    ///
    /// Merging loses names that the author chose, so the result is `None` unless it is LL(1). It is
    /// also `None` if nothing can be merged or the grammar is large.
    fn with_equals_merged(&mut self, grammar: &Grammar) -> Result<Option<Grammar>, Error> {
        let mut draft = Draft::new(grammar, self.options);
        equal_nonterminals(&mut draft, |_| true)?;
        if draft.size() == grammar.size() || grammar.size() > MAX_SIZE_TO_MERGE {
            return Ok(None);
        }
        let merged = draft.finish();
        self.journal.record_changes_as(grammar, &merged, |kind, name| match kind {
            Changed::Removed => {
                format!("Remove {name}, which has the same rules as another non-terminal")
            }
            _ => format!("In {name}, use one name for non-terminals that have the same rules"),
        });
        let result = self.attempt(&merged)?;
        Ok((conflicts(&result)? == 0).then_some(result))
    }

    /// Runs the search of the module `pairs`. `None` unless it gets below `conflicts` conflicts.
    fn by_pairs(&mut self, grammar: &Grammar, conflicts: usize) -> Option<Grammar> {
        let factored = factor_explained(grammar, self.options, self.journal).ok()?;
        let result = pairs::search(&factored, conflicts, self.options)?;
        self.record_postponement(&factored, &result);
        Some(result)
    }

    fn record_postponement(&mut self, before: &Grammar, after: &Grammar) {
        self.journal.record_changes_as(before, after, |kind, name| match kind {
            Changed::Rewritten => format!(
                "In {name}, inline non-terminals and left-factor until one terminal \
                 of lookahead decides each choice"
            ),
            Changed::Added => {
                format!("Add {name} for the remaining parts of factored alternatives")
            }
            Changed::Removed => format!("Remove {name}, which is now inlined wherever it was used"),
        });
    }

    /// Applies the rewrites of the module `laws` to every non-terminal, in a few passes.
    fn simplified(&mut self, mut grammar: Grammar) -> Result<Grammar, LimitError> {
        for _ in 0..MAX_SIMPLIFICATIONS {
            let facts = Facts::of(&grammar)?;
            let mut draft = Draft::new(&grammar, self.options);
            let mut laws = Laws::new(&facts, &draft.recipes, self.proof_budget);
            let mut has_changed = false;
            for id in grammar.in_source_order() {
                let mut alternatives = draft.get(id).to_vec();
                let applied: Vec<_> = alternatives
                    .iter_mut()
                    .flat_map(|alternative| laws.simplify(&facts, alternative))
                    .collect();
                alternatives = distinct(alternatives);
                let dropped = laws.drop_covered(&facts, &mut alternatives);
                if applied.is_empty() && dropped.is_empty() {
                    continue;
                }
                let before = self.journal.snapshot(&draft, &[id]);
                draft.replace(id, alternatives);
                has_changed = true;
                self.journal.record(|| Step {
                    action: simplification_action(&draft, id, applied, &dropped),
                    before,
                    after: draft.format_rules_of([id].into_iter()),
                });
            }
            self.proof_budget = laws.budget;
            self.found_ambiguity |= laws.found_ambiguity;
            if !has_changed {
                break;
            }
            draft.remove_unreachable();
            grammar = draft.finish();
        }
        Ok(grammar)
    }

    /// Runs rounds of the module `remainders` and returns the best result, or `None` if none has
    /// fewer conflicts than `fewest`.
    ///
    /// Each round starts again from `grammar`, but knows more continuations (see
    /// [`Facts::continuations`]) from the round before, and so finds more places to rewrite.
    fn with_choices_postponed(
        &mut self,
        grammar: &Grammar,
        mut fewest: usize,
    ) -> Result<Option<Grammar>, LimitError> {
        let mut facts = Facts::of(grammar)?;
        // Each round rewrites a copy of this draft. Most are discarded, so the non-terminals that a
        // round adds get their names only at the end.
        let blank = Draft::new(grammar, self.options).with_deferred_names();
        let mut laws = Laws::new(&facts, &blank.recipes, self.proof_budget);
        let budget = BUDGET + STEPS_PER_SYMBOL * grammar.size();
        let mut state = SearchState { steps_left: budget, ..SearchState::default() };
        let mut best = None;
        for _ in 0..MAX_ROUNDS {
            let Round { draft, names: named_sets, .. } =
                Round::run(&facts, &mut laws, &mut state, blank.clone());
            let view = draft.view();
            let Ok(count) = conflicts(&view) else { break };
            let Ok(found) = continuations(&view) else { break };
            // Charge the two analyses to the budget.
            state.steps_left =
                state.steps_left.saturating_sub(ANALYSIS_STEPS_PER_SYMBOL * view.size());
            self.progress.report(
                "searching for an LL(1) grammar",
                budget - state.steps_left,
                budget,
            );
            // Learn the continuations of the original non-terminals.
            let mut has_learned = false;
            for (known, more) in facts.continuations.iter_mut().zip(&found) {
                has_learned |= learn(known, more);
            }
            if count > 0 {
                // Also learn those of each set of remainders that became a non-terminal.
                for (set, (id, _labels)) in named_sets {
                    has_learned |=
                        learn(state.continuations.entry(set).or_default(), &found[id.index()]);
                }
            }
            // Accept an LL(1) result of any size, but one that only has fewer conflicts must be
            // small.
            let is_small = || view.size() <= MAX_GROWTH * grammar.size() + SPARE_SIZE;
            if count == 0 || (count < fewest && is_small()) {
                fewest = count;
                best = Some(draft);
            }
            if count == 0 || !has_learned || state.steps_left == 0 || cancel::is_requested() {
                break;
            }
        }
        self.found_ambiguity |= laws.found_ambiguity;
        if fewest > 0 && !state.given_up.is_empty() {
            let names =
                listed(state.given_up.iter().map(|&id| grammar.mention(id)), MAX_LISTED_NAMES);
            self.journal.remark(|| {
                format!(
                    "Give up on inlining and left-factoring {names}: the rules keep \
                     growing, or the search reaches its limit"
                )
            });
        }
        Ok(best.map(|mut draft| {
            draft.remove_unreachable();
            let result = draft.finish();
            self.record_postponement(grammar, &result);
            result
        }))
    }
}
