//! The `equiv` pass: searches for a sentence that only one of two grammars derives.
//!
//! If the current grammar is `S -> a S | a` and `equiv=FILE` names `S -> a S | ε`, it reports the
//! empty sentence, and the run fails. Equivalence is undecidable, so finding no difference is
//! usually no proof; the report then says what `language::compare` tried.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, with_disjoint_sets};
use crate::language::compare::{Comparison, Effort, Side, compare};
use crate::language::search::End;
use crate::parse::Parser;
use crate::pipeline::context::Context;
use crate::pipeline::pass::{Action, PassResult};
use crate::pipeline::report::{Block, Report};
use crate::pipeline::wording;
use crate::syntax::read_into;
use crate::util::text::{io_reason, printable};

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let file = argument
        .filter(|file| !file.is_empty())
        .ok_or("needs the other grammar: `equiv=FILE`")?
        .to_owned();
    Ok(Arc::new(move |context| run(context, &file)))
}

fn run(context: &mut Context, file: &str) -> PassResult {
    let name = format!("`{}`", printable(file));
    let source = context.document.options.open(file.as_ref()).map_err(|error| {
        Diagnostic::error(Code::Usage, format!("cannot read {name}: {}", io_reason(&error)))
    })?;
    // The other file joins this run's sources, so that its diagnostics can be shown.
    let options = context.document.options.for_another_file();
    let other = match read_into(context.sources.clone(), source, &options) {
        Ok(document) => document,
        Err(error) => {
            context.sources = error.sources;
            context.diagnostics.extend(error.diagnostics);
            return Err(Diagnostic::error(
                Code::Syntax,
                format!(
                    "`equiv` has nothing to compare with, as {name} could not be read as a grammar"
                ),
            ));
        }
    };
    context.sources = other.sources;
    context.diagnostics.extend(other.diagnostics);
    let mut report = compared([&context.grammar, &other.grammar], &name, context)?;
    if report.differs_only_in_splitting() {
        let [this, other] = [&*context.grammar, &*other.grammar].map(|grammar| {
            grammar.with_strings_spelled_out(|_| true).unwrap_or_else(|| grammar.clone())
        });
        report = compared([&this, &other], &name, context)?;
    }
    if report.comparison.is_empty() {
        let warning = Diagnostic::warning(Code::NotCompared, "nothing could be compared");
        context.report(warning.with_help(wording::describe_comparison(&report.comparison)));
    }
    if let Some(difference) = report.difference() {
        context.report(Diagnostic::error(
            Code::Differs,
            format!("the languages differ: {difference}"),
        ));
    }
    Ok(Box::new(report))
}

fn compared(
    grammars: [&Grammar; 2],
    other_name: &str,
    context: &Context,
) -> Result<EquivReport, Diagnostic> {
    // Split character sets alike in both grammars, so that `[a-z]` in one is the same terminals as
    // `'a' | [b-z]` in the other.
    let [this, other] = with_disjoint_sets(grammars, context.settings.max_size)?;
    let comparison = compare([&this, &other], Effort::Search, &context.settings.progress)?;
    let (this, other) = (this.into_owned(), other.into_owned());
    Ok(EquivReport { this, other, other_name: other_name.to_owned(), comparison })
}

struct EquivReport {
    this: Grammar,
    other: Grammar,
    /// The other grammar's file name, in backticks.
    other_name: String,
    comparison: Comparison,
}

impl EquivReport {
    fn grammar(&self, side: Side) -> &Grammar {
        if side == Side::First { &self.this } else { &self.other }
    }

    /// Whether the difference may be no more than `"ab"` against `"a" "b"`: a grammar is over
    /// characters, and the one that lacks the sentence still accepts its text.
    fn differs_only_in_splitting(&self) -> bool {
        let Some(difference) = &self.comparison.difference else { return false };
        let grammar = self.grammar(difference.only_in);
        let lacking = if difference.only_in == Side::First { &self.other } else { &self.this };
        let example = |&id| grammar.terminal_record(id).example();
        let text = Vec::from_iter(difference.sentence.iter().map(example)).concat();
        (grammar.is_over_characters() || lacking.is_over_characters())
            && Parser::new(lacking).is_ok_and(|mut parser| parser.parse(&text).is_ok())
    }

    /// A clause that says which grammar derives which extra sentence, or `None` if none was found.
    fn difference(&self) -> Option<String> {
        let difference = self.comparison.difference.as_ref()?;
        let sentence = wording::sentence(self.grammar(difference.only_in), &difference.sentence);
        Some(match difference.only_in {
            Side::First => {
                format!("this grammar derives {sentence}, and {} does not", self.other_name)
            }
            Side::Second => {
                format!("{} derives {sentence}, and this grammar does not", self.other_name)
            }
        })
    }
}

impl Report for EquivReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        vec![Block::Note(match self.difference() {
            Some(difference) => format!("The languages differ: {difference}."),
            None if self.comparison.is_empty() => {
                format!("Nothing could be compared with {}.", self.other_name)
            }
            None => format!(
                "No difference from {} was found. {}",
                self.other_name,
                wording::describe_comparison(&self.comparison)
            ),
        })]
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<S> {
            sentence: Option<S>,
            searched_length: u64,
            ended_by: End,
            only_in: Option<&'static str>,
        }
        let difference = self.comparison.difference.as_ref();
        Box::new(Fields {
            sentence: difference
                .map(|found| self.grammar(found.only_in).keys(found.sentence.iter().copied())),
            searched_length: self.comparison.reach.length,
            ended_by: self.comparison.reach.ended_by,
            only_in: difference
                .map(|found| if found.only_in == Side::First { "this" } else { "other" }),
        })
    }
}
