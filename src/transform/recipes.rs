//! Builds the recipes that convert a parse tree of a transformed grammar back to a tree of the
//! grammar before the transformation.
//!
//! A *recipe* (defined in `grammar::lineage`) is a small program attached to a rule. It starts with
//! one value for each symbol of the right side, and leaves one value for the left side. The value
//! of an old non-terminal is its tree in the old grammar. The value of a helper (an added
//! non-terminal) is usually a *parcel*: a list of values that the parent rule unpacks. The recipe
//! that made a value is that value's *label*.
//!
//! For example, left factoring turns `S -> a b | a c` (rules 0 and 1) into:
//!
//! ```text
//! S  -> a S'    resume(1)        unpack the parcel at position 1 and run its recipe
//! S' -> b       defer(rule 0)    pack `b` into a parcel whose recipe builds a node of rule 0
//! S' -> c       defer(rule 1)
//! ```
//!
//! The recipes are run by `parse::undo`.

use std::sync::{Arc, Mutex, PoisonError};

use crate::analysis::Nullable;
use crate::grammar::{Grammar, Operation, Recipe, RecipeKind, Symbol};

/// The list of operations that recipes refer to. Clones share one list, so recipes stay valid when
/// a search clones its draft. If trees are not kept there is no list, and no operation is recorded:
/// [`Recipe::DONE`] is returned in its place.
#[derive(Clone)]
pub(super) struct Recipes(Option<Arc<Mutex<Vec<Operation>>>>);

impl Recipes {
    pub(super) fn new(are_kept: bool) -> Self {
        Recipes(are_kept.then(Arc::default))
    }

    pub(super) fn are_kept(&self) -> bool {
        self.0.is_some()
    }

    /// Runs `work` on the list. `None` if trees are not kept.
    fn with<T>(&self, work: impl FnOnce(&mut Vec<Operation>) -> T) -> Option<T> {
        let mut list = self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner);
        Some(work(&mut list))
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

    /// Applies `inner` to the `length` values from position `at`, which makes one value of them,
    /// and then applies `then` to all values. This undoes inlining, or with a `length` of 0, the
    /// omission of a nullable symbol.
    pub(super) fn fold(&self, at: usize, length: usize, inner: Recipe, then: Recipe) -> Recipe {
        if inner == Recipe::DONE {
            return then;
        }
        self.add(|| Operation::Fold { at: at as u32, length: length as u32, inner, then })
    }

    /// Swaps the values at `at` and `at + 1`, and then applies `then`. This undoes the exchange of
    /// two symbols that derive the same strings in either order.
    pub(super) fn swap(&self, at: usize, then: Recipe) -> Recipe {
        self.add(|| Operation::Swap { at: at as u32, then })
    }

    /// Packs all values into a parcel that carries `recipe`. This is for a helper's rule that holds
    /// only part of an old rule, where `recipe` is the recipe of that old rule.
    pub(super) fn defer(&self, recipe: Recipe) -> Recipe {
        self.add(|| Operation::Defer(recipe))
    }

    /// Unpacks the parcel at position `at`, and continues with the recipe that the parcel carries.
    /// This is the counterpart of [`Self::defer`].
    pub(super) fn resume(&self, at: usize) -> Recipe {
        self.add(|| Operation::Resume { at: at as u32 })
    }

    /// Packs all values into a parcel that carries no further work. Each call returns a distinct
    /// recipe, so that [`Self::choose`] can use it as a label.
    pub(super) fn parcel(&self) -> Recipe {
        self.defer(Recipe::DONE)
    }

    /// Applies `recipe`, and also lets the result be unpacked like a parcel of the same values.
    /// This gives a label to a rule that already has a recipe.
    pub(super) fn remember(&self, recipe: Recipe) -> Recipe {
        self.add(|| Operation::Remember(recipe))
    }

    /// Unpacks the parcel at position `at`, whatever its label, and then applies `then`. This
    /// undoes the replacement of a sequence of symbols by a helper.
    pub(super) fn spread(&self, at: usize, then: Recipe) -> Recipe {
        self.add(|| Operation::Spread { at: at as u32, then })
    }

    /// Unpacks the parcel at position `at`, and continues with the recipe that its label selects.
    /// This is for a rule that replaces several old rules: each case is a label, and the recipe of
    /// the old rule that the label identifies.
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

    /// Applies `recipe` to the first `length` values, and then resumes the parcel after them. In
    /// `A -> β A'`, this builds the tree for `β` and hands it to the recipe of `A'`.
    pub(super) fn continued(&self, length: usize, recipe: Recipe) -> Recipe {
        self.fold(0, length, recipe, self.resume(1))
    }

    /// Reserves a recipe that other recipes can refer to before it is [defined](Self::define).
    pub(super) fn declare(&self) -> Recipe {
        self.parcel()
    }

    /// Makes `declared`, a result of [`Self::declare`], do what `recipe` does.
    pub(super) fn define(&self, declared: Recipe, recipe: Recipe) {
        if let RecipeKind::Operation(index) = declared.kind() {
            // A fold whose inner recipe does nothing just continues with `then`.
            let jump = Operation::Fold { at: 0, length: 0, inner: Recipe::DONE, then: recipe };
            self.with(|list| list[index] = jump);
        }
    }
}

/// For each nullable non-terminal, a recipe that takes no values and builds one fixed tree that
/// derives ε. It restores a nullable symbol that a transformation left out.
pub(super) struct EmptyTrees(Vec<Recipe>);

impl EmptyTrees {
    pub(super) fn of(grammar: &Grammar, nullable: &Nullable, recipes: &Recipes) -> Self {
        if !recipes.are_kept() {
            return EmptyTrees(Vec::new());
        }
        // The recipes refer to one another, so all are declared before any is defined.
        let declare = |id| if nullable.contains(id) { recipes.declare() } else { Recipe::DONE };
        let trees = EmptyTrees(grammar.nonterminals().map(declare).collect());
        // A witness is the rule by which a non-terminal derives ε. The recipe builds the empty tree
        // of each of its symbols, and then a node of that rule.
        for witness in grammar.nonterminals().filter_map(|id| nullable.witness(id)) {
            let witness = grammar.rule(witness);
            let mut recipe = witness.id.into();
            for (at, &symbol) in witness.rhs.iter().enumerate().rev() {
                recipe = recipes.fold(at, 0, trees.get(symbol), recipe);
            }
            recipes.define(trees.get(witness.lhs.into()), recipe);
        }
        trees
    }

    /// The recipe for `symbol`, or [`Recipe::DONE`] if it is not nullable or trees are not kept.
    pub(super) fn get(&self, symbol: Symbol) -> Recipe {
        symbol.nonterminal().and_then(|id| self.0.get(id.index()).copied()).unwrap_or(Recipe::DONE)
    }
}
