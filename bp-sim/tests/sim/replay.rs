//! The truth of a replayed waveform whose beats have more than one wave.

use bp_sim::Waveform;

use crate::signals::plain;

/// The seconds and mmHg of the turning points of one cycle, from its foot to the next foot.
type Cycle = &'static [[f32; 2]];

/// Thirty seconds of the cycle, from `start_s` into it, with a smooth curve between its points.
fn repeat(cycle: Cycle, start_s: f32, rate_hz: f32) -> Vec<f32> {
    let at = |time_s: f32| {
        let time_s = time_s % cycle[cycle.len() - 1][0];
        let next = cycle.iter().position(|point| point[0] > time_s).unwrap();
        let ([from_s, from], [to_s, to]) = (cycle[next - 1], cycle[next]);
        let angle = std::f32::consts::PI * (time_s - from_s) / (to_s - from_s);
        from + (to - from) * (1.0 - angle.cos()) / 2.0
    };
    (0..(30.0 * rate_hz) as u32)
        .map(|n| at(start_s + n as f32 / rate_hz))
        .collect()
}

/// Checks systolic, diastolic and pulse, at any sample rate and wherever the recording starts.
fn assert_truth(cycle: Cycle, expected: [f32; 3]) {
    for rate_hz in [50.0, 125.0, 500.0] {
        for start_s in [0.0, 0.05, 0.15, 0.25, 0.4, 0.6] {
            let mmhg = repeat(cycle, start_s, rate_hz);
            let mut case = plain();
            case.replay(Waveform::new(&mmhg, rate_hz).unwrap());
            let (usual, truth) = (case.subject, case.record().unwrap().truth().unwrap());
            for found in [
                [usual.systolic.0, usual.diastolic.0, usual.pulse_bpm],
                [truth.systolic.0, truth.diastolic.0, truth.pulse_bpm],
            ] {
                assert!(
                    found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2.0),
                    "{found:?} at {rate_hz} Hz from {start_s} s"
                );
            }
        }
    }
}

#[test]
fn a_dicrotic_wave_from_a_notch_under_the_foot_is_no_beat() {
    let cycle = &[
        [0.0, 60.0],
        [0.1, 120.0],
        [0.33, 52.0],
        [0.47, 84.0],
        [1.0, 60.0],
    ];
    assert_truth(cycle, [120.0, 60.0, 60.0]);
}

#[test]
fn a_dicrotic_wave_half_way_through_a_fast_beat_is_no_beat() {
    let cycle = &[
        [0.0, 70.0],
        [0.14, 100.0],
        [0.3, 72.0],
        [0.44, 91.0],
        [0.6, 70.0],
    ];
    assert_truth(cycle, [100.0, 70.0, 100.0]);
}

#[test]
fn a_higher_second_peak_is_systolic_and_its_notch_is_not_diastolic() {
    let cycle = &[
        [0.0, 35.0],
        [0.18, 85.0],
        [0.3, 62.0],
        [0.42, 100.0],
        [1.0, 35.0],
    ];
    assert_truth(cycle, [100.0, 35.0, 60.0]);
}

#[test]
fn a_damped_upstroke_is_followed_to_its_foot() {
    assert_truth(
        &[[0.0, 70.0], [0.45, 95.0], [1.2, 70.0]],
        [95.0, 70.0, 50.0],
    );
}

#[test]
fn weak_early_beats_and_fast_beats_still_count() {
    let bigeminy = &[
        [0.0, 60.0],
        [0.12, 120.0],
        [0.52, 74.0],
        [0.64, 100.0],
        [1.6, 60.0],
    ];
    assert_truth(bigeminy, [110.0, 67.0, 75.0]);
    assert_truth(
        &[[0.0, 60.0], [0.1, 90.0], [0.3, 60.0]],
        [90.0, 60.0, 200.0],
    );
}
