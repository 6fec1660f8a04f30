//! `bp measure --port` against `bp device --simulate`.

mod bench;
mod firmware;
mod live;

use std::fs;
use std::path::Path;

use bp_hal::link::{Decoder, Frame, Report};
use serde_json::{Value, json};

use crate::run::{Run, bp, bp_in};
use bench::{Beside, Cable, device, flip_every};

const SUBJECT: &str = "--sys 135 --dia 85 --speed 40";

fn measure(port: &str, flags: &str) -> Run {
    bp(&format!("measure --port {port} --json {flags}"), "")
}

#[track_caller]
fn assert_reads_the_subject(reading: &Value) {
    let error = |name: &str, truth: f64| (reading[name].as_f64().unwrap() - truth).abs();
    assert!(
        error("systolic", 135.0) < 10.0 && error("diastolic", 85.0) < 10.0,
        "{reading}"
    );
}

/// The time and the pressure of each row.
fn rows(path: &Path) -> Vec<(f64, f64)> {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.ends_with('\n'));
    let row = |line: &str| {
        let (time, mmhg) = line.split_once(',').unwrap();
        (time.parse().unwrap(), mmhg.parse().unwrap())
    };
    text.lines().skip(1).map(row).collect()
}

#[test]
fn a_measurement_is_made_and_its_recording_reads_alike() {
    for sound in ["", "--sound"] {
        let (folder, (_device, port)) = (
            tempfile::tempdir().unwrap(),
            device(&format!("{SUBJECT} {sound}")),
        );
        let flags = "--json --record a.csv --inflate-to 190 --bleed-rate 4";
        let run = bp_in(&folder, &format!("measure --port {port} {flags}"));
        let result = run.json();
        assert_eq!(
            (run.status, &result["outcome"]),
            (0, &json!("reading")),
            "{run:?}"
        );
        assert_reads_the_subject(&result["reading"]);
        assert!(
            (188.0..200.0).contains(&result["peak_mmhg"].as_f64().unwrap()),
            "{result}"
        );
        assert!(result["final_mmhg"].as_f64().unwrap() < 3.0);
        let names = [
            "corrupt_frames_received",
            "corrupt_frames_sent",
            "lost_events",
            "lost_samples",
        ];
        assert!(
            names.iter().all(|name| result["link"][name] == 0),
            "{result}"
        );

        let estimator = if sound.is_empty() {
            "robust"
        } else {
            "korotkoff"
        };
        let again = bp_in(
            &folder,
            &format!("analyze a.csv --json --estimator {estimator}"),
        );
        assert_reads_the_subject(&again.measurements()[0]["readings"][0]);
    }
}

#[test]
fn one_host_after_another_gets_each_mode() {
    let (_device, port) = device("--speed 200");
    for (flags, outcomes) in [
        ("--mode self-test", "self-test-passed"),
        ("--mode average", "reading reading reading reading"),
        ("--self-test", "self-test-passed reading"),
        ("--mode leak-test --duration 5 --inflate-to 60", "leak-rate"),
    ] {
        let result = measure(&port, flags).json();
        let events = result["events"].as_array().unwrap().iter();
        let found: Vec<_> = events.map(|one| one["outcome"].as_str().unwrap()).collect();
        assert_eq!(found.join(" "), outcomes, "{result}");
    }
}

#[test]
fn an_injected_fault_is_reported_over_the_link() {
    let (_device, port) = device("--speed 40 --fault kinked-hose --fault-time 20");
    let run = measure(&port, "");
    assert_eq!(
        (run.status, &run.json()["fault"]),
        (1, &json!("blockage")),
        "{run:?}"
    );
}

#[test]
fn a_target_beyond_the_monitors_limit_is_refused_and_the_old_recording_stays() {
    let (folder, (_device, port)) = (tempfile::tempdir().unwrap(), device("--scenario neonate"));
    fs::write(folder.path().join("a.csv"), "old").unwrap();
    let run = bp_in(
        &folder,
        &format!("measure --port {port} --inflate-to 160 --record a.csv"),
    );
    assert_eq!(run.status, 2);
    run.assert_says(&["--inflate-to", "outside the monitor's limits"]);
    assert_eq!(
        fs::read_to_string(folder.path().join("a.csv")).unwrap(),
        "old"
    );
}

#[test]
fn corrupt_bytes_are_counted_and_change_no_reading() {
    let (_device, port) = device(SUBJECT);
    let cable = Cable::new(&port, flip_every(997), flip_every(31));
    let result = measure(&cable.path, "").json();
    assert_reads_the_subject(&result["reading"]);
    for name in [
        "corrupt_frames_received",
        "corrupt_frames_sent",
        "lost_samples",
    ] {
        assert!(result["link"][name].as_u64().unwrap() > 0, "{result}");
    }
}

#[test]
fn a_result_that_the_line_lost_is_asked_for_again() {
    let (_device, port) = device(SUBJECT);
    let (mut decoder, mut events) = (Decoder::new(), 0);
    let lose_two_events = move |bytes: &mut Vec<u8>| {
        for byte in std::mem::take(bytes) {
            if let Some(Ok(report)) = decoder.push(byte) {
                let is_event = matches!(report, Report::Event { .. });
                events += u8::from(is_event);
                if !is_event || events > 2 {
                    bytes.extend(Frame::new(&report).unwrap().bytes());
                }
            }
        }
    };
    let cable = Cable::new(&port, lose_two_events, |_| {});
    assert_reads_the_subject(&measure(&cable.path, "").json()["reading"]);
}

/// A slow sweep from a high pressure, which takes far longer than any test waits.
fn begin_a_long_measurement(port: &str, record: &Path) -> Beside {
    let flags = format!(
        "--json --inflate-to 220 --bleed-rate 1.5 --record {}",
        record.display()
    );
    let mut host = Beside::start(&format!("measure --port {port} {flags}"));
    host.until("deflating");
    host
}

#[test]
fn a_cut_link_ends_with_the_cuff_released_and_the_samples_kept() {
    let (folder, (mut device, port)) = (tempfile::tempdir().unwrap(), device("--speed 8"));
    let (cable, record) = (
        Cable::new(&port, |_| {}, |_| {}),
        folder.path().join("a.csv"),
    );
    let mut host = begin_a_long_measurement(&cable.path, &record);
    cable.cut();
    assert!(
        device
            .until_released()
            .iter()
            .any(|line| line == "host: gone")
    );
    let run = host.finish();
    assert_eq!(
        (run.status, &run.json()["outcome"]),
        (1, &json!("link-lost")),
        "{run:?}"
    );
    assert!(rows(&record).last().unwrap().1 > 150.0);
}

#[test]
fn an_unplugged_cable_loses_no_sample_that_arrived() {
    let (folder, (device, port)) = (tempfile::tempdir().unwrap(), device("--speed 8"));
    let record = folder.path().join("a.csv");
    let mut host = begin_a_long_measurement(&port, &record);
    drop(device);
    let result = host.finish().json();
    assert_eq!(result["outcome"], "link-lost");
    assert!(result["message"].as_str().unwrap().contains("unplugged"));
    let (rows, end_s) = (rows(&record), result["time_s"].as_f64().unwrap());
    assert!(
        (rows.len() as f64 / 100.0 - end_s).abs() < 0.1,
        "{} rows in {end_s} s",
        rows.len()
    );
}

#[test]
fn ctrl_c_releases_the_cuff_and_records_to_the_end() {
    let (folder, (mut device, port)) = (tempfile::tempdir().unwrap(), device("--speed 8"));
    let record = folder.path().join("a.csv");
    let mut host = begin_a_long_measurement(&port, &record);
    host.signal("INT");
    let run = host.finish();
    assert_eq!(
        (run.status, &run.json()["outcome"]),
        (1, &json!("cancelled")),
        "{run:?}"
    );
    device.until_released();
    let rows = rows(&record);
    assert!(rows.windows(2).all(|pair| pair[1].0 - pair[0].0 < 0.015));
    assert!(rows.iter().any(|row| row.1 > 215.0) && rows.last().unwrap().1 < 3.0);
}

#[test]
fn a_host_that_is_killed_leaves_the_cuff_released_and_the_port_free() {
    let (folder, (mut device, port)) = (tempfile::tempdir().unwrap(), device("--speed 8"));
    let record = folder.path().join("a.csv");
    let host = begin_a_long_measurement(&port, &record);
    measure(&port, "").assert_says(&["cannot open the serial port"]);
    drop(host);
    device.until_released();
    assert!(rows(&record).last().unwrap().1 > 150.0);
    assert_eq!(measure(&port, "--mode self-test").status, 0);
}

#[test]
fn a_port_without_a_monitor_is_an_error() {
    let (_device, port) = device("");
    let cable = Cable::new(&port, Vec::clear, Vec::clear);
    for (port, cause) in [(&*cable.path, "does not answer"), ("absent", "cannot open")] {
        let run = measure(port, "");
        assert_eq!(run.status, 2);
        run.assert_says(&[cause]);
    }
    measure(&port, "--fault leak").assert_says(&["cannot be used with"]);
}
