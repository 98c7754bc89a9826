//! The course notation. It has the smallest grammar, and the other readers are built as it is.
//!
//! ```text
//! file        = rule* "#"
//! rule        = name "->" alternative ("|" alternative)* "*"
//! alternative = name*
//! ```
//!
//! Each production is a function from the input to an AST node. `expect` marks what must come once
//! a rule has begun, `recover` goes on with the next rule if it does not, and `mistaken` reads past
//! a slip whose repair is obvious. `tokens` has the words and marks, and `mistakes` the messages.

mod errors;
pub(in crate::syntax) mod tokens;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{eof, not, opt, peek};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use tokens::*;

use crate::ast::{Alternative, File, Item, Name, Rule};
use crate::syntax::combinators::*;
use crate::syntax::input::{Input, Lexeme, Located, Parsed, Production};

pub(in crate::syntax) fn file(input: Input) -> Parsed<File> {
    let rules = definitions(alt((recover(rule, rest_of_rule), between_rules.map(|()| None))));
    delimited(spaces, rules, ending).parse(input)
}

fn rule(input: Input) -> Parsed<Rule> {
    let (input, name) = left_side(input)?;
    let (input, alternatives) = separated_list1(bar, alternative).parse(input)?;
    let (input, star) = expect(star, |at| errors::missing_star(name, at)).parse(input)?;
    let span = name.span.to(star.span);
    Ok((input, Rule::new(Name::new(name.text, name.span), alternatives, span)))
}

/// A name and its arrow.
fn left_side(input: Input) -> Parsed<Lexeme> {
    let punct = alt((arrow, wrong_arrow, weak_arrow, bar));
    let (rest, name) = alt((word, missing_left_side(peek(punct)))).parse(input)?;
    let arrow = alt((
        arrow,
        report_and_accept(alt((wrong_arrow, weak_arrow_outside_name)), errors::wrong_arrow),
    ));
    let (rest, _) = expect(arrow, |at| errors::missing_arrow(input, name, at)).parse(rest)?;
    Ok((rest, check_name(input, name)))
}

fn alternative(input: Input) -> Parsed<Alternative> {
    sequence(alt((name.map(Some), misplaced.map(|_| None)))).parse(input)
}

/// A name, unless it begins the next rule.
fn name(input: Input) -> Parsed<Item> {
    let (rest, name) = terminated(word, not(arrow_after(input))).parse(input)?;
    Ok((rest, Item::name(check_name(input, name).text, name.span)))
}

// What follows is for files with mistakes.

/// A word is read as a name even if it is none, with an error.
fn check_name<'s>(input: Input<'s>, word: Lexeme<'s>) -> Lexeme<'s> {
    if !is_name(word.text) {
        input.extra.report(errors::bad_name(word));
    }
    word
}

/// A mark with which a rule goes on, where one should begin.
fn missing_left_side<'s>(
    punct: impl Production<'s, Lexeme<'s>>,
) -> impl Production<'s, Lexeme<'s>> {
    preceded(not(weak_arrow), punct)
        .flat_map(|punct| expect(word, move |_| errors::missing_name(punct)))
}

/// What has no place within a rule. A stray mark at its very end is taken for its `*`.
fn misplaced(input: Input) -> Parsed<Lexeme> {
    let stray = alt((comment, weak_arrow, terminated(alt((junk, hash)), not(end_of_rule))));
    let mistake = alt((
        report_and_accept(alt((arrow, wrong_arrow)), errors::second_arrow),
        report_and_accept(stray, |found| errors::stray(found, "a name, `|` or `*`")),
    ));
    preceded(not(end_of_rule), mistake).parse(input)
}

/// What has no place between two rules.
fn between_rules(input: Input) -> Parsed<()> {
    let is_last_token = |input: Input| {
        input.after_previous().end() > 0 && (alt((junk, weak_arrow)), eof).parse(input).is_ok()
    };
    let stray = only_if(|input| !is_last_token(input), alt((comment, weak_arrow, junk)));
    let mistake = alt((
        report_and_accept(star, errors::missing_name),
        report_and_accept(stray, |found| errors::stray(found, "a name or `#`")),
    ));
    alt((early_hash, mistake.map(drop))).parse(input)
}

/// A `#` with rules behind it: a comment, or the end of an earlier version of the file.
fn early_hash(input: Input) -> Parsed<()> {
    let hash = only_if(|input| input.starts_with('#') && input.contains("->"), hash);
    let end = alt((head, only_if(|input| input.starts_line(), spaces)));
    preceded(
        report_and_accept((hash, peek(any_token)), errors::text_after_hash),
        skip_until(any_token, end),
    )
    .parse(input)
}

/// The `#`, and nothing after it.
fn ending(input: Input) -> Parsed<()> {
    let (rest, (last, more)) = (opt(any_token), opt(any_token)).parse(input)?;
    let is_empty = input.after_previous().end() == 0;
    let mistake = match (last, more) {
        (Some(hash), Some(more)) => Some(errors::text_after_hash((hash, more))),
        _ if is_empty => Some(errors::no_rules(last.map_or(input.here(), |hash| hash.span))),
        (Some(Lexeme { text: "#", .. }), _) => None,
        (Some(other), _) => Some(errors::wrong_hash(other)),
        // A `#` that came too early has been reported, and is not missing as well.
        (None, _) if input.extra.text.contains('#') => None,
        (None, _) => Some(errors::missing_hash(input.after_previous())),
    };
    if let Some(mistake) = mistake {
        input.extra.report(mistake);
    }
    Ok((rest, ()))
}

fn rest_of_rule(input: Input) -> Parsed<()> {
    terminated(skip_until(any_token, alt((end_of_rule, star.map(drop)))), opt(star)).parse(input)
}
