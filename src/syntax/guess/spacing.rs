//! Where the symbols of a word part: is `aSb` one terminal, or three symbols?

use super::heads::Heads;
use super::layout::Arrangement;
use super::outline::{Kind, Outline, Token};
use crate::grammar::is_epsilon_word;
use crate::syntax::characters::{is_name_character, is_prime, run_length, simple_length};
use crate::syntax::interpretation::Spacing;
use crate::syntax::names::{is_letter_name, looks_like_keyword, may_mean_epsilon, says_empty};

/// A file is typed one way throughout, so its beginning tells.
const WEIGHED_ALTERNATIVES: usize = 10_000;
/// Words that stay whole when letters are symbols.
const WHOLE_WORDS: [&str; 2] = ["id", "num"];
/// Operators that stay whole when punctuation splits words.
const OPERATORS: [&str; 22] = [
    "...", "::=", "==", "!=", "<=", ">=", "<>", ":=", "&&", "++", "--", "**", "<<", ">>", "->",
    "=>", "::", "..", "+=", "-=", "*=", "/=",
];

/// What a word that is no non-terminal looks like, in a grammar whose non-terminals are letters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// One symbol in any reading.
    Atom,
    /// `aSb`, `AB`.
    GluedLetters,
    /// `E+T`.
    GluedOperator,
    /// `(E)`, `id,`: people type these so in a spaced file too.
    GluedBracket,
    /// `True`, `SET`: made of non-terminals and letters, but also a likely word.
    Doubtful,
    /// `INTEGER`, `left_paren`.
    TokenName,
    /// `abc`, `while`.
    Lowercase,
}

pub(super) struct WordSplitter<'a, 's> {
    pub heads: &'a Heads<'a, 's>,
    /// No more symbols than this are split off.
    pub max_symbols: usize,
    /// The user's own spellings of ε.
    pub epsilons: &'a [String],
}

impl WordSplitter<'_, '_> {
    pub(super) fn compact(&self) -> Spacing {
        if self.heads.are_letters { Spacing::Letters } else { Spacing::Words }
    }

    /// Weighs the alternatives typed with spaces against those typed without.
    pub(super) fn guess(&self, outline: &Outline, arrangement: &Arrangement) -> Spacing {
        let is_spaced = |tokens: &[Token]| {
            tokens.windows(2).any(|pair| !pair[0].touches(pair[1]) && pair[1].kind != Kind::Closer)
        };
        let mut alternatives = arrangement.alternatives().take(WEIGHED_ALTERNATIVES);
        if self.heads.has_angles
            || (!self.heads.are_capitals && alternatives.clone().any(is_spaced))
        {
            return Spacing::MostlyPlain;
        }
        let words = |tokens: &[Token]| -> Vec<&str> {
            let is_word = |token: &&Token| {
                token.kind == Kind::Word
                    || (token.kind == Kind::Angle && tokens.len() > 1 && !is_spaced(tokens))
            };
            tokens.iter().filter(is_word).map(|&token| outline.text_of(token)).collect()
        };
        if !self.heads.are_letters {
            let splits = |word| self.split(word, Spacing::MostlyPlain, false).len() > 1;
            return if alternatives.any(|tokens| words(tokens).into_iter().any(splits)) {
                Spacing::Words
            } else {
                Spacing::MostlyPlain
            };
        }
        let (mut glued, mut spaced, mut differs) = (0, 0, false);
        for tokens in alternatives {
            let shapes: Vec<Shape> =
                words(tokens).into_iter().map(|word| self.shape(word, tokens.len() == 1)).collect();
            let has = |shape| shapes.contains(&shape);
            differs |= shapes.iter().any(|&shape| shape != Shape::Atom);
            if has(Shape::GluedLetters) || has(Shape::GluedOperator) {
                glued += 1 + usize::from(has(Shape::GluedLetters));
            }
            if is_spaced(tokens)
                && (has(Shape::Lowercase) || has(Shape::TokenName) || has(Shape::Doubtful))
            {
                spaced += 3;
            } else if has(Shape::TokenName)
                || tokens.iter().any(|token| token.kind == Kind::Literal && token.range().len() > 3)
                || (is_spaced(tokens) && !has(Shape::GluedLetters) && !has(Shape::GluedOperator))
            {
                spaced += 1;
            }
        }
        if differs && glued >= spaced { Spacing::Letters } else { Spacing::MostlyPlain }
    }

    /// A quick test that most terminals of a spaced file pass.
    #[inline]
    pub(super) fn is_obviously_whole(&self, token: Token, word: &str, spacing: Spacing) -> bool {
        let heads = self.heads;
        let may_be_letters = || {
            heads.has_capital
                && !heads.has_literals
                && word.len() > 1
                && word.bytes().any(|byte| byte.is_ascii_uppercase())
                && !(heads.has_number && is_letter_name(word))
        };
        spacing != Spacing::Letters
            && (token.is_simple || simple_length(word) == word.len())
            && !may_be_letters()
    }

    fn stays_whole(&self, word: &str, is_alone: bool) -> bool {
        is_epsilon_word(word)
            || (is_alone && (may_mean_epsilon(word) || says_empty(word)))
            || self.epsilons.iter().any(|epsilon| epsilon == word)
            || (word.len() > 1 && self.heads.contains(word))
    }

    fn shape(&self, word: &str, is_alone: bool) -> Shape {
        // Beside `A1` and `A2`, `A12` is a name without a rule, not `A1` and `2`.
        if (self.heads.has_number && is_letter_name(word)) || self.stays_whole(word, is_alone) {
            return Shape::Atom;
        }
        let symbols = self.split_into_letters(word);
        if symbols.len() <= 1 {
            return Shape::Atom;
        }
        let is_head = |symbol: &&str| self.heads.contains(symbol);
        let is_letter = |symbol: &str| symbol.starts_with(is_name_character);
        let has_unknown_capital =
            symbols.iter().any(|symbol| symbol.starts_with(char::is_uppercase) && !is_head(symbol));
        let glues_letters = symbols
            .windows(2)
            .any(|pair| pair.iter().any(is_head) && is_letter(pair[0]) && is_letter(pair[1]));
        let is_operator =
            |symbol: &&str| !is_letter(symbol) && !symbol.starts_with(is_bracket_or_separator);
        if word.contains('_') || (has_unknown_capital && (looks_like_word(word) || word == "ID")) {
            Shape::TokenName
        } else if glues_letters {
            if has_unknown_capital || looks_like_word(word) {
                Shape::Doubtful
            } else {
                Shape::GluedLetters
            }
        } else if symbols.iter().any(is_head) && symbols.iter().any(is_operator) {
            Shape::GluedOperator
        } else if symbols.windows(2).any(|pair| is_letter(pair[0]) && is_letter(pair[1])) {
            Shape::Lowercase
        } else {
            Shape::GluedBracket
        }
    }

    /// The symbols of a word, which together are the word. `is_alone`: it is a whole alternative.
    pub(super) fn split<'w>(
        &self,
        word: &'w str,
        spacing: Spacing,
        is_alone: bool,
    ) -> Vec<&'w str> {
        if self.stays_whole(word, is_alone) {
            return vec![word];
        }
        let may_be_letters = self.heads.has_capital
            && spacing != Spacing::Plain
            && (self.heads.are_capitals || word.contains(char::is_lowercase));
        if spacing == Spacing::Letters
            || (may_be_letters
                && self.shape(word, is_alone) == Shape::GluedLetters
                && !self.heads.has_literals)
        {
            return self.split_into_letters(word);
        }
        let parts = self.split_at_punctuation(word);
        let has_bracket = word.contains(is_bracket_or_separator)
            && (word.contains(is_name_character) || word.ends_with([';', ',']));
        let splits = match spacing {
            _ if parts.iter().any(|part| {
                self.heads.contains_bare(part) && part.starts_with(is_name_character)
            }) =>
            {
                true
            }
            Spacing::Words => true,
            Spacing::MostlyPlain => has_bracket && word != ";;",
            _ => false,
        };
        if splits { parts } else { vec![word] }
    }

    /// Whether a word that was left whole might have been meant as several symbols.
    pub(super) fn is_doubtful(&self, word: &str) -> bool {
        self.heads.are_capitals
            && !self.heads.has_literals
            && self.shape(word, false) == Shape::Doubtful
    }

    /// Character by character, but a non-terminal keeps its digits, and a letter its marks.
    fn split_into_letters<'w>(&self, word: &'w str) -> Vec<&'w str> {
        const LONGEST_SUFFIX: usize = 12;
        chop(word, |rest| {
            let first = rest.chars().next().map_or(0, char::len_utf8);
            let marks = |from: usize| {
                run_length(&rest[from..], |c| {
                    is_prime(c) || unicode_normalization::char::is_combining_mark(c)
                })
            };
            let suffix = rest[first..]
                .char_indices()
                .take(LONGEST_SUFFIX)
                .take_while(|&(_, c)| is_prime(c) || c.is_numeric() || c == '_');
            let head = suffix
                .map(|(offset, c)| first + offset + c.len_utf8())
                .filter(|&end| self.heads.contains(&rest[..end]))
                .last();
            let whole_word =
                || WHOLE_WORDS.iter().find(|word| rest.starts_with(**word)).map(|word| word.len());
            let length = head.or_else(whole_word).unwrap_or(first);
            length + marks(length)
        })
    }

    /// Names and punctuation. A hyphen is part of a name, unless it joins non-terminals.
    fn split_at_punctuation<'w>(&self, word: &'w str) -> Vec<&'w str> {
        let is_inside_name = |c| is_name_character(c) || is_prime(c);
        let mut hyphens_split_until = word.len();
        chop(word, |rest| {
            if !rest.starts_with(is_name_character) {
                let first = rest.chars().next().map_or(0, char::len_utf8);
                return OPERATORS
                    .iter()
                    .find(|operator| rest.starts_with(**operator))
                    .map_or(first, |operator| operator.len());
            }
            if rest.len() <= hyphens_split_until {
                let name = rest[..run_length(rest, |c| is_inside_name(c) || c == '-')]
                    .trim_end_matches('-');
                let is_symbol = |part: &str| {
                    self.heads.contains_bare(part)
                        || WHOLE_WORDS.contains(&part)
                        || part.parse::<u32>().is_ok()
                };
                let joins_symbols = name.split('-').all(is_symbol)
                    && name.split('-').any(|part| self.heads.contains_bare(part));
                if self.heads.contains(name) || !joins_symbols {
                    return name.len();
                }
                hyphens_split_until = rest.len() - name.len();
            }
            run_length(rest, is_inside_name)
        })
    }
}

/// A run of small letters that was taken apart, though it looks like a word: `int`, but not `abc`.
pub(super) fn split_keyword(word: &str, pieces: &[&str]) -> Option<std::ops::Range<usize>> {
    let is_letter =
        |piece: &str| piece.len() == 1 && piece.starts_with(|c: char| c.is_ascii_lowercase());
    let mut end = 0;
    pieces.chunk_by(|a, b| is_letter(a) && is_letter(b)).find_map(|run| {
        let start = end;
        end += run.iter().map(|piece| piece.len()).sum::<usize>();
        (run.len() > 1 && looks_like_keyword(&word[start..end])).then_some(start..end)
    })
}

/// Cuts pieces off the front, each as long as `length` says.
fn chop(mut rest: &str, mut length: impl FnMut(&str) -> usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(length(rest));
        pieces.push(piece);
    }
    pieces
}

fn is_bracket_or_separator(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';')
}

/// `True` and `SET` do; `Sab` and `ABA` do not.
fn looks_like_word(word: &str) -> bool {
    let tail = word.get(1..).unwrap_or("");
    let is_capitalised = word.len() > 3
        && word.starts_with(char::is_uppercase)
        && tail.chars().all(char::is_lowercase);
    let is_all_capitals = word.len() > 2 && word.chars().all(char::is_uppercase);
    (is_capitalised || is_all_capitals)
        && word.contains(['e', 'i', 'o', 'u', 'E', 'I', 'O', 'U'])
        && word.contains(|c| !"ABCDEFabcdef".contains(c))
}
