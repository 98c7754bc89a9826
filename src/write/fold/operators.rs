//! Writes the groups of a folded grammar (see `write::fold`) with the operators of a notation.
//!
//! ```text
//!                Postfix    Brackets    Prefix
//! optional       a?         [ a ]       [a]
//! zero or more   a*         { a }       *a
//! one or more    a+         a { a }     1*a
//! ```

use super::{Choice, Folded, Part, Repetition};
use crate::grammar::Symbol;

/// Where a notation puts its operators.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    /// `(a | b)*` and `a?`, as in ANTLR, Lark and W3C EBNF.
    Postfix,
    /// `{ a | b }` and `[ a ]`, as in Wirth's and ISO EBNF.
    Brackets,
    /// `*(a / b)` and `[a]`, as in ABNF.
    Prefix,
}

/// The punctuation with which a folded right side is written.
#[derive(Clone, Copy)]
pub(crate) struct Operators<'a> {
    pub placement: Placement,
    /// The text between the choices of a group, with its spaces.
    pub bar: &'a str,
    /// The text between the parts of a sequence.
    pub gap: &'a str,
}

impl Operators<'_> {
    pub(crate) const POSTFIX: Operators<'static> =
        Operators { placement: Placement::Postfix, bar: " | ", gap: " " };

    /// The text of a right side, in which `spell` writes each symbol. It is empty for ε.
    pub(crate) fn sequence(
        self,
        folded: &Folded,
        symbols: &[Symbol],
        spell: &dyn Fn(Symbol) -> String,
    ) -> String {
        let part = |part| match part {
            Part::Symbol(symbol) => spell(symbol),
            Part::Group(times, choices) => {
                let texts =
                    choices.iter().map(|choice| self.sequence(folded, choice.symbols, spell));
                self.group(folded, times, &choices, texts.collect())
            }
        };
        let texts: Vec<String> =
            folded.parts(symbols).into_iter().map(part).filter(|text| !text.is_empty()).collect();
        texts.join(self.gap)
    }

    /// The text of one group, given the text of each of its `choices` in `texts`.
    pub(crate) fn group(
        self,
        folded: &Folded,
        times: Repetition,
        choices: &[Choice],
        mut texts: Vec<String>,
    ) -> String {
        // A choice whose helpers derive only ε has no text, and makes the group optional.
        let has_empty_choice = texts.iter().any(String::is_empty);
        let times = match times {
            Repetition::Once if has_empty_choice => Repetition::AtMostOnce,
            Repetition::AtLeastOnce if has_empty_choice => Repetition::Any,
            _ => times,
        };
        texts.retain(|text| !text.is_empty());
        if texts.is_empty() {
            return String::new();
        }
        let inner = texts.join(self.bar);
        let is_one_symbol = match choices {
            [only] => matches!(folded.parts(only.symbols)[..], [Part::Symbol(_)]),
            _ => false,
        };
        let operand = if is_one_symbol && !inner.ends_with('}') {
            inner.clone()
        } else {
            format!("({inner})")
        };
        match (times, self.placement) {
            (Repetition::Once, _) if texts.len() == 1 => inner,
            (Repetition::Once, _) => operand,
            (Repetition::AtMostOnce, Placement::Postfix) => operand + "?",
            (Repetition::Any, Placement::Postfix) => operand + "*",
            (Repetition::AtLeastOnce, Placement::Postfix) => operand + "+",
            (Repetition::AtMostOnce, Placement::Brackets) => format!("[ {inner} ]"),
            (Repetition::Any, Placement::Brackets) => format!("{{ {inner} }}"),
            (Repetition::AtLeastOnce, Placement::Brackets) => {
                format!("{operand}{}{{ {inner} }}", self.gap)
            }
            (Repetition::AtMostOnce, Placement::Prefix) => format!("[{inner}]"),
            (Repetition::Any, Placement::Prefix) => format!("*{operand}"),
            (Repetition::AtLeastOnce, Placement::Prefix) => format!("1*{operand}"),
        }
    }
}
