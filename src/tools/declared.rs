//! The declarations of a Yacc or Menhir file that list non-terminals.
//!
//! The reader keeps the value of such a declaration as plain text. This module splits it into its
//! entries, each with the type that applies to it:
//!
//! ```text
//! %type <int> e list(e) <char> c     e and list(e) of type <int>, and c of type <char>
//! %destructor { free($$); } e        e
//! ```

use std::ops::Range;

use crate::ast::{DeclarationKind, File};
use crate::source::Span;

/// The directives whose values are lists of symbols. Bison's and Menhir's do not clash.
const DIRECTIVES: [&str; 5] = ["type", "nterm", "destructor", "printer", "on_error_reduce"];

pub(crate) struct SymbolList<'a> {
    /// The whole declaration.
    pub span: Span,
    /// Whether it is `%start`.
    pub is_start: bool,
    /// Whether it also applies to all symbols of some type, as in `%destructor { … } <str>`.
    pub applies_to_types: bool,
    pub entries: Vec<Entry<'a>>,
}

/// A name, or in Menhir a call such as `list(expr)`.
pub(crate) struct Entry<'a> {
    pub text: &'a str,
    pub range: Range<usize>,
    pub value_type: Option<&'a str>,
}

/// The lists of `file`, whose text is `text`.
pub(super) fn symbol_lists<'a>(file: &File, text: &'a str) -> Vec<SymbolList<'a>> {
    let mut lists = Vec::new();
    for declaration in &file.declarations {
        let is_start = match &declaration.kind {
            DeclarationKind::Start(_) => true,
            DeclarationKind::Directive(directive) if DIRECTIVES.contains(&directive.name()) => {
                false
            }
            _ => continue,
        };
        let span = declaration.span;
        let whole = &text[span.range()];
        let has_code = whole.starts_with("%destructor") || whole.starts_with("%printer");
        let list_start = match whole.rfind('}').filter(|_| has_code) {
            Some(code_end) => code_end + 1,
            None => 1 + name_length(&whole[1..]),
        };
        let (mut entries, has_types) =
            entries(text, span.start() + list_start..span.end(), &file.comments);
        if has_code {
            entries.iter_mut().for_each(|entry| entry.value_type = None);
        }
        lists.push(SymbolList { span, is_start, applies_to_types: has_code && has_types, entries });
    }
    lists
}

/// The entries in a range of the text, and whether there is a `<type>` among them.
fn entries<'a>(text: &'a str, range: Range<usize>, comments: &[Span]) -> (Vec<Entry<'a>>, bool) {
    let mut entries = Vec::new();
    let mut value_type = None;
    let mut offset = range.start;
    while let Some(first) = text.get(offset..range.end).and_then(|rest| rest.chars().next()) {
        if let Ok(index) = comments.binary_search_by_key(&offset, |comment| comment.start()) {
            offset = comments[index].end();
            continue;
        }
        let rest = &text[offset..range.end];
        let length = match first {
            '<' => type_length(rest),
            '\'' | '"' => rest[1..].find(first).map_or(rest.len(), |inside| inside + 2),
            _ => symbol_length(rest).max(first.len_utf8()),
        };
        if first == '<' {
            value_type = Some(&rest[..length]);
        } else if first.is_alphabetic() || "_'\"".contains(first) {
            entries.push(Entry {
                text: &rest[..length],
                range: offset..offset + length,
                value_type,
            });
        }
        offset += length;
    }
    (entries, value_type.is_some())
}

fn name_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).unwrap_or(text.len())
}

/// The length of a name, with any arguments and repeat operators that follow it.
fn symbol_length(text: &str) -> usize {
    let mut length = name_length(text);
    if length > 0 && text[length..].starts_with('(') {
        length += bracketed_length(&text[length..], '(', |_, c| c == ')');
    }
    text.len() - text[length..].trim_start_matches(['?', '*', '+']).len()
}

/// The length of `<…>`. Types nest in C++, and OCaml's `->` and `[>` close nothing.
fn type_length(text: &str) -> usize {
    bracketed_length(text, '<', |before, c| c == '>' && !before.ends_with(['-', '[']))
}

/// The length from the `opener` that begins the text through its partner. `is_closer` is given
/// each character with the text before it.
fn bracketed_length(text: &str, opener: char, is_closer: fn(&str, char) -> bool) -> usize {
    let mut depth = 0;
    for (offset, c) in text.char_indices() {
        if c == opener && !text[..offset].ends_with('[') {
            depth += 1;
        } else if is_closer(&text[..offset], c) {
            depth -= 1;
        }
        if depth == 0 {
            return offset + 1;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_applies_to_the_entries_after_it() {
        let text = " a <std::map<K, V>> b '>' <int -> [> `A ]> pair(c, d*)? e.f";
        let (entries, _) = entries(text, 0..text.len(), &[]);
        let found: Vec<_> = entries.iter().map(|entry| (entry.text, entry.value_type)).collect();
        let map = Some("<std::map<K, V>>");
        let function = Some("<int -> [> `A ]>");
        assert_eq!(
            found,
            [("a", None), ("b", map), ("'>'", map), ("pair(c, d*)?", function), ("e.f", function)]
        );
    }
}
