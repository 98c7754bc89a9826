//! ANTLR 4.13.
//!
//! ANTLR parses top-down, and accepts left recursion only where an alternative begins with the
//! rule's own name. There the order of the alternatives is the precedence: in
//! `e : e '*' e | e '+' e | N`, `*` binds tighter than `+`.

mod actions;
mod parts;
mod refusals;
mod scope;

use actions::AntlrActions;
pub(crate) use parts::{LabelKind, labels_of};
pub(crate) use refusals::code_before_recursion;

use super::actions::Actions;
use super::tool::{Labels, NameRequirement, Tool};

pub(crate) struct Antlr;

impl Tool for Antlr {
    fn name_requirement(&self) -> NameRequirement {
        NameRequirement::Rule
    }

    fn is_token_name(&self, name: &str) -> bool {
        name.starts_with(char::is_uppercase)
    }

    fn end_token(&self) -> &'static str {
        "EOF"
    }

    fn starts_at_any_rule(&self) -> bool {
        true
    }

    fn predicates_restrict_language(&self) -> bool {
        true
    }

    fn refuses_second_rule(&self) -> bool {
        true
    }

    fn needs_lexer_rules(&self) -> bool {
        true
    }

    fn has_precedence_by_order(&self) -> bool {
        true
    }

    /// Each label becomes the name of a class.
    fn labels(&self) -> Labels {
        Labels::AllOrNoneAndUnique
    }

    fn actions(&self) -> Option<&'static dyn Actions> {
        Some(&AntlrActions)
    }
}
