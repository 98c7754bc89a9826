//! How symbols are printed in results, so that a reader cannot confuse two symbols, or a symbol
//! with the notation's punctuation.
//!
//! A symbol has two spellings: the one *shown* to people, and its *key* in JSON. Usually both are
//! just its name.
//!
//! ```text
//! symbol                                     shown       key
//! terminal id                                id          id
//! terminal |                                 "|"         |
//! terminal $ (not the end of input)          "$"         "$"
//! terminal if, beside a non-terminal if      "if"        "if"
//! non-terminal if clause                     <if clause> if clause
//! ```

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{
    Grammar, Lookahead, RuleId, Symbol, Symbols, TerminalForm, TerminalId, TerminalRecord,
};
use crate::util::scan::byte_run_length;
use crate::util::text::{backticked, is_unprintable, printable, push_printable};

/// The spellings that differ from a symbol's name, indexed by [`Grammar::symbol_index`]. The lists
/// end after the last such symbol, so they are usually empty.
#[derive(Clone, Debug)]
pub(super) struct Spellings {
    shown: Vec<Option<Box<str>>>,
    keys: Vec<Option<Box<str>>>,
    /// Whether all names are ASCII.
    are_ascii: bool,
}

impl Spellings {
    fn new(grammar: &Grammar) -> Self {
        let shadowed = shadowed_names(grammar);
        // A key is wrapped in quotes if it would otherwise mean `$`, `ε` or a non-terminal. A name
        // that already looks like such a wrapped key is wrapped again, to keep the keys distinct.
        let needs_wrapping = |mut name: &str| loop {
            if name == "$" || name == "ε" || shadowed.contains(name) {
                break true;
            }
            match name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
                Some(inner) => name = inner,
                None => break false,
            }
        };
        let mut spellings = Spellings { shown: Vec::new(), keys: Vec::new(), are_ascii: true };
        let Symbols { terminals, nonterminals, .. } = &*grammar.symbols;
        let needs_check = |id: &TerminalId| {
            let TerminalRecord { name, has_namesake, .. } = &terminals[id.index()];
            *has_namesake || !is_plain_name(name) || is_epsilon_word(name)
        };
        let unusual_nonterminals =
            grammar.nonterminals().filter(|id| !is_plain_name(&nonterminals[id.index()].name));
        let unusual_terminals = grammar.terminals().filter(needs_check).map(Symbol::from);
        for symbol in unusual_terminals.chain(unusual_nonterminals.map(Symbol::from)) {
            let index = grammar.symbol_index(symbol);
            let name = grammar.name(symbol);
            spellings.are_ascii &= name.is_ascii();
            let is_wrapped = symbol.terminal().is_some() && needs_wrapping(name);
            if is_wrapped {
                spellings.keys.resize(index, None);
                spellings.keys.push(Some(format!("\"{name}\"").into()));
            }
            // Without its quotes, a literal such as `"eps"` would be read as the empty string.
            if is_wrapped || is_confusing(name) || grammar.is_quoted_epsilon(symbol) {
                spellings.shown.resize(index, None);
                spellings.shown.push(Some(delimited(grammar, symbol).into()));
            }
        }
        spellings
    }
}

/// The names that belong to both a terminal and a non-terminal.
fn shadowed_names(grammar: &Grammar) -> FxHashSet<&str> {
    let with_namesakes = grammar.terminals().filter(|&id| grammar.terminal_record(id).has_namesake);
    let terminal_names: FxHashSet<&str> = with_namesakes.map(|id| grammar.name(id)).collect();
    if terminal_names.is_empty() {
        return FxHashSet::default();
    }
    let names = grammar.nonterminals().map(|id| grammar.name(id));
    names.filter(|name| terminal_names.contains(name)).collect()
}

/// The name of a terminal in quotes, or that of a non-terminal in angle brackets.
fn delimited(grammar: &Grammar, symbol: Symbol) -> String {
    let name = grammar.name(symbol);
    match symbol.terminal().map(|id| grammar.terminal_record(id)) {
        // The exact string has the same name, so the one that ignores case is shown as `"if"i`.
        Some(record) if record.added_quotes > 0 && record.is_any_case_literal() => {
            quoted(record.value()) + "i"
        }
        Some(_) => quoted(name),
        None => format!("<{}>", printable(name)),
    }
}

/// A quick test that most names pass: the name begins with a letter or digit, and is all visible
/// ASCII other than `|`. Such a name is never [confusing](is_confusing).
fn is_plain_name(name: &str) -> bool {
    name.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
        && byte_run_length(name, |byte| byte.is_ascii_graphic() & (byte != b'|')) == name.len()
}

/// Whether the name, printed without quotes, would be read as several symbols, as no symbol, or as
/// punctuation of the notation.
fn is_confusing(name: &str) -> bool {
    matches!(name, "" | "$" | "ε" | "#" | "->")
        || name.starts_with(['\'', '"'])
        || (name.len() > 2 && name.starts_with('<') && name.ends_with('>'))
        || name.contains(|c: char| c == '|' || c.is_whitespace() || is_unprintable(c))
}

/// Whether the word means the empty string in the plain `A -> b C` notation, as `eps` and `ε` do.
#[inline]
pub(crate) fn is_epsilon_word(word: &str) -> bool {
    match word.as_bytes() {
        [b'e' | b'E', ..] => {
            word.eq_ignore_ascii_case("eps") || word.eq_ignore_ascii_case("epsilon")
        }
        [b'%' | b'\\', ..] => matches!(word, "%empty" | "\\epsilon" | "\\varepsilon"),
        [0x80..=0xff, ..] => matches!(word, "ε" | "ϵ" | "ɛ" | "Ɛ" | "𝜀" | "𝜖" | "λ"),
        _ => false,
    }
}

/// The name as a quoted literal of the plain `A -> b C` notation, with escapes where needed.
pub(crate) fn quoted(name: &str) -> String {
    let quote = if name.contains('"') && !name.contains('\'') { '\'' } else { '"' };
    let mut out = String::from(quote);
    for c in name.chars() {
        if c == quote || c == '\\' {
            out.push('\\');
        }
        // The reader takes `\n` for an escape only if it is the whole literal, so that `"\newline"`
        // keeps its meaning. Within a longer literal, the code point is written instead.
        if matches!(c, '\n' | '\r' | '\t') && name.len() > 1 {
            _ = write!(out, "\\u{{{:x}}}", c as u32);
        } else {
            push_printable(&mut out, c);
        }
    }
    out.push(quote);
    out
}

impl Grammar {
    /// Whether the symbol is a literal, such as `"eps"`, that would mean ε without its quotes.
    fn is_quoted_epsilon(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|id| self.terminal_record(id).form == TerminalForm::Literal)
            && is_epsilon_word(self.name(symbol))
    }

    #[inline]
    fn spellings(&self) -> &Spellings {
        self.symbols.spellings.get_or_init(|| Spellings::new(self))
    }

    /// The symbol as it is shown to people: its name, with control characters escaped, and in
    /// quotes or angle brackets if the bare name could mislead.
    #[inline]
    pub(crate) fn shown(&self, symbol: impl Into<Symbol>) -> &str {
        self.spelling_or_name(&self.spellings().shown, symbol.into())
    }

    /// Whether the names of all symbols are ASCII.
    pub(crate) fn is_shown_in_ascii(&self) -> bool {
        self.spellings().are_ascii
    }

    /// The string that identifies the symbol in JSON.
    pub(crate) fn key(&self, symbol: impl Into<Symbol>) -> &str {
        self.spelling_or_name(&self.spellings().keys, symbol.into())
    }

    /// The symbol's entry in `special`, or its name if it has no entry.
    #[inline]
    fn spelling_or_name<'a>(&'a self, special: &'a [Option<Box<str>>], symbol: Symbol) -> &'a str {
        special
            .get(self.symbol_index(symbol))
            .and_then(Option::as_deref)
            .unwrap_or_else(|| self.name(symbol))
    }

    pub(crate) fn shown_lookahead(&self, lookahead: Lookahead) -> &str {
        match lookahead {
            Lookahead::End => "$",
            Lookahead::Terminal(id) => self.shown(id),
        }
    }

    pub(crate) fn lookahead_key(&self, lookahead: Lookahead) -> &str {
        match lookahead {
            Lookahead::End => "$",
            Lookahead::Terminal(id) => self.key(id),
        }
    }

    /// The symbol in backticks, for use in a message.
    pub(crate) fn mention(&self, symbol: impl Into<Symbol>) -> String {
        backticked(self.shown(symbol))
    }

    pub(crate) fn mention_lookahead(&self, lookahead: Lookahead) -> String {
        lookahead.terminal().map_or_else(|| "the end of input".to_owned(), |id| self.mention(id))
    }

    /// The symbols separated by spaces, as in `a B c`, or `ε` if there are none.
    pub(crate) fn shown_sequence<S: Into<Symbol> + Copy>(&self, symbols: &[S]) -> String {
        let words: Vec<&str> = symbols.iter().map(|&symbol| self.shown(symbol)).collect();
        if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
    }

    /// The rule in the form `A -> a B c`.
    pub(crate) fn shown_rule(&self, id: RuleId) -> String {
        let rule = self.rule(id);
        format!("{} -> {}", self.shown(rule.lhs), self.shown_sequence(rule.rhs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_named_like_punctuation_is_shown_in_quotes() {
        let grammar = Grammar::builder().rule("S", ["id", "|", "$", "a b"]).build().unwrap();
        assert_eq!(grammar.shown_rule(RuleId::new(0)), r#"S -> id "|" "$" "a b""#);
        let keys = Vec::from_iter(grammar.terminals().map(|id| grammar.key(id)));
        assert_eq!(keys, ["id", "|", r#""$""#, "a b"]);
    }
}
