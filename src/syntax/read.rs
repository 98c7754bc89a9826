//! The steps of reading, in order.

use std::sync::Arc;

use super::document::{Document, ReadError};
use super::findings::Findings;
use super::guess::guess;
use super::lower::{Lowered, lower};
use super::notes::notes;
use super::options::ReadOptions;
use super::reading::{Notation, Reading};
use super::{doubts, imports, mistakes, readers};
use crate::ast::{DeclarationKind, File};
use crate::diagnostic::{Code, decoding_diagnostic};
use crate::source::{Source, SourceId, Sources};

/// Reads a grammar.
///
/// # Errors
/// With every mistake found, if the text is no grammar or passes a limit.
pub fn read(source: Source, options: &ReadOptions) -> Result<Document, ReadError> {
    read_into(Sources::default(), source, options)
}

/// Reads a further grammar, whose spans must not clash with those of `sources`.
pub(crate) fn read_into(
    mut sources: Sources,
    source: Source,
    options: &ReadOptions,
) -> Result<Document, ReadError> {
    let source = Arc::new(source);
    let id = sources.add(source.clone());
    let mut findings = Findings::new(options.max_size);
    if let Some(diagnostic) = decoding_diagnostic(&source, id) {
        findings.push(diagnostic);
    }
    let reading = guess(&source, id, options, &mut findings);
    let notation = reading.notation.value;
    let mut ast = File::default();
    if !findings.has_errors() {
        ast = parse(&source, id, &reading, &mut sources, &mut findings);
    }

    let lowered = (!findings.has_errors()).then(|| lower(&ast, &reading, options, &mut findings));
    let mut blames_options = false;
    let ast = Arc::new(ast);
    match lowered {
        Some(Ok(Lowered { grammar, duplicates, precedence })) => {
            doubts::check(source.text(), &reading, &ast, &grammar, &mut findings);
            return Ok(Document {
                sources,
                notation,
                ast,
                grammar: Arc::new(grammar),
                diagnostics: findings.finish(),
                duplicates,
                precedence,
                options: options.clone(),
            });
        }
        Some(Err(error)) => {
            blames_options = error.kind() == Code::UnknownStart && options.start.is_some();
            findings.push(error);
        }
        None => {}
    }
    let (diagnostics, located) = (findings.finish(), Default::default());
    Err(ReadError { sources, notation, ast, diagnostics, blames_options, located })
}

/// The AST of the text, with the files that it imports.
fn parse(
    source: &Source,
    id: SourceId,
    reading: &Reading,
    sources: &mut Sources,
    findings: &mut Findings,
) -> File {
    for note in notes(reading, source.text()) {
        findings.push(note);
    }
    let reader = match reading.notation.value {
        Notation::Course => readers::course::file,
        Notation::Yacc => readers::yacc::file,
        Notation::Plain | Notation::Compact => readers::plain::file,
        Notation::Ebnf => readers::ebnf::file,
        Notation::Antlr => readers::antlr::file,
    };
    let mut file = readers::run(reader, source.text(), id, reading, findings);
    if let Some(header) = file.declarations.first()
        && matches!(header.kind, DeclarationKind::Grammar(_))
        && source.text()[header.span.range()].starts_with("lexer")
    {
        findings.stop(mistakes::lexer_grammar(header.span));
    }
    imports::follow(&mut file, source.path(), reading, sources, findings);
    file
}
