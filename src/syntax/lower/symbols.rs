//! Ids for the symbols, in order of appearance, and names for those that have none of their own.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::interner::NameId;
use super::scope::{Referent, Scope, Terminal};
use crate::grammar::{
    Builder, NonterminalId, NonterminalRecord, Symbol, TerminalForm, TerminalId, TerminalRecord,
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

    pub(super) fn symbol(
        &mut self,
        referent: Referent<'a>,
        form: TerminalForm,
        at: Span,
    ) -> Symbol {
        match referent {
            Referent::Nonterminal(name) => self.nonterminal(name).into(),
            Referent::Terminal(terminal) => self.terminal(terminal, form, at).into(),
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

    fn terminal(&mut self, terminal: Terminal<'a>, form: TerminalForm, origin: Span) -> TerminalId {
        if let Some(id) = self.used(terminal) {
            return id;
        }
        let (name, has_namesake) = match terminal {
            Terminal::Named(name) => (self.scope.text(name), self.scope.is_defined(name)),
            Terminal::Literal(_, text) | Terminal::Described(text) => (text, false),
        };
        let id = self.builder.terminal(TerminalRecord {
            has_namesake,
            ..TerminalRecord::new(name.into(), origin, form)
        });
        match terminal {
            Terminal::Named(name) => self.ids(name).terminal = Some(id),
            _ => _ = self.by_text.insert(terminal, id),
        }
        id
    }

    /// A non-terminal for a part of a rule of `owner`.
    pub(super) fn helper(&mut self, owner: NameId, origin: Span) -> NonterminalId {
        let family = self.nonterminal(owner).index() as u32;
        let record = NonterminalRecord {
            is_new: true,
            ..NonterminalRecord::new(SmolStr::default(), origin, family)
        };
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
            (record.name, record.has_namesake) = (name, has_namesake);
        }
        taken
    }
}
