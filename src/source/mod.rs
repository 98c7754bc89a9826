//! The texts that a run reads, and places in them.

mod decode;
mod encoding;
mod lines;
mod stored;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use decode::Flaw;
pub use encoding::{Encoding, ParseEncodingError};
use lines::LineIndex;
use stored::StorageFormat;

use crate::limits::MAX_FILE_BYTES;

/// A named text: a grammar file, a file that it imports, or the sentences to parse.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    path: Option<PathBuf>,
    flaw: Option<Flaw>,
    stored: StorageFormat,
    /// Built when the first place is looked up, which most runs never do.
    lines: OnceLock<LineIndex>,
}

impl Source {
    /// A text held in memory. The name appears in diagnostics, and its extension helps to detect
    /// the notation.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source::from_bytes(name, text.into().into_bytes())
    }

    /// Decodes Unicode, or else the encoding that it detects. Binary or oversized content is reported when
    /// the source is [read](crate::read).
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Source::decoded(name.into(), (bytes.len() <= MAX_FILE_BYTES).then_some(bytes), None)
    }

    /// As [`from_bytes`](Self::from_bytes), in this encoding unless a byte-order mark names another.
    pub fn from_bytes_in(name: impl Into<String>, bytes: Vec<u8>, encoding: Encoding) -> Self {
        Source::decoded(
            name.into(),
            (bytes.len() <= MAX_FILE_BYTES).then_some(bytes),
            Some(encoding),
        )
    }

    /// Loads and [decodes](Self::from_bytes) a file. Files that it imports are sought beside it.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn from_file(path: impl AsRef<Path>) -> io::Result<Self> {
        Source::loaded(path.as_ref(), None)
    }

    pub(crate) fn loaded(path: &Path, encoding: Option<Encoding>) -> io::Result<Self> {
        let file = File::open(path)?;
        let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        let source =
            Source::decoded(path.display().to_string(), read_within_limit(file, length)?, encoding);
        Ok(Source { path: Some(path.to_owned()), ..source })
    }

    pub(crate) fn from_stream(
        name: &str,
        stream: impl Read,
        encoding: Option<Encoding>,
    ) -> io::Result<Self> {
        Ok(Source::decoded(name.to_owned(), read_within_limit(stream, 0)?, encoding))
    }

    /// No bytes stand for too many.
    fn decoded(name: String, bytes: Option<Vec<u8>>, encoding: Option<Encoding>) -> Self {
        let too_large = (String::new(), Some(Flaw::TooLarge), StorageFormat::Plain);
        let (text, flaw, stored) = bytes.map_or(too_large, |bytes| decode::decode(bytes, encoding));
        Source { name, text, path: None, flaw, stored, lines: OnceLock::new() }
    }

    /// The same file with another text.
    pub(crate) fn revised(&self, text: String) -> Self {
        let (name, path) = (self.name.clone(), self.path.clone());
        Source {
            name,
            text,
            path,
            flaw: None,
            stored: StorageFormat::Plain,
            lines: OnceLock::new(),
        }
    }

    /// A revised text, saved as this one was. `None` if the encoding lacks a character.
    pub(crate) fn encode(&self, text: &str) -> Option<Vec<u8>> {
        self.stored.encode(&self.text, text)
    }

    /// This one's encoding, if that was detected and would not be for these bytes of a revised text.
    pub(crate) fn encoding_lost_in(&self, text: &str, bytes: &[u8]) -> Option<Encoding> {
        let Some(Flaw::Legacy { encoding, .. }) = self.flaw else { return None };
        (decode::decode(bytes.to_vec(), None).0 != text).then_some(encoding)
    }

    pub(crate) fn can_hold(&self, text: &str) -> bool {
        self.stored.can_hold(text)
    }

    /// False for UTF-16 and UTF-32.
    pub(crate) fn has_byte_lines(&self) -> bool {
        self.stored.has_byte_lines()
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// In lower case, and empty if the name has none.
    pub(crate) fn extension(&self) -> String {
        Path::new(&self.name)
            .extension()
            .map_or(String::new(), |it| it.to_string_lossy().to_ascii_lowercase())
    }

    pub(crate) fn flaw(&self) -> Option<Flaw> {
        self.flaw
    }

    /// The name shown in diagnostics.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which spans point into.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column of a byte offset. An offset past the end means the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let line = self.lines().line_of(&self.text, offset);
        let column = self.lines().characters_between(&self.text, self.line(line).start, offset);
        Position { line: line + 1, column: column + 1 }
    }

    /// The bytes of a line, counted from 0, without its line end.
    pub(crate) fn line(&self, line: usize) -> Range<usize> {
        self.lines().range(&self.text, line)
    }

    /// Each [`line`](Self::line). A final line end begins no further one.
    pub(crate) fn all_lines(&self) -> impl Iterator<Item = Range<usize>> {
        lines::all(&self.text)
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }
}

/// Gives up on a stream as soon as it passes the limit, with no more memory spent than that.
fn read_within_limit(mut stream: impl Read, expected_length: usize) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let mut room = expected_length.max(1 << 16);
    while room <= MAX_FILE_BYTES {
        let wanted = room + 1 - bytes.len();
        bytes.try_reserve_exact(wanted).map_err(|_| io::ErrorKind::OutOfMemory)?;
        if stream.by_ref().take(wanted as u64).read_to_end(&mut bytes)? < wanted {
            return Ok(Some(bytes));
        }
        room = if room == MAX_FILE_BYTES { usize::MAX } else { (room * 2).min(MAX_FILE_BYTES) };
    }
    Ok(None)
}

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

/// Which of a run's [`Sources`] a span lies in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SourceId(u32);

impl SourceId {
    /// The grammar's own file.
    pub(crate) const MAIN: SourceId = SourceId(0);
}

/// A stretch of source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    source: SourceId,
    start: u32,
    end: u32,
}

impl Span {
    /// The limit on a file's size keeps every offset within `u32`.
    pub(crate) fn new(source: SourceId, range: Range<usize>) -> Self {
        Span { source, start: range.start as u32, end: range.end as u32 }
    }

    /// The bytes of the decoded text that the span covers.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn source(self) -> SourceId {
        self.source
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    pub(crate) fn contains(self, inner: Span) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }

    /// The empty span just behind this one.
    pub(crate) fn after(self) -> Span {
        Span { start: self.end, ..self }
    }
}

/// The texts behind a grammar and its diagnostics.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    /// The text that a span lies in, or `None` for a span from other sources than these.
    pub fn of(&self, span: Span) -> Option<&Source> {
        let source = self.0.get(span.source.0 as usize)?;
        source.text.get(span.range()).map(|_| &**source)
    }

    /// The grammar's own file.
    pub(crate) fn main(&self) -> &Source {
        &self.0[0]
    }

    /// The name of the grammar's own file.
    pub(crate) fn title(&self) -> &str {
        self.0.first().map_or("", |source| source.name())
    }

    /// The files among them, each with whether it is the grammar's own.
    pub(crate) fn paths(&self) -> impl Iterator<Item = (&Path, bool)> {
        self.0.iter().enumerate().filter_map(|(index, source)| Some((source.path()?, index == 0)))
    }

    pub(crate) fn add(&mut self, source: Arc<Source>) -> SourceId {
        self.0.push(source);
        SourceId(self.0.len() as u32 - 1)
    }
}
