//! The readers: one parser for each notation, which turns text into an AST.
//!
//! Each reader is a recursive-descent parser written with nom. Its module comment gives the
//! notation's grammar, and it has a function for each production. Shortcuts for speed belong in the
//! token functions below the productions, with a test that shows that they change nothing.
//!
//! A reader does not decide which notation or dialect a text is in: `guess` has done that. Nor does
//! it expand operators such as `*`: `lower` does that afterwards. Read `course` first.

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

/// A parser for a whole file.
pub(super) type Reader = fn(Input) -> Parsed<File>;

/// The reader for a notation.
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

/// Reads rules that are built into the program, such as ABNF's core rules. Their spans do not refer
/// to the user's file.
pub(super) fn built_in(notation: Notation, text: &str) -> Vec<Rule> {
    let interpretation = Interpretation::default();
    let mut findings = Findings::default();
    run(of(notation), (text, SourceId::LIBRARY), &interpretation, None, &mut findings).rules
}

/// Runs a reader over a whole text, and adds its diagnostics to `findings`. If there is a
/// `consumer`, it receives the rules, and the returned file has none.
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
    // Recovery should leave nothing unread. If it does, a partial grammar must not be accepted.
    if read_to < text.len() && !context.findings.borrow().has_errors() {
        let error = Diagnostic::error(Code::Syntax, "the text cannot be read from here on");
        context.report(error.at(context.span(read_to..read_to), ""));
    }
    *findings = context.findings.take();
    File { span: context.span(0..text.len()), comments: context.comments.take(), ..file }
}
