//! What holds for every entry of the list of estimators. A new entry is covered without an edit.

use std::collections::HashSet;

use bp_core::estimators::{
    Audibility, Builtin, Domain, Fitted, FixedRatio, HillClimb, Korotkoff, Parameter, Preset,
    Quadratic, Slope, Smoothed, UpperLower, Value,
};
use bp_core::{Beat, ConfigError, Direction, Estimator, MmHg, Sweep};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The value `share` of the way through a domain.
fn value_in(domain: Domain, share: f32) -> Value<'static> {
    let between = |min: f32, max: f32| (min + share * (max - min)).min(max);
    match domain {
        Domain::Number { min, max } => Value::Number(between(min, max)),
        Domain::Whole { min, max } => Value::Number(between(min as f32, max as f32).round()),
        Domain::Choice(names) => {
            Value::Choice(names[between(0.0, (names.len() - 1) as f32).round() as usize])
        }
    }
}

fn values_outside(domain: Domain) -> Vec<Value<'static>> {
    let numbers = match domain {
        Domain::Number { min, max } => vec![min - 0.01, max + 0.01],
        Domain::Whole { min, max } => vec![min as f32 - 1.0, min as f32 + 0.5, max as f32 + 1.0],
        Domain::Choice(_) => vec![0.0],
    };
    let numbers = numbers.into_iter().chain([f32::NAN, f32::INFINITY]);
    let names = ["", "nonsense"].map(Value::Choice);
    numbers.map(Value::Number).chain(names).collect()
}

fn every_parameter() -> impl Iterator<Item = (Builtin, Parameter)> {
    let pairs = |&one: &Builtin| one.parameters().iter().map(move |&each| (one, each));
    Builtin::ALL.iter().flat_map(pairs)
}

fn configured(name: &str, settings: &[(&str, Value<'_>)]) -> Builtin {
    let mut estimator = Builtin::by_name(name).unwrap();
    for &(name, value) in settings {
        estimator.set(name, value).unwrap();
    }
    estimator
}

#[test]
fn estimators_are_found_by_their_names() {
    let names: Vec<_> = Builtin::ALL.iter().map(Builtin::name).collect();
    // C programs hold these positions.
    let released = "robust fixed-ratio slope quadratic hill-climb korotkoff audibility";
    assert!(names.join(" ").starts_with(released));
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
    for estimator in Builtin::ALL {
        assert_eq!(Builtin::by_name(estimator.name()), Some(*estimator));
    }
    assert_eq!(Builtin::by_name("fixed"), None);
    assert_eq!(Builtin::ALL[0], Builtin::default());
}

#[test]
fn every_default_is_in_its_domain() {
    for (default, parameter) in every_parameter() {
        let mut estimator = default;
        let value = default.get(parameter.name).unwrap();
        estimator.set(parameter.name, value).unwrap();
        assert_eq!(estimator, default);
    }
}

#[test]
fn a_value_in_the_domain_reads_back() {
    for (mut estimator, Parameter { name, domain, .. }) in every_parameter() {
        for value in (0..=12_u8).map(|step| value_in(domain, f32::from(step) / 12.0)) {
            estimator.set(name, value).unwrap();
            assert_eq!(estimator.get(name), Some(value));
        }
    }
}

#[test]
fn a_bad_value_is_named_and_changes_nothing() {
    for (default, Parameter { name, domain, .. }) in every_parameter() {
        for value in values_outside(domain) {
            let mut estimator = default;
            let message = estimator.set(name, value).unwrap_err().to_string();
            assert!(message.starts_with(name), "{message}");
            if let Domain::Choice(choices) = domain {
                assert!(choices.iter().all(|one| message.contains(one)), "{message}");
            }
            assert_eq!(estimator, default);
        }
    }
}

#[test]
fn an_unknown_parameter_gets_the_list_of_known_ones() {
    for (mut estimator, known) in every_parameter() {
        assert_eq!(estimator.get("colour"), None);
        let error = estimator.set("colour", Value::Number(1.0)).unwrap_err();
        assert!(error.to_string().contains(known.name), "{error}");
    }
}

#[test]
fn names_and_builders_make_the_same_estimators() -> Result<(), ConfigError> {
    use Value::{Choice, Number};
    let ratio = |envelope| Builtin::FixedRatio(FixedRatio::DEFAULT.with_envelope(envelope));
    assert_eq!(configured("fixed-ratio", &[]), ratio(Smoothed.into()));
    let unsmoothed = [("envelope", Choice("upper-lower"))];
    assert_eq!(
        configured("fixed-ratio", &unsmoothed),
        ratio(UpperLower.into())
    );
    let (kind, degree) = (("envelope", Choice("polynomial")), ("degree", Number(4.0)));
    for order in [[kind, degree], [degree, kind]] {
        assert_eq!(
            configured("fixed-ratio", &order),
            ratio(Fitted::new(4)?.into())
        );
    }
    let cubic = Quadratic::DEFAULT.with_degree(3)?.with_gate(0.4)?;
    let settings = [("degree", Number(3.0)), ("gate", Number(0.4))];
    assert_eq!(
        configured("quadratic", &settings),
        Builtin::Quadratic(cubic)
    );
    Ok(())
}

#[test]
fn builders_reject_what_cannot_work() {
    assert!(FixedRatio::DEFAULT.with_ratios(1.0, 0.8).is_err());
    assert!(FixedRatio::DEFAULT.with_ratios(0.5, f32::NAN).is_err());
    assert!(Fitted::new(1).is_err() && Fitted::new(9).is_err());
    assert!(Slope::DEFAULT.with_degree(3).is_err());
    assert!(Quadratic::DEFAULT.with_degree(4).is_err());
    assert!(Quadratic::DEFAULT.with_gate(1.0).is_err());
    assert!(HillClimb::DEFAULT.with_gate(-0.1).is_err());
    assert!(HillClimb::DEFAULT.with_start(1.1).is_err());
    assert!(HillClimb::DEFAULT.with_step(0).is_err());
}

#[test]
fn the_preset_follows_the_ratios() {
    for preset in Preset::ALL {
        let name = Value::Choice(preset.name());
        let mut estimator = configured("fixed-ratio", &[("preset", name)]);
        let (systolic, diastolic) = preset.ratios();
        assert_eq!(
            estimator.get("systolic-ratio"),
            Some(Value::Number(systolic))
        );
        assert_eq!(
            estimator.get("diastolic-ratio"),
            Some(Value::Number(diastolic))
        );
        estimator.set("systolic-ratio", Value::Number(0.4)).unwrap();
        assert_eq!(estimator.get("preset"), None);
    }
}

#[test]
fn the_first_release_stays_as_a_preset_and_its_parameters_keep_their_places() {
    for (constant, released) in [
        (Builtin::Slope(Slope::FIRST_RELEASE), "degree=6"),
        (
            Builtin::Quadratic(Quadratic::FIRST_RELEASE),
            "degree=2 gate=0.2",
        ),
        (
            Builtin::HillClimb(HillClimb::FIRST_RELEASE),
            "gate=0.2 start=0.5 step=1",
        ),
        (
            Builtin::Korotkoff(Korotkoff::FIRST_RELEASE),
            "threshold=0.14285715 bridge=6",
        ),
        (
            Builtin::Audibility(Audibility::FIRST_RELEASE),
            "strategy=relative threshold=0.58 spread=0.26 envelope=gaussian",
        ),
    ] {
        let preset = |name| configured(constant.name(), &[("preset", Value::Choice(name))]);
        assert_eq!(preset("first-release"), constant);
        assert_eq!(
            Some(preset("calibrated")),
            Builtin::by_name(constant.name())
        );
        let setting =
            |one: &Parameter| format!("{}={} ", one.name, constant.get(one.name).unwrap());
        let settings: String = constant.parameters().iter().map(setting).collect();
        assert!(settings.starts_with(&format!("{released} ")), "{settings}");
    }
}

/// Tables over everything a beat can hold, over a few values so that they tie, and noisy bells.
fn tables() -> impl Strategy<Value = Vec<(f32, f32)>> {
    use prop::collection::vec;
    use prop::sample::select;
    let anything = (0.0..=1000.0_f32, 0.0..=255.0_f32);
    let ties = (
        select(&[0.0, 80.0, 100.0, 100.03, 120.0, 1000.0_f32][..]),
        select(&[0.0, 0.004, 1.0, 255.0_f32][..]),
    );
    let bell = (30.0..180.0_f32, 0.5..1.5_f32)
        .prop_map(|(cuff, gain)| (cuff, 4.0 * gain / (1.0 + ((cuff - 95.0) / 25.0).powi(2))));
    prop_oneof![vec(anything, 0..200), vec(ties, 0..20), vec(bell, 0..200)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1982),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_table_gives_ordered_finite_pressures_or_a_refusal(
        table in tables(),
        inflating: bool,
        sorted: bool,
        shares in prop::array::uniform8(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0_f32]),
    ) {
        let beat = |&(cuff, height)| Beat::new(0.0, MmHg(cuff), MmHg(height)).unwrap();
        let mut beats: Vec<_> = table.iter().map(beat).collect();
        if sorted {
            let sign = if inflating { 1.0 } else { -1.0 };
            beats.sort_by(|a, b| (sign * a.pressure().0).total_cmp(&(sign * b.pressure().0)));
        }
        let sweep = Sweep::new(Direction::Deflation, &beats)
            .or_else(|_| Sweep::new(Direction::Inflation, &beats))
            .unwrap();
        for &default in Builtin::ALL {
            let mut varied = default;
            for (parameter, share) in default.parameters().iter().zip(shares) {
                // A preset would undo the settings before it.
                if parameter.name != "preset" {
                    varied.set(parameter.name, value_in(parameter.domain, share)).unwrap();
                }
            }
            for found in [default, varied].iter().flat_map(|one| one.estimate(&sweep)) {
                prop_assert!(found.diastolic < found.mean && found.mean < found.systolic);
                prop_assert!(found.diastolic.0.is_finite() && found.systolic.0.is_finite());
                // Systolic is never extrapolated. The margin is for rounding.
                let passed = |beat: &Beat| beat.pressure().0 + 0.001 >= found.systolic.0;
                prop_assert!(beats.iter().any(passed));
            }
        }
    }
}
