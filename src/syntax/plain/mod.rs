//! The plain and compact notations: textbook grammars, classic BNF and NLTK's `.cfg`.
//!
//! The text is parsed into an [`Outline`]; `guess` decides on its [`Layout`] and [`Spacing`]; and
//! this module builds the AST accordingly.

mod heads;
pub(super) mod marks;
pub(super) mod outline;

use heads::name_of;
pub(super) use heads::{Heads, is_letter_name};
use marks::{angle_value, bare_value, literal_value};
use outline::{Kind, Outline, Token};

use super::ast::{Alternative, Ast, Item, ItemKind, NameId};
use super::findings::Findings;
use super::guess::doubts;
use super::guess::layout::{Layout, RuleText};
use super::guess::spacing::{Spacing, Words, doubtful_note, split_note};
use super::{Notation, ReadOptions, mistakes};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{TerminalForm, is_epsilon_word};
use crate::source::Span;
use crate::text::code;

/// Also says which of the two notations it was.
pub(super) fn read<'s>(
    outline: &Outline<'s>,
    layout: &Layout,
    options: &ReadOptions,
    findings: &mut Findings,
) -> (Ast<'s>, Notation) {
    let heads = Heads::of(outline, layout);
    let words = Words { heads: &heads, epsilons: &options.epsilons };
    let spacing = match options.spacing {
        Some(Notation::Plain) => Spacing::Plain,
        Some(_) => words.compact(),
        None => words.guess(outline, layout),
    };
    let mut reader = Reader {
        outline,
        words,
        spacing,
        ast: Ast::with_names(heads.names.clone()),
        items: Vec::new(),
        tokens: Vec::new(),
        alternatives: Vec::new(),
        findings,
    };
    for (rule, &name) in layout.rules.iter().zip(&heads.of_rules) {
        reader.rule(name, rule, layout.body(rule));
    }
    let mut ast = reader.ast;
    ast.start = layout.start.map(|name| (ast.name(name_of(outline, name)), outline.span(name)));
    if let Some(first) = layout.rules.first().filter(|_| !findings.has_errors()) {
        if options.epsilons.is_empty() {
            doubts::check_perhaps_epsilon(&ast, &heads, findings);
        }
        doubts::check_comments(outline, &ast, &heads, findings);
        doubts::check_marks(&ast, outline.text_of(first.arrow), findings);
    }
    (
        ast,
        if matches!(spacing, Spacing::Letters | Spacing::Words) {
            Notation::Compact
        } else {
            Notation::Plain
        },
    )
}

struct Reader<'a, 's> {
    outline: &'a Outline<'s>,
    words: Words<'a, 's>,
    spacing: Spacing,
    ast: Ast<'s>,
    /// These three are buffers, kept from rule to rule.
    tokens: Vec<Token>,
    items: Vec<Item>,
    alternatives: Vec<Alternative>,
    findings: &'a mut Findings,
}

impl<'s> Reader<'_, 's> {
    fn rule(&mut self, name: NameId, rule: &RuleText, body: &[Token]) {
        let mut opener = rule.arrow;
        let mut tokens = std::mem::take(&mut self.tokens);
        let mut index = 0;
        while !self.findings.has_stopped() {
            let token = body.get(index).copied();
            match token {
                Some(Token { kind: Kind::Closer, .. }) => {}
                Some(bar) if self.is_double_bar_terminal(body, index) => {
                    tokens.push(bar.through(body[index + 1]).with(Kind::Word));
                    index += 1;
                }
                Some(token) if token.kind != Kind::Bar => tokens.push(token),
                _ => {
                    if let Some(last) =
                        tokens.pop_if(|last| doubts::is_probability(self.outline.text_of(*last)))
                    {
                        self.findings.once("probability", || {
                            doubts::probability(self.outline.text_of(last), self.outline.span(last))
                        });
                    }
                    let place = tokens.first().copied().unwrap_or(opener);
                    self.symbols(&tokens);
                    self.alternatives
                        .push(self.ast.alternative(&mut self.items, self.outline.span(place)));
                    tokens.clear();
                    let Some(bar) = token else { break };
                    opener = bar;
                }
            }
            index += 1;
        }
        self.ast.add_rule(name, self.outline.span(rule.head), &self.alternatives);
        self.alternatives.clear();
        self.tokens = tokens;
    }

    /// `E -> E || T` has an operator where `A -> a||b` has an empty alternative.
    fn is_double_bar_terminal(&mut self, body: &[Token], index: usize) -> bool {
        let [first, second, ref after @ ..] = body[index..] else { return false };
        if first.kind != Kind::Bar || second.kind != Kind::Bar || !first.touches(second) {
            return false;
        }
        let (before, after) = (body[..index].last(), after.first());
        let stands_free = before.is_none_or(|before| !before.touches(first))
            && after.is_none_or(|&after| !second.touches(after));
        let is_operand = |token: Option<&Token>| {
            token.is_some_and(|&token| self.words.heads.contains(&name_of(self.outline, token)))
        };
        let is_terminal = stands_free || (is_operand(before) && is_operand(after));
        self.findings.once("double bar", || {
            doubts::double_bar(is_terminal, self.outline.span(first.through(second)))
        });
        is_terminal
    }

    fn push(&mut self, kind: ItemKind, span: Span) {
        self.items.push(Item { kind, span });
    }

    fn symbols(&mut self, tokens: &[Token]) {
        for (index, &token) in tokens.iter().enumerate() {
            let (text, span) = (self.outline.text_of(token), self.outline.span(token));
            let is_glued = index > 0 && tokens[index - 1].touches(token);
            match token.kind {
                Kind::Literal => {
                    let value = literal_value(text);
                    if !value.is_empty() {
                        let name = self.ast.name(value);
                        self.push(ItemKind::Terminal(name, TerminalForm::Literal), span);
                    }
                }
                Kind::Angle => self.angle(text, span, is_glued),
                Kind::UnclosedComment => self.findings.push(mistakes::unclosed_comment(span, "*/")),
                Kind::UnclosedQuote => self.findings.push(mistakes::unclosed_quote(span)),
                _ => self.word(text, span, tokens.len() == 1),
            }
        }
    }

    fn angle(&mut self, text: &'s str, span: Span, is_glued: bool) {
        let heads = self.words.heads;
        let value = angle_value(text);
        let is_defined = heads.contains(&value);
        // Where no rule is written so, the brackets of `S -> <S>S` and `id<T>` are terminals.
        if !heads.has_angles
            && !text.contains(char::is_whitespace)
            && (self.spacing == Spacing::Letters || (is_defined && is_glued))
        {
            return self.word(text, span, false);
        }
        if is_defined && !heads.has_angles {
            self.findings.once("angles", || doubts::brackets_around_a_rule(text, span));
        }
        if is_defined || !is_epsilon_word(&value) {
            let name = self.ast.name(value);
            self.push(ItemKind::Name(name, TerminalForm::Reference), span);
        }
    }

    fn word(&mut self, word: &'s str, span: Span, is_alone: bool) {
        let heads = self.words.heads;
        if let Some(name) = heads.find_bare(word) {
            return self.push(ItemKind::Name(name, TerminalForm::Bare), span);
        }
        if self.words.is_plainly_whole(word, self.spacing) {
            return self.bare_symbol(word, span, is_alone);
        }
        let is_half_bracketed =
            |stem: Option<&str>| heads.has_angles && stem.is_some_and(|stem| heads.contains(stem));
        if is_half_bracketed(word.strip_prefix('<')) || is_half_bracketed(word.strip_suffix('>')) {
            let diagnostic = Diagnostic::error(
                Code::Unclosed,
                format!("{} lacks one of its angle brackets", code(word)),
            );
            return self.findings.push(
                diagnostic
                    .at(span, "expected `<name>`")
                    .with_help("add the bracket; if this is a terminal, quote it"),
            );
        }
        let pieces = self.words.split(word, self.spacing, is_alone);
        if pieces.len() > 1 {
            self.findings.once("split", || split_note(self.spacing, word, &pieces, span));
        } else if self.spacing == Spacing::MostlyPlain && self.words.is_doubtful(word) {
            self.findings.once("unsplit", || doubtful_note(word, span));
        }
        let mut start = span.start();
        for (index, &piece) in pieces.iter().enumerate() {
            let piece_span = Span::new(span.source(), start..start + piece.len());
            start += piece.len();
            if index > 0 {
                self.findings.count_symbol(piece_span);
            }
            self.bare_symbol(piece, piece_span, is_alone && pieces.len() == 1);
        }
    }

    fn bare_symbol(&mut self, word: &'s str, span: Span, is_alone: bool) {
        let heads = self.words.heads;
        let is_rule = heads.contains_bare(word);
        if !is_rule && (is_epsilon_word(word) || word == "#") {
            // Beside other symbols, `λ` is the lambda calculus's.
            let is_dropped = is_alone || word != "λ";
            if !is_alone {
                self.findings.once("inner epsilon", || {
                    doubts::epsilon_among_symbols(word, is_dropped, span)
                });
            }
            if is_dropped {
                return;
            }
        }
        let name = self.ast.name(bare_value(word));
        if !is_rule && heads.has_angles && heads.contains(word) {
            self.findings.once("bare word", || doubts::bare_word_like_a_rule(word, span));
            return self.push(ItemKind::Terminal(name, TerminalForm::Token), span);
        }
        self.push(ItemKind::Name(name, TerminalForm::Bare), span);
    }
}
