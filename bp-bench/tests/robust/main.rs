//! The default estimator and the flags, through the simulator and the whole pipeline.

mod disturbance;
mod properties;
mod rhythm;
mod sensor;

use std::ops::Range;

use bp_bench::Measurement;
use bp_bench::cohort::WRONG_MMHG;
use bp_core::{MmHg, Reason, Verdict};
use bp_sim::{Arm, Case, Gap, Level, Scenario, Shake};

use disturbance::{
    Change, FLAGGED, NEAR_MMHG, OTHER_BEATS, SAME_BEATS, changed, clean, distance, flag_counts,
    measure, read, shift, steady,
};

const SUBJECTS: Range<u64> = 0..8;
/// The most that one disturbance may move a reading, in mmHg.
const MOST_SHIFT: f32 = 6.5;

/// Fails with every change and subject for which `fault` finds something.
#[track_caller]
fn assert_none(changes: &[(&str, Change)], fault: impl Fn(u64, Change) -> Option<String>) {
    let mut faults = Vec::new();
    for &(name, change) in changes {
        for index in SUBJECTS {
            faults.extend(
                fault(index, change).map(|fault| format!("{name}, subject {index}: {fault}")),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn moved(cohort: fn(u64) -> Case<'static>, index: u64, change: Change) -> Option<String> {
    let shift = shift(cohort, index, change);
    (!shift.is_ok_and(|mmhg| mmhg <= MOST_SHIFT)).then(|| format!("{shift:?}"))
}

#[test]
fn one_disturbance_of_the_signal_leaves_the_reading() {
    assert_none(&SAME_BEATS, |index, change| moved(clean, index, change));
}

#[test]
fn steps_or_an_extreme_pulse_leave_the_reading() {
    assert_none(&OTHER_BEATS, |index, change| moved(steady, index, change));
}

#[test]
fn a_spoilt_sweep_is_right_or_flagged() {
    let spoilt: [(&str, Change); 4] = [
        ("under-inflation", |case, x| {
            case.script.top = Level::FromSystolic(MmHg(10.0 - 35.0 * x))
        }),
        ("an early stop", |case, x| {
            case.script.bottom = Level::FromDiastolic(MmHg(30.0 * x))
        }),
        ("saturation", |case, x| {
            case.sensor.ceiling = MmHg(case.subject.systolic.0 + 10.0 - 45.0 * x)
        }),
        ("a fast bleed", |case, x| {
            case.cuff.bleed_ml_s *= 3.0;
            case.script.rate_mmhg_s = 8.0 + 14.0 * x;
        }),
    ];
    assert_none(&spoilt, |index, change| {
        let mut measurement = measure(&changed(clean, index, change));
        let reading = read(&mut measurement).ok()?;
        let truth = measurement.truth().unwrap();
        let error = distance(&reading, truth.systolic, truth.diastolic);
        (reading.verdict == Verdict::Acceptable && f64::from(error) > WRONG_MMHG)
            .then(|| format!("acceptable, {error} off"))
    });
}

#[test]
fn the_unspoilt_sweeps_are_seldom_flagged() {
    let mut doubted = 0;
    for index in SUBJECTS {
        let reading = read(&mut measure(&clean(index))).unwrap();
        // A wide pulse pressure alone can take an interval past the tolerance, and a narrow one
        // can pass for a tremor's envelope.
        let is_narrow = reading.systolic.0 < 1.32 * reading.diastolic.0;
        let excused = if is_narrow {
            Reason::OddEnvelope
        } else {
            Reason::Uncertain
        };
        let is_doubted = reading.reasons == excused.into();
        assert!(
            reading.reasons.is_empty() || is_doubted,
            "subject {index}: {reading}"
        );
        doubted += usize::from(is_doubted);
    }
    assert!(doubted <= 2, "{doubted}");
}

#[test]
fn a_bottle_is_refused_however_it_shakes() {
    /// 0.2 to 2.2 mmHg, at 42 to 162 a minute.
    fn pulse_like(x: f32) -> Shake {
        Shake::new(MmHg(0.2 + 2.0 * (3.0 * x).fract()), 0.7 + 2.0 * x)
    }
    let shakes: [(&str, Change); 4] = [
        ("still", |_, _| ()),
        ("a pure tone", |case, x| {
            case.movement.vibration = pulse_like(x)
        }),
        ("a wandering tone", |case, x| {
            case.movement.tremor = pulse_like(x)
        }),
        ("a vehicle", |case, x| case.movement.vehicle = MmHg(0.2 + x)),
    ];
    assert_none(&shakes, |index, change| {
        let mut case = changed(clean, index, change);
        case.arm = Arm::BOTTLE;
        read(&mut measure(&case))
            .ok()
            .map(|reading| format!("{reading:?}"))
    });
}

#[test]
fn a_microphone_bridges_a_gap_and_ignores_rubs() {
    let changes: [(&str, Change); 2] = [
        ("a gap", |case, x| {
            case.sound.gap = Some(Gap::new(0.2, 0.4 + 0.2 * x))
        }),
        ("rubs", |case, x| {
            case.sound.rubs_per_minute = 25.0;
            case.sound.rub = 0.05 + 0.1 * x;
        }),
    ];
    for (name, change) in changes {
        let mut narrowed = 0;
        for index in SUBJECTS {
            let case = changed(steady, index, change);
            let mut measurement = Measurement::with_microphone(&case).unwrap();
            let (heard, truth) = (
                read(&mut measurement).unwrap(),
                measurement.truth().unwrap(),
            );
            let error = distance(&heard, truth.systolic, truth.diastolic);
            assert!(error <= NEAR_MMHG, "{name}, subject {index}: {error} off");
            let [heard, felt] = [heard, read(&mut measure(&case)).unwrap()].map(|reading| {
                let [low, high] = reading.band.unwrap().systolic;
                high.0 - low.0
            });
            narrowed += u64::from(heard < felt);
        }
        // A narrower interval shows that the first sounds were used. Where they are in doubt,
        // systolic is rightly left to the cuff.
        assert!(2 * narrowed > SUBJECTS.end, "{name}: {narrowed}");
    }
}

/// The flags are screening tests, so they are held to rates, out of this many subjects.
const SCREENED: u64 = 30;

#[test]
fn the_flags_tell_rhythms_and_movement_apart() {
    let (few, most, nearly_all) = (0..=3, 20..=SCREENED, 27..=SCREENED);
    // Movement hides and shifts beats, which the 25% rule sometimes takes for an irregular pulse.
    let some = 0..=SCREENED / 3;
    let expected = [
        [&few, &few, &few],
        [&nearly_all, &few, &few],
        [&most, &nearly_all, &few],
        [&some, &few, &most],
        [&some, &few, &most],
    ];
    let mut faults = Vec::new();
    for ((name, change), expected) in FLAGGED.into_iter().zip(expected) {
        let counts = flag_counts(SCREENED, change);
        if expected
            .iter()
            .zip(counts)
            .any(|(range, count)| !range.contains(&count))
        {
            faults.push(format!("{name}: {counts:?}, not {expected:?}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_faulty_sensor_is_named_or_does_no_harm() {
    for fault in sensor::FAULTS {
        for scenario in [Scenario::General, Scenario::Inflating] {
            for index in 0..4 {
                let effect = sensor::effect(scenario, index, fault);
                let context = format!("{}, {scenario} {index}", fault.0);
                assert!(effect <= sensor::Effect::Named, "{effect:?}: {context}");
            }
        }
    }
}
