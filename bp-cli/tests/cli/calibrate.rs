//! Fitting an estimator to simulated subjects and to an index of recordings.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::run::{Run, bp, bp_in};
use crate::signal::{clean, truth};

const NOTICE: &str = "not clinical accuracy";

fn calibrate(flags: &str) -> Run {
    bp(&format!("calibrate {flags}"), "")
}

/// An index in which each of `subjects` has two recordings, whose references are at the ratios 0.5
/// and 0.75, and one row without a reference.
fn study(subjects: u32) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let ([systolic, diastolic, _], recording) = (truth(), clean());
    let mut index = "file,subject,sys,dia\nabsent.csv,x,,\n".to_owned();
    for row in 0..2 * subjects {
        fs::write(folder.path().join(format!("{row}.csv")), &recording).unwrap();
        index += &format!(
            "{row}.csv,{},{systolic:.1},{diastolic:.1}\n",
            row % subjects
        );
    }
    fs::write(folder.path().join("index.csv"), index).unwrap();
    folder
}

/// The fitted values as flags.
pub fn set_flags(document: &Value) -> String {
    let settings = document["set"].as_array().unwrap().iter();
    settings
        .map(|one| format!(" --set {}", one.as_str().unwrap()))
        .collect()
}

#[test]
fn an_index_gives_its_ratios_and_validate_agrees() {
    let folder = study(20);
    let flags = "index.csv --estimator fixed-ratio --set preset=cardiospy";
    let document = bp_in(&folder, &format!("calibrate {flags} --json")).json();
    for (at, planted) in [0.5, 0.75].into_iter().enumerate() {
        let found = document["parameters"][at]["value"].as_f64().unwrap();
        assert!((found - planted).abs() < 0.03, "{found}");
    }
    assert_eq!(document["parameters"][0]["start"], 0.65);
    let counts = [
        &document["subjects"],
        &document["after"]["attempts"],
        &document["skipped"],
    ];
    assert_eq!(counts, [20, 40, 1]);
    assert_eq!(document.get("notice"), None);

    let fitted = format!("--estimator fixed-ratio{}", set_flags(&document));
    let validated = bp_in(&folder, &format!("validate index.csv {fitted} --json")).json();
    let cost = |value: &Value| value.as_f64().unwrap();
    assert!((cost(&validated["cost"]) - cost(&document["fitted_cost"])).abs() < 1e-9);
    let phrases = [
        &fitted,
        "const CALIBRATED",
        "is better than the starting values",
    ];
    bp_in(&folder, &format!("calibrate {flags}")).assert_prints(&phrases);
}

#[test]
fn a_cohort_is_the_one_that_compare_ranks_on_and_is_called_simulated() {
    let cohort = "--estimator fixed-ratio --subjects 25 --seed 3 --law fisk --scenario general";
    let flags = format!("{cohort} --fit systolic-ratio,envelope");
    calibrate(&flags).assert_prints(&[NOTICE, "before", "after"]);
    let document = calibrate(&format!("{flags} --json --threads 1")).json();
    assert_eq!(
        calibrate(&format!("{flags} --json --threads 3")).json(),
        document
    );
    assert!(document["notice"].as_str().unwrap().contains(NOTICE));
    assert_eq!(document["parameters"].as_array().unwrap().len(), 2);
    for (flags, cost) in [
        (String::new(), &document["before"]["cost"]),
        (set_flags(&document), &document["fitted_cost"]),
    ] {
        let ranked = bp(&format!("compare {cohort} --json {flags}"), "").json();
        let ranked = ranked["estimators"][0]["cost"].as_f64().unwrap();
        assert!((ranked - cost.as_f64().unwrap()).abs() < 1e-9);
    }
}

#[test]
fn a_fit_that_gains_nothing_says_so() {
    calibrate("--estimator robust --fit tolerance --subjects 25 --cuff-only")
        .assert_prints(&["no effect here", "no better than the defaults"]);
}

#[test]
fn too_few_subjects_get_a_message_and_status_1() {
    let folder = study(10);
    for (flags, phrase) in [
        (
            "index.csv --estimator slope",
            "there are 10, and this fit needs 20",
        ),
        ("--estimator slope --subjects 5", "there are 5"),
        (
            "--estimator korotkoff --scenario inflating --subjects 20",
            "0 gave a reading",
        ),
    ] {
        let run = bp_in(&folder, &format!("calibrate {flags}"));
        assert_eq!((run.status, run.stdout.as_str()), (1, ""));
        run.assert_says(&["too few subjects", phrase]);
        let document = bp_in(&folder, &format!("calibrate {flags} --json")).json();
        assert!(document["no_fit"].as_str().unwrap().contains(phrase));
        assert_eq!(document.get("set"), None);
    }
}

#[test]
fn bad_input_names_what_is_valid() {
    let folder = study(1);
    fs::remove_file(folder.path().join("1.csv")).unwrap();
    calibrate("").assert_bad_input(&["--estimator"]);
    for (flags, phrase) in [
        ("all", "korotkoff"),
        ("slope,quadratic", "one at a time"),
        ("slope --fit gain", "it has degree"),
        ("fixed-ratio --fit preset", "it has systolic-ratio"),
        ("slope --set degree=99", "between"),
        ("slope --subjects 0", "1..="),
        ("korotkoff --cuff-only", "microphone"),
        ("slope --rate 100", "INDEX.csv"),
        ("slope --patient child", "INDEX.csv"),
        ("slope index.csv --seed 2", "cannot be used with"),
        ("slope none.csv", "none.csv"),
        ("slope index.csv", "line 4"),
    ] {
        bp_in(&folder, &format!("calibrate --estimator {flags}")).assert_bad_input(&[phrase]);
    }
}
