//! Encodings by name, and which one a text that is not Unicode is in.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, REPLACEMENT, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};

/// A way of saving text, parsed from a label such as `gbk`, `shift_jis`, `cp1251` or `latin1`. The
/// labels are those of the WHATWG's Encoding Standard, and Windows' `cp932`, `cp936`, `cp949` and
/// `cp950`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

/// The label names no [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error(
    "there is no such encoding; try utf-8, utf-16le, windows-1252, windows-1251, gbk, big5, shift_jis or euc-kr"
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
        known.filter(|&known| known != REPLACEMENT).map(Encoding).ok_or(ParseEncodingError)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name().replace("windows", "Windows"))
    }
}

/// Many files have only `→` and `ε` beyond ASCII, which is too little for statistics. So an encoding
/// that yields those marks goes before the detector's choice.
pub(super) fn detect(bytes: &[u8]) -> Encoding {
    const MOST_BYTES: usize = 1 << 16;
    let mut sample = Vec::new();
    for line in
        bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii())
    {
        let first = encoding_rs::Encoding::ascii_valid_up_to(line);
        sample.extend(&line[first.saturating_sub(100)..line.len().min(first + MOST_BYTES)]);
        if sample.len() > MOST_BYTES {
            break;
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() <= MOST_BYTES);
    let mut likeliest = detector.guess(None, Utf8Detection::Deny);
    // No other script has only letters that stand alone.
    let is_latin =
        ["windows-1250", "windows-1254", "windows-1257", "ISO-8859-2"].contains(&likeliest.name());
    if !is_latin
        && sample.windows(2).all(|pair| pair[0].is_ascii() || pair[1].is_ascii())
        && likeliest.is_single_byte()
    {
        likeliest = WINDOWS_1252;
    }
    let candidates = [WINDOWS_1253, EUC_JP, EUC_KR, SHIFT_JIS, BIG5, GBK, likeliest];
    Encoding(
        candidates
            .into_iter()
            .max_by_key(|candidate| count_grammar_symbols(&sample, candidate))
            .unwrap_or(likeliest),
    )
}

/// The arrows, and the ε that end an alternative. In a code page any letter might decode to one, so
/// there they count only if they are all that is not ASCII.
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
