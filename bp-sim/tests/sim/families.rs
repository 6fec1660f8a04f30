//! The scenarios that vary the artery and the pulse, and cohorts of replayed waveforms.

use bp_core::MmHg;
use bp_sim::{Case, Demand, Level, Movement, Rig, Scenario, Waveform};

use crate::signals::{highest, mean, range, sd};

fn each(scenario: Scenario, measure: impl Fn(&Case<'_>) -> f32) -> Vec<f32> {
    (0..400).map(|i| measure(&scenario.case(1, i))).collect()
}

/// The values stay between `low` and `high`, and cover four fifths of that.
#[track_caller]
fn assert_spans(values: &[f32], low: f32, high: f32) {
    let (top, width) = (highest(values), range(values));
    assert!(
        top <= high && top - width >= low && width > 0.8 * (high - low),
        "{} to {top}",
        top - width
    );
}

fn pulse_pressure(case: &Case<'_>) -> f32 {
    case.subject.systolic.0 - case.subject.diastolic.0
}

fn largest_pulse(case: &Case<'_>) -> f32 {
    let pulses = (30..220_u8).map(|cuff| case.static_pulse(MmHg(cuff.into())).0);
    pulses.fold(0.0, f32::max)
}

/// The correlation of the collapse width with the pulse pressure.
fn coupling(scenario: Scenario) -> f32 {
    let x = each(scenario, pulse_pressure);
    let y = each(scenario, |case| case.arm.collapse.0);
    let products: Vec<_> = x.iter().zip(&y).map(|(x, y)| x * y).collect();
    (mean(&products) - mean(&x) * mean(&y)) / (sd(&x) * sd(&y))
}

fn arterial(case: &Case<'_>) -> Vec<f32> {
    let mut rig = Rig::new(case).unwrap();
    let step = |_| {
        rig.step(Demand::HOLD);
        rig.arterial_pressure().0
    };
    (0..2000).map(step).collect()
}

#[test]
fn textbook_arteries_span_their_ranges_whatever_the_pulse_pressure() {
    let of = |measure: fn(&Case<'_>) -> f32| each(Scenario::TextbookArteries, measure);
    assert_spans(&of(|case| case.arm.collapse.0 / 2.0), 4.0, 11.0);
    assert_spans(&of(|case| case.arm.distension.0 / 2.0), 10.0, 32.0);
    assert_spans(&of(largest_pulse), 1.9, 5.1);
    let persisting = of(|case| {
        let above = MmHg(case.subject.systolic.0 + 25.0);
        let mut bare = *case;
        bare.arm.edge = 0.0;
        (case.static_pulse(above).0 - bare.static_pulse(above).0) / largest_pulse(case)
    });
    assert_spans(&persisting, 0.0, 0.255);
    assert!(coupling(Scenario::TextbookArteries).abs() < 0.15);
    assert!(coupling(Scenario::VariedPulses) > 0.5);
}

#[test]
fn a_bench_tester_repeats_one_beat_under_a_near_symmetric_envelope() {
    for index in 0..30 {
        let case = Scenario::BenchTester.case(1, index);
        assert_eq!((case.movement, case.arm.edge), (Movement::STILL, 0.0));
        assert!((1.0..1.41).contains(&(case.arm.distension.0 / case.arm.collapse.0)));
        // Three seconds hold whole beats at 60 and at 80 a minute.
        let wave = arterial(&case);
        assert!(
            wave.iter()
                .zip(&wave[600..])
                .all(|(a, b)| (a - b).abs() < 0.2)
        );
    }
}

#[test]
fn varied_pulses_span_their_ranges_and_keep_their_pressures() {
    assert_spans(&each(Scenario::VariedPulses, pulse_pressure), 25.0, 110.0);
    let form_factors = each(Scenario::VariedPulses, |case| {
        let mut steady = *case;
        let subject = &mut steady.subject;
        (subject.breathing, subject.drift) = (MmHg(0.0), MmHg(0.0));
        (subject.variability, subject.stroke_variation) = (0.0, 0.0);
        subject.rhythm = bp_sim::Rhythm::Sinus;
        let wave = arterial(&steady);
        assert!((highest(&wave) - case.subject.systolic.0).abs() < 1.0);
        assert!((range(&wave) - pulse_pressure(case)).abs() < 1.5);

        // Whatever its shape, a replay of it has the same truth.
        steady.replay(Waveform::new(&wave, 200.0).unwrap());
        let (replayed, drawn) = (steady.subject, case.subject);
        assert!(
            (replayed.pulse_bpm - drawn.pulse_bpm).abs() < 1.0,
            "{drawn:?}"
        );
        assert!((replayed.diastolic.0 - drawn.diastolic.0).abs() < 1.0);
        assert!((replayed.form_factor - drawn.form_factor).abs() < 0.02);
        replayed.form_factor
    });
    assert_spans(&form_factors, 0.17, 0.56);
}

#[test]
fn the_diverse_cohort_is_two_fifths_general_and_a_tenth_each_of_six_others() {
    let mut counts = std::collections::HashMap::new();
    for index in 0..2000 {
        let family = Scenario::Diverse.family(3, index);
        assert_eq!(Scenario::Diverse.case(3, index), family.case(3, index));
        *counts.entry(family).or_insert(0) += 1;
    }
    assert!((720..880).contains(&counts.remove(&Scenario::General).unwrap()));
    assert_eq!(counts.len(), 6);
    assert!(counts.values().all(|count| (150..250).contains(count)));
}

#[test]
fn a_replayed_waveform_gets_an_arm_for_its_own_pulse_pressure() {
    let mut source = Scenario::BenchTester.case(1, 0);
    (source.subject.systolic, source.subject.diastolic) = (MmHg(180.0), MmHg(70.0));
    let wave = arterial(&source);
    let waveform = Waveform::new(&wave, 200.0).unwrap();
    for index in 0..20 {
        let own = Scenario::General.case(1, index);
        let case = Scenario::General.replaying(1, index, waveform);
        let stiffer = (110.0 / pulse_pressure(&own)).powf(0.6);
        assert!((case.arm.collapse.0 / own.arm.collapse.0 - stiffer).abs() < 0.02);
        assert!(Level::pressure(case.script.top, &case.subject) > MmHg(205.0));
        let textbook = Scenario::TextbookArteries.replaying(1, index, waveform);
        assert!((1.9..5.1).contains(&largest_pulse(&textbook)));
        for scenario in Scenario::ALL {
            assert_eq!(scenario.replaying(1, index, waveform).validate(), Ok(()));
        }
    }
}
