//! One way to call either parser.

use crate::analysis::{LeftRecursion, Ll1Table, Nullable};
use crate::grammar::Grammar;
use crate::language::earley::Earley;
use crate::language::predictive::{self, Parse};
use crate::language::{TreeCount, Word};
use crate::limits::LimitError;

pub(crate) enum Engine<'g> {
    Table(&'g Grammar, Ll1Table),
    Earley(Earley<'g>),
}

impl<'g> Engine<'g> {
    /// The table if the grammar is LL(1), and else Earley's parser.
    pub(crate) fn exact(grammar: &'g Grammar) -> Result<Self, LimitError> {
        let may_be_ll1 = LeftRecursion::of(grammar, &Nullable::of(grammar)).is_absent();
        match may_be_ll1.then(|| Ll1Table::of(grammar)) {
            Some(Ok(table)) if table.is_ll1() => Ok(Engine::Table(grammar, table)),
            _ => Earley::new(grammar).map(Engine::Earley),
        }
    }

    pub(crate) fn parse(
        &mut self,
        words: &[Word],
        is_traced: bool,
    ) -> Result<(Parse, TreeCount), LimitError> {
        Ok(match self {
            Engine::Table(grammar, table) => {
                let parse = predictive::parse(grammar, table, words, is_traced)?;
                let trees =
                    if parse.mismatches.is_empty() { TreeCount::ONE } else { TreeCount::ZERO };
                (parse, trees)
            }
            Engine::Earley(earley) => {
                let (derivation, mismatches, trees) = match earley.parse(words)? {
                    Ok(forest) => (forest.first_tree()?, Vec::new(), forest.count()?),
                    Err(mismatch) => (Vec::new(), vec![mismatch], TreeCount::ZERO),
                };
                (Parse { derivation, mismatches, trace: None }, trees)
            }
        })
    }
}
