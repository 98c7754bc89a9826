//! The warnings for the conflicts of an LR table.
//!
//! One mistake in a grammar often causes conflicts in many cells, so `lr::Causes` groups them by
//! cause, and each cause gets one warning. The warning says what is wrong, labels the rules, and
//! gives an example and advice. For `E -> E + E | id`, the example is:
//!
//! ```text
//! `id + id • + id` has two trees:
//!   reduce: ⟨E: E + E⟩ • + E
//!   shift:  E + ⟨E: E • + E⟩
//! ```
//!
//! `•` is the parser's position at the conflict, and `⟨E: …⟩` is a node of the tree. If no
//! ambiguous sentence was found, the warning shows a separate sentence for each action.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, Lookahead, RuleId};
use crate::lr::{Ambiguity, Cause, Conflict, Example, Method, Move, Reason, Table};
use crate::pipeline::wording;
use crate::tools::Tool;
use crate::util::text::{clipped, counted, listed};

/// Text such as `2 shift/reduce conflicts and 1 reduce/reduce conflict`. As in Bison, a cell with n
/// reductions counts as n − 1 reduce/reduce conflicts.
pub(in crate::pipeline) fn conflict_counts<'c>(
    conflicts: impl Iterator<Item = &'c Conflict>,
) -> String {
    let (shifts, reductions) = conflicts
        .fold((0, 0), |sum, it| (sum.0 + usize::from(it.shifts), sum.1 + it.reductions - 1));
    let kinds = [(shifts, "shift/reduce conflict"), (reductions, "reduce/reduce conflict")];
    kinds
        .iter()
        .filter(|kind| kind.0 > 0)
        .map(|&(count, kind)| counted(count, kind))
        .collect::<Vec<_>>()
        .join(" and ")
}

/// The warning for one cause. `ambiguity` is the sentence with two trees that was found for the
/// cause's shown conflict, if any. The advice depends on what `tool` can express.
pub(in crate::pipeline) fn conflict_diagnostic(
    table: &Table,
    cause: &Cause,
    ambiguity: Option<&Ambiguity>,
    tool: &dyn Tool,
) -> Diagnostic {
    let (grammar, conflict) = (table.grammar(), &table.conflicts()[cause.shown]);
    let cells = cause.cells.iter().map(|&cell| &table.conflicts()[cell]);
    let mut seen = FxHashSet::default();
    let lookaheads: Vec<Lookahead> = [conflict]
        .into_iter()
        .chain(cells.clone())
        .map(|it| it.lookahead)
        .filter(|&it| seen.insert(it))
        .collect();
    let next = grammar.mention_lookahead(conflict.lookahead);
    let (why, advice) = diagnosis(table, cause.reason, &next, ambiguity.is_some(), tool);
    let message = format!(
        "{} on {}: {why}",
        conflict_counts(cells),
        listed(lookaheads.iter().map(|&it| grammar.mention_lookahead(it)), 4)
    );

    let mut diagnostic = Diagnostic::warning(Code::Lint(Lint::Conflict), message);
    // If there are two trees, label only the reductions in which they differ.
    let chosen = ambiguity.map(|it| it.moves.each_ref().map(|moves| moves.first().copied()));
    let is_chosen =
        |&rule: &RuleId| chosen.is_none_or(|moves| moves.contains(&Some(Move::Reduce(rule))));
    for rule in table
        .reductions_on(table.state(conflict.state), Some(conflict.lookahead))
        .filter(is_chosen)
        .take(3)
    {
        let label = format!("{} can be reduced before {next}", wording::rule(grammar, rule));
        diagnostic = diagnostic.at(grammar.rule(rule).origin, label);
    }
    if let Some(rule) = table.shifted_items(conflict).find_map(|item| item.rule) {
        diagnostic = diagnostic.at(
            grammar.rule(rule).origin,
            format!("{} can shift {next}", wording::rule(grammar, rule)),
        );
    }
    let examples = match ambiguity {
        Some(ambiguity) => describe_two_trees(grammar, ambiguity),
        None => cause
            .examples
            .iter()
            .map(|(choice, example)| describe_choice(table, conflict, *choice, example.as_ref()))
            .collect(),
    };
    let by_tool = tool
        .help_on_conflict(conflict.reductions)
        .map(|line| format!("\n{line}"))
        .unwrap_or_default();
    diagnostic.with_help(format!(
        "in state {}{}{}{by_tool}\n{advice}",
        conflict.state,
        if ambiguity.is_some() { ", " } else { ":" },
        examples
    ))
}

/// A note if the tool may by default build a parser that decides otherwise than `table` does.
pub(in crate::pipeline) fn merged_states_note(
    table: &Table,
    tool: &dyn Tool,
) -> Option<Diagnostic> {
    let (help, grammar) = (tool.help_on_merged_states()?, table.grammar());
    let choice = table.contextual_choice()?;
    let ([first, second], next) = (choice.states, grammar.mention_lookahead(choice.lookahead));
    let message =
        format!("states {first} and {second} have the same items, but different actions on {next}");
    let label =
        format!("in state {first}, reducing this before {next} competes with another action");
    Some(
        Diagnostic::note(Code::ConflictsResolved, message)
            .at(grammar.rule(choice.rule).origin, label)
            .with_help(help),
    )
}

/// Returns what is wrong, for the message, and what to do about it, for the help. `next` is the
/// conflict's lookahead, as it is written in a message.
fn diagnosis(
    table: &Table,
    reason: Reason,
    next: &str,
    is_ambiguous: bool,
    tool: &dyn Tool,
) -> (String, String) {
    let grammar = table.grammar();
    let declares = tool.has_precedence_declarations();
    match reason {
        Reason::Method(method) => {
            let name = method.name();
            let why = match method {
                Method::Ielr => "LALR(1) merges states that LR(1) keeps apart".to_owned(),
                _ => format!("{} reduces on a lookahead that cannot follow the rule here", table.method().class()),
            };
            (why, format!("`-p lr={name}` has no conflict here"))
        }
        Reason::Operators(id) if is_ambiguous => (
            format!("no precedence says how the operators of {} group", grammar.mention(id)),
            match () {
                _ if declares => "declare the operators with `%left`, `%right` or `%nonassoc`, lowest precedence first; add `%prec OPERATOR` to a rule whose last terminal is not its operator",
                _ if tool.has_precedence_by_order() => "ANTLR resolves this by the order of the alternatives; an LR parser needs a non-terminal for each level",
                _ => "give each level of precedence its own non-terminal, such as one for sums and one for products",
            }
            .to_owned(),
        ),
        Reason::Dangling(id) if is_ambiguous => (
            format!("as with a dangling else, the optional part of {} can belong to the inner or the outer construct", grammar.mention(id)),
            format!(
                "shifting attaches it to the inner one, which is usually intended; to make that explicit, {}",
                match () {
                    _ if declares => format!("give {next} a precedence, declare `%nonassoc LOW` on a line above that, and add `%prec LOW` to the shorter rule"),
                    // For ANTLR, `precedence` rewrites only left-recursive rules.
                    _ if tool.has_precedence_by_order() => format!("split the rules into matched and unmatched forms, and allow only a matched form before {next}"),
                    _ => "run `-p precedence`, which splits the rules into matched and unmatched forms".to_owned(),
                }
            ),
        ),
        Reason::MidRuleAction(_) => (
            "a mid-rule action must run before the parser knows which rule applies".to_owned(),
            "move the action after a symbol that tells the rules apart; or, if all these rules should run it, put it in one empty non-terminal that they share".to_owned(),
        ),
        Reason::DuplicateRule(rule) => (format!("{} is given twice", wording::rule(grammar, rule)), "delete one of the two".to_owned()),
        Reason::Other(id, true) if is_ambiguous && declares => (
            format!("the grammar is ambiguous at {}", grammar.mention(id)),
            format!("declare a precedence for {next} and add a `%prec` to the rule that is reduced, or rewrite the rules so that only one tree is left"),
        ),
        Reason::Operators(id) | Reason::Dangling(id) | Reason::Other(id, _) if is_ambiguous => (
            format!("the grammar is ambiguous at {}", grammar.mention(id)),
            "rewrite the rules so that only one of the two trees is left".to_owned(),
        ),
        Reason::Operators(id) | Reason::Dangling(id) | Reason::Other(id, _) => (
            format!("one terminal of lookahead does not show where {} ends", grammar.mention(id)),
            format!("no ambiguity was found, so more lookahead might resolve this; try inlining {} where it is used, so that the parser can decide later", grammar.mention(id)),
        ),
    }
}

/// The example in backticks, with `•` at the conflict. Terminals far from the `•` become `…`.
pub(in crate::pipeline) fn dotted_sentence(
    grammar: &Grammar,
    Example { sentence, position }: &Example,
) -> String {
    const SHOWN_ON_EACH_SIDE: usize = 16;
    let (start, end) = (
        position.saturating_sub(SHOWN_ON_EACH_SIDE),
        sentence.len().min(position + SHOWN_ON_EACH_SIDE),
    );
    let words = |range: std::ops::Range<usize>| sentence[range].iter().map(|&id| grammar.shown(id));
    let cut = |is_cut: bool| is_cut.then_some("…");
    let words = cut(start > 0)
        .into_iter()
        .chain(words(start..*position))
        .chain(["•"])
        .chain(words(*position..end))
        .chain(cut(end < sentence.len()));
    format!("`{}`", words.collect::<Vec<_>>().join(" "))
}

/// A line of help that gives a sentence which needs one action of the conflict. `choice` is the
/// rule to reduce by, or `None` for the shift.
fn describe_choice(
    table: &Table,
    conflict: &Conflict,
    choice: Option<RuleId>,
    example: Option<&Example>,
) -> String {
    let grammar = table.grammar();
    let action = choice
        .map_or("shifting".to_owned(), |rule| format!("reducing {}", wording::rule(grammar, rule)));
    match example {
        Some(example) => format!("\n  {action} is right for {}", dotted_sentence(grammar, example)),
        None if choice.is_some_and(|rule| {
            table.real_reductions(conflict).is_some_and(|real| !real.contains(&rule))
        }) =>
        {
            format!("\n  {action} is never right")
        }
        None => format!("\n  {action}: no example was found"),
    }
}

/// The ambiguous sentence, and a line for each of its trees. Both lines are made by replaying the
/// parser's moves from the stack at the conflict. The bottom of the stack, which neither tree
/// reduces, is left out.
fn describe_two_trees(grammar: &Grammar, ambiguity: &Ambiguity) -> String {
    const MAX_WIDTH: usize = 300;
    let drawn = ambiguity.moves.each_ref().map(|moves| {
        let mut pieces: Vec<String> =
            ambiguity.stack.iter().map(|&symbol| grammar.shown(symbol).to_owned()).collect();
        let (mut first_changed, mut dot) = (pieces.len(), "• ");
        for (index, &step) in moves.iter().enumerate() {
            match step {
                Move::Shift(symbol) => {
                    pieces.push(format!("{}{}", std::mem::take(&mut dot), grammar.shown(symbol)))
                }
                Move::Reduce(rule) => {
                    let rule = grammar.rule(rule);
                    let children = pieces.split_off(pieces.len() - rule.rhs.len());
                    first_changed = first_changed.min(pieces.len());
                    // Brackets for every unit rule in a chain would obscure the shape of the tree.
                    pieces.push(match &children[..] {
                        [only] if index > 0 && index + 1 < moves.len() => only.clone(),
                        [] => format!("⟨{}: ε⟩", grammar.shown(rule.lhs)),
                        _ => format!(
                            "⟨{}: {}⟩",
                            grammar.shown(rule.lhs),
                            clipped(&children.join(" "), MAX_WIDTH)
                        ),
                    });
                }
            }
        }
        (
            pieces,
            first_changed,
            if matches!(moves.first(), Some(Move::Reduce(_))) { "reduce:" } else { "shift: " },
        )
    });
    let first_changed = drawn[0].1.min(drawn[1].1);
    let lines = drawn.map(|(pieces, _, action)| {
        format!("\n  {action} {}", clipped(&pieces[first_changed..].join(" "), MAX_WIDTH))
    });
    format!("{} has two trees:{}", dotted_sentence(grammar, &ambiguity.example), lines.concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::testing::{first_conflict, grammar};

    #[test]
    fn a_cell_with_a_shift_and_three_reductions_counts_as_three_conflicts() {
        let cell = Conflict { state: 0, lookahead: Lookahead::End, shifts: true, reductions: 3 };
        assert_eq!(
            conflict_counts([cell].iter()),
            "1 shift/reduce conflict and 2 reduce/reduce conflicts"
        );
    }

    #[test]
    fn a_long_example_is_cut_far_from_the_dot() {
        let grammar = grammar("S -> a S | a");
        let example = Example { sentence: vec![grammar.terminal("a").unwrap(); 21], position: 20 };
        assert_eq!(dotted_sentence(&grammar, &example), format!("`… {}• a`", "a ".repeat(16)));
    }

    #[test]
    fn the_advice_for_a_dangling_else_fits_the_notation() {
        let help =
            |file_name, text| first_conflict("lr", file_name, text).help().unwrap().to_owned();
        let yacc = help("g.y", "%token IF ELSE GO\n%%\ns : IF s | IF s ELSE s | GO ;");
        assert!(yacc.contains("give `ELSE` a precedence") && yacc.contains("`%prec LOW`"));
        let lark = help("g.lark", "start: \"if\" start | \"if\" start \"else\" start | \"go\"\n");
        assert!(lark.contains("`-p precedence`") && !lark.contains('%'));
        let antlr = help("g.g4", "grammar g;\ns : 'if' s | 'if' s 'else' s | 'go' ;");
        assert!(antlr.contains("matched form before `else`") && !antlr.contains("-p "));
    }
}
