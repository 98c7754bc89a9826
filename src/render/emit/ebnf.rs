use std::io::{self, Write};

use super::{Layout, Names, write_rules};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Symbol, is_epsilon_word};
use crate::text::is_unprintable;

pub(super) fn write(
    grammar: &Grammar,
    notes: &mut Vec<Diagnostic>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let is_name = |name: &str| {
        let is_word =
            |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.split('-').all(is_word)
            && !is_epsilon_word(name)
    };
    // There are no escapes, so a literal cannot hold both quotes.
    let literal = |name: &str| {
        ['"', '\'']
            .into_iter()
            .find(|&quote| !name.contains(quote) && !name.contains(is_unprintable))
            .map(|quote| format!("{quote}{name}{quote}"))
    };
    let spell = |symbol: Symbol, name: &str| {
        symbol.terminal().map_or_else(|| is_name(name).then(|| name.to_owned()), |_| literal(name))
    };
    let invent = |symbol: Symbol, stem: &str| match symbol {
        Symbol::Terminal(_) => format!("\"{stem}\""),
        Symbol::Nonterminal(_) if is_epsilon_word(stem) => format!("{stem}_rule"),
        Symbol::Nonterminal(_) => stem.to_owned(),
    };
    // Rules without operators would be taken for plain BNF, which has escapes.
    writeln!(out, "/* W3C EBNF */")?;
    write_rules(
        grammar,
        &Names::new(grammar, notes, spell, invent),
        &Layout { arrow: "::=", empty: "/* empty */", closer: "" },
        out,
    )
}
