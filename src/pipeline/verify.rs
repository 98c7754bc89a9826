//! `--verify`: compares a transformation's result with what it was given.

use super::context::Context;
use super::wording;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::language::compare::{Comparison, Difference, Effort, Side, compare};
use crate::language::search::End;

pub(super) const BUG: &str = "this is a bug in cfgpipe; please report it with the grammar";

#[derive(serde::Serialize)]
pub(super) struct Verification {
    searched_length: u64,
    ended_by: End,
    sentences: usize,
    random_sentences: usize,
    covered_rules: usize,
    usable_rules: usize,
    /// The rules are the same, so no sentence was tried.
    is_unchanged: bool,
}

impl Context<'_> {
    pub(super) fn verify(&mut self, after: &Grammar) -> Result<Verification, Diagnostic> {
        let (before, pass) = (self.grammar.clone(), self.pass);
        let comparison = compare([&before, after], Effort::Check, &self.settings.progress)?;
        if let Some(Difference { sentence, only_in }) = &comparison.difference {
            let (grammar, fate) =
                if *only_in == Side::First { (&*before, "loses") } else { (after, "adds") };
            let message = format!(
                "`{pass}` changed the language: it {fate} {}",
                wording::sentence(grammar, sentence)
            );
            let error = Diagnostic::error(Code::Differs, message);
            return Err(if self.is_built_in { error.with_help(BUG) } else { error });
        }
        let verdict = if comparison.is_empty() {
            Diagnostic::warning(
                Code::NotCompared,
                format!("`{pass}` could not be checked: nothing could be compared"),
            )
        } else {
            Diagnostic::note(Code::Verified, format!("verified `{pass}`: no difference was found"))
        };
        self.report(verdict.with_help(wording::what_was_compared(&comparison)));
        let Comparison {
            reach,
            sentences,
            random_sentences,
            covered_rules,
            usable_rules,
            is_unchanged,
            ..
        } = comparison;
        let (searched_length, ended_by) = (reach.length, reach.ended_by);
        Ok(Verification {
            searched_length,
            ended_by,
            sentences,
            random_sentences,
            covered_rules,
            usable_rules,
            is_unchanged,
        })
    }
}
