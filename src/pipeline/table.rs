//! The one table of passes. The flag's values, `--list-passes`, completions and the menu are made
//! from it, so a new pass is one file in `passes/` and one row here.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::context::Context;
use super::passes::*;
use super::report::Report;
use crate::diagnostic::Diagnostic;
use crate::text::{code, listed, nearest};

pub(crate) const PASSES: &[Row] = &[
    Row {
        name: "analyze",
        argument: Argument::Choice(&names(&analyze::PARTS)),
        summary: "terminals, non-terminals, nullable, left-recursive, FIRST and FOLLOW",
        build: analyze::build,
    },
    Row {
        name: "show",
        argument: Argument::None,
        summary: "the grammar as it stands",
        build: show::build,
    },
    Row {
        name: "lint",
        argument: Argument::None,
        summary: "useless, undefined and duplicate parts, cycles, left recursion",
        build: lint::build,
    },
    Row {
        name: "ll1",
        argument: Argument::None,
        summary: "the LL(1) table and verdict, with each conflict explained",
        build: ll1::build,
    },
    Row {
        name: "parse",
        argument: Argument::Choice(&names(&parse::METHODS)),
        summary: "verdict, trace and tree for each --input",
        build: parse::build,
    },
    Row {
        name: "sample",
        argument: Argument::Number("N"),
        summary: "the N shortest sentences (10)",
        build: sample::build,
    },
    Row {
        name: "ambiguity",
        argument: Argument::Number("LENGTH"),
        summary: "search for a shortest sentence with two trees",
        build: ambiguity::build,
    },
    Row {
        name: "equiv",
        argument: Argument::File,
        summary: "search for a sentence that only one of two grammars has",
        build: equiv::build,
    },
    Row {
        name: "factor",
        argument: Argument::None,
        summary: "left factoring",
        build: factor::build,
    },
    Row {
        name: "unrecurse",
        argument: Argument::Choice(&names(&unrecurse::METHODS)),
        summary: "the same language without left recursion",
        build: unrecurse::build,
    },
    Row {
        name: "drop-useless",
        argument: Argument::None,
        summary: "without what no sentence needs",
        build: clean_up::drop_useless,
    },
    Row {
        name: "drop-epsilon",
        argument: Argument::None,
        summary: "without ε-rules, but for one of the start symbol",
        build: clean_up::drop_epsilon,
    },
    Row {
        name: "drop-units",
        argument: Argument::None,
        summary: "without rules of the form A -> B",
        build: clean_up::drop_units,
    },
    Row {
        name: "cnf",
        argument: Argument::None,
        summary: "Chomsky normal form",
        build: clean_up::cnf,
    },
    Row {
        name: "shrink",
        argument: Argument::None,
        summary: "the same language, smaller",
        build: clean_up::shrink,
    },
    Row {
        name: "to-ll1",
        argument: Argument::None,
        summary: "search for an LL(1) grammar of the same language",
        build: to_ll1::build,
    },
];

pub(crate) struct Row {
    pub name: &'static str,
    pub argument: Argument,
    pub summary: &'static str,
    /// Checks the argument, so that a wrong one is found before any pass runs.
    build: fn(Option<&str>) -> Result<Action, String>,
}

/// What may follow a pass's name and `=`.
#[derive(Clone, Copy)]
pub(crate) enum Argument {
    None,
    Choice(&'static [&'static str]),
    Number(&'static str),
    File,
}

/// A pass's result, or the error that ends the run.
pub(super) type PassResult = Result<Box<dyn Report>, Diagnostic>;
pub(super) type Action = Arc<dyn Fn(&mut Context) -> PassResult + Send + Sync>;

impl Row {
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

const fn names<T: Copy, const N: usize>(choices: &[(&'static str, T); N]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = choices[index].0;
        index += 1;
    }
    names
}

/// The value that a pass's argument names.
pub(super) fn choose<T: Copy>(
    argument: Option<&str>,
    choices: &[(&'static str, T)],
) -> Result<Option<T>, String> {
    let Some(argument) = argument else { return Ok(None) };
    match choices.iter().find(|(name, _)| *name == argument) {
        Some(&(_, value)) => Ok(Some(value)),
        None => Err(format!(
            "has no argument {}; {}",
            code(argument),
            suggest(argument, choices.iter().map(|choice| choice.0))
        )),
    }
}

pub(super) fn number(argument: Option<&str>) -> Result<Option<usize>, String> {
    argument
        .map(|text| text.parse().map_err(|_| format!("takes a whole number, not {}", code(text))))
        .transpose()
}

pub(super) fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

fn suggest<'a>(wrong: &str, right: impl ExactSizeIterator<Item = &'a str> + Clone) -> String {
    match nearest(wrong, right.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("there are {}", listed(right.map(code), usize::MAX)),
    }
}

/// One step of a [`Pipeline`](super::Pipeline), parsed from what `--pass` takes: `"factor"`,
/// `"unrecurse=ordered"`.
#[derive(Clone)]
pub struct Pass {
    pub(super) name: &'static str,
    pub(super) action: Action,
}

impl Pass {
    /// The name, without the argument.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the course's task 6 runs.
    pub(crate) fn course_unrecurse() -> Self {
        Pass { name: "unrecurse", action: unrecurse::for_task() }
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pass").field(&self.name).finish()
    }
}

/// The text names no pass, or gives one a wrong argument.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParsePassError(String);

impl FromStr for Pass {
    type Err = ParsePassError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, argument) =
            text.split_once('=').map_or((text, None), |(name, argument)| (name, Some(argument)));
        let name = name.trim();
        let Some(row) = PASSES.iter().find(|row| row.name == name) else {
            let takes_it = |row: &&Row| matches!(row.argument, Argument::Choice(choices) if choices.contains(&name));
            let advice = match PASSES.iter().find(takes_it) {
                Some(row) => format!("did you mean `{}={name}`?", row.name),
                None => suggest(name, PASSES.iter().map(|row| row.name)),
            };
            return Err(ParsePassError(format!("there is no pass {}; {advice}", code(name))));
        };
        let action = match (row.argument, argument) {
            (Argument::None, Some(_)) => Err("takes no argument".to_owned()),
            _ => (row.build)(argument),
        };
        action
            .map(|action| Pass { name: row.name, action })
            .map_err(|why| ParsePassError(format!("`{name}` {why}")))
    }
}
