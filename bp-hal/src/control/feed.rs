//! What the front end is shown of a sweep in steps. Pressures are in mmHg.
//!
//! A step makes the sensor dip and rebound, which would pass for a beat. So each step is left out, as a
//! gap in the samples.
//!
//! A newborn's pulses are a tenth of a step, and the front end's trend, which cannot follow a staircase,
//! makes their heights scatter. So there the levels are also tilted and joined into one ramp:
//!
//! ```text
//! shown = sample + offset,   where the offset falls from +step/2 to −step/2 along each level
//! ```
//!
//! A beat's pressure is then off by up to half a step, and by nothing on average.

use bp_core::{FixedMmHg, MmHg};

use super::sensed::seconds;
use super::settings::Settings;

/// In a long step a sample is made up this often, so that no gap is reported as lost samples.
const LONGEST_GAP_US: u32 = 200_000;

/// Where in a sweep a sample lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Ramp,
    Level,
    /// A level that is to be shown as it is, even a newborn's.
    Hold,
    Step,
}

#[derive(Debug, Clone)]
pub struct Feed {
    /// The last pressure shown, and the time since.
    shown: f32,
    unshown_us: u32,
    /// The last sample on a level, and whether a step has come since.
    last_sample: f32,
    after_step: bool,
    offset: f32,
    /// The tilt of this level, in mmHg/s.
    tilt: f32,
}

impl Feed {
    pub const fn new() -> Self {
        Self {
            shown: 0.0,
            unshown_us: 0,
            last_sample: 0.0,
            after_step: false,
            offset: 0.0,
            tilt: 0.0,
        }
    }

    /// Takes a sample that came `elapsed_us` after the last. Gives what to show, and the microseconds
    /// since the last thing shown.
    pub fn pass(
        &mut self,
        elapsed_us: u32,
        sample: FixedMmHg,
        place: Place,
        settings: &Settings,
    ) -> Option<(u32, FixedMmHg)> {
        if place == Place::Ramp {
            *self = Self::new();
            return Some((elapsed_us, sample));
        }
        self.unshown_us = self.unshown_us.saturating_add(elapsed_us);
        self.after_step |= place == Place::Step;
        if place == Place::Step && self.unshown_us < LONGEST_GAP_US {
            return None;
        }
        let elapsed_us = core::mem::take(&mut self.unshown_us);
        let (sample, fall) = (sample.to_mmhg().0, self.tilt * elapsed_us as f32 * 1e-6);
        if place == Place::Step {
            self.shown -= fall;
        } else {
            let tilts = place == Place::Level && settings.safety.is_neonatal();
            if core::mem::take(&mut self.after_step) && tilts {
                // The ramp goes on without a jump, and is to end half of this step under the level.
                let step = self.last_sample - sample;
                self.offset = self.shown - sample;
                self.tilt = (self.offset + step / 2.0) / seconds(settings.step_hold_ms());
            }
            // A level that lasts longer than planned must not take the ramp far from it.
            self.offset = (self.offset - fall)
                .max(-settings.step())
                .min(settings.step());
            self.last_sample = sample;
            self.shown = sample + self.offset;
        }
        Some((elapsed_us, FixedMmHg::from_mmhg(MmHg(self.shown))?))
    }
}
