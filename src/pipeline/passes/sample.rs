//! The `sample` pass: lists the shortest sentences of the language.
//!
//! For `S -> a S | b`, `sample=3` gives `b`, `a b` and `a a b`. If `language::search` finds fewer
//! sentences than were asked for, the report says why.

use std::sync::Arc;

use crate::grammar::{Grammar, Sentence};
use crate::language::search::{End, Reach, shortest_sentences};
use crate::pipeline::argument::number;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{Block, Report};
use crate::util::json::Array;
use crate::util::text::{counted, thousands};

const DEFAULT_COUNT: usize = 10;

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let count = number(argument)?.unwrap_or(DEFAULT_COUNT);
    Ok(Arc::new(move |context| {
        let (sentences, reach) =
            shortest_sentences(&context.grammar, count, &context.settings.progress);
        Ok(Box::new(SampleReport { grammar: context.grammar.clone(), sentences, reach }))
    }))
}

struct SampleReport {
    grammar: Arc<Grammar>,
    sentences: Vec<Sentence>,
    /// The length up to which the search got, and why it stopped.
    reach: Reach,
}

impl Report for SampleReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        let found = counted(self.sentences.len(), "sentence");
        let shortfall = match self.reach.ended_by {
            End::Success => None,
            End::Language if self.sentences.is_empty() => Some("The language is empty.".to_owned()),
            End::Language => Some(format!("That is the whole language: {found}.")),
            End::Budget | End::Length => Some(format!(
                "The search reached its limit after {found}. The list is complete up to length {}.",
                thousands(self.reach.length as usize)
            )),
        };
        let mut blocks = Vec::new();
        if !self.sentences.is_empty() {
            let lines = self.sentences.iter().map(|sentence| self.grammar.shown_sequence(sentence));
            blocks.push(Block::Lines(Box::new(lines)));
        }
        if let Some(shortfall) = shortfall {
            blocks.push(Block::Note(shortfall));
        }
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<S> {
            sentences: S,
            ended_by: End,
        }
        let sentences = Array(
            self.sentences.iter().map(|sentence| self.grammar.keys(sentence.iter().copied())),
        );
        Box::new(Fields { sentences, ended_by: self.reach.ended_by })
    }
}
