//! Errors, warnings and notes that point into the source.
//!
//! A [`Diagnostic`] is plain data: a severity, a stable code, a message, labelled spans and an
//! optional help line. With the source texts, it can be drawn like this:
//!
//! ```text
//! severity[code]: message
//!    ╭─[g.txt:1:3]
//!  1 │ S => a *
//!    ·   ─┬
//!    ·    ╰── label
//!    ╰────
//!   help: what to type
//! ```
//!
//! `code` lists the codes, `excerpt` selects the source lines, and `draw` lays them out with
//! miette. `located` adapts diagnostics for programs that use miette themselves.

mod code;
mod decoding;
mod draw;
mod excerpt;
mod located;

pub(crate) use code::Code;
pub use code::Lint;
pub(crate) use decoding::decoding_diagnostic;
pub(crate) use draw::{DisplayOptions, draw_all};

pub use located::LocatedDiagnostic;

use crate::limits::LimitError;
use crate::source::Span;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Says how something was read or done.
    Note,
    /// Something is probably wrong, but the run continues.
    Warning,
    /// The run fails.
    Error,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// A span of source text that a diagnostic underlines, with a short explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    span: Span,
    text: String,
}

impl Label {
    /// The span that is underlined.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The explanation, which may be empty.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// An error, warning or note: what was found, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    code: Code,
    message: String,
    help: Option<String>,
    labels: Vec<Label>,
}

impl Diagnostic {
    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of finding, such as `missing-star` or `conflict`. Codes are stable; messages
    /// are not.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// What was found.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The places that the diagnostic points at, with the main one first.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Creates a diagnostic with a custom code, for use in your own pass or lint.
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self::of_kind(severity, Code::Custom(code), message.into())
    }

    fn of_kind(severity: Severity, code: Code, message: String) -> Self {
        Diagnostic { severity, code, message, help: None, labels: Vec::new() }
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::of_kind(Severity::Error, code, message.into())
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::of_kind(Severity::Warning, code, message.into())
    }

    pub(crate) fn note(code: Code, message: impl Into<String>) -> Self {
        Self::of_kind(Severity::Note, code, message.into())
    }

    pub(crate) fn move_spans(&mut self, to: impl Fn(Span) -> Span) {
        self.labels.iter_mut().for_each(|label| label.span = to(label.span));
    }

    /// Adds a label that underlines `span`. The first label is the main one.
    #[must_use]
    pub fn at(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Sets the help line, which says what to do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The warning that `culprit`, a pass or an output notation, does not preserve the operator
    /// precedence that is declared at `origin`.
    pub(crate) fn lost_precedence(culprit: &str, origin: Span) -> Self {
        Diagnostic::warning(Code::LostPrecedence, format!("{culprit} loses the file's precedence"))
            .at(origin, "this decides how operators group")
            .with_help(
                "operators may group differently in the result; begin with `-p precedence`, \
                 which builds the precedence into the rules",
            )
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub(crate) fn extend_message(&mut self, more: &str) {
        self.message.push_str(more);
    }

    pub(crate) fn kind(&self) -> Code {
        self.code
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The message alone. [`render`](Diagnostic::render) shows the source too.
impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&crate::util::text::printable(&self.message))
    }
}

impl From<LimitError> for Diagnostic {
    fn from(error: LimitError) -> Self {
        let diagnostic = Diagnostic::error(Code::Limit, error.to_string());
        match error {
            LimitError::GrammarSize { .. } => diagnostic.with_help("`--max-size N` sets the limit"),
            LimitError::Cancelled => Diagnostic::error(Code::Cancelled, error.to_string()),
            _ => diagnostic,
        }
    }
}
