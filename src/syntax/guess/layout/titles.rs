//! Lines that are no rule: a title above the rules, or a rule that has lost its arrow.

use super::{Arranger, as_rule, unnumbered};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::guess::note;
use crate::syntax::mistakes;
use crate::syntax::plain::marks::{holds_strong_arrow, inside};
use crate::syntax::plain::outline::{Kind, Token};
use crate::text::code;

impl Arranger<'_> {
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
    pub(super) fn is_caption(&self, head: Token, rest: &[Token], has_usual_arrow: bool) -> bool {
        const CAPTIONS_CHECKED: usize = 20;
        let has_bar = rest.iter().any(|token| token.kind == Kind::Bar);
        !has_usual_arrow && !has_bar && self.titles.len() < CAPTIONS_CHECKED && !self.is_used(head)
    }

    /// A line above the rules is a title, unless it looks like a rule that lost its arrow.
    pub(super) fn settle_titles(&mut self) {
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

    pub(super) fn missing_arrow(&self, line: &[Token]) -> Diagnostic {
        let line = if unnumbered(line).is_empty() { line } else { unnumbered(line) };
        let whole = line[0].through(line[line.len() - 1]);
        let (first, arrow) = (self.outline.span(line[0]), self.arrow.unwrap_or("->"));
        if let Some(&comment) = line.iter().find(|token| token.kind == Kind::UnclosedComment) {
            mistakes::unclosed_comment(self.outline.span(comment), "*/")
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
                .at(Span::new(self.outline.source, start..start + 3), "expected `->`")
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
}
