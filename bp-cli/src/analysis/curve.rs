//! A sweep's pulse heights against the cuff's pressure.

use bp_core::Sweep;
use bp_core::sweep::{Envelope, Point};

#[derive(Debug)]
pub struct Curve {
    /// One point for each accepted beat.
    pub beats: Vec<Point>,
    pub envelope: Vec<Point>,
}

impl Curve {
    pub fn of(sweep: &Sweep<'_>) -> Self {
        Self {
            beats: Envelope::raw(sweep).points().to_vec(),
            envelope: Envelope::smoothed(sweep).points().to_vec(),
        }
    }
}
