//! The course's six tasks, whose output is fixed to the byte.

use std::io::{self, Write};

use crate::pipeline::{Outcome, Pass};
use crate::render::{DEFAULT_WIDTH, write_blocks};

pub(super) const SYNTAX_ERROR: &str = "SYNTAX ERROR !!!!!!!!!!!!!!";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Symbols,
    Nullable,
    First,
    Follow,
    Factor,
    Unrecurse,
}

impl Task {
    pub(super) const BY_NUMBER: [(&str, Task); 6] = [
        ("1", Task::Symbols),
        ("2", Task::Nullable),
        ("3", Task::First),
        ("4", Task::Follow),
        ("5", Task::Factor),
        ("6", Task::Unrecurse),
    ];

    pub(super) fn pass(self) -> Option<Pass> {
        let name = match self {
            Task::Symbols => return None,
            Task::Nullable => "analyze=nullable",
            Task::First => "analyze=first",
            Task::Follow => "analyze=follow",
            Task::Factor => "factor",
            Task::Unrecurse => return Some(Pass::course_unrecurse()),
        };
        Some(name.parse().expect("the table has this pass"))
    }

    pub(super) fn write(self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        match outcome.grammar() {
            Some(grammar) if self == Task::Symbols => {
                let names: Vec<&str> =
                    grammar.symbols().map(|symbol| grammar.shown(symbol)).collect();
                writeln!(out, "{}", names.join(" "))
            }
            _ => outcome.results.iter().try_for_each(|result| {
                write_blocks(result.report.blocks(), outcome.look(), DEFAULT_WIDTH, out)
            }),
        }
    }
}
