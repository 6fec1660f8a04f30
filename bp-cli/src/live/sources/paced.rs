//! Samples that are all there already, given out as their time comes.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use bp_io::{Microphone, Oscillation, Sample};

use crate::analysis::Source;
use crate::live::Desk;

/// A longer gap in a recording is not waited out, and a longer delay is not made up for.
const LONGEST_WAIT: Duration = Duration::from_millis(250);

pub struct Paced<'a, S> {
    source: S,
    speed: f64,
    due: Instant,
    /// Where a stop ends it at once.
    desk: Option<&'a Desk>,
}

impl<'a, S> Paced<'a, S> {
    /// At `speed` times real time. Without a `desk`, the source looks out for a stop itself.
    pub fn new(source: S, speed: f32, desk: Option<&'a Desk>) -> Self {
        Self {
            source,
            speed: speed.into(),
            due: Instant::now(),
            desk,
        }
    }
}

impl<S: Source> Source for Paced<'_, S> {
    fn microphone(&self) -> Option<Microphone> {
        self.source.microphone()
    }

    fn oscillation(&self) -> Option<Oscillation> {
        self.source.oscillation()
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        if self.desk.is_some_and(|desk| desk.lock().must_stop()) {
            return Ok(None);
        }
        let sample = self.source.read()?;
        let step = Duration::from_micros(sample.map_or(0, |sample| sample.elapsed_us));
        self.due += step.min(LONGEST_WAIT).div_f64(self.speed);
        if self.due.elapsed() > LONGEST_WAIT {
            self.due = Instant::now();
        }
        thread::sleep(self.due.saturating_duration_since(Instant::now()));
        Ok(sample)
    }

    fn sounds(&self) -> &[i16] {
        self.source.sounds()
    }

    fn into_notes(self) -> Vec<String> {
        self.source.into_notes()
    }
}
