//! Every guess at what a text means. Where it could mean two things, the likelier is taken, and
//! the evidence is kept. `docs/guessing.md` and `docs/notations.md` state these rules for users.

mod course;
mod dialect;
mod foreign;
mod heads;
mod layout;
mod notation;
mod operators;
mod outline;
mod spacing;
mod viewer;
mod words;
mod yacc;

pub(super) use foreign::suspected;
use heads::Heads;
use layout::Arrangement;
use outline::Outline;
use spacing::Words;
use viewer::Viewer;

use super::embedded;
use super::findings::Findings;
use super::input::Context;
use super::notation::Notation;
use super::options::ReadOptions;
use super::reading::{Doubt, Reading, Spacing};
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
) -> Result<Reading, Diagnostic> {
    let extension = source.extension();
    let mut viewer = Viewer::new(source.text(), id, options, &extension);
    let known = viewer.settle()?;
    let (view, may_be_ebnf) = (viewer.view, viewer.may_be_ebnf);
    let text = view.value.text(source.text());

    let asked = Reading { epsilons: options.epsilons.clone().into(), ..Reading::default() };
    let mut reading = asked.clone();
    reading.notation.value = known.unwrap_or_default();
    if matches!(reading.notation.value, Notation::Plain | Notation::Compact) {
        // A trial reading's errors are not the file's.
        let context = Context::new(text, id, &asked, Findings::default());
        let outline = Outline::of(&context, findings);
        match (known.is_none() && may_be_ebnf).then(|| operators::ebnf_evidence(&outline)).flatten()
        {
            _ if findings.has_stopped() => {}
            Some(evidence) => {
                reading.notation.value = Notation::Ebnf;
                if let Some(operator) = evidence.doubt {
                    reading.notation.evidence.add(Doubt::EbnfOperator, operator);
                }
            }
            None => plain(&outline, options, &mut reading),
        }
        reading.arrow.value = options.arrow.clone().unwrap_or(reading.arrow.value);
    }
    match reading.notation.value {
        Notation::Ebnf => {
            let arrow = options
                .arrow
                .as_deref()
                .map(embedded::marks::respelled)
                .or(viewer.arrow.as_deref());
            reading.ebnf = dialect::guess(text, id, arrow, &extension)
        }
        Notation::Yacc => reading.yacc = yacc::dialect(text, &extension),
        _ => {}
    }
    Ok(Reading { view, ..reading })
}

fn plain(outline: &Outline, options: &ReadOptions, reading: &mut Reading) {
    let arrangement = Arrangement::guess(outline, options.bar.is_some(), reading);
    let heads = Heads::of(outline, &arrangement);
    let most_symbols = 2 * options.max_size.max(DEFAULT_MAX_SIZE);
    let words = Words { heads: &heads, epsilons: &options.epsilons, most_symbols };
    reading.spacing.value = match options.spacing {
        Some(Notation::Plain) => Spacing::Plain,
        Some(_) => words.compact(),
        None => words.guess(outline, &arrangement),
    };
    reading.notation.value = match reading.spacing.value {
        Spacing::Plain | Spacing::MostlyPlain => Notation::Plain,
        Spacing::Letters | Spacing::Words => Notation::Compact,
    };
    words::settle(outline, &arrangement, &words, reading);
    reading.layout.value.sort();
}
