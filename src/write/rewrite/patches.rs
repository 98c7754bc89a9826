//! Small replacements within a piece of the old file that is otherwise copied as it is.
//!
//! To turn `left=e '+' right=e` into `left=e '+' right=e_primary`, one patch replaces the second `e`.

use std::ops::Range;

/// Each patch is a range of the old text and what takes its place. No two ranges overlap in part.
#[derive(Default)]
pub(super) struct Patches(Vec<(Range<usize>, String)>);

impl Patches {
    /// An empty `range` inserts before whatever begins there. A later patch for the same range
    /// overrides an earlier one.
    pub(super) fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.retain(|(other, _)| *other != range);
        let place = self
            .0
            .partition_point(|(other, _)| (other.start, other.end) <= (range.start, range.end));
        self.0.insert(place, (range, text.into()));
    }

    /// `text`, which begins at the offset `start` of the old file, with the patches that lie in it.
    pub(super) fn apply(&self, text: &str, start: usize) -> String {
        let first = self.0.partition_point(|(range, _)| range.start < start);
        let mut patched = String::new();
        let mut copied = 0;
        for (range, new) in
            self.0[first..].iter().take_while(|(range, _)| range.start < start + text.len())
        {
            patched.extend([&text[copied..range.start - start], new]);
            copied = range.end - start;
        }
        patched + &text[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_patches_within_the_text_apply() {
        let mut patches = Patches::default();
        patches.replace(14..15, "layer");
        patches.replace(14..14, "x=");
        patches.replace(2..3, "elsewhere");
        patches.replace(15..15, "later");
        assert_eq!(patches.apply("e + e", 10), "e + x=layer");
    }
}
