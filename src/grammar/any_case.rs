//! Strings that match in any letter case, such as ABNF's `"ab"` and Lark's `"ab"i`.
//!
//! Such a string is the set of its *spellings*: `ab`, `aB`, `Ab` and `AB`. If the grammar also has
//! the exact string `ab`, the module `partition` splits the set into that string and the *rest*,
//! which is the same set with `ab` as an exception.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::sets::{AnyCase, Characters};

/// The letter in its other case. `None` unless the two letters are each other's only counterpart,
/// which `ß` and `SS` are not.
fn other_case(c: char) -> Option<char> {
    let flipped = |c: char| {
        let (mut upper, mut lower) = (c.to_uppercase(), c.to_lowercase());
        let letters: &mut dyn Iterator<Item = char> =
            if c.is_lowercase() { &mut upper } else { &mut lower };
        letters.next().filter(|&other| other != c && letters.next().is_none())
    };
    flipped(c).filter(|&other| flipped(other) == Some(c))
}

/// Whether letter case makes a difference to the text.
pub(crate) fn has_cases(text: &str) -> bool {
    text.chars().any(|c| other_case(c).is_some())
}

/// The text in lower case. All spellings of a string give the same result.
pub(crate) fn case_folded(text: &str) -> SmolStr {
    text.chars().map(|c| other_case(c).filter(|_| !c.is_lowercase()).unwrap_or(c)).collect()
}

fn in_both_cases(c: char) -> Characters {
    Characters::new([c].into_iter().chain(other_case(c)).map(|c| c.into()..=c.into()))
}

impl AnyCase {
    /// All spellings of the text.
    pub(crate) fn of(text: &str) -> Self {
        AnyCase { folded: case_folded(text), except: Vec::new() }
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        case_folded(text) == self.folded && !self.excepts(text)
    }

    pub(super) fn excepts(&self, text: &str) -> bool {
        self.except.binary_search_by(|other| other.as_str().cmp(text)).is_ok()
    }

    /// The two cases of the letter, if the string is just one letter.
    pub(super) fn letter(&self) -> Option<Characters> {
        self.folded.parse().ok().map(in_both_cases)
    }

    /// The spellings that match, beginning with the one in capitals. There are exponentially many.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = SmolStr> {
        let letters = self.folded.chars().filter_map(other_case).count();
        // Each bit of the number says whether one letter stays in lower case.
        let spelling = |mut bits: u64| {
            let spell = |c| {
                let Some(capital) = other_case(c) else { return c };
                let is_lower = bits & 1 == 1;
                bits >>= 1;
                if is_lower { c } else { capital }
            };
            self.folded.chars().map(spell).collect::<SmolStr>()
        };
        (0..1 << letters.min(63)).map(spelling).filter(|text| !self.excepts(text))
    }

    /// The same set as disjoint sequences of character classes. All spellings of `ab` are
    /// `[Aa] [Bb]`, and those other than `ab` are `[A] [Bb]` and `[a] [B]`.
    pub(crate) fn as_classes(&self) -> Vec<Vec<Characters>> {
        if self.except.is_empty() {
            return vec![self.folded.chars().map(in_both_cases).collect()];
        }
        // Each sequence follows an exception up to some letter, and leaves it there for good.
        let (mut sequences, mut seen) = (Vec::new(), FxHashSet::default());
        for exception in &self.except {
            for (offset, c) in exception.char_indices() {
                let Some(other) = other_case(c) else { continue };
                let prefix = format!("{}{other}", &exception[..offset]);
                let next = self.except.partition_point(|text| text.as_str() < prefix.as_str());
                if self.except.get(next).is_none_or(|text| !text.starts_with(&prefix))
                    && seen.insert(prefix.clone())
                {
                    let rest = exception[offset + c.len_utf8()..].chars().map(in_both_cases);
                    sequences.push(prefix.chars().map(Characters::of).chain(rest).collect());
                }
            }
        }
        sequences
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rest_has_every_spelling_but_its_exceptions() {
        let rest = AnyCase { except: vec!["A-b".into(), "a-b".into()], ..AnyCase::of("a-B") };
        assert_eq!(Vec::from_iter(rest.spellings()), ["A-B", "a-B"]);
        assert_eq!(rest.as_classes().len(), 2);
        assert!(rest.matches("a-B") && !rest.matches("a-b"));
    }

    #[test]
    fn only_letters_with_one_counterpart_have_cases() {
        assert!(has_cases("é") && !has_cases("ß") && !has_cases("+1"));
        assert_eq!(case_folded("ÉßA"), "éßa");
    }
}
