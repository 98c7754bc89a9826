//! Adapts our diagnostics to the [`miette::Diagnostic`] trait.
//!
//! A [`Diagnostic`] holds only spans, whereas miette expects an error to carry its source text.
//! [`LocatedDiagnostic`] adds that text, so a program can return it with `?` and get an annotated
//! report.

use std::fmt::{self, Display};

use miette::{LabeledSpan, SourceCode};

use super::excerpt::Excerpt;
use super::{Diagnostic, Severity};
use crate::limits::MAX_DIAGNOSTICS_PER_CODE;
use crate::source::Sources;
use crate::util::text::printable;

/// A [`Diagnostic`] with the lines that it points at, as a [`miette::Diagnostic`]. Long lines are
/// clipped and control characters are escaped, so miette's offsets are not those of the file.
#[derive(Clone)]
pub struct LocatedDiagnostic(Box<Parts>);

#[derive(Clone)]
struct Parts {
    diagnostic: Diagnostic,
    excerpt: Excerpt,
    related: Vec<LocatedDiagnostic>,
}

impl Diagnostic {
    /// Attaches the source lines that the diagnostic points at, so that miette can draw it.
    pub fn locate(&self, sources: &Sources) -> LocatedDiagnostic {
        self.locate_within(sources, None)
    }

    /// Like [`locate`](Self::locate), but fits the lines to a terminal that is `columns` wide.
    pub(super) fn locate_within(
        &self,
        sources: &Sources,
        columns: Option<usize>,
    ) -> LocatedDiagnostic {
        let excerpt = Excerpt::new(sources, &self.labels, columns);
        LocatedDiagnostic(Box::new(Parts {
            diagnostic: self.clone(),
            excerpt,
            related: Vec::new(),
        }))
    }
}

impl LocatedDiagnostic {
    /// The first error, with the next few attached as related errors. `None` if there is no error.
    pub(crate) fn of_errors(diagnostics: &[Diagnostic], sources: &Sources) -> Option<Self> {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let mut errors = errors.take(MAX_DIAGNOSTICS_PER_CODE).map(|error| error.locate(sources));
        let mut first = errors.next()?;
        first.0.related = errors.collect();
        Some(first)
    }

    /// The underlying diagnostic, whose spans refer to the original file.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }
}

impl fmt::Debug for LocatedDiagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0.diagnostic, f)
    }
}

impl Display for LocatedDiagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0.diagnostic, f)
    }
}

impl std::error::Error for LocatedDiagnostic {}

impl miette::Diagnostic for LocatedDiagnostic {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.0.diagnostic.code()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.0.diagnostic.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        let lines: Vec<_> = self.0.diagnostic.help()?.split('\n').map(printable).collect();
        Some(Box::new(lines.join("\n")))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.0.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.0.excerpt.labels().iter().cloned()))
    }

    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        if self.0.related.is_empty() {
            return None;
        }
        Some(Box::new(self.0.related.iter().map(|related| related as &dyn miette::Diagnostic)))
    }
}
