//! [`Editor`], the public API for writing a transformation outside this crate.
//!
//! It is a thin wrapper around `Draft`, the editable grammar that the built-in transformations use.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use super::draft::{Alternative, Draft};
use super::{Error, Options};
use crate::grammar::{Grammar, NonterminalId, Recipe, Symbol};

/// An editable copy of a grammar, for writing a transformation of your own. The ids of the
/// grammar's symbols stay valid in the editor until [`finish`](Self::finish) renumbers them.
///
/// ```
/// use cfgpipe::Grammar;
/// use cfgpipe::transform::{Editor, Options};
///
/// let grammar = Grammar::builder().rule("S", ["a", "b"]).build()?;
/// let mut editor = Editor::new(&grammar, &Options::default());
/// let body = editor.rules(grammar.start()).map(<[_]>::to_vec).collect::<Vec<_>>();
/// let inner = editor.add_nonterminal(grammar.start());
/// editor.set_rules(inner, body)?;
/// editor.set_rules(grammar.start(), [vec![inner.into()]])?;
/// assert_eq!(editor.finish().to_string(), "S -> S'\nS' -> a b\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Editor<'g>(Draft<'g>);

impl std::fmt::Debug for Editor<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Editor").field("size", &self.0.size()).finish_non_exhaustive()
    }
}

impl<'g> Editor<'g> {
    /// Creates an editor that starts with the rules of `grammar`.
    pub fn new(grammar: &'g Grammar, options: &Options) -> Self {
        Editor(Draft::new(grammar, options))
    }

    /// The current right sides of `lhs`.
    pub fn rules(&self, lhs: NonterminalId) -> impl ExactSizeIterator<Item = &[Symbol]> {
        self.0.get(lhs).iter().map(|alternative| &alternative.symbols[..])
    }

    /// Adds a non-terminal without rules, named after `parent` in the style that the options set.
    pub fn add_nonterminal(&mut self, parent: NonterminalId) -> NonterminalId {
        self.0.add(parent)
    }

    /// Replaces the right sides of `lhs`. A right side that `lhs` already had keeps its origin (its
    /// position in the source), and a new one gets the origin of `lhs`.
    ///
    /// # Errors
    /// If the grammar would exceed the size limit. The editor is then unchanged.
    pub fn set_rules(
        &mut self,
        lhs: NonterminalId,
        right_sides: impl IntoIterator<Item = Vec<Symbol>>,
    ) -> Result<(), Error> {
        let old = self.0.take(lhs);
        let origins: rustc_hash::FxHashMap<_, _> =
            old.iter().map(|alternative| (&alternative.symbols[..], alternative.origin)).collect();
        let alternative = |symbols: Vec<Symbol>| Alternative {
            origin: origins.get(&symbols[..]).copied().unwrap_or(self.0.record(lhs).origin),
            symbols: symbols.into(),
            recipe: Recipe::DONE,
        };
        let new = right_sides.into_iter().map(alternative).collect();
        if let Err(error) = self.0.set(lhs, new) {
            self.0.replace(lhs, old);
            return Err(error.into());
        }
        Ok(())
    }

    /// Returns the edited grammar. Its symbols are renumbered, and terminals that no rule uses are
    /// dropped. If [trees are kept](Options::keep_trees), a tree of the result is converted back by
    /// parsing its sentence again with the grammar from before the edits.
    pub fn finish(self) -> Grammar {
        let Editor(draft) = self;
        if !draft.recipes.are_kept() {
            return draft.finish();
        }
        let before = draft.base().clone();
        draft.finish().made_from(before.into(), None)
    }
}
