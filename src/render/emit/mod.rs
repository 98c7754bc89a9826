//! Grammars in each notation, written so that they read back the same.

mod course;
mod names;
mod plain;

use std::borrow::Cow;
use std::io::{self, Write};

use names::Names;

use super::listing::Layout;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, NonterminalId};
use crate::text::{code, listed};
use crate::transform::without_ruleless;

/// A notation that cfgpipe writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// `A -> a B | *`, and `#` at the end.
    Course,
    /// `A -> a B | ε`.
    Plain,
    /// `<A> ::= "a" <B> | ""`.
    Bnf,
}

/// A grammar as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// The file's content.
    pub text: String,
    /// What had to be renamed or dropped.
    pub notes: Vec<Diagnostic>,
}

/// The grammar cannot be written: its start symbol is left without rules.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the language is empty and the start symbol {} is left without rules, so there is no grammar to write",
    code(start)
)]
pub struct EmitError {
    start: String,
}

impl From<EmitError> for Diagnostic {
    fn from(error: EmitError) -> Self {
        Diagnostic::error(Code::EmptyLanguage, error.to_string())
            .with_help("`-p lint` shows which non-terminals derive nothing")
    }
}

/// Writes a grammar so that [`read`](crate::read) gives it back, with no options needed.
///
/// Names that the notation cannot spell are replaced. A non-terminal without rules would come back
/// as a terminal, so it is dropped with the rules that use it. The notes tell of both.
///
/// # Errors
/// If that leaves the start symbol without rules.
pub fn emit(grammar: &Grammar, target: Target) -> Result<Emitted, EmitError> {
    let mut notes = Vec::new();
    let grammar = &*pruned(grammar, &mut notes)?;
    let mut out = Vec::new();
    let written = match target {
        Target::Course => course::write(grammar, &mut notes, &mut out),
        Target::Plain => plain::write_plain(grammar, &mut notes, &mut out),
        Target::Bnf => plain::write_bnf(grammar, &mut notes, &mut out),
    };
    written.expect("writing to memory cannot fail");
    Ok(Emitted { text: String::from_utf8(out).expect("only text was written"), notes })
}

fn pruned<'g>(
    grammar: &'g Grammar,
    notes: &mut Vec<Diagnostic>,
) -> Result<Cow<'g, Grammar>, EmitError> {
    if grammar.nonterminals().all(|id| grammar.has_rules(id)) {
        return Ok(Cow::Borrowed(grammar));
    }
    let (rest, dropped) = without_ruleless(grammar)
        .ok_or_else(|| EmitError { start: grammar.name(grammar.start()).to_owned() })?;
    let names = listed(dropped.iter().map(|&id| grammar.mention(id)), 8);
    let message = format!(
        "left out {names}, and the rules that use them: without rules, they would read back as terminals"
    );
    notes.push(
        Diagnostic::note(Code::Dropped, message).at(grammar.origin(dropped[0]), "derives nothing"),
    );
    Ok(Cow::Owned(rest))
}

/// In source order, but the start symbol first: most notations have no other way to name it.
fn start_first(grammar: &Grammar) -> Vec<NonterminalId> {
    let mut order = grammar.in_source_order();
    order.sort_by_key(|&id| id != grammar.start());
    order
}

fn write_rules(
    grammar: &Grammar,
    names: &Names,
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    start_first(grammar)
        .into_iter()
        .try_for_each(|lhs| layout.write(grammar, lhs, |symbol| names.get(symbol), out))
}
