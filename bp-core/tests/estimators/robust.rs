//! The default estimator on envelopes in closed form, which owe nothing to the simulator.

use bp_core::estimators::Robust;
use bp_core::{
    Analyzer, Beat, Config, Direction, Estimate, Estimator, Limits, MmHg, Reading, Reason, Refusal,
    SoundFrame, Sweep, Verdict, assess,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// 120/80 with the median shares of real arms: 0.45 and 0.82 of the peak, over a floor of 0.22.
pub fn usual_arm(cuff: f32) -> f32 {
    let [above, below] = [0.45_f32, 0.82].map(|share| (0.78 / (share - 0.22)).ln().sqrt());
    let distance = (cuff - 80.0) / 40.0 * (above + below) - below;
    4.0 * (0.22 + 0.78 * (-distance * distance).exp())
}

/// The envelope of Babbs 2012, for an artery `stiffness` times as stiff as the normal one.
fn babbs(stiffness: f32, [systolic, diastolic]: [f32; 2]) -> impl Fn(f32) -> f32 {
    let (a, b) = (0.11 / stiffness, 0.03 / stiffness);
    let volume = move |across: f32| {
        (a * across.min(0.0)).exp() + a / b * (1.0 - (-b * across.max(0.0)).exp())
    };
    move |cuff| (volume(systolic - cuff) - volume(diastolic - cuff)) * (cuff + 760.0) / 1000.0
}

/// `count` beats a second apart, from `top` down to `bottom`.
fn beats([top, bottom]: [f32; 2], count: u8, height: impl Fn(f32) -> f32) -> Vec<Beat> {
    let beat = |n: f32| {
        let cuff = top - (top - bottom) * n / f32::from(count - 1);
        Beat::new(n, MmHg(cuff), MmHg(height(cuff))).unwrap()
    };
    (0..count).map(f32::from).map(beat).collect()
}

/// A beat every 3 mmHg from 170 to 50.
pub fn whole(height: impl Fn(f32) -> f32) -> Vec<Beat> {
    beats([170.0, 50.0], 41, height)
}

fn read(beats: &[Beat]) -> Result<Reading, Reason> {
    let sweep = Sweep::new(Direction::Deflation, beats).unwrap();
    assess(&Robust::DEFAULT, &sweep, &Limits::ADULT).map_err(|refusal| refusal.reason)
}

fn pressures(reading: &Reading) -> [f32; 2] {
    [reading.systolic.0, reading.diastolic.0]
}

/// Half the width of each interval.
fn reaches(reading: &Reading) -> [f32; 2] {
    let band = reading.band.unwrap();
    [band.systolic, band.diastolic].map(|[low, high]| (high.0 - low.0) / 2.0)
}

#[track_caller]
fn assert_near(reading: &Reading, expected: [f32; 2], within: f32) {
    approx::assert_abs_diff_eq!(pressures(reading)[..], expected[..], epsilon = within);
}

#[test]
fn the_usual_arm_is_read_at_any_gain() {
    for gain in [0.2, 1.0, 3.0] {
        let reading = read(&whole(|cuff| gain * usual_arm(cuff))).unwrap();
        assert_near(&reading, [120.0, 80.0], 3.0);
        assert_eq!(reading.verdict, Verdict::Acceptable);
    }
}

#[test]
fn the_intervals_hold_the_pressures_of_soft_and_stiff_arteries() {
    for stiffness in [0.71, 1.0, 1.41] {
        for truth @ [systolic, diastolic] in [[120.0, 80.0], [140.0, 60.0], [180.0, 110.0]] {
            let range = [systolic + 40.0, diastolic - 35.0];
            let reading = read(&beats(range, 45, babbs(stiffness, truth))).unwrap();
            assert_near(&reading, truth, 7.5);
            let band = reading.band.unwrap();
            assert!(band.holds(MmHg(systolic), MmHg(diastolic)), "{reading:?}");
        }
    }
}

/// The weakness that docs/estimators.md states.
#[test]
fn systolic_reads_high_on_bare_textbook_envelopes_but_its_interval_holds() {
    let [above, below] = [0.5_f32, 0.8].map(|share| (-share.ln()).sqrt());
    let gaussian =
        |cuff: f32| 4.0 * (-((cuff - 80.0) / 40.0 * (above + below) - below).powi(2)).exp();
    let volume = |across: f32| {
        let width = if across < 0.0 { -11.0 } else { 17.0 };
        width * (2.0 - (-across / width).exp() * (2.0 + across / width))
    };
    let exponential_linear = |cuff: f32| (volume(120.0 - cuff) - volume(80.0 - cuff)) / 10.0;
    let readings = [whole(gaussian), whole(exponential_linear)].map(|beats| read(&beats).unwrap());
    let high = readings.map(|reading| (reading.systolic.0 - 120.0).round());
    assert_eq!(high, [4.0, 9.0]);
    for reading in readings {
        assert!(
            reading.band.unwrap().holds(MmHg(120.0), MmHg(80.0)),
            "{reading:?}"
        );
    }
}

#[test]
fn twelve_beats_are_enough_wherever_they_fall() {
    let dense = read(&whole(usual_arm)).unwrap();
    for shift in [0.0, 2.0, 4.0, 6.0] {
        let reading = read(&beats([145.0 + shift, 57.0 + shift], 12, usual_arm)).unwrap();
        assert_near(&reading, pressures(&dense), 2.0);
        assert_eq!(reading.verdict, Verdict::Acceptable);
    }
}

#[test]
fn an_outlier_loses_its_weight_wherever_it_falls() {
    let clean = whole(usual_arm);
    let expected = pressures(&read(&clean).unwrap());
    for odd in clean.iter().map(|beat| beat.pressure().0) {
        for factor in [0.5, 1.7] {
            let spoilt = whole(|cuff| usual_arm(cuff) * if cuff == odd { factor } else { 1.0 });
            assert_near(&read(&spoilt).unwrap(), expected, 2.0);
        }
    }
}

#[test]
fn an_early_stop_is_extrapolated_and_an_earlier_one_refused() {
    let complete = read(&whole(usual_arm)).unwrap();
    let stopped = read(&beats([170.0, 80.0], 31, usual_arm)).unwrap();
    assert!(stopped.reasons.contains(Reason::Extrapolated));
    assert_near(&stopped, pressures(&complete), 3.0);
    assert!(reaches(&stopped)[1] > reaches(&complete)[1]);
    assert_eq!(
        read(&beats([170.0, 89.0], 28, usual_arm)),
        Err(Reason::DeflateLower)
    );
}

#[test]
fn a_start_at_or_under_systolic_is_never_acceptable() {
    for top in [100.0, 110.0, 115.0, 120.0] {
        let result = read(&beats([top, 50.0], 24, usual_arm));
        let reasons = result.map_or_else(|reason| vec![reason], |r| r.reasons.iter().collect());
        assert!(reasons.contains(&Reason::InflateHigher), "{result:?}");
    }
}

#[test]
fn intervals_widen_with_scatter_until_the_reading_is_uncertain() {
    let readings = [0.0, 0.2, 0.4, 0.6]
        .map(|size| read(&whole(|cuff| usual_arm(cuff) + size * (0.7 * cuff).sin())).unwrap());
    for side in 0..2 {
        let widths = readings.map(|reading| reaches(&reading)[side]);
        assert!(widths.is_sorted_by(|a, b| a < b), "{widths:?}");
    }
    assert_eq!(readings[0].verdict, Verdict::Acceptable);
    assert!(readings[3].reasons.contains(Reason::Uncertain));
}

#[test]
fn the_tolerance_is_the_reach_at_which_the_verdict_turns() {
    let table = whole(usual_arm);
    let [systolic, diastolic] = reaches(&read(&table).unwrap());
    for (slack, uncertain) in [(0.1, false), (-0.1, true)] {
        let robust = Robust::DEFAULT.with_tolerance(MmHg(systolic.max(diastolic) + slack));
        let estimate = robust
            .unwrap()
            .estimate(&Sweep::new(Direction::Deflation, &table).unwrap());
        assert_eq!(
            estimate.unwrap().doubts.contains(Reason::Uncertain),
            uncertain
        );
    }
}

/// A sound estimator that always gives these pressures.
struct Claims(f32, f32);

impl Estimator for Claims {
    fn estimate(&self, _: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let mean = self.0.midpoint(self.1);
        Ok(Estimate::new(MmHg(self.0), MmHg(self.1), MmHg(mean)))
    }

    fn basis(&self) -> bp_core::Basis {
        bp_core::Basis::Sound
    }
}

#[test]
fn sounds_well_outside_an_estimate_cast_doubt_on_it() {
    let frame = |n: f32| {
        let cuff = 170.0 - 2.0 * n;
        let sounding = (80.0..=120.0).contains(&cuff);
        SoundFrame::new(0.625 * n, MmHg(cuff), if sounding { 0.5 } else { 0.02 }).unwrap()
    };
    let frames: Vec<_> = (0..=60_u8).map(f32::from).map(frame).collect();
    let sweep = Sweep::new(Direction::Deflation, &[])
        .unwrap()
        .with_frames(&frames)
        .unwrap();
    // One frame more than 10 mmHg outside is borne, and two are not.
    for (claims, doubted) in [
        (Claims(120.0, 80.0), false),
        (Claims(109.0, 80.0), false),
        (Claims(107.0, 80.0), true),
        (Claims(120.0, 93.0), true),
    ] {
        let reasons = assess(&claims, &sweep, &Limits::ADULT).unwrap().reasons;
        assert_eq!(reasons.contains(Reason::OffEnvelope), doubted);
    }
}

/// The usual arm bled from 170 mmHg, through a sensor that reads no higher than `ceiling`.
fn through_sensor(ceiling: f32) -> Result<Reading, Reason> {
    let mut analyzer = Analyzer::new(Config::new(100.0).unwrap());
    for t in (0..4800_u16).map(|n| f32::from(n) / 100.0) {
        let cuff = (170.0 * t / 8.0).min(170.0 - 3.0 * (t - 8.0));
        let pulse = (-((t % 0.8 - 0.25) / 0.1).powi(2)).exp();
        analyzer.push(MmHg((cuff + usual_arm(cuff) * pulse).min(ceiling)));
    }
    analyzer.finish();
    assess(&Robust::DEFAULT, &analyzer.sweep(), &Limits::ADULT).map_err(|refusal| refusal.reason)
}

#[test]
fn saturated_first_beats_do_not_pass_for_the_upper_flank() {
    let clean = through_sensor(f32::INFINITY).unwrap();
    for ceiling in (100..=160_u8).map(f32::from) {
        let result = through_sensor(ceiling);
        let acceptable = result.ok().filter(|r| r.verdict == Verdict::Acceptable);
        match acceptable {
            Some(reading) => assert_near(&reading, pressures(&clean), 3.0),
            None => assert!(ceiling < 145.0, "{result:?} under {ceiling}"),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_beat_table_gives_a_refusal_or_finite_intervals(
        rows in prop::collection::vec((0.0_f32..300.0, 0.0_f32..4.0), 0..100),
        roughness in 0.0_f32..1.0,
    ) {
        let beat = |(n, (cuff, noise))| {
            let height = usual_arm(cuff) + roughness * noise;
            Beat::new(n as f32, MmHg(cuff), MmHg(height)).unwrap()
        };
        let table: Vec<_> = rows.into_iter().enumerate().map(beat).collect();
        let sweep = Sweep::new(Direction::Deflation, &table)
            .or_else(|_| Sweep::new(Direction::Inflation, &table))
            .unwrap();
        if let Ok(estimate) = Robust::DEFAULT.estimate(&sweep) {
            let band = estimate.band.unwrap();
            prop_assert!(band.holds(estimate.systolic, estimate.diastolic), "{estimate:?}");
            prop_assert!(band.systolic[1].0.is_finite() && band.diastolic[0].0.is_finite());
        }
    }
}

#[test]
fn a_shift_moves_its_own_pressure_by_that_fraction_of_the_pulse_pressure() {
    let table = whole(usual_arm);
    let sweep = Sweep::new(Direction::Deflation, &table).unwrap();
    let read = |robust: Robust| pressures(&assess(&robust, &sweep, &Limits::ADULT).unwrap());
    let [systolic, diastolic] = read(Robust::DEFAULT);
    let tenth = 0.1 * (systolic - diastolic);
    let shifted = [
        read(Robust::DEFAULT.with_systolic_shift(-0.1).unwrap()),
        read(Robust::DEFAULT.with_diastolic_shift(0.1).unwrap()),
    ];
    let expected = [[systolic - tenth, diastolic], [systolic, diastolic + tenth]];
    approx::assert_abs_diff_eq!(
        shifted.as_flattened(),
        expected.as_flattened(),
        epsilon = 1e-3
    );
    assert!(Robust::DEFAULT.with_systolic_shift(0.31).is_err());
}
