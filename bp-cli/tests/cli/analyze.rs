//! Readings, gaps, long files and the shape of the output.

use bp_core::estimators::Builtin;
use serde_json::json;

use crate::run::{analyze, assert_close, bp, bp_in, command, feed, values};
use crate::signal::{Cycle, HEADER, RATE_HZ, RATIOS, clean, file, row, truth, without};

/// The front end smooths the envelope, and beats are 2.5 mmHg apart.
const TOLERANCE: f64 = 3.0;

#[test]
fn a_clean_recording_gives_its_known_reading() {
    let run = analyze(RATIOS, clean());
    assert_close(run.reading(), truth(), TOLERANCE);
    assert_eq!(run.stderr, "");
    assert_eq!(run.json()["gaps"], json!([]));

    let measurement = &run.measurements()[0];
    assert_eq!(measurement["sweep"], "deflation");
    assert_eq!(measurement["irregular"], false);
    assert!((4.0..13.0).contains(&measurement["start_s"].as_f64().unwrap()));
    assert!((54.0..65.0).contains(&measurement["end_s"].as_f64().unwrap()));
}

#[test]
fn without_a_choice_only_the_default_reads() {
    let measurement = &analyze("", clean()).measurements()[0];
    let [reading] = &measurement["readings"].as_array().unwrap()[..] else {
        panic!("expected only the default's reading: {measurement}");
    };
    assert_eq!(reading["estimator"], Builtin::default().name());
    assert_eq!(reading["verdict"], "acceptable");
    assert_eq!(
        (&reading["reasons"], &reading["reason_codes"]),
        (&json!([]), &json!([]))
    );
}

#[test]
fn fibrillation_and_movement_are_flagged_in_the_document_and_in_the_table() {
    let uneven = bp("simulate --scenario fibrillation -o -", "").stdout;
    let bumped = file(HEADER, |t, p| {
        row(t, p + 10.0 * (-((t - 35.0) / 0.3).powi(2)).exp())
    });
    for (text, fibrillation, movement) in [
        (clean(), false, false),
        (uneven, true, false),
        (bumped, false, true),
    ] {
        let measurement = &analyze("", &text).measurements()[0];
        let table = bp("analyze -", &text).stdout;
        for (flag, raised) in [("fibrillation", fibrillation), ("movement", movement)] {
            assert_eq!(measurement[flag], raised, "{measurement}");
            assert_eq!(table.contains(&format!("  {flag}: ")), raised, "{table}");
        }
        let index = measurement["fibrillation_index"].as_f64().unwrap();
        assert_eq!(index > 0.055, fibrillation, "{measurement}");
    }
}

#[test]
fn the_rhythm_is_regular_irregular_or_unknown() {
    let uneven = bp("simulate --scenario fibrillation -o -", "").stdout;
    let few_beats = "simulate --scenario inflating --pulse 45 --sys 110 --dia 75 -o -";
    for (text, rhythm) in [
        (clean(), "regular"),
        (uneven, "irregular"),
        (bp(few_beats, "").stdout, "unknown"),
    ] {
        let measurement = &analyze("", &text).measurements()[0];
        assert_eq!(measurement["rhythm"], rhythm, "{measurement}");
        let table = bp("analyze -", &text).stdout;
        assert_eq!(
            table.contains("  rhythm: unknown"),
            rhythm == "unknown",
            "{table}"
        );
    }
}

#[test]
fn a_file_reads_as_standard_input_does() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("arm.csv"), clean()).unwrap();
    let run = bp_in(&folder, "analyze arm.csv --json");
    assert_eq!(run.reading(), analyze("", clean()).reading());
}

#[test]
fn the_table_has_a_row_for_each_estimator_with_the_documents_numbers() {
    let table = bp("analyze - --estimator all", clean()).stdout;
    let measurement = &analyze("--estimator all", clean()).measurements()[0];
    assert!(table.contains("pulse 72/min"), "{table}");
    let rows: Vec<_> = table.lines().skip(2).collect();
    assert_eq!(rows.len(), Builtin::ALL.len());
    for (at, estimator) in Builtin::ALL.iter().enumerate() {
        let reading = &measurement["readings"][at];
        let cells: Vec<_> = rows[at].split_whitespace().collect();
        assert_eq!(cells[0], estimator.name());
        assert_eq!(cells[4], reading["verdict"]);
        for (cell, field) in cells[1..].iter().zip(["systolic", "diastolic", "mean"]) {
            match reading[field].as_f64() {
                Some(mmhg) => assert!((cell.parse::<f64>().unwrap() - mmhg).abs() <= 0.5),
                None => assert_eq!(*cell, "-"),
            }
        }
    }
}

#[test]
fn uneven_and_rounded_stamps_give_the_same_reading() {
    let expected = analyze("", clean()).reading();
    let uneven = file(HEADER, |t, _| {
        let t = t + 0.008 * (t * 977.0).sin();
        row(t, Cycle::NORMAL.mmhg(t))
    });
    assert_close(analyze("", uneven).reading(), expected, 1.0);
    for ticks_per_s in [10.0, 1.0] {
        let rounded = file(HEADER, |t, p| {
            row((t * ticks_per_s + 1e-6).floor() / ticks_per_s, p)
        });
        assert_close(analyze("", rounded).reading(), expected, 1.0);
    }
}

#[test]
fn a_short_gap_is_bridged() {
    let run = analyze(RATIOS, without(25.0, 25.4));
    assert_close(run.reading(), truth(), TOLERANCE);
    assert_eq!(
        (run.json()["gaps"].clone(), run.stderr.as_str()),
        (json!([]), "")
    );
}

#[test]
fn a_longer_gap_is_reported_and_flags_the_reading() {
    let run = analyze("", without(25.0, 26.0));
    run.assert_says(&["line 1302", "gap of 1.00 s"]);
    assert_eq!(
        run.json()["gaps"],
        json!([{"line": 1302, "start_s": 25.0, "end_s": 26.0}])
    );
    let reading = &run.measurements()[0]["readings"][0];
    assert_ne!(reading["verdict"], "acceptable");
    assert!(
        reading["reason_codes"]
            .as_array()
            .unwrap()
            .contains(&json!("samples-lost"))
    );
}

#[test]
fn a_sweep_with_its_middle_missing_gives_no_reading() {
    analyze("", without(34.0, 42.0)).assert_no_reading(&["gap of 8.00 s"]);
}

#[test]
fn cycles_hours_apart_keep_their_times() {
    // More microseconds than 32 bits hold.
    let later_s = 7200.0;
    let run = analyze("", clean() + &file("", |t, p| row(t + later_s, p)));
    let [first, second] = &run.measurements()[..] else {
        panic!("{run:?}")
    };
    assert_eq!(values(first), values(second));
    let apart_s = second["start_s"].as_f64().unwrap() - first["start_s"].as_f64().unwrap();
    assert!((apart_s - later_s).abs() < 0.11, "{apart_s}");
}

#[test]
fn a_day_of_96_cycles_gives_96_readings() {
    const CYCLES: u32 = 96;
    const PERIOD_S: u32 = 900;
    // Formatting one period once keeps the test's own share of the time small.
    let period: Vec<_> = (0..PERIOD_S * RATE_HZ)
        .map(|i| {
            let mmhg = Cycle::NORMAL.mmhg(f64::from(i) / f64::from(RATE_HZ));
            (
                i / RATE_HZ,
                format!(".{:02},{mmhg:.3}\n", i % RATE_HZ * 100 / RATE_HZ),
            )
        })
        .collect();
    let run = feed(
        &mut command(&format!("analyze - --json {RATIOS}")),
        |stdin| {
            writeln!(stdin, "{HEADER}")?;
            for cycle in 0..CYCLES {
                for (second, rest) in &period {
                    write!(stdin, "{}{rest}", cycle * PERIOD_S + second)?;
                }
            }
            Ok(())
        },
    );
    assert_eq!((run.status, run.measurements().len()), (0, CYCLES as usize));
    for (cycle, measurement) in (0..).zip(run.measurements()) {
        assert_close(values(&measurement), truth(), TOLERANCE);
        let start_s = measurement["start_s"].as_f64().unwrap() - f64::from(cycle * PERIOD_S);
        assert!((4.0..13.0).contains(&start_s), "{measurement}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in [
        "analyze -",
        "analyze - --json",
        "estimators",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = feed(command(arguments).stdout(writer), |stdin| {
            stdin.write_all(clean().as_bytes())
        });
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{arguments}");
    }
}
