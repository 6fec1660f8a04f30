//! Which beats are timed well enough to give a rate and a rhythm.
//!
//! A sensor's steps and noise shift a small pulse, hide it or pass for one, and a steady heart then
//! looks uneven. The multiples below are where that ends on simulated sensors of 10 to 1000 Hz.

use super::changes::{Changes, MOST_VALUES};
use super::pass::Sweep;
use crate::units::mmhg;

/// No pulse under this height is timed, whatever the sensor.
const LEAST_HEIGHT: u32 = mmhg(0.15) as u32;
/// Nor is one under this share of the sensor's step, in percent. A bare ramp leaves a sawtooth of one step.
const LEAST_STEPS_PERCENT: u32 = 130;
/// Nor one under 11 + (sample interval / 9 ms)² times the noise. The noise is measured above the
/// pulse's band, where a slow sensor shows little of it.
const LEAST_NOISES: u32 = 11;
const SLOW_SAMPLE_MS: u32 = 9;
/// Pulses have an envelope, and noise and vibration have none. So the heights' mean distance from their
/// mean must reach this share of that mean, and this share of their change from beat to beat, in
/// percent. For independent heights the second is 71.
const RELIEF_HEIGHT_PERCENT: u32 = 12;
const RELIEF_CHANGE_PERCENT: u32 = 105;
/// That change is the least between beats 1, 2 or 3 apart, since bigeminy and trigeminy alternate.
const LAGS: usize = 3;
/// Fewer beats show no envelope.
const FEWEST_BEATS: u32 = 5;
/// Unless the tallest pulse is this many times the least that is timed, weak beats go missing.
const CLEAR_MULTIPLE: u32 = 2;
/// They also go missing between beats that only just reach the least height. So where the pulses are
/// tall enough to spare those, it is raised to this many percent.
const RAISED_PERCENT: u32 = 130;
/// With fewer samples than this from beat to beat, the sampling itself makes the intervals uneven.
const FEWEST_SAMPLES: u32 = 6;

/// How well the beats of a sweep are timed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timing {
    /// Beats under this height are not timed, in 1/256 mmHg.
    pub least_height: u32,
    /// Whether the pulses stand well clear of that.
    clear: bool,
    sample_ms: u8,
}

impl Timing {
    /// `None` where the beats make no envelope, and so are no pulse.
    #[inline(never)]
    pub fn of(sweep: &Sweep<'_>) -> Option<Self> {
        let (mut count, mut heights, mut noises, mut tallest) = (0, 0, 0, 0);
        let mut changes = Changes::<LAGS>::NONE;
        for beat in sweep.beats().take(MOST_VALUES) {
            count += 1;
            heights += u32::from(beat.height);
            noises += u32::from(beat.raw.noise);
            tallest = tallest.max(beat.height);
            changes.push(beat.height, u16::MAX);
        }
        if count < FEWEST_BEATS {
            return None;
        }
        let mean = heights / count;
        let beats = sweep.beats().take(MOST_VALUES);
        let distances = beats.map(|beat| mean.abs_diff(beat.height.into()));
        let relief = distances.sum::<u32>() / count;
        let change = changes.means().min()?;
        if 100 * relief < (RELIEF_HEIGHT_PERCENT * mean).max(RELIEF_CHANGE_PERCENT * change) {
            return None;
        }
        let slowness = u32::from(sweep.sample_ms).pow(2) / SLOW_SAMPLE_MS.pow(2);
        let least = LEAST_HEIGHT
            .max(LEAST_STEPS_PERCENT * u32::from(sweep.resolution) / 100)
            .max((LEAST_NOISES + slowness) * noises / count);
        let clear = u32::from(tallest) >= CLEAR_MULTIPLE * least;
        Some(Self {
            least_height: if clear {
                RAISED_PERCENT * least / 100
            } else {
                least
            },
            clear,
            sample_ms: sweep.sample_ms,
        })
    }

    /// Whether uneven intervals of this mean would be the heart's doing, and not the sensor's.
    pub fn shows_rhythm(self, mean_ms: u16) -> bool {
        self.clear && u32::from(mean_ms) >= FEWEST_SAMPLES * u32::from(self.sample_ms)
    }
}
