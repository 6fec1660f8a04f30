//! `bp grade --trainee` and `bp history`.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use rusqlite::Connection;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::run::{Run, bp_in, command, feed};

/// With a simulated recording, `a.csv`.
fn folder(flags: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, &format!("simulate -o a.csv {flags}")).assert_prints(&[]);
    folder
}

const GRADE: &str = "grade a.csv --sys 120 --dia 80 --json";

fn add(folder: &TempDir, flags: &str) -> Run {
    bp_in(folder, &format!("{GRADE} --history h {flags}"))
}

fn history(folder: &TempDir, words: &str) -> Run {
    bp_in(folder, &format!("history {words} --history h --json"))
}

fn column(folder: &TempDir, flags: &str, key: &str) -> Value {
    let list = history(folder, flags).json();
    let entries = list["entries"].as_array().unwrap().iter();
    entries.map(|entry| entry[key].clone()).collect()
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn contents(folder: &TempDir) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|file| file.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

fn sql(folder: &TempDir) -> Connection {
    Connection::open(folder.path().join("h")).unwrap()
}

#[test]
fn attempts_are_listed_by_trainee_and_deleted_for_good() {
    let folder = folder("");
    let first = add(&folder, "--trainee Ann").json();
    add(&folder, "--trainee Benedict --subject Carmen");
    assert_eq!(column(&folder, "", "subject"), json!([null, "Carmen"]));
    assert_eq!(
        column(&folder, "--trainee Ann", "systolic"),
        json!([first["systolic"]])
    );

    history(&folder, "delete 2 9").assert_bad_input(&["no attempt 9"]);
    assert_eq!(history(&folder, "delete 2").json()["deleted"], 1);
    let bytes = fs::read(folder.path().join("h")).unwrap();
    let left = String::from_utf8_lossy(&bytes);
    assert!(left.contains("Ann") && !left.contains("Benedict") && !left.contains("Carmen"));
    add(&folder, "--trainee Ann");
    assert_eq!(column(&folder, "", "id"), json!([1, 3]));
    let signals = sql(&folder).query_one("SELECT count(*) FROM signals", [], |row| row.get(0));
    assert_eq!(signals, Ok(2));
}

#[test]
fn progress_is_told_in_runs_of_five() {
    let folder = folder("");
    let machine = bp_in(&folder, GRADE).json()["systolic"]["machine"]
        .as_f64()
        .unwrap();
    for off in [10.0, -10.0, 8.0, -4.0, 3.0, 2.0, -1.0] {
        let sys = machine + off;
        bp_in(
            &folder,
            &format!("grade a.csv --sys {sys} --dia 80 --trainee A --history h"),
        );
    }
    let runs = &history(&folder, "").json()["progress"];
    assert_eq!(
        runs[0]["systolic"],
        json!({"graded": 5, "good": 2, "mean_error": 7.0})
    );
    assert_eq!(
        runs[1]["systolic"],
        json!({"graded": 2, "good": 2, "mean_error": 1.5})
    );
    assert_eq!(runs[1]["attempts"], json!([6, 7]));
}

#[test]
fn every_kind_of_signal_replays_as_it_was_graded() {
    for (simulated, graded, analysed) in [
        (
            "",
            "--estimator fixed-ratio --set preset=goh --cycle 1",
            "--estimator fixed-ratio --set preset=goh",
        ),
        ("--sound", "", ""),
        (
            "--sound-file a.wav",
            "--sound-file a.wav",
            "--sound-file b.wav",
        ),
        ("--two-channels", "", ""),
        (
            "--two-channels",
            "--cuff-lag 0.2",
            "--oscillation-column=oscillation --cuff-lag=0.2",
        ),
    ] {
        let folder = folder(simulated);
        let mut expected = bp_in(&folder, &format!("{GRADE} {graded}")).json();
        expected["id"] = json!(1);
        assert_eq!(
            add(&folder, &format!("--trainee A {graded}")).json(),
            expected
        );
        let original = graded.replace("--cycle 1", "");
        let original = bp_in(&folder, &format!("analyze a.csv --json {original}"));
        fs::remove_file(folder.path().join("a.csv")).unwrap();

        let wav = if simulated.contains("sound") {
            "--wav b.wav"
        } else {
            ""
        };
        let replay = history(&folder, &format!("replay 1 --signals b.csv {wav}"));
        assert_eq!(replay.json(), expected);
        if graded.contains("lag") {
            replay.assert_says(&[analysed]);
        }
        let again = bp_in(&folder, &format!("analyze b.csv --json {analysed}"));
        assert_eq!(again.measurements(), original.measurements(), "{simulated}");
    }
}

#[test]
fn a_replay_has_the_same_report_or_says_that_the_grades_differ() {
    let folder = folder("");
    add(&folder, "--trainee A --report first.html");
    history(&folder, "replay 1 --report again.html");
    assert_eq!(read(&folder, "first.html"), read(&folder, "again.html"));
    let older = "UPDATE attempts SET grades = json_set(grades, '$.systolic.machine', 1.5)";
    sql(&folder).execute(older, []).unwrap();
    history(&folder, "replay 1").assert_says(&["differ from the kept ones"]);
    sql(&folder)
        .execute(
            "UPDATE signals SET recording = substr(recording, 1, 999)",
            [],
        )
        .unwrap();
    history(&folder, "replay 1").assert_bad_input(&["signals are damaged"]);
}

#[test]
fn an_export_comes_back_whole_and_only_once() {
    let folder = folder("--sound");
    add(
        &folder,
        "--trainee A --subject S --patient child --set tolerance=9",
    );
    add(&folder, "--trainee B --estimator slope");
    assert_eq!(history(&folder, "export all.json").json()["exported"], 2);
    history(&folder, "export b.json --trainee B");
    let before = [
        history(&folder, "").json(),
        history(&folder, "replay 1").json(),
    ];

    fs::remove_file(folder.path().join("h")).unwrap();
    for (file, added, known) in [("all", 2, 0), ("all", 0, 2), ("b", 0, 1)] {
        let done = history(&folder, &format!("import {file}.json")).json();
        assert_eq!(done, json!({"added": added, "known": known}));
    }
    assert_eq!(
        [
            history(&folder, "").json(),
            history(&folder, "replay 1").json()
        ],
        before
    );
    assert!(history(&folder, "export -").stdout == read(&folder, "all.json"));
}

#[test]
fn a_faulty_export_adds_nothing() {
    let folder = folder("");
    add(&folder, "--trainee A");
    add(&folder, "--trainee B");
    let text = history(&folder, "export -").stdout;
    history(&folder, "delete 1");
    for (faulty, cause) in [
        (
            text.replace("\"version\":1,", "\"version\":2,\"more\":0,"),
            "version 2",
        ),
        (text.replace("]}\n", ""), "not a whole export"),
        (
            text.replace("\"cuff_mmhg\":[", "\"cuff_mmhg\":[0,"),
            "not of one length",
        ),
        (
            text.replace("\"time_us\":[0,", "\"time_us\":[99999,"),
            "do not run forwards",
        ),
        (
            text.replace("\"trainee\":\"B\"", "\"trainee\":\"\\u001b\""),
            "a name is one line",
        ),
        (
            text.replace("\"trainee\":\"B\"", "\"trainee\":\"C\""),
            "changed copy of attempt 2",
        ),
        (text.replace("robust", "unheard-of"), "no estimator"),
    ] {
        fs::write(folder.path().join("in.json"), faulty).unwrap();
        history(&folder, "import in.json").assert_bad_input(&[cause]);
        assert_eq!(column(&folder, "", "trainee"), json!(["B"]));
    }
    let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    fs::write(folder.path().join("in.json"), from_windows).unwrap();
    assert_eq!(history(&folder, "import in.json").json()["added"], 1);
}

#[test]
fn only_adding_makes_a_file() {
    let folder = folder("");
    let before = contents(&folder);
    assert_eq!(column(&folder, "", "id"), json!([]));
    for words in ["replay 1", "delete 1", "export out.json", "import a.csv"] {
        history(&folder, words).assert_bad_input(&[]);
    }
    add(&folder, "--trainee A --cycle 2").assert_bad_input(&["--cycle 2"]);
    add(&folder, "").assert_bad_input(&["--trainee"]);
    add(&folder, "--trainee A --report h").assert_bad_input(&["would overwrite"]);
    assert!(contents(&folder) == before);
}

#[test]
#[cfg(unix)]
fn the_default_is_in_the_data_folder() {
    let folder = folder("");
    let data = folder.path().join("data");
    let run = |words: &str| {
        feed(
            command(words)
                .current_dir(&folder)
                .env("XDG_DATA_HOME", &data),
            |_| Ok(()),
        )
    };
    run(GRADE);
    run("history").assert_prints(&["No attempts"]);
    assert!(!data.exists());
    run(&format!("{GRADE} --trainee A"));
    assert!(data.join("nibp/history.sqlite").is_file());
    assert_eq!(run("history --json").json()["entries"][0]["trainee"], "A");
}

#[test]
fn a_newer_or_foreign_file_is_refused_untouched() {
    let folder = folder("");
    add(&folder, "--trainee A");
    history(&folder, "export all.json");
    let assert_refused = |cause| {
        let before = contents(&folder);
        add(&folder, "--trainee A").assert_bad_input(&[cause]);
        for words in [
            "",
            "replay 1",
            "delete 1",
            "export out.json",
            "import all.json",
        ] {
            history(&folder, words).assert_bad_input(&[cause]);
        }
        assert!(contents(&folder) == before);
    };
    sql(&folder).pragma_update(None, "user_version", 2).unwrap();
    assert_refused("schema version 2");

    // Another program's database, whose log SQLite would fold into it on closing.
    fs::remove_file(folder.path().join("h")).unwrap();
    let other = sql(&folder);
    other
        .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE attempts (x)")
        .unwrap();
    std::mem::forget(other);
    assert_refused("not a history");
    fs::write(folder.path().join("h"), "time_s,cuff_mmhg\n").unwrap();
    assert_refused("not a history");
}

#[test]
fn names_stay_text() {
    let folder = folder("");
    let names = [
        "'); DROP TABLE attempts; --",
        "</script><img src=x>",
        "=1+1",
        "Dvořák, \"J\"",
    ];
    for name in names {
        let mut grade = command(&format!("{GRADE} --history h --report one.html"));
        grade.args(["--trainee", name, "--subject", name]);
        feed(grade.current_dir(&folder), |_| Ok(())).assert_prints(&[]);
        assert!(!read(&folder, "one.html").contains("<img"));
    }
    assert_eq!(
        column(&folder, "--csv l.csv --report l.html", "trainee"),
        json!(names)
    );
    let page = read(&folder, "l.html");
    assert!(page.contains("&lt;img") && !page.contains("<img"));
    let mut table = csv::Reader::from_path(folder.path().join("l.csv")).unwrap();
    let cells: Vec<_> = table
        .records()
        .map(|row| row.unwrap()[3].to_owned())
        .collect();
    assert_eq!(
        cells,
        ["'); DROP TABLE attempts;' --", names[1], "'=1+1", names[3]]
    );
}

#[test]
fn programs_at_once_lose_nothing() {
    let folder = folder("");
    let start = |words: String| command(&words).current_dir(&folder).spawn().unwrap();
    let programs: Vec<_> = (0..12)
        .flat_map(|n| [format!("{GRADE} --trainee {n:02}"), "history".to_owned()])
        .map(|words| start(words + " --history h"))
        .collect();
    for program in programs {
        let output = program.wait_with_output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
    let mut names: Vec<String> = serde_json::from_value(column(&folder, "", "trainee")).unwrap();
    names.sort();
    assert_eq!(names, Vec::from_iter((0..12).map(|n| format!("{n:02}"))));
}

/// A limit on the size of files has the kernel kill the program in the middle of a write, at a
/// chosen byte: in the journal, in the schema, and in the attempt.
#[test]
#[cfg(unix)]
fn a_crash_in_the_middle_of_a_write_loses_nothing() {
    use std::os::unix::process::ExitStatusExt;

    /// The unit of `ulimit -f`, in bytes.
    const BLOCK: u64 = 512;
    let folder = folder("");
    let size = || {
        folder
            .path()
            .join("h")
            .metadata()
            .map_or(0, |file| file.len())
    };
    let crash = |blocks: u64| {
        let line =
            format!("ulimit -c 0; ulimit -f {blocks}; exec \"$0\" {GRADE} --history h --trainee X");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_bp")]);
        let output = shell.current_dir(&folder).output().unwrap();
        assert!(output.status.signal().is_some(), "{output:?}");
        assert!(folder.path().join("h-journal").exists());
    };
    for blocks in [0, 3, 20, 80] {
        crash(blocks);
        assert_eq!(column(&folder, "", "id"), json!([]));
    }
    let kept = add(&folder, "--trainee A").json();
    let whole = size();
    for blocks in [1, 20, whole / BLOCK + 1, whole / BLOCK + 20] {
        crash(blocks);
        assert_eq!(size() > whole, blocks * BLOCK > whole);
        assert_eq!(column(&folder, "", "trainee"), json!(["A"]));
        assert_eq!(history(&folder, "replay 1").json(), kept);
    }
    assert_eq!(add(&folder, "--trainee B").json()["id"], 2);
    let check = sql(&folder).query_one("PRAGMA integrity_check", [], |row| row.get(0));
    assert_eq!(check, Ok("ok".to_owned()));
}

#[test]
fn a_name_is_the_same_however_its_accents_are_encoded() {
    let folder = folder("");
    add(&folder, "--trainee Jose\u{301}");
    assert_eq!(column(&folder, "--trainee Jos\u{e9}", "id"), json!([1]));
}
