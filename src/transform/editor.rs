//! The public face of a draft.

use super::draft::{Alternative, Draft};
use super::{Error, Options};
use crate::grammar::{Grammar, NonterminalId, Recipe, Symbol};

/// A copy of a grammar that can be changed, for a transformation of your own. The grammar's ids
/// hold in it until it is [finished](Self::finish).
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
    /// Begins with the grammar's rules.
    pub fn new(grammar: &'g Grammar, options: &Options) -> Self {
        Editor(Draft::new(grammar, options))
    }

    /// The right sides that a non-terminal has now.
    pub fn rules(&self, lhs: NonterminalId) -> impl ExactSizeIterator<Item = &[Symbol]> {
        self.0.get(lhs).iter().map(|alternative| &alternative.symbols[..])
    }

    /// A non-terminal without rules, named after `parent` in the options' style.
    pub fn add_nonterminal(&mut self, parent: NonterminalId) -> NonterminalId {
        self.0.add(parent)
    }

    /// Replaces a non-terminal's right sides. One that it had keeps its origin, and a new one gets
    /// that of the non-terminal.
    ///
    /// # Errors
    /// If the grammar would pass the size limit. It is then as it was.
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
        Ok(self.0.set(lhs, new).inspect_err(|_| self.0.replace(lhs, old))?)
    }

    /// The changed grammar, with ids of its own. Terminals that no rule uses are gone. If
    /// trees are kept, one is undone by parsing its sentence with the grammar as it was.
    pub fn finish(self) -> Grammar {
        let before = self.0.recipes.are_kept().then(|| self.0.base().clone());
        let after = self.0.finish();
        match before {
            Some(before) => after.made_from(before.into(), None),
            None => after,
        }
    }
}
