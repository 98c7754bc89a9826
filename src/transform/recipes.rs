//! Writing the recipes by which a transformation is undone on a tree.

use std::sync::{Arc, Mutex, PoisonError};

use crate::analysis::Nullable;
use crate::grammar::{Grammar, Operation, Recipe, RecipeKind, Symbol};

/// Copies share one list, so a search can copy its draft. If no trees are kept there is no list,
/// and every recipe is [`Recipe::DONE`].
#[derive(Clone)]
pub(super) struct Recipes(Option<Arc<Mutex<Vec<Operation>>>>);

impl Recipes {
    pub(super) fn new(are_kept: bool) -> Self {
        Recipes(are_kept.then(Arc::default))
    }

    pub(super) fn are_kept(&self) -> bool {
        self.0.is_some()
    }

    fn with<T>(&self, work: impl FnOnce(&mut Vec<Operation>) -> T) -> Option<T> {
        Some(work(&mut self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    pub(super) fn operations(&self) -> Vec<Operation> {
        self.with(|list| list.clone()).unwrap_or_default()
    }

    #[inline]
    fn add(&self, operation: impl FnOnce() -> Operation) -> Recipe {
        let added = self.with(|list| {
            list.push(operation());
            Recipe::operation(list.len() - 1)
        });
        added.unwrap_or(Recipe::DONE)
    }

    /// For `length` symbols from `at` that stand for one of the old rule.
    pub(super) fn fold(&self, at: usize, length: usize, inner: Recipe, then: Recipe) -> Recipe {
        if inner == Recipe::DONE {
            return then;
        }
        self.add(|| Operation::Fold { at: at as u32, length: length as u32, inner, then })
    }

    /// For two symbols that have changed places, and derive the same in either order.
    pub(super) fn swap(&self, at: usize, then: Recipe) -> Recipe {
        self.add(|| Operation::Swap { at: at as u32, then })
    }

    /// For a helper's rule that holds only a part of an old one, whose recipe this is.
    pub(super) fn defer(&self, recipe: Recipe) -> Recipe {
        self.add(|| Operation::Defer(recipe))
    }

    /// For a rule that has such a helper at this position.
    pub(super) fn resume(&self, at: usize) -> Recipe {
        self.add(|| Operation::Resume { at: at as u32 })
    }

    /// For a helper's rule that just names its symbols. It is also the label of what it makes.
    pub(super) fn parcel(&self) -> Recipe {
        self.defer(Recipe::DONE)
    }

    /// A label for a rule that has a recipe already.
    pub(super) fn remember(&self, recipe: Recipe) -> Recipe {
        self.add(|| Operation::Remember(recipe))
    }

    /// For a rule that has, at this position, the name for some symbols of the old rule.
    pub(super) fn spread(&self, at: usize, then: Recipe) -> Recipe {
        self.add(|| Operation::Spread { at: at as u32, then })
    }

    /// For a rule that stands for several old ones: each label of the value at this position, with
    /// the recipe of the old rule that it means.
    pub(super) fn choose(
        &self,
        at: usize,
        cases: impl IntoIterator<Item = (Recipe, Recipe)>,
    ) -> Recipe {
        if !self.are_kept() {
            return Recipe::DONE;
        }
        let mut cases: Box<[_]> = cases.into_iter().collect();
        cases.sort_unstable();
        self.add(|| Operation::Choose { at: at as u32, cases })
    }

    /// For a rule whose first `length` symbols make a tree, from which the helper behind them goes on.
    pub(super) fn continued(&self, length: usize, recipe: Recipe) -> Recipe {
        self.fold(0, length, recipe, self.resume(1))
    }

    /// A recipe that can be used before it is [defined](Self::define).
    pub(super) fn declare(&self) -> Recipe {
        self.parcel()
    }

    pub(super) fn define(&self, declared: Recipe, recipe: Recipe) {
        if let RecipeKind::Operation(index) = declared.kind() {
            let jump = Operation::Fold { at: 0, length: 0, inner: Recipe::DONE, then: recipe };
            self.with(|list| list[index] = jump);
        }
    }
}

/// For each nullable non-terminal, the recipe that makes one fixed empty tree of nothing.
pub(super) struct EmptyTrees(Vec<Recipe>);

impl EmptyTrees {
    pub(super) fn of(grammar: &Grammar, nullable: &Nullable, recipes: &Recipes) -> Self {
        let ids = grammar.nonterminals().filter(|_| recipes.are_kept());
        let declare = |id| if nullable.contains(id) { recipes.declare() } else { Recipe::DONE };
        let trees = EmptyTrees(ids.clone().map(declare).collect());
        for witness in ids.filter_map(|id| Some(grammar.rule(nullable.witness(id)?))) {
            let fill = |then, (at, &symbol)| recipes.fold(at, 0, trees.get(symbol), then);
            let filled = witness.rhs.iter().enumerate().rfold(witness.id.into(), fill);
            recipes.define(trees.get(witness.lhs.into()), filled);
        }
        trees
    }

    pub(super) fn get(&self, symbol: Symbol) -> Recipe {
        symbol.nonterminal().and_then(|id| self.0.get(id.index()).copied()).unwrap_or(Recipe::DONE)
    }
}
