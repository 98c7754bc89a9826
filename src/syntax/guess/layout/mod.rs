//! Which lines of a plain file begin a rule, and which go on with one.

mod terminator;
mod titles;

use std::ops::Range;

use super::note;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::is_epsilon_word;
use crate::syntax::findings::Findings;
use crate::syntax::plain::marks::is_strong_arrow;
use crate::syntax::plain::outline::{Kind, Line, Outline, Token};
use crate::text::code;

/// The rules of a file, each as one row of tokens.
#[derive(Default)]
pub(in crate::syntax) struct Layout {
    pub rules: Vec<RuleText>,
    pub start: Option<Token>,
    tokens: Vec<Token>,
}

pub(in crate::syntax) struct RuleText {
    pub head: Token,
    pub arrow: Token,
    body: Range<usize>,
}

impl Layout {
    pub(in crate::syntax) fn guess(outline: &Outline, findings: &mut Findings) -> Layout {
        let mut arranger = Arranger {
            outline,
            arrow: usual_arrow(outline),
            layout: Layout::default(),
            indent: 0,
            is_numbered: false,
            titles: Vec::new(),
            loose: Vec::new(),
            findings,
        };
        let has_inline_comments = quotes_all_terminals(outline);
        let mut lines = outline.lines.iter().peekable();
        let mut tokens = Vec::new();
        while let Some(line) = lines.next() {
            outline.tokens(line).clone_into(&mut tokens);
            // A left side alone on its line, with the arrow on the next.
            let is_lone_name =
                matches!(unnumbered(&tokens), [Token { kind: Kind::Word | Kind::Angle, .. }]);
            if let Some(next) = lines.next_if(|next| {
                is_lone_name
                    && line.indent <= next.indent
                    && arranger.leads_with_arrow(outline.tokens(next))
            }) {
                tokens.extend(outline.tokens(next));
            }
            if has_inline_comments {
                arranger.cut_inline_comment(&mut tokens);
            }
            arranger.place(line, &tokens);
        }
        arranger.finish()
    }

    pub(in crate::syntax) fn body(&self, rule: &RuleText) -> &[Token] {
        &self.tokens[rule.body.clone()]
    }

    pub(in crate::syntax) fn alternatives(&self) -> impl Iterator<Item = &[Token]> + Clone {
        self.rules.iter().flat_map(|rule| self.body(rule).split(|token| token.kind == Kind::Bar))
    }
}

fn unnumbered(tokens: &[Token]) -> &[Token] {
    &tokens[usize::from(tokens.first().is_some_and(|token| token.kind == Kind::Number))..]
}

/// A line's left side, arrow and the rest, if it has the shape of a rule.
pub(super) fn as_rule(tokens: &[Token]) -> Option<(Token, Token, &[Token])> {
    match unnumbered(tokens) {
        [head, arrow, rest @ ..] if arrow.kind == Kind::Arrow => Some((*head, *arrow, rest)),
        _ => None,
    }
}

/// The arrow that the least indented rules use: an unmistakable one if there is any, else the commonest.
pub(super) fn usual_arrow<'s>(outline: &Outline<'s>) -> Option<&'s str> {
    let arrows = outline
        .lines
        .iter()
        .filter_map(|line| Some((line.indent, outline.text_of(as_rule(outline.tokens(line))?.1))));
    let mut tally: Vec<(&str, u32, usize)> = Vec::new();
    for (indent, arrow) in arrows {
        match tally.iter_mut().find(|entry| entry.0 == arrow) {
            Some(entry) => *entry = (arrow, entry.1.min(indent), entry.2 + 1),
            None => tally.push((arrow, indent, 1)),
        }
    }
    // A lone `Grammar:` above indented rules does not set the arrow.
    let rank = |&(arrow, indent, count): &(&str, u32, usize)| {
        let is_strong = is_strong_arrow(arrow);
        (count == 1 && !is_strong, indent, !is_strong, std::cmp::Reverse(count))
    };
    tally.into_iter().min_by_key(rank).map(|entry| entry.0)
}

/// In classic BNF that quotes its terminals, a bare `;` can only begin a comment.
fn quotes_all_terminals(outline: &Outline) -> bool {
    let lines = outline
        .lines
        .iter()
        .map(|line| outline.tokens(line))
        .skip_while(|tokens| as_rule(tokens).is_none() && tokens.len() > 1);
    let before_semicolons = lines.clone().flat_map(|tokens| {
        tokens.iter().take_while(|&&token| !outline.text_of(token).starts_with(';'))
    });
    before_semicolons
        .clone()
        .all(|&token| token.kind != Kind::Word || is_epsilon_word(outline.text_of(token)))
        && before_semicolons.into_iter().any(|token| token.kind == Kind::Literal)
}

struct Arranger<'a> {
    outline: &'a Outline<'a>,
    arrow: Option<&'a str>,
    layout: Layout,
    /// Of the latest left side.
    indent: u32,
    /// Whether that had a number before it.
    is_numbered: bool,
    titles: Vec<Vec<Token>>,
    /// Lines that only a terminator could join to their rule, each with the token before it.
    loose: Vec<(Vec<Token>, Option<Token>)>,
    findings: &'a mut Findings,
}

impl Arranger<'_> {
    fn text(&self, token: Token) -> &str {
        self.outline.text_of(token)
    }

    fn leads_with_arrow(&self, tokens: &[Token]) -> bool {
        let text = self.text(tokens[0]);
        tokens[0].kind == Kind::Arrow
            && (is_strong_arrow(text) || self.arrow.is_none_or(|usual| usual == text))
    }

    fn cut_inline_comment(&mut self, tokens: &mut Vec<Token>) {
        let Some(place) = tokens
            .iter()
            .position(|&token| token.kind == Kind::Word && self.text(token).starts_with(';'))
        else {
            return;
        };
        if tokens[place..].iter().any(|&token| {
            token.kind == Kind::Word && self.text(token).contains(char::is_alphabetic)
        }) {
            let span = self.outline.span(tokens[place].through(tokens[tokens.len() - 1]));
            self.findings.once("inline comment", || {
                note(
                    "this was read as a comment, since the file quotes its terminals",
                    span,
                    "if the `;` is a terminal, quote it too",
                )
            });
            tokens.truncate(place + 1);
            tokens[place] = tokens[place].cut(1).with(Kind::Closer);
        }
    }

    fn place(&mut self, line: &Line, tokens: &[Token]) {
        if self.text(tokens[0]) == "%start" {
            return self.start_line(tokens);
        }
        let last = self.layout.rules.last().and_then(|rule| self.layout.body(rule).last().copied());
        let is_open = last.is_some_and(|last| last.kind == Kind::Bar);
        let is_first = self.layout.rules.is_empty();
        let is_deeper = !is_first && line.indent > self.indent;
        if let Some((head, arrow, rest)) = as_rule(tokens) {
            let is_usual = self.arrow == Some(self.text(arrow));
            let begins_rule = match is_strong_arrow(self.text(arrow)) {
                true => !is_deeper || self.arrow.is_some_and(is_strong_arrow),
                false if is_first => !self.is_caption(head, rest, is_usual),
                false if is_usual => !(is_deeper && is_open && self.text(arrow) != ":"),
                false => !is_deeper && !is_open,
            };
            if begins_rule {
                if !is_usual && !is_strong_arrow(self.text(arrow)) {
                    let message = format!(
                        "{} was read as an arrow, though other rules have another",
                        code(self.text(arrow))
                    );
                    self.findings.once("mixed arrows", || {
                        note(
                            message,
                            self.outline.span(arrow),
                            "if this line goes on with the rule above, indent it",
                        )
                    });
                }
                self.indent = line.indent;
                self.is_numbered = tokens[0].kind == Kind::Number;
                self.layout.rules.push(RuleText {
                    head,
                    arrow,
                    body: self.layout.tokens.len()..self.layout.tokens.len(),
                });
                return self.extend_rule(rest);
            }
        }
        if is_first {
            return self.titles.push(tokens.to_vec());
        }
        // Among numbered rules, `2 | Term` is the alternative with that number.
        let has_bare_number = self.is_numbered
            && !is_open
            && matches!(tokens, [number, Token { kind: Kind::Bar, .. }, ..] if self.text(*number).parse::<u32>().is_ok());
        match unnumbered(&tokens[usize::from(has_bare_number)..]) {
            [arrow, rest @ ..] if self.leads_with_arrow(&[*arrow]) => {
                self.extend_rule(&[arrow.with(Kind::Bar)][usize::from(is_open)..]);
                self.extend_rule(rest);
            }
            rest @ [Token { kind: Kind::Bar, .. }, ..] => {
                if last.is_none() || is_open {
                    let help = "if none was meant, delete this `|`; if one was, write `ε`";
                    self.findings.once("leading bar", || {
                        note(
                            "an empty alternative was read before this `|`",
                            self.outline.span(rest[0]),
                            help,
                        )
                    });
                }
                self.extend_rule(rest);
            }
            _ => {
                if !is_deeper && !is_open && tokens[0].kind != Kind::Closer {
                    self.loose.push((tokens.to_vec(), last));
                }
                self.extend_rule(tokens);
            }
        }
    }

    fn extend_rule(&mut self, tokens: &[Token]) {
        let as_symbol = |&token: &Token| {
            if matches!(token.kind, Kind::Arrow | Kind::Number) {
                token.with(Kind::Word)
            } else {
                token
            }
        };
        self.layout.tokens.extend(tokens.iter().map(as_symbol));
        if let Some(rule) = self.layout.rules.last_mut() {
            rule.body.end = self.layout.tokens.len();
        }
    }

    fn start_line(&mut self, tokens: &[Token]) {
        let span = self.outline.span(tokens[0].through(tokens[tokens.len() - 1]));
        match (tokens, self.layout.start) {
            ([_, name @ Token { kind: Kind::Word | Kind::Angle, .. }], None) => {
                self.layout.start = Some(*name)
            }
            (_, None) => self.findings.push(
                Diagnostic::error(Code::Syntax, "`%start` takes one name")
                    .at(span, "expected `%start NAME`")
                    .with_help("type the start symbol's name after `%start`, and nothing more"),
            ),
            (_, Some(first)) => self.findings.push(
                Diagnostic::error(Code::Syntax, "the start symbol is named twice")
                    .at(span, "again")
                    .at(self.outline.span(first), "first")
                    .with_help("delete one of the two lines"),
            ),
        }
    }

    fn finish(mut self) -> Layout {
        self.settle_titles();
        let terminator = self.terminator();
        for (line, before) in &self.loose {
            if terminator.is_none_or(|mark| self.ends_in(before.as_ref(), mark)) {
                self.findings.push(self.missing_arrow(line));
            }
        }
        for index in 0..self.layout.rules.len() {
            let body = self.layout.rules[index].body.clone();
            let last = self.layout.tokens[body.clone()].last().copied();
            if let Some(last) =
                last.filter(|last| terminator.is_some_and(|mark| self.ends_in(Some(last), mark)))
            {
                match last.range().len() {
                    1 => self.layout.rules[index].body.end -= 1,
                    length => self.layout.tokens[body.end - 1] = last.cut(length - 1),
                }
            }
        }
        self.layout
    }
}
