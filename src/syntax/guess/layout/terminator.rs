//! Whether a closing `;`, `.` or `,` ends its rule or is a terminal.

use super::{Arranger, RuleText};
use crate::syntax::guess::{note, warning};
use crate::syntax::plain::marks::is_strong_arrow;
use crate::syntax::plain::outline::{Kind, Token};

impl Arranger<'_> {
    pub(super) fn ends_in(&self, token: Option<&Token>, mark: char) -> bool {
        token.is_some_and(|&token| {
            matches!(token.kind, Kind::Word | Kind::Closer) && self.text(token).ends_with(mark)
        })
    }

    /// A mark that closes every rule is a terminator, unless it closes other alternatives as well.
    pub(super) fn terminator(&mut self) -> Option<char> {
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
}
