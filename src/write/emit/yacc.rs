//! Writes a grammar file for Bison, with declarations for its tokens, precedence and start symbol.
//!
//! ```text
//! E -> E + id | ε    becomes    %token id
//!                               %start E
//!                               %%
//!                               E : E '+' id | %empty ;
//! ```
//!
//! (The real output has one alternative on each line.) A name is replaced if Bison reserves it, or
//! if it would clash in the generated C code.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::job::{Job, escaped, is_ascii_identifier, is_listed_in, write_blocks};
use super::names::Names;
use crate::grammar::{Grammar, Precedence, Rule, Symbol, TerminalForm, TerminalRecord, TokenName};
use crate::source::Span;
use crate::util::text::is_unprintable;

const TOKENS_PER_LINE: usize = 6;

/// The tokens that Bison declares itself.
const RESERVED: &str = "error YYEOF YYUNDEF YYerror YYEMPTY";

/// Names that a token cannot have because it becomes a C constant: C's keywords, and common names
/// from `stdio.h` and `stdlib.h`.
const TAKEN_IN_C: &str = "auto bool break case char const continue default do double else enum extern false float for goto if \
    inline int long register restrict return short signed sizeof static struct switch true typedef typeof asm union unsigned void \
    volatile while EOF NULL FILE BUFSIZ FILENAME_MAX FOPEN_MAX TMP_MAX SEEK_SET SEEK_CUR SEEK_END EXIT_SUCCESS EXIT_FAILURE \
    RAND_MAX stdin stdout stderr printf scanf puts gets getc putc getchar putchar getline remove rename rewind abort abs div \
    exit free labs malloc rand random select system main";

fn is_unreserved_name(name: &str) -> bool {
    is_ascii_identifier(name) && !is_listed_in(RESERVED, name)
}

fn is_token_name(name: &str) -> bool {
    is_unreserved_name(name) && !is_listed_in(TAKEN_IN_C, name)
}

/// A terminal as a token name or a quoted literal, or `None` if it needs an invented name.
fn spell_terminal(record: &TerminalRecord) -> Option<String> {
    let octal = |c: char| c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect();
    let value = record.value();
    match record.form {
        TerminalForm::End => Some("YYEOF".to_owned()),
        TerminalForm::Set | TerminalForm::Prose => None,
        TerminalForm::Error | TerminalForm::Bare if value == "error" => Some(value.to_owned()),
        form if form != TerminalForm::Literal && !record.has_namesake && is_token_name(value) => {
            Some(value.to_owned())
        }
        // An octal escape stands for one byte, and Bison has no token for NUL.
        _ if value.contains(|c: char| c == '\0' || (!c.is_ascii() && is_unprintable(c))) => None,
        TerminalForm::Literal | TerminalForm::Bare => {
            let is_character =
                value.len() == 1 && !(record.added_quotes > 0 && record.name.starts_with('"'));
            Some(escaped(value, if is_character { '\'' } else { '"' }, octal))
        }
        _ => None,
    }
}

pub(super) fn write(job: &mut Job, out: &mut dyn Write) -> io::Result<()> {
    let Job { grammar, precedence, .. } = *job;
    let spell = |symbol: Symbol, name: &str| match symbol {
        Symbol::Nonterminal(_) => {
            is_unreserved_name(&name.replace(['.', '-'], "_")).then(|| name.to_owned())
        }
        Symbol::Terminal(id) => spell_terminal(grammar.terminal_record(id)),
    };
    let names = job.names(spell, |symbol, stem| {
        let fits = if symbol.terminal().is_some() {
            is_token_name(stem)
        } else {
            is_unreserved_name(stem)
        };
        if fits { stem.to_owned() } else { format!("{stem}_") }
    });
    let tokens: Vec<&str> = grammar
        .terminals()
        .map(|id| names.get(id))
        .filter(|name| is_unreserved_name(name))
        .collect();
    for line in tokens.chunks(TOKENS_PER_LINE) {
        writeln!(out, "%token {}", line.join(" "))?;
    }
    let spellings = token_spellings(grammar, precedence, &names);
    for level in precedence.levels.iter().filter(|level| !level.tokens.is_empty()) {
        let tokens: Vec<&str> = level.tokens.iter().map(|token| &*spellings[token]).collect();
        writeln!(out, "{} {}", level.associativity.directive(), tokens.join(" "))?;
    }
    writeln!(out, "%start {}\n\n%%", names.get(grammar.start()))?;
    let with_prec = |rule: Rule, symbols| match precedence.prec_token(grammar, rule) {
        Some(token) => format!("{symbols} %prec {}", spellings[token]),
        None => symbols,
    };
    write_blocks(job, &names, "%empty", with_prec, out)
}

/// The spelling of each terminal, and of each token that is used only for its precedence. Such a
/// token, like `UMINUS`, is not a terminal of the grammar, so `names` lacks it.
fn token_spellings(
    grammar: &Grammar,
    precedence: &Precedence,
    names: &Names,
) -> FxHashMap<TokenName, String> {
    let mut spellings: FxHashMap<TokenName, String> = grammar
        .terminals()
        .map(|id| (grammar.terminal_record(id).token_name(), names.get(id).to_owned()))
        .collect();
    let declared = precedence.levels.iter().flat_map(|level| &level.tokens);
    for token in declared.chain(precedence.prec_tokens.values()) {
        if spellings.contains_key(token) {
            continue;
        }
        // In notations other than Yacc, `%left +` also applies to the quoted `'+'`.
        let quoted_otherwise = TokenName { is_literal: !token.is_literal, ..token.clone() };
        let spelling = if let Some(shared) = spellings.get(&quoted_otherwise) {
            shared.clone()
        } else if let Some(own) = spell_terminal(&TerminalRecord::of(token, Span::default()))
            && !names.is_taken(&own)
        {
            own
        } else {
            format!("PREC_{}", token.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
        };
        spellings.insert(token.clone(), spelling);
    }
    spellings
}
