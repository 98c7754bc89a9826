//! The left sides of a plain file, which must be known before its words can be split.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::layout::Arrangement;
use super::outline::{Kind, Outline, Token};
use crate::syntax::names::{angle_value, bare_value, is_letter_name};

pub(super) struct Heads<'a, 's> {
    outline: &'a Outline<'s>,
    arrangement: &'a Arrangement,
    /// For each name, whether a bare word of its spelling means it. A file that is typed with
    /// spaces may never ask.
    is_bare: OnceCell<FxHashMap<Cow<'s, str>, bool>>,
    /// Spares most terminals a lookup.
    is_first_byte: [bool; 256],
    /// Each is one letter, perhaps with primes or digits.
    pub are_letters: bool,
    /// And each letter is a capital.
    pub are_capitals: bool,
    /// At least one is a single capital.
    pub has_capital: bool,
    /// At least one is a letter with a number, such as `A1`.
    pub has_number: bool,
    pub has_angles: bool,
    /// The file quotes a word, and so would have quoted `aSb`'s letters.
    pub has_literals: bool,
}

impl<'a, 's> Heads<'a, 's> {
    pub(super) fn of(outline: &'a Outline<'s>, arrangement: &'a Arrangement) -> Self {
        let quotes_word = |&token: &Token| {
            token.kind == Kind::Literal && outline.text_of(token).contains(char::is_alphabetic)
        };
        let mut heads = Heads {
            outline,
            arrangement,
            is_bare: OnceCell::new(),
            is_first_byte: [false; 256],
            are_letters: true,
            are_capitals: true,
            has_capital: false,
            has_number: false,
            has_angles: false,
            has_literals: arrangement.bodies().iter().any(quotes_word),
        };
        for rule in &arrangement.rules {
            let name = name_of(outline, rule.head);
            let is_letter = is_letter_name(&name);
            let is_capital = is_letter && name.starts_with(char::is_uppercase);
            heads.is_first_byte[usize::from(name.bytes().next().unwrap_or(0))] = true;
            heads.are_letters &= is_letter;
            heads.are_capitals &= is_capital;
            heads.has_capital |= is_capital;
            heads.has_number |= is_letter && name.ends_with(char::is_numeric);
            heads.has_angles |= rule.head.kind == Kind::Angle;
        }
        heads
    }

    fn names(&self) -> &FxHashMap<Cow<'s, str>, bool> {
        self.is_bare.get_or_init(|| {
            let mut tokens = self.arrangement.bodies().iter();
            let refers_by_angles = self.has_angles && tokens.any(|token| token.kind == Kind::Angle);
            let mut names = FxHashMap::default();
            for rule in &self.arrangement.rules {
                *names.entry(name_of(self.outline, rule.head)).or_insert(!refers_by_angles) |=
                    rule.head.kind == Kind::Word;
            }
            names
        })
    }

    fn find(&self, word: &str) -> Option<bool> {
        let first = word.bytes().next()?;
        let may_be = self.is_first_byte[usize::from(first)] || !word.is_ascii();
        may_be.then(|| self.names().get(&*bare_value(word)).copied())?
    }

    pub(super) fn contains(&self, word: &str) -> bool {
        self.find(word).is_some()
    }

    /// Whether the word means a non-terminal without angle brackets.
    pub(super) fn contains_bare(&self, word: &str) -> bool {
        self.find(word) == Some(true)
    }
}

#[inline]
pub(super) fn name_of<'s>(outline: &Outline<'s>, token: Token) -> Cow<'s, str> {
    match outline.text_of(token) {
        text if token.is_simple => text.into(),
        text if token.kind == Kind::Angle => angle_value(text),
        text => bare_value(text),
    }
}
