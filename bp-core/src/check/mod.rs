//! The one place where signal quality and plausibility are judged, for every estimator.

mod limits;
pub(crate) mod pulses;
mod reading;
pub(crate) mod sensor;
mod shape;
mod sound;

pub use limits::Limits;
pub use reading::{Reading, Verdict};

use self::pulses::Pulses;
use self::sound::Sounds;
use crate::estimate::{Basis, Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::sweep::Sweep;
use crate::units::mmhg;

/// A narrower sweep cannot span even a neonate's pressures.
const NARROWEST_SWEEP: i32 = mmhg(20.0);
/// Systolic must lie this many mmHg under the top of the sweep. Closer, it may well be above it.
/// Its band should lie twice as far under it, so that the pulses were seen to level off.
const HEADROOM: f32 = 3.0;

enum Signal<'a> {
    Pulses(&'a Pulses),
    Sounds(&'a Sounds<'a>),
}

/// Checks the sweep, asks the estimator and checks its answer.
///
/// Every reading is finite, within `limits`, and has diastolic < mean < systolic.
pub fn assess(
    estimator: &(impl Estimator + ?Sized),
    sweep: &Sweep<'_>,
    limits: &Limits,
) -> Result<Reading, Refusal> {
    sensor::check(sweep)?;
    read(estimator, sweep, limits).map_err(|refusal| sensor::explain(refusal, sweep))
}

#[inline(always)]
fn read(
    estimator: &(impl Estimator + ?Sized),
    sweep: &Sweep<'_>,
    limits: &Limits,
) -> Result<Reading, Refusal> {
    if sweep.top - sweep.bottom < NARROWEST_SWEEP {
        return Err(Reason::NoSweep.into());
    }
    // This is inlined where the basis is known, so the other signal's checks are not linked. Its
    // steps are calls, so that little but their results lies on the stack under the estimator.
    let (pulses, sounds);
    let signal = match estimator.basis() {
        Basis::Oscillation | Basis::Both => {
            pulses = Pulses::check(sweep);
            Signal::Pulses(passed(&pulses)?)
        }
        Basis::Sound => {
            sounds = Sounds::check(sweep);
            Signal::Sounds(passed(&sounds)?)
        }
    };
    let estimate = estimator.estimate(sweep);
    let estimate = passed(&estimate)?;
    let doubts = match signal {
        Signal::Pulses(pulses) => {
            let judged = estimator.judges_envelope() && estimate.valid_band().is_some();
            pulses.doubts_about(estimate, sweep, judged)
        }
        Signal::Sounds(sounds) => sounds.doubts_about(estimate),
    };
    within_sweep(estimate, doubts, sweep, limits)
}

/// `?` by reference, which needs no second copy of the value.
fn passed<T>(result: &Result<T, Refusal>) -> Result<&T, Refusal> {
    result.as_ref().map_err(|refusal| *refusal)
}

/// Holds an estimate to the sweep's ends, and then to the limits.
#[inline(never)]
fn within_sweep(
    estimate: &Estimate,
    doubts: Reasons,
    sweep: &Sweep<'_>,
    limits: &Limits,
) -> Result<Reading, Refusal> {
    let highest = sweep.top().0 - HEADROOM;
    if estimate.systolic.0 > highest {
        return Err(Reason::InflateHigher.into());
    }
    let crowded = estimate
        .band
        .is_some_and(|band| band.systolic[1].0 > highest - HEADROOM);
    let doubts = (estimate.doubts.union(doubts))
        .with_if(crowded, Reason::InflateHigher)
        .with_if(estimate.diastolic < sweep.bottom(), Reason::Extrapolated)
        .with_if(sweep.samples_lost, Reason::SamplesLost);
    limits.judge(Estimate {
        doubts: sensor::add_doubts(doubts, sweep),
        ..*estimate
    })
}

#[cfg(test)]
mod tests;
