//! The warnings for left recursion and for cycles.
//!
//! `analysis::Groups` finds the groups of non-terminals that are recursive through each other. Each
//! group gets one warning, which shows a path through it and labels the rules on that path:
//!
//! ```text
//! A -> B x | a
//! B -> A y        `A` and `B` are mutually left-recursive: `A` → `B` → `A`
//! ```
//!
//! A *cycle* is the special case in which a non-terminal derives itself alone, as in `A -> A`.

use rustc_hash::FxHashSet;

use crate::analysis::{Groups, Link, Nullable, Relation, Usefulness};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::util::text::{listed, thousands};

/// The most steps of a path that a warning shows.
const SHOWN_LINKS: usize = 6;
/// The most members of a group, and the most nullable symbols, that a warning names.
const SHOWN_MEMBERS: usize = 8;
const SHOWN_SYMBOLS: usize = 6;

/// The warning for one group of left-recursive non-terminals. It also names the nullable symbols
/// that hide the recursion, such as `N` in `A -> N A x`.
pub(in crate::pipeline) fn left_recursion(
    grammar: &Grammar,
    nullable: &Nullable,
    groups: &Groups,
    group: &[NonterminalId],
) -> Diagnostic {
    let path = groups.path_through(grammar, nullable, group[0]);
    let verb = if group.len() == 1 { "is" } else { "are mutually" };
    let mut message = format!(
        "{} {verb} left-recursive: {}",
        list_nonterminals(grammar, group),
        path_with_arrows(grammar, &path)
    );
    let hiding = hiding_symbols(grammar, nullable, groups, group);
    if !hiding.is_empty() {
        message += &format!(", hidden by the nullable {}", list_symbols(grammar, &hiding));
    }
    let label = |link: Link| {
        let rule = grammar.rule(link.rule);
        let begins = format!(
            "{} begins with {}",
            grammar.mention(rule.lhs),
            grammar.mention(rule.rhs[link.position])
        );
        if link.position == 0 {
            begins
        } else {
            format!(
                "{begins} after the nullable {}",
                list_symbols(grammar, &rule.rhs[..link.position])
            )
        }
    };
    label_path(Diagnostic::warning(Code::Lint(Lint::LeftRecursion), message), grammar, &path, label)
        .with_help(
            "a top-down parser would loop forever here; `-p unrecurse` removes left recursion",
        )
}

/// The nullable symbols that stand before a left-recursive use, sorted and without repeats. They
/// come from every rule of the group, not only from those on the path that the warning shows.
fn hiding_symbols(
    grammar: &Grammar,
    nullable: &Nullable,
    groups: &Groups,
    group: &[NonterminalId],
) -> Vec<Symbol> {
    let mut hiding = Vec::new();
    for rule in group.iter().flat_map(|&member| grammar.rules_of(member)) {
        // The left corners are the symbols that only nullable symbols precede.
        let corners = nullable.left_corners(rule.rhs);
        let last_recursive = corners.iter().rposition(|&symbol| groups.together(rule.lhs, symbol));
        if let Some(position) = last_recursive {
            hiding.extend_from_slice(&rule.rhs[..position]);
        }
    }
    hiding.sort_unstable();
    hiding.dedup();
    hiding
}

/// The warning for one group of non-terminals that form a cycle.
pub(in crate::pipeline) fn cycle(
    grammar: &Grammar,
    nullable: &Nullable,
    groups: &Groups,
    group: &[NonterminalId],
) -> Diagnostic {
    let path = groups.path_through(grammar, nullable, group[0]);
    let claim =
        if group.len() == 1 { "derives itself in a cycle" } else { "derive each other in a cycle" };
    let message = format!(
        "{} {claim}: {}",
        list_nonterminals(grammar, group),
        path_with_arrows(grammar, &path)
    );
    let label = |link: Link| {
        let rule = grammar.rule(link.rule);
        let rest = if rule.rhs.len() > 1 { ", as the rest is nullable" } else { "" };
        format!(
            "{} derives just {}{rest}",
            grammar.mention(rule.lhs),
            grammar.mention(rule.rhs[link.position])
        )
    };
    label_path(Diagnostic::warning(Code::Lint(Lint::Cycle), message), grammar, &path, label)
        .with_help("a sentence derived through a cycle has infinitely many trees; `-p unrecurse` removes cycles")
}

/// The warnings for the cycles of `before` that the transformation `pass` has removed in `after`.
/// A cycle is nearly always a mistake, of which the result would show no trace.
pub(in crate::pipeline) fn collapsed_cycles(
    pass: &str,
    before: &Grammar,
    after: &Grammar,
) -> Vec<Diagnostic> {
    let nullable = Nullable::of(before);
    let groups = Groups::of(before, &nullable, Relation::DerivesAlone);
    if groups.iter().len() == 0 {
        return Vec::new();
    }
    let remaining = Groups::of(after, &Nullable::of(after), Relation::DerivesAlone);
    let cyclic: FxHashSet<&str> = remaining.iter().flatten().map(|&id| after.name(id)).collect();
    let defined = after.nonterminals().filter(|&id| after.has_rules(id));
    let defined: FxHashSet<&str> = defined.map(|id| after.name(id)).collect();
    let usefulness = Usefulness::of(before);
    // Dropping a cycle that no sentence uses collapses nothing.
    let is_collapsed = |group: &&[NonterminalId]| {
        !group.iter().any(|&id| cyclic.contains(before.name(id)))
            && group.iter().any(|&id| usefulness.is_useful(id) || defined.contains(before.name(id)))
    };
    let help = format!(
        "`{pass}` removed the cycle, which merges any levels of precedence on it. If it is a mistake, such as brackets without quotes, correct it and run again; if not, pass `--allow cycle`"
    );
    let warning = |group| cycle(before, &nullable, &groups, group).with_help(help.clone());
    groups.iter().filter(is_collapsed).map(warning).collect()
}

fn list_nonterminals(grammar: &Grammar, group: &[NonterminalId]) -> String {
    listed(group.iter().map(|&id| grammar.mention(id)), SHOWN_MEMBERS)
}

fn list_symbols(grammar: &Grammar, symbols: &[Symbol]) -> String {
    listed(symbols.iter().map(|&symbol| grammar.mention(symbol)), SHOWN_SYMBOLS)
}

/// The path as text, such as `A → B → A`.
fn path_with_arrows(grammar: &Grammar, path: &[Link]) -> String {
    let lhs = |link: &Link| grammar.mention(grammar.rule(link.rule).lhs);
    let mut names: Vec<String> = path.iter().take(SHOWN_LINKS).map(lhs).collect();
    if path.len() > SHOWN_LINKS {
        names.push(format!("({} more)", thousands(path.len() - SHOWN_LINKS)));
    }
    // The path ends where it began.
    names.extend(path.first().map(lhs));
    names.join(" → ")
}

/// Adds a label to the rule of each shown step of the path.
fn label_path(
    mut diagnostic: Diagnostic,
    grammar: &Grammar,
    path: &[Link],
    label: impl Fn(Link) -> String,
) -> Diagnostic {
    for &link in path.iter().take(SHOWN_LINKS) {
        diagnostic = diagnostic.at(grammar.rule(link.rule).origin, label(link));
    }
    diagnostic
}
