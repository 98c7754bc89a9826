//! What every writer is given, and the layouts that several share.

use std::io::{self, Write};

use super::names::Names;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, Precedence, Rule, Symbol};
use crate::render::listing::Layout;
use crate::text::is_unprintable;

pub(super) struct Job<'a> {
    pub grammar: &'a Grammar,
    /// Empty unless the notation can say it and it still holds.
    pub precedence: &'a Precedence,
    /// The name, less its extension, that the file will likely have.
    pub file_stem: &'a str,
    pub notes: Vec<Diagnostic>,
    /// Each with its new spelling.
    pub renamed: Vec<(Symbol, String)>,
}

impl<'a> Job<'a> {
    /// See [`Names::new`].
    pub(super) fn names(
        &mut self,
        spell: impl Fn(Symbol, &str) -> Option<String>,
        invent: impl Fn(Symbol, &str) -> String,
    ) -> Names<'a> {
        let names;
        (names, self.renamed) = Names::new(self.grammar, spell, invent);
        names
    }
}

/// In source order, but the start symbol first: most notations have no other way to name it.
pub(super) fn start_first(grammar: &Grammar) -> Vec<NonterminalId> {
    let mut order = grammar.in_source_order();
    order.sort_by_key(|&id| id != grammar.start());
    order
}

pub(super) fn write_rules(
    grammar: &Grammar,
    names: &Names,
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    start_first(grammar)
        .into_iter()
        .try_for_each(|lhs| layout.write(grammar, lhs, |symbol| names.get(symbol), out))
}

/// The rules as parser generators' users lay them out. `finish` gets each rule with its symbols.
pub(super) fn write_blocks(
    grammar: &Grammar,
    names: &Names,
    empty: &str,
    finish: impl Fn(Rule, String) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    for lhs in start_first(grammar) {
        writeln!(out, "\n{}", names.get(lhs))?;
        for (index, rule) in grammar.rules_of(lhs).enumerate() {
            let symbols: Vec<&str> = rule.rhs.iter().map(|&symbol| names.get(symbol)).collect();
            let symbols = if symbols.is_empty() { empty.to_owned() } else { symbols.join(" ") };
            writeln!(out, "    {} {}", if index == 0 { ':' } else { '|' }, finish(rule, symbols))?;
        }
        writeln!(out, "    ;")?;
    }
    Ok(())
}

pub(super) fn is_ascii_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// The name in quotes, with backslash escapes. `escape` spells a control character that has no letter.
pub(super) fn escaped(name: &str, quote: char, escape: fn(char) -> String) -> String {
    let spell = |c: char| match c {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if c == quote || c == '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => escape(c),
        _ => c.to_string(),
    };
    format!("{quote}{}{quote}", name.chars().map(spell).collect::<String>())
}
