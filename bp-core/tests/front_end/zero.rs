//! The open cuff's zero: corrected where it is clear, and doubted where it is not.

use bp_core::estimators::Korotkoff;
use bp_core::sweep::Zero;
use bp_core::{Analyzer, Config, Limits, Listener, MmHg, Reason, Reasons, SoundConfig, assess};

use crate::signal::{ARM, CYCLE, Outcome, along, noise, only, run, run_one, sample};

const RATE: f64 = 50.0;
/// Measured while inflating at 5 mmHg/s, after a long rest.
const INFLATING: &[(f64, f64)] = &[
    (0.0, 0.0),
    (40.0, 0.0),
    (74.0, 170.0),
    (76.0, 0.0),
    (80.0, 0.0),
];

fn shifted(ramp: &[(f64, f64)], offset: f64) -> Outcome {
    let mut noise = noise(1);
    let samples = ARM.record(RATE, ramp).into_iter();
    let samples: Vec<_> = samples.map(|p| p + offset + 0.05 * noise()).collect();
    run_one(RATE, &samples)
}

#[track_caller]
fn assert_corrected(outcome: &Outcome, offset: f64) {
    outcome.assert_reads(&ARM, 2.0);
    assert_eq!(outcome.result.unwrap().reasons, Reasons::NONE);
    let near = |found: MmHg| (f64::from(found.0) - offset).abs() < 0.3;
    assert!(
        matches!(outcome.zero, Zero::Corrected(found) if near(found)),
        "{:?} for {offset}",
        outcome.zero
    );
}

#[track_caller]
fn assert_doubted(outcome: &Outcome) {
    assert!(matches!(outcome.zero, Zero::Doubtful(_)), "{outcome:?}");
    let reasons = (outcome.result).map_or_else(|no| no.reason.into(), |reading| reading.reasons);
    assert!(reasons.contains(Reason::ZeroOffset), "{reasons:?}");
}

#[test]
fn the_same_level_before_and_after_is_taken_off_in_either_direction() {
    for offset in [-50.0, -25.0, -3.0, 12.0, 25.0, 50.0, 120.0, 560.0, 760.0] {
        for ramp in [CYCLE, INFLATING] {
            let outcome = shifted(ramp, offset);
            assert_corrected(&outcome, offset);
            let twin = shifted(ramp, 0.0);
            assert_eq!(outcome.direction, twin.direction);
            let apart = outcome.cycle.peak.to_mmhg() - twin.cycle.peak.to_mmhg();
            assert!(apart.0.abs() < 0.5, "{apart} for {offset}");
        }
    }
}

#[test]
fn a_negative_rest_or_the_atmosphere_needs_no_level_afterwards() {
    for offset in [-25.0, 760.0] {
        assert_corrected(&shifted(&CYCLE[..4], offset), offset);
    }
}

#[test]
fn a_negative_rest_is_clear_after_the_cycle_too() {
    let from_the_top = [(0.0, 170.0), (40.0, 50.0), (41.0, 0.0), (45.0, 0.0)];
    assert_corrected(&shifted(&from_the_top, -20.0), -20.0);
}

#[test]
fn an_absolute_sensor_may_begin_with_void_samples() {
    let samples = sample(RATE, 58.0, |t| match t - 4.0 {
        ..-3.0 => 0.0,
        t => ARM.pressure(t.abs(), along(CYCLE, t.max(0.0))) + 755.0,
    });
    assert_corrected(&run_one(RATE, &samples), 755.0);
}

#[test]
fn a_high_level_on_one_side_only_is_doubted() {
    let from_the_top = [(0.0, 170.0), (40.0, 50.0), (41.0, 0.0), (45.0, 0.0)];
    for offset in [14.0, 30.0, 50.0, 760.0] {
        assert_doubted(&shifted(&from_the_top, offset));
    }
    for offset in [14.0, 50.0] {
        assert_doubted(&shifted(&CYCLE[..4], offset));
    }
}

#[test]
fn two_high_levels_that_differ_are_doubted() {
    let mut ramp = CYCLE.to_vec();
    (ramp[0].1, ramp[1].1) = (8.0, 8.0);
    assert_doubted(&shifted(&ramp, 20.0));
}

#[test]
fn a_negative_start_that_is_never_steady_is_doubted() {
    assert_doubted(&shifted(&[(0.0, 0.0), (12.0, 170.0), (52.0, 50.0)], -25.0));
}

#[test]
fn a_snug_cuff_and_one_that_is_still_draining_are_no_fault() {
    let pump = [(10.0, 170.0), (50.0, 50.0)];
    let starts: [&[_]; 4] = [
        &[(0.0, 10.0), (2.0, 10.0)],
        &[(0.0, 25.0)],
        &[(0.0, 170.0)],
        // Held partly inflated, which only the release can show.
        &[(0.0, 30.0), (3.0, 30.0)],
    ];
    let ends: [&[_]; 3] = [
        &[(51.0, 10.0), (55.0, 10.0)],
        &[(51.0, 20.0), (54.0, 14.0), (58.0, 10.0)],
        &[(51.0, 0.0), (54.0, 0.0)],
    ];
    for (start, end) in starts.iter().flat_map(|s| ends.iter().map(move |e| (s, e))) {
        let outcome = shifted(&[start, &pump[..], end].concat(), 0.0);
        assert_eq!(outcome.zero, Zero::Unchanged, "{start:?} {end:?}");
        outcome.assert_reads(&ARM, 2.0);
    }
}

#[test]
fn only_a_cycle_with_an_unknown_zero_waits_for_the_level_after_it() {
    let reported_s = |offset: f64| {
        let mut analyzer = Analyzer::new(Config::new(RATE as f32).unwrap());
        let mut samples = ARM.record(RATE, CYCLE).into_iter();
        let at = samples.position(|p| analyzer.push(MmHg((p + offset) as f32)).is_some());
        at.unwrap() as f64 / RATE
    };
    assert!(reported_s(0.0) < 51.6);
    for offset in [-20.0, 20.0] {
        assert!((52.0..53.0).contains(&reported_s(offset)));
    }
}

#[test]
fn a_zero_that_drifts_over_a_day_is_followed() {
    let samples = sample(RATE, 1200.0, |t| {
        ARM.pressure(t, along(CYCLE, (t % 120.0).min(54.0))) + 750.0 + t / 120.0
    });
    let outcomes = run(RATE, &samples);
    assert_eq!(outcomes.len(), 10);
    for (n, outcome) in outcomes.iter().enumerate() {
        assert_corrected(outcome, 750.0 + n as f64);
    }
}

#[test]
fn the_sounds_are_corrected_with_the_beats() {
    for offset in [-20.0, 30.0] {
        let mut analyzer = Analyzer::new(Config::new(100.0).unwrap());
        let mut listener = Listener::new(SoundConfig::new(1000.0).unwrap());
        let ended = (0..54_000).any(|ms| {
            let (t, cuff) = (f64::from(ms) / 1e3, along(CYCLE, f64::from(ms) / 1e3));
            let ended = ms % 10 == 0 && analyzer.push(MmHg((cuff + offset) as f32)).is_some();
            let tapping = (80.0..120.0).contains(&cuff) && ms % 800 < 40;
            let sound = if tapping {
                15e3 * (500.0 * t).sin()
            } else {
                0.0
            };
            if !ended {
                listener.push(sound as i16, &analyzer);
            }
            ended
        });
        let sweep = analyzer.sweep().with_sound(&listener);
        let reading = assess(&Korotkoff::DEFAULT, &sweep, &Limits::ADULT).unwrap();
        let errors = [reading.systolic.0 - 120.0, reading.diastolic.0 - 80.0];
        assert!(
            ended && errors.iter().all(|error| error.abs() < 3.0),
            "{reading}"
        );
    }
}

/// Cycles a minute apart, on a sensor whose offset at each moment is `offset`.
fn drifting(seconds: f64, offset: impl Fn(f64) -> f64) -> Vec<Outcome> {
    let cuff = |t: f64| along(CYCLE, (t % 60.0 - 6.0).clamp(0.0, 54.0));
    run(
        RATE,
        &sample(RATE, seconds, |t| ARM.pressure(t, cuff(t)) + offset(t)),
    )
}

#[test]
fn a_passing_negative_level_is_no_zero() {
    for level in [-10.0, -15.0, -25.0] {
        let outcome = only(drifting(60.0, |t| if t < 3.0 { level } else { 0.0 }));
        assert_eq!(outcome.zero, Zero::Unchanged, "{level}");
        outcome.assert_reads(&ARM, 2.0);
        // Without the level after the release, nothing says which of the two was the zero.
        assert_doubted(&only(drifting(55.0, |t| if t < 3.0 { level } else { 0.0 })));
    }
}

#[test]
fn void_samples_at_the_start_do_not_hide_an_offset() {
    for void_s in [0.05, 0.5, 2.0] {
        let outcome = only(drifting(60.0, |t| if t < void_s { 0.0 } else { 20.0 }));
        assert_corrected(&outcome, 20.0);
    }
}

#[test]
fn each_cycle_has_its_own_offset() {
    for offsets in [
        [20.0, 30.0, 40.0],
        [-20.0, -12.0, -5.0],
        [-20.0, 25.0, -20.0],
    ] {
        let outcomes = drifting(180.0, |t| offsets[(t / 60.0) as usize]);
        assert_eq!(outcomes.len(), 3, "{offsets:?}");
        for (outcome, offset) in outcomes.iter().zip(offsets) {
            assert_corrected(outcome, offset);
        }
    }
}

#[test]
fn an_offset_that_is_gone_after_the_cycle_is_doubted() {
    assert_doubted(&only(drifting(60.0, |t| {
        -20.0 + (t - 8.0).clamp(0.0, 40.0) / 2.0
    })));
}
