//! Notes and warnings about things that a file says but a context-free grammar cannot hold:
//! precedence, predicates, further start symbols, differences such as `a - b`, and names that are
//! never defined.

use super::start;
use crate::ast::{DeclarationKind, File, Item, ItemKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, TerminalForm};
use crate::source::Span;
use crate::syntax::findings::Findings;
use crate::tools::Tool;
use crate::util::text::backticked;

/// Notes that most passes ignore the file's precedence. `marks` are the places of each `%prec`.
pub(super) fn on_precedence(
    file: &File,
    marks: impl Iterator<Item = Span>,
    findings: &mut Findings,
) {
    for declaration in &file.declarations {
        if matches!(declaration.kind, DeclarationKind::Precedence(..)) {
            note_precedence(declaration.span, findings);
        }
    }
    marks.for_each(|mark| note_precedence(mark, findings));
}

pub(super) fn on_what_is_left_out(file: &File, tool: &dyn Tool, findings: &mut Findings) {
    if let Some(second) = start::declared(file).nth(1) {
        findings.push(
            Diagnostic::note(
                Code::Guess,
                "there are several start symbols, and the first was taken",
            )
            .at(second.span, "")
            .with_help("`--start NAME` chooses another"),
        );
    }
    for file in file
        .with_imports()
        .filter(|file| tool.predicates_restrict_language() && !file.is_vocabulary)
    {
        file.walk(&mut |item| {
            if matches!(item.kind, ItemKind::Predicate) {
                let message =
                    "a predicate was left out, so the language may be larger than the parser's";
                findings.once("predicates", || {
                    Diagnostic::warning(Code::Omitted, message).at(item.span, "")
                });
            }
        });
    }
}

fn note_precedence(span: Span, findings: &mut Findings) {
    findings.once("precedence", || {
        let message =
            "most passes ignore precedence declarations, until `-p precedence` writes them into the rules";
        Diagnostic::note(Code::Omitted, message)
            .at(span, "")
            .with_help("only `lr` and `parse=lr` apply them directly; the other passes see an ambiguous grammar")
    });
}

/// Warns of each `a - b` that was read as one terminal. Only a difference of character sets can be
/// computed; any other is beyond a context-free grammar.
pub(super) fn on_differences(file: &File, grammar: &Grammar, findings: &mut Findings) {
    for id in
        grammar.terminals().filter(|&id| grammar.terminal_record(id).form == TerminalForm::Prose)
    {
        let origin = grammar.origin(id);
        let operand = file.item_at(origin).map(Item::kind);
        if matches!(operand, Some(ItemKind::Difference(_))) {
            findings.once("difference", || {
                let name = backticked(grammar.name(id));
                let message =
                    format!("a difference is not context-free, so {name} was read as one terminal");
                Diagnostic::warning(Code::NotContextFree, message).at(origin, "")
            });
        }
    }
}

/// Warns of undefined names, which the file's own tool would refuse and we read as terminals.
/// `lack` completes the sentence, as in "has no rule".
pub(super) fn on_undefined_names(grammar: &Grammar, lack: &str, findings: &mut Findings) {
    for id in grammar.terminals() {
        if grammar.terminal_record(id).form == TerminalForm::Reference {
            findings.once("undefined", || {
                let name = backticked(grammar.name(id));
                Diagnostic::warning(
                    Code::Guess,
                    format!("{name} {lack}, and was read as a terminal"),
                )
                .at(grammar.origin(id), "")
                .with_help("`-p lint` lists all such names")
            });
        }
    }
}
