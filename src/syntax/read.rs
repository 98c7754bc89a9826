//! The steps of reading, in order.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::document::{Document, ReadError};
use super::findings::Findings;
use super::guess::guess;
use super::lower::{Lowered, Lowering, lower};
use super::notes::notes;
use super::options::ReadOptions;
use super::reading::{Notation, Reading};
use super::tree::Tree;
use super::{doubts, imports, mistakes, readers};
use crate::ast::{DeclarationKind, File, Rule};
use crate::diagnostic::{Code, decoding_diagnostic};
use crate::limits::DEFAULT_MAX_SIZE;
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
    // Repeated rules are still counted here, so a low limit waits for the exact size.
    let lowering = RefCell::new(Lowering::new(&reading, options.max_size.max(DEFAULT_MAX_SIZE)));
    // Imports, the user's words for ε and remarks on operators need the whole tree.
    let is_deferred = !findings.has_errors()
        && options.epsilons.is_empty()
        && matches!(
            notation,
            Notation::Course | Notation::Plain | Notation::Compact | Notation::Yacc
        );
    let mut file = File::default();
    if !findings.has_errors() {
        let consumer: &dyn Fn(&Rule) = &|rule| lowering.borrow_mut().add(rule);
        file = parse(
            (&source, id),
            &reading,
            is_deferred.then_some(consumer),
            &mut sources,
            &mut findings,
        );
    }
    let lowered = (!findings.has_errors())
        .then(|| lower(&file, lowering.into_inner(), options, &mut findings));
    if let Some(Ok(lowered)) = &lowered {
        doubts::check(source.text(), &reading, &file, &lowered.grammar, &mut findings);
    }
    let ast = Arc::new(if is_deferred {
        Tree::Deferred {
            source,
            id,
            reading: reading.into(),
            max_size: options.max_size,
            file: OnceLock::new(),
        }
    } else {
        Tree::Kept(file)
    });
    let mut blames_options = false;
    match lowered {
        Some(Ok(Lowered { grammar, duplicates, precedence })) => {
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
    (source, id): (&Source, SourceId),
    reading: &Reading,
    consumer: Option<&dyn Fn(&Rule)>,
    sources: &mut Sources,
    findings: &mut Findings,
) -> File {
    for note in notes(reading, source.text()) {
        findings.push(note);
    }
    let reader = readers::of(reading.notation.value);
    let mut file = readers::run(reader, (source.text(), id), reading, consumer, findings);
    if let Some(header) = file.declarations.first()
        && matches!(header.kind, DeclarationKind::Grammar(_))
        && source.text()[header.span.range()].starts_with("lexer")
    {
        findings.stop(mistakes::lexer_grammar(header.span));
    }
    imports::follow(&mut file, source.path(), reading, sources, findings);
    file
}
