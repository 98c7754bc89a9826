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
use crate::text::printable;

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
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or(&reason);
        Failure(format!("{what}: {reason}"))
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
    let column = PASSES.iter().map(|row| row.usage().len()).max().unwrap_or(0);
    PASSES.iter().try_for_each(|row| writeln!(out, "{:column$}  {}", row.usage(), row.summary))
}
