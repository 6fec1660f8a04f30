//! Input that must give its cause, and never a reading.

use crate::formats::assert_same;
use crate::run::{analyze, bp};
use crate::signal::{Cycle, HEADER, clean, file, row, with_line};

#[test]
fn a_missing_file_is_named() {
    bp("analyze no-such.csv", "").assert_bad_input(&["no-such.csv", "cannot open"]);
}

#[test]
fn an_input_without_samples_is_refused() {
    for (input, cause) in [
        ("", "empty"),
        ("\u{feff}\r\n \n,,\n", "empty"),
        ("time_s,cuff_mmhg\n", "no samples"),
        ("time_s,cuff_mmhg\n0,1\n", "one sample"),
    ] {
        analyze("", input).assert_bad_input(&[cause]);
    }
}

#[test]
fn a_bad_row_is_refused_with_its_line_even_after_a_whole_cycle() {
    for (text, cause) in [
        ("#VALUE!,0", "\"#VALUE!\" is not a number"),
        ("63.96,1e999", "not a finite number"),
        ("63.96,1e300", "too large"),
        ("63.96,high", "\"high\" is not a number"),
        ("63.96,\"1,500\"", "--decimal"),
        ("63.96,1,5", "3 cells"),
        ("63.96", "pressure is missing"),
        (",0", "time is missing"),
        ("12.5,0", "time runs backwards"),
        ("1e300,0", "--time-unit"),
    ] {
        analyze("", with_line(3200, text)).assert_bad_input(&["line 3200", cause]);
    }
}

#[test]
fn a_pressure_that_overflows_in_its_conversion_is_refused() {
    for (flags, value) in [("--unit kPa", "1e308"), ("--scale 1e300", "1e9")] {
        let input = format!("{HEADER}\n0,0\n0.01,{value}\n0.02,0\n");
        analyze(flags, input).assert_bad_input(&["line 3: the pressure is too large"]);
    }
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_header() {
    assert_same("", with_line(2, "abc,def")).assert_says(&["1 line under the header on line 1"]);
}

#[test]
fn what_is_not_a_table_is_refused() {
    analyze("", "Dear reader\nthis is a letter\n").assert_bad_input(&["not a table of numbers"]);
    analyze("", b"PK\x03\x04\x14\0\0\0").assert_bad_input(&["binary"]);
    analyze("", "1".repeat(2 << 20)).assert_bad_input(&["line 1 is longer"]);
}

#[test]
fn a_flat_recording_gives_no_reading() {
    for level in [0.0, 120.0] {
        analyze("", file(HEADER, |t, _| row(t, level))).assert_no_reading(&["flat"]);
    }
}

#[test]
fn a_pulseless_recording_gives_no_reading() {
    let pulseless = Cycle {
        pulse_mmhg: 0.0,
        ..Cycle::NORMAL
    };
    analyze("--estimator all", pulseless.clean()).assert_no_reading(&["no pulse"]);
}

#[test]
fn a_cuff_inflated_to_less_than_systolic_is_refused() {
    for peak_mmhg in [100.0, 115.0] {
        let run = analyze(
            "--estimator all",
            Cycle {
                peak_mmhg,
                ..Cycle::NORMAL
            }
            .clean(),
        );
        run.assert_no_reading(&["inflate higher"]);
        assert_eq!(
            run.measurements()[0]["readings"][0]["reason_codes"][0],
            "inflate-higher"
        );
    }
}

#[test]
fn a_rate_out_of_range_names_the_time_unit() {
    for (header, factor, rate) in [
        (HEADER, 10.0, "5.00 Hz"),
        (HEADER, 1000.0, "0.0500 Hz"),
        ("time [ms],cuff_mmhg", 1.0, "50000 Hz"),
    ] {
        let input = file(header, |t, p| row(t * factor, p));
        analyze("", input).assert_bad_input(&[rate, "--time-unit"]);
    }
}

#[test]
fn a_clock_that_stands_still_is_refused() {
    analyze("", file(HEADER, |_, p| row(3.0, p))).assert_bad_input(&["line 2", "stands still"]);
}

#[test]
fn values_that_are_not_mmhg_are_not_read_as_mmhg() {
    let counts = |t, p: f64| row(t, (p * 2.0 + 40.0).round());
    analyze("", file("time,pressure", counts)).assert_bad_input(&["--zero and --scale"]);
    analyze("", file("time,pressure_adc", counts)).assert_bad_input(&["pressure_adc", "--scale"]);
    analyze("", file(HEADER, |t, p| row(t, p * 133.3))).assert_bad_input(&["--unit"]);
    analyze("", file("time,pressure", |t, p| row(t, p / 7.5))).assert_no_reading(&["--unit"]);
    analyze("", file("time,pressure\ns,V", row)).assert_bad_input(&["(V)", "--scale"]);
}

#[test]
fn commas_that_could_mean_two_things_are_refused() {
    let unquoted = file(HEADER, |t, p| row(t, p).replace('.', ","));
    analyze("", unquoted).assert_bad_input(&["line 2", "decimal comma", "semicolons"]);
    let one_column = file("cuff_mmhg", |_, p| format!("{p:.3}").replace('.', ","));
    analyze("--rate 50", one_column).assert_bad_input(&["--decimal comma"]);
}

#[test]
fn too_many_columns_are_refused_at_once() {
    analyze("", "1,".repeat(20_000)).assert_bad_input(&["line 1", "16384 columns"]);
    // By its comma the header has two cells, and by the data's blanks far more.
    let input = format!("time pressure ( ,{}\n0 1\n0.01 1\n", " x".repeat(20_000));
    analyze("", input).assert_bad_input(&["line 1", "16384 columns"]);
}

#[test]
fn a_bracket_that_never_closes_takes_the_rest_of_a_long_header() {
    let words = format!(" {}", "x".repeat(60)).repeat(16_000);
    let input = format!("time pressure ({words}\n0 1\n0.01 1\n");
    analyze("", input).assert_bad_input(&["column 2 \"pressure ( xxx", "not understood"]);
}

#[test]
fn a_clock_that_restarts_has_not_wrapped() {
    let input = file("time_ms,cuff_mmhg", |t, p| {
        format!("{:.0},{p}", (t * 1e3) % 40_000.0)
    });
    analyze("", input).assert_bad_input(&["line 2002", "backwards", "--time-wrap"]);
}

#[test]
fn columns_are_never_guessed() {
    let three = |t, p| format!("{t} {p} {p}");
    analyze("", file("time pressure_1 pressure_2", three)).assert_bad_input(&[
        "--pressure-column",
        "pressure_1",
        "pressure_2",
    ]);
    analyze("", file("time a b", three)).assert_bad_input(&["--pressure-column"]);
    analyze("", file("", three)).assert_bad_input(&["--pressure-column", "--time-column"]);
    analyze("", file("time cuff pressure other", three)).assert_bad_input(&["4 words for 3"]);
    analyze("", file("", |_, p| p.to_string())).assert_bad_input(&["--rate", "--zero", "--scale"]);
}

#[test]
fn a_sparse_column_is_not_closed_up() {
    let sparse = file("other,cuff_mmhg", |t, p| {
        if t == 1.0 { "1,".into() } else { row(1.0, p) }
    });
    analyze("--rate 50", sparse).assert_bad_input(&["line 52", "missing"]);
}

#[test]
fn bad_flags_are_refused() {
    for (flags, cause) in [
        ("--rate 9", "between 10 and 8000"),
        ("--rate nan", "finite"),
        ("--rate 50 --time-column 1", "cannot be used with"),
        ("--scale 0", "zero"),
        ("--scale 2 --unit kPa", "cannot be used with"),
        ("--unit stone", "mmHg"),
        ("--pressure-column 0", "cuff_mmhg"),
        ("--pressure-column 3", "no column"),
        ("--pressure-column 1 --unit mmHg", "both time and pressure"),
        ("--time-column clock", "time_s"),
    ] {
        analyze(flags, clean()).assert_bad_input(&[cause]);
    }
}
