//! What is read from a study sheet, but may not be what was meant, must get a note.

use bp_io::{InputOptions, StudyOptions, read_pairs};

/// The notes on a table of pairs in which each of these subjects has these pressures.
fn notes(subjects: &[&str], pressures: &str) -> String {
    let rows = subjects.iter().map(|name| format!("{name},{pressures}\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    let table = "subject,ref_sys,ref_dia,sys,dia\n".to_owned() + &String::from_iter(rows);
    std::fs::write(&file, table).unwrap();
    let (columns, input, mut notes) = (StudyOptions::default(), InputOptions::default(), vec![]);
    let study = read_pairs(file.path(), &columns, &input, &mut notes).unwrap();
    assert_eq!(study.rows.len(), subjects.len());
    notes.join("\n")
}

#[test]
fn a_subject_that_may_be_none() {
    let pressures = "120,80,122,79";
    for name in ["NaN", "n/a", "#N/A", "Max", "Grand Total", "Mean (n=3)"] {
        let notes = notes(&["S1", "S2", "S3", name, name], pressures);
        assert!(notes.ends_with(&format!(": {name:?} on line 5")), "{notes}");
    }
    assert!(notes(&["Ann", "Bo", "NaN"], pressures).ends_with(": \"NaN\" on line 4"));
    for people in [["Ann", "Max", "Min"], ["SD-1", "SD-2", "SD-3"]] {
        assert_eq!(notes(&people, pressures), "");
    }
}

#[test]
fn pressures_that_look_like_another_unit() {
    assert!(notes(&["1", "2"], "13,8,13.5,8").contains("kPa or cmHg"));
    assert_eq!(notes(&["1", "2"], "45,25,47,24"), "");
}
