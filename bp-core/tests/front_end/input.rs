use bp_core::front_end::Signals;
use bp_core::{Analyzer, Calibration, Config, FixedMmHg, MmHg, Reason, Verdict};

use crate::signal::*;

fn fixed(pressure: f64) -> FixedMmHg {
    FixedMmHg::from_mmhg(MmHg(pressure as f32)).unwrap()
}

fn run_at(times: impl IntoIterator<Item = f64>) -> Vec<Outcome> {
    let mut last_us = 0;
    run_with(Config::DEFAULT, times, |analyzer, t| {
        let us = (t * 1e6).round() as u32;
        analyzer.push_after(
            us - std::mem::replace(&mut last_us, us),
            fixed(ARM.pressure(t, along(CYCLE, t))),
        )
    })
}

fn without(from: f64, seconds: f64) -> Vec<Outcome> {
    run_at(
        (0..5400)
            .map(|n| f64::from(n) / 100.0)
            .filter(|t| !(from..from + seconds).contains(t)),
    )
}

#[test]
fn every_rate_from_10_hz_to_8_khz_reads_alike() {
    for rate in [
        10.0, 12.5, 19.0, 20.0, 24.0, 25.0, 40.0, 62.5, 100.0, 161.0, 240.0, 860.0, 8000.0,
    ] {
        run_one(rate, &ARM.record(rate, CYCLE)).assert_reads(&ARM, 2.0);
    }
}

#[test]
fn impossible_settings_are_errors_that_give_the_range() {
    for rate in [0.0, 9.9, 8001.0, -100.0, f32::NAN, f32::INFINITY] {
        assert_eq!(
            Config::new(rate).unwrap_err().to_string(),
            "sample rate (Hz) must be between 10 and 8000"
        );
    }
    for scale in [0.0, 9.0, f32::NAN] {
        assert!(Calibration::new(0, scale).is_err());
    }
}

#[test]
fn counts_read_as_their_pressures_do() {
    for (zero, scale) in [(164, 0.1017), (419_430, 1.0 / 11_184.8), (8_000_000, -4e-5)] {
        let config =
            Config::DEFAULT.with_calibration(Calibration::new(zero, scale as f32).unwrap());
        let counts = ARM
            .record(100.0, CYCLE)
            .into_iter()
            .map(|p| zero + (p / scale).round() as i32);
        only(run_with(config, counts, Analyzer::push_counts)).assert_reads(&ARM, 2.0);
    }
    let steep = Calibration::new(-5, 8.0).unwrap();
    assert_eq!(steep.apply(i32::MAX), FixedMmHg::from_whole(1024));
    assert_eq!(steep.apply(i32::MIN), FixedMmHg::from_whole(-1024));
}

#[test]
fn uneven_times_are_resampled() {
    let mut jitter = noise(1);
    only(run_at(
        (1..2690).map(|n| (f64::from(n) + 0.45 * jitter()) / 50.0),
    ))
    .assert_reads(&ARM, 2.0);
}

#[test]
fn a_short_gap_is_bridged_wherever_it_falls() {
    for tenth in 0..90 {
        let outcome = only(without(25.0 + f64::from(tenth) * 0.17, 0.4));
        outcome.assert_reads(&ARM, 3.0);
        assert_eq!(outcome.result.unwrap().verdict, Verdict::Acceptable);
    }
}

#[test]
fn a_longer_gap_is_reported_and_a_very_long_one_ends_the_cycle() {
    let reading = only(without(30.0, 1.2)).result.unwrap();
    assert!(reading.reasons.contains(Reason::SamplesLost));
    assert_eq!(reading.verdict, Verdict::Questionable);

    let halves = without(30.0, 5.0);
    assert_eq!(halves.len(), 2);
    assert!(halves.iter().all(|half| half.result.is_err()));
    assert!(halves[1].cycle.start_ms.abs_diff(35_000) < 100);
}

#[test]
fn nan_is_a_lost_sample() {
    let mut samples = ARM.record(100.0, CYCLE);
    samples
        .iter_mut()
        .step_by(7)
        .for_each(|sample| *sample = f64::NAN);
    run_one(100.0, &samples).assert_reads(&ARM, 2.0);
    samples[3000..3100].fill(f64::INFINITY);
    assert!(
        run_one(100.0, &samples)
            .result
            .unwrap()
            .reasons
            .contains(Reason::SamplesLost)
    );
}

#[test]
fn a_watcher_sees_the_signals_at_their_true_times() {
    let mut seen: Vec<Signals> = Vec::new();
    let mut analyzer = Analyzer::new(Config::DEFAULT);
    for pressure in ARM.record(100.0, CYCLE) {
        analyzer.push_watched(10_000, fixed(pressure), &mut |signals| seen.push(signals));
    }
    assert_eq!(seen[0].time_ms, 0);
    for signals in &seen[600..2400] {
        let t = signals.time_ms as f64 / 1000.0;
        let cuff = along(CYCLE, t);
        assert!((f64::from(signals.cuff.to_mmhg().0) - ARM.pressure(t, cuff)).abs() < 0.15);
        assert!((f64::from(signals.trend.to_mmhg().0) - cuff).abs() < 1.2);
    }
}

#[test]
fn frequent_short_gaps_are_no_movement_and_leave_the_pulse_rate_right() {
    for (every_s, gap_s) in [(3.0, 0.2), (2.3, 0.3)] {
        let times = (1..5380).map(|n| f64::from(n) / 100.0);
        let outcome = only(run_at(times.filter(|time| time % every_s >= gap_s)));
        outcome.assert_reads(&ARM, 4.0);
        let reasons = outcome.result.unwrap().reasons;
        assert!(!reasons.contains(Reason::Movement), "{reasons:?}");
    }
}
