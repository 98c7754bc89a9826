//! The ways in which a file's text becomes its [`GrammarText`](crate::syntax::grammar_text::View). Each gives an
//! extract if it applies, and adds to the remarks only then.

pub(super) mod full_width;
pub(super) mod latex;
pub(super) mod listing;
pub(super) mod markdown;
pub(super) mod precedence;
pub(super) mod report;
pub(super) mod separators;

mod remarks;

pub(super) use remarks::Remarks;
