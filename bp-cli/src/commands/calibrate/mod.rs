//! `bp calibrate`: the parameters that fit a cohort or a study best.

mod document;
mod subjects;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use bp_bench::calibration::{CalibrationError, Tunable};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish};

use super::status::Status;
use crate::analysis::Detail;
use crate::flags::{Format, MethodOptions, Threads, names};
use crate::output;
use document::Document;
use subjects::{Simulated, Subjects};

pub const STATUS: &str =
    "Exit status: 0 done; 1 too few subjects, or too few with a reading; 2 bad input or usage.";
const SPINNER_TICK: Duration = Duration::from_millis(100);

#[derive(Debug, Args)]
#[command(
    allow_negative_numbers = true,
    mut_arg("estimators", |flag| flag
        .required(true)
        .default_value(None)
        .value_parser(names::only::<bp_core::estimators::Builtin>())
        .help("The estimator to fit")),
    mut_arg("settings", |flag| flag
        .help("Set a parameter before the fit, which starts from there; may be repeated")),
    mut_arg("patient", |flag| flag.requires("index")),
    mut_group("InputOptions", |flags| flags.requires("index")),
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
    simulated: Simulated,
}

impl Calibrate {
    pub fn run(self) -> Result<Status> {
        self.threads.pool()?.install(|| self.calibrate())
    }

    fn calibrate(&self) -> Result<Status> {
        let method = self.method.method(Detail::Readings)?;
        let [start] = method.estimators[..] else {
            bail!("give one --estimator: they are fitted one at a time");
        };
        let tunable = match &self.fit[..] {
            [] => Tunable::builtin(start)?,
            names => Tunable::builtin_with(start, names).context("--fit")?,
        };

        // It draws only on a terminal.
        let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        progress.enable_steady_tick(SPINNER_TICK);
        progress.set_message("finding the sweeps");
        let subjects = match &self.index {
            Some(index) => Subjects::of_index(index, &self.method.input, &method)?,
            None => self.simulated.subjects(start)?,
        };
        progress.set_message("fitting");
        let result = subjects.dataset.calibrate(&tunable);
        drop(progress);

        if let Err(error @ CalibrationError::Config(_)) = result {
            return Err(error.into());
        }
        for note in &subjects.notes {
            output::tell("note", note);
        }
        let document = Document::new(start, &subjects, &result);
        self.format.print(&document, || document.text())?;
        Ok(result.as_ref().map_or_else(
            |error| {
                output::tell("no fit", error);
                Status::NoReading
            },
            |_| Status::Done,
        ))
    }
}
