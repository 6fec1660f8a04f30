//! The statistics against published values and sums worked out by other means.

use approx::assert_abs_diff_eq;
use bp_bench::statistics::Grade::{A, B, C, D};
use bp_bench::statistics::{REFUSAL_COST_MMHG, Size, grades, iso};
use bp_bench::{Agreement, Pair, Pressures, Study};
use bp_core::MmHg;
use serde_json::json;

fn at(systolic: f32, diastolic: f32) -> Pressures {
    Pressures::new(MmHg(systolic), MmHg(diastolic)).unwrap()
}

/// Systolic reads `error` high, and diastolic as much low.
fn off_by(error: f32) -> Pair {
    Pair::new(at(160.0, 80.0), at(160.0 + error, 80.0 - error))
}

fn study<S: AsRef<[f32]>>(subjects: impl IntoIterator<Item = S>) -> Study {
    let mut study = Study::new();
    for errors in subjects {
        let pairs: Vec<_> = errors.as_ref().iter().copied().map(off_by).collect();
        study.add_subject(&pairs);
    }
    study
}

fn perfect(subjects: usize, pairs: usize) -> Agreement {
    study(vec![vec![0.0; pairs]; subjects]).agreement()
}

const UNEVEN: [&[f32]; 3] = [&[1.0, 3.0], &[4.0, 6.0, 8.0], &[-4.0]];

#[test]
fn the_figures_of_a_small_uneven_study() {
    let agreement = study(UNEVEN).agreement();
    let errors = agreement.systolic;
    let near = |found: Option<f64>, expected: f64| {
        assert_abs_diff_eq!(found.unwrap(), expected, epsilon = 1e-9);
    };
    assert_eq!(
        (agreement.subjects, errors.n, errors.within),
        (3, 6, [4, 6, 6])
    );
    near(errors.mean, 3.0);
    near(agreement.diastolic.mean, -3.0);
    near(errors.sd, (88.0_f64 / 5.0).sqrt());
    near(errors.rms, (142.0_f64 / 6.0).sqrt());
    near(agreement.rms, (142.0_f64 / 6.0).sqrt());
    // The subjects' means 2, 6 and -4 about the mean of all pairs, not about their own.
    near(errors.subject_sd, (59.0_f64 / 2.0).sqrt());
    near(errors.mean_absolute, 26.0 / 6.0);
    near(
        errors.sd_absolute,
        ((142.0 - 26.0_f64.powi(2) / 6.0) / 5.0).sqrt(),
    );
    near(
        errors.prediction_accuracy,
        100.0 - 100.0 * 26.0 / 6.0 / 160.0,
    );
    near(
        agreement.diastolic.prediction_accuracy,
        100.0 - 100.0 * 26.0 / 6.0 / 80.0,
    );

    // MSB = 78/2, MSW = 10/3 and m0 = (36 - 14)/12.
    let sd = ((39.0 - 10.0 / 3.0) / (22.0 / 12.0) + 10.0 / 3.0_f64).sqrt();
    let limits = errors.bland_altman.unwrap();
    near(Some(limits.sd), sd);
    near(Some(limits.lower), 3.0 - 1.96 * sd);
    near(Some(limits.upper), 3.0 + 1.96 * sd);
}

#[test]
fn bland_altman_at_its_edges() {
    let single = study([[1.0], [5.0], [-3.0]]).agreement().systolic;
    assert_abs_diff_eq!(single.bland_altman.unwrap().sd, 4.0, epsilon = 1e-9);
    // Subjects that differ less than their own pairs do add no negative variance.
    let alike = study([[-3.0, 3.0], [-3.0, 3.0]]).agreement().systolic;
    assert_abs_diff_eq!(
        alike.bland_altman.unwrap().sd,
        18_f64.sqrt(),
        epsilon = 1e-9
    );
    assert_eq!(perfect(1, 3).systolic.bland_altman, None);
}

#[test]
fn the_table_of_criterion_2_follows_the_85_percent_rule() {
    let phi = |z: f64| 0.5 * libm::erfc(-z / std::f64::consts::SQRT_2);
    for tenth in 0..=50 {
        let mean = f64::from(tenth) / 10.0;
        let limit = iso::subject_sd_limit(mean).unwrap();
        let share = |sd: f64| phi((10.0 - mean) / sd) - phi((-10.0 - mean) / sd);
        assert!(
            share(limit - 0.025) > 0.85 && share(limit + 0.025) < 0.85,
            "{mean}"
        );
    }
    let published = [
        (0.0, 6.95),
        (1.0, 6.87),
        (2.0, 6.65),
        (3.0, 6.25),
        (3.6, 5.89),
        (4.0, 5.64),
        (4.8, 5.01),
        (5.0, 4.79),
    ];
    for (mean, limit) in published {
        assert_eq!(iso::subject_sd_limit(mean), Some(limit));
        assert_eq!(iso::subject_sd_limit(-mean - 0.04), Some(limit));
        assert!(iso::criterion_2(mean, limit) && !iso::criterion_2(mean, limit + 0.001));
    }
    assert!(!iso::criterion_2(5.06, 0.0) && !iso::criterion_2(f64::NAN, 0.0));
}

#[test]
fn a_mean_halfway_between_two_entries_takes_the_stricter() {
    for (mean, limit) in [(0.35, Some(6.93)), (4.95, Some(4.79)), (5.05, None)] {
        // A running mean ends a little to either side, by the order of the rows.
        for noise in [-1e-12, 0.0, 1e-12] {
            assert_eq!(iso::subject_sd_limit(mean + noise), limit);
            assert_eq!(iso::subject_sd_limit(-mean + noise), limit);
        }
    }
}

#[test]
fn criterion_1_includes_its_limits() {
    assert!(iso::criterion_1(-5.0, 8.0));
    assert!(!iso::criterion_1(-5.01, 1.0) && !iso::criterion_1(0.0, 8.01));
    let on_the_limit = study([[4.7, 5.1, 5.2]; 85]).agreement();
    assert_eq!(on_the_limit.systolic.criterion_1, Some(true));
}

#[test]
fn errors_that_belong_to_the_subject_fail_criterion_2_alone() {
    let verdicts = |errors: [f32; 3]| {
        let subjects = (0..86).map(|n| errors.map(|error| if n % 2 == 0 { error } else { -error }));
        let systolic = study(subjects).agreement().systolic;
        (systolic.criterion_1, systolic.criterion_2)
    };
    assert_eq!(verdicts([7.5, 7.5, 7.5]), (Some(true), Some(false)));
    assert_eq!(verdicts([7.5, -7.5, 7.5]), (Some(true), Some(true)));
    assert_eq!(verdicts([9.0, -9.0, 9.0]), (Some(false), Some(true)));
}

#[test]
fn a_small_study_is_called_that_and_never_passed() {
    for (subjects, pairs, enough) in [
        (85, 3, true),
        (255, 1, true),
        (84, 4, false),
        (254, 1, false),
    ] {
        let agreement = perfect(subjects, pairs);
        assert_eq!(agreement.systolic.criterion_1, enough.then_some(true));
        assert_eq!(agreement.diastolic.criterion_2, enough.then_some(true));
        assert_eq!(
            agreement.protocols.iso_81060_2.size == Size::TooSmall,
            !enough
        );
    }
    assert_eq!(perfect(45, 1).systolic.ieee_1708, Some(A));
    let small = perfect(44, 3);
    assert_eq!(
        (small.systolic.ieee_1708, small.systolic.bhs),
        (None, Some(A))
    );
    let statement = small.protocols.bhs.to_string();
    assert!(
        statement.contains("study too small; subjects: 44 (needs 85)"),
        "{statement}"
    );
    assert!(small.protocols.iso_81060_2.not_checked.contains(&"sex"));
}

#[test]
fn the_spread_of_pressures_is_reported() {
    let references = [(100.0, 60.0); 5]
        .into_iter()
        .chain([(140.0, 85.0); 91])
        .chain([(160.0, 100.0); 4]);
    let rows = references.map(|(systolic, diastolic)| at(systolic, diastolic));
    let study = Study::from_pairs(rows.map(|one| Pair::new(one, one)).enumerate());
    let protocols = study.agreement().protocols;
    let iso = protocols
        .iso_81060_2
        .range_rules
        .iter()
        .map(|rule| (rule.found, rule.met));
    assert_eq!(
        iso.collect::<Vec<_>>(),
        [(5, true), (95, true), (4, false)].repeat(2)
    );
    let bhs: Vec<_> = protocols
        .bhs
        .range_rules
        .iter()
        .map(|rule| rule.found)
        .collect();
    assert_eq!(bhs, [0, 5, 95, 0, 0].repeat(2));
}

#[test]
fn bhs_grades_of_goh_and_nakatake() {
    assert_eq!(grades::bhs([63.6, 81.8, 90.9]), B);
    assert_eq!(grades::bhs([13.6, 38.6, 61.4]), D);
    assert_eq!(grades::bhs([79.5, 88.6, 95.4]), A);
    for (least, grade, next) in [
        ([60.0, 85.0, 95.0], A, B),
        ([50.0, 75.0, 90.0], B, C),
        ([40.0, 65.0, 85.0], C, D),
    ] {
        assert_eq!(grades::bhs(least), grade);
        for column in 0..3 {
            let mut short = least;
            short[column] -= 0.1;
            assert_eq!(grades::bhs(short), next);
        }
    }
}

#[test]
fn an_error_of_exactly_five_is_within_five_whatever_the_decimals() {
    for tenths in 900..2600_u16 {
        let [reference, device] = [tenths, tenths + 50].map(|one| at(f32::from(one) / 10.0, 80.0));
        assert_eq!(Pair::new(reference, device).worst_error(), Some(5.0));
    }
}

#[test]
fn esh_ip_published_studies() {
    let esh_ip = |groups: &[([f32; 3], usize)]| {
        let subjects = groups
            .iter()
            .flat_map(|&(errors, count)| vec![errors; count]);
        let errors = study(subjects).agreement().systolic;
        let parts = errors.esh_ip.unwrap();
        let subjects = (parts.subjects_with_two, parts.subjects_with_none);
        (
            errors.within,
            subjects,
            [parts.part_1, parts.part_2, parts.passed],
        )
    };
    let good = [
        ([0.0; 3], 23),
        ([5.0, 5.0, 10.0], 8),
        ([0.0, 8.0, 8.0], 1),
        ([8.0, 8.0, 15.0], 1),
    ];
    assert_eq!(esh_ip(&good), ([86, 98, 99], (31, 1), [true; 3]));
    let poor = [
        ([0.0; 3], 6),
        ([0.0, 0.0, 8.0], 7),
        ([0.0, 8.0, 8.0], 10),
        ([8.0, 12.0, 20.0], 6),
        ([12.0, 12.0, 20.0], 4),
    ];
    assert_eq!(esh_ip(&poor), ([42, 75, 89], (13, 10), [false; 3]));

    assert!(grades::esh_ip_part_1([65, 87, 96]));
    assert!(!grades::esh_ip_part_1([64, 99, 99]) && !grades::esh_ip_part_1([73, 86, 95]));
    assert!(grades::esh_ip_part_2(24, 3));
    assert!(!grades::esh_ip_part_2(23, 0) && !grades::esh_ip_part_2(29, 4));
}

#[test]
fn esh_ip_judges_its_own_design_only() {
    let mut uneven = vec![vec![0.0; 3]; 31];
    uneven.extend([vec![0.0; 2], vec![0.0; 4]]);
    for (agreement, size) in [
        (perfect(32, 3), Size::TooSmall),
        (perfect(33, 2), Size::TooSmall),
        (perfect(85, 3), Size::OtherDesign),
        (study(uneven).agreement(), Size::OtherDesign),
    ] {
        assert_eq!(
            (agreement.systolic.esh_ip, agreement.protocols.esh_ip.size),
            (None, size)
        );
    }
}

#[test]
fn ieee_1708_grades() {
    let found = [5.0, 5.1, 6.0, 6.1, 7.0, 7.1].map(|absolute| grades::ieee_1708(absolute, 0.0));
    assert_eq!(found, [A, B, B, C, C, D]);
    assert_eq!(grades::ieee_1708(5.5, -5.2), D);
}

#[test]
fn refusals_are_counted_and_fill_no_quota() {
    let refused = Pair::refused(at(120.0, 80.0));
    let rows = (0..300).map(|n| (n, if n < 200 { off_by(1.0) } else { refused }));
    let agreement = Study::from_pairs(rows).agreement();
    assert_eq!(
        (agreement.score.attempts, agreement.score.refused),
        (300, 100)
    );
    assert_eq!((agreement.subjects, agreement.systolic.n), (200, 200));
    assert_eq!(agreement.systolic.criterion_1, None);
    assert_abs_diff_eq!(
        agreement.score.cost,
        (200.0 + 100.0 * REFUSAL_COST_MMHG) / 300.0
    );
}

#[test]
fn a_refusal_never_costs_less_than_a_reading() {
    let cost = |pair| Study::from_pairs([(0, pair)]).agreement().score.cost;
    for error in [0.0, 10.0, 25.0, 70.0] {
        assert!(cost(off_by(error)) <= cost(Pair::refused(at(160.0, 80.0))));
    }
}

#[test]
fn rows_in_any_order_and_merged_parts_give_the_same_study() {
    let whole = study(UNEVEN);
    let rows = [(1, 4.0), (0, 1.0), (2, -4.0), (1, 6.0), (0, 3.0), (1, 8.0)];
    assert_eq!(
        Study::from_pairs(rows.map(|(subject, error)| (subject, off_by(error)))),
        whole
    );

    let mut merged = Study::new();
    for part in [study(&UNEVEN[..1]), Study::new(), study(&UNEVEN[1..])] {
        merged.merge(&part);
    }
    let (merged, whole) = (merged.agreement(), whole.agreement());
    assert_eq!(
        (&merged.protocols, merged.score),
        (&whole.protocols, whole.score)
    );
    let figures = |agreement: &Agreement| {
        let errors = agreement.diastolic;
        let limits = errors.bland_altman.map(|limits| limits.upper);
        [
            errors.sd,
            errors.subject_sd,
            errors.sd_absolute,
            errors.prediction_accuracy,
            limits,
        ]
    };
    for (one, other) in figures(&merged).into_iter().zip(figures(&whole)) {
        assert_abs_diff_eq!(one.unwrap(), other.unwrap(), epsilon = 1e-9);
    }
}

#[test]
fn json_has_the_agreed_names_and_nulls() {
    let document = serde_json::to_value(perfect(85, 3)).unwrap();
    let empty = serde_json::to_value(Study::new().agreement()).unwrap();
    let expected = json!({"mean": 0.0, "sd": 0.0, "subject_sd": 0.0, "bhs": "A", "criterion_1": true, "criterion_2": true});
    for pressure in ["systolic", "diastolic"] {
        assert_eq!(document[pressure]["n"], 255);
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&document[pressure][key], value, "{key}");
            assert_eq!(empty[pressure].get(key), Some(&json!(null)), "{key}");
        }
    }
    assert_eq!(document["refused"], 0);
    assert_eq!(empty["protocols"]["bhs"]["size"], "too-small");
}

#[test]
fn impossible_pressures_are_named() {
    let message = |systolic, diastolic| {
        Pressures::new(MmHg(systolic), MmHg(diastolic))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(message(80.0, 120.0), "diastolic must be below systolic");
    assert_eq!(
        message(f32::NAN, 80.0),
        "systolic (mmHg) must be between 1 and 400"
    );
    assert_eq!(
        message(120.0, 0.0),
        "diastolic (mmHg) must be between 1 and 400"
    );
}

#[test]
fn each_band_includes_its_limit_for_one_pressure_and_for_both() {
    let errors = [5.0, -5.001, 10.0, 10.001, -15.0, 15.001, 0.0, 0.0];
    let agreement = study([errors]).agreement();
    assert_eq!(agreement.systolic.within, [3, 5, 7]);
    assert_eq!(agreement.systolic.within_percent, Some([37.5, 62.5, 87.5]));
    assert_eq!(agreement.score.both_within, [3, 5, 7]);
}

#[test]
fn an_attempt_costs_its_larger_error_up_to_25_mmhg() {
    let read = |systolic, diastolic| Pair::new(at(120.0, 80.0), at(systolic, diastolic));
    let pairs = [
        read(121.0, 73.0),
        read(108.0, 82.0),
        read(144.0, 80.0),
        read(146.0, 80.0),
        Pair::refused(at(120.0, 80.0)),
    ];
    let score = Study::from_pairs(pairs.into_iter().enumerate())
        .agreement()
        .score;
    assert_eq!(score.both_within, [0, 1, 2]);
    assert_abs_diff_eq!(score.cost, (7.0 + 12.0 + 24.0 + 25.0 + 25.0) / 5.0);
    assert_eq!(Study::new().agreement().score.cost, 25.0);
}

#[test]
fn a_mean_needs_one_pair_and_an_sd_two() {
    let figures = |errors: &[f32]| {
        let errors = study([errors]).agreement().systolic;
        (errors.mean, errors.rms, errors.sd, errors.within_percent)
    };
    let all = Some([100.0; 3]);
    assert_eq!(figures(&[]), (None, None, None, None));
    assert_eq!(figures(&[-3.0]), (Some(-3.0), Some(3.0), None, all));
    assert_eq!(figures(&[3.0, 3.0]), (Some(3.0), Some(3.0), Some(0.0), all));
}

#[test]
fn every_count_of_esh_ip_part_1_is_included() {
    // Each column at its "all of" count beside two that are full, and at its "two of" count beside
    // one that is full and one that only reaches "all of".
    for (least, column) in [
        ([65, 99, 99], 0),
        ([73, 81, 99], 1),
        ([73, 87, 93], 2),
        ([73, 81, 99], 0),
        ([65, 87, 99], 1),
        ([65, 93, 96], 2),
    ] {
        let mut short = least;
        short[column] -= 1;
        assert!(grades::esh_ip_part_1(least), "{least:?}");
        assert!(!grades::esh_ip_part_1(short), "{short:?}");
    }
}

#[test]
fn esh_ip_is_not_passed_on_one_part() {
    let parts = |good: usize, rest: [f32; 3]| {
        let subjects = (0..33).map(|n| if n < good { [0.0; 3] } else { rest });
        let found = study(subjects).agreement().systolic.esh_ip.unwrap();
        [found.part_1, found.part_2, found.passed]
    };
    // 87/99/99, but four subjects have no error within 5.
    assert_eq!(parts(29, [8.0; 3]), [true, false, false]);
    // Only three have none, but 90 within 15 are under 93.
    assert_eq!(parts(30, [20.0; 3]), [false, true, false]);
}

#[test]
fn ieee_1708_includes_a_mean_of_5_either_way() {
    let found = [5.0, 5.01, -5.0, -5.01].map(|mean| grades::ieee_1708(6.5, mean));
    assert_eq!(found, [C, D, C, D]);
}

#[test]
fn bhs_needs_85_subjects() {
    let size = |subjects| perfect(subjects, 1).protocols.bhs.size;
    assert_eq!([84, 85].map(size), [Size::TooSmall, Size::Enough]);
}

#[test]
fn every_range_of_pressures_includes_its_ends() {
    // One subject at each end of each range, and one just beyond it.
    let found = |systolic: &[f32], diastolic: &[f32]| {
        let references = systolic.iter().zip(diastolic).map(|(&s, &d)| at(s, d));
        let rows = references.map(|one| Pair::new(one, one)).enumerate();
        let protocols = Study::from_pairs(rows).agreement().protocols;
        [protocols.iso_81060_2, protocols.bhs].map(|protocol| {
            let rules = protocol.range_rules.iter();
            rules
                .map(|rule| (rule.found, rule.needed))
                .collect::<Vec<_>>()
        })
    };
    let [iso, _] = found(
        &[100.0, 101.0, 139.0, 140.0, 159.0, 160.0],
        &[60.0, 61.0, 84.0, 85.0, 99.0, 100.0],
    );
    // 5% and 20% of six pairs, rounded up.
    assert_eq!(iso, [(1, 1), (3, 2), (1, 1)].repeat(2));
    let [_, bhs] = found(
        &[89.0, 90.0, 129.0, 130.0, 160.0, 161.0, 180.0, 181.0],
        &[59.0, 60.0, 79.0, 80.0, 100.0, 101.0, 110.0, 111.0],
    );
    assert_eq!(bhs, [(1, 8), (2, 20), (2, 20), (2, 20), (1, 8)].repeat(2));
}

#[test]
fn iso_counts_each_reference_and_bhs_the_subjects_mean_of_those_with_a_reading() {
    let read = |one| Pair::new(one, one);
    let mut study = Study::new();
    study.add_subject(&[
        read(at(100.0, 60.0)),
        read(at(170.0, 102.0)),
        Pair::refused(at(280.0, 170.0)),
    ]);
    let protocols = study.agreement().protocols;
    let each = [
        &protocols.iso_81060_2,
        &protocols.bhs,
        &protocols.esh_ip,
        &protocols.ieee_1708,
    ];
    assert!(protocols.all().eq(each));
    let [iso, bhs] = [&protocols.iso_81060_2, &protocols.bhs].map(|protocol| {
        let rules = protocol.range_rules.iter();
        rules.map(|rule| rule.found).collect::<Vec<_>>()
    });
    assert_eq!(iso, [1; 6]);
    // The mean is 135/81.
    assert_eq!(bhs, [0, 0, 1, 0, 0].repeat(2));
}

#[test]
fn statements_give_the_counts_and_grades_their_letters() {
    // 160/80 lies in two of ISO's ranges: systolic at least 140, and at least 160.
    let protocols = perfect(85, 3).protocols;
    assert_eq!(
        protocols.iso_81060_2.to_string(),
        "ISO 81060-2: large enough; subjects: 85 (needs 85), pairs: 255 (needs 255); \
         2 of 6 pressure ranges covered; \
         not checked: age, sex, arm and cuff sizes, pairs a subject, reference method"
    );
    let needed = protocols.iso_81060_2.range_rules.iter();
    assert!(needed.map(|rule| rule.needed).eq([13, 51, 13].repeat(2)));
    assert!(!protocols.ieee_1708.to_string().contains("ranges covered"));
    assert_eq!(format!("{A}{B}{C}{D}"), "ABCD");
}

#[test]
fn pressures_are_kept_as_given_and_may_not_be_equal() {
    let widest = at(400.0, 1.0);
    assert_eq!(
        (widest.systolic(), widest.diastolic()),
        (MmHg(400.0), MmHg(1.0))
    );
    for (systolic, diastolic) in [(80.0, 80.0), (400.1, 80.0), (120.0, 0.9)] {
        assert!(Pressures::new(MmHg(systolic), MmHg(diastolic)).is_err());
    }
}
