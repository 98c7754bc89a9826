//! The notations that an extension or an unmistakable mark gives away.

use std::path::Path;

use super::course::is_course;
use crate::syntax::characters::{is_blank, is_line_end, places};
use crate::syntax::input::Input;
use crate::syntax::readers::antlr;
use crate::syntax::reading::{Notation, W3C_HEADER};

/// What is left is plain, compact or EBNF, which takes a closer look.
pub(super) fn by_name_or_marks(name: &str, input: Input) -> Option<Notation> {
    let extension = Path::new(name).extension().and_then(|extension| extension.to_str());
    match extension.map(str::to_ascii_lowercase).as_deref() {
        Some("y" | "yy" | "ypp" | "yacc") => Some(Notation::Yacc),
        Some("g4") => Some(Notation::Antlr),
        Some("ebnf" | "iso-ebnf" | "isoebnf" | "wsn") => Some(Notation::Ebnf),
        _ if antlr::has_header(input) => Some(Notation::Antlr),
        _ if input.starts_with(W3C_HEADER) => Some(Notation::Ebnf),
        _ if has_section_mark(&input) => Some(Notation::Yacc),
        _ => is_course(input).then_some(Notation::Course),
    }
}

/// A `%%` that begins a line, and is all of it unless the file begins with a directive.
fn has_section_mark(text: &str) -> bool {
    let is_section_mark = |offset: usize| {
        let before = text[..offset].trim_end_matches(is_blank);
        let after = text[offset + 2..].trim_start_matches(is_blank);
        (before.is_empty() || before.ends_with(is_line_end))
            && (after.starts_with(['\n', '\r', '/']) || text.trim_start().starts_with('%'))
    };
    places(text, "%%").any(is_section_mark)
}
