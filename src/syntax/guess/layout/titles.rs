//! Classifies the lines above the first rule: a title is skipped, but a broken rule is an error.
//!
//! ```text
//! Grammar for lists         a title
//! Terminals: a, b           a caption: a title that has the shape of a rule
//! S  a S | b                a rule that lacks its arrow
//! ```

use super::{Arranger, as_rule, unnumbered};
use crate::syntax::characters::{contains_strong_arrow, inside, is_strong_arrow};
use crate::syntax::guess::outline::{Kind, Token};
use crate::syntax::interpretation::{Assumption, Part, Role};

impl Arranger<'_> {
    /// Whether the name appears again later in the file. A single letter also counts within a word,
    /// as `S` does in `aSb`.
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

    /// Whether a line above the rules that has the shape of a rule is only a caption, such as
    /// `Grammar:`, `Terminals: a, b` or `P = {`. `rest` holds the tokens after its arrow.
    pub(super) fn is_caption(&self, head: Token, rest: &[Token], has_usual_arrow: bool) -> bool {
        // `is_used` scans the whole file, so the number of checks is bounded.
        const CAPTIONS_CHECKED: usize = 20;
        let has_bar = rest.iter().any(|token| token.kind == Kind::Bar);
        // The sets of `G = (N, T, P, S)` may have the same names as non-terminals.
        let names_set = self.arrow.is_some_and(is_strong_arrow)
            && self.text(head).chars().count() == 1
            && rest
                .first()
                .is_none_or(|&first| self.text(first).starts_with('{') || !self.titles.is_empty());
        !has_usual_arrow
            && !has_bar
            && self.titles.len() < CAPTIONS_CHECKED
            && (names_set || !self.is_used(head))
    }

    /// Records each line above the rules as a comment, or as a stray line if it looks like a rule
    /// that lacks its arrow.
    pub(super) fn classify_titles(&mut self) {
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
                || contains_strong_arrow(self.text(whole))
                || self.text(whole).contains("- >")
                || title
                    .iter()
                    .any(|token| matches!(token.kind, Kind::Bar | Kind::UnclosedComment))
                || (!is_caption
                    && words.len() > 1
                    && (words.iter().all(is_symbol) || self.mentions_rules(words)));
            if self.arrangement.rules.is_empty() || (is_broken_rule && !is_count) {
                self.add_part(&title, Part::Stray);
            } else {
                self.set_role(whole, Role::Comment);
                self.assume(Assumption::Title, whole);
            }
        }
    }

    /// Whether the first word of a line appears again later in the file, or all its other words do.
    /// A first word `A` does not count, as it may be the English article.
    fn mentions_rules(&self, words: &[Token]) -> bool {
        let is_word =
            |token: &Token| self.text(*token).chars().count() > 1 || self.text(*token) != "A";
        (self.is_used(words[0]) && is_word(&words[0]))
            || (words.len() <= 20 && words[1..].iter().all(|&word| self.is_used(word)))
    }
}
