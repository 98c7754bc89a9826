//! How a text was saved, so that a changed one can be saved alike.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub(super) enum Stored {
    /// UTF-8 without a mark.
    #[default]
    Plain,
    Unicode {
        unit: Unit,
        has_mark: bool,
    },
    Legacy {
        encoding: &'static Encoding,
        /// Kept unless all are known to come back from their characters.
        bytes: Option<Vec<u8>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Byte,
    Two { is_big: bool },
    Four { is_big: bool },
}

impl Stored {
    pub(super) fn of(encoding: &'static Encoding, has_mark: bool, bytes: Vec<u8>) -> Self {
        match encoding {
            _ if encoding == UTF_8 => Stored::Unicode { unit: Unit::Byte, has_mark },
            _ if encoding == UTF_16LE || encoding == UTF_16BE => {
                Stored::Unicode { unit: Unit::Two { is_big: encoding == UTF_16BE }, has_mark }
            }
            _ => Stored::Legacy { encoding, bytes: Some(bytes) },
        }
    }

    /// Whether a line end is one byte, as `patch` takes it to be.
    pub(super) fn has_byte_lines(&self) -> bool {
        !matches!(self, Stored::Unicode { unit: Unit::Two { .. } | Unit::Four { .. }, .. })
    }

    pub(super) fn can_hold(&self, text: &str) -> bool {
        !matches!(self, Stored::Legacy { encoding, .. } if encoding.encode(text).2)
    }

    /// The bytes of a text that was made from `old`. `None` if the encoding lacks a character.
    pub(super) fn encode(&self, old: &str, new: &str) -> Option<Vec<u8>> {
        match self {
            Stored::Plain => Some(new.into()),
            Stored::Unicode { unit, has_mark } => {
                let text = if *has_mark { format!("\u{feff}{new}") } else { new.to_owned() };
                Some(match *unit {
                    Unit::Byte => text.into_bytes(),
                    Unit::Two { is_big: true } => {
                        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
                    }
                    Unit::Two { is_big: false } => {
                        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
                    }
                    Unit::Four { is_big: true } => {
                        text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect()
                    }
                    Unit::Four { is_big: false } => {
                        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()
                    }
                })
            }
            Stored::Legacy { encoding, bytes: None } => {
                Some(encoding.encode(new)).filter(|it| !it.2).map(|it| it.0.into_owned())
            }
            Stored::Legacy { bytes, .. } if old == new => bytes.clone(),
            Stored::Legacy { encoding, bytes: Some(bytes) } => {
                let saved = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
                let mut known: FxHashMap<&str, Vec<&[u8]>> = FxHashMap::default();
                for (line, bytes) in
                    old.split_inclusive(['\n', '\r']).zip(saved).filter(|it| !it.0.is_ascii())
                {
                    known.entry(line).or_default().push(bytes);
                }
                known.values_mut().for_each(|spellings| spellings.reverse());
                // A file that mixes UTF-8 with pasted bytes goes on in UTF-8.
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
