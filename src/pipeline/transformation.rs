//! What all transforming passes share: the checks on their result, and their report.

use std::sync::Arc;

use super::context::Context;
use super::report::{Block, GrammarFields, Report};
use super::table::PassResult;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::text::counted;
use crate::transform::{self, Journal, Step};

/// What must hold of a transformation's result.
pub(super) struct Postcondition {
    pub claim: &'static str,
    pub holds: fn(&Grammar) -> bool,
}

/// A transformation's result, not yet checked.
pub(super) struct Transformed {
    pub grammar: Grammar,
    pub journal: Journal,
    pub method: Option<&'static str>,
}

impl Context<'_> {
    pub(super) fn transform(
        &self,
        transformation: impl FnOnce(
            &Grammar,
            &transform::Options,
            &mut Journal,
        ) -> Result<Grammar, transform::Error>,
    ) -> Result<Transformed, transform::Error> {
        let mut journal = Journal::new(self.settings.explain);
        let grammar = transformation(&self.grammar, &self.transform_options(), &mut journal)?;
        Ok(Transformed { grammar, journal, method: None })
    }

    /// Checks a result, and makes it the grammar for the next pass.
    pub(super) fn adopt(
        &mut self,
        transformed: Transformed,
        postcondition: &Postcondition,
    ) -> PassResult {
        let Transformed { grammar, journal, method } = transformed;
        if !(postcondition.holds)(&grammar) {
            let message = format!(
                "internal error: the result was withheld, as it is not true that {}",
                postcondition.claim
            );
            return Err(Diagnostic::error(Code::Internal, message)
                .with_help("this is a bug in cfgpipe; please report it with the grammar"));
        }
        let before = std::mem::replace(&mut self.grammar, Arc::new(grammar));
        Ok(Box::new(TransformationReport { before, after: self.grammar.clone(), journal, method }))
    }
}

impl From<transform::Error> for Diagnostic {
    fn from(error: transform::Error) -> Self {
        match error {
            transform::Error::Limit(limit) => limit.into(),
            transform::Error::StillLeftRecursive { origin, .. } => {
                Diagnostic::error(Code::StillLeftRecursive, error.to_string())
                    .at(origin, "an ε-rule or a cycle hides left recursion here")
                    .with_help("`ordered` is only meant for grammars without ε-rules and cycles")
            }
        }
    }
}

struct TransformationReport {
    before: Arc<Grammar>,
    after: Arc<Grammar>,
    journal: Journal,
    method: Option<&'static str>,
}

impl Report for TransformationReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        let mut blocks = Vec::new();
        if self.journal.is_open() {
            blocks.push(match self.journal.steps.as_slice() {
                [] => Block::Note("Nothing needs to change.".to_owned()),
                steps => Block::Steps(steps),
            });
            if self.journal.omitted > 0 {
                blocks.push(Block::Note(format!(
                    "… and {}.",
                    counted(self.journal.omitted, "more step")
                )));
            }
        }
        blocks.push(Block::Grammar { grammar: &self.after, before: Some(&self.before) });
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            method: Option<&'static str>,
            grammar: GrammarFields<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            explanation: Option<Explanation<'a>>,
        }
        #[derive(serde::Serialize)]
        struct Explanation<'a> {
            steps: &'a [Step],
            omitted: usize,
        }
        let explanation = self
            .journal
            .is_open()
            .then_some(Explanation { steps: &self.journal.steps, omitted: self.journal.omitted });
        Box::new(Fields { method: self.method, grammar: GrammarFields(&self.after), explanation })
    }
}
