//! What is known of a symbol beside its rules.

use std::sync::Arc;

use smol_str::SmolStr;

use super::sets::{Characters, Spelled, TerminalSet};
use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct TerminalRecord {
    pub name: SmolStr,
    pub origin: Span,
    pub form: TerminalForm,
    /// Whether the file has a rule of the same name.
    pub has_namesake: bool,
    /// The pairs of quotes that a literal keeps in its name, because another terminal has its value
    /// for a name.
    pub quotes: u8,
    /// A literal that a sentence may have in any case.
    pub ignores_case: bool,
    pub set: Option<Arc<TerminalSet>>,
}

/// How a terminal was written. That says how to write it again, and how likely it is a
/// non-terminal that lacks its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TerminalForm {
    /// In quotes.
    Literal,
    /// A declared token.
    Token,
    /// A word that no rule defines, in a file that does not quote its literals.
    Bare,
    /// A word that no rule defines, in a file that does.
    Name,
    /// Written as only a non-terminal is, such as `<name>`, yet no rule defines it.
    Reference,
    /// It has a [`TerminalSet`].
    Set,
    /// Described in words, or as a difference.
    Prose,
    /// The end of input.
    End,
    /// Yacc's `error`, which no input holds.
    Error,
}

impl TerminalRecord {
    pub(crate) fn new(name: SmolStr, origin: Span, form: TerminalForm) -> Self {
        TerminalRecord {
            name,
            origin,
            form,
            has_namesake: false,
            quotes: 0,
            ignores_case: false,
            set: None,
        }
    }

    pub(crate) fn of(token: &Spelled, origin: Span) -> Self {
        let form = if token.is_literal { TerminalForm::Literal } else { TerminalForm::Token };
        TerminalRecord::new(token.name.clone(), origin, form)
    }

    /// The name, less the quotes that only tell it from another.
    pub(crate) fn value(&self) -> &str {
        &self.name[self.quotes.into()..self.name.len() - usize::from(self.quotes)]
    }

    pub(crate) fn spelled(&self) -> Spelled {
        Spelled { name: self.value().into(), is_literal: self.form == TerminalForm::Literal }
    }

    pub(crate) fn characters(&self) -> Option<&Characters> {
        if let TerminalSet::Characters(characters) = self.set.as_deref()? {
            Some(characters)
        } else {
            None
        }
    }

    /// Of a set of tokens, those that it does not match.
    pub(crate) fn exceptions(&self) -> &[Spelled] {
        if let Some(TerminalSet::TokensExcept(tokens)) = self.set.as_deref() { tokens } else { &[] }
    }

    /// The one character that it spells.
    pub(crate) fn character(&self) -> Option<char> {
        matches!(self.form, TerminalForm::Literal | TerminalForm::Bare)
            .then(|| self.value().parse().ok())?
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NonterminalRecord {
    pub name: SmolStr,
    pub origin: Span,
    /// The same for a user's non-terminal and all that were made for it. Stable across passes.
    pub family: u32,
    pub purpose: Purpose,
    /// A parser may begin here too, though it is not the start symbol.
    pub is_entry: bool,
    pub set: Option<Arc<SplitSet>>,
}

/// Why there is a non-terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// The author named it.
    Own,
    /// It is a group, a repeat or a set of the author's.
    Operator,
    /// It is a level of precedence.
    Layer,
    /// Any other transformation needed it.
    Helper,
}

/// A set that overlaps others, and so has a rule for each of its parts.
#[derive(Debug)]
pub(crate) struct SplitSet {
    pub whole: TerminalRecord,
    pub parts: usize,
}

impl NonterminalRecord {
    pub(crate) fn new(name: SmolStr, origin: Span, family: u32) -> Self {
        NonterminalRecord {
            name,
            origin,
            family,
            purpose: Purpose::Own,
            is_entry: false,
            set: None,
        }
    }

    /// One that cfgpipe makes up for this one.
    pub(crate) fn helper(&self, name: SmolStr, origin: Span) -> Self {
        NonterminalRecord::new(name, origin, self.family).made_as(Purpose::Helper)
    }

    pub(crate) fn made_as(self, purpose: Purpose) -> Self {
        NonterminalRecord { purpose, ..self }
    }

    /// Whether cfgpipe made it up.
    pub(crate) fn is_new(&self) -> bool {
        self.purpose != Purpose::Own
    }
}
