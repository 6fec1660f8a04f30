//! A cuff that is held at a few pressures.

use serde_json::Value;

use crate::run::{bp, bp_in};

fn off_by(found: &Value, truth: &Value) -> f64 {
    let error = |key: &str| (found[key].as_f64().unwrap() - truth[key].as_f64().unwrap()).abs();
    error("systolic").max(error("diastolic"))
}

#[test]
fn a_held_recording_is_recognised_and_shows_its_pulse() {
    let folder = tempfile::tempdir().unwrap();
    let truth = bp_in(&folder, "simulate --scenario held --sound -o a.csv --json").json();
    let cycle = &bp_in(&folder, "analyze a.csv --json").measurements()[0];
    assert!(off_by(&cycle["held"], &truth) < 8.0, "{cycle}");
    assert_eq!(cycle["held"]["holds"].as_array().unwrap().len(), 8);
    assert_eq!(cycle["readings"].as_array().unwrap().len(), 1);
    let wave = &cycle["pulse_wave"];
    let beat_s = wave["shape_mmhg"].as_array().unwrap().len() as f64 / 100.0;
    assert!((60.0 / beat_s - truth["pulse_bpm"].as_f64().unwrap()).abs() < 5.0);
    bp_in(&folder, "analyze a.csv").assert_prints(&[
        "held (experimental)",
        "pulse wave (experimental)",
        "augmentation index",
        "second sensor",
    ]);
}

#[test]
fn a_sweep_has_neither_and_holds_without_sound_have_only_the_pulse() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, has_pulse) in [("--sound", false), ("--scenario held", true)] {
        bp_in(&folder, &format!("simulate {flags} -o a.csv --json")).json();
        let cycle = &bp_in(&folder, "analyze a.csv --json").measurements()[0];
        assert!(cycle["held"].is_null());
        assert_eq!(cycle["pulse_wave"].is_object(), has_pulse);
    }
}

#[test]
fn the_controller_reads_at_held_pressures_and_takes_no_sweep() {
    let run = bp("measure --simulate --mode held --json", "").json();
    assert!(off_by(&run["reading"], &run["truth"]) < 10.0, "{run}");
    bp("measure --simulate --mode held --step 6", "").assert_bad_input(&["makes no sweep"]);
}
