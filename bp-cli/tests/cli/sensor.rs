//! A sensor's offset, sign, ceiling and rate, as a user of the command meets them.

use serde_json::{Value, json};

use crate::run::{Run, analyze};
use crate::signal::{self, Cycle, HEADER, RATIOS, row};

fn through(sensed: impl Fn(f64) -> f64) -> String {
    signal::file(HEADER, |t, p| row(t, sensed(p)))
}

#[track_caller]
fn assert_twin(run: &Run, within: f64) {
    let twin = analyze(RATIOS, signal::clean()).reading();
    let apart = run
        .reading()
        .into_iter()
        .zip(twin)
        .map(|(a, b)| (a - b).abs());
    assert!(apart.fold(0.0, f64::max) <= within, "{twin:?} {run:?}");
}

fn codes(run: &Run) -> Value {
    run.measurements()[0]["readings"][0]["reason_codes"].clone()
}

#[test]
fn a_clear_zero_is_taken_off_with_a_note() {
    for offset in [-25.0, 14.5, 50.0, 760.0] {
        let run = analyze(RATIOS, through(|p| p + offset));
        assert_twin(&run, 0.3);
        assert_eq!(codes(&run), json!([]));
        assert_eq!(run.measurements()[0]["zero_mmhg"], offset);
        run.assert_says(&[&format!("cycle 1: the open cuff reads {offset:.1} mmHg")]);
    }
    assert_eq!(
        analyze("", signal::clean()).measurements()[0]["zero_mmhg"],
        0.0
    );
}

#[test]
fn an_unclear_zero_is_doubted_and_its_flag_is_named() {
    let cut = through(|p| p + 20.0);
    let cut: Vec<_> = cut.lines().take(2800).collect();
    let run = analyze(RATIOS, cut.join("\n"));
    assert_eq!(codes(&run), json!(["zero-offset"]));
    run.assert_says(&["rests at 20.0 mmHg", "--zero"]);
    assert_twin(
        &analyze(&format!("{RATIOS} --zero 20"), cut.join("\n")),
        0.3,
    );
}

#[test]
fn counts_that_rest_at_mid_scale_do_not_pass_for_an_absolute_sensor() {
    let counts = signal::file("time_s,pressure", |t, p| row(t, 512.0 + 1.3 * p));
    analyze("", counts).assert_bad_input(&["--zero and --scale"]);
}

#[test]
fn a_wrong_sign_is_named_with_the_flags_that_settle_it() {
    for (full_scale, phrase) in [(0.0, "sign is probably reversed"), (200.0, "is inverted")] {
        let file = through(|p| full_scale - p);
        let flags = format!("--zero {full_scale} --scale -1");
        let run = analyze("", &file);
        run.assert_no_reading(&[phrase, &flags]);
        assert!(!run.stderr.contains("inflate"), "{run:?}");
        assert_twin(&analyze(&format!("{RATIOS} {flags}"), file), 0.1);
    }
}

#[test]
fn a_saturated_sensor_is_named_even_where_it_makes_no_cycle() {
    for ceiling in [30.0, 100.0] {
        let run = analyze("", through(|p| p.min(ceiling)));
        run.assert_no_reading(&["sensor is saturated"]);
        assert!(!run.stderr.contains("inflate"), "{run:?}");
    }
}

#[test]
fn ten_samples_a_second_are_enough() {
    let rows = (0..650).map(|n| f64::from(n) / 10.0);
    let rows: Vec<_> = rows.map(|t| row(t, Cycle::NORMAL.mmhg(t))).collect();
    let run = analyze(RATIOS, format!("{HEADER}\n{}", rows.join("\n")));
    assert_twin(&run, 3.0);
    assert_eq!(codes(&run), json!([]));
}
