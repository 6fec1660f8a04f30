//! Recordings from a board with an amplified oscillation channel.

use crate::run::{analyze, assert_close, bp};

const HEADER: &str = "time_s,cuff_mmhg,oscillation";

fn simulated(flags: &str) -> String {
    bp(&format!("simulate --sweep linear -o - {flags}"), "").stdout
}

/// The rows under another header, each with what `change` makes of its last cell.
fn rewritten(file: &str, header: &str, change: impl Fn(f64) -> String) -> String {
    let rows = file.lines().skip(1).map(|row| {
        let (rest, last) = row.rsplit_once(',').unwrap();
        format!("{rest},{}\n", change(last.parse().unwrap()))
    });
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn the_column_is_found_by_name_and_reads_as_one_sensor_does() {
    let (file, expected) = (
        simulated("--two-channels"),
        analyze("", simulated("")).reading(),
    );
    assert!(file.starts_with(HEADER));
    for names in [
        "cuff_mmhg,oscillation",
        "cuff,Osc (V)",
        "cuff,Pulse wave",
        "DC,AC",
        "pressure,pressure_ac",
    ] {
        let volts = |counts: f64| format!("{:.4}", 3.3 - counts / 310.0);
        let run = analyze("", rewritten(&file, &format!("time_s,{names}"), volts));
        assert_close(run.reading(), expected, 3.0);
        run.assert_says(&["taking the pulses from column 3"]);
    }
}

#[test]
fn flags_name_the_column_or_leave_it_out() {
    let file = simulated("--two-channels");
    let expected = analyze("", &file).reading();
    let unnamed = file.replacen("oscillation", "A1", 1);
    for flags in [
        "3",
        "a1 --oscillation-polarity upright",
        "3 --oscillation-scale 0.0156 --cuff-lag 0.75",
    ] {
        let run = analyze(&format!("--oscillation-column {flags}"), &unnamed);
        assert_close(run.reading(), expected, 1.0);
    }
    let alone = analyze("--oscillation-column none", &file).measurements();
    assert_eq!(alone, analyze("", &unnamed).measurements());
    assert_ne!(alone, analyze("", &file).measurements());
    for (flags, phrase) in [
        ("--oscillation-column 4", "there is no column"),
        ("--oscillation-column 1", "cannot hold the oscillation"),
        ("--oscillation-column 3 --cuff-lag 9", "--cuff-lag"),
        ("--cuff-lag 1", "no column is named as the oscillation"),
    ] {
        analyze(flags, &unnamed).assert_bad_input(&[phrase]);
    }
}

#[test]
fn a_column_with_such_a_name_does_not_spoil_a_good_cuff_channel() {
    let file = simulated("");
    let expected = analyze("", &file).measurements();
    let cells: [fn(f64) -> String; 3] = [
        |mmhg| format!("{mmhg},{mmhg}"),
        |mmhg| format!("{mmhg},0"),
        |mmhg| format!("{mmhg},on"),
    ];
    for cell in cells {
        assert_eq!(
            analyze("", rewritten(&file, HEADER, cell)).measurements(),
            expected
        );
    }
}

#[test]
fn too_much_gain_is_named() {
    let clipped = |counts: f64| counts.min(490.0).to_string();
    let file = rewritten(&simulated("--two-channels"), HEADER, clipped);
    analyze("", file).assert_says(&["saturated"]);
}
