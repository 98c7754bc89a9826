//! Reads one ANTLR file.

use super::token::{Kind, Token, token};
use super::{Collected, Dependency};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::TerminalForm;
use crate::limits::MAX_NESTING;
use crate::source::Span;
use crate::syntax::ast::{Alternative, Item, ItemKind, Repetition};
use crate::syntax::findings::Findings;
use crate::syntax::literals::{literal_item, quoted_name, unescaped};
use crate::syntax::mistakes;
use crate::syntax::scan::{Input, is_name_character};
use crate::text::code;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    Import,
    Vocabulary,
}

/// Returns the other files that this one names.
pub(super) fn read(
    mut input: Input,
    role: Role,
    collected: &mut Collected,
    findings: &mut Findings,
) -> Vec<Dependency> {
    let current = token(&mut input, false, findings);
    let mut reader = Reader {
        input,
        current,
        previous: current,
        is_in_lexer_rule: false,
        role,
        dependencies: Vec::new(),
        collected,
        findings,
    };
    if reader.header().is_err() {
        reader.skip_rule();
    }
    while reader.current.kind != Kind::End {
        if reader.definition().is_err() {
            reader.skip_rule();
        }
    }
    reader.dependencies
}

/// An error has been reported, and the rest of the rule is to be skipped.
struct Reported;

/// A name at the very end of some alternatives, after the span of what came before it.
type LastName<'t> = (Span, Token<'t>);

struct Reader<'t, 'a, 's> {
    input: Input<'t>,
    current: Token<'t>,
    previous: Token<'t>,
    is_in_lexer_rule: bool,
    role: Role,
    dependencies: Vec<Dependency>,
    collected: &'a mut Collected<'s>,
    findings: &'a mut Findings,
}

impl<'t> Reader<'t, '_, '_> {
    fn advance(&mut self) -> Token<'t> {
        let next = token(&mut self.input, self.is_in_lexer_rule, self.findings);
        let next = if self.findings.has_stopped() {
            Token { kind: Kind::End, text: "", ..next }
        } else {
            next
        };
        self.previous = std::mem::replace(&mut self.current, next);
        self.previous
    }

    fn skip(&mut self, text: &str) -> bool {
        self.current.is(text) && self.advance().is(text)
    }

    fn skip_kind(&mut self, kind: Kind) -> Option<Token<'t>> {
        (self.current.kind == kind).then(|| self.advance())
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Result<T, Reported> {
        self.findings.push(diagnostic);
        Err(Reported)
    }

    fn unexpected<T>(&mut self, expected: &str, help: &str) -> Result<T, Reported> {
        let Token { kind, text, span } = self.current;
        self.fail(if kind == Kind::UnclosedQuote {
            mistakes::unclosed_quote(span)
        } else {
            mistakes::unexpected(text, span, expected, help)
        })
    }

    fn expect(&mut self, text: &str, help: &str) -> Result<(), Reported> {
        if self.skip(text) { Ok(()) } else { self.unexpected(&format!("`{text}`"), help) }
    }

    fn expect_kind(
        &mut self,
        kind: Kind,
        expected: &str,
        help: &str,
    ) -> Result<Token<'t>, Reported> {
        self.skip_kind(kind).map_or_else(|| self.unexpected(expected, help), Ok)
    }

    fn skip_rule(&mut self) {
        while self.current.kind != Kind::End && !self.advance().is(";") {}
        self.is_in_lexer_rule = false;
    }

    fn header(&mut self) -> Result<(), Reported> {
        const HELP: &str = "an ANTLR file begins `grammar Name;`";
        let first = self.current;
        let is_lexer = self.skip("lexer");
        self.skip("parser");
        self.expect("grammar", HELP)?;
        self.expect_kind(Kind::Name, "the grammar's name", HELP)?;
        if is_lexer && self.role == Role::Main {
            self.findings.stop(
                Diagnostic::error(
                    Code::LexerGrammar,
                    "this is a lexer grammar, which has tokens but no parser rules",
                )
                .at(first.span.to(self.previous.span), "")
                .with_help("give the parser grammar that names this one in its `tokenVocab`"),
            );
        }
        self.expect(";", HELP)
    }

    /// Anything at the top level of the file.
    fn definition(&mut self) -> Result<(), Reported> {
        const HELP: &str = "a rule is a name, `:`, alternatives parted by `|`, and `;`";
        if self.current.is("@") {
            return self.named_action();
        }
        let name = self.expect_kind(Kind::Name, "a rule", HELP)?;
        match (name.text, self.current.kind) {
            ("options", Kind::Action) => self.options(),
            ("tokens" | "channels" | "catch" | "finally", Kind::Action) => _ = self.advance(),
            ("catch", Kind::Brackets) => _ = (self.advance(), self.skip_kind(Kind::Action)),
            ("import", Kind::Name) => self.imports()?,
            ("mode", Kind::Name) => self.skip_rule(),
            ("fragment", Kind::Name) => {
                let name = self.advance();
                self.lexer_rule(name, false)?;
            }
            ("public" | "private" | "protected", Kind::Name) => {}
            _ if name.is_token_name() => self.lexer_rule(name, true)?,
            _ => self.parser_rule(name)?,
        }
        Ok(())
    }

    /// `@parser::members { … }`.
    fn named_action(&mut self) -> Result<(), Reported> {
        while self.skip("@") || self.skip("::") || self.skip_kind(Kind::Name).is_some() {}
        self.expect_kind(Kind::Action, "`{`", "a named action is `@name { … }`").map(drop)
    }

    fn options(&mut self) {
        let block = self.advance();
        let mut input = Input::new_extra(block.text.trim_start_matches('{'), block.span.source());
        let mut ignored = Findings::new(0);
        let tokens = std::iter::repeat_with(|| token(&mut input, false, &mut ignored))
            .take_while(|token| token.kind != Kind::End);
        if let Some(value) = tokens.skip_while(|token| !token.is("tokenVocab")).nth(2) {
            // Only the file beside this one is meant, whatever folders are named.
            let name = value
                .text
                .rsplit(|c| !is_name_character(c) && c != '\'')
                .next()
                .unwrap_or("")
                .trim_matches('\'');
            let start = block.span.start() + 1;
            let span = Span::new(
                block.span.source(),
                start + value.span.start()..start + value.span.end(),
            );
            self.dependencies.push(Dependency { name: name.to_owned(), span, is_vocabulary: true });
        }
    }

    fn imports(&mut self) -> Result<(), Reported> {
        const HELP: &str = "write `import A, B;`";
        loop {
            let mut name = self.expect_kind(Kind::Name, "a grammar's name", HELP)?;
            if self.skip("=") {
                name = self.expect_kind(Kind::Name, "a grammar's name", HELP)?;
            }
            self.dependencies.push(Dependency {
                name: name.text.to_owned(),
                span: name.span,
                is_vocabulary: false,
            });
            if !self.skip(",") {
                return self.expect(";", HELP);
            }
        }
    }

    /// Whether this file's definition of the rule is the one that counts.
    fn claims(&mut self, name: Token) -> bool {
        let (id, home) = (self.collected.ast.copied_name(name.text), name.span.source());
        *self.collected.homes.entry(id).or_insert(home) == home
    }

    fn lexer_rule(&mut self, name: Token, is_token: bool) -> Result<(), Reported> {
        if self.skip("options") {
            self.skip_kind(Kind::Action);
        }
        self.is_in_lexer_rule = true;
        self.expect(":", "a lexer rule is a name, `:`, a pattern and `;`")?;
        let literal = self.skip_kind(Kind::Literal);
        while self.skip_kind(Kind::Action).is_some() {
            self.skip("?");
        }
        let mut is_just_literal = self.current.is(";") || self.current.is("->");
        while !self.current.is(";") {
            if self.current.is(":") || matches!(self.current.kind, Kind::End | Kind::UnclosedQuote)
            {
                return self
                    .unexpected("`;`", &format!("end the rule for {} with `;`", code(name.text)));
            }
            is_just_literal &= !self.advance().is("|");
        }
        self.skip_rule();
        if self.claims(name) && is_token {
            let Collected { ast, literals, .. } = self.collected;
            let token = ast.copied_name(name.text);
            literals.declare_token(token);
            if let Some(literal) = literal.filter(|_| is_just_literal) {
                literals.declare_alias(quoted_name(ast, '\'', &unescaped(literal.text)), token);
            }
        }
        Ok(())
    }

    fn parser_rule(&mut self, mut name: Token<'t>) -> Result<(), Reported> {
        loop {
            self.prequel()?;
            self.expect(":", &format!("type `:` after {}", code(name.text)))?;
            let is_kept = self.role != Role::Vocabulary && self.claims(name);
            let (alternatives, last_name) = self.alternatives(0)?;
            if is_kept {
                let id = self.collected.ast.copied_name(name.text);
                self.collected.ast.add_rule(id, name.span, &alternatives);
            }
            // A name and a colon are the next rule, which is read although this one is open.
            let Some((end, next)) = last_name.filter(|_| self.current.is(":")) else {
                return self.expect(
                    ";",
                    "a terminal that is punctuation goes in single quotes, and a rule ends in `;`",
                );
            };
            self.findings.push(
                Diagnostic::error(
                    Code::Syntax,
                    format!("the rule for {} does not end in `;`", code(name.text)),
                )
                .at(end.behind(), "expected `;` here")
                .with_help("type `;` after the last alternative"),
            );
            if next.is_token_name() {
                return self.lexer_rule(next, true);
            }
            name = next;
        }
    }

    /// What may stand between a rule's name, or a block's `(`, and its colon.
    fn prequel(&mut self) -> Result<(), Reported> {
        loop {
            match self.current.text {
                "@" => self.named_action()?,
                "options" | "returns" | "locals" => {
                    _ = (self.advance(), self.skip_kind(Kind::Action))
                }
                "throws" => {
                    self.advance();
                    while self.skip_kind(Kind::Name).is_some() && (self.skip(",") || self.skip("."))
                    {
                    }
                }

                _ if self.current.kind == Kind::Brackets => _ = self.advance(),
                _ => return Ok(()),
            }
        }
    }

    fn alternatives(
        &mut self,
        depth: usize,
    ) -> Result<(Vec<Alternative>, Option<LastName<'t>>), Reported> {
        let (mut alternatives, mut items) = (Vec::new(), Vec::new());
        loop {
            let opener = self.previous.span;
            self.findings.count_alternative(opener);
            let mut last_name = None;
            while !matches!(self.current.text, "|" | ")" | ";" | ":" | "") {
                last_name =
                    (self.current.kind == Kind::Name).then_some((self.previous.span, self.current));
                items.extend(self.element(depth)?);
            }
            alternatives.push(self.collected.ast.alternative(&mut items, opener));
            if !self.skip("|") {
                return Ok((alternatives, last_name));
            }
        }
    }

    /// `None` for what is no part of the grammar.
    fn element(&mut self, depth: usize) -> Result<Option<Item>, Reported> {
        const HELP: &str = "a terminal that is punctuation goes in single quotes, as in `'+'`";
        let is_expected = matches!(self.current.kind, Kind::Name | Kind::Literal | Kind::Action)
            || ["(", ".", "~", "<", "#"].contains(&self.current.text);
        if !is_expected {
            return self.unexpected("a name, a literal, `(`, `|` or `;`", HELP);
        }
        let first = self.advance();
        let item = match (first.kind, first.text) {
            (Kind::Action, _) => {
                if self.skip("?") {
                    self.warn(
                        "predicates",
                        "a predicate was left out, so the language may be larger than the parser's",
                        first.span,
                    );
                }
                return Ok(None);
            }
            (_, "<") => return self.skip_through(">", first).map(|()| None),
            (_, "#") => {
                return self
                    .expect_kind(Kind::Name, "a label", "an alternative's label is `# Name`")
                    .map(|_| None);
            }
            (Kind::Name, _) if self.skip("=") || self.skip("+=") => return Ok(None),
            (Kind::Name, _) => {
                self.skip_kind(Kind::Brackets);
                let name = self.collected.ast.copied_name(first.text);
                let kind = if first.is_token_name() {
                    ItemKind::Terminal(name, TerminalForm::Token)
                } else {
                    ItemKind::Name(name, TerminalForm::Reference)
                };
                Item { kind, span: first.span }
            }
            (Kind::Literal, _) if !self.current.is("..") => {
                literal_item(&mut self.collected.ast, '\'', &unescaped(first.text), first.span)
            }
            (_, "(") => self.block(first, depth + 1)?,
            _ => self.set(first)?,
        };
        self.findings.count_symbol(item.span);
        if self.current.is("<") {
            let opener = self.advance();
            self.skip_through(">", opener)?;
        }
        let repetition = match self.current.text {
            "?" => Repetition::Optional,
            "*" => Repetition::Any,
            "+" => Repetition::AtLeastOnce,
            _ => return Ok(Some(item)),
        };
        self.advance();
        // Greediness changes the parse, not the language.
        self.skip("?");
        Ok(Some(self.collected.ast.repeat(item, repetition, item.span.to(self.previous.span))))
    }

    fn block(&mut self, opener: Token, depth: usize) -> Result<Item, Reported> {
        if depth > MAX_NESTING {
            return self.fail(mistakes::too_deep(opener.span));
        }
        if ["options", "@", ":"].contains(&self.current.text) {
            self.prequel()?;
            self.expect(":", "a block's options end in `:`")?;
        }
        let (alternatives, _) = self.alternatives(depth)?;
        if !self.skip(")") {
            return self.fail(mistakes::unclosed_bracket("(", ")", opener.span));
        }
        Ok(self.collected.ast.add_group(
            &alternatives,
            Repetition::Once,
            opener.span.to(self.previous.span),
        ))
    }

    /// `.`, `~x`, `~(x | y)` or `'a'..'z'`, as one terminal named by its text.
    fn set(&mut self, first: Token) -> Result<Item, Reported> {
        let mut name = first.text.to_owned();
        let mut is_open = !first.is(".");
        while is_open {
            if !matches!(self.current.kind, Kind::Name | Kind::Literal)
                && !["(", "|", ")", ".."].contains(&self.current.text)
            {
                return self.unexpected("a token or a literal", "a set is `~TOKEN` or `~(A | B)`");
            }
            let last = self.advance();
            name.push_str(last.text);
            is_open = if name.starts_with("~(") {
                !last.is(")")
            } else {
                last.is("..") || self.current.is("..")
            };
        }
        let span = first.span.to(self.previous.span);
        self.warn(
            "sets",
            &format!("{} stands for many tokens, but was read as one terminal", code(&name)),
            span,
        );
        Ok(Item {
            kind: ItemKind::Terminal(self.collected.ast.name(name), TerminalForm::Token),
            span,
        })
    }

    fn skip_through(&mut self, closer: &str, opener: Token) -> Result<(), Reported> {
        while !self.skip(closer) {
            if self.current.is(";") || self.current.kind == Kind::End {
                return self.fail(mistakes::unclosed_bracket(opener.text, closer, opener.span));
            }
            self.advance();
        }
        Ok(())
    }

    fn warn(&mut self, topic: &'static str, message: &str, span: Span) {
        if self.role != Role::Vocabulary {
            self.findings.once(topic, || Diagnostic::warning(Code::Omitted, message).at(span, ""));
        }
    }
}
