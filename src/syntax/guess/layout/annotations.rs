//! Recognises the text that people write around the rules of a plain file.
//!
//! ```text
//! Start symbol: S                  names the start symbol
//! S -> a S   (1)                   a label after each rule is skipped
//! S -> b     (2)
//!
//! This grammar is regular.         a sentence is skipped
//! end                              so is a closing word
//! ```

use super::{Arranger, as_rule, joined};
use crate::syntax::characters::{is_line_end, is_space, is_strong_arrow};
use crate::syntax::guess::outline::{Kind, Outline, Token};
use crate::syntax::interpretation::{Assumption, Part, Role};
use crate::syntax::names::is_plain_name;

/// The phrases that can introduce the start symbol, in lower case.
const START_LABELS: [&str; 7] =
    ["start", "start symbol", "start variable", "starting symbol", "initial symbol", "axiom", "s"];
/// The words that are skipped if they are the whole last line, in lower case.
const CLOSING_WORDS: [&str; 9] = ["end", "end.", "done", "quit", "exit", "eof", "}", "$", "0"];

/// Whether the token is a label: a number such as `(1)` or `[R2]`, or a name such as `(add)` after
/// a tab or several spaces.
fn is_label(outline: &Outline, token: Token) -> bool {
    let before = &outline.text[..token.range().start];
    let Some(name) = outline
        .text_of(token)
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']))
    else {
        return false;
    };
    let number = name.trim_start_matches(['R', 'P', 'r', 'p']);
    let is_number = number.starts_with(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_alphanumeric());
    let is_set_off = before.ends_with("  ") || before.ends_with('\t');
    token.kind == Kind::Word
        && before.ends_with(is_space)
        && (is_number || (is_set_off && name.len() > 1 && is_plain_name(name)))
}

/// Whether there are several rules, and each ends in a label that differs from the previous one.
pub(super) fn has_trailing_labels(outline: &Outline) -> bool {
    let rules = outline.lines.iter().filter_map(|line| as_rule(outline.tokens(line)));
    let labels = rules.map(|(.., body)| {
        body.last().filter(|&&last| is_label(outline, last)).map(|&last| outline.text_of(last))
    });
    labels
        .collect::<Option<Vec<&str>>>()
        .is_some_and(|labels| labels.len() > 1 && labels.windows(2).all(|pair| pair[0] != pair[1]))
}

/// Whether the text begins with a capital and has several words in lower case. More of them are
/// needed if it lacks final punctuation.
fn is_sentence(text: &str) -> bool {
    let lowercase_words =
        text.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count();
    let is_punctuated =
        text.strip_suffix(['.', ':', '!', '?']).is_some_and(|rest| !rest.ends_with(' '));
    let words_needed = if is_punctuated { 2 } else { 7 };
    text.starts_with(char::is_uppercase) && lowercase_words >= words_needed
}

impl Arranger<'_> {
    /// Removes from a line's tokens each label that ends an alternative, and marks it as skipped.
    pub(super) fn cut_labels(&mut self, tokens: &mut Vec<Token>) {
        let ends_alternative =
            |index: usize| tokens.get(index + 1).is_none_or(|next| next.kind == Kind::Bar);
        let labels: Vec<Token> = (1..tokens.len())
            .filter(|&index| ends_alternative(index) && is_label(self.outline, tokens[index]))
            .map(|index| tokens[index])
            .collect();
        for &label in &labels {
            self.set_role(label, Role::Skipped);
        }
        tokens.retain(|token| {
            labels.binary_search_by_key(&token.range().start, |label| label.range().start).is_err()
        });
    }

    /// If the line is like `START = X` or `Start symbol: X`, records it as a directive and returns
    /// `true`. The rules must use another arrow, and `X` must be a left side.
    pub(super) fn take_start_declaration(&mut self, tokens: &[Token]) -> bool {
        // `first` and `last` are the ends of the label, which includes the `=` or `:`.
        let ([first, last, name] | [first, _, last, name]) = *tokens else { return false };
        if as_rule(tokens).is_some_and(|(_, arrow, _)| self.arrow == Some(self.text(arrow)))
            || !self.text(last).ends_with(['=', ':'])
        {
            return false;
        }
        let label = first.through(last);
        let phrase = self.text(label).trim_end_matches(['=', ':', ' ']).to_lowercase();
        let all = self.outline.lines.iter().map(|line| self.outline.tokens(line));
        let is_defined =
            || all.clone().filter_map(as_rule).any(|(head, ..)| self.text(head) == self.text(name));
        let label_is_symbol = || {
            all.clone().flatten().any(|&other| {
                other.range() != first.range() && self.text(other) == self.text(first)
            })
        };
        // `S = X` could be a rule, unless the rules have an arrow such as `->`.
        let may_be_rule = phrase == "s" && !self.arrow.is_some_and(is_strong_arrow);
        if !START_LABELS.contains(&&*phrase) || may_be_rule || label_is_symbol() || !is_defined() {
            return false;
        }
        self.set_role(label, Role::Skipped);
        self.add_part(tokens, Part::Directive);
        true
    }

    /// If the line is prose or a closing word, records it as a comment and returns `true`. Prose
    /// begins with a sentence after a blank line, and continues on the lines directly below.
    pub(super) fn skip_prose(&mut self, tokens: &[Token], is_last_line: bool) -> bool {
        let whole = joined(tokens);
        let text = self.text(whole);
        let before = &self.outline.text[..whole.range().start];
        let gap = &before[before.trim_end_matches(is_space).len()..];
        let follows_blank_line = gap.replace("\r\n", "\n").matches(is_line_end).count() > 1;
        let has_rule_syntax =
            tokens.iter().any(|token| matches!(token.kind, Kind::Bar | Kind::Angle))
                || text.contains("->")
                || text.contains("::=");
        let is_closing_word = is_last_line && CLOSING_WORDS.contains(&&*text.to_lowercase());
        let reads_as_prose = if follows_blank_line { is_sentence(text) } else { self.is_in_prose };
        self.is_in_prose = is_closing_word || (reads_as_prose && !has_rule_syntax);
        if self.is_in_prose {
            self.set_role(whole, Role::Comment);
            self.assume(Assumption::Prose, whole);
        }
        self.is_in_prose
    }
}
