//! Warns of a left side that looks like several symbols, as in a context-sensitive grammar.
//!
//! ```text
//! S -> aQ
//! aQ -> ab        read as a rule for one non-terminal named `aQ`, which nothing uses
//! ```

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::syntax::findings::Findings;
use crate::syntax::names::is_letter_name;
use crate::util::text::backticked;

/// Applies to small grammars whose start symbol is one letter. A left side is reported if no rule
/// uses it, it has two to four letters, and each of its capitals appears in a right side that does
/// not contain the whole name. If the right sides have spaces, the name must also begin in lower
/// case.
pub(super) fn check(text: &str, grammar: &Grammar, findings: &mut Findings) {
    // The check takes quadratic time, and only hand-written exercises have this mistake.
    const LARGEST: usize = 2_000;
    if !is_letter_name(grammar.name(grammar.start())) || grammar.size() > LARGEST {
        return;
    }
    let written: Vec<&str> = grammar.rules().map(|rule| &text[rule.origin.range()]).collect();
    let is_spaced = written.iter().any(|side| side.contains(' '));
    for id in grammar.in_source_order() {
        let name = grammar.name(id);
        let is_letters =
            (2..=4).contains(&name.len()) && name.chars().all(|c| c.is_ascii_alphabetic());
        let occurs_elsewhere = |capital: char| {
            written.iter().any(|side| side.contains(capital) && !side.contains(name))
        };
        let mut capitals = name.chars().filter(char::is_ascii_uppercase).peekable();
        let is_used = grammar.rules().any(|rule| rule.rhs.contains(&id.into()));
        let begins_in_lower_case = name.starts_with(char::is_lowercase);
        if is_letters
            && (begins_in_lower_case || !is_spaced)
            && !is_used
            && capitals.peek().is_some()
            && capitals.all(occurs_elsewhere)
        {
            findings.once("left side", || {
                let message = format!(
                    "{} was read as one non-terminal, which no rule uses",
                    backticked(name)
                );
                Diagnostic::warning(Code::NotContextFree, message)
                    .at(grammar.origin(id), "")
                    .with_help(
                        "if it is several symbols, the grammar is not context-free, \
                         and cfgpipe cannot read it",
                    )
            });
        }
    }
}
