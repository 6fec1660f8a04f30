//! Agreement from pairs and from an index of recordings.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::run::{Run, analyze, bp, bp_in};
use crate::signal::{Cycle, RATIOS, clean, truth};

const HEADER: &str = "subject,ref_sys,ref_dia,sys,dia";
/// Systolic errors of 2, 4 and 6, diastolic ones of -1, a refusal and a row without a reference.
const ROWS: &str = "a,120,80,122,79\nb,150,95,156,94\na,118,78,122,77\nb,140,90,,\nc,,,120,80\n";

fn pairs(text: impl AsRef<[u8]> + Send) -> Run {
    bp("validate --pairs - --json", text)
}

/// Three pairs a subject, with systolic errors of 0, 1 and 2 and diastolic ones of 12.
fn study(subjects: u32) -> String {
    let row = |at: u32| format!("s{},120,80,{},92\n", at / 3, 120 + at % 3);
    format!("{HEADER}\n") + &(0..3 * subjects).map(row).collect::<String>()
}

#[test]
fn a_small_study_has_its_errors_and_no_verdict() {
    let text = format!("{HEADER}\n{ROWS}");
    let document = pairs(&text).json();
    for (field, value) in [
        ("/systolic/n", json!(3)),
        ("/systolic/mean", json!(4.0)),
        ("/systolic/sd", json!(2.0)),
        ("/diastolic/mean", json!(-1.0)),
        ("/systolic/criterion_1", Value::Null),
        ("/protocols/iso_81060_2/size", json!("too-small")),
        ("/subjects", json!(2)),
        ("/refused", json!(1)),
        ("/skipped", json!(1)),
    ] {
        assert_eq!(document.pointer(field), Some(&value), "{field}");
    }
    let table = bp("validate --pairs -", text);
    table.assert_prints(&[
        "1 refused",
        "+4.0",
        "study too small",
        "ESH-IP",
        "IEEE",
        "no compliance",
    ]);
    assert!(!table.stdout.contains(" met\n"), "{table:?}");
}

#[test]
fn a_study_of_a_protocols_size_gets_its_verdicts() {
    let iso = pairs(study(85)).json();
    let esh = pairs(study(33)).json();
    for (pressure, met, grade) in [("systolic", true, "A"), ("diastolic", false, "D")] {
        assert_eq!(iso[pressure]["criterion_1"], met);
        assert_eq!(iso[pressure]["criterion_2"], met);
        assert_eq!(iso[pressure]["bhs"], grade);
        assert_eq!(iso[pressure]["ieee_1708"], grade);
        assert_eq!(esh[pressure]["esh_ip"]["passed"], met);
    }
    bp("validate --pairs -", study(85)).assert_prints(&["not met", "grade A", "other design"]);
}

#[test]
fn pairs_read_the_same_however_they_were_saved() {
    let text = format!("{HEADER}\n{ROWS}");
    let expected = pairs(&text).json();
    let remarks: String = text
        .lines()
        .map(|line| format!("left arm; sat down,{line}\n"))
        .collect();
    for variant in [
        format!("\u{feff}{}", text.replace('\n', "\r\n\r\n")),
        text.replace(',', ";"),
        text.replace(',', "\t"),
        text.replace(",,\n", ",NA,NA\n"),
        text.replace("\nb,", "\n\"#2\","),
        text.replace("\nb,150", "\n# a,1,2,3,4\nb,150"),
        format!("Subject ID,Ref SBP (mmHg),REF_DIA,Systolic,dia_mmhg\n{ROWS}"),
        format!("{HEADER}\n,-,-,-,-\n{ROWS}"),
        remarks,
    ] {
        assert_eq!(pairs(&variant).json(), expected, "{variant}");
    }
    let titled = pairs(format!(
        "Ward 3: sys and dia of each subject by hand\n{text}"
    ));
    assert_eq!(titled.json()["systolic"], expected["systolic"]);
    titled.assert_says(&["above the header on line 2"]);
}

#[test]
fn subjects_that_look_alike_are_noted_and_those_that_look_the_same_are_one() {
    let two = |first, second| {
        pairs(format!(
            "{HEADER}\n{first},120,80,122,79\n{second},130,85,128,88\n"
        ))
    };
    for second in ["ANN", "A nn", "Ann.", "Ａｎｎ", "0Ann"] {
        two("Ann", second).assert_says(&[&format!("\"Ann\" and \"{second}\" count as two")]);
    }
    assert_eq!(two("Zoë", "Zoe\u{308}").json(), two("Zoë", "Zoë").json());
    assert!(!two("1.1", "11").stderr.contains("count as two"));
}

#[test]
fn doubtful_rows_are_refused_by_line() {
    for (row, cause) in [
        (&b"d,80,120,120,80"[..], "below systolic"),
        (b"d,120,80,0,0", "between 1 and 400"),
        (b"d,120,80,121,", "only one pressure"),
        (b"d,120,80", "ends before its \"sys\""),
        (b"d,120,80,high,80", "not a number"),
        (b"d,120,5,80,121,80", "decimal commas"),
        (b",120,80,121,80", "subject is missing"),
        (b"#4,120,80,121,80", "comment or a row"),
        (b"Mean,132,86,133,83", "summary"),
        (b"\"d\ne\",120,80,121,80", "line break"),
    ] {
        let text = [format!("{HEADER}\n{ROWS}").as_bytes(), row].concat();
        pairs(text).assert_bad_input(&["line 7", cause]);
    }
}

#[test]
fn a_file_of_another_kind_and_flags_that_do_nothing_are_refused() {
    pairs("").assert_bad_input(&["no header", HEADER]);
    pairs(HEADER).assert_bad_input(&["no rows"]);
    pairs(format!("{HEADER},SBP\n")).assert_bad_input(&["columns 4 \"sys\", 6 \"SBP\""]);
    pairs("subject,ref_sys_kpa,ref_dia,sys,dia\n")
        .assert_bad_input(&["no column is named as the reference's systolic"]);
    pairs("file,subject,sys,dia\n").assert_bad_input(&["leave out --pairs"]);
    bp("validate -", study(1)).assert_bad_input(&["give --pairs"]);
    bp("validate", "").assert_bad_input(&["--pairs"]);
    for flag in [
        "--ratio-grid",
        "--estimator slope",
        "--set tolerance=10",
        "--rate 100",
        "index.csv",
    ] {
        bp(&format!("validate --pairs - {flag}"), study(1)).assert_bad_input(&["cannot be used"]);
    }
}

#[test]
fn a_study_without_readings_has_status_1_and_a_document() {
    for (row, cause) in [
        ("a,120,80,,", "refused"),
        ("a,,,120,80", "no row has a reference"),
    ] {
        let run = pairs(format!("{HEADER}\n{row}\n"));
        assert_eq!((run.status, &run.json()["systolic"]["n"]), (1, &json!(0)));
        run.assert_says(&[cause]);
    }
}

/// `set/index.csv`, with a good recording, one without pulses, and a row without a reference.
fn set(more_rows: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let set = folder.path().join("set");
    fs::create_dir(&set).unwrap();
    let pulseless = Cycle {
        pulse_mmhg: 0.0,
        ..Cycle::NORMAL
    };
    let [systolic, diastolic, _] = truth();
    let index = format!(
        "file,subject,sys,dia,note\ngood.csv,a,{systolic},{diastolic},\nflat.csv,b,120,80,\n\
         {more_rows}absent.csv,,,,lost; no reference\n"
    );
    for (name, text) in [
        ("good.csv", clean()),
        ("flat.csv", pulseless.clean()),
        ("index.csv", index),
    ] {
        fs::write(set.join(name), text).unwrap();
    }
    folder
}

#[test]
fn an_index_gives_the_errors_of_what_analyze_reads() {
    let run = bp_in(
        &set(""),
        "validate set/index.csv --json --estimator slope,fixed-ratio",
    );
    let document = run.json();
    assert_eq!(run.status, 0);
    assert_eq!(
        ["attempts", "refused", "skipped"].map(|field| &document[field]),
        [2, 1, 1]
    );
    assert_eq!(document["systolic"], document["estimators"][0]["systolic"]);
    for (at, name) in ["slope", "fixed-ratio"].into_iter().enumerate() {
        let error = analyze(&format!("--estimator {name}"), clean()).reading()[0] - truth()[0];
        let mean = document["estimators"][at]["systolic"]["mean"]
            .as_f64()
            .unwrap();
        assert!((mean - error).abs() < 0.06, "{name}: {mean} for {error}");
    }
}

#[test]
fn the_ratio_grid_finds_the_ratios_that_made_the_reference() {
    let folder = set("");
    let arguments = format!("validate set/index.csv --ratio-grid {RATIOS}");
    let best = &bp_in(&folder, &format!("{arguments} --json")).json()["ratios"]["best"];
    assert_eq!(
        [&best["systolic_ratio"], &best["diastolic_ratio"]],
        [0.5, 0.75]
    );
    assert_eq!([&best["attempts"], &best["refused"]], [2, 1]);
    bp_in(&folder, &arguments).assert_prints(&["systolic-ratio=0.50", "fitted to this set"]);
    // The grid does not need fixed-ratio to be among the chosen.
    let by_default = bp_in(&folder, "validate set/index.csv --ratio-grid --json").json();
    assert_eq!(&by_default["ratios"]["best"], best);
}

#[test]
fn a_recording_that_is_absent_or_repeated_is_named() {
    let run = |row| bp_in(&set(row), "validate set/index.csv");
    run("gone.csv,c,120,80,\n").assert_bad_input(&["line 4", "gone.csv", "cannot open"]);
    run("good.csv,a,120,80,\n").assert_says(&["lines 2 and 4 name the same"]);
}
