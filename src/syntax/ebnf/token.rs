//! The tokens of EBNF, in the dialect at hand.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_while_m_n};
use nom::character::complete::{alphanumeric1, char, hex_digit1};
use nom::combinator::recognize;
use nom::{Input as _, Parser};

use crate::source::Span;
use crate::syntax::guess::dialect::Dialect;
use crate::syntax::plain::marks::{self, angle_name, closing_quote, is_bar};
use crate::syntax::scan::{
    Input, Parsed, any_of, blanks, character_length, cut, is_blank, is_line_end, is_name_character,
    is_prime, is_space, mismatch, run_length, span_of,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Angle,
    Literal,
    /// A terminal named by its text: `[a-z]`, `#x20`.
    Class,
    /// `[12]` before a rule, `[ wfc: … ]` after one, or a processing instruction.
    Label,
    /// `@terminals` or `<?TOKENS?>`.
    TokensMark,
    Arrow,
    Bar,
    /// Other punctuation, told apart by its text.
    Mark,
    UnclosedQuote,
    UnclosedComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    pub span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
}

/// The length of the comment that begins the text, or `Err` if it is never closed.
fn comment_length(text: &str) -> Result<Option<usize>, ()> {
    let line = || Some(text.find(is_line_end).unwrap_or(text.len()));
    match text.as_bytes() {
        [b'/', b'/', ..] => Ok(line()),
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => Ok(None),
        [b'#', ..] => Ok(line()),
        [b'/', b'*', ..] => text[2..].find("*/").map(|length| Some(length + 4)).ok_or(()),
        [b'(', b'*', b'|' | b')', ..] if !text.starts_with("(*)*") => Ok(None),
        [b'(', b'*', ..] => {
            // ISO's comments nest, but one that merely mentions `(*` ends at its first `*)`.
            let mut closers = text[2..].match_indices("*)").map(|(offset, _)| offset + 4);
            let first = closers.next().ok_or(())?;
            let nested = closers
                .take(text[2..first - 2].matches("(*").count())
                .take_while(|&end| !text[first..end].contains("(*"));
            Ok(Some(nested.last().unwrap_or(first)))
        }
        _ => Ok(None),
    }
}

/// The text without its comments, cut so that each literal is a piece of its own. This is enough to
/// tell the dialect, which the tokens then depend on.
pub(super) fn pieces(input: Input<'_>) -> Vec<&str> {
    let text = *input.fragment();
    let text = &text[..["@terminals", "<?TOKENS?>"]
        .iter()
        .filter_map(|mark| text.find(mark))
        .min()
        .unwrap_or(text.len())];
    let (mut pieces, mut start, mut offset) = (Vec::new(), 0, 0);
    while let Some(c) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let is_prime =
            is_prime(c) && text[..offset].ends_with(|c| is_name_character(c) || is_prime(c));
        let literal = if is_prime || (closing_quote(c).is_none() && c != '`') {
            None
        } else {
            literal(Input::new_extra(rest, input.extra), true).ok()
        };
        let Ok(comment) = comment_length(rest) else { break };
        match literal.map(|(_, literal)| literal.len()).or(comment) {
            Some(length) => {
                pieces.extend(
                    [&text[start..offset]].into_iter().chain(literal.map(|_| &rest[..length])),
                );
                offset += length;
                start = offset;
            }
            None => offset += c.len_utf8(),
        }
    }
    pieces.push(&text[start..]);
    pieces
}

/// The W3C and ISO have no escapes, so `'\'` is a backslash; but `'\''` can only be a quote.
fn literal(input: Input, has_escapes: bool) -> Parsed<Input> {
    let Some(opening) = input.chars().next() else { return mismatch() };
    let quote = closing_quote(opening).unwrap_or('`');
    let body = &input[opening.len_utf8()..];
    let is_escaped_quote =
        body.strip_prefix('\\').is_some_and(|rest| rest.chars().take(2).eq([quote; 2]));
    let is_backslash = body
        .strip_prefix('\\')
        .and_then(|rest| rest.strip_prefix(quote))
        .is_some_and(|rest| rest.starts_with([',', ';', ')', ']', '}']));
    if opening != '`' && !is_backslash && (has_escapes || is_escaped_quote) {
        return marks::literal(input);
    }
    recognize((char(opening), take_till(|c| c == quote || is_line_end(c)), char(quote)))
        .parse(input)
}

impl Dialect<'_> {
    /// Only Go's EBNF has escapes.
    pub(super) fn has_escapes(&self) -> bool {
        self.arrow != "::=" && !self.has_commas
    }

    fn name_length(&self, text: &str) -> usize {
        let mut length = run_length(text, is_name_character);
        loop {
            let rest = &text[length..];
            let joins = |mark: char| {
                rest.strip_prefix(mark).is_some_and(|rest| rest.starts_with(is_name_character))
            };
            // REx writes a token in a context as `Name^Context`.
            if joins('-') || joins('^') || (self.arrow != "=" && joins('.')) {
                length += 1 + run_length(&rest[1..], is_name_character);
            } else {
                let primed = length + run_length(rest, is_prime);
                return if !self.quotes_terminals || self.defines(&text[..primed]) {
                    primed
                } else {
                    length
                };
            }
        }
    }

    /// Whether a name and the arrow come next.
    fn is_at_head(&self, text: &str) -> bool {
        let text = text.trim_start_matches(is_space);
        let length = angle_name(Input::new_extra(text, Default::default()), true)
            .map_or_else(|_| self.name_length(text), |(_, name)| name.len());
        length > 0 && text[length..].trim_start_matches(is_space).starts_with(self.arrow)
    }

    fn bracket<'s>(&self, input: Input<'s>, starts_line: bool) -> Option<(Kind, usize)> {
        let constraint = (
            char('['),
            blanks,
            alt((tag_no_case("wfc"), tag_no_case("vc"), tag_no_case("nsc"))),
            char(':'),
            take_till(|c| c == ']'),
            char(']'),
        );
        if let Ok((_, label)) = recognize(constraint).parse(input) {
            return Some((Kind::Label, label.len()));
        }
        let number: Parsed<Input> = recognize((char('['), alphanumeric1, char(']'))).parse(input);
        if let Ok((rest, number)) = number
            && number.contains(|c: char| c.is_ascii_digit())
            && (starts_line || !rest.trim_start_matches(is_blank).starts_with(is_line_end))
            && self.is_at_head(&rest)
        {
            return Some((Kind::Label, number.len()));
        }
        let class: Parsed<_> =
            (char('['), take_while_m_n(1, 400, |c| c != ']' && !is_line_end(c)), char(']'))
                .parse(input);
        class
            .ok()
            .filter(|(_, (_, inside, _))| self.is_class(inside))
            .map(|(rest, _)| (Kind::Class, input.len() - rest.len()))
    }

    pub(super) fn token<'s>(&self, input: &mut Input<'s>) -> Token<'s> {
        let (mut starts_line, from) = (input.location_offset() == 0, input.location_offset());
        let is_closed = loop {
            starts_line |= cut(input, run_length(input, is_space)).contains(is_line_end);
            match comment_length(input) {
                Ok(Some(length)) => _ = cut(input, length),
                other => break other.is_ok(),
            }
        };
        let follows_space = input.location_offset() > from;
        let length_of = |parsed: Parsed<Input>| parsed.ok().map(|(_, piece)| piece.len());
        let line = || input.find(is_line_end).unwrap_or(input.len());
        let (kind, length) = match input.chars().next() {
            None => (Kind::End, 0),
            _ if !is_closed => (Kind::UnclosedComment, 2),
            Some(c) if is_name_character(c) => (Kind::Name, self.name_length(input)),
            Some(c) if is_bar(c) => (Kind::Bar, c.len_utf8()),
            _ if input.starts_with(self.arrow) => (Kind::Arrow, self.arrow.len()),
            Some(c) if c == '`' || closing_quote(c).is_some() => {
                length_of(literal(*input, self.has_escapes()))
                    .map_or_else(|| (Kind::UnclosedQuote, line()), |length| (Kind::Literal, length))
            }
            Some('[') => self.bracket(*input, starts_line).unwrap_or((Kind::Mark, 1)),
            Some('#') => (
                Kind::Class,
                length_of(recognize((tag("#x"), hex_digit1)).parse(*input)).unwrap_or(1),
            ),
            _ if let Some(length) = length_of(any_of(&["@terminals", "<?TOKENS?>"])(*input)) => {
                (Kind::TokensMark, length)
            }
            Some('@') if starts_line && input[1..].starts_with(char::is_alphabetic) => {
                (Kind::Label, line())
            }
            Some('<') if starts_line && input.starts_with("<?") => {
                (Kind::Label, input.find("?>").map_or(input.len(), |length| length + 2))
            }
            _ if let Some(length) = length_of(angle_name(*input, false)) => (Kind::Angle, length),
            _ => {
                let iso = if self.has_commas {
                    any_of(&["(/", "/)", "(:", ":)"])(*input)
                } else {
                    mismatch()
                };
                let long = iso.or_else(|_| {
                    any_of(&["...", "..", "++", "**", ":=", "<=", ">=", "==", "!=", "&&"])(*input)
                });
                (Kind::Mark, length_of(long).unwrap_or_else(|| character_length(input)))
            }
        };
        let piece = input.take(length);
        *input = input.take_from(if kind == Kind::UnclosedComment { input.len() } else { length });
        Token { kind, text: piece.fragment(), span: span_of(piece), starts_line, follows_space }
    }
}
