//! Guards a newborn whose monitor was left on another profile. Pressures are in mmHg.
//!
//! A small cuff on an adult fills as fast as a newborn's, so the size only raises the suspicion. The
//! pulses settle it. A weak pump makes a newborn's cuff look larger, so no cuff at all goes past the usual
//! target on the strength of pulses that a newborn could have.

use bp_core::sweep::Envelope;
use bp_core::{Reason, Refusal, Sweep};

use super::event::Measurement;
use super::settings::Settings;

/// A slack cuff that takes less than this many mL of air for each mmHg may be a newborn's, and one under the
/// second figure hardly anyone else's.
const SMALL_ML_MMHG: f32 = 0.95;
const TINY_ML_MMHG: f32 = 0.6;
/// Until it shows an adult's pulses, it is inflated no higher. The last burst then ends under 150.
pub const HIGHEST_TARGET: f32 = 138.0;
/// A newborn's pulses are at their largest by the time the sweep is down to this.
pub const PROOF_BELOW: f32 = 55.0;
/// The envelope of an adult who needs over 150 peaks above this pressure. Noise can do so too, so the
/// peak must also be this tall, or the pulse slower than a newborn's.
const ADULT_PEAK: f32 = 85.0;
const ADULT_HEIGHT: f32 = 1.5;
const FEWEST_BEATS: usize = 4;
/// A newborn's systolic is under this share of the profile's usual target, which is 99 for adults and 84 for
/// children. The pulse is over this many beats a minute, or too weak to be timed.
const NEWBORN_SYSTOLIC: f32 = 0.62;
const NEWBORN_PULSE_BPM: f32 = 105.0;
/// A steady pulse under this is no newborn's, even if every other beat was missed.
const ADULT_PULSE_BPM: f32 = 58.0;

/// Whether a cuff that fills at `slack_rate` mmHg/s is of a newborn's size.
pub fn fills_like_a_newborns(slack_rate: f32, settings: &Settings) -> bool {
    settings.pump_ml_s < SMALL_ML_MMHG * slack_rate
}

/// Whether the pulses so far are ones that no newborn has.
#[inline(never)]
pub fn shows_an_adult(sweep: &Sweep<'_>) -> bool {
    let envelope = Envelope::smoothed(sweep);
    let slow = || sweep.pace_bpm().is_some_and(|bpm| bpm < NEWBORN_PULSE_BPM);
    let peak = envelope
        .peak()
        .filter(|_| envelope.points().len() >= FEWEST_BEATS);
    peak.is_some_and(|peak| {
        peak.pressure().0 > ADULT_PEAK && (peak.height().0 > ADULT_HEIGHT || slow())
    })
}

/// Whether the result from such a cuff, which has shown no adult's pulses, is to be put down to a newborn.
pub fn points_to_a_newborn(
    result: &Result<Measurement, Refusal>,
    steady_bpm: Option<f32>,
    slack_rate: f32,
    settings: &Settings,
) -> bool {
    match result {
        Ok(one) => {
            one.reading.systolic.0 < NEWBORN_SYSTOLIC * settings.usual_target
                && (one.irregular || one.pulse_bpm.is_none_or(|bpm| bpm > NEWBORN_PULSE_BPM))
        }
        Err(_) if steady_bpm.is_some_and(|bpm| bpm < ADULT_PULSE_BPM) => false,
        Err(refusal) => {
            refusal.reason == Reason::OutOfRange || settings.pump_ml_s < TINY_ML_MMHG * slack_rate
        }
    }
}
