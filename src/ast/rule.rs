//! Rules, and what their right sides are made of.

use std::ops::RangeInclusive;

use super::name::{Name, Text};
use crate::source::Span;

/// A left side with its alternatives. A non-terminal may have several such rules.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) name: Name,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) span: Span,
    /// Few rules have one, and a million of them must stay small.
    pub(crate) signature: Option<Box<Signature>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub attributes: Vec<Span>,
    pub parameters: Vec<Name>,
    /// Menhir's `%inline`.
    pub is_inline: bool,
    /// Lark's `%override`.
    pub overrides: bool,
}

impl Rule {
    pub(crate) fn new(name: Name, alternatives: Vec<Alternative>, span: Span) -> Self {
        Rule { name, alternatives, span, signature: None }
    }

    pub(crate) fn with_attributes(mut self, attributes: Vec<Span>) -> Self {
        if !attributes.is_empty() {
            self.signature.get_or_insert_default().attributes = attributes;
        }
        self
    }

    pub(crate) fn with_signature(self, signature: Signature) -> Self {
        let Signature { attributes, parameters, is_inline, overrides } = &signature;
        let is_empty = attributes.is_empty() && parameters.is_empty() && !is_inline && !overrides;
        Rule { signature: (!is_empty).then(|| signature.into()), ..self }
    }

    pub(crate) fn is_inline(&self) -> bool {
        self.signature.as_ref().is_some_and(|signature| signature.is_inline)
    }

    /// Those of a Menhir rule or a Lark template, for which a [`Call`] gives the arguments.
    pub fn parameters(&self) -> &[Name] {
        self.signature.as_ref().map_or(&[], |signature| &signature.parameters)
    }

    /// The left side.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// At least one.
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// The whole rule, through its closing mark.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What a parser generator is told about the rule: modifiers, arguments, a return type,
    /// options, named actions and exception clauses.
    pub fn attributes(&self) -> &[Span] {
        self.signature.as_ref().map_or(&[], |signature| &signature.attributes)
    }

    /// Calls `visit` with every item, nested ones too, outer before inner.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        for alternative in &self.alternatives {
            alternative.items.iter().for_each(|item| item.walk(visit));
        }
    }
}

/// One of the choices of a rule or a group.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub(crate) items: Box<[Item]>,
    pub(crate) span: Span,
}

impl Alternative {
    /// `opener` is the mark before it.
    #[inline]
    pub(crate) fn new(items: Vec<Item>, opener: Span) -> Self {
        let span = match &items[..] {
            [] => opener,
            [only] => only.span,
            [first, .., last] => first.span.to(last.span),
        };
        Alternative { items: items.into(), span }
    }

    /// All that is written in it, in order: symbols, and actions, labels and marks too.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// From its first item to its last. One without items has the place of the mark before it.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The name that ANTLR's `# Name` or Lark's `-> name` gives it.
    pub fn label(&self) -> Option<&str> {
        self.items.iter().find_map(|item| match &item.kind {
            ItemKind::Label(label) => Some(label.as_str()),
            _ => None,
        })
    }

    /// The token after `%prec`.
    pub fn precedence(&self) -> Option<&Item> {
        self.items.iter().find_map(|item| match &item.kind {
            ItemKind::Precedence(token) => Some(&**token),
            _ => None,
        })
    }

    /// What ANTLR's `<assoc=…>` says. As for ANTLR, it counts only before the first symbol.
    pub fn associativity(&self) -> Option<Associativity> {
        self.items.iter().take_while(|item| !item.matches_input()).find_map(|item| {
            match item.kind {
                ItemKind::Associativity(associativity) => Some(associativity),
                _ => None,
            }
        })
    }

    /// The items that match input, or say that none is matched.
    pub(crate) fn symbols(&self) -> impl DoubleEndedIterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| item.matches_input())
    }

    /// The alternative less the actions and marks around it.
    #[inline]
    pub(crate) fn symbols_span(&self) -> Span {
        match (self.symbols().next(), self.symbols().next_back()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => self.span,
        }
    }
}

/// One part of an alternative.
#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) kind: ItemKind,
    pub(crate) span: Span,
}

/// What an [`Item`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ItemKind {
    /// A bare word or mark: a non-terminal if a rule defines it, and else a terminal.
    Name(Text),
    /// A name in angle brackets.
    Bracketed(Text),
    /// A terminal in quotes.
    Literal(Literal),
    /// A class, a range, a code point, a wildcard or a negation.
    Set(Box<Set>),
    /// A terminal that is described rather than spelled, such as ISO's `? any text ?`, as written.
    Prose(Text),
    /// The end of input: `EOF`, `YYEOF` or EBNF's `$`.
    End,
    /// A spelling of the empty string: `ε`, `%empty`, `''`.
    Empty,
    /// Alternatives in brackets. `[…]` and `{…}` are a [`Repeat`] of a group with the same span.
    Group(Box<[Alternative]>),
    /// An option, a repeat or a separated list.
    Repeat(Box<Repeat>),
    /// A rule with its arguments: Menhir's `list(item)`, Lark's `list{item}`.
    Call(Box<Call>),
    /// `a - b`.
    Difference(Box<Difference>),
    /// An item with a label, arguments or options.
    Annotated(Box<Annotated>),
    /// Code in the language of the generated parser.
    Action,
    /// Code that decides whether the alternative applies.
    Predicate,
    /// The name of the alternative.
    Label(Text),
    /// `%prec`, with its token.
    Precedence(Box<Item>),
    /// `<assoc=…>`.
    Associativity(Associativity),
    /// Any other remark on the alternative: `%dprec 1`, `[ wfc: … ]`, a probability.
    Attribute,
}

impl ItemKind {
    pub(crate) fn literal(value: Text, quote: char) -> Self {
        ItemKind::Literal(Literal { value, quote, ignores_case: false })
    }
}

impl Item {
    pub(crate) fn new(kind: ItemKind, span: Span) -> Self {
        Item { kind, span }
    }

    pub(crate) fn name(text: &str, span: Span) -> Self {
        Item::new(ItemKind::Name(Text::new(text)), span)
    }

    pub(crate) fn literal(value: &str, quote: char, span: Span) -> Self {
        Item::new(ItemKind::literal(Text::new(value), quote), span)
    }

    pub(crate) fn literal_in_any_case(value: &str, span: Span) -> Self {
        let literal = Literal { value: Text::new(value), quote: '"', ignores_case: true };
        Item::new(ItemKind::Literal(literal), span)
    }

    pub(crate) fn call(name: Name, arguments: Vec<Item>, span: Span) -> Self {
        Item::new(ItemKind::Call(Box::new(Call { name, arguments })), span)
    }

    pub(crate) fn set(text: &str, members: Members, span: Span) -> Self {
        Item::new(ItemKind::Set(Box::new(Set { text: Text::new(text), members })), span)
    }

    /// The characters from one literal to another. Between longer ones, it is only a description.
    pub(crate) fn range(text: &str, first: &Item, last: &Item) -> Self {
        let span = first.span.to(last.span);
        match first.character().zip(last.character()) {
            Some((from, to)) => {
                Item::set(text, Members::Characters(vec![from.into()..=to.into()]), span)
            }
            None => Item::new(ItemKind::Prose(Text::new(text)), span),
        }
    }

    pub(crate) fn bare_name(&self) -> Option<&str> {
        if let ItemKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The value of a literal of one character.
    pub(crate) fn character(&self) -> Option<char> {
        let ItemKind::Literal(literal) = &self.kind else { return None };
        literal.value.parse().ok()
    }

    /// What it is.
    pub fn kind(&self) -> &ItemKind {
        &self.kind
    }

    /// Where it stands, with its quotes, brackets and operator.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Calls `visit` with this item, and then with those nested in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alternatives) => {
                let items = alternatives.iter().flat_map(|alternative| &alternative.items);
                items.for_each(|item| item.walk(visit));
            }
            ItemKind::Repeat(repeat) => {
                repeat.item.walk(visit);
                if let Some(separator) = &repeat.separator {
                    separator.walk(visit);
                }
            }
            ItemKind::Difference(difference) => {
                difference.item.walk(visit);
                difference.except.walk(visit);
            }
            ItemKind::Annotated(annotated) => annotated.item.walk(visit),
            ItemKind::Call(call) => call.arguments.iter().for_each(|item| item.walk(visit)),
            ItemKind::Set(set) if let Members::TokensExcept(tokens) = &set.members => {
                tokens.iter().for_each(|token| token.walk(visit));
            }
            _ => {}
        }
    }

    /// Whether it belongs to the grammar, rather than to the parser that is made from it.
    #[inline]
    pub(crate) fn matches_input(&self) -> bool {
        use ItemKind::*;
        !matches!(
            self.kind,
            Action | Predicate | Label(_) | Precedence(_) | Associativity(_) | Attribute
        )
    }

    /// The item without its annotations.
    #[inline]
    pub(crate) fn unannotated(&self) -> &Item {
        match &self.kind {
            ItemKind::Annotated(annotated) => annotated.item.unannotated(),
            _ => self,
        }
    }
}

/// A terminal in quotes.
#[derive(Clone, Debug)]
pub struct Literal {
    pub(crate) value: Text,
    pub(crate) quote: char,
    pub(crate) ignores_case: bool,
}

impl Literal {
    /// What it stands for, with its escapes resolved.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The opening quote. To Bison, `'x'` and `"x"` are two terminals.
    pub fn quote(&self) -> char {
        self.quote
    }

    /// Whether it matches in any case, as ABNF's `"x"` and Lark's `"x"i` do.
    pub fn ignores_case(&self) -> bool {
        self.ignores_case
    }
}

/// A use of a rule that has [parameters](Rule::parameters).
#[derive(Clone, Debug)]
pub struct Call {
    pub(crate) name: Name,
    pub(crate) arguments: Vec<Item>,
}

impl Call {
    /// A rule of the file or of Menhir's standard library, or a parameter that stands for one.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// At least one.
    pub fn arguments(&self) -> &[Item] {
        &self.arguments
    }
}

/// One item that matches any of several characters or tokens.
#[derive(Clone, Debug)]
pub struct Set {
    pub(crate) text: Text,
    pub(crate) members: Members,
}

impl Set {
    /// As it is written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it matches.
    pub fn members(&self) -> &Members {
        &self.members
    }
}

/// What a [`Set`] matches. Ranges are of code points, in the order written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Members {
    /// `[a-z_]`, `#x20`, `"a" … "z"`.
    Characters(Vec<RangeInclusive<u32>>),
    /// `[^"]`.
    CharactersExcept(Vec<RangeInclusive<u32>>),
    /// `~(A | 'b')`; and with no exceptions, `.`.
    TokensExcept(Vec<Item>),
}

/// An item, between so many and so many times.
#[derive(Clone, Debug)]
pub struct Repeat {
    pub(crate) item: Item,
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
    pub(crate) separator: Option<Item>,
    pub(crate) is_greedy: bool,
}

impl Repeat {
    pub(crate) fn new(item: Item, (min, max): (u32, Option<u32>)) -> Self {
        Repeat { item, min, max, separator: None, is_greedy: true }
    }

    pub(crate) fn at(self, span: Span) -> Item {
        Item::new(ItemKind::Repeat(Box::new(self)), span)
    }

    /// What is repeated.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// 0 for `?` and `*`, and 1 for `+`.
    pub fn min(&self) -> u32 {
        self.min
    }

    /// 1 for `?`, and `None` for `*` and `+`.
    pub fn max(&self) -> Option<u32> {
        self.max
    }

    /// What stands between two copies: the `','` of `item ++ ','`.
    pub fn separator(&self) -> Option<&Item> {
        self.separator.as_ref()
    }

    /// False for ANTLR's `*?`, `+?` and `??`, which change the parse but not the language.
    pub fn is_greedy(&self) -> bool {
        self.is_greedy
    }
}

/// What one item matches and another does not.
#[derive(Clone, Debug)]
pub struct Difference {
    pub(crate) text: Text,
    pub(crate) item: Item,
    pub(crate) except: Item,
}

impl Difference {
    /// The left operand.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// The right operand.
    pub fn except(&self) -> &Item {
        &self.except
    }
}

/// An item with what the generated parser is told about it: `left=expr[1]`, `exp[left]`.
#[derive(Clone, Debug)]
pub struct Annotated {
    pub(crate) item: Item,
    pub(crate) label: Option<Name>,
}

impl Annotated {
    /// The item itself. Its arguments and options are the text behind it.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// The name by which actions know it.
    pub fn label(&self) -> Option<&Name> {
        self.label.as_ref()
    }
}

/// How operators of one precedence group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is an error.
    Nonassociative,
    /// Bison's `%precedence`, which leaves it a conflict.
    Unspecified,
}

impl Associativity {
    pub(crate) const ALL: [Self; 4] =
        [Self::Left, Self::Right, Self::Nonassociative, Self::Unspecified];

    /// How Yacc declares it.
    pub(crate) fn directive(self) -> &'static str {
        match self {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::Nonassociative => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        }
    }
}
