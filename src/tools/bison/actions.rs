//! Bison's actions.
//!
//! An action refers to the symbols before it by position (`$1`) or by name (`$left`, `$[a.b]`), to
//! their locations likewise (`@1`), and to its own result as `$$` or by the name of its rule. An
//! alternative without an action has the value of its first symbol. An action that is not last in
//! its alternative, a *mid-rule action*, counts as a symbol.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::tools::actions::{Actions, Naming, NewRule};
use crate::tools::effects::{
    effect, enclosed, identifier_length, only_symbol, squeezed, with_items,
};
use crate::tools::expanded::ExpandedFile;

pub(super) struct BisonActions {
    /// Whether an alternative without an action is an error in a rule that has actions, as it is to
    /// grmtools.
    pub needs_actions: bool,
}

/// A `$` or `@` in an action, with what follows it.
struct Reference {
    whole: Range<usize>,
    /// `<type>`, or an empty range.
    value_type: Range<usize>,
    /// `$`, a number, or a name without any brackets.
    target: Range<usize>,
}

fn references(code: &str) -> Vec<Reference> {
    let mut all: Vec<Reference> = Vec::new();
    for (start, _) in code.match_indices(['$', '@']) {
        if all.last().is_some_and(|last| start < last.whole.end) {
            continue;
        }
        let typed = &code[start + 1..];
        let type_length =
            typed.strip_prefix('<').and_then(|_| typed.find('>')).map_or(0, |at| at + 1);
        let at = start + 1 + type_length;
        let rest = &code[at..];
        let (target, end) = match rest.chars().next() {
            Some('$') => (at..at + 1, at + 1),
            Some('[') if let Some(close) = rest.find(']') => (at + 1..at + close, at + close + 1),
            Some('-' | '0'..='9') => {
                let end =
                    code.len() - rest[1..].trim_start_matches(|c: char| c.is_ascii_digit()).len();
                (at..end, end)
            }
            _ => (at..at + identifier_length(rest), at + identifier_length(rest)),
        };
        if !target.is_empty() {
            all.push(Reference { whole: start..end, value_type: start + 1..at, target });
        }
    }
    all
}

fn is_code(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Action | ItemKind::Predicate)
}

/// An alternative as Bison numbers it.
struct Numbered<'a> {
    file: &'a ExpandedFile<'a>,
    rule: &'a Rule,
    /// The symbols and mid-rule actions. The first is `$1`.
    operands: Vec<&'a Item>,
    action: Option<&'a Item>,
}

impl<'a> Numbered<'a> {
    fn new(file: &'a ExpandedFile, rule: &'a Rule, alternative: &'a Alternative) -> Self {
        let counts = |item: &&Item| {
            is_code(item) || (item.matches_input() && !matches!(item.kind, ItemKind::Empty))
        };
        let mut operands: Vec<&Item> = alternative.items.iter().filter(counts).collect();
        let action = operands.pop_if(|last| is_code(last));
        Numbered { file, rule, operands, action }
    }

    /// The name by which actions can refer to an operand.
    fn name_of(&self, operand: &'a Item) -> Option<&'a str> {
        match &operand.kind {
            ItemKind::Annotated(annotated) => annotated.label().map(|label| label.as_str()),
            ItemKind::Action => parts_of_action(self.file.text(operand.span)).name,
            _ => operand.bare_name(),
        }
    }

    /// The number that a reference's target stands for. `None` for the result, and for a name that
    /// no operand has.
    fn position(&self, target: &str) -> Option<isize> {
        let named =
            || self.operands.iter().position(|operand| self.name_of(operand) == Some(target));
        target.parse().ok().or_else(|| Some(named()? as isize + 1))
    }

    fn is_result(&self, target: &str) -> bool {
        let alias = self
            .rule
            .attributes()
            .iter()
            .map(|&span| self.file.text(span))
            .find(|text| !text.starts_with("->"));
        let own_name =
            alias.map_or(self.rule.name.as_str(), |alias| alias.trim_matches(['[', ']', ' ']));
        target == "$" || (target == own_name && self.position(target).is_none())
    }

    /// The type of the operand at a position.
    fn type_at(&self, position: isize) -> Option<&'a str> {
        let operand = self.operands.get(usize::try_from(position - 1).ok()?)?;
        match operand.kind {
            ItemKind::Action => parts_of_action(self.file.text(operand.span)).value_type,
            _ => self.file.value_type(self.file.text(operand.unannotated().span)),
        }
    }

    /// The code of an action with each reference as a number that has its type, as in `$<int>2`.
    /// `shift` is subtracted from the numbers.
    fn with_numbers(&self, action: &Item, shift: usize) -> String {
        let ActionParts { code, name, .. } = parts_of_action(self.file.text(action.span));
        let mut text = String::new();
        let mut copied = 0;
        for reference in references(code) {
            let sign = &code[reference.whole.start..][..1];
            let written_type = &code[reference.value_type];
            let target = &code[reference.target];
            let new = if self.is_result(target) || name == Some(target) {
                format!("{sign}{written_type}$")
            } else if let Some(position) = self.position(target) {
                let needs_type = sign == "$" && written_type.is_empty();
                let value_type =
                    self.type_at(position).filter(|_| needs_type).unwrap_or(written_type);
                format!("{sign}{value_type}{}", position - shift as isize)
            } else {
                continue;
            };
            text.extend([&code[copied..reference.whole.start], &new]);
            copied = reference.whole.end;
        }
        text + &code[copied..]
    }

    /// The operands whose values some action of the alternative reads.
    fn operands_read(&self) -> Vec<&'a Item> {
        let mut read = Vec::new();
        for action in self.operands.iter().chain(&self.action).filter(|item| is_code(item)) {
            let code = self.file.text(action.span);
            for reference in references(code) {
                let index = self
                    .position(&code[reference.target])
                    .and_then(|at| usize::try_from(at - 1).ok());
                read.extend(index.and_then(|index| self.operands.get(index)));
            }
        }
        read
    }
}

/// `<type>{ code }[name]`.
struct ActionParts<'a> {
    value_type: Option<&'a str>,
    code: &'a str,
    name: Option<&'a str>,
}

fn parts_of_action(text: &str) -> ActionParts<'_> {
    let start = text.find('{').unwrap_or(0);
    let end = text.rfind('}').map_or(text.len(), |at| at + 1).max(start);
    let before = text[..start].trim();
    let name = text[end..].trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    ActionParts {
        value_type: before.starts_with('<').then_some(before),
        code: &text[start..end],
        name,
    }
}

/// A mid-rule action in the form that it needs as the action of an empty rule.
pub(crate) struct SharedAction {
    /// There the symbols before it are `$0`, `$-1` and so on.
    pub code: String,
    pub value_type: Option<String>,
    /// The name by which later actions refer to it.
    pub name: Option<String>,
}

/// `action` is the mid-rule action of `alternative` that has `position` operands before it.
pub(crate) fn shared_mid_rule_action(
    file: &ExpandedFile,
    rule: &Rule,
    alternative: &Alternative,
    position: usize,
) -> SharedAction {
    let numbered = Numbered::new(file, rule, alternative);
    let action = numbered.operands[position];
    let ActionParts { value_type, name, .. } = parts_of_action(file.text(action.span));
    let sign = if matches!(action.kind, ItemKind::Predicate) { "%?" } else { "" };
    SharedAction {
        code: format!("{sign}{}", numbered.with_numbers(action, position)),
        value_type: value_type.map(str::to_owned),
        name: name.map(str::to_owned),
    }
}

/// The rules whose values reach an action, directly or through alternatives that have no action.
fn rules_with_used_values<'a>(file: &'a ExpandedFile) -> FxHashSet<&'a str> {
    let numbered =
        |rule: &'a Rule| rule.alternatives.iter().map(move |it| Numbered::new(file, rule, it));
    let mut pending: Vec<&Item> =
        file.rules.iter().flat_map(numbered).flat_map(|it| it.operands_read()).collect();
    let mut used = FxHashSet::default();
    while let Some(operand) = pending.pop() {
        let Some(name) = operand.unannotated().bare_name().filter(|&name| used.insert(name)) else {
            continue;
        };
        let alternatives =
            file.definitions(name).iter().flat_map(|&index| numbered(&file.rules[index]));
        pending.extend(
            alternatives
                .filter(|it| it.action.is_none())
                .filter_map(|it| it.operands.first().copied()),
        );
    }
    used
}

impl Actions for BisonActions {
    fn tool_name(&self) -> &'static str {
        if self.needs_actions { "grmtools" } else { "Bison" }
    }

    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule> {
        let used_values = rules_with_used_values(file);
        with_items(&file.rules, |rule, index| {
            let alternative = &rule.alternatives[index];
            let numbered = Numbered::new(file, rule, alternative);
            let result_type = file.value_type(rule.name.as_str()).unwrap_or("");
            let mut operands: Vec<Vec<Item>> = Vec::new();
            for (position, &operand) in numbered.operands.iter().enumerate() {
                operands.push(if is_code(operand) {
                    let own_type =
                        parts_of_action(file.text(operand.span)).value_type.unwrap_or("");
                    enclosed(
                        Vec::new(),
                        &format!("{own_type}{}", numbered.with_numbers(operand, position)),
                        operand.span,
                    )
                } else {
                    vec![operand.clone()]
                });
            }
            if self.is_forwarding(file, rule, alternative) {
                return operands.concat();
            }
            if let Some(action) = numbered.action {
                let what = format!("{result_type}{}", numbered.with_numbers(action, 0));
                return enclosed(operands.join(&effect(",", action.span)), &what, action.span);
            }
            if used_values.contains(rule.name.as_str()) {
                let first = operands.first().cloned().unwrap_or_default();
                let value = enclosed(first, &format!("value {result_type}"), alternative.span);
                operands.splice(..operands.len().min(1), [value]);
            }
            operands.concat()
        })
    }

    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
        let numbered = Numbered::new(file, rule, alternative);
        let value_type = file.value_type(rule.name.as_str());
        if only_symbol(alternative).is_none()
            || numbered.operands.len() > 1
            || numbered.type_at(1) != value_type
        {
            return false;
        }
        numbered.action.is_none_or(|action| {
            let first = format!("${}1", squeezed(value_type.unwrap_or("")));
            let code = squeezed(&numbered.with_numbers(action, 0)).replace(';', "");
            code == format!("{{$$={first}}}")
                || (self.needs_actions && code == format!("{{{first}}}"))
        })
    }

    fn forwarding(&self, _: &ExpandedFile, parent: &Rule, target: &str) -> String {
        let has_actions = parent.alternatives.iter().flat_map(Alternative::items).any(is_code);
        if self.needs_actions && has_actions {
            format!("{target} {{ $1 }}")
        } else {
            target.to_owned()
        }
    }

    /// If actions call their result by the name of the rule, a copy takes that name as its alias.
    fn around_name(&self, file: &ExpandedFile, new: &NewRule) -> (String, String) {
        let name = new.parent.name.as_str();
        let rules = file.definitions(name).iter().map(|&index| &file.rules[index]);
        let names_result = |alternative: &Alternative| {
            let numbered = Numbered::new(file, new.parent, alternative);
            let code = numbered.action.map_or("", |action| file.text(action.span));
            references(code)
                .into_iter()
                .any(|it| code[it.target] == *name && numbered.is_result(name))
        };
        let needs_alias = new.is_copy
            && new.parent.attributes().is_empty()
            && rules.flat_map(Rule::alternatives).any(names_result);
        (String::new(), if needs_alias { format!("[{name}]") } else { String::new() })
    }

    fn references(&self, code: &str) -> Vec<Range<usize>> {
        references(code).into_iter().map(|reference| reference.target).collect()
    }

    fn naming(&self) -> Naming {
        Naming::Brackets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_reference_is_found() {
        let code = "{ $$ = f($1, $<n>-2, @left.line, $[a.b], $<s>$, $ 3); }";
        let targets: Vec<&str> = references(code).into_iter().map(|it| &code[it.target]).collect();
        assert_eq!(targets, ["$", "1", "-2", "left", "a.b", "$"]);
    }
}
