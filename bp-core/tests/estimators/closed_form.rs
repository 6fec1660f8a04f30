//! Each estimator against envelopes whose answer is known in closed form, in both directions.

use approx::assert_abs_diff_eq;
use bp_core::estimators::{
    Builtin, Fitted, FixedRatio, HillClimb, Preset, Quadratic, Slope, UpperLower,
};
use bp_core::{Basis, Beat, Direction, Estimate, Estimator, MmHg, Reason, Reasons, Sweep};

use crate::table_1::TABLE_1;

const PRESETS: [(Preset, f32, f32); 4] = [
    (Preset::Geddes, 0.50, 0.80),
    (Preset::Dvorak, 0.55, 0.85),
    (Preset::Goh, 0.50, 0.50),
    (Preset::Cardiospy, 0.65, 0.53),
];

/// Cuff pressure and pulse height, from the high-pressure end.
type Table = Vec<(f32, f32)>;

/// A beat every 2 mmHg.
fn linear(high: u8, low: u8, height: impl Fn(f32) -> f32) -> Table {
    let pressures = (low..=high).rev().step_by(2).map(f32::from);
    pressures.map(|cuff| (cuff, height(cuff))).collect()
}

/// The pressure at pulse `number` of a bleed through a fixed valve: 160 mmHg, less 2.5% a pulse.
fn bled(number: f32) -> f32 {
    160.0 * 0.975_f32.powf(number)
}

/// Heights in order, 3 mmHg apart from 140.
fn numbered(heights: impl IntoIterator<Item = f32>) -> Table {
    let pressures = (0..47_u8).map(|number| 140.0 - 3.0 * f32::from(number));
    pressures.zip(heights).collect()
}

fn bell(centre: f32, sd: f32) -> impl Fn(f32) -> f32 {
    move |cuff| 4.0 * (-0.5 * ((cuff - centre) / sd).powi(2)).exp()
}

/// Peaks at 101 mmHg, which is between two beats, and is zero 61 mmHg to either side.
fn dome(cuff: f32) -> f32 {
    5.0 * (1.0 - ((cuff - 101.0) / 61.0).powi(2))
}

/// The answer for the table as a deflation, which must also be its answer as an inflation.
fn read(estimator: &dyn Estimator, table: &[(f32, f32)]) -> Result<Estimate, Reason> {
    let answer = |direction, rows: &mut dyn Iterator<Item = &(f32, f32)>| {
        let beat = |(index, &(cuff, height))| Beat::new(index as f32, MmHg(cuff), MmHg(height));
        let beats: Result<Vec<_>, _> = rows.enumerate().map(beat).collect();
        estimator.estimate(&Sweep::new(direction, &beats.unwrap()).unwrap())
    };
    let deflating = answer(Direction::Deflation, &mut table.iter());
    let inflating = answer(Direction::Inflation, &mut table.iter().rev());
    assert_eq!(deflating, inflating);
    deflating.map_err(|refusal| refusal.reason)
}

/// Asserts systolic, mean and diastolic.
#[track_caller]
fn assert_reads(estimator: &dyn Estimator, table: &[(f32, f32)], expected: [f32; 3], within: f32) {
    let estimate = read(estimator, table).unwrap();
    let found = [estimate.systolic.0, estimate.mean.0, estimate.diastolic.0];
    assert_abs_diff_eq!(found[..], expected[..], epsilon = within);
}

/// İlhan's three pressures.
fn by_formula(systolic: f32, mean: f32) -> [f32; 3] {
    [systolic, mean, (3.0 * mean - systolic) / 2.0]
}

/// Every built-in estimator, and the variants that take another path.
fn every_estimator() -> Vec<Builtin> {
    let ratio = |envelope| Builtin::FixedRatio(FixedRatio::DEFAULT.with_envelope(envelope));
    let cubic = Builtin::Quadratic(Quadratic::DEFAULT.with_degree(3).unwrap());
    let variants = [
        ratio(UpperLower.into()),
        ratio(Fitted::DEFAULT.into()),
        cubic,
        Builtin::Slope(Slope::FIRST_RELEASE),
        Builtin::Quadratic(Quadratic::FIRST_RELEASE),
        Builtin::HillClimb(HillClimb::FIRST_RELEASE),
    ];
    let all = Builtin::ALL.iter().copied().chain(variants);
    all.filter(|one| one.basis() == Basis::Oscillation)
        .collect()
}

#[test]
fn smoothed_envelope_of_a_parabola() {
    // A kernel of variance v turns w² - x² into w² - v - x². The biweight over ±8 has v = 64/7.
    let reach = |ratio: f32| ((1.0 - ratio) * (61.0 * 61.0 - 64.0 / 7.0)).sqrt();
    for (preset, systolic, diastolic) in PRESETS {
        let expected = [101.0 + reach(systolic), 101.0, 101.0 - reach(diastolic)];
        let estimator = FixedRatio::default().with_preset(preset);
        assert_reads(&estimator, &linear(160, 42, dome), expected, 0.1);
    }
}

#[test]
fn smoothed_mean_moves_smoothly_between_unevenly_spaced_beats() {
    for centre in [96.0, 96.7, 97.4, 98.1, 98.8] {
        let pressures = (0..45_u8).map(|number| bled(number.into()));
        let table: Table = pressures.map(|p| (p, bell(centre, 18.0)(p))).collect();
        let mean = read(&FixedRatio::DEFAULT, &table).unwrap().mean;
        assert_abs_diff_eq!(mean.0, centre, epsilon = 0.3);
    }
}

#[test]
fn upper_lower_envelope_of_a_lopsided_triangle() {
    let triangle = |cuff: f32| 4.0 * ((150.0 - cuff) / 54.0).min((cuff - 56.0) / 40.0);
    let table = linear(150, 56, triangle);
    let expected = |above: f32, below: f32| [150.0 - 54.0 * above, 96.0, 56.0 + 40.0 * below];
    let estimator = FixedRatio::DEFAULT.with_envelope(UpperLower);
    for (preset, systolic, diastolic) in PRESETS {
        let expected = expected(systolic, diastolic);
        assert_reads(&estimator.with_preset(preset), &table, expected, 0.05);
    }
    let own = estimator.with_ratios(0.31, 0.72).unwrap();
    assert_reads(&own, &table, expected(0.31, 0.72), 0.05);
}

#[test]
fn polynomial_envelope_of_every_degree_recovers_a_parabola() {
    let reach = |ratio: f32| 61.0 * (1.0 - ratio).sqrt();
    for (preset, systolic, diastolic) in PRESETS {
        let expected = [101.0 + reach(systolic), 101.0, 101.0 - reach(diastolic)];
        for fitted in (2..=8).map(|degree| Fitted::new(degree).unwrap()) {
            let estimator = FixedRatio::DEFAULT.with_envelope(fitted);
            let table = linear(160, 52, dome);
            assert_reads(&estimator.with_preset(preset), &table, expected, 0.1);
        }
    }
}

#[test]
fn polynomial_envelope_refuses_a_peak_that_it_invented_in_a_gap() {
    let mut table = linear(160, 40, |cuff| bell(100.0, 25.0)(cuff));
    table.retain(|(cuff, _)| (cuff - 100.0).abs() > 35.0);
    let estimator = FixedRatio::DEFAULT.with_envelope(Fitted::DEFAULT);
    assert_eq!(read(&estimator, &table), Err(Reason::NoFit));
}

#[test]
fn slope_finds_the_inflections_against_pressure_on_an_uneven_bleed() {
    // t²(1 - t)³ peaks at t = 0.4 and inflects at (4 ± √6)/10.
    let share = |cuff: f32| (cuff - 60.0) / 100.0;
    let height = |t: f32| 200.0 * t.powi(2) * (1.0 - t).powi(3);
    let pressures = (0..39_u8).map(|number| bled(number.into()));
    let table: Table = pressures.map(|p| (p, height(share(p)))).collect();
    let reach = 10.0 * 6.0_f32.sqrt();
    for degree in 5..=8 {
        let estimator = Slope::FIRST_RELEASE.with_degree(degree).unwrap();
        let expected = [100.0 + reach, 100.0, 100.0 - reach];
        assert_reads(&estimator, &table, expected, 0.1);
    }
}

#[test]
fn slope_of_degree_four_recovers_a_quartic() {
    // (1 - u²)² inflects at ±1/√3.
    let table = linear(160, 42, |cuff| dome(cuff).powi(2) / 5.0);
    let reach = 61.0 / 3.0_f32.sqrt();
    let quartic = Slope::DEFAULT.with_degree(4).unwrap();
    assert_reads(&quartic, &table, [101.0 + reach, 101.0, 101.0 - reach], 0.1);
}

#[test]
fn slope_refuses_a_parabola_which_only_gets_steeper() {
    let table = linear(160, 42, dome);
    assert_eq!(
        read(&Slope::FIRST_RELEASE, &table),
        Err(Reason::InflateHigher)
    );
}

#[test]
fn slope_reads_a_short_flank_two_beats_from_its_end_and_doubts_it() {
    // The bell is steepest at 80, which this sweep does not reach.
    let table = linear(150, 84, bell(100.0, 20.0));
    let estimate = read(&Slope::DEFAULT, &table).unwrap();
    assert_eq!(estimate.diastolic, MmHg(88.0));
    assert_eq!(estimate.doubts, Reasons::NONE.with(Reason::DeflateLower));
    assert_eq!(
        read(&Slope::FIRST_RELEASE, &table),
        Err(Reason::DeflateLower)
    );
}

#[test]
fn slope_doubts_a_parabola_at_the_sweeps_ends_or_at_the_cutoff() {
    let doubts = |estimator: Slope| read(&estimator, &linear(160, 42, dome)).unwrap().doubts;
    let both_ends = Reasons::NONE
        .with(Reason::InflateHigher)
        .with(Reason::DeflateLower);
    assert_eq!(doubts(Slope::DEFAULT.with_cutoff(0.0).unwrap()), both_ends);
    assert_eq!(
        doubts(Slope::DEFAULT),
        Reasons::NONE.with(Reason::OddEnvelope)
    );
}

#[test]
fn slope_is_not_moved_by_how_far_the_tails_go() {
    let from = |high, low| read(&Slope::DEFAULT, &linear(high, low, bell(120.0, 20.0))).unwrap();
    assert_eq!(from(240, 20), from(170, 70));
    assert_abs_diff_eq!(from(240, 20).systolic.0, 140.0, epsilon = 2.0);
}

#[test]
fn counting_rises_above_the_pulses_that_persist_over_systolic() {
    // The triangle reaches 4 at 100 mmHg, so with a floor of F the level is F + 0.3 (4 - F).
    let estimator = Quadratic::DEFAULT
        .with_gate(0.0)
        .unwrap()
        .with_rise(0.3)
        .unwrap();
    let estimator = estimator.with_smoothing(0).unwrap();
    // A floor over 0.35 of the largest counts as 1.4.
    for (floor, systolic) in [(0.1, 126.0), (1.0, 120.0), (1.8, 118.0)] {
        let triangle = |cuff: f32| (4.0 - 0.1 * (cuff - 100.0).abs()).max(floor);
        let table = linear(180, 50, triangle);
        assert_reads(&estimator, &table, by_formula(systolic, 100.0), 0.01);
    }
}

#[test]
fn a_knock_far_above_systolic_counts_only_as_the_outermost_pulse() {
    let quiet = linear(180, 50, bell(100.0, 20.0));
    let mut knocked = quiet.clone();
    knocked[5].1 = 3.0;
    let run = Quadratic::DEFAULT.with_smoothing(0).unwrap();
    assert_eq!(read(&run, &knocked).unwrap(), read(&run, &quiet).unwrap());
    let outermost = read(&run.with_outermost(true), &knocked).unwrap();
    assert_eq!(outermost.systolic, MmHg(170.0));
}

#[test]
fn a_run_that_starts_at_the_very_first_pulse_is_doubted() {
    let estimator = Quadratic::DEFAULT.with_rise(0.0).unwrap();
    let estimate = read(&estimator, &linear(128, 60, bell(100.0, 20.0))).unwrap();
    assert_eq!(estimate.systolic, MmHg(128.0));
    assert_eq!(estimate.doubts, Reasons::NONE.with(Reason::InflateHigher));
}

#[test]
fn smoothing_carries_the_climb_over_a_weak_beat() {
    let mut table = linear(160, 40, bell(100.0, 20.0));
    table[22].1 *= 0.8;
    let from_first = HillClimb::DEFAULT.with_start(0.0).unwrap();
    let mean = |estimator: HillClimb| read(&estimator, &table).unwrap().mean;
    assert_eq!(mean(from_first.with_smoothing(0).unwrap()), MmHg(118.0));
    assert_eq!(mean(from_first), MmHg(100.0));
}

#[test]
fn quadratic_counts_the_whole_of_table_1() {
    let table = numbered(TABLE_1.map(|height| f32::from(height) / 32.0));
    let expected = by_formula(140.0, 140.0 - 3.0 * (14.52 - 1.0));
    assert_reads(&Quadratic::FIRST_RELEASE, &table, expected, 0.03);
}

#[test]
fn quadratic_fits_against_pulse_number_not_pressure() {
    // The gate g is reached within 19√(1 - g) pulses of the vertex at 18.5.
    let height = |number: f32| 4.0 * (1.0 - ((number - 18.5) / 19.0).powi(2));
    let numbers = (0..35_u8).map(f32::from);
    let table: Table = numbers.map(|n| (bled(n), height(n))).collect();
    for (gate, first) in [(0.2, 2.0), (0.5, 6.0), (0.75, 9.0)] {
        for degree in [2, 3] {
            let estimator = Quadratic::FIRST_RELEASE.with_degree(degree).unwrap();
            let estimator = estimator.with_gate(gate).unwrap();
            assert_reads(&estimator, &table, by_formula(bled(first), bled(18.5)), 0.1);
        }
    }
}

#[test]
fn cubic_puts_systolic_at_its_trough() {
    // The derivative is -(x - 2.5)(x - 15.5) / 100.
    let height = |x: f32| 1.5 - (x.powi(3) / 3.0 - 9.0 * x * x + 38.75 * x) / 100.0;
    let table = numbered((0..21_u8).map(f32::from).map(height));
    let cubic = Quadratic::FIRST_RELEASE.with_degree(3).unwrap();
    assert_reads(&cubic, &table, by_formula(132.5, 93.5), 0.05);
}

#[test]
fn systolic_at_the_very_first_pulse_is_doubted() {
    let doubted = Reasons::NONE.with(Reason::InflateHigher);
    for estimator in [
        &Quadratic::FIRST_RELEASE as &dyn Estimator,
        &HillClimb::FIRST_RELEASE,
    ] {
        let from = |high| read(estimator, &linear(high, 60, bell(100.0, 20.0)));
        assert_eq!(from(140).unwrap().doubts, Reasons::NONE);
        assert_eq!(from(130).unwrap().doubts, doubted);
        assert_eq!(from(122), Err(Reason::InflateHigher));
    }
}

#[test]
fn hill_climb_reaches_a_lone_peak_from_anywhere() {
    // The bell reaches 0.2 within 35.9 mmHg of its centre, and 0.5 within 23.5.
    let table = linear(160, 70, bell(96.0, 20.0));
    for (gate, systolic) in [(0.2, 130.0), (0.5, 118.0)] {
        for start in [0.0, 0.3, 0.5, 1.0] {
            let estimator = HillClimb::FIRST_RELEASE.with_gate(gate).unwrap();
            let estimator = estimator.with_start(start).unwrap();
            assert_reads(&estimator, &table, by_formula(systolic, 96.0), 0.0);
        }
    }
}

#[test]
fn hill_climb_stops_on_a_local_peak_unless_it_steps_over_it() {
    let table = numbered([0.1, 1.0, 1.5, 2.2, 2.0, 2.9, 3.4, 4.0, 3.1, 2.0, 1.0, 0.1]);
    let from_first = HillClimb::FIRST_RELEASE.with_start(0.0).unwrap();
    assert_reads(&from_first, &table, by_formula(137.0, 131.0), 0.0);
    let striding = from_first.with_step(2).unwrap();
    assert_reads(&striding, &table, by_formula(137.0, 119.0), 0.0);
}

#[test]
fn hill_climb_that_cannot_leave_an_end_is_refused() {
    let from = |start, heights: [f32; 7]| {
        let estimator = HillClimb::FIRST_RELEASE.with_start(start).unwrap();
        read(&estimator, &numbered(heights))
    };
    let heights = [0.1, 1.5, 1.0, 3.0, 4.0, 2.0, 2.5];
    assert_eq!(from(0.0, heights), Err(Reason::NoFit));
    assert_eq!(from(1.0, heights), Err(Reason::DeflateLower));
}

#[test]
fn a_sweep_that_starts_under_systolic_asks_for_more_pressure() {
    for estimator in every_estimator() {
        for high in [116, 110, 100, 90] {
            let answer = read(&estimator, &linear(high, 50, bell(100.0, 20.0)));
            assert_eq!(answer, Err(Reason::InflateHigher), "{estimator:?} {high}");
        }
    }
}

#[test]
fn a_sweep_that_ends_early_asks_to_go_lower() {
    for estimator in every_estimator() {
        // These only need to pass the peak: two have a formula, and `slope` doubts a short flank.
        let peak_will_do = matches!(estimator, Builtin::Quadratic(_) | Builtin::HillClimb(_))
            || estimator == Builtin::Slope(Slope::DEFAULT);
        for low in [110, 100, if peak_will_do { 104 } else { 92 }] {
            let answer = read(&estimator, &linear(150, low, bell(100.0, 20.0)));
            assert_eq!(answer, Err(Reason::DeflateLower), "{estimator:?} {low}");
        }
    }
}

#[test]
fn a_table_without_pulses_has_no_fit() {
    for estimator in every_estimator() {
        for table in [Vec::new(), linear(160, 40, |_| 0.0)] {
            assert_eq!(
                read(&estimator, &table),
                Err(Reason::NoFit),
                "{estimator:?}"
            );
        }
    }
}

#[test]
fn a_polynomial_envelope_needs_three_beats_more_than_its_degree() {
    let parabola = FixedRatio::DEFAULT.with_envelope(Fitted::new(2).unwrap());
    let table = [150.0, 130.0, 100.0, 80.0, 60.0].map(|cuff| (cuff, dome(cuff)));
    assert_abs_diff_eq!(
        read(&parabola, &table).unwrap().mean.0,
        101.0,
        epsilon = 0.1
    );
    assert_eq!(read(&parabola, &table[..4]), Err(Reason::NoFit));
}
