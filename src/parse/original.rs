//! From a tree of a transformed grammar to the author's.

use super::tree::Tree;
use super::undo::{Failure, Undo};
use crate::grammar::{Grammar, Lineage, RuleId, sentence_of};
use crate::limits::LimitError;

/// Why a tree could not be undone.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum UndoError {
    /// A transformation on the way to the grammar was not asked to keep trees.
    #[error("the grammar does not remember how it was made")]
    #[diagnostic(code(usage), help("set `keep_trees(true)` on the options or the pipeline"))]
    NotKept,
    /// It is no tree of the grammar, or a transformation of your own has added its sentence.
    #[error("the tree is none of this grammar, or its sentence none of the original")]
    #[diagnostic(code(usage))]
    Foreign,
    /// The original tree would be too large.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Limit(#[from] LimitError),
}

/// Turns a tree of `grammar` into one for the same sentence in the grammar that it was first made
/// from, by any number of transformations. It has the ids of that grammar. If the sentence has
/// several trees there, this is one of them; after [`precedence`](crate::transform::precedence),
/// the one that precedence chose. Takes time linear in the trees, for each transformation.
///
/// ```
/// use cfgpipe::parse::{Parser, original_tree};
/// use cfgpipe::transform::{Method, Options, unrecurse};
///
/// let written = cfgpipe::Grammar::builder().rule("E", ["E", "-", "x"]).rule("E", ["x"]).build()?;
/// let top_down = unrecurse(&written, Method::Auto, &Options::default().keep_trees(true))?;
/// let parsed = Parser::new(&top_down)?.parse("x-x-x")?;
///
/// let tree = original_tree(&top_down, parsed.tree())?;
/// let parts: Vec<&str> = tree.root().children().map(|node| parsed.text(node)).collect();
/// assert_eq!(parts, ["x-x", "-", "x"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If trees were not kept all the way, the tree is not the grammar's, or the result would have more
/// than 20,000,000 nodes.
pub fn original_tree(grammar: &Grammar, tree: &Tree) -> Result<Tree, UndoError> {
    let (mut undo, derivation) = (Undo::of(grammar), tree.derivation().collect::<Vec<RuleId>>());
    if matches!(undo.original().lineage, Lineage::Forgotten) {
        return Err(UndoError::NotKept);
    }
    sentence_of(grammar, &derivation).ok_or(UndoError::Foreign)?;
    match undo.tree(&derivation) {
        Ok(derivation) => Ok(Tree::of(undo.original(), &derivation)),
        Err(Failure::Limit(limit)) => Err(limit.into()),
        Err(Failure::Misfit) => Err(UndoError::Foreign),
    }
}
