//! Sentences that show a conflict.

mod parser_pair;
mod stacks;

use parser_pair::Meeting;
use stacks::{ShortestPaths, Stacks};

use super::automaton::State;
use super::table::{Conflict, Table};
use super::trees::{self, Move};
use crate::cancel;
use crate::grammar::{RuleId, Symbol, TerminalId, sentence_of};
use crate::limits::{MAX_EXAMPLE_LENGTH, MAX_EXAMPLE_STEPS};

/// So many stacks are tried for a pair of choices, each for so many steps.
const STACKS_TRIED: usize = 4;
const STEPS_PER_STACK: usize = 12_000;
/// Of the choices of one cell.
const MAX_CHOICES: usize = 4;
const MAX_TREE_NODES: usize = 50_000;

/// A sentence with two trees, which part at a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    pub(crate) example: Example,
    derivations: [Vec<RuleId>; 2],
    /// The symbols on the stack at the conflict, and what each parser does until they meet.
    pub(crate) stack: Vec<Symbol>,
    pub(crate) moves: [Vec<Move>; 2],
}

impl Ambiguity {
    /// Its terminals.
    pub fn sentence(&self) -> &[TerminalId] {
        &self.example.sentence
    }

    /// How many of them the parser has read at the conflict.
    pub fn position(&self) -> usize {
        self.example.position
    }

    /// The leftmost derivations of its trees, in the rules of the table's grammar.
    pub fn derivations(&self) -> [&[RuleId]; 2] {
        [&self.derivations[0], &self.derivations[1]]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub sentence: Vec<TerminalId>,
    pub position: usize,
}

impl Table {
    /// For each of its [conflicts](Self::conflicts), a sentence with two trees that part there, if a
    /// search within a budget of steps finds one. `None` does not show that there is none.
    pub fn ambiguities(&self) -> Vec<Option<Ambiguity>> {
        let mut finder = ExampleFinder::of(self);
        self.conflicts().iter().map(|conflict| finder.as_mut()?.ambiguity(conflict)).collect()
    }
}

pub(crate) struct ExampleFinder<'t> {
    paths: ShortestPaths<'t>,
    steps: usize,
}

impl<'t> ExampleFinder<'t> {
    /// `None` if the lookaheads that it needs pass their limit.
    pub(crate) fn of(table: &'t Table) -> Option<Self> {
        Some(ExampleFinder { paths: ShortestPaths::of(table, table.lookaheads().ok()?), steps: 0 })
    }

    pub(crate) fn is_out_of_steps(&self) -> bool {
        self.steps >= MAX_EXAMPLE_STEPS || cancel::is_requested()
    }

    /// The first few reductions, and then the shift as `None`.
    pub(crate) fn choices(&self, conflict: &Conflict) -> Vec<Option<RuleId>> {
        let rules = self
            .paths
            .table
            .rules_on(self.paths.table.state(conflict.state), Some(conflict.lookahead));
        rules.map(Some).take(MAX_CHOICES - 1).chain(conflict.shifts.then_some(None)).collect()
    }

    pub(crate) fn ambiguity(&mut self, conflict: &Conflict) -> Option<Ambiguity> {
        if self.is_out_of_steps() {
            return None;
        }
        let choices = self.choices(conflict);
        // Against the shift first, as that is what the conflict is called.
        let pairs = (0..choices.len())
            .rev()
            .flat_map(|second| (0..second).map(move |first| (first, second)));
        let pairs: Vec<[Option<RuleId>; 2]> =
            pairs.map(|(first, second)| [choices[first], choices[second]]).collect();
        let found = pairs.iter().find_map(|&pair| {
            pair.iter().flatten().find_map(|&rule| self.find_meeting(conflict, Some(rule), pair))
        });
        let (stack, meeting) = found?;
        let [first, second] = self.sentences(&stack, &meeting)?;
        let is_ambiguous = first.0 == second.0 && first.1 != second.1;
        let stack = stack.iter().filter_map(|&state| self.paths.symbol(state)).collect();
        is_ambiguous.then_some(Ambiguity {
            example: first.0,
            derivations: [first.1, second.1],
            stack,
            moves: meeting.moves,
        })
    }

    /// A sentence for which the choice is the right one.
    pub(crate) fn example(
        &mut self,
        conflict: &Conflict,
        choice: Option<RuleId>,
    ) -> Option<Example> {
        // These get a little more, as they come after the search for ambiguities.
        (self.steps < MAX_EXAMPLE_STEPS + MAX_EXAMPLE_STEPS / 4).then_some(())?;
        let (stack, meeting) = self.find_meeting(conflict, choice, [choice; 2])?;
        self.sentences(&stack, &meeting).map(|[first, _]| first.0)
    }

    /// Tries the stacks that suit one of the choices.
    fn find_meeting(
        &mut self,
        conflict: &Conflict,
        reduction: Option<RuleId>,
        choices: [Option<RuleId>; 2],
    ) -> Option<(Vec<State>, Meeting)> {
        let (paths, steps, state) =
            (&self.paths, &mut self.steps, self.paths.table.state(conflict.state));
        let mut stacks = reduction.map(|rule| Stacks::new(paths, state, rule, conflict.lookahead));
        for _ in 0..if reduction.is_some() { STACKS_TRIED } else { 1 } {
            let last_step = *steps + STEPS_PER_STACK;
            let stack = stacks.as_mut().map_or_else(
                || Some(paths.lightest_stack(state)),
                |stacks| stacks.next(steps, last_step),
            )?;
            let last_step = *steps + STEPS_PER_STACK;
            *steps += stack.len();
            if let Some(meeting) =
                parser_pair::meeting(paths, &stack, conflict.lookahead, choices, steps, last_step)
            {
                return Some((stack, meeting));
            }
        }
        None
    }

    /// Each parser's whole sentence, as its derivation gives it.
    fn sentences(
        &mut self,
        stack: &[State],
        meeting: &Meeting,
    ) -> Option<[(Example, Vec<RuleId>); 2]> {
        let (paths, ending) =
            (&self.paths, self.paths.completion(&meeting.stack, &mut self.steps)?);
        let read: Vec<Symbol> = stack.iter().filter_map(|&state| paths.symbol(state)).collect();
        let position =
            paths.shortest.length_of(&read).filter(|&length| length <= MAX_EXAMPLE_LENGTH)?
                as usize;
        let [first, second] = meeting.moves.each_ref().map(|own| {
            let moves =
                read.iter().copied().map(Move::Shift).chain(own.iter().chain(&ending).copied());
            let derivation = trees::derivation(&paths.shortest, moves, MAX_TREE_NODES);
            self.steps += derivation.as_ref().map_or(MAX_TREE_NODES, Vec::len) / 4;
            let sentence = sentence_of(paths.table.grammar(), derivation.as_ref()?)?;
            Some((Example { sentence, position }, derivation?))
        });
        Some([first?, second?])
    }
}
