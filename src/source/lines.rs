//! Finds lines and columns without rescanning the text.

use std::ops::Range;

/// Character counts are kept at this interval, so a column costs little even on a huge line.
const CHECKPOINT_BYTES: usize = 512;

#[derive(Debug)]
pub(super) struct LineIndex {
    starts: Vec<u32>,
    characters_at_checkpoint: Vec<u32>,
}

impl LineIndex {
    /// Lines end in LF, CRLF or CR.
    pub(super) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for offset in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if bytes[offset] == b'\n' || bytes.get(offset + 1) != Some(&b'\n') {
                starts.push(offset as u32 + 1);
            }
        }
        let mut characters_at_checkpoint = vec![0];
        let mut total = 0;
        for chunk in bytes.chunks(CHECKPOINT_BYTES) {
            total += characters_in(chunk) as u32;
            characters_at_checkpoint.push(total);
        }
        LineIndex { starts, characters_at_checkpoint }
    }

    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset) - 1
    }

    pub(super) fn range(&self, text: &str, line: usize) -> Range<usize> {
        let start = self.starts[line] as usize;
        let next = self.starts.get(line + 1).map_or(text.len(), |&next| next as usize);
        start..start + text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    pub(super) fn characters_between(&self, text: &str, start: usize, end: usize) -> usize {
        let before = |offset: usize| {
            let checkpoint = offset / CHECKPOINT_BYTES;
            let rest = &text.as_bytes()[checkpoint * CHECKPOINT_BYTES..offset];
            self.characters_at_checkpoint[checkpoint] as usize + characters_in(rest)
        };
        before(end) - before(start)
    }
}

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
}
