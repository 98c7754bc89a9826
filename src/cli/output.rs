//! Where results and diagnostics go.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;

use super::Failure;
use crate::diagnostic::{Code, Diagnostic, Look, draw_all};
use crate::render::DEFAULT_WIDTH;
use crate::source::Sources;
use crate::util::text::{printable, wrapped};

const BUFFER_BYTES: usize = 1 << 16;

/// A closed pipe is no failure: the reader has seen enough.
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

/// Replaces the file whole, or leaves it as it was.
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

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // Opening it shows whether we may write it, which a rename would not ask.
        let file = OpenOptions::new().append(true).open(path)?;
        if metadata.is_file() && metadata.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        if !metadata.is_file() {
            // A device or a pipe must not be replaced.
            return buffered(file, write);
        }
    }
    // Through a link, the file behind it is meant.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any new file is, so that it gets the usual permissions.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporary = tempfile::Builder::new().prefix(".cfgpipe").make_in(folder, create)?;
    if let Some(metadata) = existing {
        // Only root may give a file away, and anyone else keeps at least its group if they are in it.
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

/// At a terminal, breaks long lines between words, where the terminal would break them anywhere.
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

pub(super) fn stdout_width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

/// Standard error. If that cannot be written, there is nowhere left to say so.
#[derive(Clone, Copy)]
pub(super) struct Console {
    look: Look,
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
        Console { look: Look { color, columns }, quiet }
    }

    pub(super) fn error(self, message: &str) {
        self.say(&format!("{}\n", self.look.fitted(&format!("error: {}", printable(message)))));
    }

    pub(super) fn draw(self, diagnostics: &[Diagnostic], sources: &Sources) {
        let wanted = diagnostics.iter().filter(|diagnostic| !self.quiet || diagnostic.is_error());
        self.say(&draw_all(wanted, sources, self.look));
    }

    pub(super) fn shows_progress(self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    pub(super) fn warn(self, message: &str) {
        self.draw(&[Diagnostic::warning(Code::Usage, message)], &Sources::default());
    }

    pub(super) fn say(self, text: &str) {
        _ = io::stderr().write_all(text.as_bytes());
    }
}
