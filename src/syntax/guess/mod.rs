//! Every guess at what a text means, apart from the parsers. Where a text could mean two things,
//! the likelier is taken, and a note says which and how to get the other. `docs/notations.md`
//! states these rules for users.

mod course;
pub(super) mod dialect;
pub(super) mod doubts;
pub(super) mod layout;
pub(super) mod notation;
pub(super) mod operators;
pub(super) mod spacing;
mod yacc;

use super::findings::Findings;
use super::input::Context;
use super::options::ReadOptions;
use super::reading::{Notation, Reading};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, SourceId, Span};

pub(super) fn guess(
    source: &Source,
    id: SourceId,
    options: &ReadOptions,
    _: &mut Findings,
) -> Reading {
    let mut reading = Reading { epsilons: options.epsilons.clone().into(), ..Reading::default() };
    let context = Context::new(source.text(), id, &reading, Findings::default());
    let known =
        options.notation.or_else(|| notation::by_name_or_marks(source.name(), context.input()));
    reading.notation.value = known.unwrap_or_default();
    if known == Some(Notation::Yacc) {
        reading.yacc = yacc::dialect(source.text());
    }
    reading
}

fn note(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::note(Code::Guess, message).at(at, "").with_help(help)
}

fn warning(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::Guess, message).at(at, "").with_help(help)
}
