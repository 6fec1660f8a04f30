//! What lies between a cycle's samples and its reading, kept only for a report or an export.

use bp_core::front_end::Signals;
use bp_core::sweep::{Envelope, Point};
use bp_core::{Beat, SoundFrame};

use super::stretch::Ended;

/// One cycle. Times count from its start.
#[derive(Debug, Default)]
pub struct Stages {
    /// Evenly spaced, each with its time in seconds.
    pub signals: Vec<(f64, Signals)>,
    pub beats: Vec<Beat>,
    pub envelope: Vec<Point>,
    pub frames: Vec<SoundFrame>,
}

impl Stages {
    pub fn new(ended: &Ended<'_>) -> Self {
        let Ended { cycle, sweep, .. } = ended;
        let from_start = |one: &Signals| ((one.time_ms - cycle.start_ms) as f64 / 1e3, *one);
        Self {
            signals: ended.signals.iter().map(from_start).collect(),
            beats: sweep.table().to_vec(),
            envelope: Envelope::smoothed(sweep).points().to_vec(),
            frames: sweep.frames().unwrap_or_default().to_vec(),
        }
    }
}
