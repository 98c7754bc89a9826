//! The one table of passes. The flag's values, `--list-passes`, completions and the menu are made
//! from it, so a new pass is one file in `passes/` and one row here.

use std::str::FromStr;

use super::argument::{Argument, names, suggest};
use super::pass::{Action, Pass};
use super::passes::*;
use crate::diagnostic::Lint;
use crate::util::text::backticked;

/// The first is the one that runs if none is named. The menu numbers them, so a new one goes last.
pub(crate) const PASSES: &[Row] = &[
    row(
        "analyze",
        analyze::build,
        "terminals, non-terminals, nullable, left-recursive, FIRST and FOLLOW",
    )
    .taking(Argument::Choice(&names(&analyze::PARTS))),
    row("show", show::build, "the grammar as it stands"),
    row("lint", lint::build, "useless, undefined and duplicate parts, cycles, left recursion")
        .checking(lint::LINTS),
    row("ll1", ll1::build, "the LL(1) table and verdict, with each conflict explained")
        .checking(&[Lint::Conflict, Lint::LeftRecursion]),
    row("parse", parse::build, "verdict, trace and tree for each --input")
        .taking(Argument::Choice(&names(&parse::METHODS)))
        .reading_sentences(),
    row("sample", sample::build, "the N shortest sentences (10)").taking(Argument::Number("N")),
    row("ambiguity", ambiguity::build, "search for a shortest sentence with two trees")
        .taking(Argument::Number("LENGTH")),
    row("equiv", equiv::build, "search for a sentence that only one of two grammars has")
        .taking(Argument::File),
    row("factor", factor::build, "left factoring"),
    row("unrecurse", unrecurse::build, "the same language without left recursion")
        .taking(Argument::Choice(&names(&unrecurse::METHODS))),
    row("drop-useless", clean_up::drop_useless, "without what no sentence needs"),
    row("drop-epsilon", clean_up::drop_epsilon, "without ε-rules, but for one of the start symbol"),
    row("drop-units", clean_up::drop_units, "without rules of the form A -> B"),
    row("cnf", clean_up::cnf, "Chomsky normal form"),
    row("shrink", clean_up::shrink, "the same language, smaller"),
    row("to-ll1", to_ll1::build, "search for an LL(1) grammar of the same language")
        .checking(&[Lint::Conflict]),
    row("lr", lr::build, "LR states and table, with an example for each conflict")
        .taking(Argument::Choice(&names(&lr::METHODS)))
        .applying_precedence()
        .checking(&[Lint::Conflict]),
    row("llk", llk::build, "the least k up to K (3) for strong LL(k), by non-terminal")
        .taking(Argument::Number("K")),
    row(
        "classify",
        classify::build,
        "LL(1), LL(k), LR(0), SLR(1), LALR(1), LR(1): which, and why not",
    )
    .applying_precedence(),
    row(
        "precedence",
        precedence::build,
        "precedence written into the rules, a layer for each level",
    )
    .applying_precedence()
    .checking(&[Lint::Conflict]),
];

/// Checks the argument, so that a wrong one is found before any pass runs.
type Build = fn(Option<&str>) -> Result<Action, String>;

pub(crate) struct Row {
    pub name: &'static str,
    pub argument: Argument,
    pub summary: &'static str,
    /// The lints that it looks for.
    pub checks: &'static [Lint],
    pub reads_sentences: bool,
    pub applies_precedence: bool,
    build: Build,
}

const fn row(name: &'static str, build: Build, summary: &'static str) -> Row {
    Row {
        name,
        argument: Argument::None,
        summary,
        checks: &[],
        reads_sentences: false,
        applies_precedence: false,
        build,
    }
}

impl Row {
    const fn taking(self, argument: Argument) -> Row {
        Row { argument, ..self }
    }

    const fn checking(self, checks: &'static [Lint]) -> Row {
        Row { checks, ..self }
    }

    const fn reading_sentences(self) -> Row {
        Row { reads_sentences: true, ..self }
    }

    const fn applying_precedence(self) -> Row {
        Row { applies_precedence: true, ..self }
    }

    pub(crate) fn named(name: &str) -> Option<&'static Row> {
        PASSES.iter().find(|row| row.name == name)
    }

    /// `name[=a|b]`.
    pub(crate) fn usage(&self) -> String {
        match self.argument {
            Argument::None => self.name.to_owned(),
            Argument::Number(meaning) => format!("{}[={meaning}]", self.name),
            Argument::File => format!("{}=FILE", self.name),
            Argument::Choice(choices) => format!("{}[={}]", self.name, choices.join("|")),
        }
    }
}

impl Pass {
    /// What the course's task 6 runs.
    pub(crate) fn course_unrecurse() -> Self {
        Pass::built_in("unrecurse", unrecurse::for_task())
    }
}

/// The text names no pass, or gives one a wrong argument.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error("{0}")]
#[diagnostic(code(usage))]
pub struct ParsePassError(String);

impl FromStr for Pass {
    type Err = ParsePassError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, argument) =
            text.split_once('=').map_or((text, None), |(name, argument)| (name, Some(argument)));
        let name = name.trim();
        let Some(row) = Row::named(name) else {
            return Err(ParsePassError(format!(
                "there is no pass {}; {}",
                backticked(name),
                advice(name)
            )));
        };
        let action = match (row.argument, argument) {
            (Argument::None, Some(_)) => Err("takes no argument".to_owned()),
            _ => (row.build)(argument),
        };
        let mut pass = Pass::built_in(
            row.name,
            action.map_err(|why| ParsePassError(format!("`{name}` {why}")))?,
        );
        pass.file = argument.filter(|_| matches!(row.argument, Argument::File)).map(Into::into);
        Ok(pass)
    }
}

/// What textbooks and other tools call our passes.
const SYNONYMS: &[(&str, &str)] = &[
    ("factor", "leftfactor leftfactoring factoring factorize factorise"),
    (
        "unrecurse",
        "leftrecursion removeleftrecursion eliminateleftrecursion noleftrecursion unleftrecurse",
    ),
    ("analyze", "analyse analysis sets firstfollow"),
    ("ll1", "ll table ll1table parsetable"),
    ("cnf", "chomsky tocnf"),
    ("drop-useless", "useless removeuseless reduce clean"),
    ("drop-epsilon", "epsilon removeepsilon"),
    ("drop-units", "unit units removeunits"),
    ("shrink", "minimize minimise simplify"),
    ("show", "print"),
    ("precedence", "prec disambiguate stratify layers associativity"),
    ("lr=lalr", "lalr1"),
    ("lr=slr", "slr1"),
    ("lr=lr1", "clr clr1 canonical"),
    ("llk", "ll2 ll3"),
    ("classify", "class classes"),
];

/// Normal forms and parsers that there is no pass for, each with the nearest thing that there is.
const LACKING: &[(&str, &str)] = &[
    ("gnf greibach", "Greibach normal form is not offered; `unrecurse` removes left recursion"),
    ("cyk cky", "`parse=earley` parses with any grammar, and `cnf` gives the form that CYK needs"),
];

fn letters_of(name: &str) -> String {
    name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// The pass, with its argument, that is surely meant by another name.
pub(crate) fn pass_meant_by(name: &str) -> Option<String> {
    let letters = letters_of(name);
    let is_it = |other: &str| letters_of(other) == letters;
    let by_argument = |row: &Row| match row.argument {
        Argument::Choice(choices) => {
            Some(format!("{}={}", row.name, choices.iter().find(|choice| is_it(choice))?))
        }
        _ => None,
    };
    let by_name = PASSES.iter().map(|row| row.name).find(|name| is_it(name));
    let by_synonym =
        || SYNONYMS.iter().find(|entry| entry.1.split(' ').any(is_it)).map(|entry| entry.0);
    by_name.or_else(by_synonym).map(str::to_owned).or_else(|| PASSES.iter().find_map(by_argument))
}

fn advice(name: &str) -> String {
    if let Some(pass) = pass_meant_by(name) {
        return format!("did you mean `{pass}`?");
    }
    match LACKING.iter().find(|entry| entry.0.split(' ').any(|other| other == letters_of(name))) {
        Some(entry) => entry.1.to_owned(),
        None => suggest(name, PASSES.iter().map(|row| row.name)),
    }
}
