//! Ctrl-C during a pass leads back to the prompt, with the grammar as it was.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::pipeline::Pipeline;
use crate::util::progress::Progress;

/// How often Ctrl-C has been pressed. Work that began before the last time is not wanted.
static PRESSES: AtomicUsize = AtomicUsize::new(0);
static IS_BUSY: AtomicBool = AtomicBool::new(false);

/// The exit code of a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// At the prompt of a terminal, Ctrl-C is a key. While waiting for a pipe, it ends the menu.
pub(super) fn listen() {
    // Without a handler, Ctrl-C does what it always does.
    _ = ctrlc::set_handler(|| {
        if !IS_BUSY.load(Ordering::SeqCst) {
            std::process::exit(INTERRUPTED);
        }
        PRESSES.fetch_add(1, Ordering::SeqCst);
    });
}

/// One command, from its start to the end of its output.
pub(super) struct Command(usize);

impl Command {
    pub(super) fn begin() -> Self {
        IS_BUSY.store(true, Ordering::SeqCst);
        Command(PRESSES.load(Ordering::SeqCst))
    }

    pub(super) fn is_interrupted(&self) -> bool {
        PRESSES.load(Ordering::SeqCst) != self.0
    }

    /// `None` if it is interrupted. The work has a thread of its own, so the prompt need not wait for
    /// it, and ends when it next tells of its progress.
    pub(super) fn run<T: Send + 'static>(
        &self,
        mut pipeline: Pipeline,
        work: impl FnOnce(&Pipeline) -> T + Send + 'static,
    ) -> Option<T> {
        const STACK_BYTES: usize = 8 << 20;
        let (presses, progress) = (self.0, pipeline.progress.clone());
        pipeline.progress = Progress::new(move |activity, done, total| {
            if PRESSES.load(Ordering::SeqCst) != presses {
                std::panic::resume_unwind(Box::new(()));
            }
            progress.tell(activity, done, total);
        });
        let (sender, receiver) = channel();
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || sender.send(work(&pipeline)))
            .ok()?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Err(RecvTimeoutError::Timeout) if !self.is_interrupted() => {}
                result => return result.ok(),
            }
        }
    }

    /// A writer that stops as a closed pipe does.
    pub(super) fn until_interrupted<'a>(&'a self, out: &'a mut dyn Write) -> impl Write + 'a {
        Interruptible(self, out)
    }
}

impl Drop for Command {
    fn drop(&mut self) {
        IS_BUSY.store(false, Ordering::SeqCst);
    }
}

struct Interruptible<'a>(&'a Command, &'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_interrupted() {
            Err(io::ErrorKind::BrokenPipe.into())
        } else {
            self.1.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
