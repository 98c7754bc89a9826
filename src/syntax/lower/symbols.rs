//! Ids for the symbols, in order of appearance, and names for those that have none of their own.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::interner::NameId;
use super::scope::{Referent, Scope, Terminal};
use crate::ast::{Item, ItemKind, Members};
use crate::grammar::{
    Builder, Characters, NonterminalId, NonterminalRecord, Spelled, Symbol, TerminalForm,
    TerminalId, TerminalRecord, TerminalSet,
};
use crate::source::Span;

#[derive(Clone, Copy, Default)]
struct Ids {
    nonterminal: Option<NonterminalId>,
    terminal: Option<TerminalId>,
}

pub(super) struct Symbols<'a> {
    pub scope: Scope<'a>,
    pub builder: Builder,
    by_name: Vec<Ids>,
    by_text: FxHashMap<Terminal<'a>, TerminalId>,
    /// Each with the left side that it is named after.
    helpers: Vec<(NonterminalId, NameId)>,
}

impl<'a> Symbols<'a> {
    pub(super) fn new(scope: Scope<'a>) -> Self {
        let (builder, by_name, by_text, helpers) = Default::default();
        Symbols { scope, builder, by_name, by_text, helpers }
    }

    fn ids(&mut self, name: NameId) -> &mut Ids {
        if self.by_name.len() <= name.index() {
            self.by_name.resize(name.index() + 1, Ids::default());
        }
        &mut self.by_name[name.index()]
    }

    /// `None` for ε.
    pub(super) fn symbol(&mut self, item: &'a Item) -> Option<Symbol> {
        Some(match self.scope.resolve(item)? {
            (Referent::Nonterminal(name), _) => self.nonterminal(name).into(),
            (Referent::Terminal(terminal), form) => {
                self.used(terminal).unwrap_or_else(|| self.terminal(terminal, form, item)).into()
            }
        })
    }

    /// The terminal that an item names, whether or not a rule uses it.
    pub(super) fn spelled(&mut self, item: &'a Item) -> Option<Spelled> {
        let (Referent::Terminal(terminal), form) = self.scope.resolve(item)? else { return None };
        let name = match terminal {
            Terminal::Named(name) => self.scope.text(name),
            Terminal::Literal(_, text) | Terminal::Described(text) => text,
        };
        Some(Spelled { name: name.into(), is_literal: form == TerminalForm::Literal })
    }

    fn set(&mut self, item: &'a Item) -> Option<TerminalSet> {
        match &item.kind {
            ItemKind::Set(set) if let Members::TokensExcept(tokens) = &set.members => {
                Some(TerminalSet::TokensExcept(
                    tokens.iter().filter_map(|token| self.spelled(token)).collect(),
                ))
            }
            ItemKind::Set(_) | ItemKind::Difference(_) => {
                characters(item).map(TerminalSet::Characters)
            }
            _ => None,
        }
    }

    pub(super) fn nonterminal(&mut self, name: NameId) -> NonterminalId {
        if let Some(id) = self.ids(name).nonterminal {
            return id;
        }
        let id = self.builder.nonterminal(NonterminalRecord::new(
            self.scope.text(name).into(),
            self.scope.definition(name),
            self.builder.nonterminal_count() as u32,
        ));
        *self.ids(name).nonterminal.insert(id)
    }

    /// The id of a terminal that some rule has used.
    pub(super) fn used(&self, terminal: Terminal<'a>) -> Option<TerminalId> {
        match terminal {
            Terminal::Named(name) => self.by_name.get(name.index())?.terminal,
            _ => self.by_text.get(&terminal).copied(),
        }
    }

    fn terminal(
        &mut self,
        terminal: Terminal<'a>,
        form: TerminalForm,
        item: &'a Item,
    ) -> TerminalId {
        let set = self.set(item).map(Arc::new);
        let form = if set.is_some() { TerminalForm::Set } else { form };
        let (name, has_namesake) = match terminal {
            Terminal::Named(name) => (self.scope.text(name), self.scope.is_defined(name)),
            Terminal::Literal(_, text) | Terminal::Described(text) => (text, false),
        };
        let id = self.builder.terminal(TerminalRecord {
            has_namesake,
            set,
            ..TerminalRecord::new(name.into(), item.span, form)
        });
        match terminal {
            Terminal::Named(name) => self.ids(name).terminal = Some(id),
            _ => _ = self.by_text.insert(terminal, id),
        }
        id
    }

    /// A non-terminal for a part of a rule of `owner`.
    pub(super) fn helper(&mut self, owner: NameId, origin: Span) -> NonterminalId {
        let parent = self.nonterminal(owner);
        let record = self.builder.nonterminal_mut(parent).helper(SmolStr::default(), origin);
        let id = self.builder.nonterminal(record);
        self.helpers.push((id, owner));
        id
    }

    /// Settles the names that depend on which others the file uses.
    pub(super) fn named(mut self) -> Builder {
        let taken = self.name_literals();
        // `list_1`, `list_2`, and so on, past any name that the file uses.
        let mut numbers: FxHashMap<NameId, u32> = FxHashMap::default();
        for (id, owner) in self.helpers {
            let number = numbers.entry(owner).or_default();
            self.builder.nonterminal_mut(id).name = loop {
                *number += 1;
                let name = format_smolstr!("{}_{number}", self.scope.text(owner));
                if self.scope.find(&name).is_none() && !taken.contains(&name) {
                    break name;
                }
            };
        }
        self.builder
    }

    /// A literal is named by its value, unless another terminal has that name: then it keeps its
    /// quotes. Returns the names given.
    fn name_literals(&mut self) -> FxHashSet<SmolStr> {
        let mut unnamed: Vec<_> = self.by_text.iter().map(|(&key, &id)| (key, id)).collect();
        unnamed.sort_unstable_by_key(|&(key, id)| (matches!(key, Terminal::Literal(..)), id));
        let mut taken = FxHashSet::default();
        for (terminal, id) in unnamed {
            let mut name = self.builder.terminal_mut(id).name.clone();
            let length = name.len();
            let quote = if let Terminal::Literal(quote, _) = terminal { quote } else { '\'' };
            let is_token = |name: &str| {
                self.scope.find(name).is_some_and(|name| self.used(Terminal::Named(name)).is_some())
            };
            while name.is_empty() || is_token(&name) || !taken.insert(name.clone()) {
                name = format_smolstr!("{quote}{name}{quote}");
            }
            let has_namesake =
                self.scope.find(&name).is_some_and(|name| self.scope.is_defined(name));
            let record = self.builder.terminal_mut(id);
            record.quotes = ((name.len() - length) / 2) as u8;
            (record.name, record.has_namesake) = (name, has_namesake);
        }
        taken
    }
}

/// The characters that an item matches, if it always matches just one.
fn characters(item: &Item) -> Option<Characters> {
    match &item.kind {
        ItemKind::Set(set) => match &set.members {
            Members::Characters(ranges) => Some(Characters::new(ranges.clone())),
            Members::CharactersExcept(ranges) => Some(Characters::new(ranges.clone()).complement()),
            Members::TokensExcept(_) => None,
        },
        ItemKind::Difference(both) => {
            Some(characters(&both.item)?.without(&characters(&both.except)?))
        }
        ItemKind::Group(alternatives) => {
            let mut ranges = Vec::new();
            for alternative in alternatives {
                let [only] = &*alternative.items else { return None };
                ranges.extend_from_slice(characters(only)?.ranges());
            }
            Some(Characters::new(ranges))
        }
        _ => item.character().map(|c| Characters::new([c.into()..=c.into()])),
    }
}
