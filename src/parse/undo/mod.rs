//! From a tree of a transformed grammar back to one of the grammar before, a stage at a time. Each
//! takes time linear in the trees, and none recurses.

mod machine;
mod writer;

use writer::TreeWriter;

use super::earley::Earley;
use crate::grammar::{Derivation, Grammar, RuleId, Stage, Word, sentence_of, translation};
use crate::limits::LimitError;

#[derive(Debug)]
pub(crate) enum Failure {
    Limit(LimitError),
    /// The stage gave no tree of its input.
    Misfit,
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Self {
        Failure::Limit(limit)
    }
}

pub(crate) struct Undo<'g> {
    grammar: &'g Grammar,
    /// The last first.
    stages: Vec<(&'g Stage, TreeWriter<'g>)>,
}

impl<'g> Undo<'g> {
    /// As far back as trees were kept.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let with_writer = |stage: &'g Stage| {
            let twins = stage.recipes.as_ref().map_or(&[][..], |recipes| &recipes.twins);
            (stage, TreeWriter::new(&stage.input, twins))
        };
        Undo { grammar, stages: grammar.stages().map(with_writer).collect() }
    }

    /// Only as far as a grammar on the way.
    pub(crate) fn back_to(mut self, earlier: &Grammar) -> Self {
        self.stages.truncate(self.stages.len().saturating_sub(earlier.stages().count()));
        self
    }

    /// The grammar whose trees it gives.
    pub(crate) fn original(&self) -> &'g Grammar {
        self.stages.last().map_or(self.grammar, |(stage, _)| &stage.input)
    }

    pub(crate) fn tree(&mut self, derivation: &[RuleId]) -> Result<Derivation, Failure> {
        let (mut grammar, mut derivation) = (self.grammar, derivation.to_vec());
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

fn parse_again(
    grammar: &Grammar,
    derivation: &[RuleId],
    input: &Grammar,
) -> Result<Derivation, Failure> {
    let (sentence, translation) = (sentence_of(grammar, derivation), translation(grammar, input));
    let words: Vec<Word> =
        sentence.ok_or(Failure::Misfit)?.iter().map(|id| translation[id.index()]).collect();
    let mut parser = Earley::new(input)?;
    let forest = parser.parse(&words)?.map_err(|_| Failure::Misfit)?;
    Ok(forest.first_tree()?)
}
