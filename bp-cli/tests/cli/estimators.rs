//! Listing, choosing and configuring estimators.

use bp_core::estimators::Builtin;

use crate::run::{analyze, bp};
use crate::signal::clean;

#[test]
fn the_table_lists_every_estimator_parameter_and_source() {
    let run = bp("estimators", "");
    assert_eq!(run.status, 0);
    for estimator in Builtin::ALL {
        let parameters = estimator
            .parameters()
            .iter()
            .map(|parameter| parameter.name);
        for text in parameters.chain([estimator.name(), estimator.source()]) {
            assert!(run.stdout.contains(text), "no {text} in {run:?}");
        }
    }
}

#[test]
fn setting_every_listed_default_changes_nothing() {
    let document = bp("estimators --json", "").json();
    let listed = document["estimators"].as_array().unwrap();
    assert_eq!(listed.len(), Builtin::ALL.len());
    let mut flags = "--estimator all".to_owned();
    for estimator in listed {
        for parameter in estimator["parameters"].as_array().unwrap() {
            if !parameter["default"].is_null() {
                let (owner, name) = (&estimator["name"], &parameter["name"]);
                flags +=
                    &format!(" --set {owner}.{name}={}", parameter["default"]).replace('"', "");
            }
        }
    }
    assert!(
        flags.contains("--set fixed-ratio.systolic-ratio=0."),
        "{flags}"
    );
    assert_eq!(
        analyze(&flags, clean()).json(),
        analyze("--estimator all", clean()).json()
    );
}

#[test]
fn estimators_run_once_each_in_the_order_given() {
    let run = analyze("--estimator slope,fixed-ratio --estimator slope", clean());
    let measurement = &run.measurements()[0];
    let readings = measurement["readings"].as_array().unwrap();
    let names: Vec<_> = readings
        .iter()
        .map(|reading| &reading["estimator"])
        .collect();
    assert_eq!(names, ["slope", "fixed-ratio"]);
}

#[test]
fn a_setting_changes_only_its_estimator() {
    let readings = |flags: &str| {
        analyze(&format!("--estimator fixed-ratio,slope {flags}"), clean()).measurements()[0]["readings"].clone()
    };
    let (before, after) = (readings(""), readings("--set systolic-ratio=0.3"));
    assert!(after[0]["systolic"].as_f64().unwrap() > before[0]["systolic"].as_f64().unwrap() + 3.0);
    assert_eq!(after[1], before[1]);
}

#[test]
fn a_preset_goes_to_the_estimators_that_offer_it() {
    let read = |flags: &str| analyze(&format!("--estimator all {flags}"), clean()).json();
    assert_eq!(
        read("--set preset=dvorak"),
        read("--set fixed-ratio.preset=dvorak")
    );
    assert_eq!(read("--set preset=calibrated"), read(""));
    assert_ne!(read("--set preset=first-release"), read(""));
}

#[test]
fn bad_choices_and_settings_say_what_is_valid() {
    for (flags, cause) in [
        ("--estimator magic", "hill-climb"),
        ("--set systolic-ratio", "NAME=VALUE"),
        ("--set systolic-ratio=0.5", "robust has tolerance"),
        ("--estimator all --set ratio=0.5", "fixed-ratio has preset"),
        ("--set tolerance=2", "between"),
        ("--set tolerance=NaN", "between"),
        ("--set tolerance=half", "a number"),
        ("--estimator fixed-ratio --set preset=magic", "geddes"),
        ("--set slope.degree=5", "--estimator"),
    ] {
        analyze(flags, clean()).assert_bad_input(&[cause]);
    }
}

#[test]
fn a_parameter_of_another_estimator_names_that_one() {
    bp("analyze - --set preset=dvorak", "").assert_bad_input(&["--estimator fixed-ratio"]);
}
