//! Ranking the estimators on simulated cohorts.

use std::collections::BTreeMap;
use std::fs;

use bp_bench::{Cohort, Contender};
use bp_core::estimators::Builtin;
use bp_sim::Scenario;
use serde_json::Value;

use crate::calibrate::set_flags;
use crate::run::{Run, analyze, assert_close, bp, bp_in};

const NOTICE: &str = "not clinical accuracy";

fn compare(flags: &str) -> Run {
    bp(&format!("compare {flags}"), "")
}

fn standings(document: &Value) -> &[Value] {
    document["estimators"].as_array().unwrap()
}

/// Each row of a CSV text, by the header's names.
fn rows(text: &str) -> Vec<BTreeMap<&str, &str>> {
    let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let named = |cells: Vec<_>| {
        assert_eq!(cells.len(), header.len());
        header.iter().copied().zip(cells).collect()
    };
    lines.map(named).collect()
}

#[test]
fn every_estimator_is_ranked_in_the_document_and_in_the_table() {
    let (run, table) = (compare("--subjects 8 --json"), compare("--subjects 8"));
    run.assert_prints(&[NOTICE]);
    table.assert_prints(&[NOTICE, "(hybrid-oracle)", "a bound", "its band", "few"]);
    assert_eq!((run.stderr.as_str(), table.stderr.as_str()), ("", ""));
    let document = run.json();
    let standings = standings(&document);
    assert_eq!(standings.len(), Builtin::ALL.len());
    assert!(standings.is_sorted_by_key(|one| one["cost"].as_f64()));
    for (standing, line) in standings.iter().zip(table.stdout.lines().skip(3)) {
        let errors = &standing["systolic"];
        let read = errors["n"].as_u64().unwrap();
        assert!(
            read > 0 && read + standing["refused"].as_u64().unwrap() == 8,
            "{standing}"
        );
        // Eight subjects are too few to pass or to fail.
        assert_eq!(errors.get("criterion_1"), Some(&Value::Null));
        let cells: Vec<_> = line.split_whitespace().collect();
        assert_eq!(cells[1], standing["estimator"]);
        for (at, field) in [(3, "mean"), (5, "sd")] {
            let shown: f64 = cells[at].parse().unwrap();
            assert!(
                (shown - errors[field].as_f64().unwrap()).abs() < 0.051,
                "{line}"
            );
        }
    }
}

#[test]
fn the_threads_change_nothing_and_the_other_flags_do() {
    let results = |flags: &str| {
        compare(&format!("--subjects 40 --cuff-only --json {flags}")).json()["estimators"].take()
    };
    let usual = results("--threads 1");
    assert_eq!(usual.as_array().unwrap().len(), 5);
    assert_eq!(results("--threads 3"), usual);
    for flags in [
        "--seed 2",
        "--law fisk",
        "--scenario child",
        "--set systolic-ratio=0.4",
        "--estimator slope",
    ] {
        assert_ne!(results(flags), usual, "{flags}");
    }
}

#[test]
fn the_rows_add_up_to_the_document() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--subjects 12 --estimator slope --scenario movement";
    let document = bp_in(&folder, &format!("compare {flags} --json --csv rows.csv")).json();
    let text = fs::read_to_string(folder.path().join("rows.csv")).unwrap();
    assert_eq!(compare(&format!("{flags} --csv -")).stdout, text);
    let rows = rows(&text);
    assert_eq!(rows.len(), 12);
    assert!(rows[0]["notice"].contains(NOTICE));
    let error = |row: &BTreeMap<_, &str>| {
        Some(row["slope_sys"].parse::<f64>().ok()? - row["true_sys"].parse::<f64>().ok()?)
    };
    let errors: Vec<_> = rows.iter().filter_map(error).collect();
    let systolic = &standings(&document)[0]["systolic"];
    assert_eq!(systolic["n"], errors.len());
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    assert!((mean - systolic["mean"].as_f64().unwrap()).abs() < 0.011);
}

#[test]
fn a_subject_reads_the_same_through_a_file() {
    for (flag, rate_hz) in [("", 100), ("--sound", 1000)] {
        let cohort = Cohort::new(Scenario::General, 5, 3)
            .unwrap()
            .with_microphone(!flag.is_empty());
        let cohort = cohort.adjusted(move |_, case| case.sensor.rate_hz = rate_hz);
        let results = cohort.outcome(2, &Contender::builtins()).unwrap().results;
        assert!(results[0].is_ok());
        let file = bp(&format!("simulate --seed 5 --index 2 {flag} -o -"), "").stdout;
        let measurement = &analyze("--estimator all", file).measurements()[0];
        for (at, result) in results.into_iter().enumerate() {
            let read = &measurement["readings"][at];
            match result {
                Ok(direct) => assert_close(
                    ["systolic", "diastolic", "mean"].map(|field| read[field].as_f64().unwrap()),
                    [direct.systolic, direct.diastolic, direct.mean].map(|one| one.0.into()),
                    // The file rounds each sample, and the document each result.
                    0.3,
                ),
                Err(refusal) => assert_eq!(read["reason_codes"][0], refusal.reason.name()),
            }
        }
    }
}

#[test]
fn all_scenarios_give_a_table_for_each_figure() {
    let table = compare("--scenario all --subjects 1");
    table.assert_prints(&[
        "RMS",
        "refused",
        "called acceptable",
        "over 15 mmHg off",
        "band held",
        NOTICE,
    ]);
    for scenario in Scenario::ALL {
        let rows = table
            .stdout
            .lines()
            .filter(|line| line.split_whitespace().next() == Some(scenario.name()));
        assert_eq!(rows.count(), 8, "{scenario}");
    }
    let document = |names: &str| {
        compare(&format!(
            "--subjects 2 --cuff-only --json --scenario {names}"
        ))
        .json()
    };
    assert_eq!(document("tremor,child")["scenarios"][1], document("child"));
}

#[test]
fn the_tables_show_how_often_each_interval_held() {
    let flags = "--subjects 50 --cuff-only --estimator robust --scenario vehicle";
    let bands = &compare(&format!("{flags} --json")).json()["estimators"][0]["intervals"];
    let shares = ["systolic_held", "diastolic_held", "both_held"].map(|held| {
        let share = bands[held].as_f64().unwrap() / bands["n"].as_f64().unwrap();
        format!("{:.0}%", 100.0 * share)
    });
    let [systolic, diastolic, both] = &shares;
    let words = |flags: &str| -> Vec<_> {
        let table = compare(flags).stdout;
        table.split_whitespace().map(str::to_owned).collect()
    };
    let legend =
        format!("systolic in {systolic} of readings, diastolic in {diastolic} and both in {both}");
    assert!(words(flags).join(" ").contains(&legend), "{legend}");
    let several = words(&format!("{flags},child"));
    let rows = several.windows(2).filter(|pair| pair[0] == "vehicle");
    let cells: Vec<_> = rows.map(|pair| pair[1].clone()).collect();
    assert!(cells.ends_with(&shares), "{cells:?}");
}

#[test]
fn a_run_without_a_reading_has_status_1() {
    let run = compare("--scenario inflating --estimator korotkoff --subjects 2 --json");
    assert_eq!(
        (run.status, standings(&run.json())[0]["refused"].as_u64()),
        (1, Some(2))
    );
}

#[test]
fn impossible_parameters_name_what_is_valid() {
    for (flags, valid) in [
        ("--subjects 0", "1..="),
        ("--subjects -1", "1..="),
        ("--threads 0", "1..=1024"),
        ("--scenario mars", "stiff-arteries"),
        ("--calibrate-on mars", "stiff-arteries"),
        ("--law hooke", "babbs"),
        ("--estimator magic", "korotkoff"),
        ("--estimator korotkoff --cuff-only", "microphone"),
        ("--json --csv -", "standard output"),
        ("--csv none/rows.csv", "no such folder"),
    ] {
        compare(flags).assert_bad_input(&[valid]);
    }
}

#[test]
fn the_table_marks_the_ties_of_the_document() {
    let flags = "--subjects 20 --cuff-only --presets";
    let (document, table) = (compare(&format!("{flags} --json")).json(), compare(flags));
    let mut ties = Vec::new();
    for (standing, line) in standings(&document)
        .iter()
        .zip(table.stdout.lines().skip(3))
    {
        let tie = standing["against_above"]["tie"] == true;
        assert_eq!(line.trim_start().starts_with('='), tie, "{line}");
        ties.push(tie);
    }
    assert!(ties[1..].contains(&true) && ties[1..].contains(&false));
    table.assert_prints(&["=: a tie", "95% confidence interval", " tie"]);
}

#[test]
fn each_preset_is_ranked_once_and_as_its_flag_would_set_it() {
    let flags = "--subjects 6 --estimator fixed-ratio --json";
    let document = compare(&format!("{flags} --presets")).json();
    let lineup = document["lineup"].as_array().unwrap();
    let presets = bp_bench::calibration::presets(&Builtin::by_name("fixed-ratio").unwrap()).count();
    assert!(
        presets >= 4
            && lineup
                .iter()
                .filter(|one| one["preset"].is_string())
                .count()
                == presets
    );
    for entry in lineup.iter().filter(|one| one["preset"].is_string()) {
        let preset = entry["preset"].as_str().unwrap();
        let alone = compare(&format!("{flags} --set preset={preset}")).json();
        let same = |one: &&Value| one["estimator"] == entry["estimator"];
        let standing = standings(&document).iter().find(same).unwrap();
        assert_eq!(standing["systolic"], standings(&alone)[0]["systolic"]);
    }
}

#[test]
fn a_fitted_estimator_is_fitted_to_other_subjects() {
    let flags = "--estimator fixed-ratio --subjects 6 --seed 4 --scenario tremor";
    for (flag, scenario) in [
        ("--calibrated", "tremor"),
        ("--calibrate-on child", "child"),
    ] {
        let document = compare(&format!("{flags} {flag} --json")).json();
        let (entry, on) = (&document["lineup"][1], &document["fitted_on"]);
        assert_eq!(
            (&on["seed"], &on["scenarios"][0]),
            (&5.into(), &scenario.into())
        );
        let own =
            format!("calibrate --estimator fixed-ratio --seed 5 --scenario {scenario} --json");
        assert_eq!(entry["fitted"], bp(&own, "").json()["parameters"]);

        let alone = compare(&format!("{flags} --json {}", set_flags(entry))).json();
        let fitted = |one: &&Value| one["estimator"] == "fixed-ratio:fitted";
        let standing = standings(&document).iter().find(fitted).unwrap();
        assert_eq!(standing["cost"], standings(&alone)[0]["cost"]);
    }
    compare(&format!("{flags} --calibrated")).assert_prints(&[
        "other subjects (seed 5)",
        "fixed-ratio:fitted: systolic-ratio=0.",
    ]);
}
