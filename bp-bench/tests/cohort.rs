//! Cohort runs: what is counted, how it is ranked, and what goes wrong.

use std::error::Error;
use std::sync::Mutex;

use bp_bench::cohort::Tally;
use bp_bench::{Cohort, CohortError, Contender, Measurement, Pressures, RatioSweep};
use bp_core::estimators::FixedRatio;
use bp_core::{Band, Estimate, Estimator, Limits, MmHg, Reason, Refusal, Sweep};
use bp_sim::{Arm, ArteryLaw, Rhythm, Scenario};

/// The default fixed ratios, but only for sweeps that begin under this pressure.
struct Choosy(MmHg);

impl Estimator for Choosy {
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        if sweep.top() > self.0 {
            return Err(Reason::NoFit.into());
        }
        FixedRatio::DEFAULT.estimate(sweep)
    }
}

fn general<'a>(subjects: u64) -> Cohort<'a> {
    Cohort::new(Scenario::General, 1, subjects).unwrap()
}

#[test]
fn refusing_loses_and_equals_share_a_place() {
    let contenders = [
        Contender::new("never", &Choosy(MmHg(0.0))),
        Contender::new("sometimes", &Choosy(MmHg(170.0))),
        Contender::new("always", &Choosy(MmHg(400.0))),
        Contender::new("plain", &FixedRatio::DEFAULT),
    ];
    let comparison = general(24).compare(&contenders).unwrap();
    let places = comparison
        .estimators
        .iter()
        .map(|one| (one.rank, one.estimator.as_str()));
    assert_eq!(
        places.collect::<Vec<_>>(),
        [(1, "always"), (1, "plain"), (3, "sometimes"), (4, "never")]
    );
    assert_eq!(
        comparison
            .standing("never")
            .unwrap()
            .agreement
            .score
            .refused,
        24
    );
}

#[test]
fn verdicts_wrong_readings_and_intervals_are_counted() {
    let truth = Pressures::new(MmHg(120.0), MmHg(80.0)).unwrap();
    let reads = |systolic, diastolic| Estimate::new(MmHg(systolic), MmHg(diastolic), MmHg(100.0));
    let band = |systolic: [f32; 2], diastolic: [f32; 2]| {
        Band::new(systolic.map(MmHg), diastolic.map(MmHg))
    };
    let mut tally = Tally::default();
    for estimate in [
        reads(135.0, 80.0),
        reads(120.0, 64.0),
        reads(150.0, 80.0).doubting(Reason::Noisy),
        reads(122.0, 80.0).within(band([120.0, 124.0], [79.0, 81.0])),
        reads(122.0, 85.0).within(band([118.0, 126.0], [83.0, 87.0])),
        reads(390.0, 80.0),
    ] {
        tally.add(truth, Limits::ADULT.judge(estimate));
    }
    let standing = tally.standing("mine");
    assert_eq!(
        (
            standing.acceptable,
            standing.questionable,
            standing.acceptable_but_wrong
        ),
        (4, 1, 1)
    );
    assert_eq!(standing.refused_by_reason, [(Reason::OutOfRange, 1)].into());
    assert_eq!(standing.questionable_by_reason, [(Reason::Noisy, 1)].into());
    let held = standing.intervals.unwrap();
    assert_eq!(
        [
            held.n,
            held.systolic_held,
            held.diastolic_held,
            held.both_held
        ],
        [2, 2, 1, 1]
    );
    assert_eq!((held.systolic_width, held.diastolic_width), (6.0, 3.0));
}

#[test]
fn the_microphone_adds_the_sound_methods_and_the_oracle_and_changes_no_other() {
    let [deaf, hearing] = [false, true].map(|microphone| {
        let cohort = general(16).with_microphone(microphone);
        cohort.compare(&Contender::builtins()).unwrap()
    });
    let score = |name| hearing.standing(name).unwrap().agreement.score;
    for name in ["korotkoff", "audibility"] {
        assert_eq!(deaf.standing(name).unwrap().agreement.score.refused, 16);
        assert!(score(name).refused < 8, "{name}");
    }
    assert_eq!(
        deaf.standing("slope").unwrap().agreement,
        hearing.standing("slope").unwrap().agreement
    );

    assert_eq!(deaf.oracle, None);
    let oracle = hearing.oracle.as_ref().unwrap();
    assert!(oracle.agreement.score.cost < score("fixed-ratio").cost.min(score("korotkoff").cost));
    assert_eq!(hearing.standing(oracle.name), None);
}

#[test]
fn results_name_their_cohort_and_say_that_they_are_simulated() {
    let cohort = general(3).with_law(ArteryLaw::Fisk);
    let comparison = cohort.compare(&Contender::builtins()).unwrap();
    assert!(comparison.to_string().contains("not clinical accuracy"));
    let document = serde_json::to_value(&comparison).unwrap();
    assert!(
        document["notice"]
            .as_str()
            .unwrap()
            .contains("not clinical accuracy")
    );
    assert_eq!(document["law"], "fisk");
    let last = document["estimators"].as_array().unwrap().last().unwrap();
    assert_eq!(last["estimator"], "audibility");
    assert_eq!(
        (&last["refused"], &last["systolic"]["n"]),
        (&3.into(), &0.into())
    );
    assert_eq!(last["refused_by_reason"]["no-microphone"], 3);
}

#[test]
fn subjects_come_in_order_as_adjusted_and_progress_ends_at_the_total() {
    let intervals = vec![0.8; 4];
    let reported = Mutex::new(Vec::new());
    let cohort = general(70)
        .with_law(ArteryLaw::Sigmoid)
        .adjusted(|index, case| case.sensor.rate_hz = 30 + index as u32)
        .adjusted(|_, case| case.subject.rhythm = Rhythm::Intervals(&intervals))
        .with_progress(|done| reported.lock().unwrap().push(done));
    let mut next = 0;
    let run = cohort.compare_each(&Contender::builtins(), |outcome| {
        assert_eq!(
            (outcome.index, outcome.case.sensor.rate_hz),
            (next, 30 + next as u32)
        );
        assert_eq!(outcome.case.arm.law, ArteryLaw::Sigmoid);
        assert!((outcome.measurement.truth().unwrap().pulse_bpm - 75.0).abs() < 0.5);
        next += 1;
        Ok::<_, CohortError>(())
    });
    assert_eq!((run.unwrap().subjects, next), (70, 70));
    let reported = reported.lock().unwrap();
    assert!(reported.is_sorted() && reported.last() == Some(&70));
}

#[test]
fn neonates_are_judged_by_their_own_limits() {
    let out_of_range = |cohort: Cohort<'_>| {
        let comparison = cohort
            .compare(&[Contender::new("plain", &FixedRatio::DEFAULT)])
            .unwrap();
        comparison.estimators[0]
            .refused_by_reason
            .contains_key(&Reason::OutOfRange)
    };
    let neonates = || Cohort::new(Scenario::Neonate, 1, 16).unwrap();
    assert!(!out_of_range(neonates()));
    assert!(out_of_range(neonates().with_limits(Limits::ADULT)));
}

#[test]
fn bad_input_is_named() {
    let all = Contender::builtins();
    let message =
        |cohort: Cohort<'_>, contenders| cohort.compare(contenders).unwrap_err().to_string();
    assert!(Cohort::new(Scenario::General, 1, 0).is_err());
    assert_eq!(
        message(general(1), &[]),
        "a comparison needs at least one estimator"
    );
    let twice = [all[0], all[1], all[0]];
    assert!(message(general(1), &twice).starts_with("two estimators are called robust"));
    let slow =
        general(9).adjusted(|index, case| case.sensor.rate_hz = if index < 4 { 100 } else { 5 });
    assert_eq!(
        message(slow, &all),
        "subject 4: sample rate (Hz) must be between 10 and 8000"
    );
    let bottles = general(2).adjusted(|_, case| case.arm = Arm::BOTTLE);
    assert_eq!(
        bottles.compare(&all),
        Err(CohortError::NoTruth { index: 0 })
    );

    let stopped =
        general(u64::MAX).compare_each(&all, |_| Err(Box::<dyn Error>::from("disk full")));
    assert_eq!(stopped.unwrap_err().to_string(), "disk full");
}

#[test]
fn a_ratio_sweep_agrees_with_a_cohort_run_and_counts_missing_sweeps() {
    let mut ratios = RatioSweep::default();
    let plain = [Contender::new("plain", &FixedRatio::DEFAULT)];
    let comparison = general(12).compare_each(&plain, |mut outcome| {
        ratios.add(outcome.truth, &outcome.measurement.sweep(), &Limits::ADULT);
        Ok::<_, CohortError>(())
    });
    let agreement = &comparison.unwrap().estimators[0].agreement;
    let table = ratios.table();
    let is_default = |ratios| ratios == FixedRatio::DEFAULT.ratios();
    let cell = table
        .cells
        .iter()
        .find(|cell| is_default((cell.systolic_ratio, cell.diastolic_ratio)));
    assert_eq!(cell.unwrap().score, agreement.score);
    assert_eq!(cell.unwrap().diastolic.sd, agreement.diastolic.sd);
    assert!(
        table
            .cells
            .iter()
            .all(|cell| table.best.unwrap().score.cost <= cell.score.cost)
    );

    let mut none = RatioSweep::default();
    none.add_refused(Pressures::new(MmHg(120.0), MmHg(80.0)).unwrap());
    assert_eq!(
        (none.table().best, none.table().cells[0].score.refused),
        (None, 1)
    );
}

#[test]
fn a_recording_without_a_cycle_is_refused() {
    let mut case = Scenario::General.case(1, 0);
    case.sensor.ceiling = MmHg(0.0);
    let mut measurement = Measurement::with_microphone(&case).unwrap();
    assert_eq!((measurement.cycles(), measurement.cycle()), (0, None));
    let result = bp_core::assess(&FixedRatio::DEFAULT, &measurement.sweep(), &Limits::ADULT);
    assert_eq!(result, Err(Reason::NoSweep.into()));
}

#[test]
fn gaps_are_paired_by_subject_and_follow_the_ranking() {
    let off = FixedRatio::DEFAULT.with_ratios(0.8, 0.5).unwrap();
    let contenders = [
        Contender::new("off", &off),
        Contender::new("usual", &FixedRatio::DEFAULT),
        Contender::new("twin", &FixedRatio::DEFAULT),
    ];
    let mut extra = Vec::new();
    let comparison = general(31).compare_each(&contenders, |outcome| {
        let cost = |at: usize| bp_bench::Pair::assessed(outcome.truth, outcome.results[at]).cost();
        extra.push(cost(0) - cost(1));
        Ok::<_, CohortError>(())
    });
    let [best, twin, off] = &comparison.unwrap().estimators[..] else {
        panic!("there are three");
    };
    assert_eq!((&best.against_above, &best.against_best), (&None, &None));
    assert_eq!([best, twin, off].map(|one| one.place()), ["1", "=1", "3"]);
    let [above, first] = [&off.against_above, &off.against_best].map(|gap| gap.clone().unwrap());
    assert_eq!([above.estimator, first.estimator], ["twin", "usual"]);

    let mean = extra.iter().sum::<f64>() / 31.0;
    let variance = extra.iter().map(|one| (one - mean).powi(2)).sum::<f64>() / 30.0;
    // Student's t for 30 degrees of freedom.
    let reach = 2.042 * (variance / 31.0).sqrt();
    let [low, high] = first.difference.interval.unwrap();
    assert!((low - (mean - reach)).hypot(high - (mean + reach)) < 0.002);
}
