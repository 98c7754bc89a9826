//! Remembers how a text was encoded, so that an edited version can be saved in the same way.
//!
//! If `--in-place` changes one rule of a UTF-16 file with a byte-order mark (BOM), the result is
//! again UTF-16 with a BOM. Some legacy encodings have several byte sequences for one character, so
//! there the original bytes of each unchanged line are reused.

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

impl StorageFormat {
    pub(super) fn of(encoding: &'static Encoding, has_bom: bool, bytes: Vec<u8>) -> Self {
        match encoding {
            _ if encoding == UTF_8 => StorageFormat::Unicode { unit: CodeUnit::Byte, has_bom },
            _ if encoding == UTF_16LE || encoding == UTF_16BE => StorageFormat::Unicode {
                unit: CodeUnit::Two { is_big_endian: encoding == UTF_16BE },
                has_bom,
            },
            _ => StorageFormat::Legacy { encoding, bytes: Some(bytes) },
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
        !matches!(self, StorageFormat::Legacy { encoding, .. } if encoding.encode(text).2)
    }

    /// Encodes `new`, an edited version of the original text `old`. `None` if the encoding cannot
    /// represent one of its characters.
    pub(super) fn encode(&self, old: &str, new: &str) -> Option<Vec<u8>> {
        match self {
            StorageFormat::Plain => Some(new.into()),
            StorageFormat::Unicode { unit, has_bom } => {
                let text = if *has_bom { format!("\u{feff}{new}") } else { new.to_owned() };
                Some(match *unit {
                    CodeUnit::Byte => text.into_bytes(),
                    CodeUnit::Two { is_big_endian: true } => {
                        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
                    }
                    CodeUnit::Two { is_big_endian: false } => {
                        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
                    }
                    CodeUnit::Four { is_big_endian: true } => {
                        text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect()
                    }
                    CodeUnit::Four { is_big_endian: false } => {
                        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()
                    }
                })
            }
            StorageFormat::Legacy { encoding, bytes: None } => {
                Some(encoding.encode(new)).filter(|it| !it.2).map(|it| it.0.into_owned())
            }
            StorageFormat::Legacy { bytes, .. } if old == new => bytes.clone(),
            StorageFormat::Legacy { encoding, bytes: Some(bytes) } => {
                let saved = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
                // For each non-ASCII line, the original bytes of each of its occurrences.
                let mut known: FxHashMap<&str, Vec<&[u8]>> = FxHashMap::default();
                for (line, bytes) in
                    old.split_inclusive(['\n', '\r']).zip(saved).filter(|it| !it.0.is_ascii())
                {
                    known.entry(line).or_default().push(bytes);
                }
                known.values_mut().for_each(|spellings| spellings.reverse());
                // If the file is UTF-8 with some legacy bytes pasted in, new lines are written in
                // UTF-8.
                let is_mixed = encoding.decode_without_bom_handling(bytes).0 != old;
                let mut out = Vec::new();
                for line in new.split_inclusive(['\n', '\r']) {
                    match known.get_mut(line).and_then(Vec::pop) {
                        Some(bytes) => out.extend(bytes),
                        None if is_mixed => out.extend(line.as_bytes()),
                        None => out.extend(&*Some(encoding.encode(line)).filter(|it| !it.2)?.0),
                    }
                }
                Some(out)
            }
        }
    }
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
