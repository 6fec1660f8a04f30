//! How each trainee's attempts have gone over time.

use std::collections::BTreeMap;

use bp_bench::grading::{Accuracy, Grade, IDEAL_SPEED};
use chrono::{DateTime, Utc};
use serde::Serialize;

use super::entry::{Entry, Grades, Name};
use crate::output::report::Plot;

/// Progress is told in runs of this many attempts, since a single one is largely luck.
const RUN: usize = 5;

/// A run of one trainee's attempts.
#[derive(Debug, Serialize)]
pub struct Progress {
    pub trainee: Name,
    /// The first and the last, counted among that trainee's from 1.
    pub attempts: [usize; 2],
    /// The time of the last.
    pub until: DateTime<Utc>,
    pub systolic: Accuracy,
    pub diastolic: Accuracy,
    pub deflation: Steadiness,
}

/// How many deflations were graded, and how many of those were good.
#[derive(Debug, Serialize)]
pub struct Steadiness {
    pub graded: usize,
    pub good: usize,
}

impl Progress {
    /// By trainee, and then in the order of the `entries`.
    pub fn of(entries: &[Entry]) -> Vec<Self> {
        let mut runs = Vec::new();
        for (trainee, own) in by_trainee(entries) {
            for (first, run) in (1..).step_by(RUN).zip(own.chunks(RUN)) {
                let grades = || run.iter().map(|entry| &entry.grades);
                let accuracy = |difference: fn(&Grades) -> Option<f64>| {
                    Accuracy::of(&grades().filter_map(difference).collect::<Vec<_>>())
                };
                let speeds = || grades().filter_map(|one| one.deflation);
                runs.push(Self {
                    trainee: trainee.clone(),
                    attempts: [first, first + run.len() - 1],
                    until: run[run.len() - 1].time,
                    systolic: accuracy(|one| one.systolic.difference),
                    diastolic: accuracy(|one| one.diastolic.difference),
                    deflation: Steadiness {
                        graded: speeds().count(),
                        good: speeds().filter(|one| one.grade == Grade::Good).count(),
                    },
                });
            }
        }
        runs
    }
}

/// For each trainee, the differences from the machine and the speeds, attempt by attempt.
pub fn progress_plots(entries: &[Entry]) -> Vec<Plot> {
    let mut plots = Vec::new();
    for (trainee, own) in by_trainee(entries) {
        let points = |value: fn(&Grades) -> Option<f64>| {
            let numbered = (1..).zip(&own);
            numbered.filter_map(move |(n, entry)| Some([f64::from(n), value(&entry.grades)?]))
        };
        let plot = |what: &str| {
            // With room for this many, every tick is a whole number.
            let last = own.len().max(2 * RUN) as f64;
            Plot::new(format!("{trainee}: {what}")).against("attempt", [0.5, last + 0.5])
        };
        plots.push(
            plot("trainee − machine, mmHg")
                .with(
                    "systolic",
                    "cuff dots",
                    points(|one| one.systolic.difference),
                )
                .with(
                    "diastolic",
                    "envelope dots",
                    points(|one| one.diastolic.difference),
                )
                .with_level("good", "", Grade::GOOD_MMHG)
                .with_level("good", "", -Grade::GOOD_MMHG),
        );
        plots.push(
            plot("deflation, mmHg/s")
                .with(
                    "highest",
                    "oscillation dots",
                    points(|one| Some(one.deflation?.highest)),
                )
                .with(
                    "mean",
                    "beats dots",
                    points(|one| Some(one.deflation?.mean)),
                )
                .with(
                    "lowest",
                    "sound dots",
                    points(|one| Some(one.deflation?.lowest)),
                )
                .with_level("good", "", IDEAL_SPEED + Grade::GOOD_MMHG_S)
                .with_level("good", "", IDEAL_SPEED - Grade::GOOD_MMHG_S),
        );
    }
    plots
}

fn by_trainee(entries: &[Entry]) -> BTreeMap<&Name, Vec<&Entry>> {
    let mut trainees = BTreeMap::<_, Vec<_>>::new();
    for entry in entries {
        trainees
            .entry(&entry.label.trainee)
            .or_default()
            .push(entry);
    }
    trainees
}
