//! Splits a typed sentence into terminals: at spaces, then by longest match.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::{Grammar, Spelled, TerminalId, TerminalSet, Word};

pub(crate) struct Lexicon<'g> {
    by_name: FxHashMap<&'g str, TerminalId>,
    /// The literals that match in any case, in lower case.
    in_any_case: FxHashMap<String, TerminalId>,
    /// The lengths in bytes that terminals have, longest first.
    lengths: Vec<usize>,
    /// Terminals such as `INSERT DATA` reach over a space.
    has_phrases: bool,
    /// If terminals are words, `idx` is one unknown word, not `id` and an unknown `x`.
    has_words: bool,
    /// A vocabulary of natural language has the letters too, and could spell any unknown word.
    is_vocabulary: bool,
    /// The members of the sets of characters, sorted. No two overlap.
    ranges: Vec<(RangeInclusive<u32>, TerminalId)>,
    /// The set that has every token that is no terminal, but for these.
    other_tokens: Option<(TerminalId, &'g [Spelled])>,
}

/// So many terminals that are words make a vocabulary.
const VOCABULARY_WORDS: usize = 100;

impl<'g> Lexicon<'g> {
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let mut by_name: FxHashMap<_, _> =
            grammar.terminals().map(|id| (grammar.name(id), id)).collect();
        let (mut ranges, mut other_tokens) = (Vec::new(), None);
        for id in grammar.terminals() {
            match grammar.terminal_record(id).set.as_deref() {
                Some(TerminalSet::Characters(set)) => {
                    ranges.extend(set.ranges().iter().map(|range| (range.clone(), id)))
                }
                Some(TerminalSet::TokensExcept(tokens)) => other_tokens = Some((id, &tokens[..])),
                None => {}
            }
        }
        ranges.sort_unstable_by_key(|(range, _)| *range.start());
        // A set that was cut into parts can still be typed, and means the last of them.
        for id in grammar.nonterminals() {
            if let Some(set) = grammar.set_of(id)
                && let Some(part) =
                    grammar.rules_of(id).next_back().and_then(|rule| rule.rhs[0].terminal())
            {
                by_name.entry(&set.name).or_insert(part);
            }
        }
        let mut lengths: Vec<usize> =
            by_name.keys().map(|name| name.len()).filter(|&length| length > 0).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let words = by_name
            .keys()
            .filter(|name| name.chars().filter(|c| c.is_alphanumeric()).count() > 1)
            .count();
        let caseless = grammar.terminals().filter(|&id| grammar.terminal_record(id).ignores_case);
        Lexicon {
            in_any_case: caseless.map(|id| (grammar.name(id).to_ascii_lowercase(), id)).collect(),
            has_phrases: by_name.keys().any(|name| name.trim().contains(' ')),
            has_words: words > 0,
            is_vocabulary: words >= VOCABULARY_WORDS && ranges.is_empty(),
            by_name,
            lengths,
            ranges,
            other_tokens,
        }
    }

    /// The words with their bytes in the text. A closing `$` and a lone `ε` are no words, unless
    /// the grammar has them.
    pub(crate) fn split(&self, text: &str) -> (Vec<Word>, Vec<Range<usize>>) {
        let mut found: Vec<(Word, Range<usize>)> = Vec::new();
        let mut start = 0;
        while let Some(space) = text[start..].find(|c: char| !c.is_whitespace()) {
            start += space;
            let rest = &text[start..];
            let chunk = &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())];
            match self.match_whole_chunk(rest, chunk) {
                Some((id, length)) => found.push((Some(id), start..start + length)),
                None => self.split_chunk(text, start..start + chunk.len(), &mut found),
            }
            start = found.last().map_or(text.len(), |last| last.1.end);
        }
        found.pop_if(|(word, range)| word.is_none() && &text[range.clone()] == "$");
        if matches!(&found[..], [(None, range)] if &text[range.clone()] == "ε") {
            found.clear();
        }
        if let Some((id, except)) = self.other_tokens {
            let is_excepted = |word: &str| except.iter().any(|token| token.name == word);
            for (word, range) in found.iter_mut().filter(|found| found.0.is_none()) {
                *word = (!is_excepted(&text[range.clone()])).then_some(id);
            }
        }
        found.into_iter().unzip()
    }

    fn longest_match(
        &self,
        text: &str,
        fits: impl Fn(usize) -> bool,
    ) -> Option<(TerminalId, usize)> {
        let named = self.lengths.iter().find_map(|&length| {
            let word = text.get(..length)?;
            let caseless = || {
                (!self.in_any_case.is_empty())
                    .then(|| self.in_any_case.get(&word.to_ascii_lowercase()))?
            };
            Some((*self.by_name.get(word).or_else(caseless)?, length)).filter(|_| fits(length))
        });
        named.or_else(|| {
            let c = text.chars().next()?;
            let (range, id) = self
                .ranges
                .get(self.ranges.partition_point(|(range, _)| *range.end() < c.into()))?;
            (range.contains(&c.into()) && fits(c.len_utf8())).then_some((*id, c.len_utf8()))
        })
    }

    /// A terminal that is all of the first chunk, or several chunks, or stands in quotes.
    fn match_whole_chunk(&self, text: &str, chunk: &str) -> Option<(TerminalId, usize)> {
        let ends_chunk =
            |length: usize| text[length..].chars().next().is_none_or(char::is_whitespace);
        let phrase = if self.has_phrases { self.longest_match(text, ends_chunk) } else { None };
        let exact = || self.by_name.get(chunk).map(|&id| (id, chunk.len()));
        let composed = || {
            self.by_name.get(chunk.nfc().collect::<String>().as_str()).map(|&id| (id, chunk.len()))
        };
        let quoted = || {
            let quote = ["\"", "'"]
                .into_iter()
                .find(|quote| text.starts_with(quote) && !self.by_name.contains_key(quote))?;
            let (id, length) =
                self.longest_match(&text[1..], |length| text[1 + length..].starts_with(quote))?;
            Some((id, length + 2))
        };
        phrase.or_else(exact).or_else(quoted).or_else(composed)
    }

    fn split_chunk(&self, text: &str, chunk: Range<usize>, found: &mut Vec<(Word, Range<usize>)>) {
        let first = found.len();
        let mut start = chunk.start;
        while let Some(c) = text[start..chunk.end].chars().next() {
            let rest = &text[start..chunk.end];
            let cuts_word = |length: usize| {
                rest[..length].ends_with(char::is_alphabetic)
                    && rest[length..].starts_with(char::is_alphabetic)
            };
            let (word, length) = match self
                .longest_match(rest, |length| !self.is_vocabulary || !cuts_word(length))
            {
                Some((id, length)) => (Some(id), length),
                None if self.has_words && c.is_alphanumeric() => {
                    (None, rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()))
                }
                None => (None, c.len_utf8()),
            };
            let mut range = start..start + length;
            start = range.end;
            // An unknown piece takes along what it is glued to.
            let is_glued = |last: &(Word, Range<usize>)| match last.0 {
                None => true,
                Some(_) => {
                    self.has_words
                        && c.is_alphanumeric()
                        && text[last.1.clone()].chars().all(char::is_alphanumeric)
                }
            };
            while word.is_none() && found.len() > first && found.last().is_some_and(is_glued) {
                range.start = found.pop().map_or(range.start, |last| last.1.start);
            }
            found.push((word, range));
        }
    }
}
