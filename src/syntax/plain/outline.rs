//! Parses plain or compact text into lines of tokens. What the lines and words mean is decided
//! elsewhere, in `guess`.

use std::ops::Range;

use nom::character::complete::satisfy;
use nom::sequence::{preceded, terminated};
use nom::{Input as _, Parser};

use super::marks::{
    angle_name, arrow, closing_quote, head, inside, is_bar, is_strong_arrow, label, literal,
    rule_number,
};
use crate::source::{SourceId, Span};
use crate::syntax::findings::Findings;
use crate::syntax::scan::{
    Input, any_of, between, blanks, eat, enclosed, is_blank, is_line_end, is_name_character,
    is_prime, is_space, rest_of_line, span_of,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Kind {
    /// A rule number or a bullet.
    Number,
    /// At the start of a line, or after its first word.
    Arrow,
    Word,
    Angle,
    Literal,
    Bar,
    /// A `;`, `.` or `,` that closes its rule or else means nothing.
    Closer,
    UnclosedQuote,
    UnclosedComment,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token {
    pub kind: Kind,
    start: u32,
    end: u32,
}

impl Token {
    pub(in crate::syntax) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(in crate::syntax) fn with(self, kind: Kind) -> Token {
        Token { kind, ..self }
    }

    /// The first `length` bytes.
    pub(in crate::syntax) fn cut(self, length: usize) -> Token {
        Token { end: self.start + length as u32, ..self }
    }

    pub(in crate::syntax) fn through(self, last: Token) -> Token {
        Token { end: last.end, ..self }
    }

    pub(in crate::syntax) fn touches(self, next: Token) -> bool {
        self.end == next.start
    }
}

/// A line that has tokens. A rule that follows a closer counts as a line of its own.
#[derive(Clone, Debug)]
pub(in crate::syntax) struct Line {
    pub indent: u32,
    tokens: Range<u32>,
}

pub(in crate::syntax) struct Outline<'s> {
    pub text: &'s str,
    pub source: SourceId,
    pub lines: Vec<Line>,
    tokens: Vec<Token>,
    /// The `#` and `//` comments that follow a token on its line, and indented `;` comments.
    pub comments_in_rules: Vec<Span>,
}

impl<'s> Outline<'s> {
    pub(in crate::syntax) fn parse(input: Input<'s>, findings: &mut Findings) -> Self {
        let outline = Outline {
            text: input.fragment(),
            source: input.extra,
            lines: Vec::new(),
            tokens: Vec::new(),
            comments_in_rules: Vec::new(),
        };
        let mut lexer = Lexer {
            input,
            outline,
            last_comment_close: if input.contains("*/") {
                input.rfind("*/").unwrap_or(0)
            } else {
                0
            },
            last_character: input.trim_end().chars().next_back(),
            arrow: "",
            pads_angles: false,
            findings,
        };
        while !lexer.input.is_empty() && !lexer.findings.has_stopped() {
            lexer.physical_line();
        }
        lexer.outline
    }

    pub(in crate::syntax) fn tokens(&self, line: &Line) -> &[Token] {
        &self.tokens[line.tokens.start as usize..line.tokens.end as usize]
    }

    pub(in crate::syntax) fn text_of(&self, token: Token) -> &'s str {
        &self.text[token.range()]
    }

    pub(in crate::syntax) fn span(&self, token: Token) -> Span {
        Span::new(self.source, token.range())
    }
}

/// A rule that follows another on its line has its arrow within so many bytes.
const NEXT_ARROW_WITHIN: usize = 120;

struct Lexer<'s, 'f> {
    input: Input<'s>,
    outline: Outline<'s>,
    last_comment_close: usize,
    last_character: Option<char>,
    /// That of the latest left side.
    arrow: &'s str,
    /// Whether a left side was written `< so >`.
    pads_angles: bool,
    findings: &'f mut Findings,
}

impl<'s> Lexer<'s, '_> {
    fn physical_line(&mut self) {
        let space = eat(&mut self.input, blanks).map_or("", |space| *space.fragment());
        let indent = space.chars().fold(0, |column, c| {
            if c == '\t' { column / 8 * 8 + 8 } else { column + u32::from(c != '\u{c}') }
        });
        loop {
            let first = self.outline.tokens.len();
            self.opening(indent);
            let goes_on = self.body(first);
            if self.outline.tokens.len() > first {
                self.outline
                    .lines
                    .push(Line { indent, tokens: first as u32..self.outline.tokens.len() as u32 });
            }
            if !goes_on {
                break;
            }
        }
        eat(&mut self.input, any_of(&["\r\n", "\n", "\r"]));
    }

    fn push(&mut self, kind: Kind, piece: Input) {
        let span = span_of(piece);
        self.findings.check_word(span);
        match kind {
            Kind::Bar | Kind::Arrow => self.findings.count_alternative(span),
            _ => self.findings.count_symbol(span),
        }
        self.outline.tokens.push(Token {
            kind,
            start: span.start() as u32,
            end: span.end() as u32,
        });
    }

    fn take(&mut self, kind: Kind, length: usize) {
        let piece;
        (self.input, piece) = self.input.take_split(length);
        self.push(kind, piece);
    }

    fn block_comment(&mut self) -> Option<Input<'s>> {
        let can_close = self.input.starts_with("/*")
            && self.input.location_offset() + 2 <= self.last_comment_close;
        if can_close { eat(&mut self.input, enclosed("/*", "*/")) } else { None }
    }

    /// What only the start of a line has: a number, a left side, an arrow, a `;`.
    fn opening(&mut self, indent: u32) {
        while eat(&mut self.input, blanks).is_some() && self.block_comment().is_some() {}
        let numbered = (terminated(label, blanks), head).map(|(number, head)| (Some(number), head));
        if let Some((number, (name, arrow))) =
            eat(&mut self.input, numbered.or(head.map(|head| (None, head))))
        {
            number.into_iter().for_each(|number| self.push(Kind::Number, number));
            let is_angle = name.len() > 2 && name.starts_with(['<', '⟨', '〈']);
            self.pads_angles |= is_angle && inside(&name).starts_with(is_space);
            self.push(if is_angle { Kind::Angle } else { Kind::Word }, name);
            self.push(Kind::Arrow, arrow);
            self.arrow = arrow.fragment();
        } else if let Some(arrow) = eat(&mut self.input, arrow) {
            self.push(Kind::Arrow, arrow);
            self.arrow = if self.arrow.is_empty() { arrow.fragment() } else { self.arrow };
        } else if let Some(number) =
            eat(&mut self.input, terminated(rule_number, nom::combinator::peek(satisfy(is_blank))))
        {
            self.push(Kind::Number, number);
        } else if let Some(rest) = self.input.strip_prefix(';') {
            let rest = rest.trim_start_matches(is_blank);
            if rest.is_empty()
                || rest.starts_with(is_line_end)
                || rest.starts_with("//")
                || rest.starts_with("/*")
            {
                self.take(Kind::Closer, 1);
            } else {
                self.comment(indent > 0);
            }
        }
    }

    fn comment(&mut self, is_in_rule: bool) {
        let comment = eat(&mut self.input, rest_of_line).filter(|_| is_in_rule);
        self.outline.comments_in_rules.extend(comment.map(span_of));
    }

    /// Returns whether another rule follows on this line.
    fn body(&mut self, first_token: usize) -> bool {
        while !self.findings.has_stopped() {
            eat(&mut self.input, blanks);
            let previous = self.outline.tokens[first_token..].last().map(|token| token.kind);
            let Some(c) = self.input.chars().next().filter(|&c| !is_line_end(c)) else { break };
            match c {
                _ if c.is_ascii_alphanumeric() => self.word(),
                _ if is_bar(c) => self.take(Kind::Bar, c.len_utf8()),
                '#' if matches!(previous, Some(Kind::Arrow | Kind::Bar))
                    && ends_alternative(&self.input[1..]) =>
                {
                    self.take(Kind::Word, 1)
                }
                '#' => self.comment(previous.is_some()),
                '/' if self.input.starts_with("//") => self.comment(previous.is_some()),
                '/' if self.input.starts_with("/*") => match self.block_comment() {
                    Some(comment)
                        if comment.contains(is_line_end)
                            && preceded(blanks, head).parse(self.input).is_ok() =>
                    {
                        return true;
                    }
                    Some(_) => {}
                    None => self.take(Kind::UnclosedComment, 2),
                },
                _ if self.closes_rule(self.input) => {
                    self.take(Kind::Closer, 1);
                    return true;
                }
                _ if closing_quote(c).is_some() => match eat(&mut self.input, literal) {
                    Some(literal) => self.push(Kind::Literal, literal),
                    None => {
                        let from = self.input;
                        eat(&mut self.input, rest_of_line);
                        self.push(Kind::UnclosedQuote, between(from, self.input));
                    }
                },
                _ => match eat(&mut self.input, |input| angle_name(input, self.pads_angles)) {
                    Some(name) => self.push(Kind::Angle, name),
                    None => self.word(),
                },
            }
        }
        false
    }

    /// Whether the input begins with a mark that another rule follows: `; B -> b`.
    fn closes_rule(&self, input: Input) -> bool {
        let Some(closer) = input.chars().next().filter(|c| matches!(c, ';' | '.' | ',')) else {
            return false;
        };
        let is_plausible =
            is_strong_arrow(self.arrow) || (closer != ',' && self.last_character == Some(closer));
        is_plausible
            && input[..input.floor_char_boundary(NEXT_ARROW_WITHIN)].contains(self.arrow)
            && preceded(blanks, head)
                .parse(input.take_from(1))
                .is_ok_and(|(_, (_, arrow))| *arrow.fragment() == self.arrow)
    }

    /// Everything up to the next space or token of another kind.
    fn word(&mut self) {
        let text = *self.input.fragment();
        let simple = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        if simple > 0 && matches!(text.as_bytes().get(simple), None | Some(b' ' | b'\n')) {
            return self.take(Kind::Word, simple);
        }
        let mut ends_name = false;
        let is_boundary = |&(offset, c): &(usize, char)| {
            let follows_name =
                std::mem::replace(&mut ends_name, is_name_character(c) || is_prime(c));
            // Only looked at, so it need not know its place, which would cost a count of lines.
            let rest = || Input::new_extra(&text[offset..], self.input.extra);
            match c {
                _ if offset == 0 || c.is_ascii_alphanumeric() => false,
                '#' => true,
                '/' => {
                    text[offset..].starts_with("/*")
                        && self.input.location_offset() + offset < self.last_comment_close
                }
                ';' | '.' | ',' => self.closes_rule(rest()),
                '<' | '⟨' | '〈' => angle_name(rest(), self.pads_angles).is_ok(),
                _ if is_prime(c) && follows_name => is_quoted_operator(&text[offset..]),
                _ => is_space(c) || is_bar(c) || closing_quote(c).is_some(),
            }
        };
        let length = text.char_indices().find(is_boundary).map_or(text.len(), |(offset, _)| offset);
        self.take(Kind::Word, length);
    }
}

/// Whether nothing more of this alternative comes.
fn ends_alternative(rest: &str) -> bool {
    let rest = rest.trim_start_matches(is_blank);
    let unclosed = rest.strip_prefix([';', '.', ',']).unwrap_or(rest).trim_start_matches(is_blank);
    unclosed.is_empty()
        || unclosed.starts_with(is_line_end)
        || rest.starts_with(is_bar)
        || rest.starts_with("//")
        || rest.starts_with([';', ','])
}

/// In `E'+'T` the quotes enclose an operator; in `E'+T'` they are primes.
fn is_quoted_operator(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('\'') else { return false };
    let length = rest
        .bytes()
        .take(3)
        .take_while(|byte| byte.is_ascii_punctuation() && !b"'\"|_".contains(byte))
        .count();
    length > 0 && rest[length..].starts_with('\'')
}
