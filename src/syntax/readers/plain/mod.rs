//! The plain and compact notations: textbook grammars, classic BNF and NLTK's `.cfg`.
//!
//! ```text
//! file        = (rule | "%start" name)*
//! rule        = number? name arrow alternative ("|" alternative)* terminator?
//! alternative = (word | "<" words ">" | literal | "ε" | probability)*
//! ```
//!
//! No mark need end a rule, and any mark may be a terminal. So `guess` has laid the text out:
//! `part` confines a production to the lines that were found to be its own, and `decided` takes a
//! piece whose role has been settled, such as each letter of `aSb`.

mod errors;
pub(in crate::syntax) mod tokens;

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::combinator::{all_consuming, eof, fail, opt, rest};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use nom::{Input as _, Parser};
use tokens::{
    angle_length, arrow_length, bar_length, defined_name_length, is_bracketed, literal_length,
    whole_simple_length, word_length,
};

use crate::ast::{
    Alternative, Declaration, DeclarationKind, Definition, File, Item, ItemKind, Name, Rule, Text,
};
use crate::grammar::is_epsilon_word;
use crate::syntax::characters::{closing_quote, is_bar, is_space, run_length, simple_length};
use crate::syntax::combinators::*;
use crate::syntax::errors::unclosed_quote;
use crate::syntax::input::{Input, Lexeme, Located, Parsed, Production};
use crate::syntax::interpretation::{Part, Role, Stretch};
use crate::syntax::names::{angle_value, bare_text, literal_value};

pub(in crate::syntax) fn file(input: Input) -> Parsed<File> {
    let definition = alt((
        part(Part::Rule, rule.map(Definition::from)),
        part(Part::Directive, start.map(Definition::from)),
        part(Part::Stray, fail()),
    ));
    let (rest, file) =
        preceded(trivia, definitions(terminated(definition, trivia))).parse(input)?;
    if let [first, again, ..] = &file.declarations[..] {
        input.extra.report(errors::second_start(first.span, again.span));
    }
    Ok((rest, file))
}

fn start(input: Input) -> Parsed<Declaration> {
    let name = token(|text| angle_length(text, true).or(Some(word_length(text))), trivia);
    let name = terminated(only_if(|input| !input.is_empty(), name), eof);
    let name = expect(name.map(name_of), |_| errors::start_without_name(input));
    // The layout has skipped any other words that announce it.
    spanned(preceded((opt(tag("%start")), trivia), name))
        .map(|(name, span)| Declaration::new(DeclarationKind::Start(vec![name]), span))
        .parse(input)
}

fn rule(input: Input) -> Parsed<Rule> {
    let (rest, name) = left_side(input)?;
    let (rest, alternatives) = separated_list1(bar, alternative).parse(rest)?;
    let (rest, _) = opt(only_if(|rest| !rest.is_empty(), decided(Role::Terminator))).parse(rest)?;
    Ok((rest, Rule::new(name, alternatives, Lexeme::from(input).span)))
}

#[inline(always)]
fn left_side(input: Input) -> Parsed<Name> {
    let (text, start) = (input.fragment().0, input.location_offset());
    // The commonest, in one step.
    if let length @ 1.. = simple_length(text)
        && text[length..].starts_with(" -> ")
        && next_place(input).is_none_or(|place| place.range().start > start + length + 3)
    {
        let (text, span) = (Text::ascii(&text[..length]), input.extra.span(start..start + length));
        return Ok((trivia(input.take_from(length + 4))?.0, Name { text, span }));
    }
    delimited(trivia, token(defined_name_length, trivia), token(arrow_length, trivia))
        .map(name_of)
        .parse(input)
}

fn name_of(Lexeme { text, span }: Lexeme) -> Name {
    let text = if is_bracketed(text) { Text::new(&angle_value(text)) } else { bare_text(text) };
    Name { text, span }
}

#[inline]
fn bar(input: Input) -> Parsed<Lexeme> {
    only_if(|input| !input.is_empty(), alt((decided(Role::Bar), token(bar_length, trivia))))
        .parse(input)
}

fn alternative(input: Input) -> Parsed<Alternative> {
    sequence_with_runs(common_symbols, item).parse(input)
}

/// Simple words, bare or in quotes, where the layout has decided nothing.
#[inline(always)]
fn common_symbols(input: Input) -> Input {
    let end = input.location_offset() + input.len();
    if next_place(input).is_some_and(|place| place.range().start < end) {
        return input;
    }
    let symbol = |text: &str| match *text.as_bytes().first()? {
        quote @ (b'"' | b'\'') => {
            let value = &text[1..][..simple_length(&text[1..])];
            (!value.is_empty() && text.as_bytes().get(value.len() + 1) == Some(&quote))
                .then(|| (value.len() + 2, ItemKind::literal(Text::ascii(value), quote.into())))
        }
        _ => {
            let word = &text[..whole_simple_length(text)?];
            (!is_epsilon_word(word)).then(|| (word.len(), ItemKind::Name(Text::ascii(word))))
        }
    };
    common_items(symbol, b"#/", input)
}

#[inline(always)]
fn item(input: Input) -> Parsed<Item> {
    if input.is_empty() { mismatch(input) } else { any_item(input) }
}

fn any_item(input: Input) -> Parsed<Item> {
    match next_place(input) {
        Some(place) if place.range().start == input.location_offset() => decided_item(input),
        _ if input.starts_with(is_bar) => mismatch(input),
        _ => alt((literal, bracketed, word)).parse(input),
    }
}

fn decided_item(input: Input) -> Parsed<Item> {
    let item = |role, kind: fn(&str) -> ItemKind| {
        decided(role).map(move |piece| Item::new(kind(piece.text), piece.span))
    };
    alt((
        item(Role::Symbol, |text| ItemKind::Name(bare_text(text))),
        item(Role::Bracketed, |text| ItemKind::Bracketed(Text::new(&angle_value(text)))),
        item(Role::Empty, |_| ItemKind::Empty),
        item(Role::Attribute, |_| ItemKind::Attribute),
        mistaken(decided(Role::HalfBracketed), errors::half_bracketed)
            .map(|word| Item::name(word.text, word.span)),
    ))
    .parse(input)
}

fn literal(input: Input) -> Parsed<Item> {
    let Some(quote) = input.chars().next().filter(|&c| closing_quote(c).is_some()) else {
        return mismatch(input);
    };
    let unclosed = mistaken(lexeme(rest_of_line, trivia), |line| unclosed_quote(line.span));
    let item = |literal: Lexeme| match literal_value(literal.text) {
        value if value.is_empty() => Item::new(ItemKind::Empty, literal.span),
        value => Item::literal(&value, quote, literal.span),
    };
    alt((token(literal_length, trivia), unclosed)).map(item).parse(input)
}

fn bracketed(input: Input) -> Parsed<Item> {
    let item = |angle: Lexeme| match angle_value(angle.text) {
        name if is_epsilon_word(&name) => Item::new(ItemKind::Empty, angle.span),
        name => Item::new(ItemKind::Bracketed(Text::new(&name)), angle.span),
    };
    token(|text| angle_length(text, false), trivia).map(item).parse(input)
}

fn word(input: Input) -> Parsed<Item> {
    let room =
        next_place(input).map_or(usize::MAX, |place| place.range().start - input.location_offset());
    let item = |word: Lexeme| match word.text {
        text if is_epsilon_word(text) => Item::new(ItemKind::Empty, word.span),
        text => Item::new(ItemKind::Name(bare_text(text)), word.span),
    };
    token(|text| Some(word_length(&text[..room.min(text.len())])), trivia).map(item).parse(input)
}

/// White space, comments, and what the layout skips.
#[inline(always)]
fn trivia(input: Input) -> Parsed<()> {
    let is_plain = |&byte: &u8| byte.is_ascii_graphic() && !matches!(byte, b'#' | b'/');
    if input.as_bytes().first().is_none_or(is_plain)
        && input.extra.interpretation.layout.value.places.is_empty()
    {
        return Ok((input, ()));
    }
    any_trivia(input)
}

fn any_trivia(mut input: Input) -> Parsed<()> {
    loop {
        (input, ()) = spaces(input)?;
        let place =
            next_place(input).filter(|place| place.range().start == input.location_offset());
        let (rest, skipped) = match place {
            _ if input.is_empty() => return Ok((input, ())),
            Some(place) if matches!(place.is, Role::Comment | Role::Skipped) => {
                input.take_split(place.range().len())
            }
            None if input.starts_with('#') => rest_of_line(input)?,
            None if input.starts_with('/')
                && let Ok(comment) = c_comment(input) =>
            {
                comment
            }
            _ => return Ok((input, ())),
        };
        if place.is_none_or(|place| place.is == Role::Comment) {
            input.extra.add_comment(Lexeme::from(skipped).span.range());
        }
        input = rest;
    }
}

/// The lines that begin here, if the layout takes them for this kind. An error ends with them.
fn part<'s, T>(kind: Part, parser: impl Production<'s, T>) -> impl Production<'s, Option<T>> {
    let mut passed = 0;
    let mut whole = recover(expect(all_consuming(parser), errors::no_rule), rest);
    move |input: Input<'s>| {
        let offset = input.location_offset();
        let parts = &input.extra.interpretation.layout.value.parts;
        // The input only moves on, so no part is looked at again.
        passed += parts[passed..].iter().take_while(|part| part.range().end <= offset).count();
        match parts.get(passed).filter(|part| part.range().start <= offset) {
            Some(part) if part.is == kind && !input.extra.findings.borrow().has_stopped() => {
                let length = part.range().end - offset;
                let lines = input.take(length);
                let rest = input.take_from(length + run_length(&input[length..], is_space));
                Ok((rest, whole.parse(lines)?.1))
            }
            _ => mismatch(input),
        }
    }
}

/// The piece that begins here, if the layout gives it this role.
fn decided<'s>(role: Role) -> impl Production<'s, Lexeme<'s>> {
    move |input: Input<'s>| match next_place(input) {
        Some(place) if place.is == role && place.range().start == input.location_offset() => {
            token(|text| text.get(..place.range().len()).map(str::len), trivia).parse(input)
        }
        _ => mismatch(input),
    }
}

#[inline(always)]
fn next_place(input: Input) -> Option<Stretch<Role>> {
    Stretch::from(&input.extra.interpretation.layout.value.places, input.here().start())
        .first()
        .copied()
}
