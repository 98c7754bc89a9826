//! Which lines of a plain file begin a rule, go on with one, or are a title; and whether a closing
//! `;` or `.` belongs to the grammar.

use std::ops::Range;

use super::{note, warning};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::is_epsilon_word;
use crate::syntax::findings::Findings;
use crate::syntax::plain::marks::{holds_strong_arrow, inside, is_strong_arrow};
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
        match unnumbered(tokens) {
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

    fn is_used(&self, name: Token) -> bool {
        let bare = |token: Token| {
            if token.kind == Kind::Angle { inside(self.text(token)) } else { self.text(token) }
        };
        let is_letter = bare(name).chars().count() == 1;
        let others = self
            .outline
            .lines
            .iter()
            .flat_map(|line| self.outline.tokens(line))
            .filter(|other| other.range().start > name.range().start);
        others.into_iter().any(|&other| {
            bare(other) == bare(name)
                || (is_letter && other.kind == Kind::Word && bare(other).contains(bare(name)))
        })
    }

    /// `Grammar:` or `Terminals: a, b` above the rules.
    fn is_caption(&self, head: Token, rest: &[Token], has_usual_arrow: bool) -> bool {
        const CAPTIONS_CHECKED: usize = 20;
        let has_bar = rest.iter().any(|token| token.kind == Kind::Bar);
        !has_usual_arrow && !has_bar && self.titles.len() < CAPTIONS_CHECKED && !self.is_used(head)
    }

    /// A line above the rules is a title, unless it looks like a rule that lost its arrow.
    fn settle_titles(&mut self) {
        const TITLE_LINES: usize = 20;
        for (index, title) in std::mem::take(&mut self.titles).into_iter().enumerate() {
            let whole = title[0].through(title[title.len() - 1]);
            let words = unnumbered(&title);
            let is_symbol =
                |&token: &Token| token.kind != Kind::Word || self.text(token).chars().count() <= 2;
            let is_count =
                words.len() <= 1 && self.text(whole).bytes().all(|byte| byte.is_ascii_digit());
            let is_caption = as_rule(&title).is_some()
                || self.text(whole).ends_with(':')
                || !self.text(whole).contains(char::is_alphabetic);
            let is_broken_rule = index >= TITLE_LINES
                || holds_strong_arrow(self.text(whole))
                || self.text(whole).contains("- >")
                || title
                    .iter()
                    .any(|token| matches!(token.kind, Kind::Bar | Kind::UnclosedComment))
                || (!is_caption
                    && words.len() > 1
                    && (words.iter().all(is_symbol) || self.mentions_rules(words)));
            if self.layout.rules.is_empty() || (is_broken_rule && !is_count) {
                self.findings.push(self.missing_arrow(&title));
            } else {
                let help =
                    "if it is a rule, give it an arrow; if not, `//` before it makes it a comment";
                self.findings.once("title", || {
                    note(
                        "this line above the rules was skipped as a title",
                        self.outline.span(whole),
                        help,
                    )
                });
            }
        }
    }

    /// Whether a line begins with a name that the rules use, or goes on with several that they do.
    fn mentions_rules(&self, words: &[Token]) -> bool {
        let is_word =
            |token: &Token| self.text(*token).chars().count() > 1 || self.text(*token) != "A";
        (self.is_used(words[0]) && is_word(&words[0]))
            || (words.len() <= 20 && words[1..].iter().all(|&word| self.is_used(word)))
    }

    fn missing_arrow(&self, line: &[Token]) -> Diagnostic {
        let line = if unnumbered(line).is_empty() { line } else { unnumbered(line) };
        let whole = line[0].through(line[line.len() - 1]);
        let (first, arrow) = (self.outline.span(line[0]), self.arrow.unwrap_or("->"));
        if let Some(&comment) = line.iter().find(|token| token.kind == Kind::UnclosedComment) {
            crate::syntax::mistakes::unclosed_comment(self.outline.span(comment), "*/")
        } else if matches!(line[0].kind, Kind::Arrow | Kind::Bar) {
            Diagnostic::error(
                Code::MissingName,
                format!("a rule cannot begin with {}", code(self.text(line[0]))),
            )
            .at(first, "expected a name")
            .with_help(format!("begin with the non-terminal's name: `A {arrow} …`"))
        } else if let Some(offset) = self.text(whole).find("- >") {
            let start = whole.range().start + offset;
            Diagnostic::error(Code::WrongArrow, "`- >` is not the arrow")
                .at(
                    crate::source::Span::new(self.outline.source, start..start + 3),
                    "expected `->`",
                )
                .with_help("type `->`, with no space inside")
        } else if holds_strong_arrow(self.text(whole)) {
            Diagnostic::error(Code::BadName, "the left side of this rule is not one name")
                .at(first, "expected a name, then the arrow")
                .with_help("a context-free rule has one non-terminal on its left; write a name of several words as `<two words>`")
        } else {
            Diagnostic::error(Code::MissingArrow, "this line is no rule: it has no arrow")
                .at(first.behind(), format!("expected `{arrow}` here"))
                .with_help(format!(
                    "type ` {arrow}` after {}; if the line goes on with the rule above, indent it",
                    code(self.text(line[0]))
                ))
        }
    }

    fn ends_in(&self, token: Option<&Token>, mark: char) -> bool {
        token.is_some_and(|&token| {
            matches!(token.kind, Kind::Word | Kind::Closer) && self.text(token).ends_with(mark)
        })
    }

    /// A mark that closes every rule is a terminator, unless it closes other alternatives as well.
    fn terminator(&mut self) -> Option<char> {
        let layout = &self.layout;
        let closed_by = |mark| {
            layout.rules.iter().filter(|rule| self.ends_in(layout.body(rule).last(), mark)).count()
        };
        let (mark, closed) = [';', '.', ',']
            .into_iter()
            .map(|mark| (mark, closed_by(mark)))
            .max_by_key(|&(_, count)| count)?;
        let is_open = |rule: &&RuleText| {
            layout
                .body(rule)
                .last()
                .is_none_or(|last| last.kind != Kind::Closer && !self.ends_in(Some(last), mark))
        };
        let closers = layout.rules.iter().filter_map(|rule| {
            layout
                .body(rule)
                .last()
                .filter(|&last| last.kind == Kind::Word && self.ends_in(Some(last), mark))
        });
        let first_closer = closers.clone().next().map(|&token| self.outline.span(token));
        if let Some(open) = layout.rules.iter().find(is_open) {
            // A list of rules has a comma after all but the last.
            if mark == ','
                && closed > 1
                && closed + 1 == layout.rules.len()
                && std::ptr::eq(open, &layout.rules[closed])
            {
                self.findings.once("terminator", || {
                    note(
                        "the `,` after each rule was skipped",
                        first_closer.unwrap_or_default(),
                        "if it is a terminal, quote it",
                    )
                });
                return Some(mark);
            }
            if let Some(span) = first_closer.filter(|_| closed * 2 > layout.rules.len()) {
                let help = format!(
                    "if it is meant to close the rules, add the missing `{mark}`; if not, quote it"
                );
                let diagnostic = warning(
                    format!(
                        "the closing `{mark}` was read as a terminal, since not every rule has one"
                    ),
                    span,
                    help,
                );
                self.findings
                    .push(diagnostic.at(self.outline.span(open.head), "this rule has none"));
            }
            return None;
        }
        let closes_inner = |rule: &RuleText| {
            layout
                .body(rule)
                .windows(2)
                .any(|pair| pair[1].kind == Kind::Bar && self.ends_in(Some(&pair[0]), mark))
        };
        let Some(span) = first_closer else { return (closed > 0).then_some(mark) };
        if mark == ',' && closed == layout.rules.len() {
            return None;
        } else if layout.rules.iter().any(closes_inner) {
            let message = format!(
                "the closing `{mark}` was read as a terminal, since it ends other alternatives too"
            );
            self.findings.push(note(
                message,
                span,
                format!("if it closes the rule, quote the other `{mark}`"),
            ));
            return None;
        } else if layout.rules.len() == 1 && self.arrow.is_some_and(is_strong_arrow) {
            self.findings.push(note(
                format!("the `{mark}` was read as the end of the rule"),
                span,
                "if it is a terminal, quote it",
            ));
        }
        Some(mark)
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
