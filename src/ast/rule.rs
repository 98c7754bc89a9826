//! The syntax tree of a rule: a [`Rule`] has [`Alternative`]s, which are sequences of [`Item`]s.
//!
//! ```text
//! list : '[' item* ']' { done(); } | NIL ;
//!
//! Rule list
//!   Alternative: Literal("["), Repeat(Name(item)), Literal("]"), Action
//!   Alternative: Name(NIL)
//! ```

use std::ops::RangeInclusive;

use super::name::{Name, Text};
use crate::source::Span;

/// A left side with its alternatives. A non-terminal may have several such rules.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) name: Name,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) span: Span,
    /// Boxed because few rules have one, and a file may have a million rules.
    pub(crate) signature: Option<Box<Signature>>,
}

/// The optional extras of a rule: attributes, parameters and modifiers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub attributes: Vec<Span>,
    pub parameters: Vec<Name>,
    /// Menhir's `%inline`.
    pub is_inline: bool,
    /// Whether the rule has Menhir's `let` syntax, in which alternatives never share an action.
    pub is_let: bool,
    /// Lark's `%override`.
    pub overrides: bool,
    /// ABNF's `=/`.
    pub extends: bool,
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
        let Signature { attributes, parameters, is_inline, is_let, overrides, extends } =
            &signature;
        let has_flag = *is_inline || *is_let || *overrides || *extends;
        let is_empty = attributes.is_empty() && parameters.is_empty() && !has_flag;
        Rule { signature: (!is_empty).then(|| signature.into()), ..self }
    }

    pub(crate) fn is_inline(&self) -> bool {
        self.signature.as_ref().is_some_and(|signature| signature.is_inline)
    }

    /// The parameters of a Menhir rule or a Lark template. A [`Call`] supplies the arguments.
    pub fn parameters(&self) -> &[Name] {
        self.signature.as_ref().map_or(&[], |signature| &signature.parameters)
    }

    /// The left side.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The alternatives, of which there is at least one.
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// The whole rule, including a terminator such as `;`.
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
    /// `opener` is the punctuation before the alternative, such as `->` or `|`. It serves as the
    /// span if there are no items.
    #[inline]
    pub(crate) fn new(items: Vec<Item>, opener: Span) -> Self {
        let span = match &items[..] {
            [] => opener,
            [only] => only.span,
            [first, .., last] => first.span.to(last.span),
        };
        Alternative { items: items.into(), span }
    }

    /// Everything in the alternative, in order: not only symbols, but also actions, labels and
    /// directives such as `%prec`.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// From the first item to the last. An alternative without items has the span of the
    /// punctuation before it, such as `|`.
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

    /// The value of ANTLR's `<assoc=…>`. As in ANTLR, it counts only before the first symbol.
    pub fn associativity(&self) -> Option<Associativity> {
        self.items.iter().take_while(|item| !item.matches_input()).find_map(|item| {
            match item.kind {
                ItemKind::Associativity(associativity) => Some(associativity),
                _ => None,
            }
        })
    }

    /// The items that are part of the grammar, including an explicit `ε`. Actions, labels and the
    /// like are skipped.
    pub(crate) fn symbols(&self) -> impl DoubleEndedIterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| item.matches_input())
    }

    /// The span from the first symbol to the last, without the actions and labels around them. If
    /// there are no symbols, the span of the whole alternative.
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
    /// An unquoted word or punctuation: a non-terminal if a rule defines it, and otherwise a
    /// terminal.
    Name(Text),
    /// A name in angle brackets.
    Bracketed(Text),
    /// A terminal in quotes.
    Literal(Literal),
    /// A character class, a range, a code point, a wildcard or a negation.
    Set(Box<Set>),
    /// A terminal that is described in words, such as ISO EBNF's `? any text ?`, exactly as
    /// written.
    Prose(Text),
    /// The end of input: `EOF`, `YYEOF` or EBNF's `$`.
    End,
    /// A spelling of the empty string: `ε`, `%empty`, `''`.
    Empty,
    /// Alternatives in brackets. `[…]` and `{…}` are a [`Repeat`] of a group with the same span.
    Group(Box<[Alternative]>),
    /// An optional item, a repetition or a list with separators: `x?`, `x*`, `x ++ ','`.
    Repeat(Box<Repeat>),
    /// A rule with its arguments: Menhir's `list(item)`, Lark's `list{item}`.
    Call(Box<Call>),
    /// `a - b`: whatever `a` matches and `b` does not.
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
    /// Any other annotation of the alternative: `%dprec 1`, `[ wfc: … ]`, a probability.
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

    /// The range between two literals, as in `'a'..'z'`. Unless both are single characters, the
    /// result is [`ItemKind::Prose`].
    pub(crate) fn range(text: &str, first: &Item, last: &Item) -> Self {
        let span = first.span.to(last.span);
        match first.character().zip(last.character()) {
            Some((from, to)) => {
                Item::set(text, Members::Characters(vec![from.into()..=to.into()]), span)
            }
            None => Item::new(ItemKind::Prose(Text::new(text)), span),
        }
    }

    /// The name, if this item is an [`ItemKind::Name`].
    pub(crate) fn bare_name(&self) -> Option<&str> {
        if let ItemKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The character, if this item is a literal of exactly one character.
    pub(crate) fn character(&self) -> Option<char> {
        let ItemKind::Literal(literal) = &self.kind else { return None };
        literal.value.parse().ok()
    }

    /// What it is.
    pub fn kind(&self) -> &ItemKind {
        &self.kind
    }

    /// Where the item appears, including its quotes, brackets and operator.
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

    /// Whether the item describes input, as a symbol, a group or `ε` does. Actions, labels and the
    /// like only instruct the parser generator.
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
    /// The text between the quotes, with its escapes resolved.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The opening quote. It matters because Bison treats `'x'` and `"x"` as different terminals.
    pub fn quote(&self) -> char {
        self.quote
    }

    /// Whether matching is case-insensitive, as for ABNF's `"x"` and Lark's `"x"i`.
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
    /// The name that is called: a rule of the file or of Menhir's standard library, or a parameter.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The arguments, of which there is at least one.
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
    /// The set exactly as written, such as `[a-z]`.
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
    /// Any of these characters: `[a-z_]`, `#x20`, `"a" … "z"`.
    Characters(Vec<RangeInclusive<u32>>),
    /// Any character except these: `[^"]`.
    CharactersExcept(Vec<RangeInclusive<u32>>),
    /// Any token except these: `~(A | 'b')`. The wildcard `.` has an empty list.
    TokensExcept(Vec<Item>),
}

/// An item that is repeated between [`min`](Self::min) and [`max`](Self::max) times.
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

    /// Wraps the repeat in an [`Item`] with this span.
    pub(crate) fn at(self, span: Span) -> Item {
        Item::new(ItemKind::Repeat(Box::new(self)), span)
    }

    /// What is repeated.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// The least number of repetitions: 0 for `?` and `*`, and 1 for `+`.
    pub fn min(&self) -> u32 {
        self.min
    }

    /// The greatest number of repetitions: 1 for `?`, and `None` (unbounded) for `*` and `+`.
    pub fn max(&self) -> Option<u32> {
        self.max
    }

    /// The separator between repetitions: the `','` of `item ++ ','`.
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

/// An item with a label, arguments or options for the parser generator: `left=expr[1]`,
/// `exp[left]`.
#[derive(Clone, Debug)]
pub struct Annotated {
    pub(crate) item: Item,
    pub(crate) label: Option<Name>,
}

impl Annotated {
    /// The item itself. Its arguments and options have no nodes; they follow it in the source.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// The name by which actions refer to the item: the `left` of `left=expr`.
    pub fn label(&self) -> Option<&Name> {
        self.label.as_ref()
    }
}

/// How operators of equal precedence group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is an error.
    Nonassociative,
    /// Bison's `%precedence`: there is no associativity, so `a + b + c` remains a conflict.
    Unspecified,
}

impl Associativity {
    pub(crate) const ALL: [Self; 4] =
        [Self::Left, Self::Right, Self::Nonassociative, Self::Unspecified];

    /// The Yacc directive that declares this associativity.
    pub(crate) fn directive(self) -> &'static str {
        match self {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::Nonassociative => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        }
    }
}
