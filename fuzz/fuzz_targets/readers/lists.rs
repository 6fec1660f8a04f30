//! The files that are read whole: a study's two, and the two that the simulator replays.

use std::path::Path;

use anyhow::Result;
use bp_bench::Pressures;
use bp_io::{read_index, read_intervals, read_pairs, read_waveform};

/// From `docs/formats.md`.
const RANGE_MMHG: [f32; 2] = [1.0, 400.0];

fn check(pressures: Pressures) {
    let (diastolic, systolic) = (pressures.diastolic().0, pressures.systolic().0);
    let [lowest, highest] = RANGE_MMHG;
    assert!(lowest <= diastolic && diastolic < systolic && systolic <= highest);
}

pub fn index(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let index = read_index(path, notes)?;
    assert!((1..=size).contains(&(index.rows.len() + index.skipped as usize)));
    assert!(
        index
            .rows
            .is_sorted_by(|(_, one), (_, next)| one.line < next.line)
    );
    for (subject, recording) in index.rows {
        assert!(!subject.is_empty());
        assert_ne!(recording.path, Path::new("-"), "that is standard input");
        check(recording.reference);
    }
    Ok(())
}

pub fn pairs(path: &Path, size: usize, notes: &mut Vec<String>) -> Result<()> {
    let pairs = read_pairs(path, notes)?;
    assert!((1..=size).contains(&(pairs.rows.len() + pairs.skipped as usize)));
    for (subject, pair) in pairs.rows {
        assert!(!subject.is_empty());
        check(pair.reference);
        pair.device.into_iter().for_each(check);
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
