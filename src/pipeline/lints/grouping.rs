//! The diagnostics about how operators group after a transformation.
//!
//! ```text
//! e    : sum | pick | N ;      after `unrecurse=indirect`, `sum` binds tighter than `pick`,
//! sum  : e '+' e ;             so ANTLR reads `1+2[3]` as `(1+2)[3]`
//! pick : e '[' e ']' ;
//! ```
//!
//! An alternative of `e` is *infix* if it begins and ends with `e`, *prefix* if it only ends with
//! `e`, and *postfix* if it only begins with `e`.
//!
//! A *layer* is a non-terminal that `precedence` made for one level of operators.

use rustc_hash::FxHashSet;

use crate::analysis::{Groups, Nullable, Relation};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, NonterminalId, Precedence, Purpose, Rule, Symbol, changes};
use crate::language::regrouping::Regrouping;
use crate::pipeline::wording;
use crate::source::Span;
use crate::util::text::{backticked, clipped, listed};

/// The most operators that one diagnostic lists.
const SHOWN: usize = 30;

/// Describes the operators of each non-terminal that `unrecurse=indirect` changed. ANTLR takes the
/// order of their alternatives as their precedence. A note gives that order, and warnings point out
/// what the author is unlikely to have meant.
pub(in crate::pipeline) fn operator_order(
    before: &Grammar,
    after: &Grammar,
    precedence: &Precedence,
) -> Vec<Diagnostic> {
    let right_recursion = Groups::of(after, &Nullable::of(after), Relation::EndsWith);
    let mut diagnostics = Vec::new();
    for change in changes(before, after) {
        let Some(id) = change.new else { continue };
        let operators = after.rules_of(id).filter(|it| is_open_left(it) || is_open_right(it));
        if !operators.clone().any(|it| is_open_left(&it)) {
            continue;
        }
        if operators.clone().any(|it| is_open_right(&it)) {
            let order = Vec::from_iter(operators.clone().map(|it| shown(after, it)));
            let message = format!(
                "in ANTLR, the operators of {} now bind in this order, tightest first: {}",
                after.mention(id),
                listed(order.into_iter(), SHOWN)
            );
            diagnostics.push(Diagnostic::note(Code::Order, message).at(after.origin(id), ""));
        }
        let added: FxHashSet<_> = change.added.iter().copied().collect();
        let is_inlined = |rule: &Rule| added.contains(&rule.id);
        diagnostics.extend(loose_postfix(after, id, &is_inlined));
        diagnostics.extend(absorbing_operand(after, id, &right_recursion, precedence));
        let kept: FxHashSet<Span> = after.rules_of(id).map(|rule| rule.origin).collect();
        let replaced = change.removed.iter().map(|&rule| before.rule(rule));
        for rule in replaced.filter(|it| it.rhs.len() == 1 && !kept.contains(&it.origin)) {
            if precedence.right_associative.contains(&rule.origin) {
                let name = before.mention(rule.rhs[0]);
                let message = format!("`<assoc=right>` does not pass to the operators of {name}");
                let help = format!("move `<assoc=right>` to the alternatives of {name}");
                let warning = Diagnostic::warning(Code::Lint(Lint::Grouping), message);
                diagnostics.push(warning.at(rule.origin, "").with_help(help));
            }
        }
    }
    diagnostics
}

fn is_open_left(rule: &Rule) -> bool {
    rule.rhs.first() == Some(&rule.lhs.into())
}

fn is_open_right(rule: &Rule) -> bool {
    rule.rhs.last() == Some(&rule.lhs.into())
}

/// A right side in backticks, with `…` for each group and helper.
fn shown(grammar: &Grammar, rule: Rule) -> String {
    let shown = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) if grammar.nonterminal_record(id).is_new() => "…",
        _ => grammar.shown(symbol),
    };
    backticked(&clipped(&rule.rhs.iter().map(shown).collect::<Vec<_>>().join(" "), 60))
}

/// Warns about the postfix alternatives of `id` that follow an infix one. An order that the author
/// wrote within one rule is taken to be deliberate, so one of the two must have been inlined.
fn loose_postfix(
    grammar: &Grammar,
    id: NonterminalId,
    is_inlined: &dyn Fn(&Rule) -> bool,
) -> Option<Diagnostic> {
    let (mut infix, mut inlined_infix, mut pairs) = (None, None, Vec::new());
    for rule in grammar.rules_of(id).filter(is_open_left) {
        if is_open_right(&rule) {
            infix = infix.or(Some(rule));
            inlined_infix = inlined_infix.or(Some(rule).filter(is_inlined));
        } else if let Some(tighter) = if is_inlined(&rule) { infix } else { inlined_infix } {
            pairs.push((tighter, rule));
        }
    }
    let &(tighter, first) = pairs.first()?;
    let message = format!(
        "in ANTLR, the postfix {} will bind looser than {}",
        listed(pairs.iter().map(|it| shown(grammar, it.1)), SHOWN),
        shown(grammar, tighter)
    );
    let help = format!(
        "to apply a postfix operator to the nearest operand, list it before the infix operators in {}",
        grammar.mention(id)
    );
    let warning = Diagnostic::warning(Code::Lint(Lint::Grouping), message)
        .at(first.origin, "this applies to the whole expression before it")
        .at(tighter.origin, "this binds tighter");
    Some(warning.with_help(help))
}

/// Warns about the first operator of `id` whose last operand ANTLR does not recognise, because it
/// is in brackets or in another rule. Such an operand has no precedence.
fn absorbing_operand(
    grammar: &Grammar,
    id: NonterminalId,
    right_recursion: &Groups,
    precedence: &Precedence,
) -> Option<Diagnostic> {
    let hides_operand = |last: NonterminalId| {
        let is_group = grammar.purpose(last) == Purpose::Operator;
        let mut sides = grammar.right_sides_of(last);
        sides.any(|rhs| rhs.last() == Some(&id.into()) && (is_group || rhs.len() == 1))
    };
    let has_infix = grammar.rules_of(id).any(|it| is_open_left(&it) && is_open_right(&it));
    let absorbs = |rule: &Rule| match rule.rhs.last().and_then(|it| it.nonterminal()) {
        Some(last) if last == id => precedence.is_unbounded(*rule),
        Some(last) if has_infix && !is_open_left(rule) => right_recursion.together(id, last),
        last => last.is_some_and(hides_operand),
    };
    // A prefix operator that comes after all the others is meant to absorb them.
    let count = grammar.rules_of(id).rposition(|it| is_open_left(&it))? + 1;
    let rule = grammar.rules_of(id).take(count).find(absorbs)?;
    let message = format!(
        "in ANTLR, the {} at the end of {} will take in every operator that follows it",
        grammar.mention(id),
        shown(grammar, rule)
    );
    let help = format!(
        "to give it a precedence, write the operator as an alternative of {0} that ends with {0}, outside any brackets",
        grammar.mention(id)
    );
    Some(
        Diagnostic::warning(Code::Lint(Lint::Grouping), message)
            .at(rule.origin, "")
            .with_help(help),
    )
}

/// The warning that `pass` has merged layers of the grammar `layered`.
pub(in crate::pipeline) fn merged_layers(
    pass: &str,
    layered: &Grammar,
    Regrouping { sentence, phrase, rule }: Regrouping,
) -> Diagnostic {
    let mut words = Vec::from_iter(sentence.iter().map(|&id| layered.shown(id).to_owned()));
    words[phrase.start].insert(0, '(');
    words[phrase.end - 1].push(')');
    let message = format!(
        "`{pass}` merged levels of precedence: a parser written from the result would not read {} as {}",
        wording::sentence(layered, &sentence),
        backticked(&words.join(" "))
    );
    let help = "the language is the same, so the result still recognises it. `-p precedence,unrecurse,factor` keeps the levels, but may leave conflicts";
    Diagnostic::warning(Code::Lint(Lint::Grouping), message)
        .at(layered.rule(rule).origin, "the operator in the brackets")
        .with_help(help)
}
