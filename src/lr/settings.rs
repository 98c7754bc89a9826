//! What a grammar file adds to its rules when an LR table is built.
//!
//! The rules `e : e '+' e | N` have a conflict, but with `%left '+'` the parser has none. The caller
//! takes such facts from the file, so `lr` need know neither the file nor its tool.

use rustc_hash::FxHashMap;

use crate::grammar::Precedence;
use crate::source::Span;

/// The default gives the textbook's table of the bare rules.
#[derive(Clone, Default)]
pub(crate) struct Settings<'a> {
    pub precedence: Option<&'a Precedence>,
    /// Whether a rule without `%prec` has the precedence of its last terminal.
    pub has_default_precedence: bool,
    /// Whether the file's parser decides as canonical LR(1) does, and not as LALR(1).
    pub decides_as_lr1: bool,
    /// Rules that were given twice and count as two: the origins of the first and of the repeat.
    pub duplicates: Vec<(Span, Span)>,
    /// By the origin of a rule, each action in it that is an empty non-terminal to the parser. An
    /// action comes with its position among the rule's symbols and the other such actions.
    pub mid_rule_actions: FxHashMap<Span, Vec<(usize, Span)>>,
}
