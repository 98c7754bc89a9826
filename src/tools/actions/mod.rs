//! What a parser computes besides its verdict, for each tool: the values of Bison's, Menhir's and
//! ANTLR's actions, and Lark's trees.
//!
//! Rewriting a file uses this twice. The writer asks what a new rule needs in order to compute what
//! its parent did, and the check afterwards compares the *effects* of the old and the new file (see
//! `effects`).

mod antlr;
mod bison;
mod effects;
mod interface;
mod lark;
mod menhir;

pub(super) use antlr::AntlrActions;
pub(crate) use antlr::{LabelKind, code_before_recursion, labels_of};
pub(super) use bison::BisonActions;
pub(crate) use bison::shared_mid_rule_action;
pub(crate) use effects::{is_effect, is_label_effect};
pub(crate) use interface::{Actions, Host, Naming, NewRule};
pub(super) use lark::LarkActions;
pub(super) use menhir::MenhirActions;
pub(crate) use menhir::{action_of, has_only_unit_actions, is_let, punned_name};
