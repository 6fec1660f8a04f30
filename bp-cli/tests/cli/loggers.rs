//! Clocks, serial logs, sound files, live input, and study files from other countries.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::formats::assert_same;
use crate::run::{analyze, assert_close, bp, bp_in, command};
use crate::signal::{Cycle, HEADER, clean, file, row};
use crate::sound::tapping;

/// The day, counted from 0, and the time on a clock that passes midnight during the sweep.
fn clock(t: f64) -> (u32, String) {
    let ms = (t * 1e3).round() as u32 + 86_370_000;
    let s = ms / 1000;
    let time = format!(
        "{:02}:{:02}:{:02}.{:03}",
        s / 3600 % 24,
        s / 60 % 60,
        s % 60,
        ms % 1000
    );
    (s / 86_400, time)
}

#[test]
fn clock_times_and_dates_run_across_midnight() {
    let forms: [fn(usize, String) -> String; 5] = [
        |_, time| time,
        |_, time| time[3..].to_owned(),
        |day, time| format!("{}T{time}+01:00", ["2023-12-31", "2024-01-01"][day]),
        |day, time| format!("{} {time}", ["2024-02-29", "2024-03-01"][day]),
        |day, time| format!("{} {time}", ["01/02/2024", "02/02/2024"][day]),
    ];
    for form in forms {
        let text = file("Time (hh:mm:ss),cuff_mmhg", |t, p| {
            let (day, time) = clock(t);
            format!("{},{p}", form(day as usize, time))
        });
        assert_same("", &text);
        assert_same("", text.replace(',', ";").replace('.', ","));
    }
}

#[test]
fn counters_wrap() {
    let counter = |name: &str, count: fn(i64) -> i64| {
        file(&format!("{name},cuff_mmhg"), |t, p| {
            format!("{},{p}", count((t * 1e3).round() as i64))
        })
    };
    for (input, period) in [
        (counter("millis", |ms| (ms + 30_000) % 65_536), "65536"),
        (counter("millis", |ms| (ms as i16).into()), "65536"),
        (counter("millis", |ms| ms % 1000), "1000"),
        (
            counter("micros", |ms| ((ms * 1000 - 30_000_000) as u32).into()),
            "4294967296",
        ),
    ] {
        assert_same("", input).assert_says(&[&format!("wrap at {period}")]);
    }
    assert_same("--time-wrap 40000", counter("millis", |ms| ms % 40_000));
}

#[test]
fn serial_monitor_logs() {
    // The monitor stamps lines in bursts, here of two.
    let prefix = |t: f64| clock((t * 25.0 + 0.01).floor() / 25.0).1 + " -> ";
    let log = |top: &str, cells: fn(f64, f64) -> String| {
        file(&(prefix(0.0) + top), |t, p| prefix(t) + &cells(t, p))
    };
    assert_same("", log(HEADER, row));
    assert_same("", log("", |_, p| format!("{p:.2}")) + "00:00:35.0").assert_says(&["cut off"]);
    assert_same("", log("Ready", |_, p| format!("{p:.2}"))).assert_says(&["monitor's stamps"]);
    analyze("", log("", row)).assert_bad_input(&["--pressure-column"]);
    assert_same("--time-column 1 --pressure-column 2", log("", row));
}

#[test]
fn a_labelled_log_with_noise_and_status_lines_on_standard_input() {
    let log = file("Ready", |t, p| match t {
        20.0 => "Deflating".to_owned(),
        30.0 => format!("Time: {t} s, Pressure: nan"),
        _ => format!("Time: {t} s, Pressure: {p:.3} mmHg"),
    });
    assert_same("", [b"\0\xe0\x02\n", log.as_bytes()].concat())
        .assert_says(&["1 status line, on line 1003", "1 lost sample, on line 1503"]);
}

#[test]
fn the_hex_stream() {
    let flags = "--rate 50 --zero 4096 --scale 0.001";
    let stream = file("", |_, p| {
        format!("X0800000\nX1{:06X}", (p * 1e3 + 4096.0) as u32)
    });
    assert_same(flags, &stream);
    assert_same(flags, format!("000\nX1001000{stream}X0800000\nX100")).assert_says(&["cut off"]);
    analyze("", &stream).assert_bad_input(&["--rate", "--zero", "--scale"]);
    analyze("--rate 50", &stream).assert_bad_input(&["--scale"]);
    let lost = stream.replacen("X1001000\n", "", 1);
    analyze(flags, lost).assert_bad_input(&["line 3", "expected X1"]);
}

#[test]
fn a_wav_file_reads_like_a_sound_column() {
    let column = tapping("sound", |sound| format!("{sound:.4}"));
    let expected = analyze("--estimator korotkoff", column).reading();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cuff.csv"), clean()).unwrap();
    let run = |flags: &str| {
        bp_in(
            &folder,
            &format!("analyze cuff.csv --json --estimator korotkoff --sound-file s.wav {flags}"),
        )
    };
    for (sample_rate, bits_per_sample, channels, start_s, flags) in [
        (1000, 16, 1, 0.0, ""),
        (11_025, 24, 1, -2.0, "--sound-offset -2"),
        (4000, 32, 2, 3.0, "--sound-offset 3 --sound-channel 2"),
    ] {
        let float = bits_per_sample == 32;
        let sample_format = if float {
            SampleFormat::Float
        } else {
            SampleFormat::Int
        };
        let spec = WavSpec {
            channels,
            sample_rate,
            bits_per_sample,
            sample_format,
        };
        let mut wav = WavWriter::create(folder.path().join("s.wav"), spec).unwrap();
        for at in 0..62 * sample_rate {
            let t = start_s + f64::from(at) / f64::from(sample_rate);
            let taps = t > 11.0
                && (80.0..120.0).contains(&Cycle::NORMAL.mmhg(t))
                && (t * 1.2).fract() < 0.05;
            let sound = if taps { 0.5 * (500.0 * t).sin() } else { 0.0 };
            if float {
                wav.write_sample(0f32).unwrap();
                wav.write_sample(sound as f32).unwrap();
            } else {
                wav.write_sample((sound * f64::from(1 << (bits_per_sample - 1))) as i32)
                    .unwrap();
            }
        }
        wav.finalize().unwrap();
        assert_close(run(flags).reading(), expected, 1.0);
    }
    run("").assert_bad_input(&["s.wav", "--sound-channel"]);
    run("--sound-channel 2 --sound-offset -30")
        .assert_bad_input(&["covers only", "--sound-offset"]);
    bp_in(&folder, "analyze s.wav").assert_bad_input(&["--sound-file"]);
    bp_in(&folder, "validate index.csv --sound-file s.wav").assert_bad_input(&["cannot be used"]);
}

#[test]
fn a_reading_is_printed_while_the_input_is_still_open() {
    let mut child = command("analyze -").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, printed) = mpsc::channel();
    thread::spawn(move || {
        lines
            .map(Result::unwrap)
            .try_for_each(|line| sender.send(line))
    });
    stdin.write_all(clean().as_bytes()).unwrap();
    // The limit only turns a hang into a failure.
    let first = printed.recv_timeout(Duration::from_secs(120)).unwrap();
    assert!(first.starts_with("Cycle 1:"), "{first}");
    stdin
        .write_all(file("", |t, p| row(t + 65.0, p)).as_bytes())
        .unwrap();
    drop(stdin);
    let titles: Vec<_> = printed
        .iter()
        .filter(|line| line.starts_with("Cycle"))
        .collect();
    assert!(
        matches!(&titles[..], [only] if only.starts_with("Cycle 2:")),
        "{titles:?}"
    );
    assert!(child.wait().unwrap().success());
}

#[test]
fn study_files_from_a_european_spreadsheet() {
    let pairs = |text: &[u8]| bp("validate --pairs - --json", text);
    let expected =
        pairs(b"subject,ref_sys,ref_dia,sys,dia\na,120.5,80,122.125,79\nb,150,95,156,94\n");
    let saved = pairs(
        b"Sujet;Systolique r\xe9f.;R\xe9f\xe9rence diastolique;PAS;PAD\r\n;mmHg;mmHg;mmHg;mmHg\r\n\
          J\xf6rg;120,5;80;122,125;79\r\nJ\xfcrg;150;95;156;94\r\n",
    );
    pairs(b"subject,ref_sys,ref_dia,sys,dia\nJ\xc3\xb6rg,120,80,,\nJ\xc3\xb6rg\xa0,120,80,,\n")
        .assert_bad_input(&["line 3", "partly UTF-8"]);
    saved.assert_says(&["windows-1252"]);
    for field in ["systolic", "diastolic", "subjects"] {
        assert_eq!(saved.json()[field], expected.json()[field]);
    }

    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("set")).unwrap();
    fs::write(folder.path().join("set/jörg.csv"), clean()).unwrap();
    let index = b"Datei;Proband;Systolisch;Diastolisch\nset\\j\xf6rg.csv;a;120,5;80\n";
    fs::write(folder.path().join("index.csv"), index).unwrap();
    let error = bp_in(&folder, "validate index.csv --json").json()["systolic"]["mean"].as_f64();
    assert!((error.unwrap() + 120.5 - analyze("", clean()).reading()[0]).abs() < 0.06);
}
