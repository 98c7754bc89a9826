//! Stops a running pipeline at its caller's request, without a thread or a clock.
//!
//! [`Pipeline::cancel_when`](crate::Pipeline::cancel_when) takes a function that says whether to
//! stop. The runner installs it with [`watch`], and every long loop asks it: a loop that can fail
//! calls `cancel::check()?`, and a search ends as if its budget were spent when [`is_requested`].
//! The runner then throws away whatever that pass returns.
//!
//! The function is kept in a thread-local, because public algorithms such as
//! [`First::of`](crate::analysis::First::of) have no parameter that could carry it.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use crate::limits::LimitError;

/// The caller's function that says whether to stop.
#[derive(Clone)]
pub(crate) struct Condition(pub Arc<dyn Fn() -> bool + Send + Sync>);

impl fmt::Debug for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Condition")
    }
}

#[derive(Clone, Default)]
enum State {
    #[default]
    Unwatched,
    Watching(Condition),
    /// The condition held once. It is not asked again, so a search that was cut short can never
    /// pass for a finished one.
    Cancelled,
}

thread_local! {
    static STATE: RefCell<State> = const { RefCell::new(State::Unwatched) };
}

/// Restores the state from before [`watch`] when it is dropped, even after a panic.
pub(crate) struct Watch(State);

impl Drop for Watch {
    fn drop(&mut self) {
        STATE.set(std::mem::take(&mut self.0));
    }
}

/// Makes `condition` apply to all work on this thread until the result is dropped.
pub(crate) fn watch(condition: Condition) -> Watch {
    Watch(STATE.replace(State::Watching(condition)))
}

/// Whether the running pipeline should stop. Outside a pipeline, always false.
pub(crate) fn is_requested() -> bool {
    // The state is cloned so that the caller's function may itself use this library.
    match STATE.with_borrow(State::clone) {
        State::Unwatched => false,
        State::Cancelled => true,
        State::Watching(Condition(should_stop)) => {
            let is_cancelled = should_stop();
            if is_cancelled {
                STATE.set(State::Cancelled);
            }
            is_cancelled
        }
    }
}

/// Fails if the running pipeline should stop.
pub(crate) fn check() -> Result<(), LimitError> {
    if is_requested() { Err(LimitError::Cancelled) } else { Ok(()) }
}

/// As [`check`], for a tight loop that counts its steps one by one: only a few of them ask.
pub(crate) fn check_at(step: usize) -> Result<(), LimitError> {
    const STEPS_BETWEEN_CHECKS: usize = 1024;
    if step.is_multiple_of(STEPS_BETWEEN_CHECKS) { check() } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;

    #[test]
    fn a_request_lasts_until_the_watch_ends() {
        let is_first_call = AtomicBool::new(true);
        let watch = watch(Condition(Arc::new(move || is_first_call.swap(false, Ordering::SeqCst))));
        assert_eq!([check(), check()], [Err(LimitError::Cancelled), Err(LimitError::Cancelled)]);
        drop(watch);
        assert_eq!(check(), Ok(()));
    }
}
