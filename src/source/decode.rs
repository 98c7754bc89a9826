//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What decoding found that the user must hear of. Offsets are in the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Not Unicode, so read as Windows-1252.
    Legacy {
        offset: usize,
    },
    /// Marked as Unicode, but with bytes that are none.
    Damaged {
        offset: usize,
    },
    Binary,
    TooLarge,
}

pub(super) fn decode(bytes: Vec<u8>) -> (String, Option<Flaw>) {
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (text, flaw) = match marked {
        Some((encoding, mark_length)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
            if is_damaged && encoding != UTF_8 && mark_length == 0 {
                return (String::new(), Some(Flaw::Binary));
            }
            let damage = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged);
            (text.into_owned(), damage.map(|offset| Flaw::Damaged { offset }))
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) if error.as_bytes().contains(&0) => {
                return (String::new(), Some(Flaw::Binary));
            }
            Err(error) => legacy(error.as_bytes(), error.utf8_error().valid_up_to()),
        },
    };
    if is_binary(&text) { (String::new(), Some(Flaw::Binary)) } else { (text, flaw) }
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
        .any(|chunk| chunk.valid().contains(|c: char| c == 'ε' || c.len_utf8() > 2));
    if is_mixed {
        let text = bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), windows(chunk.invalid())])
            .collect();
        return (text, Some(Flaw::Legacy { offset: first_invalid }));
    }
    (windows(bytes).into_owned(), Some(Flaw::Legacy { offset: ascii }))
}

/// Text has no NUL, and few other control characters.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls =
        sample.iter().filter(|&&byte| byte < 0x20 && !matches!(byte, b'\t'..=b'\r' | 0x1b)).count();
    text.as_bytes().contains(&0) || controls > 8 + sample.len() / 16
}
