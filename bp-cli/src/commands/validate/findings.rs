//! From a study's file to each estimator's agreement with the references.

use std::path::Path;

use anyhow::{Context, Result};
use bp_bench::{Agreement, Pair, Pressures, RatioTable, Study};
use bp_io::{name_of, read_index, read_pairs};
use serde::Serialize;

use super::Validate;
use super::ratios::Ratios;
use crate::analysis::{Analysis, Detail, Ended, Own};
use crate::output::report::Scatter;
use crate::output::{Watcher, keep_apart};

/// What a study's file gave.
#[derive(Debug)]
pub struct Findings {
    /// One for each estimator, or the device's alone.
    pub results: Vec<Outcome>,
    pub skipped: u64,
    pub ratios: Option<RatioTable>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Outcome {
    /// `None` for a device's readings.
    pub estimator: Option<String>,
    #[serde(flatten)]
    pub agreement: Agreement,
    #[serde(skip)]
    pub scatter: Scatter,
}

impl Findings {
    pub fn of_pairs(path: &Path) -> Result<Self> {
        let mut notes = Vec::new();
        let pairs = read_pairs(path, &mut notes).with_context(|| name_of(path))?;
        Ok(Self {
            results: vec![Outcome {
                estimator: None,
                scatter: pairs.rows.iter().map(|row| &row.1).collect(),
                agreement: Study::from_pairs(pairs.rows).agreement(),
            }],
            skipped: pairs.skipped,
            ratios: None,
            notes,
        })
    }

    pub fn of_index(
        path: &Path,
        command: &Validate,
        own: Vec<Own>,
        watcher: &dyn Watcher,
    ) -> Result<Self> {
        let options = &command.method;
        let method = &options.method(Detail::Readings)?.with_own(own)?;
        let mut ratios = command.ratio_grid.then(|| Ratios::new(method));
        let mut notes = Vec::new();
        let index = read_index(path, &mut notes).with_context(|| name_of(path))?;
        if let Some(report) = command.report.path() {
            keep_apart(
                "--report",
                report,
                index.rows.iter().map(|row| row.1.path.as_path()),
            )?;
        }

        let mut pairs = vec![Vec::new(); method.named().count()];
        for (done, (subject, recording)) in (0..).zip(&index.rows) {
            watcher.progress("recordings", done, Some(index.rows.len() as u64))?;
            let reference = recording.reference;
            let watch = |ended: &Ended<'_>| {
                if let Some(ratios) = &mut ratios {
                    ratios.offer(reference, &ended.sweep);
                }
            };
            let analysis = Analysis::of(&recording.path, &options.input, method, watch)
                .with_context(|| format!("{}: line {}", name_of(path), recording.line))?;
            if let Some(ratios) = &mut ratios {
                ratios.end_recording(reference);
            }
            let mut several = false;
            for (at, pairs) in pairs.iter_mut().enumerate() {
                let mut readings = analysis
                    .measurements
                    .iter()
                    .filter_map(|one| one.results[at].1.ok());
                let device = readings.next().map(Pressures::from);
                pairs.push((subject, Pair { reference, device }));
                several |= readings.next().is_some();
            }
            let several =
                several.then(|| "several cycles gave a reading: taking the first".to_owned());
            let told = analysis.notes.into_iter().chain(several);
            notes.extend(told.map(|note| format!("{}: {note}", name_of(&recording.path))));
        }
        let outcome = |((name, _), pairs): ((&str, _), Vec<(_, Pair)>)| Outcome {
            scatter: pairs.iter().map(|row| &row.1).collect(),
            estimator: Some(name.to_owned()),
            agreement: Study::from_pairs(pairs).agreement(),
        };
        Ok(Self {
            results: method.named().zip(pairs).map(outcome).collect(),
            skipped: index.skipped,
            ratios: ratios.map(|ratios| ratios.table()),
            notes,
        })
    }

    /// `None` if there is a reading.
    pub fn cause_of_no_reading(&self) -> Option<&'static str> {
        let agreements = || self.results.iter().map(|one| &one.agreement);
        if agreements().any(|one| one.subjects > 0) {
            None
        } else if agreements().any(|one| one.score.attempts > 0) {
            Some("every attempt was refused")
        } else {
            Some("no row has a reference")
        }
    }
}
