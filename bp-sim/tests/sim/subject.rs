//! Arterial pressure, rhythm, replay and the truth.

use approx::assert_abs_diff_eq;
use bp_core::MmHg;
use bp_sim::{Case, Demand, Rhythm, Rig, Truth, Waveform};

use crate::signals::{highest, mean, plain, range, sd};

/// A minute of arterial pressure at 200 Hz.
fn arterial(case: &Case<'_>) -> Vec<f32> {
    let mut rig = Rig::new(case).unwrap();
    let step = |_| {
        rig.step(Demand::HOLD);
        rig.arterial_pressure().0
    };
    (0..12_000).map(step).collect()
}

fn truth(case: &Case<'_>) -> Truth {
    case.record().unwrap().truth().unwrap()
}

#[test]
fn a_steady_subject_has_its_pressures_and_form_factor() {
    for (pulse, form) in [
        (40.0, 0.33),
        (60.0, 0.33),
        (60.0, 0.42),
        (100.0, 0.38),
        (160.0, 0.42),
    ] {
        let mut case = plain();
        (case.subject.pulse_bpm, case.subject.form_factor) = (pulse, form);
        let (wave, truth) = (arterial(&case), truth(&case));
        assert_abs_diff_eq!(highest(&wave), 120.0, epsilon = 0.1);
        assert_abs_diff_eq!(range(&wave), 40.0, epsilon = 0.4);
        assert_abs_diff_eq!(mean(&wave), 80.0 + 40.0 * form, epsilon = 0.3);
        assert_abs_diff_eq!(truth.systolic.0, 120.0, epsilon = 0.01);
        assert_abs_diff_eq!(truth.diastolic.0, 80.0, epsilon = 0.01);
        assert_abs_diff_eq!(truth.mean.0, mean(&wave), epsilon = 0.1);
        assert_abs_diff_eq!(truth.pulse_bpm, pulse, epsilon = 0.1);
    }
}

fn crests(wave: &[f32]) -> Vec<f32> {
    wave.windows(3)
        .filter(|w| w[1] > w[0] && w[1] >= w[2])
        .map(|w| w[1])
        .collect()
}

#[test]
fn each_beat_has_a_dicrotic_wave() {
    assert!(crests(&arterial(&plain())).len().abs_diff(120) <= 1);
}

#[test]
fn irregular_rhythms_keep_the_rate_and_vary_the_pressure() {
    for rhythm in [
        Rhythm::Fibrillation { variation: 0.22 },
        Rhythm::Premature { share: 0.2 },
    ] {
        let mut case = plain();
        case.subject.rhythm = rhythm;
        let peaks: Vec<f32> = crests(&arterial(&case))
            .into_iter()
            .filter(|&p| p > 105.0)
            .collect();
        assert!(sd(&peaks) > 2.0, "{rhythm:?}: {}", sd(&peaks));
        assert_abs_diff_eq!(truth(&case).pulse_bpm, 60.0, epsilon = 6.0);
    }
}

/// The times between the upstrokes of a minute of arterial pressure, in seconds.
fn intervals_s(case: &Case<'_>) -> Vec<f32> {
    let wave = arterial(case);
    let steep = |at: usize| wave[at] - wave[at - 1] > 0.5;
    let mut starts: Vec<_> = (2..wave.len())
        .filter(|&at| steep(at) && !steep(at - 1))
        .collect();
    // A reflected or dicrotic wave follows within 0.45 s.
    starts.dedup_by(|later, first| *later - *first < 90);
    let interval = |pair: &[usize]| (pair[1] - pair[0]) as f32 / 200.0;
    starts[1..].windows(2).map(interval).collect()
}

#[test]
fn bigeminy_and_trigeminy_repeat_an_early_beat_and_its_pause() {
    for (rhythm, pattern) in [
        (Rhythm::Bigeminy { coupling: 0.7 }, &[0.7, 1.3][..]),
        (Rhythm::Trigeminy { coupling: 0.7 }, &[0.7, 1.3, 1.0]),
    ] {
        let mut case = plain();
        case.subject.rhythm = rhythm;
        let intervals = intervals_s(&case);
        let from_early: Vec<_> = intervals.iter().skip_while(|&&one| one > 0.8).collect();
        assert!(from_early.len() > 50);
        for (got, want) in from_early.into_iter().zip(pattern.iter().cycle()) {
            assert_abs_diff_eq!(got, want, epsilon = 0.03);
        }
    }
}

#[test]
fn sinus_arrhythmia_is_large_and_smooth() {
    let mut case = plain();
    case.subject.rhythm = Rhythm::SinusArrhythmia { variation: 0.1 };
    case.subject.breaths_per_minute = 8.0;
    let intervals = intervals_s(&case);
    assert_abs_diff_eq!(sd(&intervals) / mean(&intervals), 0.1, epsilon = 0.035);
    // Independent intervals would change by 1.41 SD.
    let changes: Vec<_> = intervals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(sd(&changes) < sd(&intervals));
}

#[test]
fn intervals_are_replayed() {
    let mut case = plain();
    case.subject.rhythm = Rhythm::Intervals(&[0.5, 1.0, 0.9]);
    assert_abs_diff_eq!(truth(&case).pulse_bpm, 75.0, epsilon = 1.0);
    let wave = arterial(&case);
    let repeats = wave[1000..2000]
        .iter()
        .zip(&wave[1480..])
        .all(|(a, b)| (a - b).abs() < 0.1);
    assert!(repeats, "the pattern lasts 2.4 s");
}

#[test]
fn a_waveform_is_replayed_in_a_loop() {
    let mut source = plain();
    (source.subject.systolic, source.subject.diastolic) = (MmHg(170.0), MmHg(95.0));
    source.subject.pulse_bpm = 80.0;
    let recorded: Vec<f32> = arterial(&source).into_iter().step_by(2).take(600).collect();

    let mut case = plain();
    case.replay(Waveform::new(&recorded, 100.0).unwrap());
    assert_abs_diff_eq!(case.subject.systolic.0, 170.0, epsilon = 0.5);
    let (truth, expected) = (truth(&case), truth(&source));
    assert_abs_diff_eq!(truth.systolic.0, 170.0, epsilon = 0.5);
    assert_abs_diff_eq!(truth.diastolic.0, 95.0, epsilon = 0.5);
    assert_abs_diff_eq!(truth.mean.0, expected.mean.0, epsilon = 0.5);
    assert_abs_diff_eq!(truth.pulse_bpm, 80.0, epsilon = 0.5);
}

#[test]
fn an_upstroke_cut_by_the_start_of_a_waveform_is_no_beat() {
    // At 100 Hz: 120/80, with an upstroke of 0.24 s in a beat of 1 s.
    let beat = |n: u16| match f32::from(n % 100) {
        at @ ..24.0 => 80.0 + 40.0 * at / 24.0,
        at => 120.0 - 40.0 * (at - 24.0) / 76.0,
    };
    for start in 0..100 {
        let recorded: Vec<f32> = (start..start + 450).map(beat).collect();
        let mut case = plain();
        case.replay(Waveform::new(&recorded, 100.0).unwrap());
        assert_abs_diff_eq!(case.subject.diastolic.0, 80.0, epsilon = 0.01);
        assert_abs_diff_eq!(case.subject.pulse_bpm, 60.0, epsilon = 0.01);
    }
    let two_whole: Vec<f32> = (3..250).map(beat).collect();
    assert!(Waveform::new(&two_whole, 100.0).is_err());
}

#[test]
fn the_truth_is_the_same_before_and_after_the_samples() {
    let mut recording = bp_sim::Scenario::Fibrillation.case(1, 1).record().unwrap();
    let before = recording.truth().unwrap();
    recording.by_ref().for_each(drop);
    assert_eq!(recording.truth(), Some(before));
}
