use std::io::{self, Write};

use super::job::{Job, write_rules};
use crate::grammar::{Symbol, TerminalForm, TerminalRecord, TerminalSet, is_epsilon_word};
use crate::syntax::W3C_HEADER;
use crate::util::text::is_unprintable;
use crate::write::listing::Layout;

pub(super) fn write(job: &mut Job, out: &mut dyn Write) -> io::Result<()> {
    let grammar = job.grammar;
    let spell = |symbol: Symbol, name: &str| match symbol {
        Symbol::Terminal(id) => spell_terminal(grammar.terminal_record(id)),
        Symbol::Nonterminal(_) => is_name(name).then(|| name.to_owned()),
    };
    let invent = |symbol: Symbol, stem: &str| match symbol
        .terminal()
        .map(|id| grammar.terminal_record(id))
    {
        Some(record)
            if let Some(c) = record.character()
                && grammar.terminal(&format!("#x{:X}", u32::from(c))).is_none()
                && record.quotes == 0
                // Else its spelling is another's, and the code point would be that terminal too.
                && spell_terminal(record).is_none() =>
        {
            format!("#x{:X}", u32::from(c))
        }
        Some(TerminalRecord { form: TerminalForm::Literal | TerminalForm::Bare, .. }) => {
            format!("\"{stem}\"")
        }
        _ if is_epsilon_word(stem) => format!("{stem}_rule"),
        _ => stem.to_owned(),
    };
    // Rules without operators would be taken for plain BNF, which has escapes.
    writeln!(out, "{W3C_HEADER}")?;
    let layout = Layout { arrow: "::=", empty: "/* empty */", terminator: "" };
    let names = job.names(spell, invent);
    write_rules(job, &names, &layout, out)
}

fn is_name(name: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.split(['-', '^']).all(is_word)
        && !is_epsilon_word(name)
}

fn spell_terminal(record: &TerminalRecord) -> Option<String> {
    let value = record.value();
    match (record.form, record.set.as_deref()) {
        (_, Some(TerminalSet::Characters(characters))) => {
            let is_w3c = (value.starts_with("#x") || value.starts_with('['))
                && !value.contains(|c| c == '\\' || is_unprintable(c))
                && !value[1..].contains('[')
                && !value.contains([' ', ':']);
            Some(if is_w3c { value.to_owned() } else { characters.to_class() })
        }
        // There are no escapes, so a literal cannot hold both quotes.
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
