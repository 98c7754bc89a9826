//! The steps of reading, in order.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::document::{Document, ReadError};
use super::findings::Findings;
use super::guess::{guess, suspected};
use super::input::Context;
use super::lower::{Lowered, Lowering, lower};
use super::notation::Notation;
use super::notes::notes;
use super::options::ReadOptions;
use super::reading::{Decision, Reading};
use super::tree::Tree;
use super::{doubts, imports, mistakes, readers};
use crate::ast::{DeclarationKind, File, Rule};
use crate::diagnostic::{Code, Diagnostic, decoding_diagnostic};
use crate::limits::DEFAULT_MAX_SIZE;
use crate::source::{Source, SourceId, Sources, Span};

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
    let decoding = decoding_diagnostic(&source, id);
    let guessed = match decoding.clone().filter(Diagnostic::is_error) {
        Some(error) => Err(error),
        None => guess(&source, id, options, &mut findings),
    };
    let mut reading = guessed.unwrap_or_else(|error| {
        findings.push(error);
        Reading::default()
    });
    if findings.has_errors() {
        reading.notation.value = options.notation.unwrap_or(reading.notation.value);
    }
    let notation = reading.notation.value;
    // Repeated rules are still counted here, so a low limit waits for the exact size.
    let lowering = Lowering::new(&reading, options.max_size.max(DEFAULT_MAX_SIZE));
    let lowering = RefCell::new(lowering.expecting(source.text().len()));
    // Imports, the user's words for ε and remarks on operators need the whole tree.
    let is_deferred = !findings.has_errors()
        && options.epsilons.is_empty()
        && reading.view.value.is_whole_file()
        && matches!(
            notation,
            Notation::Course | Notation::Plain | Notation::Compact | Notation::Yacc
        );
    let mut file = File::default();
    if !findings.has_errors() {
        let consumer: &dyn Fn(&Rule) = &|rule| lowering.borrow_mut().add(rule);
        file = parse((&source, id), &reading, is_deferred.then_some(consumer), &mut findings);
    }
    into_document(&mut file, &reading, source.text(), &mut findings);
    decoding.filter(|note| !note.is_error()).into_iter().for_each(|note| findings.push(note));
    imports::follow(&mut file, source.path(), &reading, &mut sources, &mut findings);
    if findings.has_syntax_errors()
        && options.notation.is_none()
        && let Some(error) = suspected(&source.extension(), source.text(), id)
    {
        findings = Findings::default();
        findings.push(error);
    }
    let lowered = (!findings.has_errors())
        .then(|| lower(&file, lowering.into_inner(), options, &mut findings));
    if let Some(Ok(lowered)) = &lowered {
        doubts::check(source.text(), &reading, &file, &lowered.grammar, &mut findings);
    }
    let reading = Arc::new(reading);
    let ast = Arc::new(if is_deferred {
        Tree::Deferred {
            source,
            id,
            reading: reading.clone(),
            max_size: options.max_size,
            declarations: file.declarations,
            file: OnceLock::new(),
        }
    } else {
        Tree::Kept(file)
    });
    let mut blames_options = false;
    match lowered {
        Some(Ok(Lowered { grammar, duplicates, precedence, has_inner_actions })) => {
            return Ok(Document {
                sources,
                notation,
                ast,
                grammar: Arc::new(grammar),
                diagnostics: findings.finish(),
                duplicates,
                precedence,
                has_inner_actions,
                options: options.clone(),
                reading,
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

/// The AST of the view.
fn parse(
    (source, id): (&Source, SourceId),
    reading: &Reading,
    consumer: Option<&dyn Fn(&Rule)>,
    findings: &mut Findings,
) -> File {
    let text = reading.view.value.text(source.text());
    notes(reading.clues(), reading, text).into_iter().for_each(|note| findings.push(note));
    let file =
        readers::run(readers::of(reading.notation.value), (text, id), reading, consumer, findings);
    if let Some(header) = file.declarations.first()
        && matches!(header.kind, DeclarationKind::Grammar(_))
        && text[header.span.range()].starts_with("lexer")
    {
        findings.stop(mistakes::lexer_grammar(header.span));
    }
    file
}

/// From here on, every place is one in the file itself.
fn into_document(file: &mut File, reading: &Reading, text: &str, findings: &mut Findings) {
    let Decision { value: view, evidence } = &reading.view;
    if !view.is_whole_file() {
        findings.move_spans(|span| view.place(span));
        file.move_spans(&|span| view.place(span));
        file.span = Span::new(file.span.source(), 0..text.len());
        file.comments.extend(&view.skipped);
        file.comments.sort_unstable();
        let context = Context::new(text, file.span.source(), reading, std::mem::take(findings));
        readers::levels::add(file, &view.levels, &context);
        *findings = context.findings.take();
    }
    notes(evidence.clues(), reading, text).into_iter().for_each(|note| findings.push(note));
}
