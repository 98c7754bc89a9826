//! The right side of an EBNF rule.

use super::token::{Kind, Token};
use super::{Reader, Reported};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{TerminalForm, is_epsilon_word};
use crate::limits::MAX_NESTING;
use crate::source::Span;
use crate::syntax::ast::{Alternative, Item, ItemKind, Repetition};
use crate::syntax::literals::{literal_item, unescaped};
use crate::syntax::mistakes;
use crate::syntax::plain::marks::inside;
use crate::syntax::scan::{cut, is_line_end};
use crate::text::code;

/// Each opening bracket, with its closer and its meaning.
const BRACKETS: [(&str, &str, Repetition); 5] = [
    ("(", ")", Repetition::Once),
    ("[", "]", Repetition::Optional),
    ("{", "}", Repetition::Any),
    ("(/", "/)", Repetition::Optional),
    ("(:", ":)", Repetition::Any),
];
const CLOSERS: &[&str] = &[")", "]", "}", "/)", ":)"];
const ELLIPSES: &[&str] = &["…", "...", ".."];

impl<'s> Reader<'s, '_> {
    pub(super) fn alternatives(&mut self, depth: usize) -> Result<Vec<Alternative>, Reported> {
        let (mut alternatives, mut items) = (Vec::new(), Vec::new());
        loop {
            let opener = self.previous;
            self.findings.count_alternative(opener);
            while !self.is_at_alternative_end() {
                let is_comma =
                    self.dialect.has_commas || (self.dialect.quotes_terminals && !items.is_empty());
                if self.peek(0).kind == Kind::Label || (is_comma && self.is_at(&[","])) {
                    self.advance();
                } else {
                    self.term(depth, &mut items)?;
                }
            }
            alternatives.push(self.ast.alternative(&mut items, opener));
            if !self.is_at_bar() {
                return Ok(alternatives);
            }
            let bar = self.advance();
            if bar.text == "/" && !self.dialect.has_commas {
                self.warn(
                    "ordered choice",
                    Code::NotContextFree,
                    "the ordered choice `/` was read as `|`".to_owned(),
                    bar.span,
                );
            }
        }
    }

    /// ISO also has `/` and `!` for the bar.
    fn is_at_bar(&mut self) -> bool {
        self.peek(0).kind == Kind::Bar
            || (self.dialect.quotes_terminals
                && self.is_at(if self.dialect.has_commas { &["/", "!"] } else { &["/"] }))
    }

    fn is_at_alternative_end(&mut self) -> bool {
        self.is_at_bar() || self.is_at(CLOSERS) || self.is_at_rule_end()
    }

    fn warn(&mut self, topic: &'static str, kind: Code, message: String, span: Span) {
        self.findings.once(topic, || Diagnostic::warning(kind, message).at(span, ""));
    }

    /// What has been read since `first`, as one terminal named by its text.
    fn terminal_by_text(&mut self, first: Span) -> Item {
        let span = first.to(self.previous);
        let name = self.text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
        Item { kind: ItemKind::Terminal(self.ast.name(name), TerminalForm::Token), span }
    }

    /// A factor, with the infix operators that bind tighter than a sequence.
    fn term(&mut self, depth: usize, items: &mut Vec<Item>) -> Result<(), Reported> {
        let first = self.peek(0).span;
        let Some(mut item) = self.factor(depth)? else { return Ok(()) };
        while self.dialect.quotes_terminals && self.skip(&["-"]) {
            // ISO's `{x}-` excepts the empty string.
            if self.is_at_alternative_end() || self.is_at(&[","]) {
                item = self.ast.without_empty(item).map_or_else(
                    || self.unexpected("what to except", "`{x}-` is one or more `x`"),
                    Ok,
                )?;
                break;
            }
            self.factor(depth)?;
            if !self.is_at(&["-"]) {
                item = self.terminal_by_text(first);
                let message = format!(
                    "a difference is not context-free, so {} was read as one terminal",
                    code(&self.text[item.span.range()])
                );
                self.warn("difference", Code::NotContextFree, message, item.span);
            }
        }
        // `a ++ b` is one or more `a` parted by `b`, and `a ** b` is any number.
        if self.dialect.quotes_terminals && self.is_at(&["++", "**"]) {
            let may_be_empty = self.advance().text == "**";
            let mut pair = Vec::from_iter(self.factor(depth)?.into_iter().chain([item]));
            let span = first.to(self.previous);
            let mut more = self.ast.alternative(&mut pair, span);
            more.span = span;
            let mut whole = vec![item, self.ast.add_group(&[more], Repetition::Any, span)];
            let whole = self.ast.alternative(&mut whole, span);
            item = self.ast.add_group(
                &[whole],
                if may_be_empty { Repetition::Optional } else { Repetition::Once },
                span,
            );
        }
        items.push(item);
        Ok(())
    }

    /// `None` for ε.
    fn factor(&mut self, depth: usize) -> Result<Option<Item>, Reported> {
        let first = self.peek(0);
        let is_count = first.kind == Kind::Name
            && self.dialect.arrow == "="
            && self.peek(1).text == "*"
            && first.text.bytes().all(|byte| byte.is_ascii_digit());
        let times = is_count.then(|| {
            self.advance();
            self.advance();
            Repetition::Exactly(first.text.parse().unwrap_or(u32::MAX))
        });
        let mut item = self.primary(depth)?;
        self.findings.count_symbol(first.span);
        loop {
            let operator = self.peek(0);
            let repetition = match operator.text {
                // Where terminals are bare, `a + b` has one, and `a+ b` an operator.
                _ if operator.kind != Kind::Mark
                    || (operator.follows_space && !self.dialect.quotes_terminals) =>
                {
                    break;
                }
                "?" => Repetition::Optional,
                "*" => Repetition::Any,
                "+" => Repetition::AtLeastOnce,
                "{" if !operator.follows_space
                    && self.peek(1).text.bytes().all(|byte| byte.is_ascii_digit()) =>
                {
                    return self.unexpected(
                        "`?`, `*` or `+`",
                        "EBNF has no counts in braces; write the copies out, or ISO's `3 * x`",
                    );
                }
                _ => break,
            };
            self.advance();
            item = item.map(|item| self.ast.repeat(item, repetition, item.span.to(operator.span)));
        }
        Ok(item.map(|item| {
            times.map_or(item, |times| self.ast.repeat(item, times, first.span.to(self.previous)))
        }))
    }

    fn primary(&mut self, depth: usize) -> Result<Option<Item>, Reported> {
        let first = self.peek(0);
        let is_open = !self.is_at_alternative_end();
        match first.kind {
            Kind::Name | Kind::Angle if is_open => return Ok(self.reference()),
            Kind::Literal => return Ok(self.literal()),
            Kind::Class => self.class(first),
            Kind::Mark
                if let Some(&(_, closer, repetition)) =
                    BRACKETS.iter().find(|bracket| bracket.0 == first.text) =>
            {
                return self.group(closer, repetition, depth + 1).map(Some);
            }
            Kind::Mark if first.text == "?" && self.dialect.arrow == "=" => {
                self.special_sequence(first)?
            }
            Kind::Mark if ELLIPSES.contains(&first.text) => {
                self.advance();
                self.warn(
                    "ellipsis",
                    Code::Guess,
                    format!("{} was read as one terminal", code(first.text)),
                    first.span,
                );
            }
            Kind::Mark | Kind::Arrow
                if is_open && (first.text == "$" || !self.dialect.quotes_terminals) =>
            {
                _ = self.advance()
            }
            _ => {
                return self.unexpected(
                    "a name, a literal or a bracket",
                    "a terminal that is punctuation goes in quotes",
                );
            }
        }
        Ok(Some(self.terminal_by_text(first.span)))
    }

    fn reference(&mut self) -> Option<Item> {
        let first = self.peek(0);
        // The words are one name, unless they are known one by one and only lack their commas.
        let words = if self.dialect.arrow == "=" { self.words_ahead().max(1) } else { 1 };
        let is_defined = |reader: &mut Self, count: usize| {
            let name = reader.joined(count);
            reader.dialect.defines(&name)
        };
        let count = match (2..=words).rev().find(|&count| is_defined(self, count)) {
            Some(count) => count,
            None if self.dialect.has_commas
                && !(0..words).all(|index| {
                    let word = self.peek(index).text;
                    self.dialect.defines(word)
                }) =>
            {
                words
            }
            None => 1,
        };
        let (name, span) = self.take_name(count);
        let form = match first.kind {
            _ if is_epsilon_word(&name) && !self.dialect.defines(&name) => return None,
            Kind::Angle => TerminalForm::Reference,
            _ if name.contains('^') => TerminalForm::Token,
            _ => TerminalForm::Bare,
        };
        Some(Item { kind: ItemKind::Name(self.ast.name(name), form), span })
    }

    fn literal(&mut self) -> Option<Item> {
        let Token { text, span, .. } = self.advance();
        if self.is_at(ELLIPSES) && self.peek(1).kind == Kind::Literal {
            self.advance();
            self.advance();
            return Some(self.terminal_by_text(span));
        }
        let is_escaped_quote = matches!(text, "'\\''" | "\"\\\"\"");
        let value = if is_escaped_quote || (self.dialect.has_escapes() && !text.starts_with('`')) {
            unescaped(text)
        } else {
            inside(text).to_owned()
        };
        (!value.is_empty()).then(|| literal_item(&mut self.ast, '\'', &value, span))
    }

    fn class(&mut self, class: Token) {
        self.advance();
        let letters = inside(class.text);
        if class.text.starts_with('[')
            && letters.len() > 3
            && letters.chars().all(char::is_alphabetic)
            && self.dialect.is_surely_class(letters).is_none()
        {
            let diagnostic = Diagnostic::note(
                Code::Guess,
                format!("{} was read as a character class", code(class.text)),
            );
            self.findings.once("class", || {
                diagnostic.at(class.span, "").with_help(
                    "for an option, put spaces inside the brackets, or write `?` after the name",
                )
            });
        }
    }

    /// ISO's `? any text ?`, which is not made of tokens.
    fn special_sequence(&mut self, opener: Token) -> Result<(), Reported> {
        let rest = &self.text[opener.span.end()..];
        let Some(length) =
            rest.find('?').filter(|&length| rest[..length].matches(is_line_end).count() <= 10)
        else {
            self.advance();
            return self.fail(mistakes::unclosed_bracket("?", "?", opener.span));
        };
        let end = opener.span.end() + length + 1;
        self.input = self.start;
        cut(&mut self.input, end - self.start.location_offset());
        self.start = self.input;
        self.ahead.clear();
        self.previous = Span::new(opener.span.source(), end - 1..end);
        Ok(())
    }

    fn group(
        &mut self,
        closer: &str,
        repetition: Repetition,
        depth: usize,
    ) -> Result<Item, Reported> {
        let opener = self.advance();
        if depth > MAX_NESTING {
            return self.fail(mistakes::too_deep(opener.span));
        }
        let alternatives = self.alternatives(depth)?;
        if !self.skip(&[closer]) {
            let found = self.peek(0).span;
            let diagnostic = mistakes::unclosed_bracket(opener.text, closer, opener.span);
            let diagnostic = if self.is_at(CLOSERS) {
                diagnostic.at(found, "this closes another kind")
            } else {
                diagnostic
            };
            return self.fail(diagnostic);
        }
        Ok(self.ast.add_group(&alternatives, repetition, opener.span.to(self.previous)))
    }
}
