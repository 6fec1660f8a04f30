//! `bp analyze --fhir`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::run::{Run, bp_in};
use crate::signal::without;

const WHO_AND_WHEN: &str = "--fhir-subject Patient/7 --fhir-start 2024-12-31T23:59:59+01:00";

/// The run, its panel and its heart rate.
fn export(flags: &str) -> (Run, [Value; 2]) {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate --sys 120 --dia 80 -o a.csv");
    export_from(&folder, flags)
}

fn export_from(folder: &TempDir, flags: &str) -> (Run, [Value; 2]) {
    let run = bp_in(
        folder,
        &format!("analyze a.csv --json --fhir o.json {WHO_AND_WHEN} {flags}"),
    );
    let bundle: Value =
        serde_json::from_slice(&fs::read(folder.path().join("o.json")).unwrap()).unwrap();
    (
        run,
        [0, 1].map(|at| bundle["entry"][at]["resource"].clone()),
    )
}

#[test]
fn a_reading_is_a_panel_and_a_heart_rate() {
    let (run, [panel, rate]) = export("");
    let [sys, dia, pulse] = run.reading();
    for (at, code, value) in [(0, "8480-6", sys), (1, "8462-4", dia)] {
        assert_eq!(panel["component"][at]["code"]["coding"][0]["code"], code);
        assert_eq!(panel["component"][at]["valueQuantity"]["value"], value);
    }
    assert_eq!(rate["valueQuantity"]["value"], pulse);
    assert_eq!([&panel["status"], &rate["status"]], ["final"; 2]);
    assert_eq!(panel["subject"]["reference"], "Patient/7");
    let time = panel["effectiveDateTime"].as_str().unwrap();
    assert!(
        time.starts_with("2025-01-01T00:00:0") && time.ends_with("+01:00"),
        "{time}"
    );
}

#[test]
fn each_entry_has_a_url_of_its_own_that_a_second_run_repeats() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate -o a.csv");
    let urls = |subject: &str| {
        let flags = WHO_AND_WHEN.replace("Patient/7", subject);
        bp_in(&folder, &format!("analyze a.csv --fhir o.json {flags}"));
        let bundle = fs::read(folder.path().join("o.json")).unwrap();
        let bundle: Value = serde_json::from_slice(&bundle).unwrap();
        [0, 1].map(|at| {
            let entry = &bundle["entry"][at];
            assert_eq!(entry["resource"]["subject"]["reference"], subject);
            let url = entry["fullUrl"].as_str().unwrap().to_owned();
            // FHIR asks for lower case, with hyphens.
            assert_eq!(url.parse::<uuid::Uuid>().unwrap().urn().to_string(), url);
            url
        })
    };
    let (one, other) = (urls("Patient/7"), urls("https://example.org/r4/Patient/8"));
    assert_eq!(urls("Patient/7"), one);
    assert_eq!(BTreeSet::from_iter([one, other].concat()).len(), 4);
}

#[test]
fn a_questionable_reading_is_preliminary_and_has_its_numbers_and_reasons() {
    let folder = tempfile::tempdir().unwrap();
    // A second of lost samples, early in the sweep.
    fs::write(folder.path().join("a.csv"), without(15.0, 16.0)).unwrap();
    let (run, [panel, rate]) = export_from(&folder, "");
    let reading = &run.measurements()[0]["readings"][0];
    assert_eq!(reading["verdict"], "questionable");
    let [sys, dia, pulse] = run.reading();
    assert_eq!(panel["component"][0]["valueQuantity"]["value"], sys);
    assert_eq!(panel["component"][1]["valueQuantity"]["value"], dia);
    assert_eq!(rate["valueQuantity"]["value"], pulse);
    let note = format!(
        "questionable (samples-lost): {}",
        reading["reasons"][0].as_str().unwrap()
    );
    for one in [panel, rate] {
        assert_eq!(one["status"], "preliminary");
        assert_eq!(one["note"][0]["text"], note);
        assert!(!one.to_string().contains("dataAbsentReason"));
    }
}

#[test]
fn a_refusal_has_reasons_and_no_numbers() {
    let (run, observations) = export("--estimator korotkoff");
    assert_eq!(run.status, 1);
    for one in observations {
        assert_eq!(one["status"], "cancelled");
        assert_eq!(one["dataAbsentReason"]["coding"][0]["code"], "error");
        assert!(one["note"].to_string().contains("no-microphone"));
        assert!(!one.to_string().contains("valueQuantity"));
    }
}

#[test]
fn an_uneven_pulse_is_noted() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate --scenario fibrillation -o a.csv");
    bp_in(
        &folder,
        &format!("analyze a.csv --fhir o.json {WHO_AND_WHEN}"),
    );
    let bundle = fs::read_to_string(folder.path().join("o.json")).unwrap();
    assert_eq!(bundle.matches("atrial fibrillation").count(), 2);
}

#[test]
fn a_bundle_that_fails_leaves_no_other_output() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate -o a.csv");
    let flags =
        "--export out --fhir o.json --fhir-subject Patient/7 --fhir-start 9999-12-31T23:59:59Z";
    bp_in(&folder, &format!("analyze a.csv {flags}")).assert_bad_input(&["9999"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn nothing_is_invented_or_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.csv"), "kept").unwrap();
    for (flags, phrase) in [
        ("o.json", "--fhir-subject"),
        (
            "o.json --fhir-subject Patient/7 --fhir-start 2024-12-31T23:59:59",
            "a zone",
        ),
        (
            "o.json --fhir-subject Ann --fhir-start 2024-12-31T23:59:59Z",
            "Patient/ID",
        ),
        (
            "o.json --fhir-subject fhir/Patient/7 --fhir-start 2024-12-31T23:59:59Z",
            "Patient/ID",
        ),
        (&format!("a.csv {WHO_AND_WHEN}"), "overwrite"),
    ] {
        bp_in(&folder, &format!("analyze a.csv --fhir {flags}")).assert_bad_input(&[phrase]);
    }
    bp_in(
        &folder,
        &format!("analyze b.csv --fhir a.csv {WHO_AND_WHEN}"),
    )
    .assert_bad_input(&[".json"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
