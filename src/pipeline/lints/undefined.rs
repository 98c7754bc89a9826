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
/// A name of more bytes than this is not checked for typos, as comparing takes quadratic time.
const LONGEST_COMPARED: usize = 100;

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
    /// Returns `None` if the name does not begin with a letter.
    fn of(name: &str) -> Option<Casing> {
        let mut characters = name.chars();
        let first = characters.next().filter(|c| c.is_alphabetic())?;
        let mut other_letters = characters.filter(|c| c.is_alphabetic()).peekable();
        Some(if !first.is_uppercase() {
            Casing::Lowercase
        } else if other_letters.peek().is_none() {
            Casing::OneCapital
        } else if other_letters.any(char::is_lowercase) {
            Casing::Capitalised
        } else {
            Casing::Capitals
        })
    }
}

/// The number of names in each casing.
struct Tally([usize; 4]);

impl Tally {
    fn of<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = [0; 4];
        for casing in names.filter_map(Casing::of) {
            counts[casing as usize] += 1;
        }
        Tally(counts)
    }

    fn count(&self, casing: Casing) -> usize {
        self.0[casing as usize]
    }

    fn total(&self) -> usize {
        self.0.iter().sum()
    }
}

/// How a grammar's author writes names.
struct NamingHabits {
    nonterminals: Tally,
    /// The terminals that are neither quoted nor declared.
    bare_terminals: Tally,
    quoted_or_declared_terminals: Tally,
}

impl NamingHabits {
    fn of(grammar: &Grammar) -> Self {
        let names = |form: TerminalForm| {
            grammar
                .terminals()
                .filter(move |&id| form_of(grammar, id) == form)
                .map(|id| grammar.name(id))
        };
        let quoted_or_declared = names(TerminalForm::Literal).chain(names(TerminalForm::Token));
        NamingHabits {
            nonterminals: Tally::of(grammar.nonterminals().map(|id| grammar.name(id))),
            bare_terminals: Tally::of(names(TerminalForm::Bare)),
            quoted_or_declared_terminals: Tally::of(quoted_or_declared),
        }
    }

    /// Whether a bare terminal with this name is suspicious: at least a quarter of the
    /// non-terminals have its casing, and that is not how terminals are usually written.
    fn suggest_nonterminal(&self, name: &str) -> bool {
        let Some(casing) = Casing::of(name) else { return false };
        let nonterminals_alike = self.nonterminals.count(casing);
        if nonterminals_alike == 0 || nonterminals_alike * 4 < self.nonterminals.total() {
            return false;
        }
        let bare = &self.bare_terminals;
        if self.quoted_or_declared_terminals.total() >= bare.total() {
            // The author usually quotes or declares terminals, so a bare one stands out.
            return true;
        }
        match casing {
            Casing::OneCapital => true,
            // Lower case is normal for terminals, unless at most one in eight has it.
            Casing::Lowercase => bare.count(casing) * 8 <= bare.total(),
            // Capitals are normal for terminals only if they are more common than lower case.
            Casing::Capitals | Casing::Capitalised => {
                bare.count(casing) <= bare.count(Casing::Lowercase)
            }
        }
    }
}

/// How a terminal was written. This lint treats `Name` as `Bare`.
fn form_of(grammar: &Grammar, id: TerminalId) -> TerminalForm {
    match grammar.terminal_record(id).form {
        TerminalForm::Name => TerminalForm::Bare,
        form => form,
    }
}

/// Warns about each terminal that was probably meant to be a non-terminal.
pub(in crate::pipeline) fn undefined(grammar: &Grammar) -> Vec<Diagnostic> {
    let habits = NamingHabits::of(grammar);
    let typos = TypoIndex::of(grammar);
    let mut findings = Vec::new();
    for id in grammar.terminals() {
        let form = form_of(grammar, id);
        if !matches!(form, TerminalForm::Bare | TerminalForm::Reference) {
            continue;
        }
        let name = grammar.name(id);
        let help = if let Some(meant) = typos.find(name) {
            format!("did you mean {}?", grammar.mention(meant))
        } else if form == TerminalForm::Reference || habits.suggest_nonterminal(name) {
            "if it is a non-terminal, give it a rule; if it is a token, `--allow undefined` \
             silences this"
                .to_owned()
        } else {
            continue;
        };
        let message = format!("{} has no rule, so it is a terminal", grammar.mention(id));
        findings.push(
            Diagnostic::warning(Code::Lint(Lint::Undefined), message)
                .at(grammar.origin(id), "looks like a non-terminal")
                .with_help(help),
        );
    }
    findings
}

/// The first or last two bytes of a name, in lower case.
#[derive(PartialEq, Eq, Hash)]
enum Affix {
    Prefix([u8; 2]),
    Suffix([u8; 2]),
}

/// Finds the non-terminal of which a name is a misspelling. One mistake usually leaves the
/// beginning or the end of a name intact, so non-terminals are indexed by both.
struct TypoIndex<'g> {
    grammar: &'g Grammar,
    /// The author's own non-terminals, under each of their `affixes`.
    by_affix: FxHashMap<Affix, Vec<NonterminalId>>,
}

impl<'g> TypoIndex<'g> {
    /// A name of under four bytes has no affixes, as short names are often alike on purpose.
    fn affixes(name: &str) -> Vec<Affix> {
        match name.as_bytes() {
            [a, b, .., y, z] => vec![
                Affix::Prefix([a, b].map(u8::to_ascii_lowercase)),
                Affix::Suffix([y, z].map(u8::to_ascii_lowercase)),
            ],
            _ => Vec::new(),
        }
    }

    fn of(grammar: &'g Grammar) -> Self {
        let mut by_affix: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in grammar.nonterminals().filter(|&id| !grammar.nonterminal_record(id).is_new()) {
            for affix in Self::affixes(grammar.name(id)) {
                by_affix.entry(affix).or_default().push(id);
            }
        }
        TypoIndex { grammar, by_affix }
    }

    /// A non-terminal with the same casing that differs from `name` only in case, or by one
    /// inserted, deleted or replaced character, or by two swapped neighbours.
    fn find(&self, name: &str) -> Option<NonterminalId> {
        // `expr1` and `expr2` differ on purpose, and so do a rule `number` and its token `NUMBER`.
        let is_typo = |other: &str| {
            other.len().abs_diff(name.len()) <= 1
                && name.len() <= LONGEST_COMPARED
                && Casing::of(other) == Casing::of(name)
                && non_digits(other).ne(non_digits(name))
                && digits(other).eq(digits(name))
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

fn digits(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(char::is_ascii_digit)
}

fn non_digits(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !c.is_ascii_digit())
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
