//! A folder of arterial waveforms as a cohort.

use std::fs;

use tempfile::TempDir;

use crate::run::{Run, bp_in};

/// Eight beats at 60 a minute and 100 Hz, with a straight upstroke and run-off.
fn waveform(systolic: f32, diastolic: f32) -> String {
    let row = |n: u16| {
        let phase = f32::from(n % 100);
        let height = (phase / 15.0).min((100.0 - phase) / 85.0);
        let pressure = diastolic + (systolic - diastolic) * height;
        format!("{},{pressure}\n", f32::from(n) / 100.0)
    };
    format!(
        "time_s,arterial_mmhg\n{}",
        (0..800).map(row).collect::<String>()
    )
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn compare(folder: &TempDir, flags: &str) -> Run {
    bp_in(
        folder,
        &format!("compare --cuff-only --waveforms . {flags}"),
    )
}

#[test]
fn subjects_replay_the_waveforms_in_turn_and_other_files_are_skipped() {
    let folder = folder(&[
        ("b.csv", &waveform(170.0, 90.0)),
        ("a.csv", &waveform(110.0, 70.0)),
        ("index.csv", "file,sys,dia\na.csv,110,70\n"),
        ("plot.png", "\u{89}PNG\r\n\0\0\0"),
    ]);
    fs::create_dir(folder.path().join("more")).unwrap();
    let run = compare(&folder, "--subjects 3 --scenario textbook-arteries --csv -");
    run.assert_says(&["index.csv: skipped", "plot.png: skipped", "more: skipped"]);
    let rows: Vec<_> = run.stdout.lines().skip(1).collect();
    assert_eq!(rows.len(), 3);
    for (row, truth) in rows
        .iter()
        .zip([",110.00,70.00,", ",170.00,90.00,", ",110.00,70.00,"])
    {
        assert!(row.contains(truth), "{row}");
    }
    compare(&folder, "--subjects 3").assert_prints(&["replaying 2 waveforms"]);
    assert_eq!(
        compare(&folder, "--subjects 3 --json").json()["waveforms"],
        2
    );
    assert_eq!(
        compare(&folder, "--subjects 1 --json").json()["waveforms"],
        1
    );
}

#[test]
fn an_unusable_waveform_or_folder_is_named() {
    let good = waveform(120.0, 80.0);
    for (text, cause) in [
        (format!("{good}8.00,high\n"), "line 802"),
        (waveform(80.0, 80.0), "three beats"),
        (waveform(82.0, 80.0), "diastolic"),
    ] {
        compare(&folder(&[("a.csv", &good), ("bad.csv", &text)]), "")
            .assert_bad_input(&["bad.csv", cause]);
    }
    compare(&folder(&[("a.csv", &good)]), "--csv a.csv").assert_bad_input(&["--csv"]);
    let empty = folder(&[("notes.txt", "none")]);
    compare(&empty, "").assert_bad_input(&["no file in it is a waveform"]);
    bp_in(&empty, "compare --waveforms absent").assert_bad_input(&["--waveforms absent"]);
}

#[test]
fn a_calibration_counts_each_waveform_as_one_subject() {
    let folder = folder(&[
        ("a.csv", &waveform(110.0, 70.0)),
        ("b.csv", &waveform(170.0, 90.0)),
    ]);
    let run = bp_in(
        &folder,
        "calibrate --estimator fixed-ratio --waveforms . --subjects 40 --json",
    );
    let document = run.json();
    assert_eq!(run.status, 1, "two people are too few: {run:?}");
    assert_eq!(document["subjects"], 2);
    assert_eq!(document["waveforms"], 2);
}
