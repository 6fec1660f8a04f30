//! Fitting parameters: what is found, and that no subject judges its own fit.

mod source;

use std::cell::Cell;
use std::ops::ControlFlow;

use bp_bench::calibration::{CalibrationError, Dataset, FOLDS, Kept, Knob, Setting, Tunable};
use bp_bench::{Cohort, Contender, Measurement, Pressures};
use bp_core::estimators::{Builtin, FixedRatio};
use bp_core::{Estimate, Estimator, Limits, MmHg, Reason, Refusal, Sweep, assess};
use bp_sim::Scenario;

fn sweep(index: u64) -> Kept {
    let case = Scenario::General.case(1, index);
    Kept::new(&Measurement::cuff_only(&case).unwrap().sweep())
}

/// Adds a recording whose reference is what `by` reads.
fn plant(dataset: &mut Dataset, subject: u64, sweep: Kept, by: &impl Estimator) {
    let reference = Pressures::from(assess(by, &sweep.sweep(), &Limits::ADULT).unwrap());
    dataset.add(
        &format!("{subject:02}"),
        reference,
        vec![sweep],
        Limits::ADULT,
    );
}

fn planted(subjects: u64, by: &impl Estimator) -> Dataset {
    let mut dataset = Dataset::new();
    for index in 0..subjects {
        plant(&mut dataset, index, sweep(index), by);
    }
    dataset
}

fn builtin(name: &str) -> Tunable<'static, Builtin> {
    Tunable::builtin(Builtin::by_name(name).unwrap()).unwrap()
}

/// The default fixed ratios with systolic moved by `shift`, for sweeps that begin under `top`.
#[derive(Debug, PartialEq)]
struct Shifted {
    shift: f32,
    top: f32,
}

fn shifted(shift: f32) -> Shifted {
    Shifted { shift, top: 400.0 }
}

impl Estimator for Shifted {
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        if sweep.top().0 > self.top {
            return Err(Reason::NoFit.into());
        }
        let mut estimate = FixedRatio::DEFAULT.estimate(sweep)?;
        estimate.systolic = MmHg(estimate.systolic.0 + self.shift);
        Ok(estimate)
    }
}

#[test]
fn planted_ratios_are_recovered_on_any_number_of_threads() {
    let dataset = planted(20, &FixedRatio::DEFAULT.with_ratios(0.62, 0.71).unwrap());
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        (pool.unwrap()).install(|| dataset.calibrate(&builtin("fixed-ratio")).unwrap())
    };
    let found = on(1);
    assert_eq!(on(3), found);
    let Builtin::FixedRatio(fitted) = found.fit.estimator else {
        panic!("{found:?}");
    };
    let (systolic, diastolic) = fitted.ratios();
    assert!(
        (systolic - 0.62).hypot(diastolic - 0.71) < 0.005,
        "{fitted:?}"
    );
    assert!(found.improved && found.before.score.cost > 3.0 && found.after.score.cost < 0.2);
    let idle = found.fit.parameters.iter().filter(|one| one.idle);
    assert_eq!(idle.map(|one| one.name).collect::<Vec<_>>(), ["degree"]);
}

#[test]
fn values_that_are_already_right_are_kept_and_called_no_better() {
    let dataset = planted(20, &FixedRatio::DEFAULT);
    let found = dataset.calibrate(&builtin("fixed-ratio")).unwrap();
    assert_eq!(Some(found.fit.estimator), Builtin::by_name("fixed-ratio"));
    assert!(!found.improved && found.change.tie);
}

#[test]
fn no_subject_is_judged_by_a_fit_that_saw_any_of_its_recordings() {
    // Subject 7 has most of the recordings, and alone wants a shift. Any fit that saw even four
    // fifths of them would follow it.
    let (mut dataset, odd) = (planted(20, &shifted(0.0)), sweep(7));
    for _ in 0..60 {
        plant(&mut dataset, 7, odd.clone(), &shifted(-4.0));
    }
    let knobs = [Knob::number("shift", -5.0..=5.0, 0.0)];
    let tunable = Tunable::new(knobs, |values| Ok(shifted(values[0]))).unwrap();
    let found = dataset.calibrate(&tunable).unwrap();
    assert!(
        (found.fit.estimator.shift + 4.0).abs() < 0.1,
        "{:?}",
        found.fit
    );

    let (_, own) = dataset.folds().find(|(name, _)| *name == "07").unwrap();
    for fold in 0..FOLDS {
        assert_eq!(found.folds[fold] == [Setting::Number(0.0)], fold == own);
        assert_eq!(dataset.folds().filter(|one| one.1 == fold).count(), 4);
    }
    // Its 60 recordings are 4 mmHg off, and so are the 16 subjects of the other folds.
    assert!((found.after.score.cost - 4.0 * 76.0 / 80.0).abs() < 0.05);
    assert!(!found.improved);
}

#[test]
fn refusing_the_hard_subjects_is_no_way_to_a_better_fit() {
    let mut dataset = Dataset::new();
    for index in 0..30 {
        let sweep = sweep(index);
        let hard = sweep.sweep().top().0 > 165.0;
        plant(
            &mut dataset,
            index,
            sweep,
            &shifted(if hard { -12.0 } else { 0.0 }),
        );
    }
    let knobs = [Knob::whole("top", 100..=300, 165)];
    let make = |values: &[f32]| {
        Ok(Shifted {
            top: values[0],
            ..shifted(0.0)
        })
    };
    let fit = dataset.fit(&Tunable::new(knobs, make).unwrap()).unwrap();
    let pairs = dataset.pairs(&fit.estimator).concat();
    assert!(fit.fitted_cost > 1.0 && pairs.iter().all(|pair| pair.device.is_some()));
}

#[test]
fn kept_sweeps_read_as_the_cohorts_do_and_a_person_counts_once() {
    let cohort = |scenario, seed| {
        Cohort::new(scenario, seed, 4)
            .unwrap()
            .with_microphone(true)
    };
    let children = cohort(Scenario::Child, 1);
    let dataset = Dataset::of_cohorts([&children]).unwrap();
    for estimator in Builtin::ALL {
        for (index, pairs) in (0..).zip(dataset.pairs(estimator)) {
            let outcome = children
                .outcome(index, &[Contender::from(estimator)])
                .unwrap();
            assert_eq!(
                pairs,
                [bp_bench::Pair::assessed(outcome.truth, outcome.results[0])]
            );
        }
    }
    let three = [
        (Scenario::General, 1),
        (Scenario::Tremor, 1),
        (Scenario::Tremor, 2),
    ];
    let dataset = Dataset::of_cohorts(&three.map(|(one, seed)| cohort(one, seed))).unwrap();
    let recordings: Vec<_> = dataset.pairs(&shifted(0.0)).iter().map(Vec::len).collect();
    assert_eq!(recordings, [2, 2, 2, 2, 1, 1, 1, 1]);
}

#[test]
fn too_few_subjects_or_readings_give_no_fit() {
    let (found, needed) = (19, 20);
    let error = planted(19, &shifted(0.0)).fit(&builtin("slope"));
    assert_eq!(
        error,
        Err(CalibrationError::TooFewSubjects { found, needed })
    );
    // There is no microphone.
    let error = planted(20, &shifted(0.0)).fit(&builtin("korotkoff"));
    assert_eq!(
        error,
        Err(CalibrationError::TooFewReadings { found: 0, needed })
    );
}

#[test]
fn impossible_knobs_are_named() {
    for knob in [
        Knob::number("odd", 1.0..=1.0, 1.0),
        Knob::number("odd", 0.0..=f32::INFINITY, 1.0),
        Knob::number("odd", 0.0..=1.0, 2.0),
        Knob::number("odd", 0.0..=1.0, f32::NAN),
        Knob::whole("odd", 0..=u32::MAX, 1),
    ] {
        let error = Tunable::new([knob], |_| Ok(shifted(0.0))).unwrap_err();
        assert!(error.to_string().starts_with("odd must be"), "{error}");
    }
    assert!(Tunable::new([], |_| Ok(shifted(0.0))).is_err());
}

#[test]
fn a_search_that_is_told_to_stop_tries_nothing_more_and_gives_no_fit() {
    let dataset = planted(20, &FixedRatio::DEFAULT);
    let most = Cell::new(0);
    let tunable = builtin("fixed-ratio").with_progress(|tries| {
        most.set(tries);
        if tries < 10 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    assert_eq!(dataset.calibrate(&tunable), Err(CalibrationError::Stopped));
    assert_eq!(most.get(), 10);
}
