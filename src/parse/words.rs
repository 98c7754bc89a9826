//! Splits a typed sentence into the terminals of a grammar, without needing a lexer specification.
//!
//! ```text
//! terminals: id + ( )      `(id+id)`   gives  ( id + id )
//!                          `idx + id`  gives  an unknown token `idx`, then + id
//! ```
//!
//! The text is first cut at white space into *chunks*. A chunk that is a terminal, with or without
//! quotes, is one token. Any other chunk is split by longest match. Text that matches no terminal
//! becomes an unknown token, and heuristics choose its extent so that an error message names the
//! whole word that the user typed.

use std::ops::{Range, RangeInclusive};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::{
    AnyCase, Grammar, TerminalForm, TerminalId, TerminalSet, TokenName, Word, case_folded,
};

/// The terminals of a grammar, indexed for matching against text.
pub(crate) struct Lexicon<'g> {
    by_name: FxHashMap<&'g str, TerminalId>,
    /// The keys of `by_name` that name a set, such as `[a-z]`, and are not text that it matches.
    set_names: FxHashSet<&'g str>,
    /// The strings that ignore case, by their text in lower case.
    in_any_case: FxHashMap<SmolStr, (TerminalId, &'g AnyCase)>,
    /// The distinct lengths of the terminals' names in bytes, longest first.
    lengths: Vec<usize>,
    /// Whether some terminal contains a space, as `INSERT DATA` does.
    has_phrases: bool,
    /// Whether some terminal has several letters or digits. If so, `idx` is one unknown token, not
    /// `id` followed by an unknown `x`.
    has_words: bool,
    /// Whether the terminals look like the vocabulary of a natural language. Such a vocabulary
    /// often has single letters too, which could spell any unknown word. So a match may then not
    /// end between two letters.
    is_vocabulary: bool,
    /// The ranges of the terminals that are character classes, sorted. No two overlap.
    ranges: Vec<(RangeInclusive<u32>, TerminalId)>,
    /// The terminal for "any token except these", with its exceptions. It matches unknown tokens.
    other_tokens: Option<(TerminalId, &'g [TokenName])>,
}

/// A grammar counts as a vocabulary if at least this many of its terminals are words.
const VOCABULARY_WORDS: usize = 100;

impl<'g> Lexicon<'g> {
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let mut by_name: FxHashMap<_, _> =
            grammar.terminals().map(|id| (grammar.name(id), id)).collect();
        let (mut ranges, mut other_tokens) = (Vec::new(), None);
        let (mut in_any_case, mut set_names) = (FxHashMap::default(), FxHashSet::default());
        for id in grammar.terminals() {
            let record = grammar.terminal_record(id);
            set_names.extend((record.form == TerminalForm::Set).then_some(&*record.name));
            if let Some(text) = record.exact_text().filter(|text| !text.is_empty()) {
                by_name.entry(text).or_insert(id);
            }
            match record.set.as_deref() {
                Some(TerminalSet::AnyCase(string)) => {
                    _ = in_any_case.insert(string.folded.clone(), (id, string))
                }
                Some(TerminalSet::Characters(set)) => {
                    ranges.extend(set.ranges().iter().map(|range| (range.clone(), id)))
                }
                Some(TerminalSet::TokensExcept(tokens)) => other_tokens = Some((id, &tokens[..])),
                None => {}
            }
        }
        ranges.sort_unstable_by_key(|(range, _)| *range.start());
        // A set that was split into disjoint parts can still be typed by name, and means its last
        // part that the author did not also write as a terminal, if there is one. A string in any
        // case has no name but its text.
        for id in grammar.nonterminals() {
            if let Some(set) = grammar.set_of(id).filter(|set| !set.is_any_case_literal())
                && !by_name.contains_key(&*set.name)
                && let Some(part) = grammar
                    .rules_of(id)
                    .filter_map(|rule| rule.rhs[0].terminal())
                    .max_by_key(|&part| grammar.terminal_record(part).is_part)
            {
                by_name.insert(&set.name, part);
                set_names.insert(&set.name);
            }
        }
        let texts = by_name.keys().copied().chain(in_any_case.keys().map(SmolStr::as_str));
        let mut lengths: Vec<usize> =
            texts.clone().map(str::len).filter(|&length| length > 0).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let words = by_name
            .keys()
            .filter(|name| name.chars().filter(|c| c.is_alphanumeric()).count() > 1)
            .count();
        Lexicon {
            has_phrases: texts.clone().any(|name| name.trim().contains(' ')),
            has_words: words > 0,
            is_vocabulary: words >= VOCABULARY_WORDS && ranges.is_empty(),
            by_name,
            set_names,
            in_any_case,
            lengths,
            ranges,
            other_tokens,
        }
    }

    /// The tokens of the text, and the byte range of each. A final `$` and an `ε` that is the whole
    /// input are dropped, unless they are terminals of the grammar.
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

    /// The longest terminal at the beginning of `text` whose length passes `fits`, and that length
    /// in bytes. Character classes are tried only if no name matches.
    fn longest_match(
        &self,
        text: &str,
        fits: impl Fn(usize) -> bool,
    ) -> Option<(TerminalId, usize)> {
        let named = self.lengths.iter().find_map(|&length| {
            let word = text.get(..length)?;
            let id = self.by_name.get(word).copied().or_else(|| self.string_in_any_case(word))?;
            fits(length).then_some((id, length))
        });
        named.or_else(|| self.class_at(text).filter(|found| fits(found.1)))
    }

    /// Every terminal that matches the beginning of `text`, with its length, longest first. A set
    /// matches only its members, and not its name.
    pub(crate) fn all_matches(&self, text: &str) -> impl Iterator<Item = (TerminalId, usize)> {
        let strings = self.lengths.iter().filter_map(move |&length| {
            let word = text.get(..length)?;
            let exact = self.by_name.get(word).filter(|_| !self.set_names.contains(word));
            Some((exact.copied().or_else(|| self.string_in_any_case(word))?, length))
        });
        strings.chain(self.class_at(text))
    }

    fn string_in_any_case(&self, word: &str) -> Option<TerminalId> {
        if self.in_any_case.is_empty() {
            return None;
        }
        let &(id, string) = self.in_any_case.get(&case_folded(word))?;
        string.matches(word).then_some(id)
    }

    /// The character class that matches the first character of `text`, and that character's length.
    fn class_at(&self, text: &str) -> Option<(TerminalId, usize)> {
        let c = text.chars().next()?;
        let place = self.ranges.partition_point(|(range, _)| *range.end() < c.into());
        let (range, id) = self.ranges.get(place)?;
        range.contains(&c.into()).then_some((*id, c.len_utf8()))
    }

    /// Matches one terminal at the beginning of `text`, whose first chunk is `chunk`. The terminal
    /// must be the whole chunk, span several chunks, or be in quotes. A chunk also matches in its
    /// composed Unicode form (NFC). Returns the terminal and the number of bytes matched.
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

    /// Splits one chunk of `text` by longest match, and appends its tokens to `found`.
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
            // An unknown piece absorbs the unknown pieces directly before it, and the pieces of the
            // same word.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::grammar;

    /// The tokens of the input, with `?` after each unknown one.
    fn tokens(rules: &str, input: &str) -> Vec<String> {
        let (words, ranges) = Lexicon::of(&grammar(rules)).split(input);
        let suffixes = words.iter().map(|word| if word.is_some() { "" } else { "?" });
        ranges.into_iter().zip(suffixes).map(|(range, end)| input[range].to_owned() + end).collect()
    }

    #[test]
    fn the_longest_terminal_wins_and_a_final_dollar_is_dropped() {
        assert_eq!(tokens("S -> id = id | id == id", "id===id $"), ["id", "==", "=", "id"]);
    }

    #[test]
    fn an_unknown_word_is_kept_whole_only_if_terminals_are_words() {
        assert_eq!(tokens("S -> id + id", "idx+id"), ["idx?", "+", "id"]);
        assert_eq!(tokens("S -> i + i", "ix+i"), ["i", "x?", "+", "i"]);
    }
}
