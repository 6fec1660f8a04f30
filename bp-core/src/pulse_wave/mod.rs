//! **Experimental:** the shape of the pulse in a cuff that is held still, and its augmentation index.
//!
//! ```text
//! samples -> recorder: 100 Hz, up to 10 s of a steady pressure -> average: like beats, aligned -> index
//! ```
//!
//! Dvořák and Havlík name this use of the cuff's signal but give no method, so the method is our own.
//! They also name pulse wave velocity. That is a distance over a transit time, so it needs a second
//! sensor at another site, and is not offered. Firmware that does not name this module pays nothing.

mod average;
mod index;
mod recorder;

use heapless::Vec;

pub use recorder::PulseRecorder;

use crate::units::MmHg;

/// The mean of a hold's beats.
#[derive(Debug, Clone, PartialEq)]
pub struct PulseWave {
    pressure: MmHg,
    beats: usize,
    shape: Vec<f32, LONGEST_BEAT, u8>,
}

/// Samples in the longest beat, at 33 a minute.
const LONGEST_BEAT: usize = 180;

impl PulseWave {
    /// The sample rate of the shape, and of what it is made from.
    pub const RATE_HZ: f32 = 100.0;

    /// The mean pressure under the beats.
    pub const fn pressure(&self) -> MmHg {
        self.pressure
    }

    /// How many beats were averaged.
    pub const fn beats(&self) -> usize {
        self.beats
    }

    /// One beat from foot to foot, in mmHg above the foot.
    pub fn shape(&self) -> &[f32] {
        &self.shape
    }

    /// From the foot to the peak.
    pub fn height(&self) -> MmHg {
        MmHg(self.shape.iter().copied().fold(0.0, f32::max))
    }
}
