use bp_core::Direction;

use crate::signal::*;

#[test]
fn reads_linear_exponential_and_hand_bled_deflations() {
    let hand = [
        (0.0, 0.0),
        (6.0, 175.0),
        (10.0, 172.0),
        (14.0, 140.0),
        (30.0, 105.0),
        (32.0, 104.0),
        (42.0, 55.0),
        (43.0, 0.0),
    ];
    let exponential = sample(100.0, 60.0, |t| ARM.pressure(t, 190.0 * (-t / 22.0).exp()));
    for samples in [
        ARM.record(100.0, CYCLE),
        ARM.record(100.0, &hand),
        exponential,
    ] {
        let outcome = run_one(100.0, &samples);
        assert_eq!(outcome.direction, Direction::Deflation);
        outcome.assert_reads(&ARM, 2.5);
    }
}

#[test]
fn reads_a_slow_inflation_that_ends_in_a_release() {
    let samples = sample(100.0, 36.0, |t| {
        ARM.pressure(
            t,
            if t < 28.0 {
                6.0 * t
            } else {
                168.0 * ((28.0 - t) / 1.8).exp()
            },
        )
    });
    let outcome = run_one(100.0, &samples);
    assert_eq!(outcome.direction, Direction::Inflation);
    outcome.assert_reads(&ARM, 2.5);
}

#[test]
fn bulb_strokes_are_no_beats() {
    let mut ramp = vec![(0.0, 0.0)];
    for stroke in 0..12 {
        let (t, p) = (1.0 + 0.8 * f64::from(stroke), 14.0 * f64::from(stroke));
        ramp.extend([(t, p), (t + 0.3, p + 19.0)]);
    }
    let aborted = [&ramp[..], &[(11.0, 168.0), (12.0, 0.0), (14.0, 0.0)]].concat();
    assert!(run_one(100.0, &ARM.record(100.0, &aborted)).result.is_err());
    ramp.extend([(11.0, 165.0), (49.0, 50.0)]);
    run_one(100.0, &ARM.record(100.0, &ramp)).assert_reads(&ARM, 2.5);
}

#[test]
fn pumping_again_replaces_a_short_first_try() {
    let arm = Arm {
        systolic: 175.0,
        diastolic: 105.0,
        ..ARM
    };
    let ramp = [
        (0.0, 0.0),
        (8.0, 160.0),
        (20.0, 125.0),
        (26.0, 225.0),
        (76.0, 75.0),
        (77.0, 0.0),
    ];
    run_one(100.0, &arm.record(100.0, &ramp)).assert_reads(&arm, 2.5);
}

#[test]
fn pumping_again_after_a_whole_sweep_is_a_second_cycle() {
    let ramp = [
        (0.0, 0.0),
        (8.0, 170.0),
        (48.0, 50.0),
        (54.0, 170.0),
        (94.0, 50.0),
    ];
    let outcomes = run(100.0, &ARM.record(100.0, &ramp));
    assert_eq!(outcomes.len(), 2);
    outcomes
        .iter()
        .for_each(|outcome| outcome.assert_reads(&ARM, 2.5));
}

#[test]
fn each_cycle_of_a_long_recording_is_found_and_timed() {
    for offset in [-15.0, 0.0, 14.0] {
        let samples = sample(50.0, 600.0, |t| {
            ARM.pressure(t, along(CYCLE, (t % 120.0).min(54.0))) + offset
        });
        let outcomes = run(50.0, &samples);
        assert_eq!(outcomes.len(), 5);
        for (n, outcome) in outcomes.iter().enumerate() {
            outcome.assert_reads(&ARM, 2.5);
            assert!(
                outcome.cycle.start_ms.abs_diff(n as u64 * 120_000 + 2500) < 3000,
                "{outcome:?}"
            );
            assert!(outcome.cycle.end_ms.abs_diff(n as u64 * 120_000 + 50_500) < 500);
        }
    }
}

#[test]
fn handling_the_cuff_is_no_cycle() {
    let ramp = [
        (0.0, 0.0),
        (2.0, 30.0),
        (9.0, 25.0),
        (10.0, 0.0),
        (15.0, 0.0),
    ];
    assert!(run(100.0, &ARM.record(100.0, &ramp)).is_empty());
}

#[test]
fn a_slow_inflation_outranks_a_brisk_exhaust() {
    let outcome = run_one(
        100.0,
        &ARM.record(100.0, &[(0.0, 0.0), (34.0, 170.0), (51.0, 0.0)]),
    );
    assert_eq!(outcome.direction, Direction::Inflation);
    outcome.assert_reads(&ARM, 2.5);
}

#[test]
fn a_stepped_deflation_reads_like_a_steady_one() {
    for (step, hold) in [(5.0, 1.9), (8.0, 2.1), (8.0, 2.45), (8.0, 3.3), (10.0, 2.8)] {
        let mut ramp = vec![(0.0, 0.0)];
        for n in (0..=(125.0 / step) as u8).map(f64::from) {
            let (t, level) = (8.0 + n * hold, 172.0 - n * step);
            ramp.extend([(t, level), (t + hold - 0.15, level)]);
        }
        let outcome = run_one(100.0, &ARM.record(100.0, &ramp));
        let reading = outcome.result.unwrap();
        assert!(
            (reading.systolic.0 - 120.0).abs() < 4.0 && (reading.diastolic.0 - 80.0).abs() < 4.0
        );
        // Few intervals lie on one level, and a step beside a beat shifts it a little.
        assert!((outcome.bpm.unwrap() - 72.0).abs() < 3.0);
        assert!(!outcome.irregular, "{step} {hold}");
    }
}
