//! Menhir, the LR(1) parser generator for OCaml, and ocamlyacc.
//!
//! Before it builds its table, Menhir makes a rule for each use of a rule with parameters, such as
//! `list(expr)`, and replaces each use of an `%inline` rule by that rule's alternatives.

use super::tool::{NameRule, Tool};
use crate::ast::{Declaration, Rule};
use crate::lr::Method;

/// Rules with the same shapes as those of Menhir's standard library, without their values.
const STANDARD_LIBRARY: &str = "
    list(item): | | item list(item)
    nonempty_list(item): item | item nonempty_list(item)
    separated_nonempty_list(mark, item): item | item mark separated_nonempty_list(mark, item)
    %inline separated_list(mark, item): loption(separated_nonempty_list(mark, item))
    option(item): | | item
    boption(item): | | item
    loption(item): | | item
    %inline ioption(item): | | item
    %inline pair(left, right): left right
    %inline preceded(left, right): left right
    %inline terminated(left, right): left right
    %inline append(left, right): left right
    %inline separated_pair(left, middle, right): left middle right
    %inline delimited(left, middle, right): left middle right
    %inline rev(item): item
    %inline flatten(item): item
    %inline endrule(item): item
    %inline anonymous(item): item
    midrule(item): item
    embedded(item): item";

pub(crate) struct Menhir;

impl Tool for Menhir {
    fn name_rule(&self) -> NameRule {
        NameRule::RuleOrDeclaration
    }

    fn has_error_token(&self) -> bool {
        true
    }

    fn template_library(&self) -> Option<&'static str> {
        Some(STANDARD_LIBRARY)
    }

    fn has_precedence_declarations(&self) -> bool {
        true
    }

    /// This decides as `menhir --canonical` does. Menhir's default, Pager's method, finds conflicts
    /// in the same grammars, but may apply a resolution in more contexts.
    fn lr_method(&self, _: &[Declaration]) -> Method {
        Method::Ielr
    }

    fn help_on_merged_states(&self) -> Option<&'static str> {
        Some(
            "cfgpipe follows `menhir --canonical`; without that option, Menhir may merge the two states and take one action in both",
        )
    }

    fn needs_unanimous_precedence(&self) -> bool {
        true
    }

    fn keeps_duplicates(&self) -> bool {
        true
    }

    fn has_positional_actions(&self) -> bool {
        true
    }

    fn failing_action(&self, _: &Rule) -> Option<&'static str> {
        Some("{ assert false }")
    }
}
