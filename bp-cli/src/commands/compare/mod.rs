//! `bp compare`: every estimator on a synthetic cohort.

mod lineup;
mod ranking;
mod subjects;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use bp_bench::{Comparison, Contender, Pair, SIMULATED_NOTICE};
use bp_core::{Basis, Estimator, Limits};
use bp_sim::{ArteryLaw, Scenario};
use clap::{Args, value_parser};
use serde::Serialize;

use super::status::Status;
use crate::analysis::{Detail, Method, Own};
use crate::flags::names::{self, ALL};
use crate::flags::{Format, ReportOption, SEED, Selection, Threads, WaveformsOption, replayable};
use crate::library::{Answer, Keyword, parse};
use crate::output::report::{Group, Page, Scatter};
use crate::output::{Destination, Terminal, Watcher, keep_off_stdout};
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

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Document<'a> {
    One(&'a Ranking),
    Several {
        notice: &'static str,
        scenarios: &'a [Ranking],
    },
}

impl<'a> Document<'a> {
    fn new(rankings: &'a [Ranking]) -> Self {
        match rankings {
            [one] => Self::One(one),
            scenarios => Self::Several {
                notice: SIMULATED_NOTICE,
                scenarios,
            },
        }
    }
}

fn cause_of_no_reading(rankings: &[Ranking]) -> Option<&'static str> {
    let mut standings = rankings.iter().flat_map(|one| &one.comparison.estimators);
    let refused = standings.all(|standing| standing.agreement.subjects == 0);
    refused.then_some("every attempt was refused")
}

/// Ranks the caller's `own` estimators among the chosen ones.
pub fn compare(keywords: &[Keyword], own: Vec<Own>, watcher: &dyn Watcher) -> Result<Answer> {
    let command: Compare = parse(keywords, &[])?;
    let method = command.method()?.with_own(own)?;
    let pool = command.threads.pool()?;
    let rankings = pool.install(|| command.compare(&method, None, watcher))?;
    Answer::new(&Document::new(&rankings), cause_of_no_reading(&rankings))
}

impl Compare {
    pub fn run(self) -> Result<Status> {
        let prints_rows = self.csv.as_ref().is_some_and(|path| path == "-");
        if let Some(path) = self.csv.as_deref().filter(|_| self.format.json) {
            keep_off_stdout("--csv", path)?;
        }
        let method = self.method()?;
        let pool = self.threads.pool()?;
        let report = self.report.open(self.csv.as_deref())?;
        let mut page = Page::new("Estimators on simulated subjects");
        page.notice(SIMULATED_NOTICE);
        let wanted = report.is_some().then_some(&mut page);
        let rankings = pool.install(|| self.compare(&method, wanted, &Terminal::new()))?;
        report.map(|report| report.finish(&page)).transpose()?;
        if !prints_rows {
            let text = || match &rankings[..] {
                [one] => ranking::of_one(one),
                scenarios => ranking::by_scenario(scenarios),
            };
            self.format.print(&Document::new(&rankings), text)?;
        }
        Ok(Status::unless(cause_of_no_reading(&rankings)))
    }

    /// The estimators that take part. Each scenario brings its own limits.
    fn method(&self) -> Result<Method> {
        let mut estimators = self.selection.estimators()?;
        if self.cuff_only {
            estimators.retain(|one| one.basis() != Basis::Sound);
            ensure!(
                !estimators.is_empty(),
                "the chosen estimators need the microphone: leave out --cuff-only"
            );
        }
        Ok(Method {
            estimators,
            own: Vec::new(),
            limits: Limits::ADULT,
            detail: Detail::Readings,
        })
    }

    fn compare(
        &self,
        method: &Method,
        mut page: Option<&mut Page>,
        watcher: &dyn Watcher,
    ) -> Result<Vec<Ranking>> {
        let scenarios = names::chosen::<Scenario>(&self.scenarios);
        let conditions = Conditions {
            seed: self.seed,
            law: self.law,
            microphone: method.listens() && !self.cuff_only,
        };
        let folder = self.waveforms.read(self.csv.as_deref(), watcher)?;
        let waveforms = replayable(&folder)?;
        let mut csv = self.csv.as_deref().map(Destination::create).transpose()?;
        let total = u64::from(self.subjects) * scenarios.len() as u64;
        let mut done = 0;

        let mut rankings: Vec<Ranking> = Vec::new();
        for scenario in scenarios {
            let last = rankings.last().map(|last| &last.lineup);
            let lineup =
                self.variants
                    .lineup(&method.estimators, scenario, conditions, last, watcher)?;
            let mut contenders = lineup.contenders();
            let own = method.own.iter();
            contenders.extend(own.map(|one| Contender::new(&one.name, &*one.estimator)));
            if let Some(csv) = csv.as_mut().filter(|_| rankings.is_empty()) {
                csv.write(|out| subjects::header(&contenders, out))?;
            }
            let cohort = conditions
                .cohort(scenario, self.subjects.into())?
                .with_waveforms(&waveforms);
            // None without a report.
            let mut scatters =
                (page.as_ref()).map_or(Vec::new(), |_| vec![Scatter::default(); contenders.len()]);
            let comparison = cohort.compare_each(&contenders, |outcome| {
                done += 1;
                watcher.progress(scenario.name(), done, Some(total))?;
                for (scatter, result) in scatters.iter_mut().zip(&outcome.results) {
                    scatter.add(&Pair::assessed(outcome.truth, *result));
                }
                match &mut csv {
                    Some(csv) => csv.write(|out| subjects::row(scenario, self.seed, &outcome, out)),
                    None => Ok(()),
                }
            })?;
            if let Some(page) = &mut page {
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
            }
            rankings.push(Ranking { comparison, lineup });
        }
        csv.map(Destination::finish).transpose()?;
        Ok(rankings)
    }
}
