//! Applies replacements to a text, and prints the result as a unified diff.
//!
//! ```text
//! text:  "a : b ;\n"    edit: 4..5 -> "c"    diff:  @@ -1,1 +1,1 @@
//!                                                   -a : b ;
//!                                                   +a : c ;
//! ```
//!
//! Applying the edits records which lines they touch, so only those lines need to be compared. The
//! comparison uses Myers, "An O(ND) Difference Algorithm and Its Variations" (1986).

use std::io::Write;
use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag, capture_diff, group_diff_ops};

/// The number of unchanged lines shown before and after each change.
const CONTEXT_LINES: usize = 3;
/// A change with more lines than this (old and new together) is shown as one removal and one
/// addition, because comparing it line by line could take quadratic time.
const MAX_COMPARED_LINES: usize = 4_000;

/// Replaces a range of bytes in the old text. An empty range inserts, and an empty text deletes.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    range: Range<usize>,
    text: String,
}

impl Edit {
    pub(super) fn new(range: Range<usize>, text: String) -> Self {
        Edit { range, text }
    }
}

/// The lines that one or more neighbouring edits touch: `[in the old text, in the new text]`,
/// counted from 0.
pub(super) type ChangedLines = [Range<usize>; 2];

/// Returns the new text and the lines that changed. Insertions at the same offset keep their order,
/// and come before a replacement that starts there. Deletions may overlap.
pub(super) fn apply(old: &str, mut edits: Vec<Edit>) -> (String, Vec<ChangedLines>) {
    edits.sort_by_key(|edit| (edit.range.start, !edit.range.is_empty()));
    let (mut new, mut cursor, mut lines) = (String::with_capacity(old.len()), 0, [0, 0]);
    let (mut changes, breaks) = (Vec::<ChangedLines>::new(), |text: &str| {
        memchr::memchr_iter(b'\n', text.as_bytes()).count()
    });
    for Edit { range, text } in edits {
        let range = range.start.max(cursor)..range.end.max(cursor);
        let first = lines.map(|line| line + breaks(&old[cursor..range.start]));
        lines = [first[0] + breaks(&old[range.clone()]), first[1] + breaks(&text)];
        new.extend([&old[cursor..range.start], &text]);
        cursor = range.end;
        let start = changes
            .pop_if(|last| last[0].end >= first[0])
            .map_or(first, |last| last.map(|it| it.start));
        changes.push([0, 1].map(|side| start[side]..lines[side] + 1));
    }
    (new + &old[cursor..], changes)
}

/// The diff for the file `name`, where `texts` is `[old, new]` and `changes` comes from `apply`.
pub(super) fn unified_diff(name: &str, texts: [&[u8]; 2], changes: &[ChangedLines]) -> Vec<u8> {
    let [old, new] = texts.map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    let (mut operations, mut cursor) = (Vec::new(), (0, 0));
    let mut add = |operation: DiffOp| match (operations.last_mut(), operation) {
        (_, DiffOp::Equal { len: 0, .. }) => {}
        (Some(DiffOp::Equal { len, .. }), DiffOp::Equal { len: more, .. }) => *len += more,
        _ => operations.push(operation),
    };
    for [before, after] in changes {
        let clip =
            |range: &Range<usize>, length: usize| range.start.min(length)..range.end.min(length);
        let (before, after) = (clip(before, old.len()), clip(after, new.len()));
        add(DiffOp::Equal {
            old_index: cursor.0,
            new_index: cursor.1,
            len: before.start - cursor.0,
        });
        cursor = (before.end, after.end);
        if before.len() + after.len() <= MAX_COMPARED_LINES {
            capture_diff(Algorithm::Myers, &old, before, &new, after)
                .into_iter()
                .for_each(&mut add);
        } else {
            add(DiffOp::Replace {
                old_index: before.start,
                old_len: before.len(),
                new_index: after.start,
                new_len: after.len(),
            });
        }
    }
    add(DiffOp::Equal { old_index: cursor.0, new_index: cursor.1, len: old.len() - cursor.0 });

    let mut out = Vec::new();
    // The line number in the new text minus that in the old text, after the hunks so far.
    let mut line_shift = 0isize;
    for hunk in group_diff_ops(operations, CONTEXT_LINES) {
        if out.is_empty() {
            // `patch` needs a tab after a file name that contains spaces.
            let end = if name.contains(' ') { "\t" } else { "" };
            _ = write!(out, "--- {name}{end}\n+++ {name}{end}\n");
        }
        let [removed, added] = [DiffOp::old_range, DiffOp::new_range]
            .map(|side| hunk.iter().map(|it| side(it).len()).sum::<usize>());
        let start = hunk.iter().map(|it| it.old_range().start).min().unwrap_or(0);
        let place =
            |start: usize, length: usize| format!("{},{length}", start + usize::from(length > 0));
        _ = writeln!(
            out,
            "@@ -{} +{} @@",
            place(start, removed),
            place(start.saturating_add_signed(line_shift), added)
        );
        line_shift += added as isize - removed as isize;
        for (tag, before, after) in hunk.iter().map(DiffOp::as_tag_tuple) {
            let lines = old[before]
                .iter()
                .map(|line| (if tag == DiffTag::Equal { b' ' } else { b'-' }, line));
            for (sign, line) in lines
                .chain(new[after].iter().filter(|_| tag != DiffTag::Equal).map(|line| (b'+', line)))
            {
                out.extend([&[sign][..], line].concat());
                if !line.ends_with(b"\n") {
                    out.extend(b"\n\\ No newline at end of file\n");
                }
            }
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edit(range: Range<usize>, text: &str) -> Edit {
        Edit::new(range, text.to_owned())
    }
    #[test]
    fn insertions_keep_their_order_and_precede_a_replacement() {
        let edits = vec![edit(1..2, "B"), edit(1..1, "1"), edit(1..1, "2")];
        assert_eq!(apply("abc", edits).0, "a12Bc");
    }

    #[test]
    fn deletions_may_overlap() {
        assert_eq!(apply("abcdef", vec![edit(1..4, ""), edit(2..5, "")]).0, "af");
    }

    #[test]
    fn changed_lines_are_counted_in_both_texts() {
        let (text, changes) = apply("a\nb\nc\n", vec![edit(2..3, "x\ny")]);
        assert_eq!(text, "a\nx\ny\nc\n");
        assert_eq!(changes, [[1..2, 1..3]]);
    }

    #[test]
    fn a_diff_has_context_and_marks_a_missing_final_newline() {
        let old = "a\nb";
        let (new, changes) = apply(old, vec![edit(2..3, "c\n")]);
        let diff = unified_diff("g", [old.as_bytes(), new.as_bytes()], &changes);
        assert_eq!(
            String::from_utf8_lossy(&diff),
            "--- g\n+++ g\n@@ -1,2 +1,2 @@\n a\n-b\n\\ No newline at end of file\n+c\n"
        );
    }
}
