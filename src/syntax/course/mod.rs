//! The course notation: `A -> a B | * B -> b * #`.
//!
//! After a mistake the reader goes on as if the likeliest repair had been made, so that each
//! mistake gives one report.

mod mistakes;
pub(super) mod token;

use token::{Kind, Token, Tokens};

use super::ast::{Alternative, Ast, Item, ItemKind};
use super::findings::Findings;
use super::scan::Input;
use crate::grammar::TerminalForm;

pub(super) fn read<'s>(input: Input<'s>, findings: &mut Findings) -> Ast<'s> {
    let mut reader = Reader {
        tokens: Tokens::new(input),
        previous: None,
        last_hash: input.rfind('#').unwrap_or(0),
        last_arrow: input.rfind("->").unwrap_or(0),
        ast: Ast::default(),
        items: Vec::new(),
        alternatives: Vec::new(),
        findings,
    };
    reader.grammar();
    reader.ast
}

struct Reader<'s, 'f> {
    tokens: Tokens<'s>,
    previous: Option<Token<'s>>,
    /// These offsets tell a `#` that comes too early from the one that ends the grammar.
    last_hash: usize,
    last_arrow: usize,
    ast: Ast<'s>,
    items: Vec<Item>,
    alternatives: Vec<Alternative>,
    findings: &'f mut Findings,
}

impl<'s> Reader<'s, '_> {
    fn advance(&mut self) -> Token<'s> {
        *self.previous.insert(self.tokens.advance())
    }

    fn grammar(&mut self) {
        while !self.findings.has_stopped() {
            let token = self.tokens.current;
            match token.kind {
                Kind::Name | Kind::BadName => self.rule(),
                Kind::Hash if token.span.start() < self.last_arrow => self.early_hash(),
                Kind::Hash | Kind::End => return self.ending(),
                Kind::Star => {
                    self.findings.push(mistakes::missing_name(token));
                    self.advance();
                }
                Kind::Arrow | Kind::WrongArrow | Kind::Bar => {
                    self.findings.push(mistakes::missing_name(token));
                    self.skip_rule();
                }
                Kind::Stray | Kind::Sign
                    if self.tokens.next.kind == Kind::End && self.previous.is_some() =>
                {
                    return self.findings.push(mistakes::wrong_hash(token));
                }
                Kind::Stray | Kind::Sign | Kind::Comment => {
                    self.findings.push(mistakes::stray(token, "a name or `#`"));
                    self.advance();
                }
            }
        }
    }

    fn ending(&mut self) {
        let (token, next) = (self.tokens.current, self.tokens.next);
        match self.previous {
            None if token.kind == Kind::End => self.findings.push(mistakes::no_rules(token.span)),
            None if next.kind == Kind::End => self.findings.push(mistakes::no_rules(token.span)),
            Some(last) if token.kind == Kind::End => {
                // A `#` that came too early has been reported, and is not missing as well.
                if self.last_hash == 0 {
                    self.findings.push(mistakes::missing_hash(last.span));
                }
            }
            _ if next.kind == Kind::End => {}
            _ => self.findings.push(mistakes::text_after_hash(token.span, next.span)),
        }
    }

    /// A `#` with rules behind it: a comment, or the end of an earlier version of the file.
    fn early_hash(&mut self) {
        let hash = self.advance();
        self.findings.push(mistakes::text_after_hash(hash.span, self.tokens.current.span));
        while !self.tokens.current.starts_line
            && !self.tokens.at_head()
            && self.tokens.current.kind != Kind::End
        {
            self.advance();
        }
    }

    fn rule(&mut self) {
        let star_before = self
            .previous
            .filter(|token| token.kind == Kind::Star && !self.tokens.current.starts_line);
        let head = self.advance();
        let arrow = self.tokens.current;
        if !matches!(arrow.kind, Kind::Arrow | Kind::WrongArrow | Kind::Sign) {
            self.findings.push(match arrow.kind {
                Kind::Stray | Kind::Comment => mistakes::stray(arrow, "`->`"),
                _ => mistakes::missing_arrow(head, star_before.map(|star| star.span)),
            });
            return self.skip_rule();
        }
        if arrow.kind == Kind::Sign
            && arrow.text == "-"
            && self.tokens.next.span.start() == arrow.span.end()
        {
            // `id-list -> …` has a hyphen in its name, not a broken arrow.
            self.findings.push(mistakes::stray(arrow, "`->`"));
            return self.skip_rule();
        }
        if head.kind == Kind::BadName {
            self.findings.push(mistakes::bad_name(head));
        }
        if arrow.kind != Kind::Arrow {
            self.findings.push(mistakes::wrong_arrow(arrow));
        }
        self.advance();
        let name = self.ast.name(head.text);
        self.right_side(head, arrow);
        self.ast.add_rule(name, head.span, &self.alternatives);
        self.alternatives.clear();
    }

    fn right_side(&mut self, head: Token<'s>, arrow: Token<'s>) {
        let (mut opener, mut last) = (arrow, arrow);
        while !self.findings.has_stopped() {
            if self.rule_is_over() {
                return self.findings.push(mistakes::missing_star(head, last));
            }
            let token = self.advance();
            match token.kind {
                Kind::Name => {
                    self.findings.count_symbol(token.span);
                    let kind = ItemKind::Name(self.ast.name(token.text), TerminalForm::Bare);
                    self.items.push(Item { kind, span: token.span });
                }
                Kind::Bar | Kind::Star => {
                    self.findings.count_alternative(token.span);
                    self.alternatives
                        .push(self.ast.alternative(&mut self.items, opener.span.to(token.span)));
                    if token.kind == Kind::Star {
                        return;
                    }
                    opener = token;
                }
                Kind::BadName => self.findings.push(mistakes::bad_name(token)),
                Kind::Arrow | Kind::WrongArrow => self.findings.push(mistakes::second_arrow(token)),
                Kind::Stray | Kind::Hash if self.rule_is_over() => {
                    return self.findings.push(mistakes::wrong_closer(head, token));
                }
                _ => self.findings.push(mistakes::stray(token, "a name, `|` or `*`")),
            }
            if token.kind != Kind::Comment {
                last = token;
            }
        }
    }

    fn rule_is_over(&self) -> bool {
        let token = self.tokens.current;
        let goes_on = matches!(self.tokens.next.kind, Kind::Star | Kind::Bar);
        token.kind == Kind::End
            || (token.kind == Kind::Hash && token.span.start() == self.last_hash && !goes_on)
            || self.tokens.at_head()
    }

    /// Passes the rest of a rule that makes no sense.
    fn skip_rule(&mut self) {
        while !self.rule_is_over() && self.advance().kind != Kind::Star {}
    }
}
