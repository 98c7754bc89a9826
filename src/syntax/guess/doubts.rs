//! Readings of a plain file that follow the rules, but may not be what its author meant.

use rustc_hash::FxHashMap;

use super::{note, warning};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::TerminalForm;
use crate::source::Span;
use crate::syntax::ast::{Alternative, Ast, Item, ItemKind, NameId};
use crate::syntax::findings::Findings;
use crate::syntax::plain::Heads;
use crate::syntax::plain::marks::{holds_strong_arrow, is_bar};
use crate::syntax::plain::outline::Outline;
use crate::syntax::scan::is_space;
use crate::text::code;

/// Stand-ins for ε that are also ordinary terminals.
pub(in crate::syntax) fn may_mean_epsilon(word: &str) -> bool {
    matches!(
        word,
        "e" | "E"
            | "0"
            | "^"
            | "~"
            | "@"
            | "€"
            | "∈"
            | "є"
            | "Є"
            | "Λ"
            | "∅"
            | "Ε"
            | "ξ"
            | "ℇ"
            | "\\e"
            | "\\lambda"
    ) || ["null", "nil", "empty", "lambda"].iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// Warns of each stand-in for ε that only ever is a whole alternative.
pub(in crate::syntax) fn check_perhaps_epsilon(ast: &Ast, heads: &Heads, findings: &mut Findings) {
    let lone_terminal = |alternative: &Alternative| match ast.items(alternative) {
        [item] => match item.kind {
            ItemKind::Name(name, _) if !heads.contains(ast.text(name)) => Some(name),
            ItemKind::Terminal(name, form) if form != TerminalForm::Literal => Some(name),
            _ => None,
        },
        _ => None,
    };
    let all = ast.rules.iter().flat_map(|rule| {
        ast.alternatives(rule.alternatives).iter().map(move |alternative| (rule.name, alternative))
    });
    let is_candidate = |alternative: &Alternative| matches!(ast.items(alternative), [item] if item.name().is_some_and(|name| may_mean_epsilon(ast.text(name))));
    let mut suspects: Vec<(NameId, NameId, Span)> = Vec::new();
    for (lhs, alternative) in all.clone().filter(|(_, alternative)| is_candidate(alternative)) {
        let name = lone_terminal(alternative)
            .filter(|&name| suspects.iter().all(|suspect| suspect.0 != name));
        suspects.extend(name.map(|name| (name, lhs, alternative.span)));
    }
    if suspects.is_empty() || all.clone().any(|(_, alternative)| ast.items(alternative).is_empty())
    {
        return;
    }
    for (name, lhs, span) in suspects {
        let word = ast.text(name);
        let mut longer = all
            .clone()
            .map(|(_, alternative)| ast.items(alternative))
            .filter(|items| items.len() > 1);
        let siblings = all
            .clone()
            .filter(|&(other, _)| other == lhs)
            .filter_map(|(_, alternative)| lone_terminal(alternative));
        let characters: Vec<char> = siblings
            .filter(|&other| other != name)
            .filter_map(|other| ast.text(other).parse().ok())
            .collect();
        let is_in_list = match word {
            "0" => characters.iter().any(char::is_ascii_digit),
            "e" | "E" => {
                characters.iter().filter(|c| c.is_alphabetic()).count() > 1
                    || characters.iter().any(|c| "deEf".contains(*c))
            }
            _ => false,
        };
        if !is_in_list && !longer.any(|items| items.iter().any(|item| item.name() == Some(name))) {
            let help = format!(
                "if it means the empty string, pass `--epsilon {}` or write `ε`; if not, quote it",
                shell_word(word)
            );
            let message = format!("{} was read as a terminal, but may be meant as ε", code(word));
            findings.push(
                Diagnostic::warning(Code::PerhapsEpsilon, message)
                    .at(span, "a whole alternative")
                    .with_help(help),
            );
        }
    }
}

fn shell_word(word: &str) -> String {
    if word.chars().all(char::is_alphanumeric) { word.to_owned() } else { format!("'{word}'") }
}

/// Warns of comments that look like the rest of their rule, as in `S -> a # S`.
pub(in crate::syntax) fn check_comments(
    outline: &Outline,
    ast: &Ast,
    heads: &Heads,
    findings: &mut Findings,
) {
    // The course's tasks print a `#` after every rule.
    let closes_rules = outline.comments_in_rules.len() > 1
        && outline.comments_in_rules.iter().all(|span| span.range().len() == 1);
    for &span in outline.comments_in_rules.iter().filter(|_| !closes_rules) {
        let comment = &outline.text[span.range()];
        let mark = if comment.starts_with("//") { "//" } else { &comment[..1] };
        let words = comment[mark.len()..]
            .split(|c| is_space(c) || is_bar(c))
            .filter(|word| !word.is_empty());
        let is_known = |word: &str| {
            ast.find_name(word.trim_matches(['<', '>', '\'', '"'])).is_some()
                || word.chars().count() == 1
        };
        let is_glued = !outline.text[..span.start()].ends_with(is_space)
            && !comment[mark.len()..].starts_with(is_space);
        let holds_head = words.clone().any(|word| heads.contains(word));
        if is_glued || words.clone().all(is_known) || (holds_head && comment.contains(is_bar)) {
            findings.once("comment", || {
                warning(
                    format!("the rest of the line from `{mark}` was read as a comment"),
                    span,
                    format!("if `{mark}` is a terminal, quote it"),
                )
            });
        }
    }
}

/// Remarks on terminals that may be marks of the notation: a second arrow, `/` for `|`, EBNF's brackets.
pub(in crate::syntax) fn check_marks(ast: &Ast, arrow: &str, findings: &mut Findings) {
    let mut first_uses: FxHashMap<&str, (Span, Option<&str>)> = FxHashMap::default();
    let marks: Vec<NameId> =
        [arrow, "/", "*", "{", "["].iter().filter_map(|mark| ast.find_name(mark)).collect();
    let alternatives = ast.rules.iter().flat_map(|rule| ast.alternatives(rule.alternatives));
    for items in
        alternatives.filter(|_| !marks.is_empty()).map(|alternative| ast.items(alternative))
    {
        for (index, item) in items.iter().enumerate() {
            if let ItemKind::Name(name, TerminalForm::Bare) = item.kind
                && marks.contains(&name)
            {
                let next =
                    items.get(index + 1).and_then(|next| next.name()).map(|name| ast.text(name));
                first_uses.entry(ast.text(name)).or_insert((item.span, next));
            }
        }
    }
    if let Some(&(span, _)) = first_uses.get(arrow).filter(|_| holds_strong_arrow(arrow)) {
        findings.push(warning(
            "this second arrow was read as a terminal",
            span,
            "begin each rule on a line of its own; if it is a terminal, quote it",
        ));
    }
    let last_items = ast
        .rules
        .iter()
        .filter_map(|rule| Some(ast.items(ast.alternatives(rule.alternatives).last()?)));
    for items in last_items.filter(|_| arrow == "->" && first_uses.contains_key("*")) {
        if let [.., before, Item { kind: ItemKind::Name(name, _), span }] = items
            && ast.text(*name) == "*"
            && before.span.end() < span.start()
        {
            let help = "in the course notation, every rule ends in `*` and the file in `#`; `--from course` shows what is missing";
            findings.once("closing star", || {
                note("the `*` at the end of this rule was read as a terminal", *span, help)
            });
        }
    }
    let has_bars = ast.rules.iter().any(|rule| ast.alternatives(rule.alternatives).len() > 1);
    if let Some(&(span, _)) =
        first_uses.get("/").filter(|_| !has_bars && !first_uses.contains_key("*"))
    {
        findings.push(note("`/` was read as a terminal", span, "alternatives are parted by `|`"));
    }
    for bracket in ["{", "["] {
        let looks_like_ebnf =
            |next: &str| matches!(next, "," | ";" | "+" | "-" | "*" | "else") || arrow == "::=";
        if let Some(&(span, _)) =
            first_uses.get(bracket).filter(|(_, next)| next.is_some_and(looks_like_ebnf))
        {
            findings.once("brackets", || {
                note(
                    format!("`{bracket}` was read as a terminal"),
                    span,
                    "if it begins an optional or repeated part, pass `--from ebnf`",
                )
            });
        }
    }
}

pub(in crate::syntax) fn epsilon_among_symbols(
    word: &str,
    is_dropped: bool,
    span: Span,
) -> Diagnostic {
    match is_dropped {
        true => warning(
            format!("{} beside other symbols was read as the empty string", code(word)),
            span,
            "if a `|` is missing, add it; if it is a terminal, quote it",
        ),
        false => note(
            format!("{} beside other symbols was read as a terminal", code(word)),
            span,
            "it means the empty string only as a whole alternative",
        ),
    }
}

pub(in crate::syntax) fn double_bar(is_terminal: bool, span: Span) -> Diagnostic {
    match is_terminal {
        true => {
            note("`||` was read as a terminal", span, "for an empty alternative, write `| ε |`")
        }
        false => note(
            "`||` was read as an empty alternative between two others",
            span,
            "if it is a terminal, quote it",
        ),
    }
}

pub(in crate::syntax) fn bare_word_like_a_rule(word: &str, span: Span) -> Diagnostic {
    note(
        format!(
            "{} was read as a terminal, since non-terminals stand in angle brackets here",
            code(word)
        ),
        span,
        format!("for the non-terminal, write {}", code(&format!("<{word}>"))),
    )
}

pub(in crate::syntax) fn brackets_around_a_rule(angle: &str, span: Span) -> Diagnostic {
    note(
        format!("{} was read as one non-terminal", code(angle)),
        span,
        "if `<` and `>` are terminals, put spaces around them",
    )
}

/// NLTK's probabilistic grammars end each alternative so: `[0.25]`.
pub(in crate::syntax) fn is_probability(word: &str) -> bool {
    let number = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    number.is_some_and(|number| {
        number.contains('.')
            && number.parse::<f32>().is_ok_and(|value| (0.0..=1.0).contains(&value))
    })
}

pub(in crate::syntax) fn probability(word: &str, span: Span) -> Diagnostic {
    note(
        format!("{} was skipped as a probability", code(word)),
        span,
        "if it is a terminal, quote it",
    )
}
