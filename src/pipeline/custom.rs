//! Custom passes, which a program that uses the library defines with a closure.
//!
//! `Pass::analysis` wraps a closure that returns lines of text, and `Pass::transformation` one that
//! returns a new grammar. The closure sees the run through `PassContext`, the public part of
//! `Context`. There is a complete program in `examples/`.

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
    /// The document that was read. The origin of a rule or symbol, even in a transformed grammar,
    /// is a span that can be looked up in this document's [AST](Document::ast).
    pub fn document(&self) -> &Document {
        self.0.document
    }

    /// The pipeline's style and size limit.
    pub fn options(&self) -> transform::Options {
        self.0.transform_options()
    }

    /// Whether the run has been [cancelled](crate::Pipeline::cancel_when). A slow pass should check
    /// this regularly, and return at once if it is true. The pass's result is then discarded.
    pub fn is_cancelled(&self) -> bool {
        cancel::is_requested()
    }

    /// Adds a diagnostic. An error makes the run fail, but later passes still run.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.0.report(diagnostic);
    }
}

impl Pass {
    /// A pass that inspects the grammar and returns lines of text as its result. In JSON they are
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
                let grammar = context.grammar.clone();
                let lines = run(&grammar, &mut PassContext(context))?;
                Ok(Box::new(Lines(lines)))
            }),
        )
    }

    /// A pass that replaces the grammar for the passes after it. The new grammar is most easily
    /// made with a [`transform::Editor`]. It is printed, explained and verified like the result of
    /// a built-in pass. A parse tree of the new grammar is converted back by parsing its sentence
    /// again with the old grammar. An `Err` ends the run.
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
                after.history = before.history.continued();
                // The lineage says how parse trees are converted back. Whatever the closure left
                // there is replaced: by a link to `before` alone, if trees are wanted at all.
                after.lineage = Lineage::Forgotten;
                if context.transform_options().keeps_trees {
                    after = after.made_from(before, None);
                }
                // From here on, the result is treated like that of a built-in pass.
                let transformed = context.transform_unexplained(|_, _| Ok(after))?;
                Ok(Box::new(context.adopt(transformed, &NO_POSTCONDITION)?))
            }),
        )
    }

    fn custom(name: &'static str, action: Action) -> Self {
        Pass { is_built_in: false, ..Pass::built_in(name, action) }
    }
}

/// The report of a custom analysis.
struct Lines(Vec<String>);

impl Report for Lines {
    fn blocks(&self) -> Vec<Block<'_>> {
        vec![Block::Lines(Box::new(self.0.iter().map(|line| printable(line).into_owned())))]
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        Box::new(Object(std::iter::once(("lines", &self.0))))
    }
}
