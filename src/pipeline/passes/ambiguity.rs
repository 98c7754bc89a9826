//! The `ambiguity` pass: searches for a shortest sentence that has two parse trees.
//!
//! For `E -> E + E | x`, it finds `x + x + x` and draws both trees. Ambiguity is undecidable, so
//! the search in `language::search` has a budget, and the report says how far it got. The argument,
//! as in `ambiguity=12`, is the greatest sentence length to try.

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::language::search::{Ambiguity, End, Reach, ambiguity};
use crate::pipeline::argument::number;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{Block, Report, Tree};
use crate::pipeline::wording;
use crate::util::text::thousands;

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let longest = number(argument)?.map(|length| length as u64);
    Ok(Arc::new(move |context| {
        let (found, reach) = ambiguity(&context.grammar, longest, &context.settings.progress)?;
        Ok(Box::new(AmbiguityReport { grammar: context.grammar.clone(), found, reach }))
    }))
}

struct AmbiguityReport {
    grammar: Arc<Grammar>,
    /// `None` if the search found no sentence with two trees.
    found: Option<Ambiguity>,
    /// The length up to which the search got, and why it stopped.
    reach: Reach,
}

impl Report for AmbiguityReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        let Some(found) = &self.found else {
            let length = thousands(self.reach.length as usize);
            return vec![Block::Note(format!(
                "No sentence up to length {length} has two trees. {}",
                wording::describe_search_end(self.reach)
            ))];
        };
        let verdict = format!(
            "The grammar is ambiguous: {} has these two trees, and no shorter sentence has two.",
            wording::sentence(&self.grammar, &found.sentence)
        );
        let mut blocks = vec![Block::Note(verdict)];
        for derivation in &found.trees {
            blocks.push(Block::Tree(Tree::of(&self.grammar, derivation)));
        }
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<S> {
            sentence: Option<S>,
            searched_length: u64,
            ended_by: End,
            derivations: Vec<Vec<usize>>,
        }
        let trees = self.found.iter().flat_map(|found| &found.trees);
        Box::new(Fields {
            sentence: self
                .found
                .as_ref()
                .map(|found| self.grammar.keys(found.sentence.iter().copied())),
            searched_length: self.reach.length,
            ended_by: self.reach.ended_by,
            derivations: trees.map(|tree| tree.iter().map(|rule| rule.index()).collect()).collect(),
        })
    }
}
