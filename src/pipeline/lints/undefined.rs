//! The `undefined` lint: terminals that look like a misspelt or forgotten non-terminal.
//!
//! In most notations a name without a rule is simply a terminal, so a typing mistake silently
//! changes the language:
//!
//! ```text
//! List -> Itme Rest      `Itme` is one edit away from `Item`
//! Item -> key value      `Rest` is capitalised like the non-terminals, unlike `key` and `value`
//! ```
//!
//! An unquoted, undeclared terminal is reported if either of those heuristics applies. A name in
//! the syntax of a non-terminal, such as `<name>`, is always reported.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, NonterminalId, TerminalForm, TerminalId};

/// A terminal is compared with at most this many non-terminals that share its first two bytes, and
/// as many that share its last two. The limit keeps the lint linear.
const NAMES_COMPARED: usize = 200;

/// How a name is capitalised. A grammar tends to use one casing for its non-terminals, and another
/// for its terminals.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Casing {
    /// `S`, `E'`, `A1`.
    OneCapital,
    /// `EXPR`.
    Capitals,
    /// `Expr`.
    Capitalised,
    /// `expr`, `exprList`.
    Lowercase,
}

impl Casing {
    const ALL: [Casing; 4] =
        [Casing::OneCapital, Casing::Capitals, Casing::Capitalised, Casing::Lowercase];

    /// Returns `None` if the name does not begin with a letter.
    fn of(name: &str) -> Option<Casing> {
        let mut letters = name.chars().filter(|c| c.is_alphabetic());
        let first = letters.next().filter(|_| name.starts_with(char::is_alphabetic))?;
        Some(match letters.clone().next() {
            _ if !first.is_uppercase() => Casing::Lowercase,
            None => Casing::OneCapital,
            Some(_) if letters.any(char::is_lowercase) => Casing::Capitalised,
            Some(_) => Casing::Capitals,
        })
    }

    /// The number of names in each casing, in the order of `ALL`.
    fn tally<'a>(names: impl Iterator<Item = &'a str>) -> [usize; 4] {
        let mut counts = [0; 4];
        names.filter_map(Casing::of).for_each(|casing| counts[casing as usize] += 1);
        counts
    }
}

/// Warns about each terminal that was probably meant to be a non-terminal.
pub(in crate::pipeline) fn undefined(grammar: &Grammar) -> Vec<Diagnostic> {
    let form = |id: TerminalId| match grammar.terminal_record(id).form {
        TerminalForm::Name => TerminalForm::Bare,
        form => form,
    };
    let names = |wanted: TerminalForm| {
        grammar.terminals().filter(move |&id| form(id) == wanted).map(|id| grammar.name(id))
    };
    let nonterminal_casings = Casing::tally(grammar.nonterminals().map(|id| grammar.name(id)));
    let bare_casings = Casing::tally(names(TerminalForm::Bare));
    let bare: usize = bare_casings.iter().sum();
    let quoted_or_declared: usize =
        Casing::tally(names(TerminalForm::Literal).chain(names(TerminalForm::Token))).iter().sum();
    // A casing is suspicious if at least a quarter of the non-terminals have it, unless it is also
    // the way in which this grammar usually writes its terminals.
    let is_cased_like_a_nonterminal = |casing: Casing| {
        let (as_nonterminal, as_terminal) =
            (nonterminal_casings[casing as usize], bare_casings[casing as usize]);
        let is_usual_for_nonterminals = as_nonterminal > 0
            && as_nonterminal * 4
                >= Casing::ALL.map(|other| nonterminal_casings[other as usize]).iter().sum();
        is_usual_for_nonterminals
            && match casing {
                // The author usually quotes or declares terminals, so a bare one stands out.
                _ if quoted_or_declared >= bare => true,
                Casing::OneCapital => true,
                Casing::Lowercase => as_terminal * 8 <= bare,
                _ => as_terminal <= bare_casings[Casing::Lowercase as usize],
            }
    };
    let typos = TypoIndex::of(grammar);
    let finding = |id: TerminalId| {
        let name = grammar.name(id);
        let meant = matches!(form(id), TerminalForm::Bare | TerminalForm::Reference)
            .then(|| typos.find(name))?;
        if form(id) == TerminalForm::Bare
            && meant.is_none()
            && !Casing::of(name).is_some_and(is_cased_like_a_nonterminal)
        {
            return None;
        }
        let help = match meant {
            Some(meant) => format!("did you mean {}?", grammar.mention(meant)),
            None => "if it is a non-terminal, give it a rule; if it is a token, `--allow undefined` silences this".to_owned(),
        };
        let message = format!("{} has no rule, so it is a terminal", grammar.mention(id));
        Some(
            Diagnostic::warning(Code::Lint(Lint::Undefined), message)
                .at(grammar.origin(id), "looks like a non-terminal")
                .with_help(help),
        )
    };
    grammar.terminals().filter_map(finding).collect()
}

/// Finds the non-terminal of which a name is a misspelling. One mistake usually leaves the
/// beginning or the end of a name intact, so non-terminals are indexed by both.
struct TypoIndex<'g> {
    grammar: &'g Grammar,
    /// The author's own non-terminals, under each of their `affixes`.
    by_affix: FxHashMap<(bool, [u8; 2]), Vec<NonterminalId>>,
}

impl<'g> TypoIndex<'g> {
    /// The first two bytes of the name, tagged `true`, and the last two, tagged `false`, in lower
    /// case. A name of under four bytes has none, as short names are often alike on purpose.
    fn affixes(name: &str) -> Vec<(bool, [u8; 2])> {
        match name.as_bytes() {
            [a, b, .., y, z] => vec![
                (true, [a, b].map(u8::to_ascii_lowercase)),
                (false, [y, z].map(u8::to_ascii_lowercase)),
            ],
            _ => Vec::new(),
        }
    }

    fn of(grammar: &'g Grammar) -> Self {
        let mut by_affix: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in grammar.nonterminals().filter(|&id| !grammar.nonterminal_record(id).is_new()) {
            Self::affixes(grammar.name(id))
                .into_iter()
                .for_each(|affix| by_affix.entry(affix).or_default().push(id));
        }
        TypoIndex { grammar, by_affix }
    }

    /// A non-terminal with the same casing that differs from `name` only in case, or by one
    /// inserted, deleted or replaced character, or by two swapped neighbours.
    fn find(&self, name: &str) -> Option<NonterminalId> {
        // `expr1` and `expr2` differ on purpose, and so do a rule `number` and its token `NUMBER`.
        let is_typo = |other: &str| {
            other.len().abs_diff(name.len()) <= 1
                && name.len() <= 100
                && Casing::of(other) == Casing::of(name)
                && other
                    .chars()
                    .filter(|c| !c.is_ascii_digit())
                    .ne(name.chars().filter(|c| !c.is_ascii_digit()))
                && other
                    .chars()
                    .filter(char::is_ascii_digit)
                    .eq(name.chars().filter(char::is_ascii_digit))
                && (other.eq_ignore_ascii_case(name) || strsim::osa_distance(other, name) == 1)
        };
        let candidates =
            Self::affixes(name).into_iter().filter_map(|affix| self.by_affix.get(&affix));
        candidates
            .flat_map(|ids| ids.iter().take(NAMES_COMPARED))
            .copied()
            .find(|&id| is_typo(self.grammar.name(id)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::testing::grammar;
    fn is_typo_of(name: &str, nonterminal: &str) -> bool {
        let grammar = Grammar::builder().rule(nonterminal, ["x"]).build().unwrap();
        TypoIndex::of(&grammar).find(name).is_some()
    }

    #[test]
    fn casing_ignores_digits_and_primes() {
        assert!(Casing::of("E'") == Some(Casing::OneCapital));
        assert!(Casing::of("EXPR_2") == Some(Casing::Capitals));
        assert!(Casing::of("Expr") == Some(Casing::Capitalised));
        assert!(Casing::of("exprList") == Some(Casing::Lowercase));
        assert!(Casing::of("_expr").is_none());
    }

    #[test]
    fn a_name_one_edit_from_a_nonterminal_is_a_typo() {
        for typo in ["etrm", "terms", "tern"] {
            assert!(is_typo_of(typo, "term"), "{typo}");
        }
        assert!(!is_typo_of("teach", "term"));
    }

    #[test]
    fn numbered_short_and_differently_cased_names_are_not_typos() {
        assert!(!is_typo_of("term2", "term1"));
        assert!(!is_typo_of("exq", "exp"));
        assert!(!is_typo_of("NUMBER", "number"));
    }

    #[test]
    fn a_terminal_cased_like_the_nonterminals_is_reported() {
        let warnings = undefined(&grammar("List -> key value Rest"));
        let messages: Vec<_> = warnings.iter().map(Diagnostic::message).collect();
        assert_eq!(messages, ["`Rest` has no rule, so it is a terminal"]);
    }

    #[test]
    fn a_casing_that_most_terminals_have_is_not_suspicious() {
        assert!(undefined(&grammar("list -> key value rest")).is_empty());
    }
}
