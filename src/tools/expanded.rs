//! A file's rules as its tool sees them once the rules with parameters have been expanded.
//!
//! For `s: list(expr)`, there is a rule `s: list_expr`, and an *instance* `list_expr` that is a copy
//! of the *template* `list` with `expr` in place of its parameter. Every item keeps its span, so the
//! text of an action can be looked up even in an instance.

use rustc_hash::FxHashMap;

use crate::ast::{Item, Rule, Text};

/// The rules without parameters, followed by the instances that they use.
pub(crate) struct Expansion {
    pub rules: Vec<Rule>,
    /// By the name of its rule, where each instance comes from.
    pub instances: FxHashMap<Text, Instance>,
}

pub(crate) enum Instance {
    /// Each argument is one symbol, or the name of a template.
    Call { template: Text, arguments: Vec<Item> },
    /// An argument that has its own alternatives, as in `option(COLON t = typ { t })`.
    Anonymous,
}
