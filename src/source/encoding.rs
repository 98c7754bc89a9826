//! Names of character encodings, and detection of the encoding of a text that is not Unicode.
//!
//! The `chardetng` crate guesses from letter statistics, but a grammar often has no non-ASCII
//! characters except `→` and `ε`, which is too little evidence. So [`detect`] also decodes the text
//! in several encodings that have those symbols, and prefers the one that yields the most.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, REPLACEMENT, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};

/// A character encoding, parsed from a label such as `gbk`, `shift_jis`, `cp1251` or `latin1`. The
/// labels are those of the WHATWG's Encoding Standard, and Windows' `cp932`, `cp936`, `cp949` and
/// `cp950`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

/// The error for a label that is not the name of an [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error(
    "there is no such encoding; try utf-8, utf-16le, windows-1252, windows-1251, \
     gbk, big5, shift_jis or euc-kr"
)]
#[non_exhaustive]
pub struct ParseEncodingError;

impl FromStr for Encoding {
    type Err = ParseEncodingError;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        let labelled = |label: String| encoding_rs::Encoding::for_label(label.as_bytes());
        let known = match &*label.to_ascii_lowercase() {
            "cp932" => Some(SHIFT_JIS),
            "cp936" => Some(GBK),
            "cp949" => Some(EUC_KR),
            "cp950" => Some(BIG5),
            _ => [label.to_owned(), label.replace('_', "-"), label.replace(['_', '-'], "")]
                .into_iter()
                .find_map(labelled),
        };
        // `REPLACEMENT` stands for the encodings that the standard refuses to decode.
        known.filter(|&known| known != REPLACEMENT).map(Encoding).ok_or(ParseEncodingError)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name().replace("windows", "Windows"))
    }
}

/// The detector is shown this much of the ASCII text beside the other bytes.
pub(super) const CONTEXT_BYTES: usize = 100;
/// A sample stops growing once it is longer than this.
const SAMPLE_LIMIT: usize = 1 << 16;

/// Guesses the legacy encoding of `bytes`, from a sample of the lines that are not ASCII.
pub(super) fn detect(bytes: &[u8]) -> Encoding {
    let sample = non_ascii_lines(bytes);
    let guess = guess_from_statistics(&sample);
    // `max_by_key` takes the last of equals, so the statistical guess wins a tie.
    let candidates = [WINDOWS_1253, EUC_JP, EUC_KR, SHIFT_JIS, BIG5, GBK, guess];
    let with_most_symbols =
        candidates.into_iter().max_by_key(|candidate| count_grammar_symbols(&sample, candidate));
    Encoding(with_most_symbols.unwrap_or(guess))
}

/// A sample of the lines that are not ASCII, each from shortly before its first non-ASCII byte.
fn non_ascii_lines(bytes: &[u8]) -> Vec<u8> {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let mut sample = Vec::new();
    for line in lines.filter(|line| !line.is_ascii()) {
        let first = encoding_rs::Encoding::ascii_valid_up_to(line);
        let end = line.len().min(first + SAMPLE_LIMIT);
        sample.extend(&line[first.saturating_sub(CONTEXT_BYTES)..end]);
        if sample.len() > SAMPLE_LIMIT {
            break;
        }
    }
    sample
}

fn guess_from_statistics(sample: &[u8]) -> &'static encoding_rs::Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let is_complete = sample.len() <= SAMPLE_LIMIT;
    detector.feed(sample, is_complete);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // If no two non-ASCII bytes are adjacent, they are accented Latin letters or punctuation: words
    // in Cyrillic, Greek and other scripts would form runs.
    let has_runs = sample.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii());
    let is_latin =
        ["windows-1250", "windows-1254", "windows-1257", "ISO-8859-2"].contains(&guess.name());
    if guess.is_single_byte() && !is_latin && !has_runs { WINDOWS_1252 } else { guess }
}

/// Counts each `→`, and each `ε` or `λ` that is not part of a word, when `sample` is decoded with
/// `encoding`. Returns 0 if decoding fails. In a single-byte encoding, an accented letter could
/// decode to `ε` by chance, so there the symbols count only if they are the only non-ASCII
/// characters.
fn count_grammar_symbols(sample: &[u8], encoding: &'static encoding_rs::Encoding) -> usize {
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(sample) else {
        return 0;
    };
    let is_grammar_symbol = |&(offset, symbol): &(usize, &str)| {
        let (before, after) = (&text[..offset], &text[offset + symbol.len()..]);
        symbol == "→"
            || (!before.ends_with(char::is_alphanumeric)
                && !after.starts_with(char::is_alphanumeric))
    };
    let count = text.match_indices(['→', 'ε', 'λ']).filter(is_grammar_symbol).count();
    let has_only_symbols = || text.chars().filter(|c| !c.is_ascii()).count() == count;
    if encoding.is_single_byte() && !has_only_symbols() { 0 } else { count }
}
