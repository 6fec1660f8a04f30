//! What the documentation promises of sweeps, estimates and readings.

use bp_core::estimators::Builtin;
use bp_core::sweep::Envelope;
use bp_core::{Estimator, Limits, MmHg, Reading, Reason, Refusal, Sweep, Verdict, assess};

use crate::Bounds;
use crate::tally::reached;

/// Systolic lies at least this many mmHg under the top of the sweep.
const HEADROOM: f32 = 3.0;

/// Diastolic, mean and systolic are finite and rise.
pub fn ordered(pressures: [f32; 3]) {
    let [diastolic, mean, systolic] = pressures;
    assert!(
        diastolic.is_finite() && diastolic < mean && mean < systolic && systolic.is_finite(),
        "not finite with diastolic < mean < systolic: {pressures:?}"
    );
}

/// They are also within `bounds`.
pub fn plausible(pressures: [f32; 3], bounds: &Bounds) {
    ordered(pressures);
    let [diastolic, _, systolic] = pressures;
    within(systolic, bounds.systolic);
    within(diastolic, bounds.diastolic);
    assert!(systolic - diastolic >= bounds.least_difference);
}

/// The range is finite and holds the value.
pub fn within(value: f32, [low, high]: [f32; 2]) {
    assert!(
        low.is_finite() && low <= value && value <= high && high.is_finite(),
        "{value} is not within {low} to {high}"
    );
}

pub fn pulse(bpm: Option<f32>) {
    assert!(
        bpm.is_none_or(|bpm| bpm.is_finite() && bpm > 0.0),
        "{bpm:?}"
    );
}

pub fn reading(reading: &Reading, bounds: &Bounds) {
    let pressures = [reading.diastolic.0, reading.mean.0, reading.systolic.0];
    plausible(pressures, bounds);
    if let Some(band) = reading.band {
        within(reading.systolic.0, band.systolic.map(|end| end.0));
        within(reading.diastolic.0, band.diastolic.map(|end| end.0));
    }
    let verdict = match reading.reasons.iter().next() {
        None => Verdict::Acceptable,
        Some(_) => Verdict::Questionable,
    };
    assert_eq!(reading.verdict, verdict, "{reading:?}");
    reached("reading", "any");
    reached("reading", verdict.name());
}

pub fn refusal(refusal: Refusal) {
    // These only ever cast doubt, and tell nobody why there is no number.
    let doubts = [Reason::NearLimit, Reason::SamplesLost, Reason::Extrapolated];
    assert!(!doubts.contains(&refusal.reason), "{refusal:?}");
    assert!(!refusal.to_string().is_empty());
    reached("refusal", refusal.reason.name());
}

/// Checks the sweep's own figures, and `tuned` and every built-in estimator on it.
pub fn sweep(sweep: &Sweep<'_>, tuned: &Builtin, (bounds, limits): &(Bounds, Limits)) {
    assert!(sweep.bottom() <= sweep.top() && sweep.duration_s() >= 0.0);
    pulse(sweep.pulse_bpm());
    let index = sweep.fibrillation_index();
    assert!(index.is_none_or(|index| index.is_finite() && index >= 0.0));
    for (flag, name) in [
        (sweep.is_irregular(), "irregular"),
        (sweep.suggests_fibrillation(), "fibrillation"),
        (sweep.has_movement(), "movement"),
    ] {
        if flag {
            reached("flag", name);
        }
    }
    envelope(&Envelope::raw(sweep));
    envelope(&Envelope::smoothed(sweep));
    for estimator in Builtin::ALL
        .iter()
        .filter(|one| *one != tuned)
        .chain([tuned])
    {
        estimates(estimator, sweep, bounds, limits);
    }
}

fn envelope(envelope: &Envelope) {
    let points = envelope.points();
    assert!(points.is_sorted_by(|above, below| above.pressure() >= below.pressure()));
    let peak = envelope.peak().map(|peak| peak.pressure());
    assert!(
        envelope
            .crossing_above(0.5)
            .is_none_or(|at| Some(at) >= peak)
    );
    assert!(
        envelope
            .crossing_below(0.5)
            .is_none_or(|at| Some(at) <= peak)
    );
}

/// The raw estimate is in order even on a sweep that `assess` would not let it see, and `assess`
/// passes on its numbers and doubts or refuses.
fn estimates(estimator: &Builtin, sweep: &Sweep<'_>, bounds: &Bounds, limits: &Limits) {
    let raw = estimator.estimate(sweep);
    match raw {
        Ok(raw) => ordered([raw.diastolic.0, raw.mean.0, raw.systolic.0]),
        Err(why) => refusal(why),
    }
    match assess(estimator, sweep, limits) {
        Ok(found) => {
            reading(&found, bounds);
            assert!(found.systolic <= MmHg(sweep.top().0 - HEADROOM));
            let raw = raw.expect("a reading comes from an estimate");
            assert_eq!(
                [found.diastolic, found.mean, found.systolic],
                [raw.diastolic, raw.mean, raw.systolic]
            );
            assert_eq!(found.reasons.union(raw.doubts), found.reasons);
            reached("reading by", estimator.name());
        }
        Err(why) => refusal(why),
    }
}
