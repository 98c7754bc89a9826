//! Reads the course notation, in which `*` ends each rule and `#` ends the file:
//! `S -> a S | b * #`.
//!
//! It has the smallest grammar of all the notations, so it is the best introduction to the readers.
//!
//! ```text
//! file        = rule* "#"
//! rule        = name "->" alternative ("|" alternative)* "*"
//! alternative = name*
//! ```
//!
//! Each production is a function from the input to an AST node. `expect` marks what must follow
//! once a rule has begun, `recover` continues with the next rule after an error, and
//! `report_and_accept` reads past a mistake whose fix is obvious. `tokens` has the tokens, and
//! `errors` has the messages. The second half of this file only diagnoses mistakes.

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

/// `name*`. A misplaced token among the names is reported and left out.
fn alternative(input: Input) -> Parsed<Alternative> {
    sequence(alt((name.map(Some), misplaced.map(|_| None)))).parse(input)
}

/// A name, unless it begins the next rule.
fn name(input: Input) -> Parsed<Item> {
    let (rest, name) = terminated(word, not(arrow_after(input))).parse(input)?;
    Ok((rest, Item::name(check_name(input, name).text, name.span)))
}

// The functions below diagnose files with mistakes.

/// Reports an error if the word is not a valid name, and returns the word in either case.
fn check_name<'s>(input: Input<'s>, word: Lexeme<'s>) -> Lexeme<'s> {
    if !is_name(word.text) {
        input.extra.report(errors::bad_name(word));
    }
    word
}

/// Fails the rule with an error if `punct`, an arrow or a bar, appears where a rule should begin.
fn missing_left_side<'s>(
    punct: impl Production<'s, Lexeme<'s>>,
) -> impl Production<'s, Lexeme<'s>> {
    preceded(not(weak_arrow), punct)
        .flat_map(|punct| expect(word, move |_| errors::missing_name(punct)))
}

/// Reports and skips a token that cannot appear within a rule. A stray character at the very end of
/// the rule is left alone, to be reported as a mistyped `*`.
fn misplaced(input: Input) -> Parsed<Lexeme> {
    let stray = alt((comment, weak_arrow, terminated(alt((junk, hash)), not(end_of_rule))));
    let mistake = alt((
        report_and_accept(alt((arrow, wrong_arrow)), errors::second_arrow),
        report_and_accept(stray, |found| errors::stray(found, "a name, `|` or `*`")),
    ));
    preceded(not(end_of_rule), mistake).parse(input)
}

/// Reports and skips a token that cannot appear between two rules. A stray character at the very
/// end of the file is left alone, to be reported as a mistyped `#`.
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

/// Reports a `#` that further rules follow, and skips to the next rule or line. The author probably
/// meant a comment, or added rules after the end of the grammar.
fn early_hash(input: Input) -> Parsed<()> {
    let hash = only_if(|input| input.starts_with('#') && input.contains("->"), hash);
    let end = alt((head, only_if(|input| input.starts_line(), spaces)));
    let mistake = report_and_accept((hash, peek(any_token)), |(hash, text)| {
        errors::text_after_hash(hash, text)
    });
    preceded(mistake, skip_until(any_token, end)).parse(input)
}

/// The closing `#`, which nothing may follow.
fn ending(input: Input) -> Parsed<()> {
    let (rest, (last, more)) = (opt(any_token), opt(any_token)).parse(input)?;
    let is_empty = input.after_previous().end() == 0;
    let mistake = match (last, more) {
        (Some(hash), Some(more)) => Some(errors::text_after_hash(hash, more)),
        (Some(last), None) if is_empty => Some(errors::no_rules(last.span)),
        (Some(Lexeme { text: "#", .. }), None) => None,
        (Some(other), None) => Some(errors::wrong_hash(other)),
        (None, _) if is_empty => Some(errors::no_rules(input.here())),
        // A `#` that came too early has been reported, and is not missing as well.
        (None, _) if input.extra.text.contains('#') => None,
        (None, _) => Some(errors::missing_hash(input.after_previous())),
    };
    if let Some(mistake) = mistake {
        input.extra.report(mistake);
    }
    Ok((rest, ()))
}

/// Skips the remainder of a rule after an error.
fn rest_of_rule(input: Input) -> Parsed<()> {
    terminated(skip_until(any_token, alt((end_of_rule, star.map(drop)))), opt(star)).parse(input)
}
