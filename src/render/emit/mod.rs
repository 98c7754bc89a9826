//! Grammars in each notation, written so that they read back the same.

mod antlr;
mod course;
mod dot;
mod ebnf;
mod names;
mod plain;
mod yacc;

use std::borrow::Cow;
use std::io::{self, Write};

use names::Names;

use super::listing::Layout;
use crate::analysis::Usefulness;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, NonterminalId};
use crate::text::{code, is_unprintable, listed};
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
    /// The W3C's EBNF.
    Ebnf,
    /// A file for Bison.
    Yacc,
    /// A combined grammar for ANTLR 4, named `Grammar`. ANTLR wants its file named alike.
    Antlr,
    /// For Graphviz: which non-terminal uses which. This one does not read back.
    Dot,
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

/// The language is empty, which the notation or its tool cannot express.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[diagnostic(code("empty-language"))]
#[error(
    "the start symbol {} derives nothing, so the language is empty and there is no grammar to write",
    code(start)
)]
pub struct EmitError {
    start: String,
}

impl EmitError {
    fn of(grammar: &Grammar) -> Self {
        EmitError { start: grammar.name(grammar.start()).to_owned() }
    }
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
/// If that leaves the start symbol without rules. For Yacc, if the language is empty in any way,
/// since Bison refuses that.
pub fn emit(grammar: &Grammar, target: Target) -> Result<Emitted, EmitError> {
    emit_for_file(grammar, target, "Grammar")
}

/// `file_stem` is the name, less its extension, that the file will likely have.
pub(crate) fn emit_for_file(
    grammar: &Grammar,
    target: Target,
    file_stem: &str,
) -> Result<Emitted, EmitError> {
    let mut notes = Vec::new();
    let grammar =
        &*if target == Target::Dot { Cow::Borrowed(grammar) } else { pruned(grammar, &mut notes)? };
    if target == Target::Yacc && !Usefulness::of(grammar).is_productive(grammar.start()) {
        return Err(EmitError::of(grammar));
    }
    let mut out = Vec::new();
    let written = match target {
        Target::Course => course::write(grammar, &mut notes, &mut out),
        Target::Plain => plain::write_plain(grammar, &mut notes, &mut out),
        Target::Bnf => plain::write_bnf(grammar, &mut notes, &mut out),
        Target::Ebnf => ebnf::write(grammar, &mut notes, &mut out),
        Target::Yacc => yacc::write(grammar, &mut notes, &mut out),
        Target::Antlr => antlr::write(grammar, file_stem, &mut notes, &mut out),
        Target::Dot => dot::write(grammar, &mut out),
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
    let (rest, dropped) = without_ruleless(grammar).ok_or_else(|| EmitError::of(grammar))?;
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

fn is_ascii_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The name in quotes, with backslash escapes. `escape` spells a control character that has no letter.
fn escaped(name: &str, quote: char, escape: fn(char) -> String) -> String {
    let spell = |c: char| match c {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if c == quote || c == '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => escape(c),
        _ => c.to_string(),
    };
    format!("{quote}{}{quote}", name.chars().map(spell).collect::<String>())
}

/// The rules as parser generators' users lay them out.
fn write_blocks(
    grammar: &Grammar,
    names: &Names,
    empty: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    for lhs in start_first(grammar) {
        writeln!(out, "\n{}", names.get(lhs))?;
        for (index, rule) in grammar.rules_of(lhs).enumerate() {
            let symbols: Vec<&str> = rule.rhs.iter().map(|&symbol| names.get(symbol)).collect();
            writeln!(
                out,
                "    {} {}",
                if index == 0 { ':' } else { '|' },
                if symbols.is_empty() { empty.to_owned() } else { symbols.join(" ") }
            )?;
        }
        writeln!(out, "    ;")?;
    }
    Ok(())
}
