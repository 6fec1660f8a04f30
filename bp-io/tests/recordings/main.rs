//! Recordings as boards print them and instruments export them must give the samples put into them.

mod exports;
mod logs;

use anyhow::Result;
use bp_io::{InputOptions, Samples};

/// The samples of each generated block, which are 25 ms apart.
const COUNT: u32 = 600;

/// A line for each sample, from its time in seconds and its pressure in mmHg.
fn rows(row: impl Fn(f64, f64) -> String) -> String {
    let rows = (0..COUNT).map(|at| row(f64::from(at) / 40.0, mmhg(at)) + "\n");
    rows.collect()
}

fn mmhg(at: u32) -> f64 {
    f64::from(at) / 4.0 - 1.0
}

fn ms(seconds: f64) -> f64 {
    (seconds * 1e3).round()
}

fn kpa(mmhg: f64) -> String {
    format!("{:.5}", mmhg * 0.133_322_4)
}

/// The text with these lines put in before the line with this number.
fn with_lines(text: &str, number: usize, lines: &str) -> String {
    let mut all = Vec::from_iter(text.lines());
    all.insert(number - 1, lines);
    all.join("\n") + "\n"
}

/// Each sample's time in milliseconds and pressure, and the notes.
fn read_named(name: &str, flags: &str, file: &[u8]) -> Result<(Vec<(u64, f64)>, String)> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(name);
    std::fs::write(&path, file)?;
    let (options, mut notes) = (InputOptions::from_flags(flags.split_whitespace())?, vec![]);
    let mut samples = Samples::open(&path, &options, true, &mut notes)?;
    let mut read = Vec::new();
    while let Some(sample) = samples.read()? {
        read.push(((sample.time_us + 500) / 1000, sample.mmhg));
    }
    notes.extend(samples.into_notes());
    Ok((read, notes.join("\n")))
}

/// Checks that the file holds the samples with these times and indices, and gives the notes.
#[track_caller]
fn assert_holds(
    flags: &str,
    file: impl AsRef<[u8]>,
    expected: impl Iterator<Item = (u32, u32)>,
) -> String {
    let file = file.as_ref();
    let start = String::from_utf8_lossy(&file[..file.len().min(500)]);
    let (read, notes) = match read_named("log.txt", flags, file) {
        Ok(read) => read,
        Err(error) => panic!("{error:#} in\n{start}"),
    };
    let expected = Vec::from_iter(expected);
    assert_eq!(read.len(), expected.len(), "{notes} in\n{start}");
    for ((time_ms, found), (expected_ms, at)) in read.into_iter().zip(expected) {
        assert!(
            time_ms == u64::from(expected_ms) && (found - mmhg(at)).abs() < 0.001,
            "sample {at} is {found} mmHg at {time_ms} ms in\n{start}"
        );
    }
    notes
}

/// Checks that the file holds every sample of one block, and gives the notes.
#[track_caller]
fn assert_whole(flags: &str, file: impl AsRef<[u8]>) -> String {
    assert_holds(flags, file, (0..COUNT).map(|at| (25 * at, at)))
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in {text:?}");
    }
}

#[track_caller]
fn assert_refused(flags: &str, file: impl AsRef<[u8]>, phrases: &[&str]) {
    match read_named("log.txt", flags, file.as_ref()) {
        Ok((_, notes)) => panic!("not refused for {phrases:?}: {notes}"),
        Err(error) => assert_says(&format!("{error:#}"), phrases),
    }
}

#[test]
fn files_for_python_are_known_by_their_content_or_their_name() {
    let edf = format!("{:<168}01.01.2410.00.00{:<900}\0\u{1}", "0", "512");
    let hea = "100 2 360 650000\n100.dat 212 200 11 1024 995 -22131 0 MLII\n";
    for (name, file, kind) in [
        (
            "a",
            &b"MATLAB 5.0 MAT-file, Platform: GLNXA64\0\x01IM"[..],
            "a MAT",
        ),
        ("a", edf.as_bytes(), "an EDF"),
        ("a", b"\xffBIOSEMI   ", "an EDF"),
        ("a", hea.as_bytes(), "a WFDB"),
        ("a.MAT", b"\0\0\0\0\x02\0\0\0", "a MAT"),
        ("a.hea", b"a/3 2 125\n~ 100\n", "a WFDB"),
        ("a.dat", &b"\xe3\x33\0\x03".repeat(9000), "WFDB"),
    ] {
        let error = read_named(name, "", file).unwrap_err();
        assert_says(&format!("{error:#}"), &[kind, "docs/python.md"]);
    }
    let octave = rows(|_, p| format!(" {p:e}"));
    let (read, _) = read_named("a.mat", "--rate 40", octave.as_bytes()).unwrap();
    assert_eq!(read.len(), COUNT as usize);
}
