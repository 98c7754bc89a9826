//! Every guess at what a text means, apart from the parsers. Where a text could mean two things,
//! the likelier is taken, and a note says which and how to get the other. `docs/notations.md`
//! states these rules for users.

pub(super) mod dialect;
pub(super) mod doubts;
pub(super) mod layout;
pub(super) mod notation;
pub(super) mod operators;
pub(super) mod spacing;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

fn note(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::note(Code::Guess, message).at(at, "").with_help(help)
}

fn warning(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::Guess, message).at(at, "").with_help(help)
}
