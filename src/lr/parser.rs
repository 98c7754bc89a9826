//! The parser that a table drives. In a conflict it shifts, or else takes the earliest rule.

use super::table::{Action, Table};
use super::trees::leftmost;
use crate::cancel;
use crate::grammar::{Derivation, Grammar, Lookahead, RuleId, Symbol, Word};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};
use crate::parse::TableParser;
use crate::parse::trace::{self, Mismatch, Parse, Step, TRACED_SYMBOLS, Trace, lookahead_at};

/// So many reductions in a row that reach no deeper into the stack are a loop. A small grammar has
/// only so many for each rule, unless its empty trees double and double again.
const MAX_REDUCTION_RUN: usize = 200_000;
const REDUCTION_RUN_PER_RULE: usize = 100;

/// A stack that is being reduced on one lookahead. The stack itself stays as it was at the last
/// shift, so that an error can try the other lookaheads on it.
struct Overlay<'s> {
    kept: &'s [usize],
    added: Vec<usize>,
    longest_run: usize,
}

impl Overlay<'_> {
    fn states(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.kept.iter().chain(&self.added).copied()
    }

    fn top(&self) -> usize {
        self.states().next_back().expect("the first state is never popped")
    }

    /// Reduces until the table says something else. `None` is an error.
    fn reduce(
        &mut self,
        table: &Table,
        lookahead: Option<Lookahead>,
        mut on_step: impl FnMut(&Self, Option<Action>),
    ) -> Result<Option<Action>, LimitError> {
        let (mut run, limit) = (0, self.longest_run);
        loop {
            let is_refused = |next: &Lookahead| {
                next.terminal().and_then(|id| table.lost_shift(table.state(self.top()), id.into()))
                    == Some(true)
            };
            let action = lookahead
                .filter(|next| !is_refused(next))
                .and_then(|next| table.actions(self.top(), next).next());
            on_step(self, action);
            let Some(Action::Reduce(rule)) = action else { return Ok(action) };
            let rule = table.grammar().rule(rule);
            let deeper = rule.rhs.len().saturating_sub(self.added.len());
            self.added.truncate(self.added.len().saturating_sub(rule.rhs.len()));
            self.kept = &self.kept[..self.kept.len() - deeper];
            self.added.push(table.goto(self.top(), rule.lhs).expect("a reduction has its goto"));
            run = if deeper > 0 { 0 } else { run + 1 };
            if run == limit {
                return Err(LimitError::Reductions { limit });
            }
            cancel::check_at(run + 1)?;
        }
    }
}

impl TableParser for Table {
    fn has_conflicts(&self) -> bool {
        !self.conflicts().is_empty()
    }

    /// The derivation is in the rules of the grammar that the table was made from, and the trace in
    /// those of the table's own.
    fn parse(&self, _: &Grammar, words: &[Word], is_traced: bool) -> Result<Parse, LimitError> {
        run(self, words, is_traced, MAX_REDUCTION_RUN)
    }
}

/// For a search that parses many sentences, and must not wait long for one that loops.
pub(super) fn tree(table: &Table, words: &[Word]) -> Option<Derivation> {
    let parse =
        run(table, words, false, REDUCTION_RUN_PER_RULE * table.grammar().rules().len()).ok()?;
    parse.mismatches.is_empty().then_some(parse.derivation)
}

fn run(
    table: &Table,
    words: &[Word],
    is_traced: bool,
    longest_run: usize,
) -> Result<Parse, LimitError> {
    let (mut stack, mut reductions, mut added) = (vec![0], Vec::<RuleId>::new(), Vec::new());
    let mut trace = is_traced.then(Trace::default);
    for position in 0.. {
        let mut overlay = Overlay { kept: &stack, added, longest_run };
        let last = overlay.reduce(table, lookahead_at(words, position), |overlay, action| {
            reductions.extend(action.and_then(|action| {
                if let Action::Reduce(rule) = action { Some(rule) } else { None }
            }));
            trace.iter_mut().for_each(|trace| trace.add(|| step(table, overlay, position, action)));
        })?;
        let kept = overlay.kept.len();
        added = overlay.added;
        match last {
            _ if reductions.len() > MAX_PARSE_STEPS => return Err(TOO_MANY_PARSE_STEPS),
            Some(Action::Shift(state)) => {
                stack.truncate(kept);
                stack.extend(added.drain(..).chain([state]));
            }
            Some(_) => break,
            None => {
                let is_viable = |&next: &Lookahead| {
                    matches!(
                        Overlay { kept: &stack, added: Vec::new(), longest_run }.reduce(
                            table,
                            Some(next),
                            |_, _| {}
                        ),
                        Ok(Some(_))
                    )
                };
                let expected =
                    table.row(stack[stack.len() - 1]).into_iter().filter(is_viable).collect();
                return Ok(Parse {
                    derivation: Vec::new(),
                    mismatches: vec![Mismatch::new(position, expected)],
                    trace,
                });
            }
        }
    }
    let derivation = leftmost(table.grammar(), &reductions).into_iter();
    Ok(Parse {
        derivation: derivation
            .filter_map(|rule| table.augmented().originals[rule.index()])
            .collect(),
        mismatches: Vec::new(),
        trace,
    })
}

fn step(table: &Table, stack: &Overlay, position: usize, action: Option<Action>) -> Step {
    let states: Vec<usize> = stack.states().rev().take(TRACED_SYMBOLS + 1).collect();
    let symbol = |&state: &usize| -> Option<Symbol> {
        let item = table.kernel(state).next()?;
        item.rule.map_or(Some(table.grammar().start().into()), |rule| {
            table.grammar().rule(rule).rhs.get(item.dot - 1).copied()
        })
    };
    Step {
        stack_top: states[..states.len() - 1].iter().filter_map(symbol).collect(),
        stack_height: stack.kept.len() + stack.added.len() - 1,
        states,
        position,
        action: match action {
            Some(Action::Shift(state)) => trace::Action::Shift(state),
            Some(Action::Reduce(rule)) => trace::Action::Reduce(rule),
            Some(Action::Accept) => trace::Action::Accept,
            None => trace::Action::Fail,
        },
    }
}
