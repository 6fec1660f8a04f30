//! Studies as researchers lay them out: their own names, two observers, or systolic pressure alone.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::run::{Run, bp, bp_in};
use crate::signal::clean;

const STANDARD: &str = "subject,ref_sys,ref_dia,sys,dia";
const ROWS: &str = "a,120,80,122,79\nb,150,95,156,94\na,118,78,122,77\nb,140,90,,\n";
/// The means are those of `ROWS`. The observers are 4 apart, then 6 in systolic, then 6 in diastolic.
const OBSERVED: &str =
    "a,118,78,122,82,122,79\nb,153,95,147,95,156,94\na,118,75,118,81,122,77\nb,140,90,140,90,,\n";
const SYSTOLIC: &str = "a,120,122\nb,150,156\na,118,122\nb,140,\n";

fn pairs(flags: &str, header: &str, rows: &str) -> Run {
    let arguments = format!("validate --pairs - --json {flags}");
    bp(&arguments, format!("{header}\n{rows}"))
}

/// The rows with one more cell each.
fn with(rows: &str, cells: &str) -> String {
    rows.replace('\n', &format!(",{cells}\n"))
}

#[track_caller]
fn assert_standard(run: &Run) {
    let expected = pairs("", STANDARD, ROWS).json();
    assert_eq!(run.json()["estimators"], expected["estimators"], "{run:?}");
}

#[test]
fn the_words_of_a_name_give_its_quantity_and_role() {
    for header in [
        "ID,Reference SBP,Reference DBP,Device SBP,Device DBP",
        "Patient,Manual systolic,Manual diastolic,Automatic systolic,Automatic diastolic",
        "Pt. no.,SBP_ausc,DBP_ausc,SBP_osc,DBP_osc",
        "ID,Observer SBP,Observer DBP,Monitor SBP,Monitor DBP",
        "ID,OBSERVERSBP,OBSERVERDBP,DEVICESBP,DEVICEDBP",
        "PatientID,mercurySys,mercuryDia,testSys,testDia",
        "Name,Reference device S.B.P.,Reference device D.B.P.,Test device SBP,Test device DBP",
        "Teilnehmer,RR sys manuell,RR dia manuell,RR sys Gerät,RR dia Gerät",
        "case,Invasive systolic BP [mmHg],Invasive diastolic BP [mmHg],Non-invasive SBP,NIBP dia",
        "id,OBSSYS,OBSDIA,Systolic blood pressure,Diastolic blood pressure",
    ] {
        let run = pairs("", header, ROWS);
        assert_standard(&run);
        assert_eq!(run.stderr, "", "{header}");
    }
    let run = pairs(
        "",
        "ID,Nurse SBP,Nurse DBP,Device SBP (Acme),Device DBP (Acme)",
        ROWS,
    );
    assert_standard(&run);
    run.assert_says(&["taking columns 4 \"Device SBP (Acme)\""]);
}

#[test]
fn a_title_that_speaks_of_pressures_is_no_header() {
    for title in [
        "Blood pressure",
        "Patient blood pressure data",
        "Patient data, blood pressure",
        "Patient file",
        "Mean SBP,128,Mean DBP,79",
    ] {
        assert_standard(&pairs("", &format!("{title}\n{STANDARD}"), ROWS));
    }
}

#[test]
fn one_cell_may_hold_both_pressures() {
    let rows = "a,120/80,122/79\nb,150 / 95,156/94\na,118/78,122/77\nb,140/90,\n";
    assert_standard(&pairs("", "ID,Manual BP,Device SBP/DBP", rows));
    let flags = "--ref-sys-column x --ref-dia-column x --sys-column y --dia-column y";
    assert_standard(&pairs(flags, "ID,x,y", rows));
    pairs("", "ID,Manual BP,Device BP", SYSTOLIC).assert_bad_input(&["line 2", "120/80"]);
}

#[test]
fn flags_name_any_other_columns() {
    let header = "Trial of 2024, ward 3\nwho,a,b,c,d";
    for flags in [
        "--subject-column WHO --ref-sys-column a --ref-dia-column b --sys-column c --dia-column d",
        "--subject-column 1 --ref-sys-column 2 --ref-dia-column 3 --sys-column 4 --dia-column 5",
    ] {
        assert_standard(&pairs(flags, header, ROWS));
    }
    pairs("", header, ROWS).assert_bad_input(&["no header", "--ref-sys-column"]);

    pairs("--ref-sys-column j,x --sys-column s", "ID,J,S", SYSTOLIC)
        .assert_bad_input(&["--ref-sys-column", "no column \"x\""]);

    // The diastolic follows the systolic that was chosen, and not the better name.
    let header = "ID,Manual SBP,Manual DBP,Acme_SBP,Acme_DBP,Device SBP,Device DBP";
    let run = pairs("--sys-column acme_sbp", header, &with(ROWS, "130,60"));
    assert_standard(&run);
    run.assert_says(&["not using columns 6 \"Device SBP\", 7 \"Device DBP\""]);

    for (flags, cause) in [
        ("--sys-column 9", "no column \"9\""),
        ("--sys-column 4,5", "takes one column"),
        ("--ref-sys-column 2,4,5", "one or two"),
        ("--ref-sys-column 2 --sys-column 2", "given twice"),
        ("--file-column 1", "for an index"),
    ] {
        pairs(flags, STANDARD, ROWS).assert_bad_input(&[cause]);
    }
    // The first row of a table without a header must not be lost as one.
    bp(
        "validate --pairs - --subject-column 1 --ref-sys-column 2 --sys-column 3",
        SYSTOLIC,
    )
    .assert_bad_input(&["no header"]);
}

#[test]
fn names_that_could_mean_two_things_are_refused_with_the_flag() {
    for (names, flag) in [
        (
            "Ref SBP before,Ref DBP before,Ref SBP after,Ref DBP after,SBP,DBP",
            "--ref-sys-column",
        ),
        (
            "Ref SBP,Ref DBP,Ref SBP 2 min,Ref DBP 2 min,SBP,DBP",
            "--ref-sys-column",
        ),
        (
            "Manual SBP,Manual DBP,Doppler SBP,Doppler DBP,SBP,DBP",
            "--ref-sys-column",
        ),
        (
            "ref_sys1,ref_dia1,ref_sys2,ref_dia2,device_sys1,device_dia1",
            "--ref-sys-column",
        ),
        (
            "obs1_sys,obs1_dia,obs2_sys,x,device_sys,device_dia",
            "--ref-dia-column",
        ),
        (
            "Manual SBP,Manual DBP,SBP,DBP,Device SBP,Device DBP",
            "--sys-column",
        ),
        (
            "Manual SBP,Manual DBP,SBP,DBP,Acme SBP,Acme DBP",
            "--sys-column",
        ),
        (
            "Manual SBP,Manual DBP,Test 1 SBP,Test 1 DBP,Test 2 SBP,Test 2 DBP",
            "--sys-column",
        ),
        (
            "Manual SBP,Manual DBP,x,y,Device SBP,Acme DBP",
            "--dia-column none",
        ),
        ("SBP,DBP,x,y,Device SBP,Device DBP", "--ref-sys-column"),
        (
            "Manual SBP,Manual DBP,x,y,Device SBP error,Device DBP error",
            "--sys-column",
        ),
    ] {
        pairs("", &format!("ID,{names}"), OBSERVED).assert_bad_input(&[flag]);
    }
}

#[test]
fn two_columns_for_the_subject_must_group_the_rows_alike() {
    let header = "ID,Patient,ref_sys,ref_dia,sys,dia";
    let named = ROWS.replace("a,", "1,Ann,").replace("b,", "2,Bo,");
    assert_standard(&pairs("", header, &named));
    let numbered = named.replace("1,Ann,118", "3,Ann,118");
    pairs("", header, &numbered).assert_bad_input(&["line 4", "--subject-column"]);
    assert_standard(&pairs("--subject-column patient", header, &numbered));
}

#[test]
fn a_column_that_looks_like_a_pressure_is_used_or_named() {
    for (names, cells) in [
        ("Entry SBP", "x"),
        ("device_sys,device_dia", "130,85"),
        ("ref_sys2", "130"),
        // Numbered on both sides, these are a second measurement and no second observer.
        ("ref_sys2,ref_dia2,sys2,dia2", "130,85,131,84"),
        ("obs1_sys,obs1_dia,obs2_sys,obs2_dia", "130,85,131,84"),
        ("observer_2", "130"),
        ("MAP", "95"),
        ("J", "130/85"),
    ] {
        let run = pairs("", &format!("{STANDARD},{names}"), &with(ROWS, cells));
        assert_standard(&run);
        for name in names.split(',') {
            run.assert_says(&["not using", &format!("\"{name}\""), "--ref-sys-column"]);
        }
    }
    pairs("", &format!("{STANDARD},"), &with(ROWS, "130")).assert_says(&["column 6 (unnamed)"]);
    let header = format!("{STANDARD},Age,Heart rate,Observer,Device ID,Diabetes,Visit");
    assert_eq!(
        pairs("", &header, &with(ROWS, "54,72,JB,101,1,2")).stderr,
        ""
    );
}

#[test]
fn two_observers_are_averaged_and_their_disagreements_reported() {
    let by_flags = "--ref-sys-column j,r --ref-dia-column 3 --ref-dia-column 5";
    for (flags, header) in [
        ("", "subject,ref_sys,ref_dia,ref_sys2,ref_dia2,sys,dia"),
        ("", "ID,SBP_obs1,DBP_obs1,SBP_obs2,DBP_obs2,SBP,DBP"),
        (
            "",
            "ID,Observer 2 SBP,Observer 2 DBP,Observer 1 SBP,Observer 1 DBP,Test SBP,Test DBP",
        ),
        (
            "",
            "ID,NurseA_sys,NurseA_dia,NurseB_sys,NurseB_dia,dut_sys,dut_dia",
        ),
        (by_flags, "ID,J,j low,R,r low,sys,dia"),
    ] {
        let run = pairs(flags, header, OBSERVED);
        assert_standard(&run);
        let observers = &run.json()["observers"];
        let found = ["pairs", "disagreements", "lines"].map(|key| observers[key].clone());
        assert_eq!(found, [json!(4), json!(2), json!([3, 4])], "{header}");
    }
    assert_eq!(
        pairs("", STANDARD, ROWS).json().get("observers"),
        Some(&Value::Null)
    );

    let header = "ID,obs1_sys,obs1_dia,obs2_sys,obs2_dia,sys,dia";
    let text = format!("{header}\n{OBSERVED}");
    let told = "over 4 mmHg in 2 of 4 pairs, which stay in the figures: lines 3-4";
    let (run, page) = reported(&text);
    run.assert_prints(&[told, "mean of two observers"]);
    assert!(page.contains(told));

    let lone = pairs("", header, &OBSERVED.replace("118,78,122,82", ",,120,80"));
    assert_standard(&lone);
    lone.assert_says(&["only one observer", "lines: 2"]);
    assert_eq!(lone.json()["observers"]["pairs"], 3);
}

#[test]
fn a_header_may_have_two_rows() {
    let header = "ID,Observer 1,,Observer 2,,Device,\n,SBP,DBP,SBP,DBP,SBP,DBP";
    let run = pairs("", header, OBSERVED);
    assert_standard(&run);
    assert_eq!(run.json()["observers"]["lines"], json!([4, 5]));
    // Labels that do not start at their first column would be given to the wrong ones.
    pairs("", ",,Observer,,Device\nID,SBP,DBP,SBP,DBP", ROWS)
        .assert_bad_input(&["--ref-sys-column"]);
}

/// The run that prints text, and its report.
fn reported(pairs: &str) -> (Run, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("pairs.csv"), pairs).unwrap();
    let run = bp_in(&folder, "validate --pairs pairs.csv --report page.html");
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    (run, page)
}

#[test]
fn systolic_alone_gives_no_diastolic_figure() {
    let both = pairs("", STANDARD, ROWS).json();
    let left_empty = "a,120,80,122,\nb,150,95,156,NA\na,118,78,122,\nb,140,90,,\n";
    let one_sided = pairs(
        "",
        "ID,Doppler SBP,Device SBP,Device DBP",
        &with(SYSTOLIC, "70"),
    );
    one_sided.assert_says(&["not using column 4"]);
    for run in [
        pairs("", "subject,ref_sys,sys", SYSTOLIC),
        pairs("--ref-sys-column j --sys-column s", "ID,J,S", SYSTOLIC),
        pairs("--dia-column none", STANDARD, ROWS),
        pairs("", STANDARD, left_empty),
        one_sided,
    ] {
        let document = run.json();
        assert_eq!(document["systolic"], both["systolic"]);
        // Errors of 2, 6 and 4, and a refusal.
        assert_eq!(document["cost"], (2.0 + 6.0 + 4.0 + 25.0) / 4.0);
        for key in ["diastolic", "both_within", "rms"] {
            assert_eq!(document.get(key), Some(&Value::Null), "{key}");
        }
        assert!(!document["protocols"].to_string().contains("diastolic"));
    }
    let (run, page) = reported(&format!("subject,ref_sys,sys\n{SYSTOLIC}"));
    run.assert_prints(&["systolic pressure alone", "+4.0"]);
    assert!(!run.stdout.contains("diastolic"), "{run:?}");
    assert!(page.contains("systolic pressure alone") && page.contains("[\"mean\",\"+4.0\"]"));
    pairs("", "subject,ref_sys,sys", "a,120,0\n")
        .assert_bad_input(&["line 2", "between 1 and 400"]);
}

/// A folder with one recording, `a.csv`, and this index.
fn indexed(index: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.csv"), clean()).unwrap();
    fs::write(folder.path().join("index.csv"), index).unwrap();
    folder
}

#[test]
fn an_index_may_have_two_observers_or_systolic_alone() {
    let validate = |folder: &TempDir, flags: &str| {
        bp_in(folder, &format!("validate index.csv --json {flags}")).json()
    };
    let calibrate = "calibrate --estimator slope index.csv";
    let expected = validate(&indexed("file,subject,sys,dia\na.csv,a,120,80\n"), "");
    let by_flags = "--file-column 1 --subject-column 2 --ref-sys-column 3,5 --ref-dia-column 4,6";
    for (flags, header) in [
        ("", "file,subject,sys,dia,sys2,dia2"),
        (
            "",
            "Recording,Patient,Obs 1 SBP,Obs 1 DBP,Obs 2 SBP,Obs 2 DBP",
        ),
        (by_flags, "u,v,w,x,y,z"),
    ] {
        let folder = indexed(&format!("{header}\na.csv,a,117,79,123,81\n"));
        let document = validate(&folder, flags);
        assert_eq!(document["estimators"], expected["estimators"], "{header}");
        assert_eq!(document["observers"]["lines"], json!([2]));
        bp_in(&folder, &format!("{calibrate} {flags}")).assert_says(&["in 1 of 1 pairs"]);
    }

    let folder = indexed("file,subject,sys\na.csv,a,120\n");
    let document = validate(&folder, "");
    assert_eq!(document["systolic"], expected["systolic"]);
    assert_eq!(document.get("diastolic"), Some(&Value::Null));
    for arguments in [calibrate, "validate index.csv --ratio-grid"] {
        bp_in(&folder, arguments).assert_bad_input(&["needs diastolic references"]);
    }
}
