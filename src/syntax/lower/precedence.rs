//! Collects what a file says about how its operators group, as a [`Precedence`].
//!
//! Yacc-like files declare it: `%left '+'`, then `%left '*'`, and `%prec` on a rule. In ANTLR it is
//! the order of the alternatives in `e : e '*' e | e '+' e | N`. The grammar's rules stay ambiguous
//! until the pass `precedence` applies it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Lowering;
use super::vocabulary::{Vocabulary, key_of};
use crate::ast::{self, Alternative, Associativity, DeclarationKind, File, Item, ItemKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Level, Precedence, Rule};
use crate::source::Span;
use crate::syntax::findings::Findings;
use crate::util::text::backticked;

/// Declared precedence: the levels of tokens, and each rule's `%prec`. Warns of a token that is on
/// two levels.
pub(super) fn declared(
    file: &File,
    lowering: &Lowering,
    vocabulary: &Vocabulary,
    findings: &mut Findings,
) -> Precedence {
    let mut precedence = Precedence::default();
    // For each token, the level and the span of its first declaration.
    let mut firsts = FxHashMap::default();
    for declaration in &file.declarations {
        let DeclarationKind::Precedence(associativity, tokens) = &declaration.kind else {
            continue;
        };
        let level = precedence.levels.len();
        let mut names = Vec::new();
        for symbol in tokens.iter().map(|token| &token.symbol) {
            let Some(key) = key_of(symbol, lowering.interpretation) else { continue };
            let token = vocabulary.spelled(key);
            let (first_level, first_span) =
                *firsts.entry(token.clone()).or_insert((level, symbol.span));
            if first_level != level {
                findings.push(on_two_levels(&token.name, first_span, symbol.span));
            }
            names.push(token);
        }
        precedence.levels.push(Level { associativity: *associativity, tokens: names });
        precedence.origin.get_or_insert(declaration.span);
    }
    // A `%prec` means nothing in a file without levels.
    if precedence.origin.is_some() {
        precedence.prec_tokens = lowering
            .marks
            .iter()
            .map(|(rule_origin, _, token)| (*rule_origin, vocabulary.spelled(token.clone())))
            .collect();
    }
    precedence
}

fn on_two_levels(name: &str, first: Span, again: Span) -> Diagnostic {
    Diagnostic::warning(Code::Guess, format!("{} is on two levels of precedence", backticked(name)))
        .at(again, "this level is ignored")
        .at(first, "this level is taken")
        .with_help("delete one of the two; if one rule needs the other level, put a new name such as `UNARY` there, and end that rule with `%prec UNARY`")
}

/// ANTLR's precedence. It applies to each non-terminal that has an alternative beginning with
/// itself and one ending with itself.
pub(super) fn by_order(file: &File, grammar: &Grammar) -> Precedence {
    let mut precedence = Precedence::default();
    for id in grammar.in_source_order() {
        if grammar.nonterminal_record(id).is_new() {
            continue;
        }
        let operators = grammar.rules_of(id).filter(|rule| rule.rhs.len() > 1);
        let begins_with_itself = |rule: &Rule| rule.rhs[0] == id.into();
        let ends_with_itself = |rule: Rule| rule.rhs.last() == Some(&id.into());
        if let Some(first) = operators.clone().find(begins_with_itself)
            && operators.clone().any(ends_with_itself)
        {
            precedence.ordered.push(grammar.name(id).into());
            precedence.origin.get_or_insert(first.origin);
        }
    }
    // All rules are searched, since `unrecurse=indirect` may move an alternative into a
    // left-recursive rule.
    let rules = file.with_imports().flat_map(|file| &file.rules);
    for written in rules.flat_map(|rule| &rule.alternatives) {
        if written.associativity() == Some(Associativity::Right) {
            precedence.right_associative.insert(written.symbols_span());
        }
        // A last operand inside a group is unbounded: it absorbs every operator that follows.
        let last = written.symbols().next_back().map(Item::unannotated);
        if last.is_some_and(|last| matches!(last.kind, ItemKind::Group(_))) {
            precedence.unbounded.insert(written.symbols_span());
            if written.symbols().count() == 1 {
                precedence.enclosed.insert(written.symbols_span());
            }
        }
    }
    precedence
}

/// The text of an item that is one name or literal.
fn word(item: &Item) -> Option<&str> {
    match &item.kind {
        ItemKind::Name(name) | ItemKind::Bracketed(name) => Some(name),
        ItemKind::Literal(literal) => Some(&literal.value),
        _ => None,
    }
}

/// Every token in a precedence declaration.
fn declared_tokens(file: &File) -> impl Iterator<Item = &Item> {
    let levels = file.declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Precedence(_, tokens) => Some(tokens),
        _ => None,
    });
    levels.flatten().map(|token| &token.symbol)
}

/// The text of every token in a precedence declaration.
pub(super) fn operators(file: &File) -> FxHashSet<&str> {
    declared_tokens(file).filter_map(word).collect()
}

/// Splits `E -> E ('+' | '-') E` into `E -> E '+' E | E '-' E`. A rule has the precedence of its
/// last terminal, and with the group it would have none. `None` if the file declares no operators.
pub(super) fn with_operators_apart(
    rule: &ast::Rule,
    operators: &FxHashSet<&str>,
) -> Option<ast::Rule> {
    if operators.is_empty() {
        return None;
    }
    let alternatives =
        rule.alternatives.iter().flat_map(|alternative| split_at_operators(alternative, operators));
    Some(ast::Rule::new(rule.name.clone(), alternatives.collect(), rule.span))
}

/// A copy of the alternative for each choice in its last group of operators, or just one copy if it
/// has no such group.
fn split_at_operators(alternative: &Alternative, operators: &FxHashSet<&str>) -> Vec<Alternative> {
    let is_operator = |choice: &Alternative| match &*choice.items {
        [only] => word(only).is_some_and(|text| operators.contains(text)),
        _ => false,
    };
    for (place, item) in alternative.items.iter().enumerate().rev() {
        if let ItemKind::Group(choices) = &item.kind
            && choices.iter().all(is_operator)
        {
            let with_choice = |choice: &Alternative| {
                let mut copy = alternative.clone();
                copy.items[place].kind = choice.items[0].kind.clone();
                copy
            };
            return choices.iter().map(with_choice).collect();
        }
    }
    vec![alternative.clone()]
}

/// Warns of a declared operator that no rule uses, and of a `%prec` that names no declared
/// operator. Both are most likely typing mistakes.
pub(super) fn check_use(file: &File, grammar: &Grammar, findings: &mut Findings) {
    let alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    let prec_tokens: Vec<&Item> = alternatives.filter_map(Alternative::precedence).collect();
    let terminals = grammar.terminals().map(|id| grammar.terminal_record(id).value());
    let used: FxHashSet<&str> =
        terminals.chain(prec_tokens.iter().copied().filter_map(word)).collect();
    let mut warn_if_unknown = |item: &Item, known: &FxHashSet<&str>, fault: &str, help: &str| {
        if let Some(name) = word(item).filter(|name| !known.contains(name)) {
            let warning = Diagnostic::warning(Code::Guess, format!("{} {fault}", backticked(name)));
            findings.push(warning.at(item.span, "").with_help(help));
        }
    };
    for item in declared_tokens(file) {
        let fault = "has a precedence, but no rule uses it as a terminal";
        warn_if_unknown(item, &used, fault, "separate the operators of one level with spaces");
    }
    let declared = operators(file);
    for item in prec_tokens {
        let help = "declare it above the rules, with `%left`, `%right` or `%precedence`";
        warn_if_unknown(item, &declared, "has no precedence", help);
    }
}
