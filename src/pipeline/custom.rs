//! Passes that a program on the library writes itself.

use std::fmt;
use std::sync::Arc;

use super::context::Context;
use super::pass::{Action, Pass};
use super::report::{Block, Report};
use super::transformation::Postcondition;
use crate::cancel;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Lineage};
use crate::syntax::Document;
use crate::transform;
use crate::util::json::Object;
use crate::util::text::printable;

/// What a pass of your own sees while it runs.
pub struct PassContext<'a, 'run>(&'a mut Context<'run>);

impl fmt::Debug for PassContext<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PassContext").field("pass", &self.0.pass).finish_non_exhaustive()
    }
}

impl PassContext<'_, '_> {
    /// What was read. Origins lead from any later grammar into its [AST](Document::ast).
    pub fn document(&self) -> &Document {
        self.0.document
    }

    /// The pipeline's style and size limit.
    pub fn options(&self) -> transform::Options {
        self.0.transform_options()
    }

    /// Whether the run has been [cancelled](crate::Pipeline::cancel_when). A long pass should ask
    /// now and then, and return at once if so. Its result is then thrown away.
    pub fn is_cancelled(&self) -> bool {
        cancel::is_requested()
    }

    /// Adds a finding. An error fails the run, but the passes go on.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.0.report(diagnostic);
    }
}

impl Pass {
    /// A pass that looks at the grammar, and gives lines of text for its result. In JSON they are
    /// the field `lines`. An `Err` ends the run.
    pub fn analysis(
        name: &'static str,
        run: impl Fn(&Grammar, &mut PassContext) -> Result<Vec<String>, Diagnostic>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Pass::custom(
            name,
            Arc::new(move |context| {
                Ok(Box::new(Lines(run(&context.grammar.clone(), &mut PassContext(context))?)))
            }),
        )
    }

    /// A pass that gives the next one another grammar, most easily made with a
    /// [`transform::Editor`]. It is printed, explained and verified as ours are. A tree is undone
    /// by parsing its sentence with the grammar before. An `Err` ends the
    /// run.
    pub fn transformation(
        name: &'static str,
        run: impl Fn(&Grammar, &mut PassContext) -> Result<Grammar, Diagnostic> + Send + Sync + 'static,
    ) -> Self {
        const NO_POSTCONDITION: Postcondition = Postcondition { claim: "", holds: |_, _| true };
        Pass::custom(
            name,
            Arc::new(move |context| {
                let before = context.grammar.clone();
                let mut after = run(&before, &mut PassContext(context))?;
                (after.history, after.lineage) = (before.history.continued(), Lineage::Forgotten);
                if context.transform_options().keeps_trees {
                    after = after.made_from(before, None);
                }
                let transformed = context.transform_unexplained(|_, _| Ok(after))?;
                Ok(Box::new(context.adopt(transformed, &NO_POSTCONDITION)?))
            }),
        )
    }

    fn custom(name: &'static str, action: Action) -> Self {
        Pass { is_built_in: false, ..Pass::built_in(name, action) }
    }
}

struct Lines(Vec<String>);

impl Report for Lines {
    fn blocks(&self) -> Vec<Block<'_>> {
        vec![Block::Lines(Box::new(self.0.iter().map(|line| printable(line).into_owned())))]
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        Box::new(Object(std::iter::once(("lines", &self.0))))
    }
}
