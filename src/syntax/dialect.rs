//! The traits in which EBNFs differ. Many files mix the W3C's, ISO's and Wirth's, so each trait
//! stands by itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::is_space;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dialect {
    pub arrow: String,
    /// ISO's: commas part the symbols, so a name may have several words.
    pub has_commas: bool,
    /// If not, it is a textbook's, where bare punctuation is a terminal.
    pub quotes_terminals: bool,
    /// A `;` or `.` closes each rule.
    pub has_terminators: bool,
    /// The rules are numbered: `[12]`.
    pub has_numbers: bool,
    /// Literals have backslash escapes, as in Go.
    pub has_escapes: bool,
    /// `(* *)` nest.
    pub comments_nest: bool,
    /// The offsets of the `[` that begin a character class, and no option.
    pub classes: FxHashSet<usize>,
    /// The left sides, by their spelling without spaces.
    pub heads: FxHashMap<String, String>,
}

impl Dialect {
    /// A standard's, rather than a textbook's.
    pub(super) fn is_formal(&self) -> bool {
        matches!(&*self.arrow, "=" | "::=")
    }

    /// The left side that some words spell. Gaps within a name mean nothing.
    pub(super) fn head(&self, words: &str) -> Option<&str> {
        let head = if words.contains(is_space) {
            self.heads.get(&words.replace(is_space, ""))
        } else {
            self.heads.get(words)
        };
        head.map(String::as_str)
    }
}
