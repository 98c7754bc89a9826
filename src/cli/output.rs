//! Writes results to standard output or a file, and diagnostics to standard error.
//!
//! A file is replaced atomically: the output goes to a temporary file in the same folder, which is
//! then renamed. A crash or a full disk therefore never leaves half a grammar.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;

use super::Failure;
use crate::diagnostic::{Code, Diagnostic, DisplayOptions, draw_all};
use crate::render::DEFAULT_WIDTH;
use crate::source::Sources;
use crate::util::text::{printable, wrapped};

const BUFFER_BYTES: usize = 1 << 16;

/// Calls `write` with buffered standard output. A closed pipe, as in `cfgpipe … | head`, is not an
/// error.
pub(super) fn to_stdout(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    match buffered(io::stdout().lock(), write) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io("cannot write the results", &error))
        }
        _ => Ok(()),
    }
}

/// Replaces the file with what `write` produces. On failure, the file is unchanged.
pub(super) fn to_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    match replace(path, write) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io(&format!("cannot write `{}`", path.display()), &error))
        }
        _ => Ok(()),
    }
}

/// Writes a temporary file with the old file's owner and permissions, and renames it to `path`.
fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // Open the file to check that we may write it, since a rename ignores its permissions.
        let file = OpenOptions::new().append(true).open(path)?;
        if metadata.is_file() && metadata.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        if !metadata.is_file() {
            // A device or a pipe must not be replaced.
            return buffered(file, write);
        }
    }
    // If the path is a symbolic link, replace its target and keep the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Create it like any new file, to get the usual permissions instead of tempfile's private ones.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporary = tempfile::Builder::new().prefix(".cfgpipe").make_in(folder, create)?;
    if let Some(metadata) = existing {
        // Only root may change the owner. The group is set separately, because that also works for
        // any member of the group.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(temporary.as_file(), None, Some(metadata.gid()));
            _ = fchown(temporary.as_file(), Some(metadata.uid()), None);
        }
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    buffered(temporary.as_file_mut(), write)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map(drop).map_err(|failure| failure.error)
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}

/// Calls `write` with `out`. If `is_prose` and standard output is a terminal, long lines are
/// wrapped between words, since the terminal would break them in the middle of a word.
pub(super) fn wrapped_if(
    is_prose: bool,
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if !is_prose || !io::stdout().is_terminal() {
        return write(out);
    }
    let mut wrapper = LineWrapper { out, columns: stdout_width(), line: Vec::new() };
    write(&mut wrapper)?;
    wrapper.out.write_all(&wrapper.line)
}

/// A writer that collects each line, and passes it on wrapped to `columns`.
struct LineWrapper<'a> {
    out: &'a mut dyn Write,
    columns: usize,
    line: Vec<u8>,
}

impl Write for LineWrapper<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend(piece);
            if let Some(line) = self.line.strip_suffix(b"\n") {
                writeln!(self.out, "{}", wrapped(&String::from_utf8_lossy(line), self.columns))?;
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The terminal's width, or [`DEFAULT_WIDTH`] if standard output is not a terminal.
pub(super) fn stdout_width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

/// Prints messages to standard error. Write errors are ignored, as there is nowhere to report them.
#[derive(Clone, Copy)]
pub(super) struct Console {
    display: DisplayOptions,
    quiet: bool,
}

impl Console {
    pub(super) fn new(color: ColorChoice, quiet: bool) -> Self {
        let color = match color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
            }
        };
        let columns =
            terminal_size::terminal_size_of(io::stderr()).map(|(width, _)| width.0.into());
        Console { display: DisplayOptions { color, columns }, quiet }
    }

    pub(super) fn error(self, message: &str) {
        self.say(&format!("{}\n", self.display.fitted(&format!("error: {}", printable(message)))));
    }

    /// Prints diagnostics with their source lines. With `--quiet`, prints only the errors.
    pub(super) fn draw(self, diagnostics: &[Diagnostic], sources: &Sources) {
        let wanted = diagnostics.iter().filter(|diagnostic| !self.quiet || diagnostic.is_error());
        self.say(&draw_all(wanted, sources, self.display));
    }

    pub(super) fn shows_progress(self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    pub(super) fn warn(self, message: &str) {
        self.draw(&[Diagnostic::warning(Code::Usage, message)], &Sources::default());
    }

    /// Prints `text` unchanged, even with `--quiet`.
    pub(super) fn say(self, text: &str) {
        _ = io::stderr().write_all(text.as_bytes());
    }
}
