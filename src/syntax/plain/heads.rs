//! The left sides of a plain file, which must be known before its right sides can be read.

use std::borrow::Cow;

use super::marks::{angle_value, bare_value};
use super::outline::{Kind, Outline, Token};
use crate::syntax::guess::layout::Layout;
use crate::syntax::old_interner::{Interner, NameId};
use crate::syntax::scan::is_prime;

pub(in crate::syntax) struct Heads<'s> {
    /// The AST starts with a copy, so the ids are the AST's too.
    pub names: Interner<'s>,
    /// The name of each rule of the layout.
    pub of_rules: Vec<NameId>,
    /// For each name, whether a bare word of its spelling means it.
    is_bare: Vec<bool>,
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

/// One letter, perhaps with primes or digits.
pub(in crate::syntax) fn is_letter_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_alphabetic)
        && characters.all(|c| c.is_numeric() || is_prime(c) || c == '_')
}

impl<'s> Heads<'s> {
    pub(super) fn of(outline: &Outline<'s>, layout: &Layout) -> Self {
        let mut tokens = layout.alternatives().flatten();
        let refers_by_angles = tokens.clone().any(|token| token.kind == Kind::Angle);
        let mut names = Interner::default();
        let of_rules: Vec<NameId> =
            layout.rules.iter().map(|rule| names.intern(name_of(outline, rule.head))).collect();
        let mut is_bare = vec![!refers_by_angles; names.texts().len()];
        layout
            .rules
            .iter()
            .zip(&of_rules)
            .for_each(|(rule, id)| is_bare[id.index()] |= rule.head.kind == Kind::Word);
        let mut is_first_byte = [false; 256];
        names
            .texts()
            .filter_map(|name| name.bytes().next())
            .for_each(|byte| is_first_byte[usize::from(byte)] = true);
        let is_capital = |name: &str| name.starts_with(char::is_uppercase) && is_letter_name(name);
        let are_letters = names.texts().all(is_letter_name);
        let are_capitals = are_letters && names.texts().all(is_capital);
        let has_capital = names.texts().any(is_capital);
        let has_number =
            names.texts().any(|name| name.ends_with(char::is_numeric) && is_letter_name(name));
        Heads {
            has_angles: layout.rules.iter().any(|rule| rule.head.kind == Kind::Angle),
            has_literals: tokens.any(|&token| {
                token.kind == Kind::Literal && outline.text_of(token).contains(char::is_alphabetic)
            }),
            names,
            of_rules,
            is_bare,
            is_first_byte,
            are_letters,
            are_capitals,
            has_capital,
            has_number,
        }
    }

    /// Whether some left side may begin as the word does.
    pub(in crate::syntax) fn may_begin(&self, word: &str) -> bool {
        word.bytes().next().is_some_and(|byte| self.is_first_byte[usize::from(byte)])
            || !word.is_ascii()
    }

    fn find(&self, word: &str) -> Option<NameId> {
        self.may_begin(word).then(|| self.names.find(&bare_value(word)))?
    }

    pub(in crate::syntax) fn contains(&self, word: &str) -> bool {
        self.find(word).is_some()
    }

    /// The non-terminal that the word means without angle brackets.
    pub(super) fn find_bare(&self, word: &str) -> Option<NameId> {
        self.find(word).filter(|id| self.is_bare[id.index()])
    }

    pub(in crate::syntax) fn contains_bare(&self, word: &str) -> bool {
        self.find_bare(word).is_some()
    }
}

pub(super) fn name_of<'s>(outline: &Outline<'s>, token: Token) -> Cow<'s, str> {
    let text = outline.text_of(token);
    if token.kind == Kind::Angle { angle_value(text) } else { bare_value(text) }
}
