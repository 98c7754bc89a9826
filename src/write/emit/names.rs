//! Gives every symbol a distinct spelling in the target notation, and invents one where the
//! notation cannot spell the symbol's own name.
//!
//! ```text
//! E' -> + T E'    in the course notation, `+` is renamed `plus`, or `plus2` if that is taken
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, Symbol, TerminalForm, ascii_words};

/// The spelling of each symbol of a grammar.
pub(super) struct Names<'g> {
    grammar: &'g Grammar,
    spellings: Vec<String>,
}

impl<'g> Names<'g> {
    /// Chooses the spellings. Also returns the symbols that were renamed, with their new spellings.
    ///
    /// `spell` returns a symbol's spelling, or `None` if the notation cannot spell its name.
    /// `invent` then makes a spelling from an ASCII form of the name, such as `plus` for `+`. It is
    /// called again with `plus_2`, `plus_3` and so on until the result is unused. If a terminal and
    /// a non-terminal have the same spelling, the terminal is renamed.
    pub(super) fn new(
        grammar: &'g Grammar,
        spell: impl Fn(Symbol, &str) -> Option<String>,
        invent: impl Fn(Symbol, &str) -> String,
    ) -> (Self, Vec<(Symbol, String)>) {
        let mut spellings: Vec<Option<String>> =
            grammar.symbols().map(|symbol| spell(symbol, grammar.name(symbol))).collect();
        let mut taken: FxHashSet<String> = FxHashSet::default();
        // Non-terminals come last, so going backwards lets them keep their spellings.
        for spelling in spellings.iter_mut().rev() {
            if let Some(text) = spelling
                && !taken.insert(text.clone())
            {
                *spelling = None;
            }
        }

        // Invent the missing spellings.
        let names: FxHashSet<&str> = grammar.symbols().map(|symbol| grammar.name(symbol)).collect();
        // For each first candidate, such as `plus`, the last number that was tried with it.
        let mut last_numbers: FxHashMap<String, usize> = FxHashMap::default();
        let mut renamed = Vec::new();
        for (symbol, spelling) in grammar.symbols().zip(&mut spellings) {
            if spelling.is_some() {
                continue;
            }
            let is_set = symbol
                .terminal()
                .is_some_and(|id| grammar.terminal_record(id).form == TerminalForm::Set);
            let stem = if is_set { "set".to_owned() } else { ascii_words(grammar.name(symbol)) };
            let number = last_numbers.entry(invent(symbol, &stem)).or_default();
            let new = loop {
                *number += 1;
                let numbered = if *number == 1 { stem.clone() } else { format!("{stem}_{number}") };
                let candidate = invent(symbol, &numbered);
                let unquoted = candidate.trim_matches(['<', '>', '\'', '"']);
                if !names.contains(unquoted) && taken.insert(candidate.clone()) {
                    break candidate;
                }
            };
            renamed.push((symbol, new.clone()));
            *spelling = Some(new);
        }
        (Names { grammar, spellings: spellings.into_iter().flatten().collect() }, renamed)
    }

    pub(super) fn set(&mut self, symbol: impl Into<Symbol>, spelling: String) {
        self.spellings[self.grammar.symbol_index(symbol.into())] = spelling;
    }

    pub(super) fn is_taken(&self, spelling: &str) -> bool {
        self.spellings.iter().any(|taken| taken == spelling)
    }

    pub(super) fn get(&self, symbol: impl Into<Symbol>) -> &str {
        &self.spellings[self.grammar.symbol_index(symbol.into())]
    }
}
