//! Warns of a terminal that may be meant as ε, in a grammar that has no empty alternative.
//!
//! ```text
//! list -> item list | null        `null` was read as a terminal
//! ```
//!
//! Only an unquoted terminal that is a whole alternative wherever it appears is considered. It is
//! reported if it is a common stand-in for ε (`e`, `null`, `@`), or if it is used where ε usually
//! is: as the base case of a list, or as the absent case of an optional part.

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Rule, Symbol, TerminalForm, TerminalId};
use crate::syntax::characters::is_prime;
use crate::syntax::findings::Findings;
use crate::syntax::names::{is_word_for_empty, may_mean_epsilon};
use crate::util::text::backticked;

/// Adds a warning for each terminal that may be meant as ε.
pub(super) fn check(grammar: &Grammar, findings: &mut Findings) {
    // For each terminal: it is unquoted, and has not been seen next to another symbol.
    let mut is_lone: Vec<bool> = grammar.terminals().map(|id| is_bare(grammar, id)).collect();
    if !is_lone.contains(&true) || grammar.rules().any(|rule| rule.rhs.is_empty()) {
        return;
    }

    // Collect the rules whose whole right side is such a terminal, grouped by terminal.
    let mut uses = Vec::new();
    for rule in grammar.rules() {
        match *rule.rhs {
            [Symbol::Terminal(id)] => uses.push((id, rule)),
            _ => {
                for id in rule.rhs.iter().filter_map(|symbol| symbol.terminal()) {
                    is_lone[id.index()] = false;
                }
            }
        }
    }
    uses.retain(|(id, _)| is_lone[id.index()]);
    uses.sort_by_key(|&(id, _)| id);

    for uses in uses.chunk_by(|(a, _), (b, _)| a == b) {
        let (id, first) = uses[0];
        let word = grammar.name(id);
        let is_suspect = if may_mean_epsilon(word) {
            !is_among_similar_terminals(grammar, id, first)
        } else {
            let rules = || uses.iter().map(|&(_, rule)| rule);
            let ends_tails = uses.len() > 1
                && rules().all(|rule| is_tail(grammar, rule) && ends_list(grammar, rule));
            let is_where_epsilon_would_be =
                |rule| ends_list(grammar, rule) || is_optional(grammar, rule);
            ends_tails || (looks_special(grammar, word) && rules().all(is_where_epsilon_would_be))
        };
        if is_suspect {
            findings.push(perhaps_epsilon(word, first));
        }
    }
}

/// Whether a terminal stands out: it is a short and unusual mark, a word for "empty", or has no
/// ASCII in a grammar whose non-terminals are in ASCII.
fn looks_special(grammar: &Grammar, word: &str) -> bool {
    const NAMES_CHECKED: usize = 100;
    let is_mark = !word.starts_with(char::is_alphanumeric)
        && word.chars().count() <= 2
        && !word.contains(|c| ";.,()[]{}*+/=<>".contains(c));
    let is_ascii_file =
        || grammar.nonterminals().take(NAMES_CHECKED).all(|id| grammar.name(id).is_ascii());
    is_mark
        || is_word_for_empty(word)
        || (!word.contains(|c: char| c.is_ascii()) && is_ascii_file())
}

/// Whether the terminal is written without quotes.
fn is_bare(grammar: &Grammar, id: TerminalId) -> bool {
    grammar.terminal_record(id).form != TerminalForm::Literal
}

/// The other alternatives of the rule's left side. `None` if there are none, or more than a list or
/// an optional part would have.
fn siblings<'g>(grammar: &'g Grammar, rule: Rule) -> Option<impl Iterator<Item = Rule<'g>>> {
    const MAX_ALTERNATIVES: usize = 12;
    let all = grammar.rules_of(rule.lhs);
    let id = rule.id;
    (2..=MAX_ALTERNATIVES).contains(&all.len()).then(|| all.filter(move |other| other.id != id))
}

/// Whether the rule is the base case of a list: every other alternative is directly recursive.
fn ends_list(grammar: &Grammar, rule: Rule) -> bool {
    siblings(grammar, rule)
        .is_some_and(|mut others| others.all(|other| other.rhs.contains(&rule.lhs.into())))
}

/// Whether the left side is named like the optional rest of something: `E'`, `term_tail`.
fn is_tail(grammar: &Grammar, rule: Rule) -> bool {
    let name = grammar.name(rule.lhs).to_ascii_lowercase();
    name.ends_with(is_prime)
        || ["opt", "tail", "rest", "more", "prime"]
            .iter()
            .any(|word| name.starts_with(word) || name.ends_with(word))
}

/// Whether the rule looks like the absent case of an optional part. Either its left side is named
/// so, or the other alternatives begin with a terminal and end with a non-terminal, like `else S`.
fn is_optional(grammar: &Grammar, rule: Rule) -> bool {
    let is_phrase =
        |other: Rule| matches!(other.rhs, [Symbol::Terminal(_), .., Symbol::Nonterminal(_)]);
    let may_be_absent_case =
        is_word_for_empty(grammar.name(rule.rhs[0])) || grammar.rules_of(rule.lhs).len() == 2;
    siblings(grammar, rule).is_some_and(|mut others| {
        is_tail(grammar, rule) || (may_be_absent_case && others.all(is_phrase))
    })
}

/// Whether the terminal is `0` among other digits, or `e` among other letters, as in
/// `digit -> 0 | 1`. It is then an ordinary terminal.
fn is_among_similar_terminals(grammar: &Grammar, id: TerminalId, rule: Rule) -> bool {
    // The other alternatives that are one unquoted character.
    let characters = grammar.rules_of(rule.lhs).filter_map(|rule| match *rule.rhs {
        [Symbol::Terminal(other)] if other != id && is_bare(grammar, other) => {
            grammar.name(other).parse().ok()
        }
        _ => None,
    });
    let characters: Vec<char> = characters.collect();
    match grammar.name(id) {
        "0" => characters.iter().any(char::is_ascii_digit),
        "e" | "E" => {
            characters.iter().filter(|c| c.is_alphabetic()).count() > 1
                || characters.iter().any(|c| "deEf".contains(*c))
        }
        _ => false,
    }
}

fn perhaps_epsilon(word: &str, rule: Rule) -> Diagnostic {
    let typed =
        if word.chars().all(char::is_alphanumeric) { word.to_owned() } else { format!("'{word}'") };
    let message = format!("{} was read as a terminal, but may be meant as ε", backticked(word));
    Diagnostic::warning(Code::PerhapsEpsilon, message)
        .at(rule.origin, "a whole alternative")
        .with_help(format!(
            "if it means the empty string, pass `--epsilon {typed}` or write `ε`; if not, quote it"
        ))
}
