//! Every guess at what a text means. Where it could mean two things, the likelier is taken, and
//! the evidence is kept. `docs/notations.md` states these rules for users.

mod course;
mod dialect;
mod heads;
mod layout;
mod notation;
mod operators;
mod outline;
mod spacing;
mod words;
mod yacc;

use heads::Heads;
use layout::Arrangement;
use outline::Outline;
use spacing::Words;

use super::findings::Findings;
use super::input::Context;
use super::options::ReadOptions;
use super::reading::{Doubt, Notation, Reading, Spacing};
use crate::limits::DEFAULT_MAX_SIZE;
use crate::source::{Source, SourceId};

/// Only a text that passes a limit adds to the findings.
pub(super) fn guess(
    source: &Source,
    id: SourceId,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Reading {
    let asked = Reading { epsilons: options.epsilons.clone().into(), ..Reading::default() };
    let mut reading = asked.clone();
    // A trial reading's errors are not the file's.
    let context = Context::new(source.text(), id, &asked, Findings::default());
    let known =
        options.notation.or_else(|| notation::by_name_or_marks(source.name(), context.input()));
    reading.notation.value = known.unwrap_or_default();
    if matches!(reading.notation.value, Notation::Plain | Notation::Compact) {
        let outline = Outline::of(&context, findings);
        match known.is_none().then(|| operators::ebnf_evidence(&outline)).flatten() {
            _ if findings.has_stopped() => {}
            Some(evidence) => {
                reading.notation.value = Notation::Ebnf;
                if let Some(operator) = evidence.doubt {
                    reading.notation.evidence.add(Doubt::EbnfOperator, operator);
                }
            }
            None => plain(&outline, options, &mut reading),
        }
    }
    match reading.notation.value {
        Notation::Ebnf => reading.ebnf = dialect::guess(source.text(), id),
        Notation::Yacc => reading.yacc = yacc::dialect(source.text()),
        _ => {}
    }
    reading
}

fn plain(outline: &Outline, options: &ReadOptions, reading: &mut Reading) {
    let arrangement = Arrangement::guess(outline, reading);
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
