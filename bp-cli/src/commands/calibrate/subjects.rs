//! The subjects that are fitted to: simulated ones, or those of an index of recordings.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bp_bench::calibration::{Dataset, Kept};
use bp_bench::{Cohort, SIMULATED_NOTICE};
use bp_core::Basis;
use bp_io::{StudyOptions, name_of, read_index};
use bp_sim::{ArteryLaw, Scenario};
use clap::{Args, value_parser};
use serde::Serialize;

use crate::analysis::{Analysis, Detail, Ended};
use crate::commands::validate::references::{Observers, both_pressures, reference};
use crate::flags::{MethodOptions, SEED, WaveformsOption, names, replayable};
use crate::output::Watcher;

/// As many as `bp compare` ranks on.
const SUBJECTS: u32 = 300;
/// Every sweep is kept, at a few kilobytes each, and is read about a thousand times.
const MOST_SUBJECTS: i64 = 100_000;
/// The task that comes before a fit.
const FINDING: &str = "finding the sweeps";

#[derive(Debug, Args)]
#[command(next_help_heading = "Simulated subjects")]
pub struct Simulated {
    /// How many subjects to measure in each scenario, once each
    #[arg(long, value_name = "N", default_value_t = SUBJECTS, value_parser = value_parser!(u32).range(1..=MOST_SUBJECTS))]
    subjects: u32,

    /// The cohort, or several to fit to together, separated by commas
    #[arg(
        long = "scenario",
        value_name = "NAME",
        value_delimiter = ',',
        default_value = Scenario::Diverse.name(),
        value_parser = names::or_all::<Scenario>(),
    )]
    scenarios: Vec<String>,

    /// Fixes all that is random: the same flags give the same result
    #[arg(long, value_name = "N", default_value_t = SEED)]
    seed: u64,

    /// Give every subject this artery law, instead of a mix
    #[arg(long, value_name = "NAME", value_parser = names::one::<ArteryLaw>())]
    law: Option<ArteryLaw>,

    #[command(flatten)]
    waveforms: WaveformsOption,

    /// Leave out the microphone
    #[arg(long)]
    cuff_only: bool,
}

#[derive(Debug)]
pub struct Subjects {
    pub dataset: Dataset,
    pub source: Source,
    pub notes: Vec<String>,
}

/// Where the subjects came from.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Source {
    Simulated {
        notice: &'static str,
        scenarios: Vec<&'static str>,
        seed: u64,
        law: Option<&'static str>,
        waveforms: u64,
        microphone: bool,
    },
    Index {
        index: String,
        /// Rows without a reference.
        skipped: u64,
    },
}

impl Simulated {
    /// The subjects for the estimator with this `name` and `basis`.
    pub fn subjects(&self, name: &str, basis: Basis, watcher: &dyn Watcher) -> Result<Subjects> {
        ensure!(
            !self.cuff_only || basis != Basis::Sound,
            "{name} needs the microphone: leave out --cuff-only"
        );
        let microphone = basis != Basis::Oscillation && !self.cuff_only;
        let scenarios = names::chosen::<Scenario>(&self.scenarios);
        let folder = self.waveforms.read(None, watcher)?;
        let waveforms = replayable(&folder)?;
        let mut cohorts = Vec::new();
        for &scenario in &scenarios {
            let cohort =
                Cohort::new(scenario, self.seed, self.subjects.into())?.with_waveforms(&waveforms);
            cohorts.push(cohort.with_law(self.law).with_microphone(microphone));
        }
        Ok(Subjects {
            dataset: dataset_of(&cohorts, self.subjects.into(), watcher)?,
            source: Source::Simulated {
                notice: SIMULATED_NOTICE,
                scenarios: scenarios.into_iter().map(Scenario::name).collect(),
                seed: self.seed,
                law: self.law.map(ArteryLaw::name),
                waveforms: u64::from(self.subjects).min(waveforms.len() as u64),
                microphone,
            },
            notes: Vec::new(),
        })
    }
}

/// Simulates `cohorts` of this many `subjects` each.
pub fn dataset_of(cohorts: &[Cohort<'_>], subjects: u64, watcher: &dyn Watcher) -> Result<Dataset> {
    let (mut dataset, mut done) = (Dataset::new(), 0);
    for cohort in cohorts {
        dataset.add_cohort(cohort, || {
            done += 1;
            watcher.progress(FINDING, done, Some(subjects * cohorts.len() as u64))
        })?;
    }
    Ok(dataset)
}

impl Subjects {
    pub fn of_index(
        path: &Path,
        columns: &StudyOptions,
        options: &MethodOptions,
        watcher: &dyn Watcher,
    ) -> Result<Self> {
        let (input, method) = (&options.input, &options.method(Detail::Readings)?);
        let (mut dataset, mut notes) = (Dataset::new(), Vec::new());
        let index = read_index(path, columns, input, &mut notes).with_context(|| name_of(path))?;
        notes.extend(Observers::of(&index).iter().flat_map(Observers::sentences));
        for (done, entry) in (0..).zip(&index.rows) {
            watcher.progress(FINDING, done, Some(index.rows.len() as u64))?;
            let reference = both_pressures(reference(entry), "a fit")?;
            let mut sweeps = Vec::new();
            let keep = |ended: &Ended<'_>| sweeps.push(Kept::new(&ended.sweep));
            let analysis = Analysis::of(&entry.tested, input, method, keep)
                .with_context(|| format!("{}: line {}", name_of(path), entry.line))?;
            let several = (sweeps.len() > 1)
                .then(|| "there are several cycles: taking the first with a reading".to_owned());
            let told = analysis.notes.into_iter().chain(several);
            notes.extend(told.map(|note| format!("{}: {note}", name_of(&entry.tested))));
            dataset.add(&entry.subject, reference, sweeps, method.limits);
        }
        Ok(Self {
            dataset,
            source: Source::Index {
                index: name_of(path),
                skipped: index.skipped,
            },
            notes,
        })
    }
}
