//! Remembers how a text was encoded, so that an edited version can be saved in the same way.
//!
//! If `--in-place` changes one rule of a UTF-16 file with a byte-order mark (BOM), the result is
//! again UTF-16 with a BOM. Some legacy encodings have several byte sequences for one character, so
//! there the original bytes of each unchanged line are reused.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub(super) enum StorageFormat {
    /// UTF-8 without a byte-order mark.
    #[default]
    Plain,
    /// UTF-8, UTF-16 or UTF-32.
    Unicode { unit: CodeUnit, has_bom: bool },
    /// Any other encoding, such as Windows-1252 or GBK.
    Legacy {
        encoding: &'static Encoding,
        /// The original bytes. `None` if encoding the text is known to reproduce them exactly.
        bytes: Option<Vec<u8>>,
    },
}

/// The code unit of UTF-8, UTF-16 or UTF-32, by its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodeUnit {
    Byte,
    Two { is_big_endian: bool },
    Four { is_big_endian: bool },
}

impl CodeUnit {
    fn encode(self, text: String) -> Vec<u8> {
        match self {
            CodeUnit::Byte => text.into_bytes(),
            CodeUnit::Two { is_big_endian } => {
                let to_bytes = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(to_bytes).collect()
            }
            CodeUnit::Four { is_big_endian } => {
                let to_bytes = if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                text.chars().map(u32::from).flat_map(to_bytes).collect()
            }
        }
    }
}

impl StorageFormat {
    pub(super) fn of(encoding: &'static Encoding, has_bom: bool, bytes: Vec<u8>) -> Self {
        if encoding == UTF_8 {
            StorageFormat::Unicode { unit: CodeUnit::Byte, has_bom }
        } else if encoding == UTF_16LE || encoding == UTF_16BE {
            let unit = CodeUnit::Two { is_big_endian: encoding == UTF_16BE };
            StorageFormat::Unicode { unit, has_bom }
        } else {
            StorageFormat::Legacy { encoding, bytes: Some(bytes) }
        }
    }

    /// Whether a newline is encoded as a single byte, as the `patch` program assumes.
    pub(super) fn has_single_byte_newlines(&self) -> bool {
        !matches!(
            self,
            StorageFormat::Unicode { unit: CodeUnit::Two { .. } | CodeUnit::Four { .. }, .. }
        )
    }

    /// Whether the encoding can represent every character of `text`.
    pub(super) fn can_encode(&self, text: &str) -> bool {
        match self {
            StorageFormat::Plain | StorageFormat::Unicode { .. } => true,
            StorageFormat::Legacy { encoding, .. } => encode_exactly(encoding, text).is_some(),
        }
    }

    /// Encodes `new`, an edited version of the original text `old`. `None` if the encoding cannot
    /// represent one of its characters.
    pub(super) fn encode(&self, old: &str, new: &str) -> Option<Vec<u8>> {
        match self {
            StorageFormat::Plain => Some(new.into()),
            StorageFormat::Unicode { unit, has_bom } => {
                let text = if *has_bom { format!("\u{feff}{new}") } else { new.to_owned() };
                Some(unit.encode(text))
            }
            StorageFormat::Legacy { encoding, bytes: None } => {
                encode_exactly(encoding, new).map(Cow::into_owned)
            }
            StorageFormat::Legacy { bytes, .. } if old == new => bytes.clone(),
            StorageFormat::Legacy { encoding, bytes: Some(bytes) } => {
                encode_reusing_lines(encoding, old, bytes, new)
            }
        }
    }
}

/// The text in a legacy encoding, or `None` if that cannot represent one of its characters.
fn encode_exactly<'t>(encoding: &'static Encoding, text: &'t str) -> Option<Cow<'t, [u8]>> {
    let (bytes, _, has_unmappable) = encoding.encode(text);
    if has_unmappable { None } else { Some(bytes) }
}

/// Encodes `new`. A line that is also in `old` keeps the bytes that it has in `old_bytes`.
fn encode_reusing_lines(
    encoding: &'static Encoding,
    old: &str,
    old_bytes: &[u8],
    new: &str,
) -> Option<Vec<u8>> {
    // For each non-ASCII line, the original bytes of its occurrences, with the first one last.
    let mut originals: FxHashMap<&str, Vec<&[u8]>> = FxHashMap::default();
    let byte_lines = old_bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    for (line, bytes) in old.split_inclusive(['\n', '\r']).zip(byte_lines) {
        if !line.is_ascii() {
            originals.entry(line).or_default().push(bytes);
        }
    }
    originals.values_mut().for_each(|occurrences| occurrences.reverse());

    // If the file is UTF-8 with some legacy bytes pasted in, new lines are written in UTF-8.
    let (as_legacy, _) = encoding.decode_without_bom_handling(old_bytes);
    let is_mixed = as_legacy != old;
    let mut out = Vec::new();
    for line in new.split_inclusive(['\n', '\r']) {
        match originals.get_mut(line).and_then(Vec::pop) {
            Some(bytes) => out.extend(bytes),
            None if is_mixed => out.extend(line.as_bytes()),
            None => out.extend_from_slice(&encode_exactly(encoding, line)?),
        }
    }
    Some(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edited_utf16_keeps_its_byte_order_and_mark() {
        let format = StorageFormat::of(UTF_16BE, true, Vec::new());
        assert_eq!(format.encode("a", "b").unwrap(), b"\xfe\xff\0b");
    }

    #[test]
    fn a_character_outside_the_encoding_cannot_be_saved() {
        let format = StorageFormat::of(encoding_rs::WINDOWS_1252, false, b"a".to_vec());
        assert_eq!(format.encode("a", "é").unwrap(), b"\xe9");
        assert_eq!(format.encode("a", "ε"), None);
    }
}
