//! The errors for common mistakes in the course notation, each with what to type instead.
//!
//! For example, `S => a * #` gives an error at `=>`, whose help says to type `->`.

use super::tokens::{any_token, comment, end_of_rule, junk, weak_arrow};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::is_epsilon_word;
use crate::source::Span;
use crate::syntax::characters::is_space;
use crate::syntax::input::{Input, Lexeme, Located};
use crate::util::text::backticked;

const NAME_RULE: &str = "a name is an ASCII letter followed by ASCII letters and digits";
const EMPTY_RULE: &str = "for ε, leave the alternative empty: `A -> a | *`";

pub(super) fn no_rules(at: Span) -> Diagnostic {
    Diagnostic::error(Code::NoRules, "the grammar has no rules")
        .at(at, "expected a rule here")
        .with_help("write at least one rule, then `#`, as in `S -> a S | b * #`")
}

/// The error for the rule with the left side `head`, whose `*` should be at `at`.
pub(super) fn missing_star(head: Lexeme, at: Input) -> Diagnostic {
    let message = format!("the rule for {} does not end in `*`", backticked(head.text));
    let error = Diagnostic::error(Code::MissingStar, message);
    // If a token remains in the rule, it is taken for a mistyped `*`.
    if let (Err(_), Ok((_, closer))) = (end_of_rule(at), any_token(at)) {
        return error
            .at(closer.span, "expected `*` here")
            .with_help(format!("type `*` in place of {}", backticked(closer.text)));
    }
    let end = at.after_previous();
    let last = at.extra.text[..end.end()].rsplit(is_space).next().unwrap_or("");
    error
        .at(end, "expected `*` here")
        .with_help(format!("type ` *` after {}: every rule ends in one", backticked(last)))
}

pub(super) fn missing_hash(after: Span) -> Diagnostic {
    Diagnostic::error(Code::MissingHash, "the grammar does not end in `#`")
        .at(after.after(), "expected `#` or another rule after this")
        .with_help("type `#` after the last rule; if `*` is a terminal here, pass `--from plain`")
}

pub(super) fn wrong_hash(found: Lexeme) -> Diagnostic {
    Diagnostic::error(Code::MissingHash, "the grammar does not end in `#`")
        .at(found.span, "expected `#` here")
        .with_help(format!("type `#` in place of {}", backticked(found.text)))
}

pub(super) fn text_after_hash(hash: Lexeme, text: Lexeme) -> Diagnostic {
    let help = "`#` ends the grammar and does not begin a comment: \
                move it after the last rule, or delete what follows";
    Diagnostic::error(Code::TextAfterHash, "there is text after the closing `#`")
        .at(text.span, "expected nothing more")
        .at(hash.span, "the grammar ends here")
        .with_help(help)
}

pub(super) fn wrong_arrow(found: Lexeme) -> Diagnostic {
    Diagnostic::error(Code::WrongArrow, format!("{} is not the arrow", backticked(found.text)))
        .at(found.span, "expected `->`")
        .with_help("type `->`: a hyphen and `>`, with no space between them")
}

/// The error for the rule that begins at `start` with the name `head`, whose arrow should be at
/// `at`.
pub(super) fn missing_arrow(start: Input, head: Lexeme, at: Input) -> Diagnostic {
    if let Ok((_, found)) = comment(at).or_else(|_| weak_arrow(at)).or_else(|_| junk(at)) {
        return stray(found, "`->`");
    }
    let before = start.extra.lexeme(start.previous_punctuation());
    let follows_star = before.text == "*" && !start.starts_line();
    let diagnostic = Diagnostic::error(
        Code::MissingArrow,
        format!("{} begins a rule, but no arrow follows", backticked(head.text)),
    )
    .at(head.span.after(), "expected `->` here");
    let help = format!("type ` ->` after {}", backticked(head.text));
    if !follows_star {
        return diagnostic.with_help(help);
    }
    diagnostic.at(before.span, "this ends the previous rule").with_help(format!(
        "{help}; if the `*` was meant as a terminal, give it a name such as `STAR`"
    ))
}

/// The error for punctuation where a rule should begin.
pub(super) fn missing_name(found: Lexeme) -> Diagnostic {
    let help = match found.text {
        "|" => "only the last alternative ends in `*`: delete the one before this `|`",
        "*" => "one `*` ends a rule: delete this one",
        _ => "type the non-terminal's name before the arrow",
    };
    Diagnostic::error(
        Code::MissingName,
        format!("a rule cannot begin with {}", backticked(found.text)),
    )
    .at(found.span, "expected a name or `#`")
    .with_help(help)
}

pub(super) fn second_arrow(found: Lexeme) -> Diagnostic {
    Diagnostic::error(Code::Syntax, "the rule has a second arrow")
        .at(found.span, "expected a name, `|` or `*`")
        .with_help("delete it, or type `|` to begin another alternative")
}

/// The error for a word that is not a valid name. The help suggests a valid one, such as `E1` for
/// `E'`.
pub(super) fn bad_name(found: Lexeme) -> Diagnostic {
    let help = if is_epsilon_word(found.text) {
        EMPTY_RULE.to_owned()
    } else {
        format!("{NAME_RULE}, such as `{}`", valid_name_like(found.text))
    };
    if !found.text.starts_with(|c: char| c.is_ascii_digit())
        && let Some((offset, c)) =
            found.text.char_indices().find(|(_, c)| !c.is_ascii_alphanumeric())
    {
        let start = found.span.start() + offset;
        let span = Span::new(found.span.source(), start..start + c.len_utf8());
        let message = format!("{} is not allowed in a name", character(c));
        return Diagnostic::error(Code::StrayCharacter, message)
            .at(span, "expected an ASCII letter or digit")
            .with_help(help);
    }
    let message = format!("the name {} begins with a digit", backticked(found.text));
    Diagnostic::error(Code::BadName, message)
        .at(found.span, "expected a letter first")
        .with_help(help)
}

/// A valid name that resembles `word`.
fn valid_name_like(word: &str) -> String {
    const LONGEST: usize = 40;
    let letters: String = word.chars().filter(char::is_ascii_alphanumeric).take(LONGEST).collect();
    let is_primed = word.ends_with(['\'', '’', '′']) && !word.starts_with('\'');
    if !letters.starts_with(|c: char| c.is_ascii_alphabetic()) {
        format!("n{letters}")
    } else if is_primed {
        format!("{letters}1")
    } else {
        letters
    }
}

/// The error for a comment, a `#` or a foreign character where `expected` should be.
pub(super) fn stray(found: Lexeme, expected: &str) -> Diagnostic {
    let first = found.text.chars().next().unwrap_or(' ');
    let (message, help) = match found.text.as_bytes() {
        [b'/', b'/' | b'*', ..] => {
            ("the course notation has no comments".to_owned(), "delete the comment".to_owned())
        }
        [b'#'] => (
            "`#` appears inside a rule".to_owned(),
            format!("`#` only ends the grammar; {EMPTY_RULE}"),
        ),
        _ => (
            format!("{} is not part of the course notation", character(first)),
            format!("delete it, or type a name in its place: {NAME_RULE}"),
        ),
    };
    Diagnostic::error(Code::StrayCharacter, message)
        .at(found.span, format!("expected {expected}"))
        .with_help(help)
}

/// Quotes a character for a message. Adds its code point unless it is visible ASCII, since it may
/// be invisible or look like another character.
fn character(c: char) -> String {
    let shown = backticked(c.encode_utf8(&mut [0; 4]));
    if c.is_ascii_graphic() { shown } else { format!("{shown} (U+{:04X})", c as u32) }
}
