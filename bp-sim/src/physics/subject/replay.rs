//! Plays back a recorded arterial pressure.

use bp_core::ConfigError;

use super::beats::{Trace, Upstroke};
use crate::common::time::STEP_S;
use crate::common::validate::ranges;
use crate::common::wave::mix;
use crate::truth::{Tally, Truth};

/// A recorded arterial pressure, played in a loop of whole beats.
///
/// A beat's diastolic pressure is the foot of its upstroke, and its systolic pressure is its highest.
/// A second wave, such as a large dicrotic one, belongs to its beat. An early beat counts as one
/// if it rises by a quarter of the surrounding range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Waveform<'a> {
    trace: Trace<'a>,
}

impl<'a> Waveform<'a> {
    /// Evenly spaced pressures in mmHg, which must hold at least three upstrokes. One that peaks
    /// in the first quarter of a second may have been cut, and does not count.
    pub fn new(mmhg: &'a [f32], rate_hz: f32) -> Result<Self, ConfigError> {
        ranges(&[("waveform rate (Hz)", rate_hz, 25.0, 2000.0)])?;
        for &pressure in mmhg {
            ranges(&[("waveform pressure (mmHg)", pressure, 0.0, 350.0)])?;
        }
        let trace = Trace::new(mmhg, rate_hz);
        match trace.beats().nth(2) {
            Some(_) => Ok(Self { trace }),
            None => Err(ConfigError::Invalid {
                name: "the waveform",
                expected: "at least three beats long",
            }),
        }
    }

    /// The mean of all its whole beats.
    pub(crate) fn summary(&self) -> Option<Truth> {
        let Trace { mmhg, rate_hz, .. } = self.trace;
        let mut tally = Tally::default();
        for (this, next) in self.trace.beats().zip(self.trace.beats().skip(1)) {
            let beat = &mmhg[this.foot..next.foot];
            tally.add(&Tally {
                peaks: mmhg[this.peak],
                feet: mmhg[this.foot],
                area: beat.iter().sum::<f32>() / rate_hz,
                duration_s: beat.len() as f32 / rate_hz,
                beats: 1,
            });
        }
        tally.truth()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Replay<'a> {
    trace: Trace<'a>,
    first: [Upstroke; 2],
    beat: [Upstroke; 2],
    /// Samples since the beat's foot.
    position: f32,
}

impl<'a> Replay<'a> {
    pub fn new(waveform: Waveform<'a>) -> Option<Self> {
        let mut upstrokes = waveform.trace.beats();
        let first = [upstrokes.next()?, upstrokes.next()?];
        Some(Self {
            trace: waveform.trace,
            first,
            beat: first,
            position: 0.0,
        })
    }

    pub fn foot_and_peak(&self) -> (f32, f32) {
        let Upstroke { foot, peak, .. } = self.beat[0];
        (self.trace.mmhg[foot], self.trace.mmhg[peak])
    }

    /// The pressure one step later, and whether a beat began.
    pub fn step(&mut self) -> (f32, bool) {
        self.position += STEP_S * self.trace.rate_hz;
        let [this, next] = self.beat;
        let length = (next.foot - this.foot) as f32;
        let began = self.position >= length;
        if began {
            self.position -= length;
            let after = self.trace.beat_after(&next);
            self.beat = after.map_or(self.first, |after| [next, after]);
        }
        let whole = self.position as usize;
        let mmhg = self.trace.mmhg;
        let at = |offset: usize| mmhg[(self.beat[0].foot + offset).min(mmhg.len() - 1)];
        (
            mix(at(whole), at(whole + 1), self.position - whole as f32),
            began,
        )
    }
}
