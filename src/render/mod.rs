//! Reports in each format.

mod columns;
mod html;
mod json;
mod latex;
mod markdown;
mod prose;
mod text;
mod trees;

use std::io::{self, Write};

pub(crate) use text::write_blocks;

use crate::pipeline::Outcome;
use crate::write::listing::Look;

/// A format for the results of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// One document, with the diagnostics. `docs/json.md` defines it.
    Json,
    /// GitHub's Markdown.
    Markdown,
    /// A whole document for `pdflatex`, whose parts can be pasted into another.
    Latex,
    /// One page that needs no network, with the diagnostics.
    Html,
}

/// The width that text is laid out for when no terminal gives one.
pub(crate) const DEFAULT_WIDTH: usize = 120;

impl Outcome {
    pub(crate) fn look(&self) -> Look {
        Look { style: self.style, folds: self.folds }
    }

    /// The results, as the command line prints them when its output is no terminal.
    pub fn render(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("every format is UTF-8")
    }

    /// Writes what [`render`](Self::render) returns, without holding it in memory. Pass a
    /// buffered writer.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        self.write_at_width(format, DEFAULT_WIDTH, &mut out)
    }

    pub(crate) fn write_at_width(
        &self,
        format: Format,
        width: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            Format::Text => text::write(self, width, out),
            Format::Json => json::write(self, out),
            Format::Markdown => markdown::write(self, out),
            Format::Latex => latex::write(self, out),
            Format::Html => html::write(self, out),
        }
    }
}
