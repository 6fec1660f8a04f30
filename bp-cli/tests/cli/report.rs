//! `--report` and `--export`. The pages' controls are worked in `tests/browser`.

use std::fmt::Write;
use std::fs;

use tempfile::TempDir;

use crate::run::bp_in;

/// A folder that holds a simulated recording.
fn folder_with(name: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(bp_in(&folder, &format!("simulate -o {name}")).status, 0);
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_day_of_96_cycles_is_under_10_mb() {
    let folder = folder_with("one.csv");
    let one = read(&folder, "one.csv");
    let mut day = "time_s,cuff_mmhg\n".to_owned();
    for cycle in 0..96 {
        for (time, mmhg) in one.lines().skip(1).filter_map(|row| row.split_once(',')) {
            let time_s = f64::from(cycle) * 900.0 + time.parse::<f64>().unwrap();
            writeln!(day, "{time_s:.4},{mmhg}").unwrap();
        }
    }
    fs::write(folder.path().join("day.csv"), day).unwrap();
    assert_eq!(bp_in(&folder, "analyze day.csv --report r.html").status, 0);
    let page = read(&folder, "r.html");
    assert_eq!(page.matches("\"summary\":").count(), 96);
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
}

#[test]
fn the_export_agrees_with_the_result_and_holds_no_input_text() {
    let folder = folder_with("=1+1.csv");
    let run = bp_in(&folder, "analyze =1+1.csv --json --export out");
    let beats = read(&folder, "out/beats.csv").matches("accepted").count();
    assert_eq!(run.measurements()[0]["beats"], beats);
    let readings = read(&folder, "out/readings.csv");
    let systolic = readings.lines().nth(1).unwrap().split(',').nth(2).unwrap();
    assert!((systolic.parse::<f64>().unwrap() - run.reading()[0]).abs() < 0.06);
    assert!(read(&folder, "out/signals.csv").lines().count() > 1000);
    for name in ["signals", "beats", "envelope", "sound", "readings"] {
        assert!(!read(&folder, &format!("out/{name}.csv")).contains('='));
    }
}

#[test]
#[cfg(unix)]
fn names_stay_text() {
    let folder = folder_with("<img>.csv");
    assert_eq!(
        bp_in(&folder, "analyze <img>.csv --report r.html").status,
        0
    );
    let page = read(&folder, "r.html");
    assert!(page.contains("&lt;img&gt;.csv") && !page.contains("<img"));
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = folder_with("beats.csv");
    let recording = read(&folder, "beats.csv");
    let index = "file,subject,sys,dia\na.html,a,120,80\n";
    fs::write(folder.path().join("a.html"), &recording).unwrap();
    fs::write(folder.path().join("index.html"), index).unwrap();
    for command in [
        "analyze a.html --report ./a.html",
        "analyze a.html --report beats.csv",
        "analyze beats.csv --export .",
        "analyze beats.csv --sound-file a.html --report a.html",
        "validate index.html --report index.html",
        "validate index.html --report a.html",
        "analyze beats.csv --export missing/..",
        "analyze beats.csv --export new --report new",
        "compare --csv new --report ./new",
        "measure --simulate --trace new --report new",
    ] {
        bp_in(&folder, command).assert_bad_input(&["would overwrite"]);
    }
    assert_eq!(read(&folder, "beats.csv"), recording);
    assert_eq!(read(&folder, "a.html"), recording);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn a_failed_run_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "analyze none.csv --report r.html --export out").assert_bad_input(&["none.csv"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_reference_needs_both_pressures_and_a_report() {
    let folder = folder_with("a.csv");
    for (flags, cause) in [
        ("--ref-sys 120 --ref-dia 80", "--report"),
        ("--ref-sys 120 --report r.html", "--ref-dia"),
        (
            "--ref-sys 80 --ref-dia 120 --report r.html",
            "must be above",
        ),
    ] {
        bp_in(&folder, &format!("analyze a.csv {flags}")).assert_bad_input(&[cause]);
    }
}

#[test]
fn the_polynomial_that_is_drawn_is_the_one_that_is_read() {
    let folder = folder_with("a.csv");
    for degree in [4, 8] {
        let flags =
            format!("--estimator fixed-ratio --set envelope=polynomial --set degree={degree}");
        let run = bp_in(
            &folder,
            &format!("analyze a.csv --json --report r.html {flags}"),
        );
        let page = read(&folder, "r.html");
        let (_, rest) = page.split_once("\"polynomial\":").unwrap();
        let mut values = serde_json::Deserializer::from_str(rest).into_iter();
        let curve: Vec<[f64; 2]> = values.next().unwrap().unwrap();
        let peak = curve.iter().map(|at| at[1]).fold(0.0, f64::max);
        for (mmhg, ratio) in run.reading().into_iter().zip([0.5, 0.8]) {
            let after = curve.partition_point(|at| at[0] < mmhg);
            let ([x0, y0], [x1, y1]) = (curve[after - 1], curve[after]);
            let height = y0 + (y1 - y0) * (mmhg - x0) / (x1 - x0);
            assert!((height / peak - ratio).abs() < 0.005, "{height} of {peak}");
        }
    }
}
