//! The `cfgpipe` command: parses the arguments, does what they ask, and chooses the exit code.
//!
//! `args` defines the options. `run` handles an ordinary call, such as `cfgpipe -p ll1 g.txt`, and
//! `menu` handles `--interactive`. Results go to standard output or to a file, and diagnostics go
//! to standard error.

mod advice;
mod args;
mod guard;
mod in_place;
mod menu;
mod output;
mod progress_bar;
mod run;
mod task;
mod timings;

use std::io::{self, Write};
use std::process::ExitCode;

use args::Args;
use clap::{CommandFactory, Parser};
use output::{Console, to_stdout};

use crate::pipeline::table::PASSES;
use crate::util::text::io_reason;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// The grammar or a sentence has an error, or a check failed.
    BadInput = 1,
    /// The command line is wrong, or a file cannot be read or written.
    BadUsage = 2,
}

/// The message for a usage error, or for a file that cannot be read or written. The exit code is
/// that of [`Status::BadUsage`].
struct Failure(String);

impl Failure {
    fn io(what: &str, error: &io::Error) -> Self {
        Failure(format!("{what}: {}", io_reason(error)))
    }
}

/// The entry point of the `cfgpipe` binary. It is not part of the library's interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let parsed = Args::try_parse();
    if let Some(meant) = suggested_command(parsed.as_ref()) {
        let message = format!("this command is not valid; did you mean `{meant}`?");
        Console::new(clap::ColorChoice::Auto, false).error(&message);
        return ExitCode::from(Status::BadUsage as u8);
    }
    let args = parsed.unwrap_or_else(|error| error.exit());
    let console = Console::new(args.color, args.quiet);
    let status = dispatch(&args, console).unwrap_or_else(|failure| {
        console.error(&failure.0);
        Status::BadUsage
    });
    ExitCode::from(status as u8)
}

/// A corrected command line to suggest. `None` if the call is valid as typed, or if no valid
/// correction is found.
fn suggested_command(parsed: Result<&Args, &clap::Error>) -> Option<String> {
    let fails = match parsed {
        Ok(args) => run::plan(args)
            .map_or(true, |(_, file)| file.is_some_and(|file| file != "-" && !file.exists())),
        Err(error) => error.use_stderr(),
    };
    if !fails {
        return None;
    }
    let words: Vec<String> =
        std::env::args_os().skip(1).map(|word| word.into_string().ok()).collect::<Option<_>>()?;
    let mut command = Args::command();
    command.build();
    let takes_value = |word: &str| {
        let is_named = |arg: &&clap::Arg| {
            arg.get_long().is_some_and(|long| word == format!("--{long}"))
                || arg.get_short().is_some_and(|short| word == format!("-{short}"))
        };
        command.get_arguments().find(is_named).map(|arg| arg.get_action().takes_values())
    };
    let corrected = advice::corrected(&words, takes_value)?;
    let args = Args::try_parse_from(["cfgpipe".to_owned()].iter().chain(&corrected)).ok()?;
    run::plan(&args).is_ok().then(|| advice::shell_command(&corrected))
}

fn dispatch(args: &Args, console: Console) -> Result<Status, Failure> {
    if args.list_passes {
        return to_stdout(list_passes).map(|()| Status::Success);
    }
    // Both generators write to memory, because one of them panics on a closed pipe.
    let mut text = Vec::new();
    if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut Args::command(), "cfgpipe", &mut text);
    } else if args.man {
        let command =
            Args::command().mut_arg("passes", |passes| passes.hide_possible_values(false));
        clap_mangen::Man::new(command)
            .render(&mut text)
            .map_err(|error| Failure::io("cannot make the manual page", &error))?;
    } else if args.interactive {
        return menu::run(args, console);
    } else {
        return run::run(args, console);
    }
    to_stdout(|out| out.write_all(&text)).map(|()| Status::Success)
}

fn list_passes(out: &mut dyn Write) -> io::Result<()> {
    const COLUMN: usize = 20;
    PASSES.iter().try_for_each(|row| match row.usage() {
        usage if usage.len() <= COLUMN => writeln!(out, "{usage:COLUMN$}  {}", row.summary),
        usage => writeln!(out, "{usage}\n{:COLUMN$}  {}", "", row.summary),
    })
}
