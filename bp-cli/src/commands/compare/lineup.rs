//! Who is ranked: each estimator as it is set and, on request, its presets and its fit.

use anyhow::Result;
use bp_bench::calibration::{CalibrationError, Dataset, Fitted, Tunable, presets, settings};
use bp_bench::{Cohort, Contender};
use bp_core::estimators::Builtin;
use bp_sim::{ArteryLaw, Scenario};
use clap::Args;
use serde::Serialize;

use crate::commands::calibrate::{dataset_of, watched};
use crate::flags::names;
use crate::output::Watcher;

/// The subjects of each scenario that a fit is made on, however many are ranked.
const FITTING_SUBJECTS: u64 = 300;

#[derive(Debug, Args)]
#[command(next_help_heading = "Estimators")]
pub struct Variants {
    /// Also rank every preset of each estimator, as NAME:PRESET
    #[arg(long)]
    presets: bool,

    /// Also rank each estimator as fitted to other subjects of the same scenario, as NAME:fitted
    #[arg(long)]
    calibrated: bool,

    /// As --calibrated, but fitted to this scenario, or to several separated by commas
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = names::or_all::<Scenario>())]
    calibrate_on: Vec<String>,
}

/// The rows of one ranking. Their names and order are the same for every scenario.
#[derive(Debug, Clone, Serialize)]
pub struct Lineup {
    #[serde(rename = "lineup")]
    pub entries: Vec<Entry>,
    /// The subjects of the fits.
    fitted_on: Option<FittedOn>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Entry {
    #[serde(rename = "estimator")]
    pub name: String,
    #[serde(skip)]
    estimator: Builtin,
    /// The values of `--set` that give it.
    set: Vec<String>,
    /// The preset that it was asked to be, or that it equals.
    preset: Option<&'static str>,
    fitted: Option<Vec<Fitted>>,
    /// Why a fit was asked for and not made.
    no_fit: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct FittedOn {
    scenarios: Vec<&'static str>,
    seed: u64,
    /// In each scenario.
    subjects: u64,
}

/// How the ranked subjects are measured.
#[derive(Debug, Clone, Copy)]
pub struct Conditions {
    pub seed: u64,
    pub law: Option<ArteryLaw>,
    pub microphone: bool,
}

impl Conditions {
    pub fn cohort<'a>(&self, scenario: Scenario, subjects: u64) -> Result<Cohort<'a>> {
        let cohort = Cohort::new(scenario, self.seed, subjects)?;
        Ok(cohort.with_law(self.law).with_microphone(self.microphone))
    }
}

impl Variants {
    /// The lineup for ranking on `scenario`. The `last` one is used again if its fits would be the same.
    pub fn lineup(
        &self,
        estimators: &[Builtin],
        scenario: Scenario,
        ranked: Conditions,
        last: Option<&Lineup>,
        watcher: &dyn Watcher,
    ) -> Result<Lineup> {
        let mut scenarios = names::chosen::<Scenario>(&self.calibrate_on);
        if scenarios.is_empty() && self.calibrated {
            scenarios.push(scenario);
        }
        // Most scenarios measure the same people, so only another seed makes other subjects.
        let seed = ranked.seed.wrapping_add(1);
        let fitted_on = (!scenarios.is_empty()).then(|| FittedOn {
            scenarios: scenarios.iter().map(|one| one.name()).collect(),
            seed,
            subjects: FITTING_SUBJECTS,
        });
        if let Some(last) = last.filter(|last| last.fitted_on == fitted_on) {
            return Ok(last.clone());
        }
        let others = |one| Conditions { seed, ..ranked }.cohort(one, FITTING_SUBJECTS);
        let cohorts: Result<Vec<_>> = scenarios.into_iter().map(others).collect();
        let dataset = dataset_of(&cohorts?, FITTING_SUBJECTS, watcher)?;

        let mut entries = Vec::new();
        for &estimator in estimators {
            let mut own = Entry::new(estimator, None);
            let mut more = Vec::new();
            for (name, preset) in presets(&estimator).filter(|_| self.presets) {
                if preset == estimator {
                    own.preset = own.preset.or(Some(name));
                } else {
                    more.push(Entry {
                        preset: Some(name),
                        ..Entry::new(preset, Some(name))
                    });
                }
            }
            match fitted_on.as_ref().map(|_| Tunable::builtin(estimator)) {
                Some(Ok(tunable)) => more.push(Entry::fitted(
                    estimator,
                    &watched(tunable, watcher),
                    &dataset,
                )),
                Some(Err(error)) => own.no_fit = Some(format!("not fitted; {error}")),
                None => {}
            }
            entries.push(own);
            entries.append(&mut more);
        }
        Ok(Lineup { entries, fitted_on })
    }
}

impl Entry {
    fn new(estimator: Builtin, variant: Option<&str>) -> Self {
        let name = estimator.name();
        Self {
            name: variant.map_or(name.to_owned(), |variant| format!("{name}:{variant}")),
            estimator,
            set: settings(&estimator, &[]),
            preset: None,
            fitted: None,
            no_fit: None,
        }
    }

    /// Without a fit it stays as it is set, so that every scenario has the same rows.
    fn fitted(start: Builtin, tunable: &Tunable<'_, Builtin>, dataset: &Dataset) -> Self {
        let entry = |estimator| Self::new(estimator, Some("fitted"));
        let unfitted = |error: CalibrationError| Self {
            no_fit: Some(format!("left as it is set; {error}")),
            ..entry(start)
        };
        dataset.fit(tunable).map_or_else(unfitted, |fit| Self {
            fitted: Some(fit.parameters),
            ..entry(fit.estimator)
        })
    }

    fn note(&self) -> Option<String> {
        let text = match (&self.no_fit, &self.fitted, self.preset) {
            (Some(why), ..) => why.clone(),
            (_, Some(fitted), _) => {
                let moving = fitted.iter().filter(|one| !one.idle);
                let values = moving.map(|one| format!("{}={}", one.name, one.value));
                values.collect::<Vec<_>>().join(", ")
            }
            (.., Some(preset)) if self.name == self.estimator.name() => {
                format!("the same as its preset {preset}")
            }
            (.., Some(_)) => self.set.join(", "),
            _ => return None,
        };
        (!text.is_empty()).then(|| format!("{}: {text}", self.name))
    }
}

impl Lineup {
    pub fn contenders(&self) -> Vec<Contender<'_>> {
        let entries = self.entries.iter();
        (entries.map(|one| Contender::new(&one.name, &one.estimator))).collect()
    }

    /// What the presets and the fits are.
    pub fn notes(&self) -> Vec<String> {
        let fits = self.fitted_on.iter().map(|on| {
            format!(
                "fitted: to {} other subjects (seed {}) of {}",
                on.subjects,
                on.seed,
                on.scenarios.join(" and of ")
            )
        });
        (fits.chain(self.entries.iter().filter_map(Entry::note))).collect()
    }
}
