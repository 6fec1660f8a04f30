//! `bp calibrate`: the parameters that fit a cohort or a study best.

mod document;
pub mod library;
mod subjects;

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use bp_bench::calibration::{Calibration, CalibrationError, Tunable};
use bp_core::estimators::Builtin;
use bp_core::{Basis, Estimator};
use bp_io::StudyOptions;
use clap::Args;

use super::status::Status;
use crate::analysis::Detail;
use crate::flags::{Format, MethodOptions, Threads, names};
use crate::output::{self, Terminal, Watcher};
use document::Document;
pub use subjects::dataset_of;
use subjects::{Simulated, Subjects};

pub const STATUS: &str =
    "Exit status: 0 done; 1 too few subjects, or too few with a reading; 2 bad input or usage.";

/// A fit, or why these subjects give none.
type Outcome<E> = Result<Calibration<E>, CalibrationError>;

#[derive(Debug, Args)]
#[command(
    allow_negative_numbers = true,
    mut_arg("estimators", |flag| flag
        .required(true)
        .default_value(None)
        .value_parser(names::only::<Builtin>())
        .help("The estimator to fit")),
    mut_arg("settings", |flag| flag
        .help("Set a parameter before the fit, which starts from there; may be repeated")),
    mut_arg("patient", |flag| flag.requires("index")),
    mut_group("InputOptions", |flags| flags.requires("index")),
    mut_group("StudyOptions", |flags| flags.requires("index")),
)]
pub struct Calibrate {
    /// A table of `file,subject,sys,dia`, as for `bp validate` [default: simulated subjects]
    #[arg(value_name = "INDEX.csv", conflicts_with_all = ["sound_file", "subjects", "scenarios", "seed", "law", "waveforms", "cuff_only"])]
    index: Option<PathBuf>,

    /// Fit just these parameters, separated by commas [default: each number that moves the reading]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    fit: Vec<String>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    method: MethodOptions,

    #[command(flatten)]
    columns: StudyOptions,

    #[command(flatten)]
    simulated: Simulated,
}

impl Calibrate {
    pub fn run(self) -> Result<Status> {
        let pool = self.threads.pool()?;
        let (start, subjects, result) = pool.install(|| self.of_builtin(&Terminal::new()))?;
        for note in &subjects.notes {
            output::tell("note", note);
        }
        let document = Document::of_builtin(start, &subjects, &result);
        self.format.print(&document, || document.text())?;
        Ok(result.as_ref().map_or_else(
            |error| {
                output::tell("no fit", error);
                Status::NoReading
            },
            |_| Status::Done,
        ))
    }

    /// Fits the chosen estimator, which is also returned as it was at the start.
    fn of_builtin(&self, watcher: &dyn Watcher) -> Result<(Builtin, Subjects, Outcome<Builtin>)> {
        let [start] = self.method.method(Detail::Readings)?.estimators[..] else {
            bail!("give one --estimator: they are fitted one at a time");
        };
        let tunable = match &self.fit[..] {
            [] => Tunable::builtin(start)?,
            names => Tunable::builtin_with(start, names).context("--fit")?,
        };
        let (subjects, result) = self.fit(tunable, (start.name(), start.basis()), watcher)?;
        Ok((start, subjects, result))
    }

    /// Finds the sweeps that an estimator with this name and basis reads, and fits it to them.
    fn fit<'a, E: Estimator + Sync>(
        &self,
        tunable: Tunable<'a, E>,
        (name, basis): (&str, Basis),
        watcher: &'a dyn Watcher,
    ) -> Result<(Subjects, Outcome<E>)> {
        let subjects = match &self.index {
            Some(index) => Subjects::of_index(index, &self.columns, &self.method, watcher)?,
            None => self.simulated.subjects(name, basis, watcher)?,
        };
        match subjects.dataset.calibrate(&watched(tunable, watcher)) {
            Err(error @ CalibrationError::Config(_)) => Err(error.into()),
            result => Ok((subjects, result)),
        }
    }
}

/// The same, with a search that `watcher` follows and can end.
pub fn watched<'a, E>(tunable: Tunable<'a, E>, watcher: &'a dyn Watcher) -> Tunable<'a, E> {
    tunable.with_progress(|tries| match watcher.progress("fitting", tries, None) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    })
}
