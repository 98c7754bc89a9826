//! The table that `--timings` prints: how long each step took, and the grammar's size after it.

use std::fmt;
use std::time::{Duration, Instant};

use crate::util::text::thousands;

pub(super) struct Timings {
    step_started: Instant,
    rows: Vec<Row>,
}

struct Row {
    step: &'static str,
    time: Duration,
    /// The grammar's size after the step.
    size: Option<usize>,
}

impl Timings {
    pub(super) fn start() -> Self {
        Timings { step_started: Instant::now(), rows: Vec::new() }
    }

    /// Ends the current step, and starts the next.
    pub(super) fn record(&mut self, step: &'static str, size: Option<usize>) {
        self.rows.push(Row { step, time: self.step_started.elapsed(), size });
        self.step_started = Instant::now();
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Row { step, time, size } in &self.rows {
            let size = size.map_or(String::new(), |size| format!("  size {}", thousands(size)));
            writeln!(f, "{step:<12} {:>9.2} ms{size}", time.as_secs_f64() * 1e3)?;
        }
        Ok(())
    }
}
