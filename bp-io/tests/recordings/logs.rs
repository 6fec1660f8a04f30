//! What a board prints to a serial port.

use crate::*;

type Form = fn(f64, f64) -> String;

fn plain() -> String {
    "time_ms,cuff_mmhg\n".to_owned() + &rows(|t, p| format!("{},{p:.2}", ms(t)))
}

#[test]
fn labelled_values() {
    let forms: [(&str, Form); 19] = [
        ("", |t, p| {
            format!("t:{t},p:{p}{}", if p < 90.0 { ",pump:1" } else { "" })
        }),
        ("--rate 40", |_, p| {
            format!("{}... Pressure: {p}", if p < 90.0 { "Up" } else { "Down" })
        }),
        ("--time-unit ms", |t, p| {
            format!("time:{},pressure:{p}", ms(t))
        }),
        ("", |t, p| format!("t={t} p={p}")),
        ("", |t, p| {
            format!("Cuff Pressure (kPa): {}\tTime (ms): {}", kpa(p), ms(t))
        }),
        ("", |t, p| {
            format!("Time: {} ms | Pressure: {} kPa", ms(t), kpa(p))
        }),
        ("", |t, p| format!("Time: {t} s Pressure: {p} mm Hg")),
        ("", |t, p| {
            format!("Zeit = {t:.3} s; Druck = {p:.2} mmHg").replace('.', ",")
        }),
        ("", |t, p| format!("T {t} P {p}")),
        ("", |t, p| {
            format!(r#"{{"time_s": {t}, "state": "run", "cuff_mmhg": {p}}}"#)
        }),
        ("", |t, p| {
            format!("[10:00:{t:06.3}] time_s={t} pressure={p}")
        }),
        ("", |t, p| format!("10:00:{t:06.3} -> Pressure: {p}")),
        ("", |t, p| format!("[10:00:{t:06.3}] Pressure: {p}")),
        ("", |t, p| {
            format!("t:{t} state:{} p:{p}", if p < 20.0 { "idle" } else { "up" })
        }),
        ("", |t, p| {
            format!("t:{t},p:{p}{}", if p % 1.0 == 0.0 { ",beat:1" } else { "" })
        }),
        ("--rate 40", |_, p| {
            format!("Raw = {}, Pressure = {p}", 4000.0 + 4.0 * p)
        }),
        ("--rate 40", |_, p| format!("Pressure:\t{}kPa", kpa(p))),
        ("--rate 40", |_, p| {
            format!("Druck: {p:.2}").replace('.', ",")
        }),
        ("--rate 40 --pressure-column A0", |_, p| {
            format!("A1:7 A0:{p}")
        }),
    ];
    for (flags, form) in forms {
        assert_whole(flags, rows(form));
        let banner = "Monitor v1.2\nOffset: 4012\nTarget pressure: 180 mmHg\n";
        let footer = "Done\nSystolic: 120 mmHg\nPressure: 120/80\nPulse = 72\n";
        let notes = assert_whole(flags, format!("{banner}{}{footer}", rows(form)));
        assert_says(&notes, &["(3 lines)", "skipped 4 status lines", "line 604"]);
    }
}

#[test]
fn a_sample_on_several_lines() {
    let forms: [(&str, Form); 6] = [
        ("--rate 40", |_, p| {
            format!("{}>pressure:{p}", ">ecg:1\n".repeat(5))
        }),
        ("--rate 40", |_, p| format!(">pressure:{p}")),
        ("--rate 40", |_, p| {
            format!(">raw:7\n>cuff:{}§kPa|g\n>state:On|t", kpa(p))
        }),
        ("", |t, p| {
            format!(">cuff:{0}:{p}\n>temp:{0}:21", 1.7e12 + ms(t))
        }),
        ("", |t, p| {
            format!("Time: {t} s\nPressure: {p} mmHg\n------\n")
        }),
        ("", |t, p| {
            let slow = if p % 2.0 == 0.0 { "\n>battery:3.9" } else { "" };
            format!(">time_s:{t}\n>pressure:{p}{slow}")
        }),
    ];
    for (flags, form) in forms {
        assert_whole(flags, rows(form));
    }
}

#[test]
fn units_in_cells() {
    assert_whole("", rows(|t, p| format!("{} ms, {} kPa", ms(t), kpa(p))));
    assert_whole("", rows(|t, p| format!("{t}s {p}mmHg")));
    assert_whole("", rows(|t, p| format!("{t} s;{p} mmHg").replace('.', ",")));
    assert_whole("--rate 40", rows(|_, p| format!("{} kPa", kpa(p))));
    let cells = rows(|t, p| format!("{t},{} kPa,3.3 V", kpa(p)));
    assert_whole("", format!("time,pressure,supply\n{cells}"));
    let cells = rows(|t, p| format!("{t},{p},3.3 V,gain=2"));
    assert_whole("", format!("time,pressure,supply,note\n{cells}"));

    let cells = rows(|t, p| format!("{t},run,{} kPa", kpa(p)));
    assert_whole("", format!("time,state,pressure\n{cells}"));

    let commas = rows(|_, p| format!("{p:.2} mmHg").replace('.', ","));
    assert_refused("--rate 40", &commas, &["--decimal"]);
    assert_whole("--rate 40 --decimal comma", commas);
    assert_refused(
        "--rate 40",
        rows(|_, p| format!("{p} V")),
        &["(V)", "--scale"],
    );
}

#[test]
fn positions_still_count_every_word_where_that_gives_numbers() {
    let log = rows(|t, p| format!("time: {t} pressure: {p}"));
    let notes = assert_whole("--time-column 2 --pressure-column 4", &log);
    assert_says(&notes, &["every word"]);
    assert_whole("--time-column 1 --pressure-column 2", &log);
}

#[test]
fn a_unit_that_changes_is_refused() {
    let log = rows(|_, p| format!("Pressure: {p} mmHg"));
    let changed = with_lines(&log, 300, "Pressure: 16 kPa");
    assert_refused("--rate 40", changed, &["line 300", "16 kPa"]);
    for (line, cause) in [("Units: kPa", "change the unit"), ("7451,9,kPa", "3 cells")] {
        assert_refused("", with_lines(&plain(), 300, line), &["line 300", cause]);
    }
}

#[test]
fn status_lines_and_a_footer() {
    let messages = [
        "OK",
        "Deflating, please keep still, 3 mmHg/s",
        "Target 180",
        "time 5 s, pressure 180",
        "-----",
        "\u{1b}[0;32mI (312) pump: on\u{1b}[0m",
    ];
    let footer = "Result\nSYS 120\nDIA,80\n72 bpm\n120/80 mmHg\n";
    let one_column = "cuff_mmhg\n".to_owned() + &rows(|_, p| p.to_string());
    for (flags, log) in [
        ("", plain()),
        ("", plain().replace(',', " ")),
        ("--rate 40", plain().replace(',', " ")),
        ("--rate 40", one_column),
    ] {
        for message in messages {
            for line in [4, 300] {
                let notes = assert_whole(flags, with_lines(&log, line, message) + footer);
                assert_says(
                    &notes,
                    &[&format!("6 status lines, the first on line {line}")],
                );
            }
        }
    }
    let notes = assert_whole("", with_lines(&plain(), 2, "Zeroing\nReady"));
    assert_says(&notes, &["skipped 2 lines under the header"]);
    assert_whole("", with_lines(&plain(), 300, "3 beats found"));
}

#[test]
fn many_status_lines_or_a_damaged_sample_are_refused() {
    let chatty = rows(|t, p| format!("{t},{p}\nOK"));
    assert_refused("", format!("t,p\n{chatty}"), &["line 3", "too many"]);
    for damaged in ["7451,7x.5", "74x1,73.5", "7451", "OK\n7451,7x.5"] {
        let line = format!("line {}", 299 + damaged.lines().count());
        assert_refused("", with_lines(&plain(), 300, damaged), &[&line]);
    }
}

#[test]
fn lost_samples_keep_their_time() {
    let kept = || {
        (0..COUNT)
            .filter(|&at| at != 5 && at != 404)
            .map(|at| (25 * at, at))
    };
    for lost in ["nan", "-NaN", "-nan(ind)", "inf", "ovf", "#N/A", "None", ""] {
        let cell = |p: f64| match p {
            0.25 | 100.0 => lost.to_owned(),
            _ => p.to_string(),
        };
        let table = "t,p\n".to_owned() + &rows(|t, p| format!("{t},{}", cell(p)));
        // Without a time beside it, an empty cell ends the column.
        for flags in ["", "--rate 40"]
            .into_iter()
            .take(2 - usize::from(lost.is_empty()))
        {
            let notes = assert_holds(flags, &table, kept());
            assert_says(&notes, &["2 lost samples, the first on line 7"]);
        }
    }
    let log = rows(|_, p| match p {
        0.25 | 100.0 => "Pressure: nan".to_owned(),
        _ => format!("Pressure: {p} mmHg"),
    });
    assert_holds("--rate 40", log, kept());
    let sparse = rows(|t, p| format!("{t},{}", if p % 1.0 == 0.0 { f64::NAN } else { p }));
    assert_refused("", format!("t,p\n{sparse}"), &["line 2", "too many"]);
}

#[test]
fn boot_noise() {
    let labelled = rows(|t, p| format!("t:{t} p:{p}"));
    for noise in [
        &b"r\0l\x9c\x9e|\0\x8cl\xe0|\x02\x0c\x8c\r\n"[..],
        b"r\0l\0\x9c,1,2\n\xe0\x02\n",
        b"\xff\xfe\0\x12\x80\n",
        // No line ending parts this from the first words.
        b"\0\xe0,\x12\x80",
        b"\xff\xe0\xfc",
        b"ets Jan  8 2013,rst cause:2, boot mode:(3,6)\n\nload 0x4010f000, len 1384, room 16\n",
    ] {
        assert_whole("", [noise, plain().as_bytes()].concat());
        assert_whole("", [noise, b"\n", labelled.as_bytes()].concat());
    }
    let notes = assert_whole("", with_lines(&plain(), 300, "7451,\u{0}9"));
    assert_says(&notes, &["1 status line, on line 300", "noise"]);
    let binary = Vec::from_iter((0..50_000u32).map(|at| ((at * at) >> 7) as u8));
    assert_refused("--rate 40", binary, &["binary file"]);
}

#[test]
fn a_header_that_comes_again_brings_its_own_units() {
    let again = "Reset\np_kPa,t\n".to_owned() + &rows(|t, p| format!("{},{t}", kpa(p)));
    let times = (0..2 * COUNT).map(|at| (25 * at + at / COUNT * 4975, at % COUNT));
    let notes = assert_holds("", plain() + &again, times);
    assert_says(&notes, &["2 blocks", "line 604"]);
    for flags in ["", "--rate 40"] {
        assert_whole(flags, with_lines(&plain(), 300, "time_ms,cuff_mmhg"));
        assert_whole(flags, plain() + "time_ms,cuff_mmhg\n");
    }
}

#[test]
fn a_marker_in_the_first_column_makes_no_status_line() {
    let marked = rows(|t, p| format!("{},{t},{p}", if t % 4.0 == 0.0 { "start" } else { "" }));
    for flags in ["", "--rate 40"] {
        assert_whole(flags, format!("marker,time,pressure\n{marked}"));
    }
    assert_whole(
        "--time-column a --pressure-column b",
        "range,a,b\n".to_owned() + &rows(|t, p| format!("1,{t},{p}")),
    );
}

#[test]
fn a_unit_that_the_name_lacks_is_taken_from_where_it_stands() {
    let hpa = |mmhg: f64| format!("{:.4}", mmhg * 1.333_224);
    let table = "time,pressure\n".to_owned() + &rows(|t, p| format!("{t},{}", hpa(p)));
    for title in [
        "# pressure in hPa",
        "# time in s and cuff pressure in hPa",
        "Output unit: mbar",
        "% All values are in millibars",
    ] {
        for (flags, log) in [
            ("", table.clone()),
            ("--rate 40", format!("Ready\n{}", rows(|_, p| hpa(p)))),
            ("--rate 40", rows(|_, p| format!("P: {}", hpa(p)))),
        ] {
            assert_whole(flags, format!("{title}\n{log}"));
        }
    }
    let notes = assert_whole("", format!("# pressure in hPa\n{table}"));
    assert_says(&notes, &["in hPa, as line 1 says"]);
    assert_whole("--rate 40", rows(|_, p| format!("P: {} millibar", hpa(p))));

    let beside = "t,p,unit\n".to_owned() + &rows(|t, p| format!("{t},{},hPa", hpa(p)));
    assert_whole("", &beside);
    assert_refused(
        "",
        with_lines(&beside, 300, "7.44,9,kPa"),
        &["line 300", "hPa"],
    );

    let in_mmhg = "time,pressure\n".to_owned() + &rows(|t, p| format!("{t},{p}"));
    for title in [
        "# pressure converted from kPa",
        "# ambient pressure in hPa",
        "Pressure (hPa): 1013",
        "MPX5050, 50 kPa",
    ] {
        assert_whole("", format!("{title}\n{in_mmhg}"));
    }
    assert_whole("--unit mmHg", format!("# pressure in kPa\n{in_mmhg}"));
    assert_whole("", format!("# pressure in kPa\n{}", plain()));
}

#[test]
fn numbers_in_a_banner_or_a_footer_are_no_samples() {
    let column = rows(|_, p| p.to_string());
    for banner in [
        "Starting in\n3\n2\n1\nGo\n",
        "Pressure offset:\n8123\nReady\n",
    ] {
        assert_says(
            &assert_whole("--rate 40", banner.to_owned() + &column),
            &["skipped"],
        );
    }
    for footer in [
        "Systolic:\n135\nDiastolic:\n85\nDone\n",
        "Result\n135\n85\n101\n72\n",
    ] {
        let notes = assert_whole("--rate 40", column.clone() + footer);
        assert_says(&notes, &["line 602", "footer"]);
    }
    for flags in ["", "--rate 40"] {
        let notes = assert_whole(flags, plain() + "SYS,DIA\n135,85\n");
        assert_says(&notes, &["line 603", "footer"]);
    }
    // A short run among the samples is kept, and so is a full one at the end.
    let log = with_lines(&with_lines(&column, 596, "Venting"), 300, "Hold\n");
    assert_whole("--rate 40", with_lines(&log, 304, "Deflating"));
}

#[test]
fn a_message_with_its_time_is_a_status_line() {
    let wide = "t,raw,p\n".to_owned() + &rows(|t, p| format!("{t},7,{p}"));
    for (log, message) in [
        (plain(), "7440,Pump off"),
        (plain().replace(',', " "), "7440 Pump off"),
        (wide, "7.44,Pump off, venting"),
    ] {
        for flags in ["", "--rate 40"] {
            let notes = assert_whole(flags, with_lines(&log, 300, message));
            assert_says(&notes, &["1 status line, on line 300"]);
        }
    }
    assert_refused("", with_lines(&plain(), 300, "7440,high"), &["line 300"]);
}

#[test]
fn a_terminal_stamps_the_lines() {
    let forms: [Form; 2] = [
        |t, p| format!("10:00:{t:06.3} > {p}"),
        |t, p| format!("[2024-03-01 10:00:{t:06.3}] {p}"),
    ];
    for form in forms {
        assert_says(&assert_whole("", rows(form)), &["monitor's stamps"]);
        assert_whole("--rate 40 --pressure-column 3", rows(form));
    }
    let table = plain();
    let stamped = table.lines().map(|line| format!("[10:00:00] {line}\n"));
    assert_whole("", String::from_iter(stamped));
}
