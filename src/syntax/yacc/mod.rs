//! Yacc, Bison, goyacc and grmtools: the rules, and the declarations that bear on them.

mod token;

use token::{Kind, Token};

use super::ast::{Alternative, Ast, Item, ItemKind, NameId};
use super::findings::Findings;
use super::literals::{Literals, quoted_name, unescaped};
use super::mistakes;
use super::scan::Input;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::TerminalForm;
use crate::source::Span;
use crate::text::code;

pub(super) fn read<'s>(mut input: Input<'s>, findings: &mut Findings) -> Ast<'s> {
    let current = token::token(&mut input, findings);
    let mut reader = Reader {
        input,
        current,
        ahead: Vec::new(),
        ast: Ast::default(),
        literals: Literals::default(),
        is_grmtools: false,
        items: Vec::new(),
        findings,
    };
    let error = reader.ast.name("error");
    reader.literals.declare_token(error);
    reader.declarations();
    reader.rules();
    let Reader { mut ast, literals, is_grmtools, .. } = reader;
    literals.resolve(&mut ast, !is_grmtools);
    if !is_grmtools {
        mistakes::warn_of_undefined(
            &ast,
            "is neither declared as a token nor defined by a rule",
            findings,
        );
    }
    ast
}

struct Reader<'s, 'f> {
    input: Input<'s>,
    current: Token<'s>,
    /// The tokens after the current one that have been looked at.
    ahead: Vec<Token<'s>>,
    ast: Ast<'s>,
    literals: Literals,
    /// There `'X'`, `"X"` and `X` are one token; to Bison they are three.
    is_grmtools: bool,
    items: Vec<Item>,
    findings: &'f mut Findings,
}

impl<'s> Reader<'s, '_> {
    fn advance(&mut self) -> Token<'s> {
        let next = if self.ahead.is_empty() {
            token::token(&mut self.input, self.findings)
        } else {
            self.ahead.remove(0)
        };
        let next =
            if self.findings.has_stopped() { Token { kind: Kind::End, ..next } } else { next };
        std::mem::replace(&mut self.current, next)
    }

    fn peek(&mut self, distance: usize) -> Kind {
        while self.ahead.len() < distance {
            self.ahead.push(token::token(&mut self.input, self.findings));
        }
        self.ahead[distance - 1].kind
    }

    fn skip_if(&mut self, kind: Kind) -> Option<Token<'s>> {
        (self.current.kind == kind).then(|| self.advance())
    }

    /// Semicolons are optional, so only the colon tells a left side from a symbol.
    fn at_head(&mut self) -> bool {
        self.current.kind == Kind::Name
            && (self.peek(1) == Kind::Colon
                || (self.peek(1) == Kind::Reference && self.peek(2) == Kind::Colon))
    }

    fn unexpected(&mut self, expected: &str, help: &str) {
        let Token { kind, text, span } = self.current;
        self.findings.push(if kind == Kind::UnclosedQuote {
            mistakes::unclosed_quote(span)
        } else {
            mistakes::unexpected(text, span, expected, help)
        });
    }

    fn declarations(&mut self) {
        // Rules that were cut out of a file need no `%%`.
        if self.at_head() {
            return;
        }
        let has_section_mark = self.current.kind == Kind::Section || self.input.contains("%%");
        while self.skip_if(Kind::Section).is_none() {
            let kind = self.current.kind;
            match kind {
                _ if !has_section_mark && self.at_head() => {
                    return self.unexpected(
                        "`%%` before the first rule",
                        "a line `%%` parts the declarations from the rules",
                    );
                }
                Kind::End => {
                    return self.unexpected(
                        "`%%` and the rules",
                        "a line `%%` parts the declarations from the rules",
                    );
                }
                Kind::Directive => self.declaration(!has_section_mark),
                Kind::Code | Kind::Semicolon => _ = self.advance(),
                _ => {
                    self.unexpected(
                        "a declaration or `%%`",
                        "a declaration begins with `%`, and code stands in `%{ … %}`",
                    );
                    self.skip_arguments(!has_section_mark);
                }
            }
        }
    }

    fn declaration(&mut self, may_rule_follow: bool) {
        let directive = self.advance();
        match &directive.text[1..] {
            "token" | "term" | "0" => self.tokens(true),
            "left" | "right" | "nonassoc" | "precedence" | "binary" | "<" | ">" | "2" => {
                self.note_precedence(directive.span);
                self.tokens(false);
            }
            "start" => self.start(),
            "epp" | "grmtools" | "avoid_insert" | "actiontype" | "implicit_tokens"
            | "expect-unused" => self.is_grmtools = true,
            _ => {}
        }
        self.skip_arguments(may_rule_follow);
    }

    /// Among the declarations `name:` is no rule; grmtools has `%parse-param name: Type`.
    fn skip_arguments(&mut self, may_rule_follow: bool) {
        while !(matches!(self.current.kind, Kind::Directive | Kind::Section | Kind::End)
            || may_rule_follow && (self.current.kind == Kind::Semicolon || self.at_head()))
        {
            self.advance();
        }
    }

    fn start(&mut self) {
        let Some(name) = self.skip_if(Kind::Name) else {
            return self.unexpected("the start symbol", "type its name after `%start`");
        };
        if self.ast.start.is_some() || (self.current.kind == Kind::Name && !self.at_head()) {
            let message = "there are several start symbols, and the first was taken";
            self.findings.once("starts", || {
                Diagnostic::note(Code::Guess, message)
                    .at(name.span, "")
                    .with_help("`--start NAME` takes another")
            });
        }
        self.ast.start = self.ast.start.or(Some((self.ast.name(name.text), name.span)));
    }

    /// `<type> NAME 300 "alias" …`.
    fn tokens(&mut self, takes_aliases: bool) {
        let mut last = None;
        while !self.at_head() {
            let Token { kind, text, .. } = self.current;
            match kind {
                Kind::Name => {
                    let name = self.ast.name(text);
                    self.literals.declare_token(name);
                    last = Some(name);
                }
                Kind::Literal => {
                    let quoted = self.literal(text);
                    match last.take().filter(|_| takes_aliases && !text.starts_with('\'')) {
                        Some(token) => self.literals.declare_alias(quoted, token),
                        None => last = text.starts_with('\'').then_some(quoted),
                    }
                }
                Kind::UnclosedQuote => return self.unexpected("", ""),
                Kind::Tag | Kind::Number | Kind::Other => {}
                _ => break,
            }
            self.advance();
        }
    }

    fn literal(&mut self, text: &str) -> NameId {
        let text = text.strip_prefix("_(").map_or(text, |marked| &marked[..marked.len() - 1]);
        let (value, is_character) = (unescaped(text), text.starts_with('\''));
        self.is_grmtools |= is_character && value.chars().count() > 1;
        quoted_name(&mut self.ast, if is_character { '\'' } else { '"' }, &value)
    }

    fn note_precedence(&mut self, span: Span) {
        self.findings.once("precedence", || {
            Diagnostic::note(
                Code::Omitted,
                "precedence is no part of a context-free grammar, and was left out",
            )
            .at(span, "")
            .with_help(
                "the language is the same or larger, and what precedence settled is now ambiguous",
            )
        });
    }

    /// Up to the second `%%`, behind which is only code.
    fn rules(&mut self) {
        loop {
            let kind = self.current.kind;
            match kind {
                Kind::End | Kind::Section => return,
                Kind::Semicolon => _ = self.advance(),
                Kind::Code if self.current.text.starts_with("%{") => _ = self.advance(),
                Kind::Directive => self.declaration(true),
                _ if self.at_head() => self.rule(),
                _ => {
                    let name = self.current;
                    match kind {
                        Kind::Name => self.findings.push(
                            Diagnostic::error(
                                Code::MissingArrow,
                                format!("{} begins a rule, but no `:` follows", code(name.text)),
                            )
                            .at(name.span.behind(), "expected `:` here")
                            .with_help("type `:` after the name, or remove the `;` before it"),
                        ),
                        _ => self.unexpected(
                            "a rule",
                            "a rule is a name, `:`, and alternatives parted by `|`",
                        ),
                    }
                    self.advance();
                    self.skip_rule();
                }
            }
        }
    }

    fn skip_rule(&mut self) {
        while !matches!(self.current.kind, Kind::End | Kind::Section | Kind::Semicolon)
            && !self.at_head()
        {
            self.advance();
        }
    }

    fn rule(&mut self) {
        let head = self.advance();
        let name = self.ast.name(head.text);
        self.skip_if(Kind::Reference);
        let mut alternatives = Vec::new();
        loop {
            let opener = self.advance();
            self.is_grmtools |= opener.text.starts_with("->");
            alternatives.push(self.alternative(opener.span));
            // Bison lets alternatives go on after a semicolon.
            while self.skip_if(Kind::Semicolon).is_some() {}
            if self.current.kind != Kind::Bar {
                return self.ast.add_rule(name, head.span, &alternatives);
            }
        }
    }

    fn alternative(&mut self, mut if_empty: Span) -> Alternative {
        self.findings.count_alternative(if_empty);
        while !self.at_head() {
            let Token { kind, text, span } = self.current;
            let symbol = match (kind, text) {
                (Kind::Name, _) => {
                    Some(ItemKind::Name(self.ast.name(text), TerminalForm::Reference))
                }
                (Kind::Literal, _) => {
                    Some(ItemKind::Terminal(self.literal(text), TerminalForm::Literal))
                }
                (Kind::Code | Kind::Tag | Kind::Reference, _) => None,
                // The oldest Yaccs put `=` before an action.
                (Kind::Other, "=") if self.peek(1) == Kind::Code => None,
                (Kind::Directive, "%empty") => {
                    if_empty = span;
                    None
                }
                (
                    Kind::Directive,
                    "%prec" | "%=" | "%dprec" | "%merge" | "%expect" | "%expect-rr",
                ) => {
                    if matches!(text, "%prec" | "%=") {
                        self.note_precedence(span);
                    }
                    self.advance();
                    if !matches!(
                        self.current.kind,
                        Kind::Name | Kind::Literal | Kind::Number | Kind::Tag
                    ) {
                        self.unexpected(
                            &format!("the argument of `{text}`"),
                            "add it, or delete the directive",
                        );
                        continue;
                    }
                    None
                }
                (Kind::Bar | Kind::Semicolon | Kind::Section | Kind::End | Kind::Directive, _) => {
                    break;
                }
                _ => {
                    self.unexpected("a symbol, an action, `|` or `;`", "a terminal that is punctuation goes in quotes, as in `'+'`; Yacc has no `( )`, `*` or `?`");
                    self.skip_rule();
                    break;
                }
            };
            if let Some(kind) = symbol {
                self.findings.count_symbol(span);
                self.items.push(Item { kind, span });
            }
            self.advance();
        }
        self.ast.alternative(&mut self.items, if_empty)
    }
}
