//! Which EBNF a file is in. Many files mix the three, so each trait is settled by itself.

use rustc_hash::FxHashSet;

use crate::syntax::scan::{is_name_character, is_space};

/// The arrows of EBNF, longer ones first.
pub(in crate::syntax) const ARROWS: &[&str] =
    &["::=", "-->", "->", "→", "⟶", "=>", ":=", "<-", "=", ":"];

pub(in crate::syntax) struct Dialect<'s> {
    pub arrow: &'static str,
    /// ISO's: commas part the symbols, so a name may have several words.
    pub has_commas: bool,
    /// If not, it is a textbook's, where bare punctuation is a terminal.
    pub quotes_terminals: bool,
    /// `[x]` is an option where it could be a character class too.
    prefers_options: bool,
    /// The left sides, with single spaces between their words.
    heads: FxHashSet<std::borrow::Cow<'s, str>>,
}

impl<'s> Dialect<'s> {
    /// Takes the text in pieces, less its comments; a literal is a piece of its own.
    pub(in crate::syntax) fn guess(pieces: &[&'s str]) -> Self {
        let is_literal = |piece: &str| piece.starts_with(['\'', '"', '`', '‘', '“']);
        let bare = pieces.iter().copied().filter(|piece| !is_literal(piece));
        let first_arrow = |piece: &str| {
            let found = ARROWS
                .iter()
                .filter_map(|&arrow| Some((piece.find(arrow)?, arrow)))
                .min_by_key(|found| found.0);
            found.map(|found| found.1)
        };
        let has = |arrow: &&str| bare.clone().any(|piece| piece.contains(arrow));
        let arrow =
            Some("::=").filter(has).or_else(|| bare.clone().find_map(first_arrow)).unwrap_or("=");
        let has_commas = arrow == "=" && bare.clone().any(|piece| piece.contains(','));
        let mut heads = FxHashSet::default();
        for piece in bare.clone() {
            for before in piece
                .split(arrow)
                .take(piece.matches(arrow).count())
                .map(|before| before.trim_end_matches(is_space))
            {
                let is_part = |c| {
                    is_name_character(c)
                        || matches!(c, '-' | '\'' | '>')
                        || (c == ' ' && (arrow == "=" || before.ends_with('>')))
                        || (c == '.' && arrow != "=")
                };
                let name =
                    before[before.trim_end_matches(is_part).len()..].trim_matches([' ', '>']);
                heads.insert(if name.contains("  ") {
                    name.split_whitespace().collect::<Vec<_>>().join(" ").into()
                } else {
                    name.into()
                });
            }
        }
        let quotes_terminals = pieces.iter().any(|piece| is_literal(piece))
            || bare.clone().any(|piece| piece.contains("#x"));
        let mut dialect =
            Dialect { arrow, has_commas, quotes_terminals, prefers_options: false, heads };
        let mut brackets = bare.clone().flat_map(|piece| {
            piece.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0))
        });
        dialect.prefers_options = arrow != "::="
            || bare.clone().any(|piece| piece.contains("{ "))
            || brackets.any(|inside| dialect.is_surely_class(inside) == Some(false));
        dialect
    }

    pub(in crate::syntax) fn defines(&self, name: &str) -> bool {
        self.heads.contains(name)
    }

    /// Whether `[inside]` is a character class rather than an option; `None` if it could be either.
    pub(in crate::syntax) fn is_surely_class(&self, inside: &str) -> Option<bool> {
        let is_word_part = |c| is_name_character(c) || c == '-';
        let mut words = inside.split(|c| !is_word_part(c)).filter(|word| !word.is_empty());
        let has_range = |word: &str| {
            let characters: Vec<char> = word.chars().collect();
            let is_range = |three: &[char]| {
                three[1] == '-'
                    && three[0] < three[2]
                    && three[0].is_lowercase() == three[2].is_lowercase()
            };
            characters.windows(3).any(is_range)
                && word.split('-').all(|part| part.chars().count() <= 3)
        };
        let is_quoted = |quote: char| {
            let parts = inside.split(quote);
            parts.clone().count() % 2 == 1
                && parts.skip(1).step_by(2).any(|literal| !literal.is_empty())
        };
        let has_literal = is_quoted('"') || is_quoted('\'');
        if inside.starts_with('^') || inside.contains("#x") && !inside.contains(' ') {
            Some(true)
        } else if has_literal
            || words
                .clone()
                .any(|word| self.defines(word) && (word.len() > 1 || inside.trim().len() == 1))
        {
            Some(false)
        } else if words.clone().any(has_range)
            || inside.contains('\\')
            || (words.clone().next().is_none() && !inside.is_empty() && self.quotes_terminals)
        {
            Some(true)
        } else if inside.contains(' ') && words.any(|word| word.len() > 1)
            || inside.contains('<') && inside.contains('>')
        {
            Some(false)
        } else {
            None
        }
    }

    pub(in crate::syntax) fn is_class(&self, inside: &str) -> bool {
        self.is_surely_class(inside).unwrap_or(!self.prefers_options && self.quotes_terminals)
    }
}
