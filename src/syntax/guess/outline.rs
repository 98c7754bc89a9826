//! A first look at a plain text: its lines, and the tokens on each. Nothing is decided here.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use nom::character::complete::satisfy;
use nom::sequence::terminated;

use rustc_hash::FxHashSet;

use crate::source::{SourceId, Span};
use crate::syntax::characters::*;
use crate::syntax::findings::Findings;
use crate::syntax::input::{Context, Input, Production};
use crate::syntax::names::angle_value;
use crate::syntax::readers::plain::tokens::*;
use crate::syntax::sample::{lines, rule_head};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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
pub(super) struct Token {
    pub kind: Kind,
    /// Its own characters do not say what it is or where it ends, so the reader must be told.
    pub needs_role: bool,
    /// It is known to have only ASCII letters, digits and `_`, which spares it most questions.
    pub is_simple: bool,
    start: u32,
    end: u32,
}

impl Token {
    fn new(kind: Kind, start: usize, length: usize) -> Token {
        let (start, end) = (start as u32, (start + length) as u32);
        Token { kind, needs_role: false, is_simple: false, start, end }
    }

    fn simple(start: usize, length: usize) -> Token {
        Token { is_simple: true, ..Token::new(Kind::Word, start, length) }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn reclassified(self, kind: Kind) -> Token {
        Token { kind, needs_role: true, ..self }
    }

    /// The first `length` bytes, and the rest.
    pub(super) fn split_at(self, length: usize) -> (Token, Token) {
        let middle = self.start + length as u32;
        (Token { end: middle, ..self }, Token { start: middle, ..self })
    }

    pub(super) fn through(self, last: Token) -> Token {
        Token { end: last.end, is_simple: false, ..self }
    }

    pub(super) fn touches(self, next: Token) -> bool {
        self.end == next.start
    }
}

/// A line that has tokens. A rule that follows a closer counts as a line of its own.
#[derive(Clone, Debug)]
pub(super) struct Line {
    pub indent: u32,
    tokens: Range<u32>,
}

pub(super) struct Outline<'s> {
    pub text: &'s str,
    source: SourceId,
    pub lines: Vec<Line>,
    tokens: Vec<Token>,
    /// Lines that begin with `;`.
    pub semicolon_comments: Vec<Range<usize>>,
    /// A token is followed by what would be a comment, or in EBNF a character: `#x20`.
    pub has_code_point: bool,
}

impl<'s> Outline<'s> {
    pub(super) fn of(context: &'s Context<'s>, findings: &mut Findings) -> Self {
        let (lines, tokens, semicolon_comments) = Default::default();
        let (text, source) = (context.text, context.source);
        let mut tokenizer = Tokenizer {
            context,
            outline: Outline {
                text,
                source,
                lines,
                tokens,
                semicolon_comments,
                has_code_point: false,
            },
            last_comment_close: if text.contains("*/") { text.rfind("*/").unwrap_or(0) } else { 0 },
            last_character: text.trim_end().chars().next_back(),
            arrow: "",
            pads_angles: false,
            angled_heads: OnceCell::new(),
            has_angled_head: false,
            findings,
        };
        let mut offset = 0;
        while offset < text.len() && !tokenizer.findings.has_stopped() {
            offset = tokenizer.physical_line(offset);
        }
        tokenizer.outline
    }

    #[inline]
    pub(super) fn tokens(&self, line: &Line) -> &[Token] {
        &self.tokens[line.tokens.start as usize..line.tokens.end as usize]
    }

    pub(super) fn all_tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub(super) fn has_bar(&self) -> bool {
        self.tokens.iter().any(|token| token.kind == Kind::Bar)
    }

    #[inline]
    pub(super) fn text_of(&self, token: Token) -> &'s str {
        &self.text[token.range()]
    }

    pub(super) fn span(&self, token: Token) -> Span {
        Span::new(self.source, token.range())
    }
}

/// A rule that follows another on its line has its arrow within so many bytes.
const NEXT_ARROW_WITHIN: usize = 120;

/// Its methods take an offset in the text, and give the one behind what they have surveyed.
struct Tokenizer<'s, 'f> {
    context: &'s Context<'s>,
    outline: Outline<'s>,
    last_comment_close: usize,
    last_character: Option<char>,
    /// That of the latest left side.
    arrow: &'s str,
    /// Whether a left side was written `< so >`.
    pads_angles: bool,
    /// The left sides in angle brackets, once some other `< words >` asks for them.
    angled_heads: OnceCell<FxHashSet<Cow<'s, str>>>,
    has_angled_head: bool,
    findings: &'f mut Findings,
}

impl<'s> Tokenizer<'s, '_> {
    fn physical_line(&mut self, mut offset: usize) -> usize {
        let text = self.outline.text;
        let column = |column: u32, c| match c {
            '\t' => column / 8 * 8 + 8,
            '\u{c}' => column,
            _ => column + 1,
        };
        let indent = text[offset..].chars().take_while(|&c| is_blank(c)).fold(0, column);
        let mut has_another_rule = true;
        while has_another_rule {
            let first = self.outline.tokens.len();
            offset = self.line_start(offset);
            (offset, has_another_rule) = self.rest_of_line(offset, first);
            if self.outline.tokens.len() > first {
                let tokens = first as u32..self.outline.tokens.len() as u32;
                self.outline.lines.push(Line { indent, tokens });
            }
        }
        offset + if text[offset..].starts_with("\r\n") { 2 } else { 1 }
    }

    #[inline(always)]
    fn push(&mut self, token: Token) {
        let span = self.outline.span(token);
        self.findings.check_word(span);
        match token.kind {
            Kind::Bar | Kind::Arrow => self.findings.count_alternative(span),
            _ => self.findings.count_symbol(span),
        }
        self.outline.tokens.push(token);
    }

    /// What is a symbol after all, on a line that goes on with a rule, is an odd one.
    fn push_at_line_start(&mut self, kind: Kind, start: usize, length: usize) -> usize {
        self.push(Token::new(kind, start, length).reclassified(kind));
        start + length
    }

    #[inline(always)]
    fn after_blanks(&self, offset: usize) -> usize {
        match self.outline.text.as_bytes()[offset..] {
            [b'\n' | b'!'..=b'~', ..] => offset,
            [b' ', b'\n' | b'!'..=b'~', ..] => offset + 1,
            _ => offset + run_length(&self.outline.text[offset..], is_blank),
        }
    }

    /// The length of what a parser takes here.
    fn length_of(
        &self,
        mut parser: impl Production<'s, Input<'s>>,
        offset: usize,
    ) -> Option<usize> {
        let input = self.context.input_of(&self.outline.text[offset..]);
        parser.parse(input).ok().map(|(_, piece)| piece.len())
    }

    fn comment_length(&self, offset: usize) -> Option<usize> {
        let text = self.outline.text[offset..].strip_prefix("/*")?;
        (offset + 2 <= self.last_comment_close).then(|| Some(text.find("*/")? + 4))?
    }

    /// A simple name and the arrow of the rule before, as most rules of a large file begin.
    fn usual_line_start(&mut self, offset: usize) -> Option<usize> {
        let text = &self.outline.text[offset..];
        let length = Some(simple_length(text)).filter(|&length| length > 0)?;
        let after = text[length..].strip_prefix(' ')?.strip_prefix(self.arrow)?;
        (!self.arrow.is_empty() && after.starts_with([' ', '\n'])).then(|| {
            self.push(Token::simple(offset, length).reclassified(Kind::Word));
            self.push_at_line_start(Kind::Arrow, offset + length + 1, self.arrow.len())
        })
    }

    /// What only the start of a line has: a number, a left side, an arrow, a `;`.
    fn line_start(&mut self, mut offset: usize) -> usize {
        offset = self.after_blanks(offset);
        if let Some(end) = self.usual_line_start(offset) {
            return end;
        } else if self.outline.text[offset..].starts_with(['\n', '#', '|']) {
            return offset;
        }
        while let Some(length) = self.comment_length(offset) {
            offset = self.after_blanks(offset + length);
        }
        let whole = self.outline.text;
        if let Some(length) = self.length_of(label, offset)
            && head(&whole[self.after_blanks(offset + length)..]).is_some()
        {
            self.push_at_line_start(Kind::Number, offset, length);
            offset = self.after_blanks(offset + length);
        }
        let text = &whole[offset..];
        if let Some((length, arrow)) = head(text) {
            let is_angle = is_bracketed(&text[..length]);
            self.pads_angles |= is_angle && inside(&text[..length]).starts_with(is_space);
            self.has_angled_head |= is_angle;
            self.arrow = &text[arrow.clone()];
            self.push_at_line_start(
                if is_angle { Kind::Angle } else { Kind::Word },
                offset,
                length,
            );
            self.push_at_line_start(Kind::Arrow, offset + arrow.start, arrow.len())
        } else if let Some(length) = arrow_length(text) {
            self.arrow = if self.arrow.is_empty() { &text[..length] } else { self.arrow };
            self.push_at_line_start(Kind::Arrow, offset, length)
        } else if let Some(length) =
            self.length_of(terminated(rule_number, satisfy(is_blank)), offset)
        {
            self.push_at_line_start(Kind::Number, offset, length)
        } else if text.starts_with(';') {
            let after = &whole[self.after_blanks(offset + 1)..];
            if after.is_empty()
                || after.starts_with(is_line_end)
                || after.starts_with("//")
                || after.starts_with("/*")
            {
                return self.push_at_line_start(Kind::Closer, offset, 1);
            }
            self.outline.semicolon_comments.push(offset..offset + line_length(text));
            offset + line_length(text)
        } else {
            offset
        }
    }

    /// The rest of the line. Also says whether another rule follows on it.
    fn rest_of_line(&mut self, mut offset: usize, first_token: usize) -> (usize, bool) {
        let whole = self.outline.text;
        while !self.findings.has_stopped() {
            offset = self.after_blanks(offset);
            let text = &whole[offset..];
            let Some(c) = text.chars().next().filter(|&c| !is_line_end(c)) else { break };
            if let Some(length) = whole_simple_length(text) {
                self.push(Token::simple(offset, length));
                offset += length;
                continue;
            }
            let previous = self.outline.tokens[first_token..].last().map(|token| token.kind);
            let token = |kind, length| Token::new(kind, offset, length);
            let is_epsilon = || {
                matches!(previous, Some(Kind::Arrow | Kind::Bar)) && ends_alternative(&text[1..])
            };
            let token = match c {
                _ if c.is_ascii_alphanumeric() => self.word(offset),
                _ if is_bar(c) => token(Kind::Bar, c.len_utf8()),
                '#' if is_epsilon() => token(Kind::Word, 1),
                _ if c == '#' || text.starts_with("//") => {
                    self.outline.has_code_point |= previous.is_some() && is_code_point(text);
                    offset += line_length(text);
                    break;
                }
                _ if let Some(length) = self.comment_length(offset) => {
                    offset += length;
                    if text[..length].contains(is_line_end)
                        && head(&whole[self.after_blanks(offset)..]).is_some()
                    {
                        return (offset, true);
                    }
                    continue;
                }
                _ if text.starts_with("/*") => token(Kind::UnclosedComment, 2),
                _ if self.closes_rule(text) => {
                    self.push(token(Kind::Closer, 1));
                    return (offset + 1, true);
                }
                _ if let Some(length) = literal_length(text) => token(Kind::Literal, length),
                _ if closing_quote(c).is_some() => token(Kind::UnclosedQuote, line_length(text)),
                _ if let Some(length) = angle_length(text, false) => token(Kind::Angle, length),
                _ if let Some(length) = self.padded_angle_length(text) => {
                    token(Kind::Angle, length).reclassified(Kind::Angle)
                }
                _ => self.word(offset),
            };
            self.push(token);
            offset = token.range().end;
        }
        (offset, false)
    }

    fn padded_angle_length(&self, text: &str) -> Option<usize> {
        let length = self.has_angled_head.then(|| angle_length(text, true))??;
        let heads = || {
            let names =
                lines(self.outline.text).filter_map(|(_, line)| Some(&line[rule_head(line)?.0]));
            names.filter(|name| is_bracketed(name)).map(angle_value).collect()
        };
        let is_padded = angle_length(text, false).is_none();
        (self.pads_angles
            || (is_padded
                && self.angled_heads.get_or_init(heads).contains(&angle_value(&text[..length]))))
        .then_some(length)
    }

    /// Whether the text begins with a mark that another rule follows: `; B -> b`.
    fn closes_rule(&self, text: &str) -> bool {
        let Some(closer) = text.chars().next().filter(|c| matches!(c, ';' | '.' | ',')) else {
            return false;
        };
        let is_plausible =
            is_strong_arrow(self.arrow) || (closer != ',' && self.last_character == Some(closer));
        let next = text[1..].trim_start_matches(is_blank);
        is_plausible
            && text[..text.floor_char_boundary(NEXT_ARROW_WITHIN)].contains(self.arrow)
            && head(next).is_some_and(|(_, arrow)| &next[arrow] == self.arrow)
    }

    /// A word goes on past a `/*` that opens no comment, and ends before the next rule.
    fn word(&self, start: usize) -> Token {
        let text = self.outline.text;
        let mut token = Token::new(Kind::Word, start, 0);
        loop {
            let from = token.range().end;
            let ends_early = |offset| {
                self.closes_rule(&text[from + offset..])
                    || self.padded_angle_length(&text[from + offset..]).is_some()
            };
            token.end += word_length_until(&text[from..], ends_early) as u32;
            let end = token.range().end;
            if !text[end..].starts_with("/*") || end < self.last_comment_close {
                return token;
            }
            token.needs_role = true;
        }
    }
}

fn is_code_point(text: &str) -> bool {
    text.strip_prefix("#x")
        .is_some_and(|digits| digits.starts_with(|c: char| matches!(c, '0'..='9' | 'A'..='F')))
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
