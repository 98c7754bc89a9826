//! Textbook notation and classic BNF, which the plain reader both reads.

use std::io::{self, Write};

use super::{Layout, Names, start_first, write_rules};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Symbol, is_epsilon_word, quoted};
use crate::source::Source;
use crate::syntax::{LONGEST_ANGLE_NAME, ReadOptions, bare_value, is_plain_name, read};
use crate::text::is_unprintable;

const PLAIN: Layout = Layout { arrow: "->", empty: "ε", closer: "" };

/// Leaves terminals unquoted where the reader then has nothing to guess, and else quotes them all.
pub(super) fn write_plain(
    grammar: &Grammar,
    notes: &mut Vec<Diagnostic>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let nonterminal = |name: &str| {
        if is_plain_name(name) && is_normal(name) && !is_epsilon_word(name) {
            Some(name.to_owned())
        } else {
            angled(name)
        }
    };
    let with_few_quotes = |symbol: Symbol, name: &str| match symbol {
        Symbol::Terminal(_) if grammar.shown(symbol) == name && is_safe_bare(name) => {
            Some(name.to_owned())
        }
        Symbol::Terminal(_) => Some(quoted(name)),
        Symbol::Nonterminal(_) => nonterminal(name),
    };
    let names = Names::new(grammar, notes, with_few_quotes, |_, stem| format!("<{stem}>"));
    let mut text = Vec::new();
    write_rules(grammar, &names, &PLAIN, &mut text)?;
    if reads_back(grammar, &text) {
        return out.write_all(&text);
    }
    let with_all_quotes = |symbol: Symbol, name: &str| {
        symbol.terminal().map_or_else(|| nonterminal(name), |_| Some(quoted(name)))
    };
    let layout =
        Layout { empty: if grammar.nonterminal("ε").is_some() { "\"\"" } else { "ε" }, ..PLAIN };
    write_rules(
        grammar,
        &Names::new(grammar, &mut Vec::new(), with_all_quotes, |_, stem| format!("<{stem}>")),
        &layout,
        out,
    )
}

pub(super) fn write_bnf(
    grammar: &Grammar,
    notes: &mut Vec<Diagnostic>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let spell = |symbol: Symbol, name: &str| {
        symbol.terminal().map_or_else(|| angled(name), |_| Some(quoted(name)))
    };
    let names = Names::new(grammar, notes, spell, |_, stem| format!("<{stem}>"));
    write_rules(grammar, &names, &Layout { arrow: "::=", empty: "\"\"", closer: "" }, out)
}

/// Whether the reader would leave the name as it is.
fn is_normal(name: &str) -> bool {
    bare_value(name) == name
}

fn angled(name: &str) -> Option<String> {
    let is_word = |word: &str| {
        !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_alphanumeric() || (c.is_ascii_graphic() && !"<>|\"".contains(c)))
    };
    let is_fit = name.starts_with(|c: char| c.is_alphanumeric() || "_$@".contains(c))
        && name.split(' ').all(is_word)
        && is_normal(name)
        && name.len() <= LONGEST_ANGLE_NAME;
    is_fit.then(|| format!("<{name}>"))
}

fn is_safe_bare(name: &str) -> bool {
    let is_operator = name.bytes().all(|byte| b"+-*/%=<>!&^~?:.,;()[]{}@".contains(&byte))
        && !name.contains("//")
        && !name.contains("/*");
    (is_operator || (is_plain_name(name) && is_normal(name)))
        && !is_epsilon_word(name)
        && !name.contains(is_unprintable)
}

/// Whether the text reads back as the grammar, without so much as a note.
fn reads_back(grammar: &Grammar, text: &[u8]) -> bool {
    let Ok(document) = read(
        Source::from_bytes("", text.to_vec()),
        &ReadOptions::default().max_size(grammar.size()),
    ) else {
        return false;
    };
    let copy = document.grammar();
    let is_same = |(&ours, &theirs): (&Symbol, &Symbol)| match ours {
        Symbol::Terminal(_) => {
            theirs.terminal().is_some() && grammar.name(ours) == copy.name(theirs)
        }
        Symbol::Nonterminal(_) => theirs.nonterminal().is_some(),
    };
    let mut rules =
        start_first(grammar).into_iter().flat_map(|lhs| grammar.rules_of(lhs)).zip(copy.rules());
    document.diagnostics().is_empty()
        && grammar.rules().len() == copy.rules().len()
        && rules.all(|(ours, theirs)| {
            ours.rhs.len() == theirs.rhs.len() && ours.rhs.iter().zip(theirs.rhs).all(is_same)
        })
}
