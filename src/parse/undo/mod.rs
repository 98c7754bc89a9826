//! Converts a parse tree of a transformed grammar into a tree of the grammar before the
//! transformations.
//!
//! ```text
//! original:      E -> E - x | x                       E(E(x) - x)
//! transformed:   E -> x E'    E' -> - x E' | ε        E(x E'(- x E'()))
//! ```
//!
//! Each transformation is a *stage*, and the stages are undone from the last to the first. A stage
//! records a *recipe* for each of its rules; see `grammar::lineage`. The module `machine` runs the
//! recipes, and `writer` turns their result into a derivation. Both take time linear in the size of
//! the trees, and neither is recursive. For a stage without recipes, the sentence is parsed again.

mod machine;
mod writer;

use writer::TreeWriter;

use super::earley::Earley;
use crate::grammar::{Derivation, Grammar, RuleId, Stage, Word, sentence_of, translation};
use crate::limits::LimitError;

/// Why a tree could not be converted.
#[derive(Debug)]
pub(crate) enum Failure {
    Limit(LimitError),
    /// The tree does not fit the recipes of a stage, or the stage's input does not derive its
    /// sentence.
    Misfit,
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Self {
        Failure::Limit(limit)
    }
}

/// Converts trees of one grammar back through the stages that made it.
pub(crate) struct Undo<'g> {
    grammar: &'g Grammar,
    /// The latest stage first.
    stages: Vec<(&'g Stage, TreeWriter<'g>)>,
}

impl<'g> Undo<'g> {
    /// Prepares to undo all the stages that were recorded for `grammar`.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let with_writer = |stage: &'g Stage| {
            let twins = stage.recipes.as_ref().map_or(&[][..], |recipes| &recipes.twins);
            (stage, TreeWriter::new(&stage.input, twins))
        };
        Undo { grammar, stages: grammar.stages().map(with_writer).collect() }
    }

    /// Undoes only the stages after `earlier`, which must be one of the intermediate grammars.
    pub(crate) fn back_to(mut self, earlier: &Grammar) -> Self {
        self.stages.truncate(self.stages.len().saturating_sub(earlier.stages().count()));
        self
    }

    /// The grammar that the converted trees belong to.
    pub(crate) fn original(&self) -> &'g Grammar {
        self.stages.last().map_or(self.grammar, |(stage, _)| &stage.input)
    }

    /// Converts a derivation into one of the same sentence in [`Self::original`].
    pub(crate) fn tree(&mut self, derivation: &[RuleId]) -> Result<Derivation, Failure> {
        let mut grammar = self.grammar;
        let mut derivation = derivation.to_vec();
        for (stage, writer) in &mut self.stages {
            derivation = match &stage.recipes {
                Some(recipes) => {
                    let (values, root) = machine::evaluate(grammar, &derivation, recipes)?;
                    writer.write(&values, root)?
                }
                None => parse_again(grammar, &derivation, &stage.input)?,
            };
            grammar = &stage.input;
        }
        Ok(derivation)
    }
}

/// Undoes a stage that has no recipes, by parsing the sentence of `derivation` with `input`.
fn parse_again(
    grammar: &Grammar,
    derivation: &[RuleId],
    input: &Grammar,
) -> Result<Derivation, Failure> {
    let sentence = sentence_of(grammar, derivation).ok_or(Failure::Misfit)?;
    let translation = translation(grammar, input);
    let words: Vec<Word> = sentence.iter().map(|id| translation[id.index()]).collect();
    let mut parser = Earley::new(input)?;
    let forest = parser.parse(&words)?.map_err(|_| Failure::Misfit)?;
    Ok(forest.first_tree()?)
}
