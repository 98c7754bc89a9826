//! The parts of a grammar file other than its rules: declarations and lexer rules.
//!
//! For example, Yacc's `%left '+' '-'` is a [`Declaration`] of precedence with two [`Token`]s, and
//! ANTLR's `ID : [a-z]+ ;` is a [`LexerRule`].

use rustc_hash::FxHashMap;

use super::name::{Name, Text};
use super::rule::{Associativity, Item, ItemKind};
use crate::source::Span;

/// A top-level statement that is not a rule, such as `%token NUM` or `import Base;`.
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

    /// The tokens of a `%token` or precedence declaration. Empty for any other.
    pub(crate) fn tokens(&self) -> &[Token] {
        match &self.kind {
            DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens) => tokens,
            _ => &[],
        }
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
    /// One or more start symbols.
    Start(Vec<Name>),
    /// Token declarations: `%token` or `tokens { … }`.
    Tokens(Vec<Token>),
    /// One level of precedence. A later level binds tighter.
    Precedence(Associativity, Vec<Token>),
    /// The names of grammars whose rules this grammar imports.
    Import(Vec<Name>),
    /// The grammar whose tokens this one uses: `tokenVocab`.
    Vocabulary(Name),
    /// A block of code in the generated parser's language: a prologue, an epilogue or a named
    /// action.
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

    /// The text after the keyword, exactly as written.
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

    /// The token's name, or the literal that is declared.
    pub fn symbol(&self) -> &Item {
        &self.symbol
    }

    /// The span of the `<type>` of its semantic value, as in `%token <int> NUM`.
    pub fn value_type(&self) -> Option<Span> {
        self.value_type
    }

    /// The number that the file gives it, as in `%token NUM 258`. Token 0 is the end of input.
    pub fn number(&self) -> Option<u32> {
        self.number
    }

    /// The literal that rules may use instead of the name: the `"<="` of `%token LE "<="`.
    pub fn alias(&self) -> Option<&Item> {
        self.alias.as_ref()
    }
}

/// The definition of a token, such as `ID : [a-z]+ ;`. Its pattern is not part of the context-free
/// grammar, and is not parsed into items.
#[derive(Clone, Debug)]
pub struct LexerRule {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) is_fragment: bool,
    pub(crate) spelling: Option<Item>,
}

impl LexerRule {
    /// The name of the token.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The whole rule.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether it is a fragment: a pattern for other lexer rules to use, which is not a token
    /// itself.
    pub fn is_fragment(&self) -> bool {
        self.is_fragment
    }

    /// The pattern, if it is a single literal, a single regular expression or the end of input.
    pub fn spelling(&self) -> Option<&Item> {
        self.spelling.as_ref()
    }
}

/// The name of the token for each alias, from declarations such as `%token PLUS "+"`.
pub(crate) fn tokens_by_alias(declarations: &[Declaration]) -> FxHashMap<&str, &str> {
    let mut names = FxHashMap::default();
    for token in declarations.iter().flat_map(Declaration::tokens) {
        if let Some(ItemKind::Literal(alias)) = token.alias().map(Item::kind)
            && let Some(name) = token.symbol.bare_name()
        {
            names.entry(alias.value()).or_insert(name);
        }
    }
    names
}
