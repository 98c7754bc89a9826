//! Lets long work say how far it is, without knowing who listens.

use std::fmt;
use std::sync::Arc;

type Listener = dyn Fn(&'static str, usize, usize) + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Progress(Option<Arc<Listener>>);

impl Progress {
    pub(crate) fn new(
        listener: impl Fn(&'static str, usize, usize) + Send + Sync + 'static,
    ) -> Self {
        Progress(Some(Arc::new(listener)))
    }

    pub(crate) fn tell(&self, activity: &'static str, done: usize, total: usize) {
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
