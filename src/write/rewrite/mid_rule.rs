//! Gives a Bison mid-rule action a rule of its own when its alternative is copied.
//!
//! Bison makes an empty rule for each action in the middle of an alternative. Two copies of the
//! alternative would have two such rules, between which the parser could not choose. So they share
//! one:
//!
//! ```text
//! s : '{' { enter(); } s '}'      becomes     s         : '{' s_action s '}'
//!                                             s_matched : '{' s_action s '}'
//!                                             s_action  : /* empty */ { enter(); }
//! ```

use rustc_hash::FxHashMap;

use super::additions::Additions;
use super::patches::Patches;
use super::plan::Plan;
use super::spelling::Spelling;
use crate::source::Span;
use crate::tools::bison::shared_mid_rule_action;

/// For each action that has a rule of its own: the text that takes its place.
#[derive(Default)]
pub(super) struct SharedActions(FxHashMap<Span, String>);

impl SharedActions {
    /// Replaces the mid-rule actions of the alternative at `origin`. Their rules go to `additions`.
    pub(super) fn replace_in(
        &mut self,
        plan: &Plan,
        origin: Span,
        spelling: &mut Spelling,
        additions: &mut Additions,
        patches: &mut Patches,
    ) {
        let ast = plan.document.ast();
        let Some((_, file)) = plan.tool_view() else { return };
        let Some((rule, alternative)) = ast.rule_at(origin).zip(ast.alternative_at(origin)) else {
            return;
        };
        for (position, span) in plan.document.tool().mid_rule_actions(alternative) {
            let text = self.0.entry(span).or_insert_with(|| {
                let action = shared_mid_rule_action(file, rule, alternative, position);
                let name = spelling.unused_name(&format!("{}_action", rule.name.as_str()), "_");
                additions.rules.push((origin, format!("{name} : /* empty */ {} ;", action.code)));
                if let Some(value_type) = action.value_type {
                    additions.declarations.push(format!("%type {value_type} {name}"));
                }
                action.name.map_or(name.clone(), |alias| format!("{name}[{alias}]"))
            });
            patches.replace(span.range(), &*text);
        }
    }
}
