//! Every guess at what a text means. Where it could mean two things, the likelier is taken, and
//! the evidence is kept. `docs/guessing.md` and `docs/notations.md` state these rules for users.

mod course;
mod ebnf;
mod foreign;
mod heads;
mod layout;
mod locate;
mod notation;
mod operators;
mod outline;
mod spacing;
mod words;
mod yacc;

pub(super) use foreign::suspected;
use heads::Heads;
use layout::Arrangement;
use locate::GrammarLocator;
use outline::Outline;
use spacing::WordSplitter;

use super::embedded;
use super::findings::Findings;
use super::input::Context;
use super::interpretation::{Assumption, Interpretation, Spacing};
use super::notation::Notation;
use super::options::ReadOptions;
use crate::diagnostic::Diagnostic;
use crate::limits::DEFAULT_MAX_SIZE;
use crate::source::{Source, SourceId};

/// Only a text that passes a limit adds to the findings, with places in the view. The error names a
/// notation that we do not read.
pub(super) fn guess(
    source: &Source,
    id: SourceId,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Interpretation, Diagnostic> {
    let extension = source.extension();
    let mut locator = GrammarLocator::new(source.text(), id, options, &extension);
    let known = locator.locate()?;
    let (grammar_text, may_be_ebnf) = (locator.grammar_text, locator.may_be_ebnf);
    let text = grammar_text.value.text(source.text());

    let asked =
        Interpretation { epsilons: options.epsilons.clone().into(), ..Interpretation::default() };
    let mut interpretation = asked.clone();
    interpretation.notation.value = known.unwrap_or_default();
    if matches!(interpretation.notation.value, Notation::Plain | Notation::Compact) {
        // A trial reading's errors are not the file's.
        let context = Context::new(text, id, &asked, Findings::default());
        let outline = Outline::of(&context, findings);
        match (known.is_none() && may_be_ebnf).then(|| operators::ebnf_evidence(&outline)).flatten()
        {
            _ if findings.has_stopped() => {}
            Some(evidence) => {
                interpretation.notation.value = Notation::Ebnf;
                if let Some(operator) = evidence.ambiguous_operator {
                    interpretation.notation.evidence.add(Assumption::EbnfOperator, operator);
                }
            }
            None => guess_plain(&outline, options, &mut interpretation),
        }
        interpretation.arrow.value = options.arrow.clone().unwrap_or(interpretation.arrow.value);
    }
    match interpretation.notation.value {
        Notation::Ebnf => {
            let arrow = options
                .arrow
                .as_deref()
                .map(embedded::separators::respelled)
                .or(locator.arrow.as_deref());
            interpretation.ebnf = ebnf::guess(text, id, arrow, &extension)
        }
        Notation::Yacc => interpretation.yacc = yacc::dialect(text, &extension),
        _ => {}
    }
    Ok(Interpretation { grammar_text, ..interpretation })
}

fn guess_plain(outline: &Outline, options: &ReadOptions, interpretation: &mut Interpretation) {
    let arrangement = Arrangement::guess(outline, options.bar.is_some(), interpretation);
    let heads = Heads::of(outline, &arrangement);
    let max_symbols = 2 * options.max_size.max(DEFAULT_MAX_SIZE);
    let splitter = WordSplitter { heads: &heads, epsilons: &options.epsilons, max_symbols };
    interpretation.spacing.value = match options.spacing {
        Some(Notation::Plain) => Spacing::Plain,
        Some(_) => splitter.compact(),
        None => splitter.guess(outline, &arrangement),
    };
    interpretation.notation.value = match interpretation.spacing.value {
        Spacing::Plain | Spacing::MostlyPlain => Notation::Plain,
        Spacing::Letters | Spacing::Words => Notation::Compact,
    };
    words::classify(outline, &arrangement, &splitter, interpretation);
    interpretation.layout.value.sort();
}
