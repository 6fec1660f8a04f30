//! Faults of the sensor are named as such, and so is a pulse that it or the front end cannot follow.

use bp_core::estimators::FixedRatio;
use bp_core::{Analyzer, Config, FixedMmHg, Limits, MmHg, Reason, Reasons, assess};

use crate::signal::{ARM, Arm, CYCLE, along, noise, only, run, run_one, run_with, sample};

const RATE: f64 = 100.0;
const INFLATING: &[(f64, f64)] = &[
    (0.0, 0.0),
    (2.0, 0.0),
    (36.0, 170.0),
    (38.0, 0.0),
    (42.0, 0.0),
];

/// Why each cycle was refused, or what was doubted in it, through a sensor that gives `sensed`.
fn objections(samples: &[f64], sensed: impl Fn(f64) -> f64) -> Vec<Result<Reasons, Reason>> {
    let samples: Vec<_> = samples.iter().copied().map(sensed).collect();
    let results = run(RATE, &samples).into_iter().map(|one| one.result);
    results
        .map(|result| {
            result
                .map(|reading| reading.reasons)
                .map_err(|no| no.reason)
        })
        .collect()
}

/// The same for a signal that makes no cycle.
fn refusal_without_a_cycle(samples: impl Iterator<Item = f64>) -> Reason {
    let mut analyzer = Analyzer::new(Config::new(RATE as f32).unwrap());
    for sample in samples {
        assert_eq!(analyzer.push(MmHg(sample as f32)), None);
    }
    assert_eq!(analyzer.finish(), None);
    let result = assess(&FixedRatio::DEFAULT, &analyzer.sweep(), &Limits::ADULT);
    result.unwrap_err().reason
}

/// Pulses that rise in 0.1 s and run off slowly, as an artery's do.
fn arterial_at(rate: f64, bpm: f64, ramp: &[(f64, f64)]) -> Vec<f64> {
    let period = 60.0 / bpm;
    sample(rate, ramp[ramp.len() - 1].0, |t| {
        let (cuff, age) = (along(ramp, t), t % period);
        cuff + ARM.height(cuff) * (age / 0.1).min(((period - age) / (period - 0.1)).powi(2))
    })
}

fn arterial(ramp: &[(f64, f64)]) -> Vec<f64> {
    arterial_at(RATE, 75.0, ramp)
}

#[test]
fn an_upside_down_cycle_is_refused_whatever_its_pulses_look_like() {
    for ramp in [CYCLE, INFLATING] {
        for full_scale in [200.0, 250.0, 300.0] {
            let found = objections(&ARM.record(RATE, ramp), |p| full_scale - p);
            assert!(!found.is_empty());
            for cycle in found {
                assert_eq!(cycle, Err(Reason::SensorInverted), "{full_scale} {ramp:?}");
            }
        }
    }
}

#[test]
fn later_cycles_of_an_inverted_sensor_are_refused_too() {
    let samples = ARM.record(RATE, CYCLE).repeat(3);
    let found = objections(&samples, |p| 200.0 - p);
    assert_eq!(found, [Err(Reason::SensorInverted); 4]);
}

#[test]
fn pulses_that_point_down_are_enough_when_only_the_sweep_was_kept() {
    let deflation = arterial(&[(0.0, 170.0), (40.0, 50.0)]);
    assert_eq!(objections(&deflation, |p| p), [Ok(Reasons::NONE)]);
    assert_eq!(
        objections(&deflation, |p| 200.0 - p),
        [Err(Reason::SensorInverted)]
    );
    // A deflation in small steps looks like this one, so it is only doubted.
    let inflation = arterial(&[(0.0, 40.0), (26.0, 170.0)]);
    let found = objections(&inflation, |p| 210.0 - p);
    assert!(matches!(found[..], [Ok(doubts)] if doubts.contains(Reason::SensorInverted)));
}

#[test]
fn a_hold_at_the_top_before_each_cycle_is_no_inversion() {
    let ramp = [
        (0.0, 170.0),
        (3.0, 170.0),
        (43.0, 50.0),
        (44.0, 0.0),
        (44.5, 0.0),
        (56.0, 170.0),
        (59.0, 170.0),
        (99.0, 50.0),
    ];
    assert_eq!(objections(&arterial(&ramp), |p| p), [Ok(Reasons::NONE); 2]);
}

#[test]
fn a_negated_signal_is_named_although_it_makes_no_cycle() {
    for ramp in [CYCLE, INFLATING, &[(0.0, 170.0), (40.0, 50.0)]] {
        let negated = ARM.record(RATE, ramp).into_iter().map(|p| -p);
        assert_eq!(refusal_without_a_cycle(negated), Reason::SensorNegated);
    }
}

#[test]
fn a_sensor_that_was_unplugged_for_a_moment_reads_the_next_cycle() {
    let samples = [vec![-200.0; 300], vec![0.0; 200], arterial(CYCLE)].concat();
    assert_eq!(objections(&samples, |p| p), [Ok(Reasons::NONE)]);
}

#[test]
fn a_ceiling_under_systolic_is_named_and_one_far_above_it_does_no_harm() {
    for ramp in [CYCLE, INFLATING] {
        let samples = ARM.record(RATE, ramp);
        for ceiling in [45.0, 60.0, 100.0, 115.0] {
            let found = objections(&samples, |p| p.min(ceiling));
            assert_eq!(found, [Err(Reason::SensorSaturated)], "{ceiling}");
        }
        assert_eq!(objections(&samples, |p| p.min(155.0)), [Ok(Reasons::NONE)]);
        let low = samples.iter().map(|p| p.min(30.0));
        assert_eq!(refusal_without_a_cycle(low), Reason::SensorSaturated);
    }
}

#[test]
fn a_saturated_amplifier_is_named_through_the_converters_noise() {
    let mut noise = noise(3);
    let samples = ARM.record(RATE, CYCLE).into_iter();
    let samples: Vec<_> = samples.map(|p| p.min(100.0) + 0.5 * noise()).collect();
    assert_eq!(objections(&samples, |p| p), [Err(Reason::SensorSaturated)]);
}

#[test]
fn a_cuff_that_is_held_too_low_still_pulses_and_is_not_saturated() {
    let ramp = [(0.0, 0.0), (5.0, 105.0), (15.0, 105.0), (35.0, 45.0)];
    for bpm in [40.0, 72.0] {
        let samples = Arm { bpm, ..ARM }.record(RATE, &ramp);
        assert_eq!(objections(&samples, |p| p), [Err(Reason::InflateHigher)]);
    }
}

#[test]
fn a_slow_loop_with_jitter_has_no_gaps() {
    for period_us in [53_000.0, 100_000.0] {
        let (mut noise, mut t) = (noise(4), 0.0);
        let steps = std::iter::from_fn(|| {
            let step_us = period_us * (1.0 + 0.4 * noise());
            t += step_us / 1e6;
            (t < 54.0).then(|| (step_us as u32, ARM.pressure(t, along(CYCLE, t))))
        });
        let outcome = only(run_with(Config::DEFAULT, steps, |analyzer, (us, p)| {
            analyzer.push_after(us, FixedMmHg::from_mmhg(MmHg(p as f32)).unwrap())
        }));
        outcome.assert_reads(&ARM, 3.0);
        assert_eq!(outcome.result.unwrap().reasons, Reasons::NONE);
    }
}

#[test]
fn a_pulse_too_fast_for_the_sample_rate_is_doubted() {
    for (rate, bpm, doubted) in [
        (10.0, 110.0, false),
        (10.0, 130.0, true),
        (12.0, 130.0, false),
    ] {
        let outcome = run_one(rate, &Arm { bpm, ..ARM }.record(rate, CYCLE));
        let reasons = outcome.result.unwrap().reasons;
        assert_eq!(
            reasons.contains(Reason::SlowSensor),
            doubted,
            "{rate} {bpm}"
        );
    }
}

#[test]
fn a_fast_pulses_rate_is_right_or_absent_and_from_250_the_reading_is_then_doubted() {
    let mut wrong = Vec::new();
    for bpm in (130..=320).step_by(5).map(f64::from) {
        // Spikes of 70 ms and less can alias beyond recognition at 10 Hz, so that rate gets broad pulses.
        let narrow = |rate| (rate, Arm { bpm, ..ARM }.record(rate, CYCLE));
        let broad = |rate| (rate, arterial_at(rate, bpm, CYCLE));
        let signals = [
            broad(10.0),
            narrow(14.0),
            narrow(20.0),
            broad(100.0),
            narrow(100.0),
        ];
        for (rate, samples) in signals {
            let mut noise = noise(5);
            let samples: Vec<_> = samples.iter().map(|p| p + 0.05 * noise()).collect();
            let outcome = run_one(rate, &samples);
            let sure = outcome.result.is_ok_and(|one| one.reasons.is_empty());
            let right = |found: f32| (f64::from(found) / bpm - 1.0).abs() < 0.05;
            if !outcome.bpm.map_or(!sure || bpm < 250.0, right) {
                wrong.push((rate, bpm, outcome.bpm, sure));
            }
        }
    }
    assert_eq!(wrong, []);
}
