//! What a long run has to say before it has a result.

use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::tell;

const TICK: Duration = Duration::from_millis(100);

/// Follows a run, and can end it.
pub trait Watcher: Sync {
    /// Something was assumed or skipped.
    fn note(&self, note: &str);

    /// `done` steps of `task` are done, of `total` if that is known. An error ends the run.
    fn progress(&self, task: &str, done: u64, total: Option<u64>) -> Result<()>;
}

/// Writes to standard error. The bar is drawn only on a terminal, and is cleared when this is dropped.
pub struct Terminal(ProgressBar);

impl Terminal {
    pub fn new() -> Self {
        Self(ProgressBar::no_length().with_finish(ProgressFinish::AndClear))
    }
}

impl Watcher for Terminal {
    fn note(&self, note: &str) {
        self.0.suspend(|| tell("note", note));
    }

    fn progress(&self, task: &str, done: u64, total: Option<u64>) -> Result<()> {
        let bar = &self.0;
        if bar.message() != task {
            let template = match total {
                Some(_) => "{msg:20} {wide_bar} {pos}/{len}, {eta} left",
                None => "{spinner} {msg}",
            };
            bar.set_style(ProgressStyle::with_template(template)?);
            bar.set_length(total.unwrap_or(0));
            bar.set_message(task.to_owned());
            bar.enable_steady_tick(TICK);
        }
        bar.set_position(done);
        Ok(())
    }
}
