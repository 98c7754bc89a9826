//! Lark 1.3, the Python library.
//!
//! A Lark file has no actions and no precedence. What it computes is a tree, with a node for each
//! rule.

use super::tool::{NameRule, Tool};

pub(crate) struct Lark;

impl Tool for Lark {
    fn name_rule(&self) -> NameRule {
        NameRule::Rule
    }

    fn start_rule(&self) -> Option<&'static str> {
        Some("start")
    }

    /// Lark has templates, as in `list{item}`, but none is built in.
    fn template_library(&self) -> Option<&'static str> {
        Some("")
    }
}
