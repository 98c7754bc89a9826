//! Settles what each doubtful word of a plain file is: several symbols, ε, a probability.

use super::heads::name_of;
use super::layout::Arrangement;
use super::outline::{Kind, Outline, Token};
use super::spacing::{WordSplitter, split_keyword};
use crate::grammar::is_epsilon_word;
use crate::syntax::interpretation::{Assumption, Interpretation, Role, Spacing};
use crate::syntax::names::{angle_value, bare_text, is_probability};

pub(super) fn classify(
    outline: &Outline,
    arrangement: &Arrangement,
    splitter: &WordSplitter,
    interpretation: &mut Interpretation,
) {
    let mut classifier = Classifier {
        outline,
        splitter,
        spacing: interpretation.spacing.value,
        interpretation,
        symbols: 0,
    };
    let mut symbols = Vec::new();
    for rule in &arrangement.rules {
        let body = arrangement.body(rule);
        if body.iter().all(|&token| classifier.is_unambiguous(token)) {
            continue;
        }
        let mut tokens = body.iter().copied().enumerate();
        while let Some((index, token)) = tokens.next() {
            match token.kind {
                Kind::Closer => classifier.set_role(token, Role::Skipped),
                Kind::Bar if let Some(operator) = classifier.double_bar(body, index) => {
                    symbols.push(operator);
                    tokens.next();
                }
                Kind::Bar => {
                    if token.needs_role {
                        classifier.set_role(token, Role::Bar);
                    }
                    classifier.alternative(&mut symbols);
                }
                _ => symbols.push(token),
            }
        }
        classifier.alternative(&mut symbols);
    }
}

struct Classifier<'a, 'h, 's> {
    outline: &'a Outline<'a>,
    splitter: &'a WordSplitter<'h, 's>,
    spacing: Spacing,
    interpretation: &'a mut Interpretation,
    /// Those that splitting has made.
    symbols: usize,
}

impl Classifier<'_, '_, '_> {
    fn set_role(&mut self, token: Token, role: Role) {
        self.interpretation.layout.value.place(token.range(), role);
    }

    fn assume(&mut self, assumption: Assumption, token: Token) {
        let evidence = match assumption {
            Assumption::EpsilonAmongSymbols { .. } => &mut self.interpretation.epsilons.evidence,
            _ => &mut self.interpretation.spacing.evidence,
        };
        evidence.add(assumption, self.outline.span(token));
    }

    /// A quick test that most tokens of a spaced file pass.
    #[inline]
    fn is_unambiguous(&self, token: Token) -> bool {
        match token.kind {
            Kind::Literal => true,
            Kind::Bar => {
                !token.needs_role && self.outline.text[token.range().end..].starts_with(' ')
            }
            Kind::Word
                if token.is_simple && !token.needs_role && !self.splitter.heads.has_angles =>
            {
                let word = self.outline.text_of(token);
                !is_epsilon_word(word)
                    && self.splitter.is_obviously_whole(token, word, self.spacing)
            }
            _ => false,
        }
    }

    /// `E -> E || T` has an operator where `A -> a||b` has an empty alternative.
    fn double_bar(&mut self, body: &[Token], index: usize) -> Option<Token> {
        let [first, second, ref after @ ..] = body[index..] else { return None };
        if second.kind != Kind::Bar || !first.touches(second) {
            return None;
        }
        let (before, after) = (body[..index].last(), after.first());
        let is_spaced = before.is_none_or(|before| !before.touches(first))
            && after.is_none_or(|&after| !second.touches(after));
        let is_operand = |token: Option<&Token>| {
            token.is_some_and(|&token| self.splitter.heads.contains(&name_of(self.outline, token)))
        };
        let is_terminal = is_spaced || (is_operand(before) && is_operand(after));
        self.assume(Assumption::DoubleBar { is_terminal }, first.through(second));
        is_terminal.then(|| first.through(second).reclassified(Kind::Word))
    }

    /// Empties the list.
    fn alternative(&mut self, tokens: &mut Vec<Token>) {
        if let Some(last) = tokens.pop_if(|last| is_probability(self.outline.text_of(*last))) {
            self.set_role(last, Role::Attribute);
            self.assume(Assumption::Probability, last);
        }
        for (index, &token) in tokens.iter().enumerate() {
            match token.kind {
                Kind::Word => self.word(token, tokens.len() == 1),
                Kind::Angle => self.angle(token, index > 0 && tokens[index - 1].touches(token)),
                _ => {}
            }
        }
        tokens.clear();
    }

    fn angle(&mut self, token: Token, is_glued: bool) {
        let (heads, text) = (self.splitter.heads, self.outline.text_of(token));
        let name = angle_value(text);
        let is_defined = || heads.contains(&name);
        if !heads.has_angles {
            // Where no rule is written so, the brackets of `S -> <S>S` and `id<T>` are terminals.
            let may_split = self.spacing == Spacing::Letters || (is_glued && is_defined());
            if may_split && !text.contains(char::is_whitespace) {
                return self.word(token.reclassified(Kind::Word), false);
            }
            if is_defined() {
                self.assume(Assumption::BracketsAroundRule, token);
            }
        }
        if is_epsilon_word(&name) {
            self.set_role(token, if is_defined() { Role::Bracketed } else { Role::Empty });
        } else if token.needs_role {
            self.set_role(token, Role::Bracketed);
        }
    }

    fn word(&mut self, token: Token, is_alone: bool) {
        let (heads, word) = (self.splitter.heads, self.outline.text_of(token));
        if self.splitter.is_obviously_whole(token, word, self.spacing) || heads.contains_bare(word)
        {
            return self.symbol(token, is_alone);
        }
        let mut stems = word.strip_prefix('<').into_iter().chain(word.strip_suffix('>'));
        if heads.has_angles && stems.any(|stem| heads.contains(stem)) {
            return self.set_role(token, Role::HalfBracketed);
        }
        let pieces = self.splitter.split(word, self.spacing, is_alone);
        if pieces.len() == 1 {
            if self.spacing == Spacing::MostlyPlain && self.splitter.is_doubtful(word) {
                self.assume(Assumption::Unsplit, token);
            }
            return self.symbol(token, is_alone);
        }
        // The reader will refuse the file for its size before it comes this far.
        self.symbols += pieces.len();
        if self.symbols > self.splitter.max_symbols {
            return;
        }
        self.assume(Assumption::Split, token);
        if let Some(run) = split_keyword(word, &pieces).filter(|_| heads.are_capitals) {
            self.assume(Assumption::SplitKeyword, token.split_at(run.end).0.split_at(run.start).1);
        }
        let mut rest = token.reclassified(Kind::Word);
        for piece in pieces {
            let symbol;
            (symbol, rest) = rest.split_at(piece.len());
            self.symbol(symbol, false);
        }
    }

    fn symbol(&mut self, token: Token, is_alone: bool) {
        let (heads, word) = (self.splitter.heads, self.outline.text_of(token));
        let spells_epsilon = is_epsilon_word(word) || word == "#";
        if spells_epsilon && !heads.contains_bare(word) {
            // Beside other symbols, `λ` is the lambda calculus's.
            let is_dropped = is_alone || word != "λ";
            if !is_alone {
                self.assume(Assumption::EpsilonAmongSymbols { is_dropped }, token);
            }
            if is_dropped {
                if token.needs_role || word == "#" {
                    self.set_role(token, Role::Empty);
                }
                return;
            }
        }
        if heads.has_angles && heads.contains(word) && !heads.contains_bare(word) {
            self.assume(Assumption::BareWordLikeRule, token);
            self.interpretation.layout.value.bracketed_only.insert(bare_text(word));
        }
        if token.needs_role || spells_epsilon {
            self.set_role(token, Role::Symbol);
        }
    }
}
