//! Gives each alternative of a Menhir *production group* the `%prec` that follows the group.
//!
//! Alternatives without an action share that of the next one, and form a group with it. A `%prec`
//! after the action belongs to the whole group, and one before the action only to its alternative.
//!
//! ```text
//!   MINUS e | PLUS e { … } %prec UNARY     means     MINUS e %prec UNARY | PLUS e %prec UNARY
//! ```

use crate::ast::{Item, ItemKind, Rule};

pub(super) fn distribute(rule: &mut Rule) {
    if rule.signature.as_ref().is_some_and(|it| it.is_let) {
        return;
    }
    let mut shared: Option<Item> = None;
    for alternative in rule.alternatives.iter_mut().rev() {
        let items = &alternative.items;
        if let Some(action) = items.iter().position(|it| matches!(it.kind, ItemKind::Action)) {
            let is_prec = |item: &&Item| matches!(item.kind, ItemKind::Precedence(_));
            shared = items[action..].iter().find(is_prec).cloned();
        } else if shared.is_some() && alternative.precedence().is_none() {
            alternative.items = items.iter().chain(&shared).cloned().collect();
        }
    }
}
