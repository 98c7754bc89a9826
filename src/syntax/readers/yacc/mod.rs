//! Reads the grammars of Yacc, Bison, goyacc, grmtools and Jison, such as
//! `expr : expr '+' NUM { $$ = $1 + $3; } | NUM ;`.
//!
//! ```text
//! file        = (declaration* "%%")? (rule | declaration)* ("%%" code)?
//! rule        = name reference? ("->" type)? ":" alternative (";"* "|" alternative)* ";"*
//! alternative = (symbol reference? | action | predicate | "%empty" | "%prec" symbol | …)*
//! ```
//!
//! The `;` after a rule is optional, so a name that is followed by `:` always begins a new rule.
//! Code is not parsed; only its location is kept.

mod declarations;
pub(super) mod tokens;

use declarations::{Place, arguments, declaration};
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{eof, not, opt, peek, rest};
use nom::multi::{many0, many1_count, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Input as _, Parser};
use tokens::*;

use crate::ast::{
    Alternative, Annotated, Declaration, DeclarationKind, Definition, File, Item, ItemKind, Rule,
};
use crate::syntax::combinators::*;
use crate::syntax::errors;
use crate::syntax::input::{Input, Lexeme, Located, Parsed};

/// The help for a missing `%%`.
const SECTIONS: &str = "a line `%%` separates the declarations from the rules";

pub(in crate::syntax) fn file(input: Input) -> Parsed<File> {
    // Rules that were cut out of a file need no `%%`.
    let declarations = alt((peek(head).map(|()| Vec::new()), declarations));
    let among_rules = alt((
        recover(rule, rest_of_rule).map(|rule| rule.map(Definition::from)),
        recover(declaration(Place::AmongRules), arguments(Place::AmongRules))
            .map(|declaration| declaration.map(Definition::from)),
        punct(';').map(|_| None),
        recover(not_a_rule, preceded(any_token, rest_of_rule)).map(|_| None),
    ));
    let (input, (declarations, mut file, epilogue)) =
        (preceded(trivia, declarations), definitions(among_rules), opt(epilogue)).parse(input)?;
    file.declarations.splice(..0, declarations);
    file.declarations.extend(epilogue.flatten());
    Ok((input, file))
}

/// The declarations section, including the `%%` that ends it.
fn declarations(input: Input) -> Parsed<Vec<Declaration>> {
    // Without any `%%`, only the first rule can show where the declarations end.
    let place = if input.contains("%%") { Place::BeforeRules } else { Place::AmongRules };
    // Jison's lexer section, which is not to be confused with Bison's `%lex-param`.
    let lexer = lexeme(
        enclosed("%lex", lexer_length, |at| errors::unclosed_code("%lex", "/lex", at)),
        trivia,
    );
    let lexer = only_if(
        |input| input.extra.interpretation.yacc.is_jison && !input.starts_with("%lex-"),
        lexer,
    );
    let stray = unexpected(
        any_token,
        "a declaration or `%%`",
        "a declaration begins with `%`, and code goes in `%{ … %}`",
    );
    let end =
        alt((section.map(drop), eof.map(drop), only_if(|_| place == Place::AmongRules, head)));
    let part = alt((
        punct(';').map(|_| None),
        alt((code, lexer)).map(|code| Some(Declaration::new(DeclarationKind::Code, code.span))),
        recover(expect(declaration(place), stray), arguments(place)),
    ));
    let missing = |at: Input| {
        let expected =
            if at.is_empty() { "`%%` and the rules" } else { "`%%` before the first rule" };
        unexpected(any_token, expected, SECTIONS)(at)
    };
    let separator = recover(expect((section, trivia), missing), trivia);
    terminated(many0(preceded(not(end), part)), separator)
        .map(|declarations| declarations.into_iter().flatten().collect())
        .parse(input)
}

/// The second `%%` and the code after it. Returns `None` if there is no code.
pub(super) fn epilogue(input: Input) -> Parsed<Option<Declaration>> {
    let declaration = |code: Input| {
        let span = Lexeme::from(code.take(code.trim_end().len())).span;
        (!code.is_empty()).then(|| Declaration::new(DeclarationKind::Code, span))
    };
    preceded((section, spaces), rest).map(declaration).parse(input)
}

fn rule(input: Input) -> Parsed<Rule> {
    let signature = (opt(reference), opt(return_type));
    // Bison allows further alternatives after a semicolon.
    let bar = alt((punct('|'), preceded(many1_count(punct(';')), punct('|'))));
    let (rest, (name, (reference, return_type))) = (name, signature).parse(input)?;
    let (rest, alternatives) =
        delimited(punct(':'), separated_list1(bar, alternative), opt(punct(';'))).parse(rest)?;
    let span = name.span.to(rest.after_previous());
    let attributes = reference.map(|name| name.span).into_iter();
    let attributes = attributes.chain(return_type.map(|lexeme| lexeme.span)).collect();
    Ok((rest, Rule::new(name, alternatives, span).with_attributes(attributes)))
}

fn alternative(input: Input) -> Parsed<Alternative> {
    let next_part =
        alt((directive.map(drop), section.map(drop), eof.map(drop), prologue.map(drop)));
    let end = alt((one_of("|;").map(drop), head, next_part));
    let stray = unexpected(
        any_token,
        "a symbol, an action, `|` or `;`",
        "a terminal that is punctuation goes in quotes, as in `'+'`; Yacc has no `( )`, `*` or `?`",
    );
    terminated(sequence(item), expect(peek(end), stray)).parse(input)
}

/// One item of an alternative. A comma is ignored, and gives `None`.
fn item(input: Input) -> Parsed<Option<Item>> {
    alt((alt((symbol, action, marker)).map(Some), punct(',').map(|_| None))).parse(input)
}

/// A name or literal, perhaps with a named reference, as in `expr[left]`.
fn symbol(input: Input) -> Parsed<Item> {
    let name = terminated(word, not(colon_of_rule)).map(named_item);
    let (rest, (item, label)) = (alt((name, literal)), opt(reference)).parse(input)?;
    if label.is_none() {
        return Ok((rest, item));
    }
    let span = item.span.to(rest.after_previous());
    Ok((rest, Item::new(ItemKind::Annotated(Box::new(Annotated { item, label })), span)))
}

/// An action `<type>{ … }[name]`, a predicate `%?{ … }`, or Jison's `%{ … %}` or `-> value`. The
/// oldest Yaccs put `=` before an action.
fn action(input: Input) -> Parsed<Item> {
    let action = (opt(alt((value_type, punct('=')))), code, opt(reference));
    let of_jison = alt((prologue, lexeme((tag("->"), rest_of_line), trivia)));
    let action = alt((
        action.map(drop),
        only_if(|input| input.extra.interpretation.yacc.is_jison, of_jison).map(drop),
    ));
    let predicate = (tag("%?"), trivia, code);
    spanned(alt((action.map(|_| ItemKind::Action), predicate.map(|_| ItemKind::Predicate))))
        .map(|(kind, span)| Item::new(kind, span))
        .parse(input)
}

/// A directive within an alternative, such as `%empty` or `%prec NEG`, or a lone `<type>`.
fn marker(input: Input) -> Parsed<Item> {
    let missing =
        || unexpected(any_token, "the directive's argument", "add it, or delete the directive");
    let token = expect(alt((word.map(named_item), literal)), missing());
    let argument = expect(alt((number, value_type, word)), missing());
    let kind = alt((
        directive_in(&["empty"]).map(|_| ItemKind::Empty),
        preceded(directive_in(&["prec", "="]), token)
            .map(|token| ItemKind::Precedence(token.into())),
        (directive_in(&["dprec", "merge", "expect", "expect-rr"]), argument)
            .map(|_| ItemKind::Attribute),
        value_type.map(|_| ItemKind::Attribute),
    ));
    spanned(kind).map(|(kind, span)| Item::new(kind, span)).parse(input)
}

/// Always fails. Unless the rules section has ended, it also reports that a rule was expected.
fn not_a_rule(input: Input) -> Parsed<()> {
    not(alt((section, eof))).parse(input)?;
    let help = "a rule is a name, `:`, and alternatives separated by `|`";
    let error = match word(input) {
        Ok((_, name)) => errors::missing_arrow(
            name.text,
            name.span,
            ":",
            "type `:` after the name, or remove the `;` before it",
        ),
        Err(_) => unexpected(any_token, "a rule", help)(input),
    };
    fail_rule(input, error)
}

/// Skips the remainder of a rule after an error.
fn rest_of_rule(input: Input) -> Parsed<()> {
    skip_until(any_token, alt((head, section.map(drop), punct(';').map(drop)))).parse(input)
}
