//! What the readers share beyond nom's own combinators.
//!
//! All recovery is one pair. [`expect`] commits: what must come either comes, or an error is
//! recorded and the rule fails. [`recover`] then drops that rule and skips to the next, so one run
//! reports every mistake once.

use nom::combinator::opt;
use nom::multi::fold_many0;
use nom::{Input as _, Parser};

use super::characters::{escaped_length, find_closer, is_space, line_length, run_length};
use super::errors;
use super::input::{Context, Input, Lexeme, Located, Parsed, Production, Stop};
use crate::ast::{Alternative, Definition, File, Item, ItemKind, Repeat};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_NESTING;
use crate::source::Span;

/// Runs the parser, or else records what `mistake` makes of the input, and fails the rule.
pub(super) fn expect<'s, T>(
    mut parser: impl Production<'s, T>,
    mistake: impl Fn(Input<'s>) -> Diagnostic,
) -> impl Production<'s, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail_rule(input, mistake(input)),
        result => result,
    }
}

/// Gives `None` for a rule with an error. If the error ended the rule, `skip` passes what is left
/// of it.
pub(super) fn recover<'s, T, S>(
    mut rule: impl Production<'s, T>,
    mut skip: impl Production<'s, S>,
) -> impl Production<'s, Option<T>> {
    move |input: Input<'s>| {
        let findings = &input.extra.findings;
        let errors = findings.borrow().error_count();
        let (rest, rule) = match rule.parse(input) {
            Ok((rest, rule)) => (rest, Some(rule)),
            Err(nom::Err::Failure(Stop(offset))) => {
                let stopped = input.take_from(offset - input.location_offset());
                (skip.parse(stopped).map_or(stopped, |(rest, _)| rest), None)
            }
            Err(error) => return Err(error),
        };
        let findings = findings.borrow();
        let rest = if findings.has_stopped() { rest.take_from(rest.len()) } else { rest };
        Ok((rest, rule.filter(|_| findings.error_count() == errors)))
    }
}

/// Records an error, and fails the rule here.
pub(super) fn fail_rule<'s, T>(input: Input<'s>, error: Diagnostic) -> Parsed<'s, T> {
    input.extra.report(error);
    Err(nom::Err::Failure(Stop(input.location_offset())))
}

pub(super) fn mismatch<T>(input: Input) -> Parsed<T> {
    Err(nom::Err::Error(Stop(input.location_offset())))
}

/// A known mistake, which is recorded and read past as if it had been mended.
pub(super) fn report_and_accept<'s, T: Copy>(
    mut parser: impl Production<'s, T>,
    mistake: impl Fn(T) -> Diagnostic,
) -> impl Production<'s, T> {
    move |input: Input<'s>| {
        parser.parse(input).inspect(|&(_, found)| input.extra.report(mistake(found)))
    }
}

/// The parser, where the input passes a test.
pub(super) fn only_if<'s, T>(
    holds: impl Fn(Input<'s>) -> bool,
    mut parser: impl Production<'s, T>,
) -> impl Production<'s, T> {
    move |input| if holds(input) { parser.parse(input) } else { mismatch(input) }
}

/// Gathers a file from its top-level parts.
pub(super) fn definitions<'s, D: Into<Definition>>(
    mut definition: impl Production<'s, Option<D>>,
) -> impl Production<'s, File> {
    move |input: Input<'s>| {
        let mut file = File::default();
        let add = |(), definition: Option<D>| match (definition.map(D::into), input.extra.consumer)
        {
            (Some(Definition::Rule(rule)), Some(consumer)) => consumer(&rule),
            (Some(definition), _) => file.add(definition),
            (None, _) => {}
        };
        let (rest, ()) = fold_many0(|input| definition.parse(input), || (), add).parse(input)?;
        Ok((rest, file))
    }
}

/// Any number of items as an alternative. They are counted, so that a huge file is refused before
/// its memory is spent.
pub(super) fn sequence<'s, I: Into<Option<Item>>>(
    mut item: impl Production<'s, I>,
) -> impl Production<'s, Alternative> {
    move |input: Input<'s>| {
        let Context { items, findings, .. } = input.extra;
        let first = items.borrow().len();
        let mut rest = input;
        let failure = loop {
            match item.parse(rest) {
                Ok((after, item)) => {
                    if let Some(item) = item.into() {
                        items.borrow_mut().push(item);
                    }
                    let mut findings = findings.borrow_mut();
                    findings.count_symbol(rest.here());
                    rest = after;
                    if findings.has_stopped() {
                        break Some(nom::Err::Failure(Stop(rest.location_offset())));
                    }
                }
                Err(nom::Err::Error(_)) => break None,
                Err(failure) => break Some(failure),
            }
        };
        let items: Vec<Item> = items.borrow_mut().split_off(first);
        findings.borrow_mut().count_alternative(input.here());
        let opener = if items.is_empty() { input.previous_punctuation() } else { Span::default() };
        failure.map_or_else(|| Ok((rest, Alternative::new(items, opener))), Err)
    }
}

/// What stands within brackets. Depth is counted on the way down, which spares the stack.
pub(super) fn nested<'s, T>(
    opener: Span,
    mut inner: impl Production<'s, T>,
) -> impl Production<'s, T> {
    move |input: Input<'s>| {
        let depth = &input.extra.depth;
        if depth.get() == MAX_NESTING {
            return fail_rule(input, errors::too_deep(opener));
        }
        depth.update(|depth| depth + 1);
        let result = inner.parse(input);
        depth.update(|depth| depth - 1);
        result
    }
}

/// What stands between two brackets, with the span from one through the other.
pub(super) fn within<'s, T>(
    mut open: impl Production<'s, Lexeme<'s>>,
    mut close: impl Production<'s, Lexeme<'s>>,
    closing: &'static str,
    mut inner: impl Production<'s, T>,
) -> impl Production<'s, (T, Span)> {
    move |input: Input<'s>| {
        let (rest, opener) = open.parse(input)?;
        let unclosed = |_| errors::unclosed_bracket(opener.text, closing, opener.span);
        let both = expect((|input| inner.parse(input), |input| close.parse(input)), unclosed);
        let (rest, (inner, closer)) = nested(opener.span, both).parse(rest)?;
        Ok((rest, (inner, opener.span.to(closer.span))))
    }
}

/// Alternatives in brackets.
pub(super) fn group<'s>(
    open: impl Production<'s, Lexeme<'s>>,
    close: impl Production<'s, Lexeme<'s>>,
    closing: &'static str,
    alternatives: fn(Input<'s>) -> Parsed<'s, Vec<Alternative>>,
) -> impl Production<'s, Item> {
    within(open, close, closing, alternatives)
        .map(|(alternatives, span)| Item::new(ItemKind::Group(alternatives.into()), span))
}

/// `( … )`, or the option `[ … ]`.
pub(super) fn group_or_option<'s, M: Production<'s, Lexeme<'s>>>(
    punct: impl Fn(&'static str) -> M,
    alternatives: fn(Input<'s>) -> Parsed<'s, Vec<Alternative>>,
) -> impl Production<'s, Item> {
    let option = group(punct("["), punct("]"), "]", alternatives).map(|group| {
        let span = group.span;
        Repeat::new(group, (0, Some(1))).at(span)
    });
    group(punct("("), punct(")"), ")", alternatives).or(option)
}

/// The parser's result, with the span from its first token through its last.
pub(super) fn spanned<'s, T>(mut parser: impl Production<'s, T>) -> impl Production<'s, (T, Span)> {
    move |input: Input<'s>| {
        let (rest, value) = parser.parse(input)?;
        Ok((rest, (value, input.here().to(rest.after_previous()))))
    }
}

/// What the parser matches, and then the notation's trivia.
pub(super) fn lexeme<'s, T>(
    mut parser: impl Production<'s, T>,
    trivia: impl Fn(Input<'s>) -> Parsed<'s, ()>,
) -> impl Production<'s, Lexeme<'s>> {
    move |input: Input<'s>| {
        let (rest, _) = parser.parse(input)?;
        let span = input.extra.span(input.location_offset()..rest.location_offset());
        Ok((trivia(rest)?.0, Lexeme { text: &input.fragment()[..span.range().len()], span }))
    }
}

/// A token whose length in bytes `length` gives, and then the notation's trivia.
pub(super) fn token<'s>(
    length: impl Fn(&'s str) -> Option<usize>,
    trivia: impl Fn(Input<'s>) -> Parsed<'s, ()>,
) -> impl Production<'s, Lexeme<'s>> {
    move |input: Input<'s>| {
        let (text, start) = (input.fragment().0, input.location_offset());
        let Some(length) = length(text) else { return mismatch(input) };
        let (rest, ()) = trivia(input.take_from(length))?;
        let span = input.extra.span(start..start + length);
        Ok((rest, Lexeme { text: &text[..length], span }))
    }
}

/// Measures one mark.
pub(super) fn exactly(punct: &'static str) -> impl Fn(&str) -> Option<usize> {
    move |text| text.starts_with(punct).then_some(punct.len())
}

/// Measures the first of `marks` with which the text begins, so list longer marks first.
pub(super) fn first_of(marks: &'static [&'static str]) -> impl Fn(&str) -> Option<usize> {
    move |text| {
        // Shortcut: the first byte rules out most marks without a call to compare strings.
        let mut candidates =
            marks.iter().filter(|punct| punct.bytes().next() == text.bytes().next());
        candidates.find(|punct| text.starts_with(**punct)).map(|punct| punct.len())
    }
}

/// As much as `length` measures.
pub(super) fn measured<'s>(
    length: impl Fn(&'s str) -> Option<usize>,
) -> impl Production<'s, Input<'s>> {
    move |input: Input<'s>| match length(input.fragment()) {
        Some(length) => Ok(input.take_split(length)),
        None => mismatch(input),
    }
}

/// One character or more, for which `belongs` holds.
pub(super) fn run_of<'s>(belongs: impl Fn(char) -> bool) -> impl Production<'s, Input<'s>> {
    measured(move |text| Some(run_length(text, &belongs)).filter(|&length| length > 0))
}

/// The first of the marks with which the input begins, so list longer marks first.
pub(super) fn any_of<'s>(marks: &'static [&'static str]) -> impl Production<'s, Input<'s>> {
    measured(first_of(marks))
}

pub(super) fn rest_of_line(input: Input) -> Parsed<Input> {
    Ok(input.take_split(line_length(&input)))
}

#[inline]
pub(super) fn spaces(input: Input) -> Parsed<()> {
    Ok((input.take_from(run_length(&input, is_space)), ()))
}

/// Skips white space and comments, and records where the comments are.
#[inline]
pub(super) fn spaces_and<'s>(
    mut comment: impl Production<'s, Input<'s>>,
    input: Input<'s>,
) -> Parsed<'s, ()> {
    let (mut input, ()) = spaces(input)?;
    while let Ok((rest, _)) = comment.parse(input) {
        input.extra.add_comment(input.location_offset()..rest.location_offset());
        (input, ()) = spaces(rest)?;
    }
    Ok((input, ()))
}

/// A comment from `open` to the end of its line.
#[inline]
pub(super) fn line_comment<'s>(open: &'static str) -> impl Production<'s, Input<'s>> {
    measured(move |text| text.starts_with(open).then(|| line_length(text)))
}

/// From `open` through the first `close`. Without one, all the rest of the file is inside it, and
/// reading ends.
pub(super) fn block_comment<'s>(
    open: &'static str,
    close: &'static str,
) -> impl Production<'s, Input<'s>> {
    let length =
        move |text: &str| Some(find_closer(&text[open.len()..], close)? + open.len() + close.len());
    enclosed(open, length, move |opener| errors::unclosed_comment(opener, close))
}

/// What begins with `open`, as far as `length` measures. If it never ends, reading does.
pub(super) fn enclosed<'s>(
    open: &'static str,
    length: impl Fn(&'s str) -> Option<usize>,
    unclosed: impl Fn(Span) -> Diagnostic,
) -> impl Production<'s, Input<'s>> {
    move |input: Input<'s>| {
        if !input.starts_with(open) {
            return mismatch(input);
        }
        let length = length(input.fragment()).unwrap_or_else(|| {
            input.extra.stop(unclosed(Lexeme::from(input.take(open.len())).span));
            input.len()
        });
        Ok(input.take_split(length))
    }
}

/// `// …` or `/* … */`.
#[inline]
pub(super) fn c_comment(input: Input) -> Parsed<Input> {
    line_comment("//").or(block_comment("/*", "*/")).parse(input)
}

/// A literal in either quote, with backslash escapes, on one line.
pub(super) fn escaped_literal(input: Input) -> Parsed<Input> {
    let length = |text: &str| {
        let quote = text.bytes().next().filter(|quote| matches!(quote, b'\'' | b'"'))?;
        escaped_length(text, quote, false)
    };
    measured(length).parse(input)
}

/// Passes tokens until `end` is next, or nothing is.
pub(super) fn skip_until<'s, T, E>(
    token: impl Production<'s, T>,
    end: impl Production<'s, E>,
) -> impl Production<'s, ()> {
    fold_many0((nom::combinator::not(end), token), || (), |(), _| ())
}

/// The error for a token that cannot stand where it does.
pub(super) fn unexpected<'s>(
    any_token: fn(Input<'s>) -> Parsed<'s, Lexeme<'s>>,
    expected: &str,
    help: &str,
) -> impl Fn(Input<'s>) -> Diagnostic {
    move |input| {
        let found = opt(any_token).parse(input).ok().and_then(|(_, found)| found);
        let found = found.unwrap_or(Lexeme { text: "", span: input.here() });
        errors::unexpected(found.text, found.span, expected, help)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::characters::all_strings;

    #[test]
    fn the_shortcut_in_first_of_changes_nothing() {
        const MARKS: &[&str] = &["::=", "::", "→", "⟶", "="];
        for text in all_strings(":=→⟶a", 4) {
            let first = MARKS.iter().find(|punct| text.starts_with(**punct));
            assert_eq!(first_of(MARKS)(&text), first.map(|punct| punct.len()), "{text:?}");
        }
    }
}
