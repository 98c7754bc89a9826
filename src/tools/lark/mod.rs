//! Lark 1.3, the Python library.
//!
//! A Lark file has no actions and no precedence. What it computes is a tree, with a node for each
//! rule.
//!
//! With `parser='lalr'`, Lark multiplies out groups and options, and builds an LALR(1) table. Of
//! several reductions it takes the one whose rule has the highest priority, as in `name.2: …`, and
//! refuses the file if there is a tie. A shift always wins.

mod actions;

use actions::LarkActions;

use super::actions::Actions;
use super::tool::{NameRequirement, Tool};
use crate::ast::{Declaration, Item, ItemKind};

/// From this count on, Lark builds `x~n..m` from rules instead of writing out each length.
const LONG_COUNT: u32 = 50;

pub(crate) struct Lark;

impl Tool for Lark {
    fn actions(&self) -> Option<&'static dyn Actions> {
        Some(&LarkActions)
    }

    /// This holds for `parser='lalr'`.
    fn refuses_reduce_reduce(&self, _: &[Declaration]) -> bool {
        true
    }

    fn name_requirement(&self) -> NameRequirement {
        NameRequirement::Rule
    }

    fn start_rule(&self) -> Option<&'static str> {
        Some("start")
    }

    /// Lark has templates, as in `list{item}`, but none is built in.
    fn template_library(&self) -> Option<&'static str> {
        Some("")
    }

    fn has_priorities(&self) -> bool {
        true
    }

    fn priority(&self, attribute: &str) -> Option<i64> {
        attribute.strip_prefix('.')?.trim().parse().ok()
    }

    fn help_on_conflict(&self, reductions: usize) -> Option<&'static str> {
        Some(if reductions > 1 {
            "with `parser='lalr'`, Lark refuses the file unless one of these rules has a higher priority, as in `name.2: …`"
        } else {
            "with `parser='lalr'`, Lark shifts here without a warning"
        })
    }

    fn multiplies_out(&self) -> bool {
        true
    }

    fn is_too_long_to_multiply(&self, operator: &Item) -> bool {
        matches!(operator.kind(), ItemKind::Repeat(it) if it.max >= Some(LONG_COUNT))
    }

    /// Lark compares the operands as they are written, so `x+` shares its rule with `x*` but not
    /// with `(x)+`.
    fn repeat_key(&self, repeat: &Item) -> String {
        match repeat.kind() {
            ItemKind::Repeat(repeat) => outline(&repeat.item),
            _ => String::new(),
        }
    }
}

/// The brackets and operators of an item, with `.` for each symbol.
fn outline(item: &Item) -> String {
    match item.kind() {
        ItemKind::Group(choices) => {
            let choices = choices.iter().map(|it| it.symbols().map(outline).collect::<String>());
            format!("({})", choices.collect::<Vec<_>>().join("|"))
        }
        ItemKind::Repeat(it) => {
            // `[x]` differs from `(x)?` only in leaving a `None` in the tree for a missing child.
            let leaves_none = it.item.span() == item.span() && is_child(&it.item);
            format!("{}{:?}", outline(&it.item), (it.min, it.max, leaves_none))
        }
        _ => ".".to_owned(),
    }
}

/// Whether Lark counts some symbol of the item as a child in the tree.
fn is_child(item: &Item) -> bool {
    match item.kind() {
        ItemKind::Group(choices) => choices.iter().flat_map(|it| it.symbols()).any(is_child),
        ItemKind::Repeat(it) => it.max.is_some() && is_child(&it.item),
        ItemKind::Name(name) => !name.starts_with('_'),
        ItemKind::Literal(_) | ItemKind::Empty => false,
        _ => true,
    }
}
