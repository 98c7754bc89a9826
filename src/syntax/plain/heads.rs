//! The left sides of a plain file, which must be known before its right sides can be read.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::marks::{angle_value, bare_value};
use super::outline::{Kind, Outline, Token};
use crate::syntax::guess::layout::Layout;
use crate::syntax::scan::is_prime;

pub(in crate::syntax) struct Heads<'s> {
    /// For each, whether a bare word of its spelling means it.
    names: FxHashMap<Cow<'s, str>, bool>,
    /// Each is one letter, perhaps with primes or digits.
    pub are_letters: bool,
    /// And each letter is a capital.
    pub are_capitals: bool,
    /// At least one is a single capital.
    pub has_capital: bool,
    pub has_angles: bool,
    /// The file quotes a word, and so would have quoted `aSb`'s letters.
    pub has_literals: bool,
}

impl<'s> Heads<'s> {
    pub(super) fn of(outline: &Outline<'s>, layout: &Layout) -> Self {
        let mut tokens = layout.alternatives().flatten();
        let refers_by_angles = tokens.clone().any(|token| token.kind == Kind::Angle);
        let mut names = FxHashMap::default();
        for rule in &layout.rules {
            *names.entry(name_of(outline, rule.head)).or_default() |=
                rule.head.kind == Kind::Word || !refers_by_angles;
        }
        let is_letter = |name: &str| {
            let mut characters = name.chars();
            characters.next().is_some_and(char::is_alphabetic)
                && characters.all(|c| is_prime(c) || c.is_numeric() || c == '_')
        };
        let is_capital = |name: &Cow<str>| is_letter(name) && name.starts_with(char::is_uppercase);
        Heads {
            are_letters: names.keys().all(|name| is_letter(name)),
            are_capitals: names.keys().all(is_capital),
            has_capital: names.keys().any(is_capital),
            has_angles: layout.rules.iter().any(|rule| rule.head.kind == Kind::Angle),
            has_literals: tokens.any(|&token| {
                token.kind == Kind::Literal && outline.text_of(token).contains(char::is_alphabetic)
            }),
            names,
        }
    }

    pub(in crate::syntax) fn contains(&self, word: &str) -> bool {
        self.names.contains_key(&*bare_value(word))
    }

    /// Whether the word, without angle brackets, means a non-terminal.
    pub(in crate::syntax) fn contains_bare(&self, word: &str) -> bool {
        self.names.get(&*bare_value(word)) == Some(&true)
    }
}

pub(super) fn name_of<'s>(outline: &Outline<'s>, token: Token) -> Cow<'s, str> {
    let text = outline.text_of(token);
    if token.kind == Kind::Angle { angle_value(text) } else { bare_value(text) }
}
