use std::io::{self, Write};

use super::{Names, escaped, is_ascii_identifier, write_blocks};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Symbol, TerminalForm};

/// The tokens that Bison declares itself.
const RESERVED: [&str; 4] = ["error", "YYEOF", "YYUNDEF", "YYerror"];

pub(super) fn write(
    grammar: &Grammar,
    notes: &mut Vec<Diagnostic>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let octal = |c: char| c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect();
    let is_free = |name: &str| is_ascii_identifier(name) && !RESERVED.contains(&name);
    let spell = |symbol: Symbol, name: &str| match symbol {
        Symbol::Nonterminal(_) => is_free(&name.replace(['.', '-'], "_")).then(|| name.to_owned()),
        Symbol::Terminal(id) => {
            let is_named = grammar.terminal_record(id).form != TerminalForm::Literal
                && grammar.key(id) == name;
            match name.len() {
                _ if is_named && (is_free(name) || name == "error") => Some(name.to_owned()),
                // An octal escape stands for one byte, and Bison has no token for NUL.
                _ if name.contains(|c: char| {
                    c == '\0' || (!c.is_ascii() && crate::text::is_unprintable(c))
                }) =>
                {
                    None
                }
                1 => Some(escaped(name, '\'', octal)),
                _ => Some(escaped(name, '"', octal)),
            }
        }
    };
    let names = Names::new(grammar, notes, spell, |_, stem| {
        if is_free(stem) { stem.to_owned() } else { format!("{stem}_") }
    });
    let tokens: Vec<&str> =
        grammar.terminals().map(|id| names.get(id)).filter(|name| is_free(name)).collect();
    tokens.chunks(6).try_for_each(|line| writeln!(out, "%token {}", line.join(" ")))?;
    writeln!(out, "%start {}\n\n%%", names.get(grammar.start()))?;
    write_blocks(grammar, &names, "%empty", out)
}
