//! `bp measure --port` against the STM32F407's firmware, through the UART that QEMU emulates.

mod emulator;

use serde_json::json;

use super::{assert_reads_the_subject, measure};
use emulator::{Emulator, State};

/// The monitor is idle, and its cuff is truly empty.
#[track_caller]
fn assert_at_rest(now: &State) {
    let at_rest = now.is("idle") && now.released && !now.blue;
    assert!(at_rest && now.mmhg < 5.0, "{now:?}");
}

/// A host is refused with `cause`. No time passes for the monitor.
#[track_caller]
fn assert_refused(monitor: &Emulator, flags: &str, cause: &str) {
    let run = measure(&monitor.cable.path, flags);
    assert_eq!(run.status, 2, "{run:?}");
    run.assert_says(&[cause]);
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn a_host_gets_the_reading_that_the_display_shows() {
    let mut monitor = Emulator::ready(None);
    let (mut host, mut held) = (monitor.host(""), 0);
    monitor.serve_until(&mut host, |now| {
        // Between the steps of a deflation the pressure moves only with the pulse.
        let shown = now.lcd[0].split_whitespace().nth(1).unwrap();
        let close = (shown.parse::<f32>().unwrap() - now.mmhg).abs() < 4.0;
        held += u32::from(now.is("deflating") && close && now.lcd[1] == "keep still");
        false
    });
    assert!(held > 20, "the display had the pressure {held} times");
    let run = monitor.serve(host);
    let (result, now) = (run.json(), monitor.state.clone());
    assert_eq!(run.status, 0, "{run:?}");
    let reading = &result["reading"];
    assert_reads_the_subject(reading);
    let losses = result["link"].as_object().unwrap();
    assert!(losses.values().all(|count| count == 0), "{result}");

    assert_at_rest(&now);
    let shown = now.lcd[1].strip_suffix(" mmHg").unwrap().split('/');
    for (shown, name) in shown.zip(["systolic", "diastolic"]) {
        let difference = shown.parse::<f64>().unwrap() - reading[name].as_f64().unwrap();
        assert!(difference.abs() < 0.56, "{now:?}, {reading}");
    }
    assert_eq!(now.lcd[2], reading["verdict"]);
    assert!(now.lcd[3].starts_with("pulse "), "{now:?}");
    assert!(now.green && !now.orange && !now.red, "{now:?}");
    // Neither the display nor the host has moved a tick, or fed the watchdog between two.
    assert_eq!(now.feed_gaps_us, [10_000; 2]);

    // The host got no text, and the console comes back when the host is gone.
    monitor.await_text("self-test passed: ready\r\n");
    for letter in "+++++s".chars() {
        monitor.send(letter);
    }
    let said = monitor.await_text("the host has gone\r\nmeasuring: keep still");
    assert!(!said.contains("reading: "));
    assert_eq!(monitor.state.lcd[1], "keep still");
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn corrupt_bytes_both_ways_are_counted_and_change_no_reading() {
    let [clean, spoilt] = [None, Some([997, 31])].map(|flips| {
        let mut monitor = Emulator::ready(flips);
        let result = monitor.serve(monitor.host("")).json();
        assert_at_rest(&monitor.state);
        result
    });
    assert_reads_the_subject(&spoilt["reading"]);
    assert_eq!(spoilt["reading"], clean["reading"]);
    for name in [
        "corrupt_frames_received",
        "corrupt_frames_sent",
        "lost_samples",
    ] {
        assert!(spoilt["link"][name].as_u64().unwrap() > 0, "{spoilt}");
    }
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn a_cut_link_ends_with_the_cuff_released() {
    let mut monitor = Emulator::ready(None);
    let mut host = monitor.host("--inflate-to 220");
    assert!(monitor.serve_until(&mut host, |now| now.is("deflating")));
    assert!(monitor.await_request(&mut host));
    monitor.cable.cut();
    // It goes on for 1.5 s, and has let go after 3 s.
    let states = ['+'; 6].map(|step| monitor.send(step).clone());
    let (before, after) = (&states[2], &states[5]);
    assert!(before.is("deflating") && before.mmhg > 190.0, "{states:?}");
    assert!(after.is("releasing") && after.released, "{states:?}");
    assert_at_rest(monitor.run_until(|now| now.lcd[1] == "stopped"));
    monitor.await_text("the host has gone\r\nstopped");
    let run = host.finish();
    assert_eq!(run.json()["outcome"], "link-lost", "{run:?}");
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn either_button_stops_a_hosts_measurement() {
    for button in ['s', 'a'] {
        let mut monitor = Emulator::ready(None);
        let mut host = monitor.host("");
        assert!(monitor.serve_until(&mut host, |now| now.mmhg > 80.0));
        assert!(monitor.await_request(&mut host));
        assert!(monitor.send(button).released);
        assert_eq!(monitor.serve(host).json()["outcome"], "cancelled");
        assert_at_rest(&monitor.state);
    }
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn a_button_measures_without_a_host_and_the_console_has_the_result() {
    let mut monitor = Emulator::ready(None);
    monitor.send('s');
    let now = monitor.run_until(|now| now.is("idle")).clone();
    assert_at_rest(&now);
    let said = monitor.await_text(" a minute");
    assert!(said.starts_with("self-test: the cuff will fill"), "{said}");
    assert!(said.contains(&format!("reading: {}", now.lcd[1])), "{said}");
    let (systolic, diastolic) = now.lcd[1]
        .trim_end_matches(" mmHg")
        .split_once('/')
        .unwrap();
    let [systolic, diastolic] = [systolic, diastolic].map(|mmhg| mmhg.parse::<f64>().unwrap());
    assert_reads_the_subject(&json!({"systolic": systolic, "diastolic": diastolic}));
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn a_host_cannot_get_round_the_self_test() {
    let mut monitor = Emulator::start('p', None);
    let feeds = monitor.run_until(|now| now.is("inflating")).feeds;
    assert_refused(&monitor, "", "has not passed its self-test");
    // Requests without ticks do not feed the watchdog.
    assert_eq!(monitor.send('?').feeds, feeds);

    monitor.send('s');
    assert_at_rest(monitor.run_until(|now| now.lcd[1] == "stopped"));
    for flags in ["", "--mode leak-test", "--mode continuous"] {
        assert_refused(&monitor, flags, "has not passed its self-test");
    }
    assert_eq!(monitor.serve(monitor.host("--mode self-test")).status, 0);
    let mut host = monitor.host("");
    assert!(monitor.serve_until(&mut host, |now| now.mmhg > 80.0));
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn after_the_watchdog_a_host_must_wait_for_a_button() {
    let mut monitor = Emulator::start('w', None);
    monitor.await_text("the watchdog restarted the monitor");
    for flags in ["", "--mode self-test", "--self-test"] {
        assert_refused(&monitor, flags, "press its button");
    }
    let feeds = monitor.state.feeds;
    let now = monitor.run_until(|now| now.feeds > feeds + 1000);
    assert!(now.red && now.peak_mmhg < 3.0, "{now:?}");
    assert_eq!(now.lcd[1], "restarted");

    monitor.send('a');
    assert_refused(&monitor, "", "has not passed its self-test");
    assert!(!monitor.run_until(|now| now.lcd[2] == "ready").red);
    let mut host = monitor.host("");
    assert!(monitor.serve_until(&mut host, |now| now.mmhg > 80.0));
}

#[test]
#[ignore = "needs QEMU and the image: run .ci/emulated"]
fn an_alarm_reaches_the_host_and_the_display() {
    let mut monitor = Emulator::ready(None);
    let mut host = monitor.host("");
    assert!(monitor.serve_until(&mut host, |now| now.is("deflating")));
    monitor.send('k');
    assert_eq!(monitor.serve(host).json()["fault"], "blockage");
    let now = &monitor.state;
    assert_eq!(now.lcd[1..], ["ALARM", "blockage", "take the cuff off"]);
    assert!(now.released && !now.green, "{now:?}");
}
