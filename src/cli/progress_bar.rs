//! Shows a progress bar on standard error when passes run for more than a second at a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::Console;
use crate::pipeline::Pipeline;
use crate::util::progress::Progress;

/// How long the work must run before the bar appears.
const DELAY: Duration = Duration::from_secs(1);

/// Runs `work` with a pipeline that shows its progress, and clears the bar afterwards.
pub(super) fn show_during<T>(
    mut pipeline: Pipeline,
    console: Console,
    work: impl FnOnce(&Pipeline) -> T,
) -> T {
    if !console.shows_progress() {
        return work(&pipeline);
    }
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}%")
        .expect("the template is sound")
        .progress_chars("=> ");
    let bar = ProgressBar::new(1).with_style(style);
    // The callback owns a second handle to the same bar.
    let shown = bar.clone();
    let started = Instant::now();
    pipeline.progress = Progress::new(move |activity, done, total| {
        if started.elapsed() >= DELAY {
            // A different total means that a new activity has begun.
            if shown.length() != Some(total as u64) {
                shown.set_length(total as u64);
                shown.set_message(activity);
            }
            shown.set_position(done as u64);
        }
    });
    let result = work(&pipeline);
    bar.finish_and_clear();
    result
}
