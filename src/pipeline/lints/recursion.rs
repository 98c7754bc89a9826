//! One finding for each group of left-recursive non-terminals, and for each cycle.

use crate::analysis::{Groups, Link, Nullable};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::util::text::{listed, thousands};

/// A path shows this many of its links.
const SHOWN_LINKS: usize = 6;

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
    // Any link of the group may be hidden, not only those on the path.
    let rules = group.iter().flat_map(|&member| grammar.rules_of(member));
    let hidden = rules.filter_map(|rule| {
        let position = nullable
            .left_corners(rule.rhs)
            .iter()
            .rposition(|&symbol| groups.together(rule.lhs, symbol))?;
        Some(&rule.rhs[..position])
    });
    let mut hiding: Vec<Symbol> = hidden.flatten().copied().collect();
    hiding.sort_unstable();
    hiding.dedup();
    if !hiding.is_empty() {
        message += &format!(", hidden behind the nullable {}", list_symbols(grammar, &hiding));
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
            format!("{begins} if {} can vanish", list_symbols(grammar, &rule.rhs[..link.position]))
        }
    };
    label_path(Diagnostic::warning(Code::Lint(Lint::LeftRecursion), message), grammar, &path, label)
        .with_help("a top-down parser would loop here; `-p unrecurse` removes left recursion")
}

pub(in crate::pipeline) fn cycle(
    grammar: &Grammar,
    nullable: &Nullable,
    groups: &Groups,
    group: &[NonterminalId],
) -> Diagnostic {
    let path = groups.path_through(grammar, nullable, group[0]);
    let claim = if group.len() == 1 { "derives itself" } else { "derive each other" };
    let message = format!(
        "{} {claim} and nothing more: {}",
        list_nonterminals(grammar, group),
        path_with_arrows(grammar, &path)
    );
    let label = |link: Link| {
        let rule = grammar.rule(link.rule);
        let rest = if rule.rhs.len() > 1 { ", as the rest can vanish" } else { "" };
        format!(
            "{} derives just {}{rest}",
            grammar.mention(rule.lhs),
            grammar.mention(rule.rhs[link.position])
        )
    };
    label_path(Diagnostic::warning(Code::Lint(Lint::Cycle), message), grammar, &path, label)
        .with_help("a sentence derived through a cycle has infinitely many trees; `-p unrecurse` removes cycles")
}

fn list_nonterminals(grammar: &Grammar, group: &[NonterminalId]) -> String {
    listed(group.iter().map(|&id| grammar.mention(id)), 8)
}

fn list_symbols(grammar: &Grammar, symbols: &[Symbol]) -> String {
    listed(symbols.iter().map(|&symbol| grammar.mention(symbol)), 6)
}

/// `A → B → A`.
fn path_with_arrows(grammar: &Grammar, path: &[Link]) -> String {
    let lhs = |link: &Link| grammar.mention(grammar.rule(link.rule).lhs);
    let mut names: Vec<String> = path.iter().take(SHOWN_LINKS).map(lhs).collect();
    if path.len() > SHOWN_LINKS {
        names.push(format!("({} more)", thousands(path.len() - SHOWN_LINKS)));
    }
    names.extend(path.first().map(lhs));
    names.join(" → ")
}

fn label_path(
    diagnostic: Diagnostic,
    grammar: &Grammar,
    path: &[Link],
    label: impl Fn(Link) -> String,
) -> Diagnostic {
    path.iter().take(SHOWN_LINKS).fold(diagnostic, |diagnostic, &link| {
        diagnostic.at(grammar.rule(link.rule).origin, label(link))
    })
}
