//! Decodes the bytes of a file into text, whichever editor saved it.
//!
//! The first of these that applies decides the encoding:
//!
//! 1. A byte-order mark (BOM) for UTF-8, UTF-16 or UTF-32.
//! 2. The encoding that the user requested.
//! 3. UTF-16, if many of the even or of the odd bytes are zero.
//! 4. UTF-8, if the bytes are valid UTF-8.
//! 5. A legacy (non-Unicode) encoding, guessed by [`detect`].
//!
//! For example, the bytes `53 A1 FA 61` are not UTF-8, and are read as GBK: `S→a`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::encoding::{self, detect};
use super::stored::{CodeUnit, StorageFormat};

/// A problem found while decoding, which the user must be told about. Each `offset` is that of the
/// first affected character in the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The bytes are not Unicode, and were read in this detected encoding.
    Legacy { offset: usize, encoding: encoding::Encoding },
    /// Some bytes are invalid in the encoding. `encoding` is the one that was requested or
    /// detected, or `None` if the file itself indicated Unicode.
    Damaged { offset: usize, encoding: Option<encoding::Encoding> },
    /// UTF-8 that an editor once misread as Windows-1252 and saved again, so that `→` became `â†’`.
    Garbled { offset: usize },
    /// The content is not text.
    Binary,
    /// The content exceeds the size limit for a file.
    TooLarge,
}

/// Returns the text, a problem to report if there is one, and how the text was stored. A byte-order
/// mark overrides the `requested` encoding. Binary content gives an empty text.
pub(super) fn decode(
    bytes: Vec<u8>,
    requested: Option<encoding::Encoding>,
) -> (String, Option<Flaw>, StorageFormat) {
    let binary = || (String::new(), Some(Flaw::Binary), StorageFormat::Plain);
    if let Some(text) = decode_utf32(&bytes) {
        let (text, flaw, _) = decode(text.into_bytes(), None);
        return (
            text,
            flaw,
            StorageFormat::Unicode {
                unit: CodeUnit::Four { is_big_endian: bytes[0] == 0 },
                has_bom: true,
            },
        );
    }
    let requested = requested.filter(|_| Encoding::for_bom(&bytes).is_none());
    let without_bom =
        || Some((requested.map(|requested| requested.0).or_else(|| utf16_without_bom(&bytes))?, 0));
    let known = Encoding::for_bom(&bytes).or_else(without_bom);
    let (text, flaw, stored) = match known {
        Some((encoding, bom_length)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[bom_length..]);
            if is_damaged && encoding != UTF_8 && bom_length == 0 && requested.is_none() {
                return binary();
            }
            let damage = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged);
            let flaw = damage.map(|offset| Flaw::Damaged { offset, encoding: requested });
            (text.into_owned(), flaw, StorageFormat::of(encoding, bom_length > 0, bytes))
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None, StorageFormat::Plain),
            Err(error) if memchr::memchr(0, error.as_bytes()).is_some() => {
                return binary();
            }
            Err(error) => {
                let first_invalid = error.utf8_error().valid_up_to();
                decode_legacy(error.into_bytes(), first_invalid)
            }
        },
    };
    // In UTF-8, `â` and `Î` have the same first byte, so one fast search finds both patterns.
    let garbled = || {
        let mut places = memchr::memchr_iter("â".as_bytes()[0], text.as_bytes());
        places.find(|&offset| ["â†’", "Îµ"].iter().any(|mark| text[offset..].starts_with(mark)))
    };
    let flaw = flaw.or_else(|| Some(Flaw::Garbled { offset: garbled()? }));
    if is_binary(&text) { binary() } else { (text, flaw, stored) }
}

/// Decodes UTF-32. `None` unless the bytes start with its byte-order mark and are all valid.
fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], []) = bytes.as_chunks::<4>() else { return None };
    let value = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|value| value(*mark) == 0xfeff)?;
    units.iter().map(|&unit| char::from_u32(value(unit))).collect()
}

/// Recognises UTF-16 that has no byte-order mark. Grammars are mostly ASCII, which in UTF-16 has a
/// zero in every second byte; the side that the zeros are on gives the byte order.
fn utf16_without_bom(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if !bytes.len().is_multiple_of(2) || even.max(odd) * 8 <= sample.len() {
        None
    } else if odd > even * 4 {
        Some(UTF_16LE)
    } else {
        (even > odd * 4).then_some(UTF_16BE)
    }
}

/// Decodes bytes that are not valid UTF-8, with the same result as [`decode`]. `first_invalid` is
/// the offset at which UTF-8 decoding failed.
fn decode_legacy(
    mut bytes: Vec<u8>,
    first_invalid: usize,
) -> (String, Option<Flaw>, StorageFormat) {
    // Everything outside `ascii..last` is ASCII.
    let ascii = Encoding::ascii_valid_up_to(&bytes);
    let tail = bytes.rchunks(64).take_while(|chunk| chunk.is_ascii());
    let last = bytes.len() - tail.map(<[u8]>::len).sum::<usize>();
    if is_mixed(&bytes[ascii..last]) {
        let windows = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        let pieces = bytes.utf8_chunks().flat_map(|it| [it.valid().into(), windows(it.invalid())]);
        let (text, encoding) = (pieces.collect(), WINDOWS_1252);
        let flaw = Flaw::Legacy { offset: first_invalid, encoding: encoding::Encoding(encoding) };
        return (text, Some(flaw), StorageFormat::Legacy { encoding, bytes: Some(bytes) });
    }
    let encoding = detect(&bytes[ascii.saturating_sub(100)..bytes.len().min(last + 100)]);
    let mut flaw = Flaw::Legacy { offset: ascii, encoding };
    let stored = |bytes| StorageFormat::Legacy { encoding: encoding.0, bytes };
    // A single-byte encoding decodes each byte independently, so only the middle needs converting.
    // That can be done in place, which saves copying a large file.
    if encoding.0.is_single_byte()
        && let (middle, false) = encoding.0.decode_without_bom_handling(&bytes[ascii..last])
    {
        let middle = middle.into_owned();
        bytes.reserve_exact(middle.len() - (last - ascii));
        bytes.splice(ascii..last, middle.into_bytes());
        let text = String::from_utf8(bytes).expect("all but ASCII has been decoded");
        return (text, Some(flaw), stored(None));
    }
    let (text, is_damaged) = encoding.0.decode_without_bom_handling(&bytes);
    if let Some(offset) = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged) {
        flaw = Flaw::Damaged { offset, encoding: Some(encoding) };
    }
    (text.into_owned(), Some(flaw), stored(Some(bytes)))
}

/// Whether the bytes are UTF-8 with some Windows-1252 pasted in. Two signs are required: a valid
/// UTF-8 symbol such as `→` or `ε`, which Windows-1252 text does not form by chance; and no two
/// invalid sequences in a row, which would suggest a multi-byte East Asian encoding.
fn is_mixed(bytes: &[u8]) -> bool {
    let is_grammar_symbol = |c| matches!(c, 'ε' | '\u{2010}'..='\u{22ff}');
    bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_grammar_symbol))
        && bytes.utf8_chunks().skip(1).all(|chunk| !chunk.valid().is_empty())
}

/// Whether the content is binary: it contains a NUL, or starts with many control characters.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls =
        sample.iter().filter(|&&byte| byte < 0x20 && !matches!(byte, b'\t'..=b'\r' | 0x1b)).count();
    memchr::memchr(0, text.as_bytes()).is_some() || controls > 8 + sample.len() / 16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_recognised_without_a_byte_order_mark() {
        assert_eq!(utf16_without_bom(b"S\0-\0>\0"), Some(UTF_16LE));
        assert_eq!(utf16_without_bom(b"\0S\0-\0>"), Some(UTF_16BE));
        assert_eq!(utf16_without_bom(b"S -> a"), None);
    }

    #[test]
    fn a_single_arrow_identifies_a_legacy_encoding() {
        let (text, flaw, _) = decode(b"S\xa1\xfaa".to_vec(), None);
        assert_eq!(text, "S→a");
        assert!(matches!(flaw, Some(Flaw::Legacy { offset: 1, .. })));
    }

    #[test]
    fn windows_1252_pasted_into_utf8_keeps_both() {
        let bytes = ["S → caf".as_bytes(), b"\xe9 x"].concat();
        assert_eq!(decode(bytes, None).0, "S → café x");
    }

    #[test]
    fn a_garbled_arrow_is_reported_at_its_offset() {
        assert_eq!(decode("S â†’ a".into(), None).1, Some(Flaw::Garbled { offset: 2 }));
    }
}
