//! Whether a study has the size and the spread of pressures that each protocol asks for.

use bp_bench::statistics::Grade::{A, B, C, D};
use bp_bench::statistics::{Protocol, Size};
use bp_bench::{Pair, Study};

use crate::{at, perfect, study};

fn found_in_ranges(protocol: &Protocol) -> Vec<u64> {
    protocol.range_rules.iter().map(|rule| rule.found).collect()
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
    assert_eq!(perfect(85, 1).systolic.ieee_1708, Some(A));
    let small = perfect(84, 3);
    assert_eq!(
        (small.systolic.ieee_1708, small.systolic.bhs),
        (None, Some(A))
    );
    let statement = small.protocols.bhs.to_string();
    assert!(
        statement.contains("study too small; subjects: 84 (needs 85)"),
        "{statement}"
    );
    assert!(small.protocols.iso_81060_2.not_checked.contains(&"sex"));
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
fn bhs_needs_85_subjects() {
    let size = |subjects| perfect(subjects, 1).protocols.bhs.size;
    assert_eq!([84, 85].map(size), [Size::TooSmall, Size::Enough]);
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
    let bhs = found_in_ranges(&protocols.bhs);
    assert_eq!(bhs, [0, 5, 95, 0, 0].repeat(2));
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
    let [iso, bhs] = [&protocols.iso_81060_2, &protocols.bhs].map(found_in_ranges);
    assert_eq!(iso, [1; 6]);
    // The mean is 135/81.
    assert_eq!(bhs, [0, 0, 1, 0, 0].repeat(2));
}

#[test]
fn every_protocol_is_listed() {
    let protocols = perfect(1, 2).protocols;
    let each = [
        &protocols.iso_81060_2,
        &protocols.bhs,
        &protocols.esh_ip,
        &protocols.ieee_1708,
    ];
    assert!(protocols.all().eq(each));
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
