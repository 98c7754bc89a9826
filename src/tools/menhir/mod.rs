//! Menhir, the LR(1) parser generator for OCaml, and ocamlyacc.
//!
//! Before it builds its table, Menhir makes a rule for each use of a rule with parameters, such as
//! `list(expr)`, and replaces each use of an `%inline` rule by that rule's alternatives.

mod actions;

use actions::MenhirActions;
pub(crate) use actions::{action_of, has_only_unit_actions, is_let, punned_name};

use super::actions::Actions;
use super::tool::{NameRequirement, Tool};
use crate::ast::{Declaration, Repeat};
use crate::lr::Method;

/// Rules with the same shapes and values as those of Menhir's standard library. When a pass needs
/// a narrowed copy of one of them, the copy is written from this text.
const STANDARD_LIBRARY: &str = "
    list(item): { [] } | first = item rest = list(item) { first :: rest }
    nonempty_list(item):
        only = item { [ only ] } | first = item rest = nonempty_list(item) { first :: rest }
    separated_nonempty_list(mark, item):
        | only = item { [ only ] }
        | first = item mark rest = separated_nonempty_list(mark, item) { first :: rest }
    %inline separated_list(mark, item): all = loption(separated_nonempty_list(mark, item)) { all }
    option(item): { None } | value = item { Some value }
    boption(item): { false } | item { true }
    loption(items): { [] } | all = items { all }
    %inline ioption(item): { None } | value = item { Some value }
    %inline pair(left, right): a = left b = right { (a, b) }
    %inline preceded(left, right): left value = right { value }
    %inline terminated(left, right): value = left right { value }
    %inline append(left, right): a = left b = right { a @ b }
    %inline separated_pair(left, middle, right): a = left middle b = right { (a, b) }
    %inline delimited(left, middle, right): left value = middle right { value }
    %inline rev(items): all = items { List.rev all }
    %inline flatten(lists): all = lists { List.flatten all }
    %inline endrule(item): value = item { value }
    %inline anonymous(item): value = item { value }
    midrule(item): value = item { value }
    embedded(item): value = item { value }";

pub(crate) struct Menhir;

impl Tool for Menhir {
    fn name_requirement(&self) -> NameRequirement {
        NameRequirement::RuleOrDeclaration
    }

    fn has_error_token(&self) -> bool {
        true
    }

    fn template_library(&self) -> Option<&'static str> {
        Some(STANDARD_LIBRARY)
    }

    fn template_for_repeat(&self, repeat: &Repeat) -> Option<&'static str> {
        Some(match (repeat.min(), repeat.max()) {
            (0, Some(1)) => "option",
            (0, _) => "list",
            _ => "nonempty_list",
        })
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

    fn library_order(&self) -> &'static [&'static str] {
        &[
            "midrule",
            "embedded",
            "option",
            "boption",
            "loption",
            "list",
            "nonempty_list",
            "separated_nonempty_list",
        ]
    }

    fn keeps_duplicates(&self) -> bool {
        true
    }

    fn actions(&self) -> Option<&'static dyn Actions> {
        Some(&MenhirActions)
    }

    fn has_inline_rules(&self) -> bool {
        true
    }
}
