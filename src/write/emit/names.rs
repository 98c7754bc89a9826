//! A spelling for each symbol in a target notation, made up where the notation has none.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, Symbol, ascii_words};

pub(super) struct Names<'g> {
    grammar: &'g Grammar,
    spellings: Vec<String>,
}

impl<'g> Names<'g> {
    /// `spell` gives a symbol's spelling if the notation has one. `invent` gives a spelling from a
    /// name that ends in a letter or digit; it is asked again, with a number added, until the
    /// spelling and the name are both unused. Of two equal spellings, the non-terminal's stays.
    /// Also returns the symbols that were renamed.
    pub(super) fn new(
        grammar: &'g Grammar,

        spell: impl Fn(Symbol, &str) -> Option<String>,
        invent: impl Fn(Symbol, &str) -> String,
    ) -> (Self, Vec<(Symbol, String)>) {
        let mut spellings: Vec<Option<String>> =
            grammar.symbols().map(|symbol| spell(symbol, grammar.name(symbol))).collect();
        let mut taken: FxHashSet<String> = FxHashSet::default();
        for spelling in spellings.iter_mut().rev() {
            spelling.take_if(|spelling| !taken.insert(spelling.clone()));
        }
        let names: FxHashSet<&str> = grammar.symbols().map(|symbol| grammar.name(symbol)).collect();
        let mut tries: FxHashMap<String, usize> = FxHashMap::default();
        let mut renamed = Vec::new();
        for (symbol, spelling) in
            grammar.symbols().zip(&mut spellings).filter(|(_, spelling)| spelling.is_none())
        {
            let is_set =
                symbol.terminal().is_some_and(|id| grammar.terminal_record(id).set.is_some());
            let stem = if is_set { "set".to_owned() } else { ascii_words(grammar.name(symbol)) };
            let number = tries.entry(invent(symbol, &stem)).or_default();
            let new = loop {
                *number += 1;
                let candidate = invent(
                    symbol,
                    &if *number == 1 { stem.clone() } else { format!("{stem}_{number}") },
                );
                if !names.contains(candidate.trim_matches(['<', '>', '\'', '"']))
                    && taken.insert(candidate.clone())
                {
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
