//! Terminals that look like a mistyped or forgotten non-terminal.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, NonterminalId, TerminalForm, TerminalId};

/// A terminal is compared with this many non-terminals that share its first or last letters.
const NAMES_COMPARED: usize = 200;

/// A grammar tends to spell all its non-terminals one way, and its terminals another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Casing {
    /// `S`, `E'`, `A1`.
    OneCapital,
    Capitals,
    Capitalised,
    Lowercase,
}

impl Casing {
    const ALL: [Casing; 4] =
        [Casing::OneCapital, Casing::Capitals, Casing::Capitalised, Casing::Lowercase];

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

    fn tally<'a>(names: impl Iterator<Item = &'a str>) -> [usize; 4] {
        let mut counts = [0; 4];
        names.filter_map(Casing::of).for_each(|casing| counts[casing as usize] += 1);
        counts
    }
}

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
    let is_cased_like_a_nonterminal = |casing: Casing| {
        let (as_nonterminal, as_terminal) =
            (nonterminal_casings[casing as usize], bare_casings[casing as usize]);
        let is_usual_for_nonterminals = as_nonterminal > 0
            && as_nonterminal * 4
                >= Casing::ALL.map(|other| nonterminal_casings[other as usize]).iter().sum();
        is_usual_for_nonterminals
            && match casing {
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

/// One slip leaves either the beginning or the end of a name as it was.
struct TypoIndex<'g> {
    grammar: &'g Grammar,
    by_affix: FxHashMap<(bool, [u8; 2]), Vec<NonterminalId>>,
}

impl<'g> TypoIndex<'g> {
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

    fn find(&self, name: &str) -> Option<NonterminalId> {
        // Numbered names differ by design, and so do a rule `number` and its token `NUMBER`.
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
