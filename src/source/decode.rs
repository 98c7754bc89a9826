//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::encoding::{self, detect};
use super::stored::{Stored, Unit};

/// What decoding found that the user must hear of. Offsets are in the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Not Unicode, so read in the encoding that was detected.
    Legacy {
        offset: usize,
        encoding: encoding::Encoding,
    },
    /// With bytes that are no character in the encoding that was marked or asked for.
    Damaged {
        offset: usize,
        encoding: Option<encoding::Encoding>,
    },
    /// UTF-8 that was once taken for Windows-1252, and saved so.
    Garbled {
        offset: usize,
    },
    Binary,
    TooLarge,
}

/// A byte-order mark outranks what was asked for.
pub(super) fn decode(
    bytes: Vec<u8>,
    asked: Option<encoding::Encoding>,
) -> (String, Option<Flaw>, Stored) {
    let binary = || (String::new(), Some(Flaw::Binary), Stored::Plain);
    if let Some(text) = utf32(&bytes) {
        let (text, flaw, _) = decode(text.into_bytes(), None);
        return (
            text,
            flaw,
            Stored::Unicode { unit: Unit::Four { is_big: bytes[0] == 0 }, has_mark: true },
        );
    }
    let asked = asked.filter(|_| Encoding::for_bom(&bytes).is_none());
    let unmarked = || Some((asked.map(|asked| asked.0).or_else(|| unmarked_utf16(&bytes))?, 0));
    let marked = Encoding::for_bom(&bytes).or_else(unmarked);
    let (text, flaw, stored) = match marked {
        Some((encoding, mark_length)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
            if is_damaged && encoding != UTF_8 && mark_length == 0 && asked.is_none() {
                return binary();
            }
            let damage = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged);
            let flaw = damage.map(|offset| Flaw::Damaged { offset, encoding: asked });
            (text.into_owned(), flaw, Stored::of(encoding, mark_length > 0, bytes))
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None, Stored::Plain),
            Err(error) if memchr::memchr(0, error.as_bytes()).is_some() => {
                return binary();
            }
            Err(error) => {
                let (text, flaw) = legacy(error.as_bytes(), error.utf8_error().valid_up_to());
                let encoding = match flaw {
                    Some(
                        Flaw::Legacy { encoding, .. }
                        | Flaw::Damaged { encoding: Some(encoding), .. },
                    ) => encoding.0,
                    _ => WINDOWS_1252,
                };
                let is_reversible = encoding.is_single_byte()
                    && matches!(flaw, Some(Flaw::Legacy { .. }))
                    && text.chars().count() == error.as_bytes().len();
                let bytes = Some(error.into_bytes()).filter(|_| !is_reversible);
                (text, flaw, Stored::Legacy { encoding, bytes })
            }
        },
    };
    let garbled = || {
        let mut places = memchr::memchr_iter("â".as_bytes()[0], text.as_bytes());
        places.find(|&offset| ["â†’", "Îµ"].iter().any(|mark| text[offset..].starts_with(mark)))
    };
    let flaw = flaw.or_else(|| Some(Flaw::Garbled { offset: garbled()? }));
    if is_binary(&text) { binary() } else { (text, flaw, stored) }
}

/// Only with its byte-order mark.
fn utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], []) = bytes.as_chunks::<4>() else { return None };
    let value = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|value| value(*mark) == 0xfeff)?;
    units.iter().map(|&unit| char::from_u32(value(unit))).collect()
}

/// Grammars are mostly ASCII, which in UTF-16 has a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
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

fn legacy(bytes: &[u8], first_invalid: usize) -> (String, Option<Flaw>) {
    let windows = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    // Windows-1252 text forms no `→` or `ε` by chance: this is UTF-8 with something pasted in.
    let ascii = Encoding::ascii_valid_up_to(bytes);

    let last = bytes.len()
        - bytes.rchunks(64).take_while(|chunk| chunk.is_ascii()).map(<[u8]>::len).sum::<usize>();

    let is_mixed = bytes[ascii..last]
        .utf8_chunks()
        .any(|chunk| chunk.valid().contains(|c| matches!(c, 'ε' | '\u{2010}'..='\u{22ff}')));
    // Nor does it have two bytes in a row that are no UTF-8, as the encodings of Asia do.
    let is_stray = |chunk: std::str::Utf8Chunk| !chunk.valid().is_empty();
    if is_mixed && bytes[ascii..last].utf8_chunks().skip(1).all(is_stray) {
        let text = bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), windows(chunk.invalid())])
            .collect();
        return (
            text,
            Some(Flaw::Legacy {
                offset: first_invalid,
                encoding: encoding::Encoding(WINDOWS_1252),
            }),
        );
    }
    let encoding = detect(&bytes[ascii.saturating_sub(100)..bytes.len().min(last + 100)]);
    match encoding.0.decode_without_bom_handling(bytes) {
        (text, true) if let Some(offset) = text.find(char::REPLACEMENT_CHARACTER) => {
            (text.into_owned(), Some(Flaw::Damaged { offset, encoding: Some(encoding) }))
        }
        (text, _) => (text.into_owned(), Some(Flaw::Legacy { offset: ascii, encoding })),
    }
}

/// Text has no NUL, and few other control characters.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls =
        sample.iter().filter(|&&byte| byte < 0x20 && !matches!(byte, b'\t'..=b'\r' | 0x1b)).count();
    memchr::memchr(0, text.as_bytes()).is_some() || controls > 8 + sample.len() / 16
}
