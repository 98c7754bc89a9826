use std::io::{self, Write};

use super::{Names, escaped, is_ascii_identifier, write_blocks};
use crate::analysis::{LeftRecursion, Nullable};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, Symbol, TerminalForm};

/// ANTLR's keywords, Java's, and the methods of the generated parser that a rule would override.
const RESERVED_RULES: &str = "catch channels finally fragment grammar import lexer locals mode options parser parserRule private protected \
    public returns rule throws tokens abstract assert boolean break byte case char class const continue default do double else enum extends \
    false final float for goto if implements instanceof int interface long native new null package return short static strictfp super \
    switch synchronized this throw transient true try void volatile while action consume match notify precpred reset sempred wait";
const RESERVED_TOKENS: &str =
    "HIDDEN DEFAULT_TOKEN_CHANNEL DEFAULT_MODE SKIP MORE MAX_CHAR_VALUE MIN_CHAR_VALUE VOCABULARY";

pub(super) fn write(
    grammar: &Grammar,
    file_stem: &str,
    notes: &mut Vec<Diagnostic>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let is_name = |name: &str, is_token: bool| {
        let reserved = if is_token { RESERVED_TOKENS } else { RESERVED_RULES };
        is_ascii_identifier(name)
            && name.starts_with(char::is_uppercase) == is_token
            && !reserved.split(' ').any(|word| word == name)
    };
    let spell = |symbol: Symbol, name: &str| match symbol {
        Symbol::Nonterminal(_) => is_name(name, false).then(|| name.to_owned()),
        Symbol::Terminal(id)
            if is_name(name, true) && grammar.terminal_record(id).form != TerminalForm::Literal =>
        {
            Some(name.to_owned())
        }
        Symbol::Terminal(_) => Some(escaped(name, '\'', |c| format!("\\u{:04x}", c as u32))),
    };
    let invent = |_, stem: &str| {
        let name = if stem.contains(char::is_lowercase) {
            stem[..1].to_lowercase() + &stem[1..]
        } else {
            stem.to_lowercase()
        };
        if is_name(&name, false) { name } else { format!("{name}_") }
    };
    let names = Names::new(grammar, notes, spell, invent);
    let title: String =
        file_stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    writeln!(
        out,
        "grammar {}{title};",
        if is_name(&title, true) || is_name(&title, false) { "" } else { "G" }
    )?;
    let tokens: Vec<&str> = grammar
        .terminals()
        .map(|id| names.get(id))
        .filter(|&name| is_name(name, true) && name != "EOF")
        .collect();
    if !tokens.is_empty() {
        let lines: Vec<String> = tokens.chunks(6).map(|line| line.join(", ")).collect();
        writeln!(out, "\ntokens {{\n    {}\n}}", lines.join(",\n    "))?;
    }
    let recursion = LeftRecursion::of(grammar, &Nullable::of(grammar));
    if let Some(&[member, ..]) = recursion.groups().max_by_key(|group| group.len()) {
        let message = format!(
            "{} is left-recursive, and ANTLR accepts only simple, direct left recursion",
            grammar.mention(member)
        );
        notes.push(
            Diagnostic::warning(Code::Lint(Lint::LeftRecursion), message)
                .at(grammar.origin(member), "")
                .with_help("add `-p unrecurse`"),
        );
    }
    write_blocks(grammar, &names, "/* empty */", out)
}
