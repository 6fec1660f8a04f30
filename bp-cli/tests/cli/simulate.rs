//! Synthetic recordings, and what `bp analyze` reads in them.

use std::fs;

use bp_sim::Scenario;
use serde_json::Value;

use crate::run::{Run, analyze, assert_close, bp, bp_in, command, feed};

/// An estimator's error on one subject is several mmHg, and a flag that did nothing is tens.
const TOLERANCE: f64 = 10.0;

/// Systolic, diastolic and pulse in a truth's document.
fn truth(run: &Run) -> [f64; 3] {
    let document = run.json();
    ["systolic", "diastolic", "pulse_bpm"].map(|field| document[field].as_f64().unwrap())
}

#[test]
fn a_recording_reads_back_near_the_pressures_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let run = bp_in(
        &folder,
        "simulate --sys 150 --dia 100 --pulse 90 -o arm.csv --json",
    );
    assert_close(truth(&run), [150.0, 100.0, 90.0], 3.0);
    run.assert_prints(&["not clinical accuracy"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    let text = fs::read_to_string(folder.path().join("arm.csv")).unwrap();
    assert!(text.starts_with("time_s,cuff_mmhg\n0.000,"));
    let read = analyze("", &text);
    assert_close(read.reading(), truth(&run), TOLERANCE);
    assert_eq!(read.stderr, "");
    analyze("--estimator korotkoff", text).assert_no_reading(&["no microphone"]);
}

#[test]
fn a_recording_with_sound_reads_back_by_ear_and_by_cuff() {
    let run = bp("simulate --sys 130 --dia 85 --pulse 70 --sound -o -", "");
    run.assert_says(&["truth: 1", "not clinical accuracy"]);
    assert!(run.stdout.starts_with("time_s,cuff_mmhg,sound\n0.000,"));
    assert!(run.stdout.lines().nth(2).unwrap().starts_with("0.001,"));
    for estimator in ["korotkoff", "fixed-ratio"] {
        let read = analyze(&format!("--estimator {estimator}"), &run.stdout);
        assert_close(read.reading(), [130.0, 85.0, 70.0], TOLERANCE);
    }
}

#[test]
fn the_same_flags_give_the_same_file_and_each_flag_another() {
    let file = |flags: &str| {
        let run = bp(&format!("simulate -o - {flags}"), "");
        assert_eq!(run.status, 0, "{run:?}");
        run.stdout
    };
    assert_eq!(file(""), file("--scenario general --seed 1 --index 0"));
    let flags = [
        "--law babbs --sweep linear",
        "--law fisk --sweep linear",
        "--law babbs --sweep exponential",
        "--seed 2",
        "--index 1",
        "--scenario tremor",
        "--sys 70",
        "--dia 130",
        "--rate 60",
        "--sweep stepped",
        "--step 10",
        "--sweep stepped --step 9",
        "--sweep-rate 6",
        "--top 220",
        "--bottom 20",
    ];
    let files: std::collections::BTreeSet<_> = flags.map(file).into();
    assert_eq!(files.len(), flags.len());
    assert_eq!(
        analyze("", file("--sweep inflating")).measurements()[0]["sweep"],
        "inflation"
    );
}

#[test]
fn every_listed_scenario_gives_a_file_that_is_read() {
    let listed = bp("simulate --list-scenarios --json", "").json();
    let names: Vec<&Value> = listed["scenarios"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| &one["name"])
        .collect();
    let (expected, summaries): (Vec<_>, Vec<_>) = Scenario::ALL
        .iter()
        .map(|one| (one.name(), one.summary()))
        .unzip();
    assert_eq!(names, expected);
    bp("simulate --list-scenarios", "").assert_prints(&summaries);
    for scenario in Scenario::ALL {
        let read = analyze(
            "",
            bp(&format!("simulate -o - --scenario {scenario}"), "").stdout,
        );
        assert!(!read.measurements().is_empty(), "{scenario}: {read:?}");
    }
    bp("simulate -o - --scenario neonate", "").assert_says(&["--patient neonate"]);
}

#[test]
fn a_waveform_and_intervals_are_replayed() {
    let folder = tempfile::tempdir().unwrap();
    let replay = |flag: &str, text: &str| {
        fs::write(folder.path().join("in.csv"), text).unwrap();
        bp_in(
            &folder,
            &format!("simulate -o out.csv --json {flag} in.csv"),
        )
    };
    // A sawtooth from 70 to 110 mmHg, once a second, that starts between two beats.
    let row = |at: u32| {
        let mmhg = (70 + 4 * (at % 50)).min(120 - at % 50);
        format!("{},{mmhg}\n", f64::from(at) / 50.0)
    };
    let waveform = "time_s,arterial_mmhg\n".to_owned() + &(25..300).map(row).collect::<String>();
    assert_close(
        truth(&replay("--waveform", &waveform)),
        [110.0, 70.0, 60.0],
        0.5,
    );
    replay("--waveform", &(waveform + "9,70\n")).assert_bad_input(&["line 277", "evenly"]);
    for (rows, cause) in [
        ("0,80\n0.01,1e39\n", "line 3: the pressure is too large"),
        ("0,80\n0,120\n", "no sample rate"),
        ("0,80\n1e300,120\n", "no sample rate"),
    ] {
        replay("--waveform", &format!("time_s,arterial_mmhg\n{rows}")).assert_bad_input(&[cause]);
    }

    for text in ["0.5\n0.7\n", "rr_ms\n500\n700\n", "500 700"] {
        assert!(
            (truth(&replay("--intervals", text))[2] - 100.0).abs() < 1.0,
            "{text}"
        );
    }
    replay("--intervals", "0.5,0.5\n1.2,0.7\n").assert_bad_input(&["one interval on each line"]);
    replay("--intervals", "500\n0.7\n").assert_bad_input(&["between 0.1 and 10"]);
    replay("--intervals", "0.8\n1e39\n").assert_bad_input(&["line 2: the interval is too large"]);
    bp_in(&folder, "simulate --intervals in.csv -o ./in.csv").assert_bad_input(&["overwrite"]);
}

#[test]
fn impossible_parameters_name_what_is_valid_and_leave_the_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("arm.csv");
    fs::write(&path, "precious").unwrap();
    for (flags, valid) in [
        (
            "--sys 80 --dia 120",
            "80/120: diastolic (mmHg) must be between 10 and 75",
        ),
        ("--sys NaN", "between 30 and 300"),
        ("--pulse -3", "between 25 and 240"),
        ("--rate 0", "10..=8000"),
        ("--sweep-rate 0", "between 1 and 50"),
        ("--sound --rate 100", "1000"),
        ("--scenario mars", "stiff-arteries"),
        ("--law hooke", "babbs"),
        ("--sweep linear --step 9", "--sweep stepped"),
        ("--sweep up", "hand-bled"),
    ] {
        bp_in(&folder, &format!("simulate -o arm.csv {flags}")).assert_bad_input(&[valid]);
    }
    bp_in(&folder, "simulate").assert_bad_input(&["--output"]);
    bp_in(&folder, "simulate -o - --json").assert_bad_input(&["standard output"]);
    bp_in(&folder, "simulate -o none/arm.csv")
        .assert_bad_input(&["none/arm.csv", "no such folder"]);
    bp_in(&folder, "simulate -o .").assert_bad_input(&["cannot write"]);
    assert_eq!(fs::read_to_string(path).unwrap(), "precious");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        feed(command("simulate -o -").stdout(writer), |_| Ok(())).status,
        0
    );
}
