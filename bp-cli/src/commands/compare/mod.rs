//! `bp compare`: every estimator on a synthetic cohort.

mod lineup;
mod ranking;
mod subjects;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use bp_bench::{Comparison, Pair, SIMULATED_NOTICE};
use bp_core::estimators::Builtin;
use bp_core::{Basis, Estimator};
use bp_sim::{ArteryLaw, Scenario};
use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use super::status::Status;
use crate::analysis::listens;
use crate::flags::names::{self, ALL};
use crate::flags::{Format, ReportOption, SEED, Selection, Threads, WaveformsOption, replayable};
use crate::output::report::{Group, Page, Scatter};
use crate::output::{self, Destination, keep_off_stdout};
use lineup::{Conditions, Lineup, Variants};

/// ISO 81060-2 wants 255 pairs, and this leaves room for some refusals.
const SUBJECTS: u32 = 300;
/// Days of work. A larger number is a slip of the finger.
const MOST_SUBJECTS: i64 = 1_000_000_000;

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true, mut_arg("estimators", |flag| flag.default_value(ALL)))]
pub struct Compare {
    /// How many subjects to measure in each scenario, once each
    #[arg(long, value_name = "N", default_value_t = SUBJECTS, value_parser = value_parser!(u32).range(1..=MOST_SUBJECTS))]
    subjects: u32,

    /// The cohort, or several separated by commas; see `bp simulate --list-scenarios`
    #[arg(
        long = "scenario",
        value_name = "NAME",
        value_delimiter = ',',
        default_value = Scenario::General.name(),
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

    /// Leave out the microphone and the estimators that need it, which is faster
    #[arg(long)]
    cuff_only: bool,

    #[command(flatten)]
    threads: Threads,

    /// Also write a row of CSV for each subject; `-` prints those instead of the table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    selection: Selection,

    #[command(flatten)]
    variants: Variants,
}

/// The document for one scenario.
#[derive(Debug, Serialize)]
struct Ranking {
    #[serde(flatten)]
    comparison: Comparison,
    #[serde(flatten)]
    lineup: Lineup,
}

/// The document for several scenarios.
#[derive(Debug, Serialize)]
struct Document<'a> {
    notice: &'static str,
    scenarios: &'a [Ranking],
}

impl Compare {
    pub fn run(self) -> Result<Status> {
        let prints_rows = self.csv.as_ref().is_some_and(|path| path == "-");
        if let Some(path) = self.csv.as_deref().filter(|_| self.format.json) {
            keep_off_stdout("--csv", path)?;
        }
        let mut estimators = self.selection.estimators()?;
        if self.cuff_only {
            estimators.retain(|one| one.basis() != Basis::Sound);
            ensure!(
                !estimators.is_empty(),
                "the chosen estimators need the microphone: leave out --cuff-only"
            );
        }
        let pool = self.threads.pool()?;
        let report = self.report.open(self.csv.as_deref())?;
        let mut page = Page::new("Estimators on simulated subjects");
        page.notice(SIMULATED_NOTICE);
        let rankings = pool.install(|| self.compare(&estimators, &mut page))?;
        report.map(|report| report.finish(&page)).transpose()?;

        match &rankings[..] {
            _ if prints_rows => {}
            [one] if self.format.json => output::print_json(one)?,
            [one] => output::print(&ranking::of_one(one))?,
            scenarios if self.format.json => output::print_json(&Document {
                notice: SIMULATED_NOTICE,
                scenarios,
            })?,
            scenarios => output::print(&ranking::by_scenario(scenarios))?,
        }
        let mut standings = rankings.iter().flat_map(|one| &one.comparison.estimators);
        let refused = standings.all(|standing| standing.agreement.subjects == 0);
        Ok(Status::unless(
            refused.then_some("every attempt was refused"),
        ))
    }

    fn compare(&self, estimators: &[Builtin], page: &mut Page) -> Result<Vec<Ranking>> {
        let scenarios = names::chosen::<Scenario>(&self.scenarios);
        let conditions = Conditions {
            seed: self.seed,
            law: self.law,
            microphone: listens(estimators) && !self.cuff_only,
        };
        let folder = self.waveforms.read(self.csv.as_deref())?;
        let waveforms = replayable(&folder)?;
        let mut csv = self.csv.as_deref().map(Destination::create).transpose()?;
        // It draws only on a terminal.
        let progress = ProgressBar::new(u64::from(self.subjects) * scenarios.len() as u64)
            .with_style(ProgressStyle::with_template(
                "{msg:20} {wide_bar} {pos}/{len} subjects, {eta} left",
            )?)
            .with_finish(ProgressFinish::AndClear);

        let mut rankings: Vec<Ranking> = Vec::new();
        for scenario in scenarios {
            progress.set_message(scenario.name());
            let last = rankings.last().map(|last| &last.lineup);
            let lineup = self
                .variants
                .lineup(estimators, scenario, conditions, last)?;
            let contenders = lineup.contenders();
            if let Some(csv) = csv.as_mut().filter(|_| rankings.is_empty()) {
                csv.write(|out| subjects::header(&contenders, out))?;
            }
            let (progress, before) = (&progress, progress.position());
            let cohort = conditions
                .cohort(scenario, self.subjects.into())?
                .with_waveforms(&waveforms)
                .with_progress(move |done| progress.set_position(before + done));
            // None without a report.
            let mut scatters = self
                .report
                .path()
                .map_or(Vec::new(), |_| vec![Scatter::default(); contenders.len()]);
            let comparison = cohort.compare_each(&contenders, |outcome| {
                for (scatter, result) in scatters.iter_mut().zip(&outcome.results) {
                    scatter.add(&Pair::assessed(outcome.truth, *result));
                }
                match &mut csv {
                    Some(csv) => csv.write(|out| subjects::row(scenario, self.seed, &outcome, out)),
                    None => Ok(()),
                }
            })?;
            for table in ranking::tables(&comparison, &lineup) {
                page.table(table);
            }
            for one in &comparison.estimators {
                let at = contenders
                    .iter()
                    .position(|other| other.name() == one.estimator);
                if let Some(scatter) = at.and_then(|at| scatters.get(at)) {
                    page.group(Group::new(
                        scenario.name(),
                        &one.estimator,
                        &one.agreement,
                        scatter.clone(),
                    ));
                }
            }
            rankings.push(Ranking { comparison, lineup });
        }
        csv.map(Destination::finish).transpose()?;
        Ok(rankings)
    }
}
