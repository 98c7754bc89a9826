//! How the trees of a grammar lead back to those of the one that it was made from.
//!
//! Each rule has a *recipe*: a little program that takes one value for each symbol of the right
//! side, and leaves one for the left side. The value of a non-terminal of the earlier grammar is
//! its tree there. That of a helper is a parcel of values, which the rule above it opens.

use std::sync::Arc;

use super::{Grammar, RuleId};

#[derive(Clone, Debug, Default)]
pub(crate) enum Lineage {
    /// No transformation made it.
    #[default]
    Original,
    /// One did, and was not asked to keep trees.
    Forgotten,
    Made(Arc<Stage>),
}

/// What the transformations so far mean for writing a grammar out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    /// The precedence of its file has been written into its rules.
    pub is_layered: bool,
    /// Its unused rules were asked to go.
    pub has_dropped_unused: bool,
    /// The last one gave it the form that ANTLR takes, in which order is precedence.
    pub is_antlr_form: bool,
}

impl History {
    /// After one more.
    pub(crate) fn continued(self) -> History {
        History { is_antlr_form: false, ..self }
    }
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub input: Arc<Grammar>,
    /// Without them, the sentence must be parsed again.
    pub recipes: Option<TreeRecipes>,
}

#[derive(Debug)]
pub(crate) struct TreeRecipes {
    /// For each rule of the result.
    pub of_rules: Vec<Recipe>,
    pub operations: Vec<Operation>,
    /// For each non-terminal of the input, a number that it shares with those that have the same
    /// rules. Where a tree stands in the place of another non-terminal's, each of its rules gives
    /// way to its twin. If there are none, the one derives the other, and that is put in between.
    pub twins: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Recipe(u32);

pub(crate) enum RecipeKind {
    /// Leaves the values as they are.
    Done,
    /// Makes them the children of a node of this rule.
    Rule(RuleId),
    Operation(usize),
}

impl Recipe {
    pub(crate) const DONE: Recipe = Recipe(u32::MAX);
    const FIRST_OPERATION: u32 = 1 << 31;

    pub(crate) fn operation(index: usize) -> Self {
        Recipe(Self::FIRST_OPERATION + index as u32)
    }

    pub(crate) fn kind(self) -> RecipeKind {
        match self.0.checked_sub(Self::FIRST_OPERATION) {
            _ if self == Recipe::DONE => RecipeKind::Done,
            Some(index) => RecipeKind::Operation(index as usize),
            None => RecipeKind::Rule(RuleId::new(self.0 as usize)),
        }
    }
}

impl From<RuleId> for Recipe {
    fn from(id: RuleId) -> Self {
        Recipe(id.index() as u32)
    }
}

/// A node or a parcel is labelled with the recipe that made it.
#[derive(Clone, Debug)]
pub(crate) enum Operation {
    /// Applies `inner` to a stretch of the values, and `then` to all.
    Fold { at: u32, length: u32, inner: Recipe, then: Recipe },
    /// Lets the value at a place and the next change places.
    Swap { at: u32, then: Recipe },
    /// Makes a parcel, which carries a recipe for whoever resumes it.
    Defer(Recipe),
    /// Applies the recipe, and lets its result also be opened as a parcel of the values.
    Remember(Recipe),
    /// Opens a value in its place, and goes on with the recipe that it carries.
    Resume { at: u32 },
    /// Opens it, whatever its label.
    Spread { at: u32, then: Recipe },
    /// Opens it, and goes on with the recipe for its label. The cases are sorted.
    Choose { at: u32, cases: Box<[(Recipe, Recipe)]> },
}

impl Grammar {
    /// Those that led to it, the last first.
    pub(crate) fn stages(&self) -> impl Iterator<Item = &Stage> + Clone {
        fn last(grammar: &Grammar) -> Option<&Stage> {
            if let Lineage::Made(stage) = &grammar.lineage { Some(stage) } else { None }
        }
        std::iter::successors(last(self), |stage| last(&stage.input))
    }

    pub(crate) fn made_from(self, input: Arc<Grammar>, recipes: Option<TreeRecipes>) -> Grammar {
        Grammar { lineage: Lineage::Made(Arc::new(Stage { input, recipes })), ..self }
    }
}
