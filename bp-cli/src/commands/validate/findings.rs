//! From a study's file to each estimator's agreement with the references.

use std::path::Path;

use anyhow::{Context, Result};
use bp_bench::RatioTable;
use bp_core::Reading;
use bp_io::{InputOptions, Pressures, Study, StudyOptions, name_of, read_index, read_pairs};

use super::Validate;
use super::live::LiveRatios;
use super::outcome::Outcome;
use super::ratios::Ratios;
use super::references::{Observers, both_pressures, reference};
use crate::analysis::{Analysis, Detail, Ended, Own};
use crate::output::report::StudyRatios;
use crate::output::{Watcher, keep_apart};

/// What a study's file gave.
#[derive(Debug)]
pub struct Findings {
    /// One for each estimator, or the device's alone.
    pub results: Vec<Outcome>,
    pub skipped: u64,
    pub has_diastolic: bool,
    pub observers: Option<Observers>,
    pub ratios: Option<RatioTable>,
    /// For a report on recordings.
    pub live: Option<StudyRatios>,
    pub notes: Vec<String>,
}

pub fn pressures(reading: Reading) -> Pressures {
    Pressures {
        systolic: reading.systolic,
        diastolic: Some(reading.diastolic),
    }
}

impl Findings {
    fn new<T>(study: &Study<T>, results: Vec<Outcome>, notes: Vec<String>) -> Self {
        Self {
            results,
            skipped: study.skipped,
            has_diastolic: study.has_diastolic,
            observers: Observers::of(study),
            ratios: None,
            live: None,
            notes,
        }
    }

    pub fn of_pairs(path: &Path, columns: &StudyOptions, input: &InputOptions) -> Result<Self> {
        let mut notes = Vec::new();
        let pairs = read_pairs(path, columns, input, &mut notes).with_context(|| name_of(path))?;
        let device = Outcome::new(None, &pairs, pairs.rows.iter().map(|row| row.tested))?;
        Ok(Self::new(&pairs, vec![device], notes))
    }

    pub fn of_index(
        path: &Path,
        command: &Validate,
        own: Vec<Own>,
        watcher: &dyn Watcher,
    ) -> Result<Self> {
        let options = &command.method;
        let detail = (command.report.path()).map_or(Detail::Readings, |_| Detail::Ratios);
        let method = &options.method(detail)?.with_own(own)?;
        let mut live = (detail == Detail::Ratios).then(|| LiveRatios::new(method));
        let mut ratios = command.ratio_grid.then(|| Ratios::new(method));
        let mut notes = Vec::new();
        let index = read_index(path, &command.columns, &options.input, &mut notes)
            .with_context(|| name_of(path))?;
        if let Some(report) = command.report.path() {
            keep_apart(
                "--report",
                report,
                index.rows.iter().map(|row| row.tested.as_path()),
            )?;
        }

        let mut readings = vec![Vec::new(); method.named().count()];
        for (done, entry) in (0..).zip(&index.rows) {
            watcher.progress("recordings", done, Some(index.rows.len() as u64))?;
            let mut grid = match &mut ratios {
                Some(ratios) => Some((ratios, both_pressures(reference(entry), "--ratio-grid")?)),
                None => None,
            };
            let watch = |ended: &Ended<'_>| {
                if let Some((ratios, reference)) = &mut grid {
                    ratios.offer(*reference, &ended.sweep);
                }
            };
            let analysis = Analysis::of(&entry.tested, &options.input, method, watch)
                .with_context(|| format!("{}: line {}", name_of(path), entry.line))?;
            if let Some((ratios, reference)) = grid {
                ratios.end_recording(reference);
            }
            if let Some(live) = &mut live {
                live.add(&analysis);
            }
            let mut several = false;
            for (at, readings) in readings.iter_mut().enumerate() {
                let mut own = analysis
                    .measurements
                    .iter()
                    .filter_map(|one| one.results[at].1.ok());
                readings.push(own.next().map(pressures));
                several |= own.next().is_some();
            }
            let several =
                several.then(|| "several cycles gave a reading: taking the first".to_owned());
            let told = analysis.notes.into_iter().chain(several);
            notes.extend(told.map(|note| format!("{}: {note}", name_of(&entry.tested))));
        }
        let outcome =
            |((name, _), readings): ((&str, _), Vec<_>)| Outcome::new(Some(name), &index, readings);
        let results = method.named().zip(readings).map(outcome);
        Ok(Self {
            ratios: ratios.map(|ratios| ratios.table()),
            live: live.map(|live| live.finish(&index)).transpose()?,
            ..Self::new(&index, results.collect::<Result<_>>()?, notes)
        })
    }

    /// `None` if there is a reading.
    pub fn cause_of_no_reading(&self) -> Option<&'static str> {
        let agreements = || self.results.iter().map(Outcome::figures);
        if agreements().any(|one| one.subjects > 0) {
            None
        } else if agreements().any(|one| one.attempts > 0) {
            Some("every attempt was refused")
        } else {
            Some("no row has a reference")
        }
    }
}
