//! Formats diagnostics as text for a terminal.
//!
//! We write the heading ourselves, as in `error[syntax]: message`. The miette crate draws what
//! follows it: the underlined source lines and the help.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use rustc_hash::FxHashMap;

use super::located::LocatedDiagnostic;
use super::{Code, Diagnostic, Severity};
use crate::limits::MAX_DIAGNOSTICS_PER_CODE;
use crate::source::Sources;
use crate::util::text::{printable, thousands, wrapped};

/// The capabilities of the device that shows diagnostics.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DisplayOptions {
    pub color: bool,
    /// The terminal's width, or `None` if the output is not a terminal.
    pub columns: Option<usize>,
}

/// The width at which help is wrapped when the output is not a terminal.
const HELP_WIDTH: usize = 100;
/// Help is never wrapped to fewer columns than this.
const NARROWEST_HELP: usize = 20;

impl DisplayOptions {
    /// Wraps a line between words to the terminal's width, if there is a terminal.
    pub(crate) fn fitted(self, line: &str) -> Cow<'_, str> {
        self.columns.map_or(line.into(), |columns| wrapped(line, columns))
    }
}

impl Diagnostic {
    /// The annotated report, as the command line draws it, without colour.
    pub fn render(&self, sources: &Sources) -> String {
        self.draw(sources, DisplayOptions::default())
    }

    pub(crate) fn draw(&self, sources: &Sources, options: DisplayOptions) -> String {
        let mut theme = if options.color {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };

        // The severity and code go on the message's line, where grep and editors look for them.
        let tag = format!("{}[{}]:", self.severity.name(), self.code());
        let style = match self.severity {
            Severity::Error => theme.styles.error,
            Severity::Warning => theme.styles.warning,
            Severity::Note => theme.styles.advice,
        };
        let heading = format!("{} {}", style.style(tag), printable(&self.message));
        let mut out = options.fitted(&heading).into_owned();
        out.push('\n');

        // miette draws the rest, without its own mark for an error.
        theme.characters.error = String::new();
        let body = Body(self.locate_within(sources, options.columns));
        let mut drawn = String::new();
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(options.columns.unwrap_or(HELP_WIDTH).max(NARROWEST_HELP))
            .with_break_words(false)
            .with_word_splitter(textwrap::WordSplitter::NoHyphenation)
            .with_word_separator(textwrap::WordSeparator::AsciiSpace)
            .with_context_lines(0);
        // This fails only if the excerpt cannot be read, and then the heading is still printed.
        _ = handler.render_report(&mut drawn, &body);
        // The first line is where miette would have put the message.
        for line in drawn.lines().skip(1) {
            out.push_str(line.trim_end());
            out.push('\n');
        }
        out
    }
}

/// Draws the diagnostics in order, at most [`MAX_DIAGNOSTICS_PER_CODE`] for each code, and ends by
/// saying how many were left out.
pub(crate) fn draw_all<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    sources: &Sources,
    options: DisplayOptions,
) -> String {
    let mut out = String::new();
    let mut counts: FxHashMap<Code, usize> = FxHashMap::default();
    let mut overflowing = Vec::new();
    for diagnostic in diagnostics {
        let count = counts.entry(diagnostic.code).or_default();
        *count += 1;
        if *count <= MAX_DIAGNOSTICS_PER_CODE {
            out.push_str(&diagnostic.draw(sources, options));
            out.push('\n');
        } else if *count == MAX_DIAGNOSTICS_PER_CODE + 1 {
            overflowing.push(diagnostic.code);
        }
    }
    for code in overflowing {
        let rest = thousands(counts[&code] - MAX_DIAGNOSTICS_PER_CODE);
        _ = writeln!(
            out,
            "… and {rest} more of the kind `{}`; `--format json` lists them\n",
            code.name()
        );
    }
    out
}

/// The source and the help of a diagnostic, without its heading.
#[derive(Debug, thiserror::Error)]
#[error("")]
struct Body(LocatedDiagnostic);

impl miette::Diagnostic for Body {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.0.help()
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.0.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.labels()
    }
}
