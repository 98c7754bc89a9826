//! Keeps the `%type` and `%nterm` declarations of a Yacc or Menhir file in step with its rules.
//!
//! The *layers* of a non-terminal (the new non-terminals for its levels of precedence) get its
//! type, and a non-terminal that was removed is no longer declared:
//!
//! ```text
//! before:  %type <n> e unused
//! after:   %type <n> e e_star e_primary
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::Edit;
use super::layout::OriginalFile;
use crate::ast::DeclarationKind;

/// The edits to the declarations. `layers` maps the name of an old non-terminal to the names of its
/// layers. A declaration that names only `removed` non-terminals is deleted.
pub(super) fn update_type_declarations(
    original: OriginalFile,
    layers: &FxHashMap<&str, Vec<String>>,
    removed: &FxHashSet<&str>,
) -> Vec<Edit> {
    let mut edits = Vec::new();
    for declaration in &original.file.declarations {
        if !matches!(&declaration.kind, DeclarationKind::Directive(it) if ["type", "nterm"].contains(&it.name()))
        {
            continue;
        }
        let (span, text) = (declaration.span, original.slice(&declaration.span.range()));
        let names_from = text.find('>').map_or(0, |_| text.rfind('>').map_or(0, |end| end + 1));
        let is_in_name = |c: char| c.is_alphanumeric() || "_.-%".contains(c);
        let mut offset = 0;
        let words = text.split_inclusive(|c| !is_in_name(c)).map(|piece| {
            offset += piece.len();
            (offset - piece.len(), piece.trim_end_matches(|c| !is_in_name(c)))
        });
        // Words inside `<...>` belong to the type, and are not names of symbols.
        let is_in_type = |offset: usize| {
            text[..offset].matches('<').count() > text[..offset].matches('>').count()
        };
        let is_name = |&(offset, word): &(usize, &str)| {
            offset > 0
                && !word.is_empty()
                && (offset >= names_from || !is_in_type(offset))
                && original
                    .comments(&span.range())
                    .iter()
                    .all(|it| !it.range().contains(&(span.start() + offset)))
        };
        let names: Vec<(usize, &str)> = words.filter(is_name).collect();
        if !names.is_empty()
            && names.iter().all(|it| removed.contains(it.1))
            && original.comments(&span.range()).is_empty()
        {
            let line = original.line(span.start());
            let is_alone = original.slice(&line).trim() == text;
            edits.push(Edit::new(
                if is_alone { line.start..original.next_line(line.end) } else { span.range() },
                String::new(),
            ));
            continue;
        }
        for (offset, name) in names {
            let end = span.start() + offset + name.len();
            if removed.contains(name) {
                edits.push(Edit::new(
                    span.start() + text[..offset].trim_end_matches([' ', '\t']).len()..end,
                    String::new(),
                ));
            } else if let Some(layers) = layers.get(name) {
                edits.push(Edit::new(end..end, layers.iter().map(|it| format!(" {it}")).collect()));
            }
        }
    }
    edits
}
