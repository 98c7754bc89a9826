//! Converts between byte offsets and lines and columns, without rescanning the whole text.
//!
//! Every [`CHECKPOINT_BYTES`] bytes, the index records how many line endings and characters came
//! before. A lookup scans forward from the nearest checkpoint. Unlike a table of line starts, this
//! stays small for a million short lines and fast for one huge line.
//!
//! LF, CRLF and CR all end a line. Lines are numbered from 0 in this module.

use std::ops::Range;

/// The distance between checkpoints.
const CHECKPOINT_BYTES: usize = 1024;

#[derive(Debug)]
pub(super) struct LineIndex {
    checkpoints: Vec<Checkpoint>,
}

/// The counts for all the text before a checkpoint.
#[derive(Clone, Copy, Debug, Default)]
struct Checkpoint {
    line_ends: u32,
    characters: u32,
}

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        let mut so_far = Checkpoint::default();
        let mut checkpoints = vec![so_far];
        let has_returns = memchr::memchr(b'\r', text.as_bytes()).is_some();
        for (index, block) in text.as_bytes().chunks(CHECKPOINT_BYTES).enumerate() {
            let start = index * CHECKPOINT_BYTES;
            so_far.characters += characters_in(block) as u32;
            so_far.line_ends += if has_returns {
                line_ends(text, start..start + block.len()).count()
            } else {
                memchr::memchr_iter(b'\n', block).count()
            } as u32;
            checkpoints.push(so_far);
        }
        LineIndex { checkpoints }
    }

    /// The checkpoint at or before `offset`, and the byte range from that checkpoint to `offset`.
    fn before(&self, offset: usize) -> (Checkpoint, Range<usize>) {
        let index = offset / CHECKPOINT_BYTES;
        (self.checkpoints[index], index * CHECKPOINT_BYTES..offset)
    }

    /// The number of the line that contains `offset`.
    pub(super) fn line_of(&self, text: &str, offset: usize) -> usize {
        let (checkpoint, rest) = self.before(offset);
        checkpoint.line_ends as usize + line_ends(text, rest).count()
    }

    /// The offset at which a line starts, or the end of the text if there is no such line.
    fn start(&self, text: &str, line: usize) -> usize {
        if line == 0 {
            return 0;
        }
        // The line starts after `line` line endings. Scan from the last checkpoint that has fewer.
        let index = self.checkpoints.partition_point(|point| (point.line_ends as usize) < line) - 1;
        let ends_to_pass = line - self.checkpoints[index].line_ends as usize;
        let rest = text.len().min(index * CHECKPOINT_BYTES)..text.len();
        let end = line_ends(text, rest).nth(ends_to_pass - 1);
        end.map_or(text.len(), |end| end + 1)
    }

    /// The byte range of a line, without its line ending.
    pub(super) fn range(&self, text: &str, line: usize) -> Range<usize> {
        let (start, next) = (self.start(text, line), self.start(text, line + 1));
        start..start + text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    pub(super) fn characters_between(&self, text: &str, start: usize, end: usize) -> usize {
        let count = |offset: usize| {
            let (checkpoint, rest) = self.before(offset);
            checkpoint.characters as usize + characters_in(&text.as_bytes()[rest])
        };
        count(end) - count(start)
    }
}

/// The byte range of each line, without its line ending. A final line ending does not start another
/// line.
pub(super) fn all(text: &str) -> impl Iterator<Item = Range<usize>> {
    let lacks_final_line_end = !text.is_empty() && !text.ends_with(['\n', '\r']);
    let ends = line_ends(text, 0..text.len()).chain(lacks_final_line_end.then_some(text.len()));
    let mut next_start = 0;
    ends.map(move |end| {
        let start = next_start;
        next_start = end + 1;
        start..start + text[start..end].trim_end_matches('\r').len()
    })
}

/// The offset of the last byte of each LF, CRLF or CR in the range.
fn line_ends(text: &str, Range { start, end }: Range<usize>) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[start..end]).map(move |at| start + at);
    breaks.filter(|&offset| !bytes[offset..].starts_with(b"\r\n"))
}

/// Counts the characters that start in `utf8`, by skipping continuation bytes (`10xxxxxx`).
fn characters_in(utf8: &[u8]) -> usize {
    if utf8.is_ascii() {
        return utf8.len();
    }
    utf8.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

#[cfg(test)]
mod tests {
    use crate::source::Source;

    #[test]
    fn every_line_end_counts_and_columns_are_characters() {
        let text = format!("a\r\nb\rc\n{}x", "é".repeat(1000));
        let source = Source::new("", text.as_str());
        let at = |needle| source.position(text.find(needle).unwrap());
        let places = ['a', 'b', 'c', 'x'].map(at).map(|at| (at.line, at.column));
        assert_eq!(places, [(1, 1), (2, 1), (3, 1), (4, 1001)]);
    }

    #[test]
    fn lines_are_found_across_checkpoints() {
        let mut rng = fastrand::Rng::with_seed(1);
        for ends in [&["\n"][..], &["\r\n"], &["\n", "\r\n", "\r"]] {
            let (mut text, mut lines) = (String::new(), Vec::new());
            for _ in 0..5000 {
                let (start, longest) = (text.len(), if rng.u8(..) == 0 { 3000 } else { 4 });
                text += &"a".repeat(rng.usize(1..longest));
                lines.push(start..text.len());
                text += ends[rng.usize(..ends.len())];
            }
            let source = Source::new("", text);
            assert!(source.all_lines().eq(lines.iter().cloned()));
            for (number, line) in lines.into_iter().enumerate() {
                let end = source.position(line.end);
                assert_eq!((end.line, end.column), (number + 1, line.len() + 1));
                assert_eq!(source.line(number), line);
            }
        }
    }
}
