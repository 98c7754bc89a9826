//! A reader for each notation: its grammar, written with nom. Readers guess nothing, and rewrite
//! nothing. `course` is the one to read first.

mod abnf;
pub(super) mod antlr;
pub(super) mod course;
pub(super) mod ebnf;
mod lark;
pub(super) mod levels;
mod menhir;
pub(super) mod plain;
pub(super) mod yacc;

use super::findings::Findings;
use super::input::{Context, Input, Parsed};
use super::interpretation::Interpretation;
use super::notation::Notation;
use crate::ast::{File, Rule};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::SourceId;

pub(super) type Reader = fn(Input) -> Parsed<File>;

pub(super) fn of(notation: Notation) -> Reader {
    match notation {
        Notation::Course => course::file,
        Notation::Plain | Notation::Compact => plain::file,
        Notation::Ebnf => ebnf::file,
        Notation::Yacc => yacc::file,
        Notation::Antlr => antlr::file,
        Notation::Abnf => abnf::file,
        Notation::Lark => lark::file,
        Notation::Menhir => menhir::file,
    }
}

/// The rules of a text of our own. Their places mean nothing.
pub(super) fn built_in(notation: Notation, text: &str) -> Vec<Rule> {
    let (interpretation, mut findings) = Default::default();
    run(of(notation), (text, SourceId::MAIN), &interpretation, None, &mut findings).rules
}

/// Runs a reader over a whole text. The rules go to the consumer, if there is one.
pub(super) fn run(
    reader: Reader,
    (text, source): (&str, SourceId),
    interpretation: &Interpretation,
    consumer: Option<&dyn Fn(&Rule)>,
    findings: &mut Findings,
) -> File {
    findings.restart_counting();
    let context = Context {
        consumer,
        ..Context::new(text, source, interpretation, std::mem::take(findings))
    };
    let (file, read_to) = match reader(context.input()) {
        Ok((rest, file)) => (file, rest.location_offset()),
        Err(_) => (File::default(), 0),
    };
    // Recovery leaves nothing unread, but if it ever did, that must not pass for the whole file.
    if read_to < text.len() && !context.findings.borrow().has_errors() {
        let error = Diagnostic::error(Code::Syntax, "the text cannot be read from here on");
        context.report(error.at(context.span(read_to..read_to), ""));
    }
    *findings = context.findings.take();
    File { span: context.span(0..text.len()), comments: context.comments.take(), ..file }
}
