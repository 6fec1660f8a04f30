//! A cycle that listens at a few held pressures instead of sweeping. Pressures are in mmHg.
//!
//! It inflates as any cycle does and goes down the same stairs, but stays only on about every second step.

use bp_core::held::Holds;
use bp_core::{Reason, Refusal};

use super::{Cycle, Stage};
use crate::control::event::{Event, Measurement};
use crate::control::judge::Judge;
use crate::control::sensed::Sensed;
use crate::control::settings::Settings;
use crate::control::small_cuff;
use crate::demand::Demand;

/// A hold lasts this long. That takes in six whole frames of sound, wherever they begin.
const HOLD_MS: u32 = 4_600;
/// On the other steps it stays only long enough to measure them.
const PASSING_MS: u32 = 700;
/// The next hold is on the first step that lies this far under the last hold: an adult's second.
const LEAST_SPACING: f32 = 10.5;
/// It ends at the first silent hold under the sounds. Where that may be an auscultatory gap, it goes on
/// through this much silence.
const LONGEST_SILENCE: f32 = 30.0;
/// By this pressure a microphone has been heard from, if there is one.
const HEARD_BY: f32 = 60.0;

/// How far the holds have come.
#[derive(Debug, Clone, Copy)]
pub struct Held {
    /// The pressure of the last hold, or of the present one.
    level: f32,
    holding: bool,
    has_microphone: bool,
}

/// As [`Cycle::tick`].
pub fn tick(
    cycle: &mut Cycle,
    sensed: &Sensed,
    settings: &Settings,
    judge: &mut Judge<'_>,
) -> Result<Demand, Event> {
    let settings = &settings.in_usual_steps();
    let has_microphone =
        judge.listener.is_some() || cycle.held.is_some_and(|held| held.has_microphone);
    if !has_microphone && sensed.lowest() > HEARD_BY {
        return Err(Event::Refused(Reason::NoMicrophone.into()));
    }
    let (Stage::Stepping, Some(stairs), Some(held)) =
        (&cycle.stage, &mut cycle.stairs, &mut cycle.held)
    else {
        // The first hold is at the top.
        cycle.held = Some(Held {
            level: sensed.mean,
            holding: true,
            has_microphone,
        });
        return cycle.tick(sensed, settings, judge);
    };
    cycle.age_ms = cycle.age_ms.saturating_add(sensed.elapsed_ms);
    cycle.stage_ms = cycle.stage_ms.saturating_add(sensed.elapsed_ms);
    let due = (held.level - LEAST_SPACING).max(settings.bottom);
    if !held.holding && stairs.has_stepped() && sensed.mean <= due {
        (held.level, held.holding, cycle.stage_ms) = (sensed.mean, true, 0);
    }
    let hold_ended = held.holding && cycle.stage_ms >= HOLD_MS;
    held.holding &= !hold_ended;
    let at_end = (hold_ended && held.level <= settings.bottom)
        || cycle.age_ms >= settings.longest_sweep_ms();
    if !hold_ended && !at_end {
        let stay_ms = if held.holding { u32::MAX } else { PASSING_MS };
        let opening = stairs.tick(sensed, settings.step(), stay_ms);
        return opening.map(Demand::bleed).map_err(Event::Fault);
    }
    look(cycle, at_end, sensed, settings, judge)?;
    Ok(Demand::HOLD)
}

/// Reads the holds so far. Ends the cycle, inflates again, or lets the stairs go on.
fn look(
    cycle: &mut Cycle,
    at_end: bool,
    sensed: &Sensed,
    settings: &Settings,
    judge: &mut Judge<'_>,
) -> Result<(), Event> {
    cycle.pulse_bpm = judge.steady_pulse().or(cycle.pulse_bpm);
    let (listener, sweep) = (judge.listener, judge.sweep());
    let holds = listener.ok_or(Reason::NoMicrophone).and_then(|listener| {
        // The cuff was held, so only a restless pressure can have hidden the holds.
        Holds::heard(&sweep, listener).ok_or(Reason::Movement)
    });
    let silence = holds.as_ref().map_or(0.0, |holds| holds.silence_below().0);
    let reading = (holds.map_err(Refusal::from)).and_then(|holds| holds.read(&settings.limits));
    // Above systolic a beat still knocks. Only silence lower down shows that the loudest holds were sounds.
    let is_over = silence > 0.0
        && match reading {
            Ok(reading) => !reading.reasons.contains(Reason::OddEnvelope),
            // As in a sweep, a newborn's cuff must not go higher on the strength of noise.
            Err(refusal) => {
                refusal.reason == Reason::InflateHigher
                    && !(cycle.may_be_newborn(settings) && sensed.mean > small_cuff::PROOF_BELOW)
            }
        };
    if !(is_over || at_end || silence >= LONGEST_SILENCE) {
        return Ok(());
    }
    let result = reading.map(|reading| Measurement {
        reinflations: cycle.reinflations,
        // The pulses leap from one hold to the next, which passes for movement.
        movement: false,
        ..Measurement::of(reading, &sweep)
    });
    cycle.end_sweep(result, 0.0, sensed.mean, sensed, settings, judge)
}
