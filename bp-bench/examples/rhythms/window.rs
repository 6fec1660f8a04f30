//! Labelled runs of beat intervals, and their way through the pipeline.

use std::fs;
use std::ops::Range;

use bp_bench::Measurement;
use bp_core::Sweep;
use bp_sim::{Rhythm, Scenario};
use rayon::prelude::*;

const HEADER: &str = "record,rhythm,intervals_ms";

/// One row of the file.
pub struct Window {
    line: usize,
    label: String,
    intervals_s: Vec<f32>,
}

impl Window {
    fn parse(line: usize, row: &str) -> Result<Self, String> {
        let [_, label, intervals] = row.split(',').collect::<Vec<_>>()[..] else {
            return Err(format!("expected {HEADER}"));
        };
        let seconds = |ms: &str| match ms.parse::<f32>() {
            Ok(ms) => Ok(ms / 1000.0),
            Err(_) => Err(format!("the interval {ms:?} is not a number")),
        };
        let intervals_s = intervals.split_whitespace().map(seconds);
        Ok(Self {
            line,
            label: label.to_owned(),
            intervals_s: intervals_s.collect::<Result<_, _>>()?,
        })
    }
}

pub fn read(path: &str) -> Result<Vec<Window>, String> {
    let text = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let mut lines = text.trim_end().lines();
    if lines.next() != Some(HEADER) {
        return Err(format!("{path}: the first line must be {HEADER}"));
    }
    let parse = |(line, row)| {
        Window::parse(line, row).map_err(|error| format!("{path}, line {line}: {error}"))
    };
    (2..).zip(lines).map(parse).collect()
}

/// Each window's label and what `look` finds in its sweep, for one general subject of each seed.
pub fn play<T: Send>(
    windows: &[Window],
    seeds: Range<u64>,
    look: impl Fn(&Sweep<'_>) -> T + Sync,
) -> Result<Vec<(&str, T)>, String> {
    let runs: Vec<_> = seeds
        .flat_map(|seed| (0..).zip(windows).map(move |run| (seed, run)))
        .collect();
    runs.into_par_iter()
        .map(|(seed, (index, window))| {
            let mut case = Scenario::General.case(seed, index);
            case.subject.rhythm = Rhythm::Intervals(&window.intervals_s);
            let mut measurement = Measurement::cuff_only(&case)
                .map_err(|error| format!("line {}: {error}", window.line))?;
            Ok((window.label.as_str(), look(&measurement.sweep())))
        })
        .collect()
}
