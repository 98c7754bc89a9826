//! Reads the menu's commands: with line editing and history at a terminal, or plainly from a pipe.

use std::io::{self, BufRead, IsTerminal, Read, Write};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::util::text::printable;

/// A piped line of this many bytes ends the input, so that a stream without newlines cannot fill
/// the memory.
const LONGEST_LINE: u64 = 16 << 20;

pub(super) enum Prompt {
    Terminal(Box<DefaultEditor>),
    Pipe,
}

impl Prompt {
    pub(super) fn new() -> Self {
        if io::stdin().is_terminal()
            && let Ok(editor) = DefaultEditor::new()
        {
            Prompt::Terminal(Box::new(editor))
        } else {
            Prompt::Pipe
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Prompt::Terminal(_))
    }

    /// The trimmed answer, or `None` at the end of input. Ctrl-C answers with an empty line.
    pub(super) fn ask(&mut self, question: &str) -> Option<String> {
        let line = match self {
            Prompt::Terminal(editor) => match editor.readline(question) {
                Ok(line) => {
                    _ = editor.add_history_entry(&line);
                    line
                }
                Err(ReadlineError::Interrupted) => String::new(),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    String::new()
                }
                Err(_) => return None,
            },
            Prompt::Pipe => {
                let mut bytes = Vec::new();
                let length =
                    io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut bytes).ok()?;
                if length == 0 || length as u64 >= LONGEST_LINE {
                    return None;
                }
                let line = String::from_utf8_lossy(&bytes).into_owned();
                // Echo the line, so that the output reads as a dialogue. If standard output is
                // closed, the menu ends.
                writeln!(io::stdout(), "{question}{}", printable(line.trim())).ok()?;
                line
            }
        };
        // Piped text may begin with a byte order mark.
        Some(line.trim().trim_start_matches('\u{feff}').to_owned())
    }
}
