//! A study's references, and what to say of two observers. `bp calibrate` reads them too.

use anyhow::{Context, Result};
use bp_bench::Pressures;
use bp_bench::statistics::observers::{self, LIMIT_MMHG};
use bp_io::{Entry, Study};
use serde::Serialize;

/// The row's reference: the mean, if two observers read it.
pub fn reference<T>(entry: &Entry<T>) -> bp_io::Pressures {
    let first = entry.reference;
    entry.second_reference.map_or(first, |second| {
        let diastolic = first.diastolic.zip(second.diastolic);
        bp_io::Pressures {
            systolic: observers::mean(first.systolic, second.systolic),
            diastolic: diastolic.map(|(first, second)| observers::mean(first, second)),
        }
    })
}

/// For `what`, which cannot do with systolic pressure alone.
pub fn both_pressures(read: bp_io::Pressures, what: &str) -> Result<Pressures> {
    let diastolic = read.diastolic.with_context(|| {
        format!("{what} needs diastolic references too, and the study has systolic alone")
    })?;
    Ok(Pressures::new(read.systolic, diastolic)?)
}

/// How well two observers agreed.
#[derive(Debug, Serialize)]
pub struct Observers {
    /// The names of each one's columns.
    columns: [Vec<String>; 2],
    /// The rows that both read.
    pairs: usize,
    limit_mmhg: f64,
    /// Those of them where either pressure differs by more than the limit.
    disagreements: usize,
    lines: Vec<u64>,
}

impl Observers {
    /// `None` for a study with one reference.
    pub fn of<T>(study: &Study<T>) -> Option<Self> {
        let columns = study.observer_columns.clone()?;
        let (mut pairs, mut lines) = (0, Vec::new());
        for entry in &study.rows {
            let (first, Some(second)) = (entry.reference, entry.second_reference) else {
                continue;
            };
            let diastolic = first.diastolic.zip(second.diastolic);
            let mut both = diastolic
                .into_iter()
                .chain([(first.systolic, second.systolic)]);
            pairs += 1;
            if !both.all(|(first, second)| observers::agree(first, second)) {
                lines.push(entry.line);
            }
        }
        Some(Self {
            columns,
            pairs,
            limit_mmhg: LIMIT_MMHG,
            disagreements: lines.len(),
            lines,
        })
    }

    /// What the reference is, and where the observers disagree.
    pub fn sentences(&self) -> [String; 2] {
        let [first, second] = self
            .columns
            .each_ref()
            .map(|names| Vec::from_iter(names.iter().map(|name| format!("{name:?}"))).join(", "));
        let mut differ = format!(
            "The observers differ by over {LIMIT_MMHG} mmHg in {} of {} pairs",
            self.disagreements, self.pairs
        );
        if !self.lines.is_empty() {
            let plural = if self.lines.len() == 1 { "" } else { "s" };
            let lines = ranges(&self.lines);
            differ += &format!(", which stay in the figures: line{plural} {lines}");
        }
        [
            format!("The reference is the mean of two observers: {first} and {second}."),
            differ + ".",
        ]
    }
}

/// Such as `2, 5-7, 9`.
fn ranges(lines: &[u64]) -> String {
    let runs = lines.chunk_by(|one, next| one + 1 == *next);
    let runs = runs.map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    Vec::from_iter(runs).join(", ")
}
