//! Reads the grammars of Menhir and ocamlyacc. Menhir has two syntaxes for rules, and both are
//! read: `sum: a=NUM PLUS b=NUM { a + b }` and `let sum := a=NUM; PLUS; b=NUM; { a + b }`.
//!
//! ```text
//! file         = declaration* "%%" rule* ("%%" code)?
//! rule         = ("%public" | "%inline")* "let"? name ("(" name ("," name)* ")")?
//!                (":" | ":=" | "==") alternatives
//! alternatives = "|"? alternative ("|" alternative)*
//! alternative  = ((pattern "=")? actual | action | "%prec" symbol | attribute | ";")*
//! actual       = (symbol | name "(" alternatives ("," alternatives)* ")" | "(" alternatives ")")
//!                ("?" | "*" | "+")*
//! ```
//!
//! The terms *producer* and *actual* are those of Pottier and Régis-Gianas, *Menhir Reference
//! Manual*.

mod declarations;
mod tokens;

use declarations::{arguments, declaration};
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{eof, not, opt, peek};
use nom::multi::{many_m_n, many0, many0_count, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use tokens::*;

use super::yacc::epilogue;
use crate::ast::{Alternative, Annotated, File, Item, ItemKind, Name, Repeat, Rule, Signature};
use crate::limits::MAX_OPERATORS_IN_A_ROW;
use crate::syntax::characters::{is_name_character, is_space, run_length};
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Parsed};

pub(in crate::syntax) fn file(input: Input) -> Parsed<File> {
    let help =
        "a declaration begins with `%`, and a line `%%` separates the declarations from the rules";
    let stray = unexpected(any_token, "a declaration or `%%`", help);
    let declaration = alt((
        punct(";").map(|_| None),
        recover(expect(declaration, stray), preceded(any_token, arguments)),
    ));
    let declarations =
        terminated(many0(preceded(not(end_of_section), declaration)), opt((section, trivia)));
    // Rules that were cut out of a file need no `%%`.
    let declarations = alt((peek(head).map(|_| Vec::new()), declarations));
    let help = "a rule is a name, `:`, and alternatives separated by `|`";
    let rule = preceded(not(end_of_section), expect(rule, unexpected(any_token, "a rule", help)));
    let rules = definitions(recover(rule, skip_until(any_token, end_of_rule)));
    let (input, ((), declarations, mut file, epilogue)) =
        (trivia, declarations, rules, opt(epilogue)).parse(input)?;
    file.declarations = declarations.into_iter().chain(epilogue).flatten().collect();
    Ok((input, file))
}

fn end_of_section(input: Input) -> Parsed<()> {
    alt((section, eof)).map(drop).parse(input)
}

fn end_of_rule(input: Input) -> Parsed<()> {
    alt((head.map(drop), end_of_section)).parse(input)
}

fn rule(input: Input) -> Parsed<Rule> {
    let stray = unexpected(
        any_token,
        "a symbol, an action, `|` or the next rule",
        "a terminal is a token's name, or its alias in double quotes",
    );
    spanned((head, terminated(alternatives, expect(peek(end_of_rule), stray))))
        .map(|(((name, signature), alternatives), span)| {
            Rule::new(name, alternatives, span).with_signature(signature)
        })
        .parse(input)
}

/// The left side of a rule, including its `:`, `:=` or `==`.
fn head(input: Input) -> Parsed<(Name, Signature)> {
    let flags = many_m_n(0, 2, alt((directive_named("%public"), directive_named("%inline"))));
    let parameters = delimited(punct("("), separated_list1(punct(","), name), punct(")"));
    let (rest, (flags, keyword, name, attributes, parameters)) =
        (flags, opt(keyword_let), name, many0(attribute), opt(parameters)).parse(input)?;
    let (rest, colon) = match keyword {
        Some(_) => alt((punct(":="), punct("=="))).parse(rest)?,
        None => punct(":").parse(rest)?,
    };
    let signature = Signature {
        attributes: flags.iter().chain(&attributes).map(|lexeme| lexeme.span).collect(),
        parameters: parameters.unwrap_or_default(),
        is_inline: colon.text == "==" || flags.iter().any(|flag| flag.text == "%inline"),
        is_let: keyword.is_some(),
        ..Signature::default()
    };
    Ok((rest, (name, signature)))
}

fn alternatives(input: Input) -> Parsed<Vec<Alternative>> {
    let item =
        alt((punct(";").map(|_| None), preceded(not(head), alt((producer, non_symbol))).map(Some)));
    preceded(opt(punct("|")), separated_list1(punct("|"), sequence(item))).parse(input)
}

/// An item that matches no input: an action, an attribute or a `%prec`.
fn non_symbol(input: Input) -> Parsed<Item> {
    let missing = unexpected(
        any_token,
        "a token",
        "type the token whose precedence the alternative should have, as in `%prec UMINUS`",
    );
    let kind = alt((
        alt((code, value_type)).map(|_| ItemKind::Action),
        attribute.map(|_| ItemKind::Attribute),
        preceded(directive_named("%prec"), expect(symbol, missing))
            .map(|token| ItemKind::Precedence(token.into())),
    ));
    spanned(kind).map(|(kind, span)| Item::new(kind, span)).parse(input)
}

/// An [`actual`], perhaps with a name for its value, as in `e = expr`.
fn producer(input: Input) -> Parsed<Item> {
    let missing = unexpected(any_token, "a symbol", "`x = item` names the value of an item");
    let labelled = spanned((terminated(pattern, punct("=")), expect(actual, missing))).map(
        |((label, item), span)| {
            Item::new(ItemKind::Annotated(Box::new(Annotated { item, label })), span)
        },
    );
    alt((labelled, actual)).parse(input)
}

/// What precedes the `=` of a producer: a name, `~`, or a tuple of these. Returns the name only in
/// the first case.
fn pattern(input: Input) -> Parsed<Option<Name>> {
    let unnamed = alt((punct("~"), token(tuple_length, trivia)));
    alt((name.map(Some), unnamed.map(|_| None))).parse(input)
}

/// The length of a tuple pattern such as `(a, (b, ~))`, with any white space after it.
fn tuple_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 200;
    let after_opener = text[..text.floor_char_boundary(LONGEST)].strip_prefix('(')?;
    let belongs = |c| is_name_character(c) || is_space(c) || "(),~'".contains(c);
    let run = &after_opener[..run_length(after_opener, belongs)];
    let is_closed =
        run.trim_end().ends_with(')') && run.matches(')').count() > run.matches('(').count();
    is_closed.then_some("(".len() + run.len())
}

/// A symbol, call or group, with any `?`, `*` and `+` after it.
fn actual(input: Input) -> Parsed<Item> {
    let operand = alt((call, symbol, group(punct("("), punct(")"), ")", alternatives)));
    let operators = many_m_n(0, MAX_OPERATORS_IN_A_ROW, lexeme(one_of("?*+"), trivia));
    let (rest, (mut item, operators)) = (operand, operators).parse(input)?;
    for operator in operators {
        let bounds = match operator.text {
            "?" => (0, Some(1)),
            "+" => (1, None),
            _ => (0, None),
        };
        let span = item.span.to(operator.span);
        item = Repeat::new(item, bounds).at(span);
    }
    Ok((rest, item))
}

/// A use of a rule with parameters, such as `separated_list(COMMA, expr)`. An argument that is not
/// a single symbol becomes a group.
fn call(input: Input) -> Parsed<Item> {
    let argument = spanned(alternatives).map(|(alternatives, span)| {
        if let [only] = &alternatives[..]
            && let [item] = &*only.items
            && item.matches_input()
        {
            item.clone()
        } else {
            Item::new(ItemKind::Group(alternatives.into()), span)
        }
    });
    let arguments = within(punct("("), punct(")"), ")", separated_list1(punct(","), argument));
    (name, terminated(arguments, many0_count(attribute)))
        .map(|(name, (arguments, brackets))| {
            let span = name.span.to(brackets);
            Item::call(name, arguments, span)
        })
        .parse(input)
}
