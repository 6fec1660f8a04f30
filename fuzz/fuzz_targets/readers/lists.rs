//! The files that are read whole: a study's two, and the two that the simulator replays.

use std::path::Path;

use anyhow::Result;
use bp_io::{InputOptions, Pressures, Study, StudyOptions};
use bp_io::{read_index, read_intervals, read_pairs, read_waveform};

/// From `docs/formats.md`.
const RANGE_MMHG: [f32; 2] = [1.0, 400.0];

fn check(pressures: Pressures, has_diastolic: bool) {
    let ([lowest, highest], systolic) = (RANGE_MMHG, pressures.systolic.0);
    assert!((lowest..=highest).contains(&systolic));
    assert_eq!(pressures.diastolic.is_some(), has_diastolic);
    let is_possible = |mmhg: f32| (lowest..systolic).contains(&mmhg);
    assert!(pressures.diastolic.is_none_or(|it| is_possible(it.0)));
}

/// What holds for both files of a study.
fn check_study<T>(study: &Study<T>, size: usize) {
    assert!((1..=size).contains(&(study.rows.len() + study.skipped as usize)));
    assert!(study.rows.is_sorted_by(|one, next| one.line < next.line));
    for entry in &study.rows {
        assert!(!entry.subject.is_empty());
        check(entry.reference, study.has_diastolic);
        if let Some(second) = entry.second_reference {
            assert!(study.observer_columns.is_some());
            check(second, study.has_diastolic);
        }
    }
}

pub fn index(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let (columns, input) = (StudyOptions::default(), InputOptions::default());
    let index = read_index(path, &columns, &input, notes)?;
    check_study(&index, size);
    for entry in index.rows {
        assert_ne!(entry.tested, Path::new("-"), "that is standard input");
    }
    Ok(())
}

pub fn pairs(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let (columns, input) = (StudyOptions::default(), InputOptions::default());
    let pairs = read_pairs(path, &columns, &input, notes)?;
    check_study(&pairs, size);
    for reading in pairs.rows.iter().filter_map(|entry| entry.tested) {
        check(reading, pairs.has_diastolic);
    }
    Ok(())
}

pub fn intervals(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let intervals = read_intervals(path, notes)?;
    assert!(intervals.len() <= size);
    assert!(intervals.iter().all(|it| it.is_finite()), "{intervals:?}");
    Ok(())
}

pub fn waveform(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let (mmhg, rate_hz) = read_waveform(path, notes)?;
    assert!((2..=size).contains(&mmhg.len()));
    assert!(mmhg.iter().all(|it| it.is_finite()), "{mmhg:?}");
    assert!(
        rate_hz.is_finite() && rate_hz > 0.0,
        "a rate of {rate_hz} Hz"
    );
    Ok(())
}
