//! The command line.

mod args;
mod output;
mod run;
mod task;

use std::io::{self, Write};
use std::process::ExitCode;

use args::Args;
use clap::Parser;
use output::{Console, to_stdout};

use crate::pipeline::table::PASSES;
use crate::text::{io_reason, printable};

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    InputAtFault = 1,
    CallAtFault = 2,
}

/// The call is at fault: its usage, or a file that cannot be read or written.
struct Failure(String);

impl Failure {
    fn io(what: &str, error: &io::Error) -> Self {
        Failure(format!("{what}: {}", io_reason(error)))
    }

    fn tell(&self, console: Console) {
        console.say(&format!("error: {}\n", printable(&self.0)));
    }
}

/// The `cfgpipe` binary's whole work. No part of the library's interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let args = Args::parse();
    let console = Console::new(args.color, args.quiet);
    let status = dispatch(&args, console).unwrap_or_else(|failure| {
        failure.tell(console);
        Status::CallAtFault
    });
    ExitCode::from(status as u8)
}

fn dispatch(args: &Args, console: Console) -> Result<Status, Failure> {
    if args.list_passes {
        return to_stdout(list_passes).map(|()| Status::Success);
    }
    run::run(args, console)
}

fn list_passes(out: &mut dyn Write) -> io::Result<()> {
    const COLUMN: usize = 20;
    PASSES.iter().try_for_each(|row| match row.usage() {
        usage if usage.len() <= COLUMN => writeln!(out, "{usage:COLUMN$}  {}", row.summary),
        usage => writeln!(out, "{usage}\n{:COLUMN$}  {}", "", row.summary),
    })
}
