//! Text to [`Grammar`](crate::Grammar): a reader for each notation, one AST, and its lowering.

mod antlr;
mod ast;
mod code;
mod course;
mod document;
mod ebnf;
mod findings;
mod guess;
mod interner;
mod literals;
mod lower;
mod mistakes;
mod plain;
mod scan;
mod yacc;

use std::sync::Arc;

use ast::{Ast, NameId};
pub use document::{Document, ReadError};
use findings::Findings;
use guess::layout::Layout;
pub(crate) use plain::marks::{LONGEST_ANGLE_NAME, bare_value, is_name as is_plain_name};
use plain::outline::Outline;
use scan::Input;

use crate::diagnostic::{Code, Diagnostic};
use crate::limits::{DEFAULT_MAX_SIZE, HIGHEST_MAX_SIZE, MAX_FILE_BYTES};
use crate::source::{Flaw, Source, SourceId, Sources, Span};
use crate::text::{code, nearest};

/// A way of writing grammars that cfgpipe reads. `docs/notations.md` defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Notation {
    /// `A -> a B | * B -> b * #`.
    Course,
    /// Textbook notation, classic BNF and NLTK's `.cfg`: `E -> E + T | T`.
    Plain,
    /// As plain, but typed without spaces: `E->E+T|T`.
    Compact,
    /// The W3C's, ISO 14977, and Wirth's and Go's: `list ::= item ("," item)*`.
    Ebnf,
    /// Yacc, Bison, goyacc and grmtools.
    Yacc,
    /// ANTLR 4 parser and combined grammars.
    Antlr,
}

/// How to [`read`] a text. By default the notation is detected and the file gives the start symbol.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    notation: Option<Notation>,
    /// Which of plain and compact a text is, if it is either.
    spacing: Option<Notation>,
    start: Option<String>,
    epsilons: Vec<String>,
    max_size: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions {
            notation: None,
            spacing: None,
            start: None,
            epsilons: Vec::new(),
            max_size: DEFAULT_MAX_SIZE,
        }
    }
}

impl ReadOptions {
    /// Reads this notation, whatever the text looks like.
    #[must_use]
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self.spacing = matches!(notation, Notation::Plain | Notation::Compact).then_some(notation);
        self
    }

    /// Makes this non-terminal the start symbol.
    #[must_use]
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.start = Some(name.into());
        self
    }

    /// Reads this word as the empty string, where it is a whole alternative. May be repeated.
    #[must_use]
    pub fn epsilon(mut self, word: impl Into<String>) -> Self {
        self.epsilons.push(word.into());
        self
    }

    /// For a second grammar by the same hand: its notation and start symbol are its own.
    pub(crate) fn for_another_file(&self) -> Self {
        ReadOptions { notation: None, start: None, ..self.clone() }
    }

    /// Refuses a grammar of a greater [size](crate::Grammar::size). The default is 10,000,000.
    #[must_use]
    pub fn max_size(mut self, symbols: usize) -> Self {
        self.max_size = symbols.min(HIGHEST_MAX_SIZE);
        self
    }
}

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
    let (ast, notation) = match findings.has_errors() {
        true => (Ast::default(), options.notation.unwrap_or(Notation::Plain)),
        false => parse(&source, id, options, &mut sources, &mut findings),
    };
    let mut blames_options = false;
    if !findings.has_errors() {
        match start_symbol(&ast, options, id).map(|start| lower::lower(&ast, start, options)) {
            Ok(Ok((grammar, repeats))) => {
                return Ok(Document {
                    sources,
                    notation,
                    grammar: Arc::new(grammar),
                    diagnostics: findings.finish(),
                    repeats,
                    options: options.clone(),
                });
            }
            Ok(Err(limit)) => findings.push(limit.into()),
            Err(diagnostic) => {
                blames_options = diagnostic.kind() == Code::UnknownStart && options.start.is_some();
                findings.push(diagnostic);
            }
        }
    }
    Err(ReadError { sources, notation, diagnostics: findings.finish(), blames_options })
}

fn parse<'s>(
    source: &'s Source,
    id: SourceId,
    options: &ReadOptions,
    sources: &mut Sources,
    findings: &mut Findings,
) -> (Ast<'s>, Notation) {
    let input = Input::new_extra(source.text(), id);
    let notation =
        options.notation.or_else(|| guess::notation::by_name_or_marks(source.name(), input));
    match notation {
        Some(Notation::Course) => (course::read(input, findings), Notation::Course),
        Some(Notation::Ebnf) => (ebnf::read(input, findings), Notation::Ebnf),
        Some(Notation::Yacc) => (yacc::read(input, findings), Notation::Yacc),
        Some(Notation::Antlr) => {
            (antlr::read(input, source.path(), sources, findings), Notation::Antlr)
        }
        Some(Notation::Plain | Notation::Compact) | None => {
            let untouched = findings.clone();
            let outline = Outline::parse(input, findings);
            if findings.has_stopped() {
                return (Ast::default(), Notation::Plain);
            }
            if notation.is_none()
                && let Some(evidence) = guess::operators::ebnf_evidence(&outline)
            {
                *findings = untouched;
                evidence.note().into_iter().for_each(|note| findings.push(note));
                drop(outline);
                return (ebnf::read(input, findings), Notation::Ebnf);
            }
            let layout = Layout::guess(&outline, findings);
            plain::read(&outline, &layout, options, findings)
        }
    }
}

/// What the user must know of how the bytes became text.
pub(crate) fn decoding_diagnostic(source: &Source, id: SourceId) -> Option<Diagnostic> {
    let character_at = |offset| Span::new(id, offset..source.text().ceil_char_boundary(offset + 1));
    let name = code(source.name());
    Some(match source.flaw()? {
        Flaw::Legacy { offset } => {
            Diagnostic::note(Code::Encoding, "this is not UTF-8, so it was read as Windows-1252")
                .at(character_at(offset), "the first character concerned")
                .with_help("if it looks wrong, save the file as UTF-8")
        }
        Flaw::Damaged { offset } => Diagnostic::error(
            Code::Encoding,
            format!("{name} is marked as Unicode, but is damaged"),
        )
        .at(character_at(offset), "these bytes are no character")
        .with_help("type this character again, and save the file as UTF-8"),
        Flaw::Binary => {
            Diagnostic::error(Code::Binary, format!("{name} is a binary file, not text"))
                .with_help("save it as plain text, in UTF-8 or UTF-16")
        }
        Flaw::TooLarge => Diagnostic::error(
            Code::Limit,
            format!("{name} is larger than the limit of {} MiB for a file", MAX_FILE_BYTES >> 20),
        ),
    })
}

fn start_symbol(ast: &Ast, options: &ReadOptions, id: SourceId) -> Result<NameId, Diagnostic> {
    let Some(first) = ast.rules.first() else {
        return Err(Diagnostic::error(Code::NoRules, "the grammar has no rules")
            .at(Span::new(id, 0..0), "expected a rule")
            .with_help("write at least one rule, such as `S -> a S | b`"));
    };
    let (name, span) = match (&options.start, ast.start) {
        (Some(name), _) => (name.as_str(), None),
        (None, Some((name, span))) => (ast.text(name), Some(span)),
        (None, None) => return Ok(first.name),
    };
    let unbracketed = name.trim_start_matches('<').trim_end_matches('>').replace(['’', '′'], "'");
    let is_defined = |&name: &NameId| ast.rules.iter().any(|rule| rule.name == name);
    [name, &unbracketed]
        .into_iter()
        .filter_map(|name| ast.find_name(name))
        .find(is_defined)
        .ok_or_else(|| {
            let help = match nearest(name, ast.rules.iter().map(|rule| ast.text(rule.name))) {
                Some(near) => format!("did you mean {}?", code(near)),
                None => {
                    format!("name the left side of a rule, such as {}", code(ast.text(first.name)))
                }
            };
            let diagnostic = Diagnostic::error(
                Code::UnknownStart,
                format!("the start symbol {} has no rule", code(name)),
            );
            span.into_iter().fold(diagnostic.with_help(help), |diagnostic, span| {
                diagnostic.at(span, "named here")
            })
        })
}
