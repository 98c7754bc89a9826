//! Readings that follow the rules, but may not be what the author meant. These show only in the
//! grammar that was read.

use rustc_hash::FxHashSet;

use super::characters::{holds_strong_arrow, is_bar, is_blank, is_line_end, is_space};
use super::findings::Findings;
use super::names::may_mean_epsilon;
use super::notes::{note, warning};
use super::reading::{Notation, Reading};
use crate::ast::{File, Item, ItemKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Symbol, TerminalForm, TerminalId};
use crate::source::Span;
use crate::text::code;

pub(super) fn check(
    text: &str,
    reading: &Reading,
    file: &File,
    grammar: &Grammar,
    findings: &mut Findings,
) {
    match reading.notation.value {
        Notation::Plain | Notation::Compact => {
            if reading.epsilons.value.is_empty() {
                check_perhaps_epsilon(grammar, findings);
            }
            check_comments(text, file, grammar, findings);
            check_marks(text, grammar, &reading.arrow.value, findings);
        }
        Notation::Ebnf => file.walk(&mut |item| check_ellipsis(item, findings)),
        _ => {}
    }
}

fn check_ellipsis(item: &Item, findings: &mut Findings) {
    if let ItemKind::Prose(text) = &item.kind
        && text.starts_with(['.', '…'])
    {
        let message = format!("{} was read as one terminal", code(text));
        findings.once("ellipsis", || Diagnostic::warning(Code::Guess, message).at(item.span, ""));
    }
}

/// Warns of each stand-in for ε that only ever is a whole alternative.
fn check_perhaps_epsilon(grammar: &Grammar, findings: &mut Findings) {
    let is_bare = |id: TerminalId| grammar.terminal_record(id).form != TerminalForm::Literal;
    let suspects: Vec<TerminalId> = grammar
        .terminals()
        .filter(|&id| is_bare(id) && may_mean_epsilon(grammar.name(id)))
        .collect();
    if suspects.is_empty() || grammar.rules().any(|rule| rule.rhs.is_empty()) {
        return;
    }
    for id in suspects {
        let mut uses = grammar.rules().filter(|rule| rule.rhs.contains(&id.into()));
        let Some(first) = uses.clone().next().filter(|_| uses.all(|rule| rule.rhs.len() == 1))
        else {
            continue;
        };
        let siblings = grammar.rules_of(first.lhs).filter_map(|rule| match *rule.rhs {
            [Symbol::Terminal(other)] if other != id && is_bare(other) => {
                grammar.name(other).parse().ok()
            }
            _ => None,
        });
        let (word, characters): (_, Vec<char>) = (grammar.name(id), siblings.collect());
        let is_in_list = match word {
            "0" => characters.iter().any(char::is_ascii_digit),
            "e" | "E" => {
                characters.iter().filter(|c| c.is_alphabetic()).count() > 1
                    || characters.iter().any(|c| "deEf".contains(*c))
            }
            _ => false,
        };
        if !is_in_list {
            let help = format!(
                "if it means the empty string, pass `--epsilon {}` or write `ε`; if not, quote it",
                shell_word(word)
            );
            let message = format!("{} was read as a terminal, but may be meant as ε", code(word));
            findings.push(
                Diagnostic::warning(Code::PerhapsEpsilon, message)
                    .at(first.origin, "a whole alternative")
                    .with_help(help),
            );
        }
    }
}

fn shell_word(word: &str) -> String {
    if word.chars().all(char::is_alphanumeric) { word.to_owned() } else { format!("'{word}'") }
}

/// Warns of comments that look like the rest of their rule, as in `S -> a # S`.
fn check_comments(text: &str, file: &File, grammar: &Grammar, findings: &mut Findings) {
    let is_in_rule = |span: &&Span| {
        let before = text[..span.start()].trim_end_matches(is_blank);
        let starts_line = before.is_empty() || before.ends_with(is_line_end);
        match &text.as_bytes()[span.range()] {
            [b'#', ..] | [b'/', b'/', ..] => !starts_line && !before.ends_with("*/"),
            [b';', ..] => starts_line && before.len() < span.start(),
            _ => false,
        }
    };
    let comments: Vec<&Span> = file.comments.iter().filter(is_in_rule).collect();
    // The course's tasks print a `#` after every rule.
    if comments.len() != 1 && comments.iter().all(|span| span.range().len() == 1) {
        return;
    }
    let heads: FxHashSet<&str> = grammar.nonterminals().map(|id| grammar.name(id)).collect();
    let terminals: FxHashSet<&str> = grammar.terminals().map(|id| grammar.name(id)).collect();
    for &span in comments {
        let comment = &text[span.range()];
        let (mark, rest) = comment.split_at(if comment.starts_with("//") { 2 } else { 1 });
        let mut words = rest.split(|c| is_space(c) || is_bar(c)).filter(|word| !word.is_empty());
        let is_known = |word: &str| {
            let name = word.trim_matches(['<', '>', '\'', '"']);
            heads.contains(name) || terminals.contains(name) || word.chars().count() == 1
        };
        let is_glued = !text[..span.start()].ends_with(is_space) && !rest.starts_with(is_space);
        if is_glued
            || words.clone().all(is_known)
            || (rest.contains(is_bar) && words.any(|word| heads.contains(word)))
        {
            findings.once("comment", || {
                let message = format!("the rest of the line from `{mark}` was read as a comment");
                warning(message, span, format!("if `{mark}` is a terminal, quote it"))
            });
        }
    }
}

/// Remarks on terminals that may be marks of the notation: a second arrow, `/` for `|`, EBNF's
/// brackets.
fn check_marks(text: &str, grammar: &Grammar, arrow: &str, findings: &mut Findings) {
    let bare = |mark| {
        grammar.terminal(mark).filter(|&id| grammar.terminal_record(id).form == TerminalForm::Bare)
    };
    // The first use of a mark, and what follows it.
    let first_use = |mark| {
        let id = bare(mark)?;
        let rule = grammar.rules().find(|rule| rule.rhs.contains(&id.into()))?;
        Some((
            grammar.origin(id),
            rule.rhs.iter().skip_while(|&&symbol| symbol != id.into()).nth(1),
        ))
    };
    if let Some((span, _)) = first_use(arrow).filter(|_| holds_strong_arrow(arrow)) {
        let help = "begin each rule on a line of its own; if it is a terminal, quote it";
        findings.push(warning("this second arrow was read as a terminal", span, help));
    }
    let star = bare("*").filter(|_| arrow == "->").map(Symbol::from);
    for rule in grammar
        .rules()
        .filter(|rule| star.is_some() && rule.rhs.len() > 1 && rule.rhs.last().copied() == star)
    {
        let (before, after) = text.split_at(rule.origin.end());
        if before.strip_suffix('*').is_some_and(|before| before.ends_with(is_space))
            && !after.trim_start().starts_with(is_bar)
        {
            let star = Span::new(rule.origin.source(), before.len() - 1..before.len());
            let help = "in the course notation, every rule ends in `*` and the file in `#`; \
                        `--from course` shows what is missing";
            let message = "the `*` at the end of this rule was read as a terminal";
            findings.once("closing star", || note(message, star, help));
        }
    }
    if let Some((span, _)) =
        first_use("/").filter(|_| !text.contains(is_bar) && first_use("*").is_none())
    {
        findings.push(note("`/` was read as a terminal", span, "alternatives are parted by `|`"));
    }
    for bracket in ["{", "["] {
        let looks_like_ebnf = |&next: &Symbol| {
            matches!(grammar.name(next), "," | ";" | "+" | "-" | "*" | "else") || arrow == "::="
        };
        if let Some((span, _)) =
            first_use(bracket).filter(|(_, next)| next.is_some_and(looks_like_ebnf))
        {
            let help = "if it begins an optional or repeated part, pass `--from ebnf`";
            findings.once("brackets", || {
                note(format!("`{bracket}` was read as a terminal"), span, help)
            });
        }
    }
}
