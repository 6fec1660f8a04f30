//! The pulse rate and the rhythm flags, on uneven hearts and on poor sensors.

use bp_core::{MmHg, Regularity};
use bp_sim::{Arm, Case, Movement, Rhythm, Scenario, Shake};
use rayon::prelude::*;

use crate::disturbance::{clean, measure};

/// Nothing was fitted on this seed.
const SEED: u64 = 7002;

#[derive(Debug)]
struct Found {
    bpm: Option<f32>,
    true_bpm: Option<f32>,
    regularity: Regularity,
    fibrillation: bool,
}

fn cohort(subjects: u64, case: impl Fn(u64) -> Case<'static> + Sync) -> Vec<Found> {
    let find = |index| {
        let mut measurement = measure(&case(index));
        let true_bpm = measurement.truth().map(|truth| truth.pulse_bpm);
        let sweep = measurement.sweep();
        Found {
            bpm: sweep.pulse_bpm(),
            true_bpm,
            regularity: sweep.regularity(),
            fibrillation: sweep.suggests_fibrillation(),
        }
    };
    (0..subjects).into_par_iter().map(find).collect()
}

fn count(found: &[Found], counts: impl Fn(&Found) -> bool) -> usize {
    found.iter().filter(|one| counts(one)).count()
}

/// From 0 to 1. Multiples of the roots of different primes cover that range evenly and independently.
fn spread(index: u64, prime: f32) -> f32 {
    (index as f32 * prime.sqrt()).fract()
}

/// A clean subject on a sensor of 10 to 1000 Hz, with 0.01 to 1 mmHg of noise and steps of up to 2 mmHg.
fn on_a_drawn_sensor(index: u64) -> Case<'static> {
    let mut case = clean(index);
    case.sensor.rate_hz = [10, 12, 16, 20, 25, 40, 100, 250, 1000][index as usize % 9];
    case.sensor.resolution = MmHg([0.026, 0.1, 0.37, 1.0, 2.0][index as usize % 5]);
    case.sensor.noise = MmHg(0.01 * 100_f32.powf(spread(index, 2.0)));
    case
}

#[track_caller]
fn assert_regular_or_unknown_and_right_or_absent(found: &[Found]) {
    for (index, one) in found.iter().enumerate() {
        assert_ne!(one.regularity, Regularity::Irregular, "{index}: {one:?}");
        let error = one.bpm.map_or(0.0, |bpm| bpm / one.true_bpm.unwrap() - 1.0);
        assert!(error.abs() < 0.05, "{index}: {one:?}");
    }
}

#[test]
fn order_tells_fibrillation_from_breathing_and_early_beats() {
    for (scenario, expected) in [
        (Scenario::Fibrillation, 37..=40),
        (Scenario::SinusArrhythmia, 0..=3),
        (Scenario::Bigeminy, 0..=6),
        (Scenario::Trigeminy, 0..=10),
    ] {
        let found = cohort(40, |index| scenario.case(SEED, index));
        let flagged = count(&found, |one| one.fibrillation);
        assert!(expected.contains(&flagged), "{scenario}: {flagged}");
        let unknown = count(&found, |one| one.regularity == Regularity::Unknown);
        assert!(unknown <= 8, "{scenario}: {unknown} unknown");
    }
}

#[test]
fn a_coarse_noisy_or_slow_sensor_does_not_make_a_pulse_uneven() {
    let found = cohort(90, on_a_drawn_sensor);
    assert_regular_or_unknown_and_right_or_absent(&found);
    assert!(count(&found, |one| one.bpm.is_some()) >= 78);
    assert!(count(&found, |one| one.regularity == Regularity::Regular) >= 60);
}

#[test]
fn small_pulses_in_whole_mmhg_are_not_uneven() {
    let found = cohort(40, |index| {
        let mut case = clean(index);
        case.sensor.rate_hz = 40;
        case.sensor.resolution = MmHg(1.0);
        case.set_largest_pulse(MmHg(1.0 + 2.0 * spread(index, 2.0)));
        case
    });
    assert_regular_or_unknown_and_right_or_absent(&found);
    assert!(count(&found, |one| one.bpm.is_some()) >= 20);
}

#[test]
fn a_bottle_has_no_rate_and_no_rhythm() {
    let found = cohort(90, |index| {
        let mut case = on_a_drawn_sensor(index);
        case.arm = Arm::BOTTLE;
        case.movement = Movement::STILL;
        match index % 4 {
            0 => case.movement.vehicle = MmHg(0.2 + spread(index, 3.0)),
            1 => case.movement.vibration = Shake::new(MmHg(1.0), 0.7 + 2.0 * spread(index, 3.0)),
            _ => (),
        }
        case
    });
    for (index, one) in found.iter().enumerate() {
        assert_eq!(
            (one.bpm, one.regularity),
            (None, Regularity::Unknown),
            "{index}"
        );
    }
}

#[test]
fn a_fast_pulses_missed_beats_neither_lower_its_rate_nor_make_it_irregular() {
    let found = cohort(60, |index| {
        let mut case = Scenario::General.case(SEED, index);
        (case.subject.pulse_bpm, case.subject.rhythm) = (175.0, Rhythm::Sinus);
        case
    });
    assert_regular_or_unknown_and_right_or_absent(&found);
    assert!(count(&found, |one| one.bpm.is_some()) >= 55);
}
