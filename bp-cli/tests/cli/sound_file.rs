//! `--sound-file`, as `bp simulate` writes it and as `bp analyze` takes it from a pipe.

use std::fs;

use crate::run::{assert_close, bp, bp_in, command, feed};

#[test]
fn a_simulated_sound_file_reads_back_like_the_sound_column() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    let subject = "simulate --sys 130 --dia 85 --pulse 70";
    let run = |flags: &str| bp_in(&folder, &format!("{subject} {flags}"));
    run("-o both.csv --sound --sound-file both.wav");
    run("-o plain.csv");
    let truth = run("-o cuff.csv --sound-file cuff.wav --json").json();
    assert_eq!(truth["microphone"], true);
    // Neither output depends on the other.
    assert!(read("cuff.csv") == read("plain.csv") && read("cuff.wav") == read("both.wav"));
    let wav = hound::WavReader::open(folder.path().join("cuff.wav")).unwrap();
    assert_eq!(wav.spec().sample_rate, 8000);

    for estimator in ["korotkoff", "audibility"] {
        let reading = |input: &str| {
            let arguments = format!("analyze {input} --json --estimator {estimator}");
            bp_in(&folder, &arguments).reading()
        };
        let from_file = reading("both.csv --sound-file both.wav");
        assert_close(from_file, reading("both.csv"), 0.11);
    }
}

#[test]
fn a_sound_without_its_sizes_reads_from_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate -o cuff.csv --sound-file s.wav");
    let analyze = "analyze cuff.csv --json --estimator korotkoff --sound-file";
    let piped = |wav: &[u8]| {
        let mut command = command(&format!("{analyze} -"));
        feed(command.current_dir(&folder), |stdin| stdin.write_all(wav))
    };
    let mut wav = fs::read(folder.path().join("s.wav")).unwrap();
    // The sizes of the whole and of the samples, as ffmpeg leaves them in a pipe.
    for at in [4, 40] {
        wav[at..at + 4].fill(0xFF);
    }
    let expected = bp_in(&folder, &format!("{analyze} s.wav")).reading();
    assert_eq!(piped(&wav).reading(), expected);
    // Twenty seconds, at two bytes a frame.
    piped(&wav[..44 + 20 * 8000 * 2]).assert_bad_input(&["covers only 0.0 to 20.0 s"]);
    bp("analyze - --sound-file -", wav).assert_bad_input(&["cannot hold both"]);
}

#[test]
fn a_sound_file_overwrites_nothing_else_and_a_failure_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let kept = ["beats.wav", "old.csv", "old.wav"].map(|name| folder.path().join(name));
    for path in &kept {
        fs::write(path, "0.8\n0.9\n").unwrap();
    }
    for (flags, cause) in [
        ("-o new.wav --sound-file ./new.wav", "also uses"),
        (
            "-o - --intervals beats.wav --sound-file beats.wav",
            "also uses",
        ),
        ("-o new.csv --sound-file old.csv", "does not end in .wav"),
        ("-o new.csv --sound-file -", "needs a file"),
        ("-o old.csv --sound-file none/new.wav", "no such folder"),
        ("-o none/new.csv --sound-file old.wav", "no such folder"),
        ("--list-scenarios --sound-file new.wav", "cannot be used"),
    ] {
        bp_in(&folder, &format!("simulate {flags}")).assert_bad_input(&[cause]);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), kept.len());
    for path in kept {
        assert_eq!(fs::read_to_string(path).unwrap(), "0.8\n0.9\n");
    }
}
