//! The traits in which EBNFs differ. Many files mix the W3C's, ISO's and Wirth's, so each trait
//! stands by itself.

use rustc_hash::FxHashMap;

use super::characters::{is_name_character, is_space};

#[derive(Clone, Debug, Default)]
pub(crate) struct EbnfDialect {
    pub arrow: String,
    /// ISO's: commas part the symbols, so a name may have several words.
    pub has_commas: bool,
    /// If not, it is a textbook's, where bare punctuation is a terminal.
    pub quotes_terminals: bool,
    /// A `;` or `.` closes each rule.
    pub has_terminators: bool,
    /// The rules are numbered: `[12]`.
    pub has_numbers: bool,
    /// Literals have backslash escapes, as in Go.
    pub has_escapes: bool,
    /// llama.cpp's: `.` is any character, and a class has escapes.
    pub is_gbnf: bool,
    /// `(* *)` nest.
    pub comments_nest: bool,
    /// Square brackets are a character class if their content is at least so like one.
    pub classes_from: ClassLikeness,
    /// The left sides, by their spelling without spaces.
    pub heads: FxHashMap<String, String>,
}

/// How like a character class some square brackets are, rather than an option, by their own content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ClassLikeness {
    Option,
    /// They hold a rule's name of one letter.
    Letter,
    Unclear,
    #[default]
    Class,
}

pub(super) fn contains_literal(inside: &str) -> bool {
    let is_quoted = |quotes: &[char]| {
        let parts = inside.split(quotes);
        parts.clone().count() % 2 == 1
            && parts.skip(1).step_by(2).any(|literal| !literal.is_empty())
    };
    [&['"'][..], &['\''], &['‘', '’'], &['“', '”']].into_iter().any(is_quoted)
}

fn is_range(word: &str) -> bool {
    if !word.contains('-') || word.split('-').any(|part| part.chars().count() > 3) {
        return false;
    }
    let characters: Vec<char> = word.chars().collect();
    characters.windows(3).any(|three| {
        three[1] == '-' && three[0] < three[2] && three[0].is_lowercase() == three[2].is_lowercase()
    })
}

impl EbnfDialect {
    pub(super) fn likeness(&self, inside: &str) -> ClassLikeness {
        let words =
            inside.split(|c| !is_name_character(c) && c != '-').filter(|word| !word.is_empty());
        let is_rule = |word| self.head(word).is_some();
        if inside.starts_with('^') || (inside.contains("#x") && !inside.contains(' ')) {
            ClassLikeness::Class
        } else if words.clone().any(|word| word.len() > 1 && is_rule(word))
            || contains_literal(inside)
        {
            ClassLikeness::Option
        } else if inside.trim().len() == 1 && is_rule(inside) {
            if inside.len() == 1 { ClassLikeness::Letter } else { ClassLikeness::Option }
        } else if words.clone().any(is_range)
            || inside.contains('\\')
            || (words.clone().next().is_none() && self.quotes_terminals)
        {
            ClassLikeness::Class
        } else if (inside.contains(' ') && words.clone().any(|word| word.len() > 1))
            || (inside.contains('<') && inside.contains('>'))
        {
            ClassLikeness::Option
        } else {
            ClassLikeness::Unclear
        }
    }

    /// A standard's, rather than a textbook's.
    pub(super) fn is_formal(&self) -> bool {
        matches!(&*self.arrow, "=" | "::=")
    }

    /// The left side that some words spell. Gaps within a name mean nothing.
    pub(super) fn head(&self, words: &str) -> Option<&str> {
        let head = if words.contains(is_space) {
            self.heads.get(&words.replace(is_space, ""))
        } else {
            self.heads.get(words)
        };
        head.map(String::as_str)
    }
}
