//! Menhir's actions.
//!
//! Every production needs an action, which refers to its symbols by their labels (`x = e`) or by
//! position (`$1`). In the older syntax, productions without an action share that of the next one:
//! in `op: PLUS | MINUS { 1 }` both have the value 1. In the newer syntax, `let e := …`, a
//! production without an action has the value of its last symbol.

use crate::analysis::{LeftRecursion, Nullable};
use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::grammar::Grammar;
use crate::source::{SourceId, Span};
use crate::tools::actions::{Actions, NewRule, Refusal};
use crate::tools::effects::{
    effect, enclosed, identifier_length, only_symbol, squeezed, symbols, with_items,
};
use crate::tools::expanded::{ExpandedFile, Instance};
use crate::util::text::backticked;

pub(super) struct MenhirActions;

/// Whether the rule is in the newer syntax. An anonymous rule has that of the rule around it.
pub(crate) fn is_let(file: &ExpandedFile, rule: &Rule) -> bool {
    let is_named =
        |other: &&Rule| !matches!(file.instance(other.name.as_str()), Some(Instance::Anonymous));
    let outer = match file.instance(rule.name.as_str()) {
        Some(Instance::Anonymous) => {
            file.rules.iter().filter(is_named).find(|it| it.span.contains(rule.span))
        }
        _ => Some(rule),
    };
    outer.is_some_and(|outer| {
        let before_name =
            Span::new(outer.span.source(), outer.span.start()..outer.name.span.start());
        file.text(before_name).split_whitespace().any(|word| word == "let")
    })
}

fn own_action(alternative: &Alternative) -> Option<&Item> {
    alternative.items.iter().find(|item| matches!(item.kind, ItemKind::Action))
}

/// The action of an alternative of `rule`, and the alternative in which that action is written.
pub(crate) fn action_of<'r>(
    file: &ExpandedFile,
    rule: &'r Rule,
    alternative: &'r Alternative,
) -> Option<(&'r Item, &'r Alternative)> {
    let with_action = |alternative: &'r Alternative| Some((own_action(alternative)?, alternative));
    with_action(alternative).or_else(|| {
        let earlier = rule.alternatives.partition_point(|other| other.span < alternative.span);
        rule.alternatives[earlier..].iter().find_map(with_action).filter(|_| !is_let(file, rule))
    })
}

fn is_unit(file: &ExpandedFile, action: &Item) -> bool {
    matches!(&*squeezed(file.text(action.span)), "{()}" | "{}")
}

/// Whether the rule computes nothing, so that `{ () }` is right for any new alternative.
pub(crate) fn has_only_unit_actions(file: &ExpandedFile, rule: &Rule) -> bool {
    let is_plain = |it| action_of(file, rule, it).is_some_and(|(action, _)| is_unit(file, action));
    rule.alternatives.iter().any(is_plain)
        && rule
            .alternatives
            .iter()
            .all(|it| is_plain(it) || MenhirActions.is_forwarding(file, rule, it))
}

/// The variable that `~ = expr` binds, which is `expr`.
pub(crate) fn punned_name<'a>(file: &ExpandedFile<'a>, item: &Item) -> Option<&'a str> {
    let symbol = file.text(item.unannotated().span);
    let is_variable =
        symbol.starts_with(char::is_lowercase) && identifier_length(symbol) == symbol.len();
    (file.text(item.span).starts_with('~') && is_variable).then_some(symbol)
}

/// The pattern before the `=` of a symbol, without white space. Empty if there is none.
fn pattern(file: &ExpandedFile, item: &Item) -> String {
    let before_symbol =
        Span::new(item.span.source(), item.span.start()..item.unannotated().span.start());
    match punned_name(file, item) {
        Some(name) => name.to_owned(),
        None => squeezed(file.text(before_symbol)).replace('=', ""),
    }
}

impl Actions for MenhirActions {
    fn tool_name(&self) -> &'static str {
        "Menhir"
    }

    fn final_action<'r>(
        &self,
        file: &ExpandedFile,
        rule: &'r Rule,
        alternative: &'r Alternative,
    ) -> Option<&'r Item> {
        action_of(file, rule, alternative).map(|(action, _)| action)
    }

    fn is_idle(&self, file: &ExpandedFile, action: &Item) -> bool {
        is_unit(file, action)
    }

    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule> {
        with_items(&file.rules, |rule, index| {
            let alternative = &rule.alternatives[index];
            let action = action_of(file, rule, alternative).map(|(action, _)| action);
            if self.is_forwarding(file, rule, alternative)
                || action.is_some_and(|it| is_unit(file, it))
            {
                return symbols(alternative).cloned().collect();
            }
            let span = action.map_or(alternative.span, |action| action.span);
            let labelled =
                |item: &Item| [effect(&format!("{}=", pattern(file, item)), span), item.clone()];
            let code = action.map_or("the last value", |action| file.text(action.span));
            enclosed(symbols(alternative).flat_map(labelled).collect(), code, span)
        })
    }

    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
        let Some(symbol) = only_symbol(alternative) else { return false };
        let Some((action, _)) = action_of(file, rule, alternative) else { return true };
        let code = squeezed(file.text(action.span));
        let pattern = pattern(file, symbol);
        match &*pattern {
            "" => code == "{$1}",
            _ => code == "<>" || code == format!("{{{pattern}}}"),
        }
    }

    fn forwarding(&self, file: &ExpandedFile, parent: &Rule, target: &str) -> String {
        if is_let(file, parent) {
            return target.to_owned();
        }
        // ocamlyacc has no labels, and `menhir --no-dollars` has no `$1`, so the file decides.
        let own_rules = file.rules.iter().filter(|rule| rule.span.source() != SourceId::LIBRARY);
        let mut items = own_rules.flat_map(Rule::alternatives).flat_map(Alternative::items);
        if items.any(|item| matches!(item.kind, ItemKind::Annotated(_))) {
            format!("x = {target} {{ x }}")
        } else if has_only_unit_actions(file, parent) {
            format!("{target} {{ () }}")
        } else {
            format!("{target} {{ $1 }}")
        }
    }

    fn around_name(&self, file: &ExpandedFile, new: &NewRule) -> (String, String) {
        let keyword = if is_let(file, new.parent) { "let " } else { "" };
        (keyword.to_owned(), String::new())
    }

    /// Menhir refuses a cycle, and left recursion that a nullable symbol hides.
    fn refusals(&self, _: &ExpandedFile, grammar: &Grammar) -> Vec<Refusal> {
        let nullable = Nullable::of(grammar);
        let recursion = LeftRecursion::of(grammar, &nullable);
        let refusal = |id, fault: &str, help| Refusal {
            rule: grammar.name(id).to_owned(),
            reason: format!("{} {fault}", backticked(grammar.name(id))),
            help: Some(help),
        };
        if let Some(cycle) = recursion.cycles(grammar, &nullable).iter().next() {
            return vec![refusal(cycle[0], "can derive just itself", "add `-p drop-units`")];
        }
        let hidden = grammar.rules().find(|rule| {
            let mut later_corners = nullable.left_corners(rule.rhs).iter().skip(1);
            later_corners.any(|&corner| recursion.0.together(rule.lhs, corner))
        });
        let fault = "is left-recursive after a symbol that can be empty";
        Vec::from_iter(hidden.map(|rule| refusal(rule.lhs, fault, "add `-p drop-epsilon`")))
    }
}
