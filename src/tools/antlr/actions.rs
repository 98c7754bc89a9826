//! ANTLR's actions and labels.
//!
//! An action refers to an element of its own alternative by its label (`$left.v`) or by its name
//! (`$expr.v`), and to the arguments, results and locals of its rule (`$v`). The reference that
//! begins a left-recursive alternative can only be named by a label. `# Name` makes a class for an
//! alternative, and each element label a field, which the user's listeners read.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::analysis::{LeftRecursion, Nullable};
use crate::ast::{Alternative, Item, ItemKind, Name, Rule};
use crate::grammar::{Grammar, Purpose};
use crate::source::Span;
use crate::tools::actions::{Actions, Naming, Refusal};
use crate::tools::effects::{
    effect, enclosed, identifier_length, only_symbol, squeezed, with_items,
};
use crate::tools::expanded::ExpandedFile;
use crate::util::text::backticked;

/// The attributes that every rule has.
const BUILT_IN: [&str; 5] = ["text", "start", "stop", "ctx", "parser"];
/// The members of a tree node that depend only on the text that it covers.
const COMMON_MEMBERS: [&str; 6] =
    ["start", "stop", "getStart", "getStop", "getText", "getSourceInterval"];

pub(super) struct AntlrActions;

/// What an element label stands for. Within one class, a label must always stand for the same.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct LabelKind {
    /// Whether it is written `+=`.
    pub is_list: bool,
    /// The rule that it labels. All tokens have one type, so for them this is `None`.
    pub rule: Option<String>,
}

/// Each element label in `items`, at any depth, with the element that it labels.
pub(crate) fn labels_of<'i>(
    file: &ExpandedFile,
    items: impl IntoIterator<Item = &'i Item>,
) -> Vec<(&'i Name, &'i Item, LabelKind)> {
    let mut labels = Vec::new();
    for outer in items {
        outer.walk(&mut |item| {
            let ItemKind::Annotated(annotated) = &item.kind else { return };
            let Some(label) = annotated.label() else { return };
            let operator =
                Span::new(item.span.source(), label.span.end()..annotated.item.span.start());
            let rule = annotated.item.bare_name().filter(|name| file.rule(name).is_some());
            let kind = LabelKind {
                is_list: file.text(operator).contains('+'),
                rule: rule.map(str::to_owned),
            };
            labels.push((label, &annotated.item, kind));
        });
    }
    labels
}

/// The variable names in the attribute of `rule` that begins with `keyword`: `v` and `w` for
/// `returns [int v, Map<K, V> w = f(1, 2)]`. The arguments have the keyword `[`.
fn variables<'a>(file: &ExpandedFile<'a>, rule: &Rule, keyword: &str) -> Vec<&'a str> {
    let attribute =
        rule.attributes().iter().map(|&span| file.text(span)).find(|it| it.starts_with(keyword));
    let list = attribute.and_then(|text| text.split_once('[')?.1.strip_suffix(']'));
    list.map_or(Vec::new(), variable_names)
}

fn variable_names(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let declarations = list.split(|c| {
        depth += i32::from("([{<".contains(c)) - i32::from(")]}>".contains(c));
        c == ',' && depth == 0
    });
    let name = |declaration| {
        let without_value = str::split(declaration, '=').next()?;
        // The type comes first in `int v`, and last in `v: number`.
        let typed = without_value.split_once(':').filter(|(_, after)| !after.starts_with(':'));
        let words = typed.map_or(without_value, |(name, _)| name);
        words.rsplit(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty())
    };
    declarations.filter_map(name).collect()
}

/// Whether the rule has code that runs each time it is called, such as `@init` or `catch`.
fn has_own_code(file: &ExpandedFile, rule: &Rule) -> bool {
    let is_code =
        |text: &str| ["@", "catch", "finally"].iter().any(|start| text.starts_with(start));
    rule.attributes().iter().any(|&span| is_code(file.text(span)))
}

/// Whether an action depends on the classes of tree nodes, as `$ctx.e(0)` and `show($left.ctx)` do,
/// or on which calls of the rule are under way, as `$e::depth` does.
fn uses_classes(file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
    let own_variables =
        ["[", "returns", "locals"].map(|keyword| variables(file, rule, keyword)).concat();
    let is_in_every_class = |rest: &str| {
        let member = rest.strip_prefix('.').map(|rest| &rest[..identifier_length(rest)]);
        member.is_some_and(|name| COMMON_MEMBERS.contains(&name) || own_variables.contains(&name))
    };
    let mut code = String::new();
    for outer in alternative.items() {
        outer.walk(&mut |item| {
            if matches!(item.kind, ItemKind::Action | ItemKind::Predicate) {
                code += file.text(item.span);
            }
        });
    }
    let is_used = |node: &&str| {
        code.split(node)
            .skip(1)
            .any(|rest| identifier_length(rest) == 0 && !is_in_every_class(rest))
    };
    ["$ctx", ".ctx", "_localctx"].iter().any(is_used)
        || code.contains(&format!("${}::", rule.name.as_str()))
}

/// The names of the rule and of the alternative's symbols, which determine the classes of its nodes.
fn class_names(rule: &Rule, alternative: &Alternative) -> String {
    let mut names = vec![rule.name.as_str()];
    for outer in alternative.items() {
        outer.walk(&mut |item| names.extend(item.bare_name()));
    }
    names.join(" ")
}

/// The text after an element's name, which has its arguments and options.
fn suffix<'a>(file: &ExpandedFile<'a>, element: &Item) -> &'a str {
    file.text(Span::new(
        element.span.source(),
        element.unannotated().span.end()..element.span.end(),
    ))
}

/// The names that an alternative's actions refer to, with what each one means.
struct Scope<'a> {
    file: &'a ExpandedFile<'a>,
    /// The names of elements, in order of first reference, each with the span of its element if it
    /// is no label.
    elements: Vec<(&'a str, Option<Span>)>,
    /// Whether an action refers to a variable or a built-in attribute of the rule.
    uses_rule: bool,
    unknown: Vec<&'a str>,
}

impl<'a> Scope<'a> {
    fn of(file: &'a ExpandedFile, rule: &Rule, alternative: &'a Alternative) -> Self {
        let labels = labels_of(file, alternative.items());
        let recursive = alternative
            .symbols()
            .next()
            .map(Item::unannotated)
            .filter(|it| it.bare_name() == Some(rule.name.as_str()));
        let mut named: FxHashMap<&str, Span> = FxHashMap::default();
        let mut code = Vec::new();
        for outer in alternative.items() {
            outer.walk(&mut |item| match &item.kind {
                ItemKind::Action | ItemKind::Predicate => code.push(file.text(item.span)),
                ItemKind::Annotated(_) => code.push(suffix(file, item)),
                ItemKind::End => _ = named.insert("EOF", item.span),
                ItemKind::Name(name) if recursive.is_none_or(|first| first.span != item.span) => {
                    named.insert(name, item.span);
                }
                _ => {}
            });
        }
        let variables =
            ["[", "returns", "locals"].map(|keyword| variables(file, rule, keyword)).concat();
        let mut scope = Scope { file, elements: Vec::new(), uses_rule: false, unknown: Vec::new() };
        for name in code
            .iter()
            .flat_map(|code| AntlrActions.references(code).into_iter().map(|at| &code[at]))
        {
            if scope.number(name).is_some() {
                continue;
            } else if labels.iter().any(|(label, ..)| label.as_str() == name) {
                scope.elements.push((name, None));
            } else if variables.contains(&name) || BUILT_IN.contains(&name) {
                scope.uses_rule = true;
            } else if let Some(&span) = named.get(name) {
                scope.elements.push((name, Some(span)));
            } else {
                scope.unknown.push(name);
            }
        }
        scope
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.elements.iter().position(|(element, _)| *element == name)
    }

    /// The code with a number for the name of each element, so that renaming one changes nothing.
    fn with_numbers(&self, code: &str) -> String {
        let mut text = code.to_owned();
        for range in AntlrActions.references(code).into_iter().rev() {
            if let Some(number) = self.number(&code[range.clone()]) {
                text.replace_range(range, &number.to_string());
            }
        }
        text
    }

    fn sequence_with_effects(&self, items: &[Item]) -> Vec<Item> {
        items.iter().flat_map(|item| self.with_effects(item)).collect()
    }

    fn with_effects(&self, item: &Item) -> Vec<Item> {
        let mut copy = item.clone();
        match &mut copy.kind {
            ItemKind::Action | ItemKind::Predicate => {
                return vec![effect(&self.with_numbers(self.file.text(item.span)), item.span)];
            }
            ItemKind::Annotated(annotated) => {
                let mut items = self.with_effects(&annotated.item);
                if suffix(self.file, item).starts_with('[') {
                    items = enclosed(items, &self.with_numbers(suffix(self.file, item)), item.span);
                }
                let Some(label) = annotated.label() else { return items };
                let name = self
                    .number(label.as_str())
                    .map_or(label.as_str().to_owned(), |it| it.to_string());
                return enclosed(items, &format!("{name}="), item.span);
            }
            ItemKind::Group(choices) => {
                choices
                    .iter_mut()
                    .for_each(|it| it.items = self.sequence_with_effects(&it.items).into());
            }
            ItemKind::Repeat(repeat) => {
                let turn = Alternative::new(self.with_effects(&repeat.item), item.span);
                repeat.item.kind = ItemKind::Group([turn].into());
            }
            _ => {}
        }
        match self.elements.iter().position(|(_, span)| *span == Some(item.span)) {
            Some(number) => enclosed(vec![copy], &format!("{number}="), item.span),
            None => vec![copy],
        }
    }
}

impl Actions for AntlrActions {
    fn tool_name(&self) -> &'static str {
        "ANTLR"
    }

    fn results(&self) -> &'static str {
        "values and labels"
    }

    fn likely_cause(&self, file: &ExpandedFile, rule: &Rule) -> Option<&'static str> {
        if has_own_code(file, rule) {
            Some(
                "the rule's `@init`, `@after`, `catch` or `finally` now runs for each rule that was made from it",
            )
        } else if rule.alternatives().iter().any(|it| uses_classes(file, rule, it)) {
            Some(
                "an action uses the classes of the parse tree, through `ctx` or `::`, and each new rule has a class of its own",
            )
        } else {
            None
        }
    }

    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule> {
        with_items(&file.rules, |rule, index| {
            let alternative = &rule.alternatives[index];
            let scope = Scope::of(file, rule, alternative);
            let mut items = scope.sequence_with_effects(alternative.items());
            if let Some(symbol) = only_symbol(alternative)
                && self.is_forwarding(file, rule, alternative)
            {
                items = vec![symbol.clone()];
            } else if scope.uses_rule
                || has_own_code(file, rule)
                || !variables(file, rule, "returns").is_empty()
            {
                let attributes: String =
                    rule.attributes().iter().map(|&it| squeezed(file.text(it))).collect();
                items = enclosed(items, &attributes, rule.name.span);
            }
            if uses_classes(file, rule, alternative) {
                items = enclosed(items, &class_names(rule, alternative), alternative.span);
            }
            match alternative.items().iter().find(|item| matches!(item.kind, ItemKind::Label(_))) {
                Some(label) => enclosed(items, &squeezed(file.text(label.span)), label.span),
                None => items,
            }
        })
    }

    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool {
        let Some(element) = only_symbol(alternative) else { return false };
        let Some(target) = element.unannotated().bare_name().and_then(|name| file.rule(name))
        else {
            return false;
        };
        let results = variables(file, rule, "returns");
        let label = labels_of(file, [element]).pop().map(|(label, ..)| label.as_str());
        // A label that no action needs is there for a listener.
        if has_own_code(file, rule) || (label.is_some() && results.is_empty()) {
            return false;
        }
        let is_code = |item: &&Item| matches!(item.kind, ItemKind::Action | ItemKind::Predicate);
        let code: String =
            alternative.items().iter().filter(is_code).map(|it| file.text(it.span)).collect();
        let expected = assignments(&results, label.unwrap_or(target.name.as_str()));
        let bare = |code: &str| squeezed(code).replace([';', '{', '}'], "");
        bare(&code) == bare(&expected)
            && squeezed(suffix(file, element)) == squeezed(&arguments(file, rule))
    }

    fn forwarding(&self, file: &ExpandedFile, parent: &Rule, target: &str) -> String {
        let call = format!("{target}{}", arguments(file, parent));
        match &variables(file, parent, "returns")[..] {
            [] => call,
            results => format!("{call} {}", assignments(results, target)),
        }
    }

    fn references(&self, code: &str) -> Vec<Range<usize>> {
        let dollars = code.match_indices('$').filter(|(at, _)| !code[..*at].ends_with('\\'));
        let names = dollars.map(|(at, _)| at + 1..at + 1 + identifier_length(&code[at + 1..]));
        // In `$block::depth`, `block` is a rule that is being parsed further up.
        let is_local = |name: &Range<usize>| !code[name.end..].starts_with("::");
        names
            .filter(|name| code[name.clone()].starts_with(char::is_alphabetic))
            .filter(is_local)
            .collect()
    }

    fn naming(&self) -> Naming {
        Naming::Equals
    }

    fn refusals(&self, file: &ExpandedFile, grammar: &Grammar) -> Vec<Refusal> {
        let mut refusals = recursion_refusals(grammar);
        for rule in &file.rules {
            let name = rule.name.as_str();
            let refusal = |fault| Refusal {
                rule: name.to_owned(),
                reason: format!("in {}, {fault}", backticked(name)),
                help: None,
            };
            refusals.extend(faults_of(file, rule).into_iter().map(refusal));
        }
        refusals
    }
}

/// `{$v = $target.v;}`, for each of the results.
fn assignments(results: &[&str], target: &str) -> String {
    let each: Vec<String> =
        results.iter().map(|name| format!("${name} = ${target}.{name};")).collect();
    format!("{{{}}}", each.join(" "))
}

/// `[$a, $b]`, which passes on the rule's own arguments. Empty if it has none.
fn arguments(file: &ExpandedFile, rule: &Rule) -> String {
    match &variables(file, rule, "[")[..] {
        [] => String::new(),
        names => format!("[${}]", names.join(", $")),
    }
}

/// Left recursion that is not simple and direct, and loops whose body can be empty.
fn recursion_refusals(grammar: &Grammar) -> Vec<Refusal> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    let mut refusals = Vec::new();
    for group in recursion.groups_rejected_by_antlr(grammar, &nullable) {
        let rule = grammar.name(grammar.written_ancestor(group[0])).to_owned();
        let is_loop = group.iter().all(|&id| grammar.purpose(id) == Purpose::Operator);
        let (fault, help) = match is_loop {
            true => ("has a loop whose body can be empty", None),
            false => (
                "has left recursion that is not simple and direct",
                Some("add `-p unrecurse=indirect`"),
            ),
        };
        refusals.push(Refusal { reason: format!("{} {fault}", backticked(&rule)), rule, help });
    }
    refusals
}

/// What ANTLR objects to in the actions, labels and arguments of a rule.
fn faults_of(file: &ExpandedFile, rule: &Rule) -> Vec<String> {
    let mut faults = Vec::new();
    let mut kinds: FxHashMap<(Option<&str>, &str), LabelKind> = FxHashMap::default();
    for alternative in rule.alternatives() {
        for name in Scope::of(file, rule, alternative).unknown {
            faults.push(format!(
                "an action refers to {}, which is not defined there",
                backticked(&format!("${name}"))
            ));
        }
        for (label, _, kind) in labels_of(file, alternative.items()) {
            if *kinds.entry((alternative.label(), label.as_str())).or_insert(kind.clone()) != kind {
                faults.push(format!(
                    "the label {} is on elements of two types",
                    backticked(label.as_str())
                ));
            }
        }
        if code_before_recursion(rule, alternative).is_some() {
            faults.push("an action comes before the left-recursive reference".to_owned());
        }
    }
    let mut with_arguments = Vec::new();
    rule.walk(&mut |item| {
        let needs_arguments =
            |name: &&str| file.rule(name).is_some_and(|it| !variables(file, it, "[").is_empty());
        if suffix(file, item).starts_with('[') {
            with_arguments.push(item.unannotated().span);
        } else if let Some(name) = item.bare_name().filter(needs_arguments)
            && !with_arguments.contains(&item.span)
        {
            faults.push(format!("{} is called without its arguments", backticked(name)));
        }
    });
    faults
}

/// The action or predicate in `e : {…} e '+' t`, which keeps ANTLR from accepting the recursion.
pub(crate) fn code_before_recursion<'a>(
    rule: &Rule,
    alternative: &'a Alternative,
) -> Option<&'a Item> {
    let first = alternative.symbols().next()?.unannotated().bare_name()?;
    let mut before = alternative.items().iter().take_while(|item| !item.matches_input());
    before
        .find(|item| matches!(item.kind, ItemKind::Action | ItemKind::Predicate))
        .filter(|_| first == rule.name.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_are_found_in_the_forms_of_each_target() {
        let list = "int a, Map<K, V> b = f(1, 2), int[] c, d: number, std::string e";
        assert_eq!(variable_names(list), ["a", "b", "c", "d", "e"]);
    }
}
