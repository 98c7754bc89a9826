//! Splits a text that may be in plain notation into lines of tokens, for the later guesses.
//!
//! ```text
//! 1. S -> aSb | "c"     Number Word Arrow Word Bar Literal
//!       | <rest>        Bar Angle
//! ```
//!
//! The tokens are provisional. Later steps decide which lines belong to one rule, and whether a
//! word such as `aSb` is several symbols. Comments produce no tokens.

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

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A rule number or a bullet.
    Number,
    /// An arrow at the start of a line or after its first word. Any later arrow is a `Word`.
    Arrow,
    /// A run of characters that is none of the other kinds. It may be several symbols.
    Word,
    /// A name in angle brackets: `<expr>`.
    Angle,
    /// Text in quotes.
    Literal,
    /// The `|` between alternatives.
    Bar,
    /// A `;`, `.` or `,` that cannot be a terminal: it either ends its rule or is skipped.
    Closer,
    UnclosedQuote,
    UnclosedComment,
}

/// A classified byte range of the text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// The reader could not tell from the characters alone what this token is or where it ends, so
    /// it needs a `Role` in the layout if it is part of a right side.
    pub needs_role: bool,
    /// The token is known to have only ASCII letters, digits and `_`, so most checks can be
    /// skipped.
    pub is_simple: bool,
    start: u32,
    end: u32,
}

impl Token {
    fn new(kind: Kind, start: usize, length: usize) -> Token {
        Token {
            kind,
            needs_role: false,
            is_simple: false,
            start: start as u32,
            end: (start + length) as u32,
        }
    }

    fn simple(start: usize, length: usize) -> Token {
        Token { is_simple: true, ..Token::new(Kind::Word, start, length) }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The same range as a token of the given kind, with `needs_role` set.
    pub(super) fn reclassified(self, kind: Kind) -> Token {
        Token { kind, needs_role: true, ..self }
    }

    /// The first `length` bytes, and the rest.
    pub(super) fn split_at(self, length: usize) -> (Token, Token) {
        let middle = self.start + length as u32;
        (Token { end: middle, ..self }, Token { start: middle, ..self })
    }

    /// This token, extended to the end of `last`.
    pub(super) fn through(self, last: Token) -> Token {
        Token { end: last.end, is_simple: false, ..self }
    }

    /// Whether `next` follows this token with nothing in between.
    pub(super) fn touches(self, next: Token) -> bool {
        self.end == next.start
    }
}

/// A line that has tokens. In `A -> a; B -> b`, each rule counts as a line of its own.
#[derive(Clone, Debug)]
pub(super) struct Line {
    /// The width of the leading white space, with tab stops every 8 columns.
    pub indent: u32,
    /// Indices into the outline's tokens.
    tokens: Range<u32>,
}

/// A text as lines of tokens.
pub(super) struct Outline<'s> {
    pub text: &'s str,
    source: SourceId,
    pub lines: Vec<Line>,
    tokens: Vec<Token>,
    /// The ranges of the comment lines that begin with `;`.
    pub semicolon_comments: Vec<Range<usize>>,
    /// Something like `#x20` follows a token. That is a comment in plain notation, but a character
    /// in EBNF.
    pub has_code_point: bool,
}

impl<'s> Outline<'s> {
    /// Tokenises the text of `context`. Stops early, with an error in `findings`, if the text
    /// exceeds the size limit.
    pub(super) fn of(context: &'s Context<'s>, findings: &mut Findings) -> Self {
        let text = context.text;
        let mut tokenizer = Tokenizer {
            context,
            outline: Outline {
                text,
                source: context.source,
                lines: Vec::new(),
                tokens: Vec::new(),
                semicolon_comments: Vec::new(),
                has_code_point: false,
            },
            // `contains` is much faster than `rfind`, and most texts have no such comment.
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

/// How many bytes after a `;`, `.` or `,` are searched for the arrow of another rule.
const NEXT_ARROW_WITHIN: usize = 120;

/// Builds an `Outline`. The methods that consume text take the offset at which to start, and return
/// the offset after what they consumed.
struct Tokenizer<'s, 'f> {
    context: &'s Context<'s>,
    outline: Outline<'s>,
    /// The offset of the last `*/` in the text, or 0. A later `/*` cannot begin a comment.
    last_comment_close: usize,
    /// The last character of the text that is not white space.
    last_character: Option<char>,
    /// The arrow after the most recent left side. Empty until an arrow has been seen.
    arrow: &'s str,
    /// Whether some left side had spaces inside its angle brackets: `< name >`.
    pads_angles: bool,
    /// The names of all left sides in angle brackets. Collected on first use, to decide whether a
    /// `< name >` on a right side is one of them.
    angled_heads: OnceCell<FxHashSet<Cow<'s, str>>>,
    has_angled_head: bool,
    findings: &'f mut Findings,
}

impl<'s> Tokenizer<'s, '_> {
    /// Consumes one line of the text with its line break. It may hold several rules.
    fn physical_line(&mut self, mut offset: usize) -> usize {
        let text = self.outline.text;
        let next_column = |column: u32, c| match c {
            '\t' => column / 8 * 8 + 8,
            // A form feed takes no room.
            '\u{c}' => column,
            _ => column + 1,
        };
        let indent = text[offset..].chars().take_while(|&c| is_blank(c)).fold(0, next_column);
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

    /// Adds a number, left side or arrow. It gets `needs_role`, because the line may turn out to
    /// continue a rule, and then the token is an ordinary symbol.
    fn push_at_line_start(&mut self, kind: Kind, start: usize, length: usize) -> usize {
        self.push(Token::new(kind, start, length).reclassified(kind));
        start + length
    }

    #[inline(always)]
    fn after_blanks(&self, offset: usize) -> usize {
        // The first two arms are fast paths, for no space or one space before an ASCII character.
        match self.outline.text.as_bytes()[offset..] {
            [b'\n' | b'!'..=b'~', ..] => offset,
            [b' ', b'\n' | b'!'..=b'~', ..] => offset + 1,
            _ => offset + run_length(&self.outline.text[offset..], is_blank),
        }
    }

    /// The length of the text that `parser` matches at `offset`. `None` if it does not match.
    fn length_of(
        &self,
        mut parser: impl Production<'s, Input<'s>>,
        offset: usize,
    ) -> Option<usize> {
        let input = self.context.input_of(&self.outline.text[offset..]);
        parser.parse(input).ok().map(|(_, piece)| piece.len())
    }

    /// The length of the closed `/* … */` comment at `offset`, if there is one.
    fn comment_length(&self, offset: usize) -> Option<usize> {
        let text = self.outline.text[offset..].strip_prefix("/*")?;
        if offset + "/*".len() > self.last_comment_close {
            return None;
        }
        Some("/*".len() + text.find("*/")? + "*/".len())
    }

    /// A fast path for how most rules of a large file begin: a simple name, one space, and the same
    /// arrow as in the previous rule. `None` if the line begins in another way.
    fn usual_line_start(&mut self, offset: usize) -> Option<usize> {
        let text = &self.outline.text[offset..];
        let length = simple_length(text);
        if length == 0 {
            return None;
        }
        let after = text[length..].strip_prefix(' ')?.strip_prefix(self.arrow)?;
        if self.arrow.is_empty() || !after.starts_with([' ', '\n']) {
            return None;
        }
        self.push(Token::simple(offset, length).reclassified(Kind::Word));
        Some(self.push_at_line_start(Kind::Arrow, offset + length + 1, self.arrow.len()))
    }

    /// Consumes what can appear only at the start of a line: a rule number, a left side, an arrow,
    /// or a `;` that ends a rule or begins a comment.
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
        // A number or bullet counts here only if a rule follows it.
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
            let kind = if is_angle { Kind::Angle } else { Kind::Word };
            self.push_at_line_start(kind, offset, length);
            self.push_at_line_start(Kind::Arrow, offset + arrow.start, arrow.len())
        } else if let Some(length) = arrow_length(text) {
            if self.arrow.is_empty() {
                self.arrow = &text[..length];
            }
            self.push_at_line_start(Kind::Arrow, offset, length)
        } else if let Some(length) =
            self.length_of(terminated(rule_number, satisfy(is_blank)), offset)
        {
            self.push_at_line_start(Kind::Number, offset, length)
        } else if text.starts_with(';') {
            self.leading_semicolon(offset)
        } else {
            offset
        }
    }

    /// Consumes a `;` at the start of a line. It ends a rule if nothing but a comment follows, and
    /// otherwise begins a comment itself.
    fn leading_semicolon(&mut self, offset: usize) -> usize {
        let text = self.outline.text;
        let after = &text[self.after_blanks(offset + 1)..];
        if after.is_empty()
            || after.starts_with(is_line_end)
            || after.starts_with("//")
            || after.starts_with("/*")
        {
            return self.push_at_line_start(Kind::Closer, offset, 1);
        }
        let end = offset + line_length(&text[offset..]);
        self.outline.semicolon_comments.push(offset..end);
        end
    }

    /// Consumes the rest of the line, whose tokens begin at index `first_token`. Stops early and
    /// returns `true` with the offset if another rule follows on the same line.
    fn rest_of_line(&mut self, mut offset: usize, first_token: usize) -> (usize, bool) {
        let whole = self.outline.text;
        while !self.findings.has_stopped() {
            offset = self.after_blanks(offset);
            let text = &whole[offset..];
            let Some(c) = text.chars().next().filter(|&c| !is_line_end(c)) else { break };
            if let Some(length) = simple_word_length(text) {
                self.push(Token::simple(offset, length));
                offset += length;
                continue;
            }
            let previous = self.outline.tokens[first_token..].last().map(|token| token.kind);
            let token = |kind, length| Token::new(kind, offset, length);
            let is_epsilon = || {
                matches!(previous, Some(Kind::Arrow | Kind::Bar)) && ends_alternative(&text[1..])
            };
            let token = if c.is_ascii_alphanumeric() {
                self.word(offset)
            } else if is_bar(c) {
                token(Kind::Bar, c.len_utf8())
            } else if c == '#' && is_epsilon() {
                token(Kind::Word, 1)
            } else if c == '#' || text.starts_with("//") {
                self.outline.has_code_point |= previous.is_some() && is_code_point(text);
                offset += line_length(text);
                break;
            } else if let Some(length) = self.comment_length(offset) {
                offset += length;
                // After a comment of several lines, a new rule may begin.
                if text[..length].contains(is_line_end)
                    && head(&whole[self.after_blanks(offset)..]).is_some()
                {
                    return (offset, true);
                }
                continue;
            } else if text.starts_with("/*") {
                token(Kind::UnclosedComment, 2)
            } else if self.closes_rule(text) {
                self.push(token(Kind::Closer, 1));
                return (offset + 1, true);
            } else if let Some(length) = literal_length(text) {
                token(Kind::Literal, length)
            } else if closing_quote(c).is_some() {
                token(Kind::UnclosedQuote, line_length(text))
            } else if let Some(length) = tight_angle_length(text) {
                token(Kind::Angle, length)
            } else if let Some(length) = self.padded_angle_length(text) {
                token(Kind::Angle, length).reclassified(Kind::Angle)
            } else {
                self.word(offset)
            };
            self.push(token);
            offset = token.range().end;
        }
        (offset, false)
    }

    /// The length of a `< name >` with inner spaces at the start of `text`. It counts as a name
    /// only if left sides are padded too, or one has this name. Otherwise `<` and `>` are
    /// terminals.
    fn padded_angle_length(&self, text: &str) -> Option<usize> {
        if !self.has_angled_head {
            return None;
        }
        let may_be_padded = true;
        let length = angle_length(text, may_be_padded)?;
        let collect_heads = || {
            let names = lines(self.outline.text)
                .filter_map(|(_, line)| rule_head(line).map(|(name, _)| &line[name]));
            names.filter(|name| is_bracketed(name)).map(angle_value).collect()
        };
        let is_head =
            || self.angled_heads.get_or_init(collect_heads).contains(&angle_value(&text[..length]));
        let is_padded = tight_angle_length(text).is_none();
        if self.pads_angles || (is_padded && is_head()) { Some(length) } else { None }
    }

    /// Whether `text` begins with a `;`, `.` or `,` that is followed by another rule: `; B -> b`.
    fn closes_rule(&self, text: &str) -> bool {
        let Some(closer) = text.chars().next().filter(|c| matches!(c, ';' | '.' | ',')) else {
            return false;
        };
        // An arrow such as `=` is also a common terminal, so the file must then end in `closer`.
        let is_plausible =
            is_strong_arrow(self.arrow) || (closer != ',' && self.last_character == Some(closer));
        let next = text[1..].trim_start_matches(is_blank);
        is_plausible
            && text[..text.floor_char_boundary(NEXT_ARROW_WITHIN)].contains(self.arrow)
            && head(next).is_some_and(|(_, arrow)| &next[arrow] == self.arrow)
    }

    /// The word at `start`. It continues past a `/*` that is never closed, and it ends before
    /// punctuation that separates two rules.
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

/// The length of a `<name>` at the start of `text` that has no spaces next to its brackets.
fn tight_angle_length(text: &str) -> Option<usize> {
    let may_be_padded = false;
    angle_length(text, may_be_padded)
}

/// Whether `text` begins with a character in the W3C's notation, such as `#x20`.
fn is_code_point(text: &str) -> bool {
    text.strip_prefix("#x")
        .is_some_and(|digits| digits.starts_with(|c: char| matches!(c, '0'..='9' | 'A'..='F')))
}

/// Whether `rest`, the remaining text, adds no further symbol to the current alternative.
fn ends_alternative(rest: &str) -> bool {
    let rest = rest.trim_start_matches(is_blank);
    let after_closer =
        rest.strip_prefix([';', '.', ',']).unwrap_or(rest).trim_start_matches(is_blank);
    after_closer.is_empty()
        || after_closer.starts_with(is_line_end)
        || rest.starts_with(is_bar)
        || rest.starts_with("//")
        || rest.starts_with([';', ','])
}
