//! EBNF: the W3C's, ISO 14977, and Wirth's and Go's.

mod expression;
mod token;

use std::borrow::Cow;
use std::collections::VecDeque;

use token::{Kind, Token};

use super::ast::Ast;
use super::findings::Findings;
use super::guess::dialect::Dialect;
use super::literals::Literals;
use super::mistakes;
use super::plain::marks::{angle_value, bare_value};
use super::scan::{Input, is_name_character, is_space};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::text::code;

/// A name of ISO's has at most this many words.
const MOST_WORDS: usize = 16;

pub(super) fn read<'s>(input: Input<'s>, findings: &mut Findings) -> Ast<'s> {
    let dialect = Dialect::guess(&token::pieces(input));
    let mut reader = Reader {
        text: input.fragment(),
        input,
        start: input,
        dialect,
        ahead: VecDeque::new(),
        previous: Span::default(),
        ast: Ast::default(),
        findings,
    };
    let mut literals = Literals::default();
    while reader.peek(0).kind != Kind::End {
        match reader.peek(0) {
            Token { kind: Kind::Label, .. } => _ = reader.advance(),
            Token { kind: Kind::TokensMark, span, .. } => {
                let section = &reader.text[span.end()..];
                let before_arrows = section
                    .split(reader.dialect.arrow)
                    .map(|before| before.trim_end_matches(is_space));
                let names = before_arrows.map(|before| {
                    &before[before.trim_end_matches(|c| is_name_character(c) || c == '-').len()..]
                });
                names
                    .filter_map(|name| reader.ast.find_name(name))
                    .for_each(|name| literals.declare_token(name));
                break;
            }
            _ => {
                if reader.rule().is_err() {
                    reader.skip_rule();
                }
            }
        }
    }
    // A textbook quotes a terminal only where it must, so there `'x'` is `x`.
    literals.resolve(&mut reader.ast, matches!(reader.dialect.arrow, "=" | "::="));
    reader.ast
}

/// An error has been reported, and the rest of the rule is to be skipped.
struct Reported;

struct Reader<'s, 'f> {
    text: &'s str,
    input: Input<'s>,
    /// An earlier state of the input, from which to go on when tokens must be taken back.
    start: Input<'s>,
    dialect: Dialect<'s>,
    ahead: VecDeque<Token<'s>>,
    previous: Span,
    ast: Ast<'s>,
    findings: &'f mut Findings,
}

impl<'s> Reader<'s, '_> {
    fn peek(&mut self, distance: usize) -> Token<'s> {
        while self.ahead.len() <= distance {
            self.ahead.push_back(self.dialect.token(&mut self.input));
        }
        let token = self.ahead[distance];
        if self.findings.has_stopped() {
            Token { kind: Kind::End, text: "", ..token }
        } else {
            token
        }
    }

    fn advance(&mut self) -> Token<'s> {
        let token = self.peek(0);
        self.ahead.pop_front();
        self.previous = token.span;
        token
    }

    fn is_at(&mut self, marks: &[&str]) -> bool {
        let token = self.peek(0);
        token.kind == Kind::Mark && marks.contains(&token.text)
    }

    fn skip(&mut self, marks: &[&str]) -> bool {
        self.is_at(marks) && self.advance().kind == Kind::Mark
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Result<T, Reported> {
        self.findings.push(diagnostic);
        Err(Reported)
    }

    fn unexpected<T>(&mut self, expected: &str, help: &str) -> Result<T, Reported> {
        let Token { kind, text, span, .. } = self.peek(0);
        self.fail(match kind {
            Kind::UnclosedQuote => mistakes::unclosed_quote(span),
            Kind::UnclosedComment => {
                mistakes::unclosed_comment(span, if text == "(*" { "*)" } else { "*/" })
            }
            _ => mistakes::unexpected(text, span, expected, help),
        })
    }

    /// How many words in a row stand next, on one line.
    fn words_ahead(&mut self) -> usize {
        (0..MOST_WORDS)
            .take_while(|&index| {
                self.peek(index).kind == Kind::Name && (index == 0 || !self.peek(index).starts_line)
            })
            .count()
    }

    /// The number of tokens in the left side that stands next, if one does.
    fn head_length(&mut self) -> Option<usize> {
        let first = self.peek(0);
        let may_have_words = self.dialect.arrow == "=" && first.starts_line;
        let length = match first.kind {
            Kind::Name if may_have_words => self.words_ahead(),
            Kind::Name | Kind::Angle => 1,
            _ => return None,
        };
        // Where terminals are bare, `id = expr` within a line is no rule.
        let may_begin = first.starts_line
            || self.dialect.quotes_terminals
            || self.text[self.previous.range()].ends_with([';', '.']);
        (may_begin && self.peek(length).kind == Kind::Arrow).then_some(length)
    }

    /// The next tokens as one name.
    fn joined(&mut self, count: usize) -> Cow<'s, str> {
        match self.peek(0) {
            Token { kind: Kind::Angle, text, .. } => angle_value(text),
            Token { text, .. } if count == 1 => bare_value(text),
            _ => (0..count).map(|index| self.peek(index).text).collect::<Vec<_>>().join(" ").into(),
        }
    }

    fn take_name(&mut self, count: usize) -> (Cow<'s, str>, Span) {
        let (name, first) = (self.joined(count), self.peek(0).span);
        (0..count).for_each(|_| _ = self.advance());
        (name, first.to(self.previous))
    }

    fn is_at_terminator(&mut self) -> bool {
        let is_last = |next: Token| next.starts_line || next.kind == Kind::End;
        self.is_at(&[";", "."])
            && (self.dialect.quotes_terminals
                || (self.dialect.arrow == "="
                    && (is_last(self.peek(1)) || self.peek(2).kind == Kind::Arrow)))
    }

    fn is_at_rule_end(&mut self) -> bool {
        matches!(self.peek(0).kind, Kind::End | Kind::TokensMark)
            || self.is_at_terminator()
            || self.head_length().is_some()
    }

    fn skip_rule(&mut self) {
        while !self.is_at_rule_end() {
            self.advance();
        }
        self.skip(&[";", "."]);
    }

    fn rule(&mut self) -> Result<(), Reported> {
        let arrow = self.dialect.arrow;
        // After a terminator, a name of several words may begin anywhere.
        let words = self.words_ahead();
        let Some(length) = self
            .head_length()
            .or((words > 0 && arrow == "=" && self.peek(words).kind == Kind::Arrow)
                .then_some(words))
        else {
            let first = self.peek(0);
            let error = match first.kind {
                Kind::Name | Kind::Angle => self.fail(
                    Diagnostic::error(Code::MissingArrow, format!("{} begins a rule, but no `{arrow}` follows", code(first.text)))
                        .at(first.span.behind(), format!("expected `{arrow}` here"))
                        .with_help("a rule is a name, the arrow that the other rules have, and an expression; other text goes in a comment"),
                ),
                _ => self.unexpected("a rule", &format!("a rule is a name, `{arrow}` and an expression")),
            };
            self.advance();
            return error;
        };
        let (name, span) = self.take_name(length);
        let name = self.ast.name(name);
        self.advance();
        let alternatives = self.alternatives(0)?;
        if !self.is_at_rule_end() {
            return self.unexpected(
                "a symbol, `|` or the end of the rule",
                "no bracket is open here; if it is a terminal, quote it",
            );
        }
        self.skip(&[";", "."]);
        self.ast.add_rule(name, span, &alternatives);
        Ok(())
    }
}
