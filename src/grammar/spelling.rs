//! How symbols are spelled in results, so that no two look alike.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{
    Grammar, Lookahead, RuleId, Symbol, Symbols, TerminalForm, TerminalId, TerminalRecord,
};
use crate::util::scan::byte_run_length;
use crate::util::text::{backticked, is_unprintable, printable, push_printable};

/// For each symbol, the spellings that differ from its name. Empty where none does.
#[derive(Clone, Debug)]
pub(super) struct Spellings {
    shown: Vec<Option<Box<str>>>,
    keys: Vec<Option<Box<str>>>,
    are_ascii: bool,
}

impl Spellings {
    fn new(grammar: &Grammar) -> Self {
        let with_namesakes =
            grammar.terminals().filter(|&id| grammar.terminal_record(id).has_namesake);
        let terminal_names: FxHashSet<&str> = with_namesakes.map(|id| grammar.name(id)).collect();
        let shadowed: FxHashSet<&str> = grammar
            .nonterminals()
            .take_while(|_| !terminal_names.is_empty())
            .map(|id| grammar.name(id))
            .filter(|name| terminal_names.contains(name))
            .collect();
        // A name that is itself such a wrapped name is wrapped again.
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
        let unusual_nonterminals = unusual_nonterminals.map(Symbol::from);
        grammar
            .terminals()
            .filter(needs_check)
            .map(Symbol::from)
            .chain(unusual_nonterminals)
            .for_each(|symbol| {
                let (index, name) = (grammar.symbol_index(symbol), grammar.name(symbol));
                spellings.are_ascii &= name.is_ascii();
                let is_terminal = symbol.terminal().is_some();
                let is_wrapped = is_terminal && needs_wrapping(name);
                if is_wrapped {
                    spellings.keys.resize(index, None);
                    spellings.keys.push(Some(format!("\"{name}\"").into()));
                }
                // Bare, `eps` would read as the empty string.
                if is_wrapped || is_confusing(name) || grammar.is_quoted_epsilon(symbol) {
                    let shown =
                        if is_terminal { quoted(name) } else { format!("<{}>", printable(name)) };
                    spellings.shown.resize(index, None);
                    spellings.shown.push(Some(shown.into()));
                }
            });
        spellings
    }
}

/// Most names are such, and need no closer look.
fn is_plain_name(name: &str) -> bool {
    name.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
        && byte_run_length(name, |byte| byte.is_ascii_graphic() & (byte != b'|')) == name.len()
}

/// Whether the bare name would read as several symbols, as none, or as the notation's own marks.
fn is_confusing(name: &str) -> bool {
    matches!(name, "" | "$" | "ε" | "#" | "->")
        || name.starts_with(['\'', '"'])
        || (name.len() > 2 && name.starts_with('<') && name.ends_with('>'))
        || name.contains(|c: char| c == '|' || c.is_whitespace() || is_unprintable(c))
}

/// Whether the word spells the empty string in plain notation.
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

/// The name as a literal of plain notation.
pub(crate) fn quoted(name: &str) -> String {
    let quote = if name.contains('"') && !name.contains('\'') { '\'' } else { '"' };
    let mut out = String::from(quote);
    for c in name.chars() {
        if c == quote || c == '\\' {
            out.push('\\');
        }
        // `\n` is an escape only as a whole literal, so that `"\newline"` stays as typed.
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
    fn is_quoted_epsilon(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|id| self.terminal_record(id).form == TerminalForm::Literal)
            && is_epsilon_word(self.name(symbol))
    }

    #[inline]
    fn spellings(&self) -> &Spellings {
        self.symbols.spellings.get_or_init(|| Spellings::new(self))
    }

    /// The symbol for people: its name, in quotes or angle brackets where that could mislead, and
    /// free of control characters.
    #[inline]
    pub(crate) fn shown(&self, symbol: impl Into<Symbol>) -> &str {
        self.spelling_or_name(&self.spellings().shown, symbol.into())
    }

    pub(crate) fn is_shown_in_ascii(&self) -> bool {
        self.spellings().are_ascii
    }

    /// The symbol in JSON.
    pub(crate) fn key(&self, symbol: impl Into<Symbol>) -> &str {
        self.spelling_or_name(&self.spellings().keys, symbol.into())
    }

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

    /// The symbol within a message.
    pub(crate) fn mention(&self, symbol: impl Into<Symbol>) -> String {
        backticked(self.shown(symbol))
    }

    pub(crate) fn mention_lookahead(&self, lookahead: Lookahead) -> String {
        lookahead.terminal().map_or_else(|| "the end of input".to_owned(), |id| self.mention(id))
    }

    /// `a B c`, or `ε`.
    pub(crate) fn shown_sequence<S: Into<Symbol> + Copy>(&self, symbols: &[S]) -> String {
        let words: Vec<&str> = symbols.iter().map(|&symbol| self.shown(symbol)).collect();
        if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
    }

    /// `A -> a B c`.
    pub(crate) fn shown_rule(&self, id: RuleId) -> String {
        let rule = self.rule(id);
        format!("{} -> {}", self.shown(rule.lhs), self.shown_sequence(rule.rhs))
    }
}
