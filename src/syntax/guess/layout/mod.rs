//! Which lines of a plain file begin a rule, and which go on with one.

mod annotations;
mod terminator;
mod titles;

use std::ops::Range;

use super::outline::{Kind, Line, Outline, Token};
use crate::grammar::is_epsilon_word;
use crate::syntax::characters::is_strong_arrow;
use crate::syntax::interpretation::{Assumption, Interpretation, Part, Role, Stretch};

/// The rules of a file, each as one row of tokens.
#[derive(Default)]
pub(super) struct Arrangement {
    pub rules: Vec<RuleText>,
    tokens: Vec<Token>,
}

pub(super) struct RuleText {
    pub head: Token,
    body: Range<u32>,
}

impl Arrangement {
    /// Decides on the arrow, the terminator, and the parts of the layout.
    /// With `knows_bar`, the user has said what parts alternatives.
    pub(super) fn guess(
        outline: &Outline,
        knows_bar: bool,
        interpretation: &mut Interpretation,
    ) -> Arrangement {
        let arrow = usual_arrow(outline);
        interpretation.arrow.value = arrow.unwrap_or_default().to_owned();
        for comment in &outline.semicolon_comments {
            interpretation.layout.value.place(comment.clone(), Role::Comment);
        }
        let mut arranger = Arranger {
            outline,
            arrow,
            arrangement: Arrangement::default(),
            indent: 0,
            is_numbered: false,
            titles: Vec::new(),
            unindented: Vec::new(),
            wrapped: Vec::new(),
            is_in_prose: false,
            interpretation,
        };
        let has_inline_comments = quotes_all_terminals(outline);
        let has_labels = annotations::has_trailing_labels(outline);
        arranger.arrangement.rules.reserve_exact(outline.lines.len());
        let unambiguous_arrow =
            arrow.filter(|it| is_strong_arrow(it) && !has_inline_comments && !has_labels);
        let mut lines = outline.lines.iter().peekable();
        let mut tokens = Vec::new();
        while let Some(line) = lines.next() {
            // Most lines of a large file leave no doubt.
            if let whole @ [head, arrow, body @ ..] = outline.tokens(line)
                && head.is_simple
                && arrow.kind == Kind::Arrow
                && unambiguous_arrow == Some(outline.text_of(*arrow))
            {
                arranger.begin_rule(line, whole, *head, body);
                continue;
            }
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
            if has_labels {
                arranger.cut_labels(&mut tokens);
            }
            arranger.add_line(line, &tokens, lines.peek().is_none());
        }
        if knows_bar || (!arranger.wrapped.is_empty() && outline.has_bar()) {
            arranger.wrapped.clear();
        }
        arranger.finish()
    }

    /// The tokens of all rules.
    pub(super) fn bodies(&self) -> &[Token] {
        &self.tokens
    }

    #[inline]
    pub(super) fn body(&self, rule: &RuleText) -> &[Token] {
        &self.tokens[rule.body.start as usize..rule.body.end as usize]
    }

    pub(super) fn alternatives(&self) -> impl Iterator<Item = &[Token]> + Clone {
        self.rules.iter().flat_map(|rule| self.body(rule).split(|token| token.kind == Kind::Bar))
    }
}

#[inline]
fn unnumbered(tokens: &[Token]) -> &[Token] {
    &tokens[usize::from(tokens.first().is_some_and(|token| token.kind == Kind::Number))..]
}

/// A line's left side, arrow and the rest, if it has the shape of a rule.
#[inline]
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
            Some((_, least, count)) => (*least, *count) = (indent.min(*least), *count + 1),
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
    arrangement: Arrangement,
    /// Of the latest left side.
    indent: u32,
    /// Whether that had a number before it.
    is_numbered: bool,
    titles: Vec<Vec<Token>>,
    unindented: Vec<UnindentedLine>,
    /// Lines that go on with a rule for being indented.
    wrapped: Vec<Token>,
    is_in_prose: bool,
    interpretation: &'a mut Interpretation,
}

/// A line that only a terminator could join to its rule.
struct UnindentedLine {
    first: Token,
    /// The token before it.
    before: Option<Token>,
    /// The index of its rule's part, and where that ends without it.
    part: usize,
    end_before: usize,
}

impl Arranger<'_> {
    fn text(&self, token: Token) -> &str {
        self.outline.text_of(token)
    }

    fn set_role(&mut self, token: Token, role: Role) {
        self.interpretation.layout.value.place(token.range(), role);
    }

    fn assume(&mut self, assumption: Assumption, token: Token) {
        self.interpretation.layout.evidence.add(assumption, self.outline.span(token));
    }

    fn add_part(&mut self, tokens: &[Token], part: Part) {
        let range = tokens[0].through(tokens[tokens.len() - 1]).range();
        self.interpretation.layout.value.parts.push(Stretch::new(range, part));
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
            let whole = tokens[place].through(tokens[tokens.len() - 1]);
            let (semicolon, comment) = whole.split_at(1);
            self.assume(Assumption::CommentAfterSemicolon, whole);
            self.set_role(comment, Role::Comment);
            tokens.truncate(place);
            tokens.push(semicolon.reclassified(Kind::Closer));
        }
    }

    fn add_line(&mut self, line: &Line, tokens: &[Token], is_last_line: bool) {
        if self.text(tokens[0]) == "%start" {
            return self.add_part(tokens, Part::Directive);
        }
        if self.take_start_declaration(tokens) {
            return;
        }
        let last = self
            .arrangement
            .rules
            .last()
            .and_then(|rule| self.arrangement.body(rule).last().copied());
        let is_open = last.is_some_and(|last| last.kind == Kind::Bar);
        let is_first = self.arrangement.rules.is_empty();
        let is_deeper = !is_first && line.indent > self.indent;
        if let Some((head, arrow, rest)) = as_rule(tokens) {
            let is_usual = self.arrow == Some(self.text(arrow));
            let begins_rule = if is_strong_arrow(self.text(arrow)) {
                !is_deeper || self.arrow.is_some_and(is_strong_arrow)
            } else if is_first {
                !self.is_caption(head, rest, is_usual)
            } else if is_usual {
                !(is_deeper && is_open && self.text(arrow) != ":")
            } else {
                !is_deeper && !is_open
            };
            if begins_rule {
                if !is_usual && !is_strong_arrow(self.text(arrow)) {
                    self.interpretation
                        .arrow
                        .evidence
                        .add(Assumption::OtherArrow, self.outline.span(arrow));
                }
                return self.begin_rule(line, tokens, head, rest);
            }
        }
        if !is_first && !is_deeper && !is_open && self.skip_prose(tokens, is_last_line) {
            return;
        }
        let parts = &self.interpretation.layout.value.parts;
        match parts.last().filter(|part| part.is == Part::Rule).map(|part| part.range().end) {
            _ if is_first => self.titles.push(tokens.to_vec()),
            None => self.add_part(tokens, Part::Stray),
            Some(end_before) => {
                let part = parts.len() - 1;
                if !self.continues_with_alternative(tokens, last) {
                    if !is_deeper && !is_open && tokens[0].kind != Kind::Closer {
                        self.unindented.push(UnindentedLine {
                            first: tokens[0],
                            before: last,
                            part,
                            end_before,
                        });
                    }
                    if is_deeper && last.is_some() {
                        self.wrapped.push(tokens[0].through(tokens[tokens.len() - 1]));
                    }
                    self.extend_rule(tokens);
                }
                let part = &mut self.interpretation.layout.value.parts[part];
                *part = Stretch::new(
                    part.range().start..tokens[tokens.len() - 1].range().end,
                    Part::Rule,
                );
            }
        }
    }

    #[inline]
    fn begin_rule(&mut self, line: &Line, tokens: &[Token], head: Token, body: &[Token]) {
        (self.indent, self.is_in_prose) = (line.indent, false);
        self.is_numbered = tokens[0].kind == Kind::Number;
        if self.is_numbered {
            self.set_role(tokens[0], Role::Skipped);
        }
        let start = self.arrangement.tokens.len() as u32;
        self.arrangement.rules.push(RuleText { head, body: start..start });
        self.add_part(tokens, Part::Rule);
        self.extend_rule(body);
    }

    /// Takes a line that begins with a bar or the arrow. `last` is the token before it.
    fn continues_with_alternative(&mut self, tokens: &[Token], last: Option<Token>) -> bool {
        let is_open = last.is_some_and(|last| last.kind == Kind::Bar);
        // Among numbered rules, `2 | Term` is the alternative with that number.
        let has_bare_number = self.is_numbered
            && !is_open
            && matches!(tokens, [number, Token { kind: Kind::Bar, .. }, ..] if self.text(*number).parse::<u32>().is_ok());
        let unnumbered = unnumbered(&tokens[usize::from(has_bare_number)..]);
        match *unnumbered {
            [arrow, ..] if self.leads_with_arrow(&[arrow]) && is_open => {
                self.set_role(arrow, Role::Skipped)
            }
            [arrow, ..] if self.leads_with_arrow(&[arrow]) => {
                self.extend_rule(&[arrow.reclassified(Kind::Bar)])
            }
            [bar @ Token { kind: Kind::Bar, .. }, ..] => {
                if last.is_none() || is_open {
                    self.assume(Assumption::LeadingBar, bar);
                }
                self.extend_rule(&[bar]);
            }
            _ => return false,
        }
        if unnumbered.len() < tokens.len() {
            self.set_role(tokens[0], Role::Skipped);
        }
        self.extend_rule(&unnumbered[1..]);
        true
    }

    #[inline]
    fn extend_rule(&mut self, tokens: &[Token]) {
        let as_symbol = |&token: &Token| {
            if matches!(token.kind, Kind::Arrow | Kind::Number) {
                token.reclassified(Kind::Word)
            } else {
                token
            }
        };
        self.arrangement.tokens.extend(tokens.iter().map(as_symbol));
        if let Some(rule) = self.arrangement.rules.last_mut() {
            rule.body.end = self.arrangement.tokens.len() as u32;
        }
    }

    fn finish(mut self) -> Arrangement {
        self.classify_titles();
        let terminator = self.terminator();
        self.interpretation.terminator.value = terminator;
        for line in std::mem::take(&mut self.wrapped).into_iter().filter(|_| terminator.is_none()) {
            self.assume(Assumption::WrappedLine, line);
        }
        // Last first, so that each cuts the rest off its part.
        for unindented in std::mem::take(&mut self.unindented).into_iter().rev() {
            if terminator.is_none_or(|closer| self.ends_in(unindented.before.as_ref(), closer)) {
                let parts = &mut self.interpretation.layout.value.parts;
                let whole = parts[unindented.part].range();
                parts[unindented.part] =
                    Stretch::new(whole.start..unindented.end_before, Part::Rule);
                parts.push(Stretch::new(unindented.first.range().start..whole.end, Part::Stray));
            }
        }
        if let Some(closer) = terminator {
            (0..self.arrangement.rules.len()).for_each(|rule| self.cut_terminator(rule, closer));
        }
        self.arrangement
    }

    fn cut_terminator(&mut self, rule: usize, closer: char) {
        let last = self.arrangement.body(&self.arrangement.rules[rule]).last().copied();
        if let Some(last) = last.filter(|last| self.ends_in(Some(last), closer)) {
            let (word, terminator) = last.split_at(last.range().len() - 1);
            self.set_role(terminator, Role::Terminator);
            let end = &mut self.arrangement.rules[rule].body.end;
            if word.range().is_empty() {
                *end -= 1;
            } else {
                self.arrangement.tokens[*end as usize - 1] = word;
            }
        }
    }
}
