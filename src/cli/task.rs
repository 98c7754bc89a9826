//! The six tasks of the compilers course that `docs/course.md` describes.
//!
//! `cfgpipe 3 < g.txt` prints the FIRST sets, for example. Answers are compared with the course's
//! expected output, so their format must not change by a single byte.

use std::io::{self, Write};

use crate::pipeline::{Outcome, Pass};
use crate::render::{DEFAULT_WIDTH, write_blocks};

/// What the course requires on standard output for a malformed grammar.
pub(super) const SYNTAX_ERROR: &str = "SYNTAX ERROR !!!!!!!!!!!!!!";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// Lists the terminals and non-terminals.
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

    /// The pass that computes the answer, or `None` if the task needs no pass.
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

    /// Prints the answer, without the heading that a report would have.
    pub(super) fn write(self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        if self == Task::Symbols
            && let Some(grammar) = outcome.grammar()
        {
            let names: Vec<&str> = grammar.symbols().map(|symbol| grammar.shown(symbol)).collect();
            return writeln!(out, "{}", names.join(" "));
        }
        for result in &outcome.results {
            write_blocks(result.report.blocks(), outcome.listing_options(), DEFAULT_WIDTH, out)?;
        }
        Ok(())
    }
}
