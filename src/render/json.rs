//! Writes a whole run as one JSON document, which `docs/json.md` defines.
//!
//! ```text
//! {"version":1,"notation":"plain","passes":[{"pass":"ll1",…}],"grammar":{…},"diagnostics":[]}
//! ```
//!
//! Scripts depend on the fields, so fields may be added but never removed or changed.

use std::io::{self, Write};

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::grammar::Grammar;
use crate::pipeline::Outcome;
use crate::source::{SourceId, Sources};
use crate::syntax::Notation;
use crate::util::text::is_unprintable;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct DocumentFields<'a> {
    version: u32,
    notation: Notation,
    passes: Vec<PassFields<'a>>,
    grammar: Option<&'a Grammar>,
    diagnostics: Vec<DiagnosticFields<'a>>,
}

#[derive(Serialize)]
struct PassFields<'a> {
    pass: &'static str,
    #[serde(flatten)]
    fields: Box<dyn erased_serde::Serialize + 'a>,
}

#[derive(Serialize)]
struct DiagnosticFields<'a> {
    severity: Severity,
    code: &'static str,
    message: &'a str,
    help: Option<&'a str>,
    labels: Vec<LabelFields<'a>>,
}

#[derive(Serialize)]
struct LabelFields<'a> {
    line: usize,
    column: usize,
    offset: usize,
    length: usize,
    text: &'a str,
    /// Present only if the label is not in the grammar's own file.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

pub(super) fn write(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let document = DocumentFields {
        version: VERSION,
        notation: outcome.notation,
        passes: outcome
            .results
            .iter()
            .map(|result| PassFields { pass: result.name, fields: result.report.fields() })
            .collect(),
        grammar: outcome.grammar.as_deref(),
        diagnostics: outcome
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic_fields(diagnostic, &outcome.sources))
            .collect(),
    };
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    document.serialize(&mut serde_json::Serializer::with_formatter(&mut out, TerminalSafe))?;
    out.write_all(b"\n")?;
    out.flush()
}

fn diagnostic_fields<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> DiagnosticFields<'a> {
    let label_fields = |label: &'a Label| {
        let span = label.span();
        let source = sources.of(span)?;
        let position = source.position(span.start());
        Some(LabelFields {
            line: position.line,
            column: position.column,
            offset: span.start(),
            length: span.range().len(),
            text: label.text(),
            file: (span.source() != SourceId::MAIN).then(|| source.name()),
        })
    };
    DiagnosticFields {
        severity: diagnostic.severity(),
        code: diagnostic.code(),
        message: diagnostic.message(),
        help: diagnostic.help(),
        labels: diagnostic.labels().iter().filter_map(label_fields).collect(),
    }
}

/// A formatter that escapes every character that a terminal would act on. JSON itself requires that
/// only for the control characters below U+0020.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        // Most text has only ASCII characters below DEL, which need no further escaping.
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(fragment.as_bytes());
        }
        fragment.chars().try_for_each(|c| {
            if is_unprintable(c) { write!(out, "\\u{:04x}", c as u32) } else { write!(out, "{c}") }
        })
    }
}
