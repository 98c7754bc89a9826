//! Decides whether a `;`, `.` or `,` at the end of a rule is a terminator or a terminal.
//!
//! ```text
//! S -> a B ;                      a terminator: every rule ends in it
//! B -> b | c ;
//!
//! S -> id = E ; | print E ;       a terminal: it also ends an inner alternative
//! ```

use super::{Arranger, RuleText};
use crate::syntax::characters::is_strong_arrow;
use crate::syntax::guess::outline::{Kind, Token};
use crate::syntax::interpretation::Assumption;

fn may_end_in_terminator(token: Token) -> bool {
    !token.is_simple && matches!(token.kind, Kind::Word | Kind::Closer)
}

impl Arranger<'_> {
    /// Whether there is a token, and it is unquoted and ends in `candidate`.
    pub(super) fn ends_in(&self, token: Option<&Token>, candidate: char) -> bool {
        token.is_some_and(|&token| {
            may_end_in_terminator(token) && self.text(token).ends_with(candidate)
        })
    }

    /// The character that terminates the rules, if any. The candidate is the character that ends
    /// the most rules. It must end every rule, and no alternative before a `|`.
    pub(super) fn terminator(&mut self) -> Option<char> {
        let arrangement = &self.arrangement;
        let lasts = arrangement.rules.iter().filter_map(|rule| arrangement.body(rule).last());
        let lasts = Vec::from_iter(lasts.filter(|last| may_end_in_terminator(**last)));
        if lasts.is_empty() {
            return None;
        }
        let closed_by =
            |candidate| lasts.iter().filter(|last| self.ends_in(Some(last), candidate)).count();
        let (candidate, closed) = [';', '.', ',']
            .into_iter()
            .map(|candidate| (candidate, closed_by(candidate)))
            .max_by_key(|&(_, count)| count)?;
        let is_open = |rule: &&RuleText| {
            arrangement.body(rule).last().is_none_or(|last| {
                last.kind != Kind::Closer && !self.ends_in(Some(last), candidate)
            })
        };
        let closers = arrangement.rules.iter().filter_map(|rule| {
            arrangement
                .body(rule)
                .last()
                .filter(|&last| last.kind == Kind::Word && self.ends_in(Some(last), candidate))
        });
        let first_closer = closers
            .clone()
            .next()
            .map(|&token| self.outline.span(token.split_at(token.range().len() - 1).1));
        let closes_inner = |rule: &RuleText| {
            let mut pairs = arrangement.body(rule).windows(2);
            pairs.any(|pair| pair[1].kind == Kind::Bar && self.ends_in(Some(&pair[0]), candidate))
        };
        let rules = arrangement.rules.len();
        let (is_terminator, assumption) =
            match arrangement.rules.iter().position(|rule| is_open(&rule)) {
                // A list of rules has a comma after all but the last.
                Some(open)
                    if candidate == ',' && closed > 1 && open == closed && open + 1 == rules =>
                {
                    (true, Some(Assumption::CommaAfterRules))
                }
                Some(open) => {
                    let head = self.outline.span(arrangement.rules[open].head);
                    (false, (closed * 2 > rules).then_some(Assumption::TerminatorMissingFrom(head)))
                }
                None if first_closer.is_none() => (closed > 0, None),
                None if candidate == ',' && closed == rules => (false, None),
                None if arrangement.rules.iter().any(closes_inner) => {
                    (false, Some(Assumption::TerminatorWithinRules))
                }
                None => {
                    let is_alone = rules == 1 && self.arrow.is_some_and(is_strong_arrow);
                    // In a textbook grammar that quotes nothing, `;` may well be the end of a
                    // statement.
                    let is_bare =
                        || arrangement.bodies().iter().all(|token| token.kind != Kind::Literal);
                    let may_be_terminal =
                        candidate == ';' && self.arrow.is_some_and(is_strong_arrow) && is_bare();
                    (
                        true,
                        if is_alone {
                            Some(Assumption::LoneTerminator)
                        } else {
                            may_be_terminal.then_some(Assumption::Terminator)
                        },
                    )
                }
            };
        if let Some((assumption, at)) = assumption.zip(first_closer) {
            self.interpretation.terminator.evidence.add(assumption, at);
        }
        is_terminator.then_some(candidate)
    }
}
