//! Ctrl-C in the menu: it cancels the running command and returns to the prompt, with the grammar
//! unchanged.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static IS_COMMAND_RUNNING: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The usual exit code of a process that Ctrl-C has ended.
const EXIT_INTERRUPTED: i32 = 130;

/// Installs the signal handler. A terminal's prompt sees Ctrl-C as a key and raises no signal, so a
/// signal between commands means that the menu is waiting on a pipe, and ends the program.
pub(super) fn listen() {
    // If the handler cannot be installed, Ctrl-C simply ends the program.
    _ = ctrlc::set_handler(|| {
        if !IS_COMMAND_RUNNING.load(Ordering::SeqCst) {
            std::process::exit(EXIT_INTERRUPTED);
        }
        IS_INTERRUPTED.store(true, Ordering::SeqCst);
    });
}

/// Whether Ctrl-C has been pressed since the current command began.
pub(super) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::SeqCst)
}

/// While this value lives, Ctrl-C interrupts the command instead of ending the program.
pub(super) struct RunningCommand(());

impl RunningCommand {
    pub(super) fn begin() -> Self {
        IS_INTERRUPTED.store(false, Ordering::SeqCst);
        IS_COMMAND_RUNNING.store(true, Ordering::SeqCst);
        RunningCommand(())
    }
}

impl Drop for RunningCommand {
    fn drop(&mut self) {
        IS_COMMAND_RUNNING.store(false, Ordering::SeqCst);
    }
}

/// A writer that fails like a closed pipe after Ctrl-C, which stops a long listing.
pub(super) struct Interruptible<'a>(pub &'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if is_interrupted() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
