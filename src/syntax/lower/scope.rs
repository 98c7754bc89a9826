//! What the files of a grammar define and declare: which rules count, and what each name and
//! literal stands for.

use rustc_hash::FxHashMap;

use super::interner::{Interner, NameId};
use crate::ast::{DeclarationKind, File, Item, ItemKind, Literal, Rule, Token};
use crate::grammar::TerminalForm;
use crate::source::Span;
use crate::syntax::characters::is_name_character;
use crate::syntax::reading::{Notation, Reading};

/// What an item names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Referent<'a> {
    Nonterminal(NameId),
    Terminal(Terminal<'a>),
}

/// Equal values are one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Terminal<'a> {
    Named(NameId),
    /// A quote and a value, where a literal is not the name that it spells.
    Literal(char, &'a str),
    /// A set or a description, by its text.
    Described(&'a str),
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The index of its first rule.
    rule: Option<u32>,
    is_token: bool,
    has_lexer_rule: bool,
}

pub(super) struct Scope<'a> {
    reading: &'a Reading,
    names: Interner<'a>,
    entries: Vec<Entry>,
    /// Those that no importing file overrides.
    pub rules: Vec<(NameId, &'a Rule)>,
    /// Literals and names that stand for a token of another name. The first claim counts.
    aliases: FxHashMap<Terminal<'a>, Terminal<'a>>,
    /// To a parser generator, `'x'` is not the token `x`. A textbook quotes only where it must.
    literals_are_apart: bool,
    end: Option<Terminal<'a>>,
    error: Option<Terminal<'a>>,
}

impl<'a> Scope<'a> {
    pub(super) fn of(file: &'a File, reading: &'a Reading) -> Self {
        let mut scope = Scope {
            reading,
            names: Interner::with_capacity(file.rules.len()),
            entries: Vec::new(),
            rules: Vec::with_capacity(file.rules.len()),
            aliases: FxHashMap::default(),
            literals_are_apart: match reading.notation.value {
                Notation::Yacc => !is_grmtools(file, reading),
                Notation::Ebnf => reading.ebnf.value.is_formal(),
                Notation::Antlr => true,
                Notation::Course | Notation::Plain | Notation::Compact => false,
            },
            end: None,
            error: None,
        };
        for file in file.with_imports() {
            scope.define(file);
            scope.declare(file);
        }
        if reading.notation.value == Notation::Yacc {
            let error = scope.declare_token("error");
            let synonym = Terminal::Named(scope.name("YYerror"));
            scope.aliases.insert(synonym, error);
            scope.declare_token("YYUNDEF");
            scope.error = Some(error);
        }
        scope
    }

    fn define(&mut self, file: &'a File) {
        let imported_from = self.rules.len() as u32;
        for rule in file.rules.iter().filter(|_| !file.is_vocabulary) {
            let name = self.name(rule.name.as_str());
            let first = *self.entries[name.index()].rule.get_or_insert(self.rules.len() as u32);
            if first >= imported_from {
                self.rules.push((name, rule));
            }
        }
    }

    fn declare(&mut self, file: &'a File) {
        for declaration in &file.declarations {
            if let DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens) =
                &declaration.kind
            {
                tokens.iter().for_each(|token| self.declare_listed(token));
            }
        }
        for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
            let name = self.name(rule.name.as_str());
            let is_overridden =
                std::mem::replace(&mut self.entries[name.index()].has_lexer_rule, true);
            let token = self.declare_token(rule.name.as_str());
            match rule.spelling.as_ref().filter(|_| !is_overridden).map(Item::kind) {
                Some(ItemKind::End) => self.end = Some(token),
                Some(ItemKind::Literal(literal)) => self.declare_alias(literal, token),
                _ => {}
            }
        }
    }

    fn declare_listed(&mut self, listed: &'a Token) {
        let token = match &listed.symbol.kind {
            ItemKind::Name(name) => self.declare_token(name),
            ItemKind::Literal(literal) => self.literal(literal),
            _ => self.end(),
        };
        if listed.number == Some(0) {
            self.end = Some(token);
        }
        if let Some(ItemKind::Literal(alias)) = listed.alias.as_ref().map(Item::kind) {
            self.declare_alias(alias, token);
        }
    }

    fn declare_token(&mut self, name: &'a str) -> Terminal<'a> {
        let name = self.name(name);
        self.entries[name.index()].is_token = true;
        Terminal::Named(name)
    }

    fn declare_alias(&mut self, alias: &'a Literal, token: Terminal<'a>) {
        let alias = self.literal(alias);
        self.aliases.entry(alias).or_insert(token);
    }

    fn name(&mut self, text: &'a str) -> NameId {
        let name = self.names.intern(text);
        if name.index() == self.entries.len() {
            self.entries.push(Entry::default());
        }
        name
    }

    fn literal(&mut self, literal: &'a Literal) -> Terminal<'a> {
        let quote =
            if self.reading.notation.value == Notation::Yacc { literal.quote } else { '\'' };
        if self.literals_are_apart || literal.value.is_empty() {
            Terminal::Literal(quote, literal.value())
        } else {
            Terminal::Named(self.name(literal.value()))
        }
    }

    /// The end of input, under the file's own name for it.
    fn end(&mut self) -> Terminal<'a> {
        let end = self.end.unwrap_or_else(|| {
            self.declare_token(match self.reading.notation.value {
                Notation::Yacc => "YYEOF",
                Notation::Antlr => "EOF",
                _ => "$",
            })
        });
        *self.end.insert(end)
    }

    /// What a name or a literal stands for, and how it is written. `None` for other items.
    pub(super) fn resolve(&mut self, item: &'a Item) -> Option<(Referent<'a>, TerminalForm)> {
        let (written, form) = match &item.kind {
            ItemKind::Name(text) | ItemKind::Bracketed(text) => {
                let name = self.name(text);
                let is_bracketed = matches!(item.kind, ItemKind::Bracketed(_));
                let is_shadowed = !is_bracketed && self.reading.needs_brackets(text);
                if self.is_defined(name) && !is_shadowed {
                    return Some((Referent::Nonterminal(name), TerminalForm::Reference));
                }
                (Terminal::Named(name), self.form_of(name, is_bracketed, is_shadowed))
            }
            ItemKind::Literal(literal) => (self.literal(literal), TerminalForm::Literal),
            ItemKind::End => (self.end(), TerminalForm::End),
            ItemKind::Prose(text) => (Terminal::Described(text), TerminalForm::Prose),
            ItemKind::Set(set) => (Terminal::Described(set.text()), TerminalForm::Set),
            ItemKind::Difference(whole) => (Terminal::Described(&whole.text), TerminalForm::Prose),
            _ => return None,
        };
        let alias = if self.aliases.is_empty() { None } else { self.aliases.get(&written) };
        let terminal = alias.copied().unwrap_or(written);
        let form = match terminal {
            _ if Some(terminal) == self.end => TerminalForm::End,
            _ if Some(terminal) == self.error => TerminalForm::Error,
            Terminal::Named(_) if alias.is_some() => TerminalForm::Token,
            _ => form,
        };
        Some((Referent::Terminal(terminal), form))
    }

    fn form_of(&self, name: NameId, is_bracketed: bool, is_shadowed: bool) -> TerminalForm {
        let text = self.names.text(name);
        match self.reading.notation.value {
            _ if is_shadowed => TerminalForm::Literal,
            _ if self.entries[name.index()].is_token => TerminalForm::Token,
            Notation::Antlr if text.starts_with(char::is_uppercase) => TerminalForm::Token,
            // REx writes a token in a context as `Name^Context`.
            Notation::Ebnf if text.contains('^') => TerminalForm::Token,
            Notation::Antlr | Notation::Yacc => TerminalForm::Reference,
            _ if is_bracketed => TerminalForm::Reference,
            Notation::Ebnf if self.quotes_literals() && text.starts_with(is_name_character) => {
                TerminalForm::Name
            }
            _ => TerminalForm::Bare,
        }
    }

    fn quotes_literals(&self) -> bool {
        let dialect = &self.reading.ebnf.value;
        dialect.is_formal() && dialect.quotes_terminals
    }

    pub(super) fn text(&self, name: NameId) -> &'a str {
        self.names.text(name)
    }

    pub(super) fn find(&self, text: &str) -> Option<NameId> {
        self.names.find(text)
    }

    pub(super) fn is_defined(&self, name: NameId) -> bool {
        self.entries[name.index()].rule.is_some()
    }

    /// The left side of the name's first rule.
    pub(super) fn definition(&self, name: NameId) -> Span {
        let rule = self.entries[name.index()].rule.map(|rule| self.rules[rule as usize].1);
        rule.map_or(Span::default(), |rule| rule.name.span)
    }

    pub(super) fn literals_are_apart(&self) -> bool {
        self.literals_are_apart
    }
}

/// To grmtools, `'X'`, `"X"` and `X` are one token. Bison refuses several characters in single quotes.
fn is_grmtools(file: &File, reading: &Reading) -> bool {
    let is_long_character = |item: &Item| matches!(&item.kind, ItemKind::Literal(literal) if literal.quote == '\'' && literal.value.chars().nth(1).is_some());
    let alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    alternatives.flat_map(|alternative| &alternative.items).any(is_long_character)
        || reading.yacc.is_grmtools
}
