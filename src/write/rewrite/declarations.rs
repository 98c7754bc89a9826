//! Keeps the declarations of a Yacc or Menhir file in step with its rules.
//!
//! Each layer of a non-terminal is added wherever that non-terminal is listed: in `%type`,
//! `%nterm`, `%destructor`, `%printer` and `%on_error_reduce`. A non-terminal that was removed is
//! taken out of those lists, and out of `%start`.
//!
//! ```text
//! before:  %type <n> e unused
//! after:   %type <n> e e_star e_primary
//! ```

use rustc_hash::FxHashSet;

use super::additions::Additions;
use super::edits::Edit;
use super::layout::OriginalFile;
use crate::ast::DeclarationKind;
use crate::tools::{ExpandedFile, SymbolList};

pub(super) fn update_declarations(
    original: OriginalFile,
    file: &ExpandedFile,
    additions: &Additions,
    removed: &FxHashSet<&str>,
) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut new_declarations = additions.declarations.clone();
    // `list(unused)` goes with `unused`.
    let is_removed = |entry: &str| {
        entry
            .split(|c: char| "(),?*+".contains(c) || c.is_whitespace())
            .any(|name| removed.contains(name))
    };
    for list in &file.symbol_lists {
        let is_emptied =
            !list.entries.is_empty() && list.entries.iter().all(|entry| is_removed(entry.text));
        // A `%start` that has lost all its names is about to get the new start symbol.
        if is_emptied && !list.is_start && !list.applies_to_types {
            edits.push(removal(original, list));
            continue;
        }
        for entry in &list.entries {
            let copies = additions.copies.get(&entry.text.split_whitespace().collect::<String>());
            let copies = copies.map(|copies| copies.join(" "));
            if is_removed(entry.text) && !(is_emptied && list.is_start) {
                let before = original.text[..entry.range.start].trim_end_matches([' ', '\t', ',']);
                edits.push(Edit::new(before.len()..entry.range.end, String::new()));
            }
            match (copies, entry.value_type) {
                (Some(copies), _) if !list.is_start => {
                    edits.push(Edit::new(entry.range.end..entry.range.end, format!(" {copies}")))
                }
                (Some(copies), Some(value_type)) => {
                    new_declarations.push(format!("%type {value_type} {copies}"))
                }
                _ => {}
            }
        }
    }
    edits.extend(insertion(original, &new_declarations));
    edits
}

/// Removes a declaration, with its line if nothing else is on it. Comments within it stay.
fn removal(original: OriginalFile, list: &SymbolList) -> Edit {
    let range = list.span.range();
    let comments: Vec<&str> =
        original.comments(&range).iter().map(|it| original.slice(&it.range())).collect();
    if !comments.is_empty() {
        return Edit::new(range, comments.join(original.line_end) + original.line_end);
    }
    let start = original.line(range.start).start;
    let end = original.line(range.end).end;
    let is_alone = original.slice(&(start..end)).trim() == original.slice(&range);
    Edit::new(if is_alone { start..original.next_line(end) } else { range }, String::new())
}

/// Puts the new declarations before the last one that precedes the rules and is no code.
fn insertion(original: OriginalFile, new_declarations: &[String]) -> Option<Edit> {
    let first_rule = original.file.rules.first()?.span;
    let before_rules = original.file.declarations.iter().take_while(|it| it.span < first_rule);
    let last = before_rules.filter(|it| !matches!(it.kind, DeclarationKind::Code)).last()?;
    let text: String = new_declarations.iter().flat_map(|line| [line, original.line_end]).collect();
    (!text.is_empty()).then(|| Edit::new(last.span.start()..last.span.start(), text))
}
