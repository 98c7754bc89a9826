//! What a file has beside its rules.

use super::name::{Name, Text};
use super::rule::{Associativity, Item};
use crate::source::Span;

/// A statement that is no rule.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(crate) kind: DeclarationKind,
    pub(crate) span: Span,
}

impl Declaration {
    pub(crate) fn new(kind: DeclarationKind, span: Span) -> Self {
        Declaration { kind, span }
    }

    pub(crate) fn directive(name: &str, value: &str, span: Span) -> Self {
        let directive = Directive { name: Text::new(name), value: Text::new(value) };
        Declaration::new(DeclarationKind::Directive(directive), span)
    }

    /// What it declares.
    pub fn kind(&self) -> &DeclarationKind {
        &self.kind
    }

    /// The whole statement.
    pub fn span(&self) -> Span {
        self.span
    }
}

/// What a [`Declaration`] declares.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum DeclarationKind {
    /// The grammar's own name: `grammar Name;`.
    Grammar(Name),
    /// One start symbol or several.
    Start(Vec<Name>),
    /// `%token`, `tokens { … }`.
    Tokens(Vec<Token>),
    /// One level of precedence. A later level binds tighter.
    Precedence(Associativity, Vec<Token>),
    /// Grammars whose rules are this one's too.
    Import(Vec<Name>),
    /// The grammar whose tokens this one uses: `tokenVocab`.
    Vocabulary(Name),
    /// A prologue, an epilogue or a named action.
    Code,
    /// Any other directive or option.
    Directive(Directive),
}

/// A directive such as `%expect 1` or `%type <n> e`, or an option such as `superClass = Base`.
#[derive(Clone, Debug)]
pub struct Directive {
    pub(crate) name: Text,
    pub(crate) value: Text,
}

impl Directive {
    /// Its keyword, without `%`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What follows, as it is written.
    pub fn value(&self) -> &str {
        &self.value
    }
}

/// A token in a declaration.
#[derive(Clone, Debug)]
pub struct Token {
    pub(crate) symbol: Item,
    pub(crate) value_type: Option<Span>,
    pub(crate) number: Option<u32>,
    pub(crate) alias: Option<Item>,
}

impl Token {
    pub(crate) fn new(symbol: Item) -> Self {
        Token { symbol, value_type: None, number: None, alias: None }
    }

    /// A name or a literal.
    pub fn symbol(&self) -> &Item {
        &self.symbol
    }

    /// The `<type>` that applies to it.
    pub fn value_type(&self) -> Option<Span> {
        self.value_type
    }

    /// Its number. The token 0 is the end of input.
    pub fn number(&self) -> Option<u32> {
        self.number
    }

    /// The literal that may stand for it.
    pub fn alias(&self) -> Option<&Item> {
        self.alias.as_ref()
    }
}

/// Where a token is defined. Its pattern is no part of the grammar, and is not taken apart.
#[derive(Clone, Debug)]
pub struct LexerRule {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) is_fragment: bool,
    pub(crate) spelling: Option<Item>,
}

impl LexerRule {
    /// The token.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The whole rule.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether it is only a part of other lexer rules, and no token.
    pub fn is_fragment(&self) -> bool {
        self.is_fragment
    }

    /// The pattern, where that is just one literal, one regular expression or the end of input.
    pub fn spelling(&self) -> Option<&Item> {
        self.spelling.as_ref()
    }
}
