//! Removes glitches of one or two samples and leaves every other sample as it is.
//!
//! A running median would do that too, but it shaves the peaks at low rates and folds pump ripple
//! into the pulse's band. Here the median of five is only a second opinion on a sample that jumps.

use super::clock::STEP_BITS;
use crate::median;
use crate::units::mmhg;

/// How far a real pulse can move the pressure in one tick (100 mmHg/s).
const FASTEST_RISE: u32 = mmhg(2.0) as u32;
/// The usual jump between samples is averaged over 2^5 of them.
const USUAL_BITS: u32 = 5;

/// The step of what is passed on before the first sample, which is nothing.
pub const UNSTARTED: u32 = u32::MAX;

/// A sample with the time since the one before it.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub value: i32,
    pub step: u32,
}

#[derive(Debug, Clone)]
pub struct Despiker {
    /// The two samples last passed on, and the two still waiting; oldest first.
    values: [i32; 4],
    /// The steps of the two that wait.
    steps: [u32; 2],
    /// The mean jump, times 2^[`USUAL_BITS`].
    usual: u32,
    /// One less than the smallest jump seen, which is the sensor's resolution when it is a coarse one.
    finest: u32,
}

impl Despiker {
    pub const fn new() -> Self {
        Self {
            values: [0; 4],
            steps: [UNSTARTED; 2],
            usual: 0,
            finest: u32::MAX,
        }
    }

    /// Forgets the samples, but not what they showed of the sensor.
    pub const fn restart(&mut self, first: i32) {
        (self.values, self.steps) = ([first; 4], [0; 2]);
    }

    /// Makes the next sample the first.
    pub const fn stop(&mut self) {
        self.steps = [UNSTARTED; 2];
    }

    pub const fn is_started(&self) -> bool {
        self.steps[0] != UNSTARTED
    }

    /// Takes a sample and gives the one from two before it.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Sample {
        let [older, last, mut value, next] = self.values;
        let [step, next_step] = self.steps;
        let allowed =
            (self.usual >> (USUAL_BITS - 2)) + (((step >> (STEP_BITS - 8)) * FASTEST_RISE) >> 8);
        let mut jump = value.abs_diff(last);
        // Less one, so that no jump at all wraps to the largest.
        self.finest = self.finest.min(jump.wrapping_sub(1));
        if jump > allowed {
            let median = median::of_five([older, last, value, next, sample.value]);
            if value.abs_diff(median) > allowed {
                value = median;
            }
            // Counting the jump up to the limit lets the limit follow a pump that starts.
            jump = allowed + 1;
        }
        self.usual = self.usual + jump - (self.usual >> USUAL_BITS);
        self.values = [last, value, next, sample.value];
        self.steps = [next_step, sample.step];
        Sample { value, step }
    }

    /// The sample last passed on.
    pub const fn passed(&self) -> i32 {
        self.values[1]
    }

    /// The time from that one to the newest, as a step.
    pub const fn lag(&self) -> u32 {
        self.steps[0].saturating_add(self.steps[1])
    }

    /// The shorter of the steps that follow that one.
    pub fn shortest_step(&self) -> u32 {
        self.steps[0].min(self.steps[1])
    }

    /// The smallest change between samples so far; 0 when there was none.
    pub const fn resolution(&self) -> u32 {
        self.finest.wrapping_add(1)
    }
}
