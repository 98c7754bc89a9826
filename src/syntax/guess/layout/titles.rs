//! Classifies the lines above the first rule: a title is skipped, but a broken rule is an error.
//!
//! ```text
//! Grammar for lists         a title
//! Terminals: a, b           a caption: a title that has the shape of a rule
//! S  a S | b                a rule that lacks its arrow
//! ```

use super::{Arranger, as_rule, joined, unnumbered};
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
        let mut later = self
            .outline
            .lines
            .iter()
            .flat_map(|line| self.outline.tokens(line))
            .filter(|other| other.range().start > name.range().start);
        later.any(|&other| {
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
        const MAX_TITLE_LINES: usize = 20;
        for (index, title) in std::mem::take(&mut self.titles).into_iter().enumerate() {
            let whole = joined(&title);
            // A number by itself, such as the number of rules, is always skipped.
            let is_count = unnumbered(&title).len() <= 1
                && self.text(whole).bytes().all(|byte| byte.is_ascii_digit());
            let is_broken_rule = index >= MAX_TITLE_LINES || self.looks_like_broken_rule(&title);
            if self.arrangement.rules.is_empty() || (is_broken_rule && !is_count) {
                self.add_part(&title, Part::Stray);
            } else {
                self.set_role(whole, Role::Comment);
                self.assume(Assumption::Title, whole);
            }
        }
    }

    /// Whether a line above the rules has a rule's punctuation, or words that look like symbols.
    fn looks_like_broken_rule(&self, line: &[Token]) -> bool {
        let text = self.text(joined(line));
        if contains_strong_arrow(text)
            || text.contains("- >")
            || line.iter().any(|token| matches!(token.kind, Kind::Bar | Kind::UnclosedComment))
        {
            return true;
        }
        let is_caption =
            as_rule(line).is_some() || text.ends_with(':') || !text.contains(char::is_alphabetic);
        let words = unnumbered(line);
        let is_symbol =
            |&token: &Token| token.kind != Kind::Word || self.text(token).chars().count() <= 2;
        !is_caption
            && words.len() > 1
            && (words.iter().all(is_symbol) || self.mentions_rules(words))
    }

    /// Whether the first word of a line appears again later in the file, or all its other words do.
    /// A first word `A` does not count, as it may be the English article.
    fn mentions_rules(&self, words: &[Token]) -> bool {
        // `is_used` scans the whole file, so the number of checks is bounded.
        const WORDS_CHECKED: usize = 20;
        (self.is_used(words[0]) && self.text(words[0]) != "A")
            || (words.len() <= WORDS_CHECKED && words[1..].iter().all(|&word| self.is_used(word)))
    }
}
