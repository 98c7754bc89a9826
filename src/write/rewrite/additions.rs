//! Text that must be added to a file so that its tool can use the rewritten rules, but that has no
//! non-terminal in the new grammar: a rule for a shared action, say, or a `%type` for it.

use rustc_hash::FxHashMap;

use crate::source::Span;

#[derive(Default)]
pub(super) struct Additions {
    /// The text of each rule, with a place in the rule that it should follow.
    pub rules: Vec<(Span, String)>,
    /// Whole declarations.
    pub declarations: Vec<String>,
    /// By the spelling of an old non-terminal without white space, the spellings of its copies. They
    /// join it in each declaration that lists it.
    pub copies: FxHashMap<String, Vec<String>>,
}

impl Additions {
    pub(super) fn add_copy(&mut self, original: &str, copy: &str) {
        self.copies.entry(original.split_whitespace().collect()).or_default().push(copy.to_owned());
    }
}
