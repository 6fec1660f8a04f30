//! Scripts depend on the flags and the JSON keys, so a name in `released.txt` may never go. Many
//! keys are the fields of library types, where a renaming would otherwise pass unseen.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::run::{bp, bp_in};

/// By command and by the key of the object that holds them.
type Names = BTreeMap<String, BTreeSet<String>>;

/// Between them, these leave no object null. `bp cycles` needs QEMU, so only its flags are here.
const RUNS: &[&str] = &[
    "simulate -o a.csv",
    "simulate --list-scenarios",
    "estimators",
    "analyze a.csv",
    "analyze gap.csv",
    "simulate --sound -o sound.csv",
    "grade sound.csv --sys 120 --dia 80 --trainee A --history h",
    "history --history h",
    "history export h.json --history h",
    "history import h.json --history h",
    "history delete 1 --history h",
    "simulate --scenario held --sound -o held.csv",
    "analyze held.csv",
    "compare --subjects 3",
    "compare --subjects 3 --estimator slope --calibrated",
    "calibrate --estimator slope --subjects 30",
    "validate index.csv --ratio-grid",
    "measure --simulate --fault leak --fault-time 500",
    "measure --simulate --hardware ideal",
    "measure --list-faults",
    "measure --list-parts",
];

fn add_keys(names: &mut Names, command: &str, holder: &str, value: &Value) {
    match value {
        Value::Array(items) => items
            .iter()
            .for_each(|item| add_keys(names, command, holder, item)),
        // The keys of these are the reasons that happened to occur.
        Value::Object(fields) if !holder.ends_with("_by_reason") => {
            for (key, value) in fields {
                names
                    .entry(format!("{command} {holder}"))
                    .or_default()
                    .insert(key.clone());
                add_keys(names, command, key, value);
            }
        }
        _ => {}
    }
}

fn present() -> Names {
    let folder = tempfile::tempdir().unwrap();
    let index = "file,subject,sys,dia,sys2,dia2\na.csv,a,120,80,120,80\ngap.csv,b,120,80,120,80\n";
    std::fs::write(folder.path().join("index.csv"), index).unwrap();
    std::fs::write(
        folder.path().join("gap.csv"),
        crate::signal::without(15.0, 16.0),
    )
    .unwrap();
    let mut names = Names::new();
    for run in RUNS {
        let document = bp_in(&folder, &format!("{run} --json")).json();
        add_keys(
            &mut names,
            run.split(' ').next().unwrap(),
            "json",
            &document,
        );
    }
    let commands = RUNS.iter().map(|run| run.split(' ').next().unwrap());
    for command in commands.chain([
        "cycles",
        "device",
        "live",
        "history export",
        "history replay",
    ]) {
        let help = bp(&format!("{command} --help"), "").stdout;
        // A flag's own line is indented less than the text that explains it.
        let lines = help
            .lines()
            .filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        let flags = lines.flat_map(|line| {
            line.split_whitespace()
                .take_while(|word| word.starts_with('-'))
        });
        let flags = flags.map(|flag| flag.trim_end_matches(',').to_owned());
        names.insert(format!("{command} flags"), flags.collect());
    }
    names
}

#[test]
fn every_released_name_is_there_and_every_name_is_listed() {
    let lines = |(place, names): (String, BTreeSet<String>)| {
        format!("{place}: {}", Vec::from_iter(names).join(" "))
    };
    let present: BTreeSet<String> = present().into_iter().map(lines).collect();
    let released: BTreeSet<String> = include_str!("released.txt")
        .lines()
        .map(str::to_owned)
        .collect();
    let only_in = |one: &BTreeSet<String>, other| {
        one.difference(other)
            .cloned()
            .collect::<Vec<_>>()
            .join("\n")
    };
    assert!(
        present == released,
        "add a new name to released.txt, and bring back one that has gone.\nReleased:\n{}\nPresent:\n{}\n",
        only_in(&released, &present),
        only_in(&present, &released)
    );
}
