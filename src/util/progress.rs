//! Lets a long computation report its progress without depending on a terminal.
//!
//! An algorithm calls [`Progress::report`] now and then. The command line installs a listener that
//! draws a progress bar.

use std::fmt;
use std::sync::Arc;

/// Receives the name of the activity, the work done so far, and the total work.
type Listener = dyn Fn(&'static str, usize, usize) + Send + Sync;

/// An optional listener. The default has none, and ignores all reports.
#[derive(Clone, Default)]
pub(crate) struct Progress(Option<Arc<Listener>>);

impl Progress {
    pub(crate) fn new(
        listener: impl Fn(&'static str, usize, usize) + Send + Sync + 'static,
    ) -> Self {
        Progress(Some(Arc::new(listener)))
    }

    /// Reports that `done` of the `total` units of work in `activity` are finished.
    pub(crate) fn report(&self, activity: &'static str, done: usize, total: usize) {
        if let Some(listener) = &self.0 {
            listener(activity, done, total);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}
