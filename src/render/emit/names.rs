//! A spelling for each symbol in a target notation, made up where the notation has none.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::grammar::{Grammar, Symbol};

/// A made-up name keeps this many characters of the old one.
const LONGEST_STEM: usize = 80;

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

/// The name as ASCII words parted by `_`, with punctuation spelled out: `a+` is `a_plus`.
fn ascii_words(name: &str) -> String {
    let has_word = name.contains(char::is_alphanumeric);
    let mut words = vec![String::new()];
    for c in name
        .nfkd()
        .take(LONGEST_STEM)
        .filter(|&c| !unicode_normalization::char::is_combining_mark(c))
    {
        match c {
            _ if c.is_ascii_alphanumeric()
                && let Some(word) = words.last_mut() =>
            {
                word.push(c)
            }
            '_' | '-' | ' ' | '.' if has_word => words.push(String::new()),
            _ => words.extend([
                character_name(c).map_or_else(|| format!("u{:04x}", c as u32), str::to_owned),
                String::new(),
            ]),
        }
    }
    words.retain(|word| !word.is_empty());
    match words.join("_") {
        stem if stem.starts_with(|c: char| c.is_ascii_alphabetic()) => stem,
        stem => format!("n{stem}"),
    }
}

fn character_name(c: char) -> Option<&'static str> {
    const CHARACTERS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \n\tε";
    const NAMES: &str = "bang quote hash dollar percent amp prime lparen rparen star plus comma minus dot slash colon semicolon \
                         less equals greater question at lbracket backslash rbracket caret underscore backtick lbrace bar rbrace \
                         tilde space newline tab epsilon";
    CHARACTERS.chars().zip(NAMES.split(' ')).find(|&(known, _)| known == c).map(|(_, name)| name)
}
