//! Writes the EBNF of the W3C, as defined in section 6 of "Extensible Markup Language (XML) 1.0".
//!
//! ```text
//! E -> E + id | ε    becomes    /* W3C EBNF */
//!                               E ::= E "+" "id" | /* empty */
//! ```
//!
//! The notation has no escapes in literals. A character that cannot be quoted is written as a code
//! point such as `#xA`, and a longer literal that cannot be quoted is renamed.

use std::io::{self, Write};

use super::job::{Job, write_rules};
use crate::grammar::{Grammar, Symbol, TerminalForm, TerminalRecord, TerminalSet, is_epsilon_word};
use crate::syntax::W3C_HEADER;
use crate::util::text::is_unprintable;
use crate::write::listing::Layout;

pub(super) fn write(job: &mut Job, out: &mut dyn Write) -> io::Result<()> {
    let grammar = job.grammar;
    let spell = |symbol: Symbol, name: &str| match symbol {
        Symbol::Terminal(id) => spell_terminal(grammar.terminal_record(id)),
        Symbol::Nonterminal(_) => is_name(name).then(|| name.to_owned()),
    };
    // Without this header, rules with no operators would be read as plain BNF, in which a backslash
    // is an escape.
    writeln!(out, "{W3C_HEADER}")?;
    let layout = Layout { arrow: "::=", empty: "/* empty */", terminator: "" };
    let names = job.names(spell, |symbol, stem| invent(grammar, symbol, stem));
    write_rules(job, &names, &layout, out)
}

/// A new spelling for a symbol: its code point if possible, and otherwise one made from the ASCII
/// name `stem`.
fn invent(grammar: &Grammar, symbol: Symbol, stem: &str) -> String {
    if let Symbol::Terminal(id) = symbol {
        let record = grammar.terminal_record(id);
        if let Some(c) = record.exact_character() {
            let code_point = format!("#x{:X}", u32::from(c));
            // A terminal that can be quoted is here because another has the same spelling, and its
            // code point would be read as that other terminal too.
            if grammar.terminal(&code_point).is_none()
                && record.added_quotes == 0
                && spell_terminal(record).is_none()
            {
                return code_point;
            }
        }
        if matches!(record.form, TerminalForm::Literal | TerminalForm::Bare) {
            return format!("\"{stem}\"");
        }
    }
    if is_epsilon_word(stem) { format!("{stem}_rule") } else { stem.to_owned() }
}

fn is_name(name: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.split(['-', '^']).all(is_word)
        && !is_epsilon_word(name)
}

/// A terminal as a name, a literal or a character class, or `None` if it needs an invented
/// spelling.
fn spell_terminal(record: &TerminalRecord) -> Option<String> {
    let value = record.value();
    match (record.form, record.set.as_deref()) {
        (_, Some(TerminalSet::Characters(characters))) => {
            // The author's spelling is kept if it is already in the W3C's syntax.
            let is_w3c = (value.starts_with("#x") || value.starts_with('['))
                && !value.contains(|c| c == '\\' || is_unprintable(c))
                && !value[1..].contains('[')
                && !value.contains([' ', ':']);
            Some(if is_w3c { value.to_owned() } else { characters.to_class() })
        }
        // There are no escapes, so a literal cannot contain both kinds of quote.
        (TerminalForm::Literal | TerminalForm::Bare, _) => {
            let fits = |&quote: &char| {
                !value.is_empty() && !value.contains(quote) && !value.contains(is_unprintable)
            };

            ['"', '\''].into_iter().find(fits).map(|quote| format!("{quote}{value}{quote}"))
        }
        (TerminalForm::End, _) if value == "$" => Some(value.to_owned()),
        (TerminalForm::Set | TerminalForm::Prose, _) => None,
        _ => is_name(value).then(|| value.to_owned()),
    }
}
