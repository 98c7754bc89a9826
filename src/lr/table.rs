//! ACTION and GOTO, with what precedence settled and the conflicts that are left.

use std::sync::Arc;

use super::augmented::AugmentedGrammar;
use super::automaton::{Automaton, State};
use super::bits::{self, Rows};
use super::construction::{Construction, Machine, Method};
use super::contested_cells::contested;
use super::items::{Item, ItemId};
use super::lookaheads::Lookaheads;
use super::precedence::{CellActions, Verdict};
use super::settings::Settings;
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol};
use crate::limits::{LimitError, MAX_LR_CONFLICTS};
use crate::util::multimap::Multimap;
use crate::util::progress::Progress;

/// An LR table. Its states are numbered from 0, the start, and a method that takes one panics on a
/// number that is none. Its rules are those of its own [`grammar`](Self::grammar).
#[derive(Debug)]
pub struct Table {
    pub(crate) construction: Construction,
    machine: Arc<Machine>,
    method: Method,
    /// For each state of the automaton, its rules with their rows of lookaheads.
    reductions: Multimap<(RuleId, u32)>,
    rows: Rows,
    /// For each state of the automaton, sorted: the columns whose shift precedence took away, and
    /// whether it made them an error.
    lost_shifts: Multimap<(u32, bool)>,
    /// The states that can still be reached, which are the table's, and the number of each.
    kept: Vec<State>,
    numbers: Vec<Option<u32>>,
    conflicts: Vec<Conflict>,
    pub(crate) resolutions: Vec<Resolution>,
}

/// What an LR parser does on a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Reads it, and goes to this state.
    Shift(usize),
    /// Replaces the right side of this rule by its left side.
    Reduce(RuleId),
    /// The input is a sentence.
    Accept,
}

/// A cell of a [`Table`] that has several actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Its row.
    pub state: usize,
    /// Its column.
    pub lookahead: Lookahead,
    /// Whether it also shifts or accepts.
    pub shifts: bool,
    /// How many rules it reduces by.
    pub reductions: usize,
}

/// Precedence settled a shift against this reduction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub state: usize,
    pub lookahead: Lookahead,
    pub rule: RuleId,
    pub verdict: Verdict,
}

impl Table {
    /// The table of a grammar's useful rules.
    ///
    /// # Errors
    /// If it passes a limit on states, steps or conflicts.
    pub fn of(grammar: &Grammar, method: Method) -> Result<Self, LimitError> {
        Table::build(
            &Construction::of(grammar, &Settings::default(), &Progress::default())?,
            method,
        )
    }

    pub(crate) fn build(construction: &Construction, method: Method) -> Result<Self, LimitError> {
        let mut table = Table::unresolved(construction, method)?;
        for state in table.automaton().states() {
            cancel::check()?;
            table.resolve(state);
            if table.conflicts.len() > MAX_LR_CONFLICTS {
                return Err(LimitError::LrConflicts { limit: MAX_LR_CONFLICTS });
            }
        }
        table.drop_unreachable_states();
        Ok(table)
    }

    /// Without precedence, and only as far as the first conflict that passes the test.
    pub(crate) fn until_conflict(
        construction: &Construction,
        method: Method,
        fits: impl Fn(&Conflict) -> bool,
    ) -> Result<Self, LimitError> {
        let mut table = Table::unresolved(&construction.without_precedence(), method)?;
        for state in table.automaton().states() {
            if table.conflicts.iter().any(&fits) {
                table.lost_shifts.push([]);
            } else {
                table.conflicts.truncate(1);
                table.resolve(state);
                let fitting = table.conflicts.iter().copied().find(&fits);
                table.conflicts.truncate(1);
                table.conflicts.extend(fitting);
            }
        }
        table.drop_unreachable_states();
        Ok(table)
    }

    fn unresolved(construction: &Construction, method: Method) -> Result<Self, LimitError> {
        let (machine, augmented) = (construction.machine(method)?, &*construction.augmented);
        let automaton = &machine.automaton;
        let mut completions = Multimap::default();
        automaton
            .states()
            .for_each(|state| completions.push(automaton.completions(state, augmented)));
        let mut rows = Rows::new(completions.values().len(), augmented.columns())?;
        let mut follows = Rows::new(
            if method == Method::Slr { augmented.grammar.nonterminals().len() } else { 0 },
            augmented.columns(),
        )?;
        for id in augmented.grammar.nonterminals().filter(|_| method == Method::Slr) {
            augmented
                .sets
                .follow
                .get(id)
                .for_each(|next| bits::insert(follows.get_mut(id.index()), augmented.column(next)));
        }
        let (all, mut reductions) = (augmented.used_columns(), Multimap::default());
        for state in automaton.states() {
            let mut own = Vec::new();
            for (row, &item_id) in (reductions.values().len()..).zip(completions.get(state.index()))
            {
                let rule =
                    augmented.item_table.item(item_id).rule.expect("only the added rule has no id");
                rows.get_mut(row).copy_from_slice(match method {
                    Method::Lr0 => &all,
                    Method::Slr => follows.get(augmented.grammar.rule(rule).lhs.index()),
                    _ => machine
                        .lookaheads(augmented, &construction.progress)?
                        .of_item(automaton, state, item_id, augmented),
                });
                own.push((rule, row as u32));
            }
            reductions.push(own);
        }
        let (lost_shifts, kept, numbers, conflicts, resolutions) = Default::default();
        Ok(Table {
            construction: construction.clone(),
            machine,
            method,
            reductions,
            rows,
            lost_shifts,
            kept,
            numbers,
            conflicts,
            resolutions,
        })
    }

    /// The states are settled in order.
    fn resolve(&mut self, state: State) {
        let (Construction { augmented, precedence_table, .. }, own) =
            (&self.construction, self.reductions.get(state.index()));
        let mut lost = Vec::new();
        let mut cell_actions = CellActions::default();
        for (column, shifts) in contested(
            &self.machine.automaton,
            state,
            own.iter().map(|it| self.rows.get(it.1 as usize)),
            augmented,
        ) {
            let (lookahead, state) = (augmented.lookahead(column), state.index());
            (cell_actions.shifts, cell_actions.is_error) = (shifts, false);
            cell_actions.reductions.clear();
            cell_actions.reductions.extend(
                own.iter()
                    .filter(|it| bits::contains(self.rows.get(it.1 as usize), column))
                    .map(|it| it.0),
            );
            let resolved_before = self.resolutions.len();
            precedence_table.resolve(&mut cell_actions, lookahead, |rule, verdict| {
                self.resolutions.push(Resolution { state, lookahead, rule, verdict })
            });
            if cell_actions.is_error && cell_actions.reductions.len() == 1 {
                cell_actions.reductions.clear();
            }
            if self.resolutions.len() > resolved_before {
                let losers = own.iter().filter(|it| !cell_actions.reductions.contains(&it.0));
                losers.for_each(|it| bits::remove(self.rows.get_mut(it.1 as usize), column));
            }
            lost.extend(
                (shifts && !cell_actions.shifts).then_some((column as u32, cell_actions.is_error)),
            );
            if usize::from(cell_actions.shifts) + cell_actions.reductions.len() > 1 {
                self.conflicts.push(Conflict {
                    state,
                    lookahead,
                    shifts: cell_actions.shifts,
                    reductions: cell_actions.reductions.len(),
                });
            }
        }
        self.lost_shifts.push(lost);
    }

    fn drop_unreachable_states(&mut self) {
        let mut is_reached =
            vec![self.lost_shifts.values().is_empty(); self.automaton().states().len()];
        let mut pending = vec![State::START];
        is_reached[0] = true;
        while let Some(state) = pending.pop() {
            self.transitions(state).for_each(|(_, target)| {
                if !std::mem::replace(&mut is_reached[target.index()], true) {
                    pending.push(target);
                }
            });
        }
        self.kept = self.automaton().states().filter(|state| is_reached[state.index()]).collect();
        self.numbers = vec![None; is_reached.len()];
        (0..)
            .zip(&self.kept)
            .for_each(|(number, state)| self.numbers[state.index()] = Some(number));
        let renumbered = |state: &mut usize| {
            self.numbers[*state].map(|number| *state = number as usize).is_some()
        };
        self.conflicts.retain_mut(|conflict| renumbered(&mut conflict.state));
        self.resolutions.retain_mut(|resolution| renumbered(&mut resolution.state));
    }

    /// The rules that it is built for. The symbols of the given grammar have the same ids in it.
    pub fn grammar(&self) -> &Grammar {
        &self.construction.augmented.grammar
    }

    /// How it was built.
    pub fn method(&self) -> Method {
        self.method
    }

    /// One fewer than Bison counts, as no state follows the end of input.
    pub fn state_count(&self) -> usize {
        self.kept.len()
    }

    /// The items of a state from which its others follow.
    pub fn kernel(&self, state: usize) -> impl ExactSizeIterator<Item = Item> + Clone {
        self.automaton()
            .kernel(self.kept[state])
            .iter()
            .map(|&item_id| self.augmented().item_table.item(item_id))
    }

    /// A cell of ACTION, empty for an error. Of several, the first is Yacc's choice.
    pub fn actions(
        &self,
        state: usize,
        lookahead: Lookahead,
    ) -> impl Iterator<Item = Action> + Clone {
        let state = self.kept[state];
        let shift = match lookahead {
            Lookahead::End => self.automaton().accepts(state).then_some(Action::Accept),
            Lookahead::Terminal(id) => {
                self.target(state, id.into()).map(|target| Action::Shift(self.number(target)))
            }
        };
        shift.into_iter().chain(self.rules_on(state, Some(lookahead)).map(Action::Reduce))
    }

    /// A cell of GOTO.
    pub fn goto(&self, state: usize, id: NonterminalId) -> Option<usize> {
        self.target(self.kept[state], id.into()).map(|target| self.number(target))
    }

    /// By state, and then by column.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// As Bison counts them: one for each cell that shifts and reduces.
    pub fn shift_reduce_count(&self) -> usize {
        self.conflicts.iter().filter(|conflict| conflict.shifts).count()
    }

    /// As Bison counts them: one fewer than its reductions for each cell.
    pub fn reduce_reduce_count(&self) -> usize {
        self.conflicts.iter().map(|conflict| conflict.reductions - 1).sum()
    }

    /// How often precedence settled a shift against a reduction.
    pub fn resolved_count(&self) -> usize {
        self.resolutions.len()
    }

    pub(crate) fn augmented(&self) -> &AugmentedGrammar {
        &self.construction.augmented
    }

    pub(crate) fn automaton(&self) -> &Automaton {
        &self.machine.automaton
    }

    /// What really can follow each item, whatever the method reduces on.
    pub(crate) fn lookaheads(&self) -> Result<&Lookaheads, LimitError> {
        self.machine.lookaheads(self.augmented(), &self.construction.progress)
    }

    /// Those of an item, in a method whose items have any.
    pub(crate) fn lookaheads_of(
        &self,
        state: State,
        item_id: ItemId,
    ) -> impl Iterator<Item = Lookahead> + Clone {
        let known = (!matches!(self.method, Method::Lr0 | Method::Slr))
            .then(|| self.lookaheads().ok())
            .flatten();
        let row = known.map_or(&[][..], |known| {
            known.of_item(self.automaton(), state, item_id, self.augmented())
        });
        bits::members(row).map(|column| self.augmented().lookahead(column))
    }

    pub(crate) fn state(&self, number: usize) -> State {
        self.kept[number]
    }

    pub(crate) fn number(&self, state: State) -> usize {
        self.numbers[state.index()].expect("the state can be reached") as usize
    }

    /// Whether precedence took the shift away, and then whether it made the cell an error.
    pub(crate) fn lost_shift(&self, state: State, symbol: Symbol) -> Option<bool> {
        let (lost, column) =
            (self.lost_shifts.get(state.index()), symbol.terminal()?.index() as u32);
        Some(lost[lost.binary_search_by_key(&column, |lost| lost.0).ok()?].1)
    }

    pub(crate) fn target(&self, state: State, symbol: Symbol) -> Option<State> {
        self.automaton().target(state, symbol).filter(|_| self.lost_shift(state, symbol).is_none())
    }

    pub(crate) fn transitions(
        &self,
        state: State,
    ) -> impl Iterator<Item = (Symbol, State)> + Clone {
        let has_all = self.lost_shifts.get(state.index()).is_empty();
        self.automaton()
            .transitions(state)
            .filter(move |&(symbol, _)| has_all || self.lost_shift(state, symbol).is_none())
    }

    /// The rules that a state reduces by on a lookahead, or on any.
    pub(crate) fn rules_on(
        &self,
        state: State,
        lookahead: Option<Lookahead>,
    ) -> impl Iterator<Item = RuleId> + Clone {
        let column = lookahead.map(|lookahead| self.augmented().column(lookahead));
        let applies = move |it: &&(RuleId, u32)| {
            column.is_none_or(|column| bits::contains(self.rows.get(it.1 as usize), column))
        };
        self.reductions.get(state.index()).iter().filter(applies).map(|it| it.0)
    }

    /// The lookaheads on which a state has an action, in the order of the columns.
    pub(crate) fn row(&self, number: usize) -> Vec<Lookahead> {
        let (state, augmented, mut row) =
            (self.kept[number], self.augmented(), self.rows.empty_row());
        self.reductions
            .get(state.index())
            .iter()
            .for_each(|it| _ = bits::unite(&mut row, self.rows.get(it.1 as usize)));
        let shifts =
            self.transitions(state).filter_map(|(symbol, _)| Some(symbol.terminal()?.index()));
        shifts
            .chain(self.automaton().accepts(state).then(|| augmented.columns() - 1))
            .for_each(|column| bits::insert(&mut row, column));
        bits::members(&row).map(|column| augmented.lookahead(column)).collect()
    }

    /// Those of a conflict's reductions that its lookahead really can follow, if that is known.
    pub(crate) fn real_reductions(&self, conflict: &Conflict) -> Option<Vec<RuleId>> {
        let (augmented, state, real) =
            (self.augmented(), self.kept[conflict.state], self.lookaheads().ok()?);
        let follows = |&item_id: &ItemId| {
            bits::contains(
                real.of_item(self.automaton(), state, item_id, augmented),
                augmented.column(conflict.lookahead),
            )
        };
        let complete = self.automaton().completions(state, augmented).into_iter().filter(follows);
        let mut rules: Vec<RuleId> =
            complete.filter_map(|item_id| augmented.item_table.item(item_id).rule).collect();
        rules.retain(|&rule| self.rules_on(state, Some(conflict.lookahead)).any(|own| own == rule));
        Some(rules)
    }

    /// Each reduction that the parser does not make, though its lookahead may follow it there.
    pub(crate) fn lost_reductions(&self) -> Vec<(State, RuleId, Lookahead)> {
        let mut lost = Vec::new();
        for it in &self.resolutions {
            let state = self.kept[it.state];
            let own = self.reductions.get(state.index()).iter().map(|own| own.0);
            let loses = |&rule: &RuleId| match it.verdict {
                Verdict::Shift => rule == it.rule,
                Verdict::Reduce => false,
                Verdict::Error => true,
            };
            lost.extend(own.filter(loses).map(|rule| (state, rule, it.lookahead)));
        }
        for it in &self.conflicts {
            let state = self.kept[it.state];
            let losers = self.rules_on(state, Some(it.lookahead)).skip(usize::from(!it.shifts));
            lost.extend(losers.map(|rule| (state, rule, it.lookahead)));
        }
        lost
    }

    /// The rules that some state can no longer go on with, as precedence took a shift away.
    pub(crate) fn rules_with_lost_shifts(&self) -> impl Iterator<Item = RuleId> {
        let lost = self.resolutions.iter().filter(|it| it.verdict != Verdict::Shift);
        lost.filter_map(|it| {
            self.automaton().target(self.kept[it.state], it.lookahead.terminal()?.into())
        })
        .flat_map(|target| self.automaton().kernel(target))
        .filter_map(|&item_id| self.augmented().item_table.item(item_id).rule)
    }

    /// The items that a conflict's shift would advance, as they are afterwards.
    pub(crate) fn shifted_items(&self, conflict: &Conflict) -> impl Iterator<Item = Item> + Clone {
        let target = conflict
            .lookahead
            .terminal()
            .and_then(|id| self.target(self.kept[conflict.state], id.into()));
        target
            .map_or(&[][..], |target| self.automaton().kernel(target))
            .iter()
            .map(|&item_id| self.augmented().item_table.item(item_id))
    }
}
