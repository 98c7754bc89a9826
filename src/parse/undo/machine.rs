//! Runs the recipes of one transformation over a parse tree, from the leaves up.
//!
//! A recipe, as defined in `grammar::lineage`, turns the values of a rule's symbols into one value
//! for its left side. A value is a terminal, a node of the earlier grammar's tree, or a *parcel* of
//! values that a helper non-terminal passes up. After left factoring `S -> a b | a c`:
//!
//! ```text
//! rule         values before       values after its recipe
//! S' -> b      b                   parcel(b)
//! S -> a S'    a, parcel(b)        node(S -> a b: a, b)
//! ```
//!
//! Recipes can nest deeply, so pending work is kept on an explicit stack.

use std::collections::VecDeque;

use super::Failure;
use crate::cancel;
use crate::grammar::{Grammar, Operation, Recipe, RecipeKind, RuleId, TreeRecipes};
use crate::limits::{MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};
use crate::util::multimap::Multimap;

/// A node or a parcel, as an index into [`Values`], or a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Value(u32);

impl Value {
    /// Any terminal. The rule of the parent node says which one it is.
    const TERMINAL: Value = Value(u32::MAX);
}

/// The storage for all nodes and parcels. Each field is indexed by [`Value`].
#[derive(Default)]
pub(super) struct Values {
    /// The recipe that made each value.
    labels: Vec<Recipe>,
    children: Multimap<Value>,
    /// For a value made by [`Operation::Remember`], the result of the recipe that it wraps.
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

    /// The ways to unpack a value, each as a label and its children: first the lists that
    /// [`Operation::Remember`] kept, and last the actual node or parcel. A terminal has none.
    fn views(&self, value: Value) -> impl Iterator<Item = (Recipe, &[Value])> {
        let first = Some(value).filter(|&value| value != Value::TERMINAL);
        std::iter::successors(first, |value| self.results[value.0 as usize])
            .map(|Value(index)| (self.labels[index as usize], self.children.get(index as usize)))
    }

    /// The rule and children of a tree node, or `None` if the value is a parcel or a terminal.
    pub(super) fn node(&self, value: Value) -> Option<(RuleId, &[Value])> {
        let (label, children) = self.views(value).last()?;
        if let RecipeKind::Rule(rule) = label.kind() { Some((rule, children)) } else { None }
    }
}

/// The part of the row that a recipe acts on: all but the first `before` and the last `after`
/// values. Counting from both ends keeps a window valid while its contents grow or shrink.
#[derive(Clone, Copy)]
struct Window {
    before: usize,
    after: usize,
}

enum Task {
    Apply(Recipe, Window),
    /// Completes an [`Operation::Remember`]: stores the value at this index of the row as the
    /// result of the given value, which takes its place in the row.
    Attach(usize, Value),
}

struct Machine<'c> {
    operations: &'c [Operation],
    values: Values,
    /// The values of the current rule. Recipes mostly change a long row near its ends, where a
    /// deque is fast.
    row: VecDeque<Value>,
    /// The pending work, with the next task last.
    tasks: Vec<Task>,
}

/// Runs the recipe of every rule in `derivation`, which is a tree of the transformed `grammar`.
/// Returns all values that were made, and the value of the root.
pub(super) fn evaluate(
    grammar: &Grammar,
    derivation: &[RuleId],
    recipes: &TreeRecipes,
) -> Result<(Values, Value), Failure> {
    let (values, row, tasks) = Default::default();
    let mut machine = Machine { operations: &recipes.operations, values, row, tasks };
    let mut finished = Vec::new();
    // In reverse preorder, a node comes after its children, and its leftmost child is finished
    // last.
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
    /// Applies a recipe to the whole row.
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

    /// Performs the first step of a recipe, and pushes the remaining steps as tasks.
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

    /// Replaces the value at index `place` of the row by its children, and returns the recipe to
    /// continue with. Returns `None` if the value is not of the kind that `opening` expects.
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
