//! Whether the sensor is at fault, so that a refusal does not blame the patient.

use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::sweep::{Polarity, Sweep, Zero};
use crate::units::mmhg;

/// No cuff stays above this for a whole sweep. An absolute sensor does, if its zero was never seen.
const HIGHEST_BOTTOM: i32 = mmhg(400.0);
/// A signal that moves by less than this is dead rather than saturated.
const LEAST_MOVEMENT: i32 = mmhg(2.0);
/// A cuff that is held near systolic still pulses. A top is saturated when its ripple is under the
/// tallest pulse divided by this.
const PULSE_PER_RIPPLE: u32 = 8;

/// Refuses a sweep that no estimator may read.
pub fn check(sweep: &Sweep<'_>) -> Result<(), Refusal> {
    let reason = if sweep.sensor.negated {
        Reason::SensorNegated
    } else if sweep.sensor.polarity == Polarity::Inverted {
        Reason::SensorInverted
    } else if sweep.bottom > HIGHEST_BOTTOM {
        Reason::ZeroOffset
    } else if sweep.sensor.clipped {
        Reason::SensorSaturated
    } else {
        return Ok(());
    };
    Err(reason.into())
}

/// The sensor's fault that lies behind `refusal`, or else that refusal.
#[inline(never)]
pub fn explain(refusal: Refusal, sweep: &Sweep<'_>) -> Refusal {
    let frozen = sweep.sensor.ceiling.is_some_and(|ceiling| ceiling.frozen)
        && sweep.top - sweep.bottom > LEAST_MOVEMENT;
    let zero_doubted = matches!(sweep.zero(), Zero::Doubtful(_));
    match refusal.reason {
        Reason::InflateHigher if is_saturated(sweep) => Reason::SensorSaturated.into(),
        Reason::NoSweep | Reason::NoPulse | Reason::TooFast if frozen => {
            Reason::SensorSaturated.into()
        }
        Reason::OutOfRange if zero_doubted => Reason::ZeroOffset.into(),
        _ => refusal,
    }
}

/// `doubts`, with those about the sensor. A saturated one is why the sweep was too low.
pub fn add_doubts(doubts: Reasons, sweep: &Sweep<'_>) -> Reasons {
    let saturated = doubts.contains(Reason::InflateHigher) && is_saturated(sweep);
    let doubts = if saturated {
        doubts
            .without(Reason::InflateHigher)
            .with(Reason::SensorSaturated)
    } else {
        doubts
    };
    doubts
        .with_if(
            matches!(sweep.zero(), Zero::Doubtful(_)),
            Reason::ZeroOffset,
        )
        .with_if(
            sweep.sensor.polarity == Polarity::Doubtful,
            Reason::SensorInverted,
        )
        .with_if(sweep.sensor.channels_disagree, Reason::ChannelsDisagree)
}

fn is_saturated(sweep: &Sweep<'_>) -> bool {
    sweep.sensor.ceiling.is_some_and(|ceiling| {
        let least_pulse = PULSE_PER_RIPPLE * u32::from(ceiling.ripple);
        (sweep.beats()).any(|beat| u32::from(beat.height) > least_pulse)
    })
}
