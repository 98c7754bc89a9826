//! Runs the recipes of one stage over a tree, from its leaves up.

use std::collections::VecDeque;

use super::Failure;
use crate::cancel;
use crate::grammar::{Grammar, Operation, Recipe, RecipeKind, RuleId, TreeRecipes};
use crate::limits::{MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};
use crate::util::multimap::Multimap;

/// A node, a parcel or a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Value(u32);

impl Value {
    const TERMINAL: Value = Value(u32::MAX);
}

#[derive(Default)]
pub(super) struct Values {
    labels: Vec<Recipe>,
    children: Multimap<Value>,
    /// Of one that only remembers how another was made, that other.
    results: Vec<Option<Value>>,
}

impl Values {
    fn add(
        &mut self,
        label: Recipe,
        children: impl Iterator<Item = Value>,
    ) -> Result<Value, Failure> {
        cancel::check_at(self.labels.len())?;
        if self.labels.len() >= MAX_PARSE_STEPS {
            return Err(TOO_MANY_PARSE_STEPS.into());
        }
        self.labels.push(label);
        self.children.push(children);
        self.results.push(None);
        Ok(Value(self.labels.len() as u32 - 1))
    }

    /// Each way to see a value, as a label with children. The last is what it really is.
    fn views(&self, value: Value) -> impl Iterator<Item = (Recipe, &[Value])> {
        let first = Some(value).filter(|&value| value != Value::TERMINAL);
        std::iter::successors(first, |value| self.results[value.0 as usize])
            .map(|Value(index)| (self.labels[index as usize], self.children.get(index as usize)))
    }

    pub(super) fn node(&self, value: Value) -> Option<(RuleId, &[Value])> {
        let (label, children) = self.views(value).last()?;
        if let RecipeKind::Rule(rule) = label.kind() { Some((rule, children)) } else { None }
    }
}

/// The values that a recipe sees: all but so many at each end of the row.
#[derive(Clone, Copy)]
struct Window {
    before: usize,
    after: usize,
}

enum Task {
    Apply(Recipe, Window),
    /// The value at this place is the meaning of the other.
    Attach(usize, Value),
}

struct Machine<'c> {
    operations: &'c [Operation],
    values: Values,
    /// Long rules are worked on at their ends, where this is cheap.
    row: VecDeque<Value>,
    tasks: Vec<Task>,
}

/// The value of the tree's root.
pub(super) fn evaluate(
    grammar: &Grammar,
    derivation: &[RuleId],
    recipes: &TreeRecipes,
) -> Result<(Values, Value), Failure> {
    let (values, row, tasks) = Default::default();
    let mut machine = Machine { operations: &recipes.operations, values, row, tasks };
    let mut finished = Vec::new();
    for &rule in derivation.iter().rev() {
        for symbol in grammar.rule(rule).rhs {
            let child = symbol.nonterminal().map_or(Some(Value::TERMINAL), |_| finished.pop());
            machine.row.push_back(child.ok_or(Failure::Misfit)?);
        }
        machine.run(recipes.of_rules[rule.index()])?;
        finished.push(
            machine.row.pop_back().filter(|_| machine.row.is_empty()).ok_or(Failure::Misfit)?,
        );
    }
    Ok((machine.values, finished.pop().ok_or(Failure::Misfit)?))
}

impl Machine<'_> {
    fn run(&mut self, recipe: Recipe) -> Result<(), Failure> {
        self.tasks.push(Task::Apply(recipe, Window { before: 0, after: 0 }));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Apply(recipe, window) => self.apply(recipe, window)?,
                Task::Attach(place, value) => {
                    let result = self.row.get_mut(place).ok_or(Failure::Misfit)?;
                    self.values.results[value.0 as usize] = Some(std::mem::replace(result, value));
                }
            }
        }
        Ok(())
    }

    fn apply(&mut self, recipe: Recipe, window: Window) -> Result<(), Failure> {
        let visible = window.before..self.row.len() - window.after;
        let operation = match recipe.kind() {
            RecipeKind::Done => return Ok(()),
            RecipeKind::Rule(_) => None,
            RecipeKind::Operation(index) => Some(&self.operations[index]),
        };
        match operation {
            None | Some(Operation::Defer(_)) => {
                let value = self.values.add(recipe, self.row.drain(visible))?;
                self.row.insert(window.before, value);
            }
            Some(&Operation::Remember(inner)) => {
                let value = self.values.add(recipe, self.row.range(visible).copied())?;
                self.tasks.extend([Task::Attach(window.before, value), Task::Apply(inner, window)]);
            }
            Some(&Operation::Swap { at, then }) => {
                let second = Some(window.before + at as usize + 1)
                    .filter(|it| visible.contains(it))
                    .ok_or(Failure::Misfit)?;
                self.row.swap(second - 1, second);
                self.tasks.push(Task::Apply(then, window));
            }
            Some(&Operation::Fold { at, length, inner, then }) => {
                let before = window.before + at as usize;
                let after_segment =
                    visible.end.checked_sub(before + length as usize).ok_or(Failure::Misfit)?;
                let segment = Window { before, after: window.after + after_segment };
                self.tasks.extend([Task::Apply(then, window), Task::Apply(inner, segment)]);
            }
            Some(
                opening @ (Operation::Resume { at }
                | Operation::Spread { at, .. }
                | Operation::Choose { at, .. }),
            ) => {
                let place =
                    Some(window.before + *at as usize).filter(|place| visible.contains(place));
                let then = place.and_then(|place| self.open(place, opening));
                self.tasks.push(Task::Apply(then.ok_or(Failure::Misfit)?, window));
            }
        }
        Ok(())
    }

    /// Puts a value's children in its place, and says how to go on.
    fn open(&mut self, place: usize, opening: &Operation) -> Option<Recipe> {
        let mut views = self.values.views(self.row.remove(place)?);
        let (then, children) = match opening {
            Operation::Choose { cases, .. } => views.find_map(|(label, children)| {
                Some((cases[cases.binary_search_by_key(&label, |case| case.0).ok()?].1, children))
            })?,
            Operation::Spread { then, .. } => (*then, views.last()?.1),
            _ => {
                let (label, children) = views.last()?;
                let RecipeKind::Operation(index) = label.kind() else { return None };
                let Operation::Defer(deferred) = self.operations[index] else { return None };
                (deferred, children)
            }
        };
        (place..).zip(children).for_each(|(place, &child)| self.row.insert(place, child));
        Some(then)
    }
}
