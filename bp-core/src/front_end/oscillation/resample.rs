//! Samples of any size and spacing to one level a tick.
//!
//! The cuff's resampler keeps 19 bits, which is too few when neither gain nor offset is known.

use crate::front_end::clock::{STEP_BITS, STEP_ONE};

/// A level is a count times 2^24, so that a channel in volts keeps its microvolts.
pub const LEVEL_BITS: u32 = 24;
/// The largest level: 2^26 counts, which leaves an `i64` room for the weights.
pub const LARGEST_LEVEL: i64 = 1 << (26 + LEVEL_BITS);

/// A tick's weights sum to 2^10.
const WEIGHT_BITS: u32 = 10;
/// From 80 Hz up, a median of three takes out a glitch and leaves the pulse's peak.
const DESPIKED_STEP: u32 = STEP_ONE / 8 * 5;

/// Averages the straight lines between the samples over each tick.
#[derive(Debug, Clone)]
pub struct Resampler {
    /// The last two samples, oldest first.
    samples: [i64; 2],
    /// What is left of the line to the newest sample: where it begins and ends, and its step.
    from: i64,
    to: i64,
    left: u32,
    /// How far into the present tick the lines have come, and their weighted sum up to there.
    phase: u32,
    sum: i64,
}

impl Resampler {
    pub const fn new(first: i64) -> Self {
        Self {
            samples: [first; 2],
            from: first,
            to: first,
            left: 0,
            phase: 0,
            sum: 0,
        }
    }

    /// Takes a sample. Call [`pop`](Self::pop) until it gives nothing.
    pub fn push(&mut self, step: u32, level: i64) {
        let [older, last] = self.samples;
        self.samples = [last, level];
        (self.from, self.left) = (self.to, step);
        self.to = if step <= DESPIKED_STEP {
            older.max(last.min(level)).min(last.max(level))
        } else {
            level
        };
    }

    /// The next tick that is complete.
    pub fn pop(&mut self) -> Option<i64> {
        let weight = |step: u32| step >> (STEP_BITS - WEIGHT_BITS);
        let piece = self.left.min(STEP_ONE - self.phase);
        let end = if piece == self.left {
            self.to
        } else {
            let share = (weight(piece) << WEIGHT_BITS) / weight(self.left).max(1);
            self.from + (((self.to - self.from) * i64::from(share)) >> WEIGHT_BITS)
        };
        let covered = weight(self.phase + piece) - weight(self.phase);
        self.sum += ((self.from + end) >> 1) * i64::from(covered);
        (self.from, self.left, self.phase) = (end, self.left - piece, self.phase + piece);
        (self.phase == STEP_ONE).then(|| {
            self.phase = 0;
            core::mem::take(&mut self.sum) >> WEIGHT_BITS
        })
    }
}
