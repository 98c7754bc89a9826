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
    let (mut precedence, mut firsts) = (Precedence::default(), FxHashMap::default());
    for declaration in &file.declarations {
        if let DeclarationKind::Precedence(associativity, tokens) = &declaration.kind {
            let (here, mut names) = (precedence.levels.len(), Vec::new());
            for symbol in tokens.iter().map(|token| &token.symbol) {
                let Some(key) = key_of(symbol, lowering.interpretation) else { continue };
                let token = vocabulary.spelled(key);
                let (level, first) = *firsts.entry(token.clone()).or_insert((here, symbol.span));
                if level != here {
                    findings.push(on_two_levels(&token.name, first, symbol.span));
                }
                names.push(token);
            }
            precedence.levels.push(Level { associativity: *associativity, tokens: names });
            precedence.origin.get_or_insert(declaration.span);
        }
    }
    let marks = lowering.marks.iter().filter(|_| precedence.origin.is_some());
    precedence.prec_tokens =
        marks.map(|(origin, _, token)| (*origin, vocabulary.spelled(token.clone()))).collect();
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
    for id in
        grammar.in_source_order().into_iter().filter(|&id| !grammar.nonterminal_record(id).is_new())
    {
        let operators = grammar.rules_of(id).filter(|rule| rule.rhs.len() > 1);
        let is_open_left = |rule: &Rule| rule.rhs[0] == id.into();
        let is_open_right = |rule: Rule| rule.rhs.last() == Some(&id.into());
        if let Some(first) = operators.clone().find(is_open_left)
            && operators.clone().any(is_open_right)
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
fn ranked(file: &File) -> impl Iterator<Item = &Item> {
    let levels = file.declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Precedence(_, tokens) => Some(tokens),
        _ => None,
    });
    levels.flatten().map(|token| &token.symbol)
}

pub(super) fn operators(file: &File) -> FxHashSet<&str> {
    ranked(file).filter_map(word).collect()
}

/// Splits `E -> E ('+' | '-') E` into `E -> E '+' E | E '-' E`. A rule has the precedence of its
/// last terminal, and with the group it would have none. `None` if the file declares no operators.
pub(super) fn with_operators_apart(
    rule: &ast::Rule,
    operators: &FxHashSet<&str>,
) -> Option<ast::Rule> {
    fn choices<'a>(item: &'a Item, operators: &FxHashSet<&str>) -> Option<&'a [Alternative]> {
        let is_operator = |it: &Alternative| matches!(&*it.items, [only] if word(only).is_some_and(|it| operators.contains(it)));
        let ItemKind::Group(choices) = &item.kind else { return None };
        choices.iter().all(is_operator).then_some(choices)
    }
    let apart = |alternative: &Alternative| {
        let mut items = alternative.items.iter().enumerate().rev();
        let Some((place, group)) =
            items.find_map(|(place, it)| Some((place, choices(it, operators)?)))
        else {
            return vec![alternative.clone()];
        };
        let with = |choice: &Alternative| {
            let mut copy = alternative.clone();
            copy.items[place].kind = choice.items[0].kind.clone();
            copy
        };
        group.iter().map(with).collect()
    };
    (!operators.is_empty()).then(|| {
        ast::Rule::new(
            rule.name.clone(),
            rule.alternatives.iter().flat_map(apart).collect(),
            rule.span,
        )
    })
}

/// Warns of a declared operator that no rule uses, and of a `%prec` that names no declared
/// operator. Both are most likely typing mistakes.
pub(super) fn check_use(file: &File, grammar: &Grammar, findings: &mut Findings) {
    let alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    let marks: Vec<&Item> = alternatives.filter_map(Alternative::precedence).collect();
    let terminals = grammar.terminals().map(|id| grammar.terminal_record(id).value());
    let used: FxHashSet<&str> = terminals.chain(marks.iter().filter_map(|it| word(it))).collect();
    let mut check = |item: &Item, known: &FxHashSet<&str>, fault: &str, help: &str| {
        if let Some(name) = word(item).filter(|name| !known.contains(name)) {
            let warning = Diagnostic::warning(Code::Guess, format!("{} {fault}", backticked(name)));
            findings.push(warning.at(item.span, "").with_help(help));
        }
    };
    let (fault, help) = (
        "has a precedence, but no rule uses it as a terminal",
        "separate the operators of one level with spaces",
    );
    ranked(file).for_each(|item| check(item, &used, fault, help));
    let (operators, help) =
        (operators(file), "declare it above the rules, with `%left`, `%right` or `%precedence`");
    marks.iter().for_each(|item| check(item, &operators, "has no precedence", help));
}
