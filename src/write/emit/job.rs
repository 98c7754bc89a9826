//! What every writer is given, and the layouts that several share.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use smol_str::SmolStr;

use super::Target;
use super::names::Names;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, Precedence, Rule, Spelled, Symbol, quoted};
use crate::util::text::is_unprintable;
use crate::write::fold::{Folded, Operators};
use crate::write::listing::{Layout, NameTable};

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub target: Target,
    /// The name, less its extension, that the file will likely have.
    pub file_stem: &'a str,
    pub folds: bool,
}

impl From<Target> for Request<'_> {
    fn from(target: Target) -> Self {
        Request { target, file_stem: "Grammar", folds: false }
    }
}

pub(super) struct Job<'a> {
    pub grammar: &'a Grammar,
    /// The same, if it is written with operators.
    pub folded: Option<&'a Folded>,
    /// For the parser of a Yacc file, the texts of those tokens that have but one.
    pub lexemes: Option<&'a FxHashMap<SmolStr, SmolStr>>,
    /// Empty unless the notation can say it and it still holds.
    pub precedence: &'a Precedence,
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

    /// The non-terminals that get a rule, in order.
    fn nonterminals_to_write(&self) -> Vec<NonterminalId> {
        let mut order = start_first(self.grammar);
        order.retain(|&id| self.folded.is_none_or(|folded| !folded.is_inlined(id)));
        order
    }

    fn right_side(&self, rule: Rule, names: &Names, empty: &str) -> String {
        let text = match self.folded {
            Some(folded) => {
                Operators::POSTFIX.sequence(folded, rule.rhs, &|it| names.get(it).to_owned())
            }
            None => rule.rhs.iter().map(|&it| names.get(it)).collect::<Vec<_>>().join(" "),
        };
        if text.is_empty() { empty.to_owned() } else { text }
    }
}

/// In source order, but the start symbol first: most notations have no other way to name it.
pub(super) fn start_first(grammar: &Grammar) -> Vec<NonterminalId> {
    let mut order = grammar.in_source_order();
    order.sort_by_key(|&id| id != grammar.start());
    order
}

pub(super) fn write_rules(
    job @ Job { grammar, precedence, .. }: &Job,
    names: &Names,
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    if precedence.levels.is_empty() && job.folded.is_none() {
        let names = NameTable::of(grammar, |symbol| names.get(symbol));
        return layout.write(&names, &start_first(grammar), out);
    }
    let terminals =
        grammar.terminals().map(|id| (grammar.terminal_record(id).value(), names.get(id)));
    let spellings: FxHashMap<&str, &str> = terminals.collect();
    let spell = |token: &Spelled| match spellings.get(&*token.name) {
        Some(&spelling) => spelling.to_owned(),
        None if is_ascii_identifier(&token.name) => token.name.to_string(),
        None => quoted(&token.name),
    };
    for level in &precedence.levels {
        let tokens: Vec<String> = level.tokens.iter().map(spell).collect();
        writeln!(out, "{} {}", level.associativity.directive(), tokens.join(" "))?;
    }
    for lhs in job.nonterminals_to_write() {
        let alternative = |rule: Rule| {
            let mark = precedence.marks.get(&rule.origin).map(|it| format!(" %prec {}", spell(it)));
            job.right_side(rule, names, layout.empty) + &mark.unwrap_or_default()
        };
        layout.write_texts(
            names.get(lhs),
            &Vec::from_iter(grammar.rules_of(lhs).map(alternative)),
            out,
        )?;
    }
    Ok(())
}

/// The rules as parser generators' users lay them out. `finish` gets each rule with its symbols.
pub(super) fn write_blocks(
    job: &Job,
    names: &Names,
    empty: &str,
    finish: impl Fn(Rule, String) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    for lhs in job.nonterminals_to_write() {
        writeln!(out, "\n{}", names.get(lhs))?;
        for (index, rule) in job.grammar.rules_of(lhs).enumerate() {
            let symbols = job.right_side(rule, names, empty);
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

pub(super) fn is_listed_in(words: &str, name: &str) -> bool {
    words.contains(name) && words.split(' ').any(|word| word == name)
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
