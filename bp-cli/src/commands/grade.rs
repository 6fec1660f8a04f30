//! `bp grade`: a trainee's reading and deflation.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use bp_core::estimators::Builtin;
use bp_io::{Samples, name_of};
use clap::{Arg, Args};
use serde::Serialize;

use super::status::Status;
use crate::analysis::{Analysis, Detail};
use crate::flags::{Format, HistoryOption, MethodOptions, ReportOption, names};
use crate::history::{Attempt, Entered, Graded, History, Label, Name, Recording, Settings};
use crate::output;
use crate::output::report::Report;

#[derive(Debug, Args)]
#[command(mut_arg("estimators", one_estimator))]
#[command(mut_arg("history", |flag| flag.global(false).requires("trainee")))]
pub struct Grade {
    /// The recording of the trainee's measurement; `-` is standard input
    file: PathBuf,

    /// The trainee's systolic pressure
    #[arg(long, value_name = "MMHG")]
    sys: f64,

    /// The trainee's diastolic pressure
    #[arg(long, value_name = "MMHG")]
    dia: f64,

    /// Which cuff cycle to grade, from 1, if the recording has several
    #[arg(long, value_name = "N")]
    cycle: Option<usize>,

    /// Keep the attempt and its signals in the history, under this name
    #[arg(long, value_name = "NAME")]
    trainee: Option<Name>,

    /// Whose arm was measured
    #[arg(long, value_name = "NAME", requires = "trainee")]
    subject: Option<Name>,

    #[command(flatten)]
    history: HistoryOption,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    method: MethodOptions,
}

fn one_estimator(flag: Arg) -> Arg {
    flag.help("The estimator that gives the machine's reading")
        .value_parser(names::only::<Builtin>())
}

impl Grade {
    pub fn run(self) -> Result<Status> {
        let entered = Entered::new(self.sys, self.dia).context("--sys must be above --dia")?;
        let (input, method) = (&self.method.input, self.method.method(Detail::Signals)?);
        let [estimator] = method.estimators[..] else {
            bail!("a trainee is graded against one estimator: give --estimator a single name");
        };
        let settings = Settings::new(estimator, self.method.patient, self.cycle);
        let name = name_of(&self.file);
        let mut files = vec![self.file.as_path()];
        files.extend(input.sound_file.as_deref());

        let Some(trainee) = self.trainee else {
            let report = self.report.open(files)?;
            let detail = report.as_ref().map_or(Detail::Signals, |_| Detail::Ratios);
            let graded = Graded::of(entered, &settings, detail, |method, watch| {
                Analysis::of(&self.file, input, method, watch)
            })?;
            return show(&graded, None, &name, report, &self.format);
        };
        let history = History::open(self.history.path()?)?;
        files.push(history.path());
        let report = self.report.open(files)?;
        let mut notes = Vec::new();
        let recording = Samples::open(&self.file, input, method.listens(), &mut notes)
            .and_then(|samples| Recording::read(samples, notes))
            .with_context(|| name.clone())?;
        let label = Label {
            trainee,
            subject: self.subject,
            source: name,
        };
        let (entry, graded) = history.add(
            label,
            &Attempt {
                entered,
                settings,
                recording,
            },
        )?;
        let place = history.path().display();
        output::tell("kept", format_args!("attempt {} in {place}", entry.id));
        show(
            &graded,
            Some(entry.id),
            &entry.title(),
            report,
            &self.format,
        )
    }
}

/// Prints the grades and writes their report. `id` is the attempt's in the history, if it is kept.
pub(super) fn show(
    graded: &Graded,
    id: Option<i64>,
    name: &str,
    report: Option<Report>,
    format: &Format,
) -> Result<Status> {
    #[derive(Serialize)]
    struct Numbered<T> {
        id: Option<i64>,
        #[serde(flatten)]
        document: T,
    }

    let document = &graded.document;
    for note in &document.notes {
        output::tell("note", note);
    }
    if let Some(report) = report {
        report.finish(&graded.page(name))?;
    }
    format.print(&Numbered { id, document }, || document.text())?;
    Ok(Status::unless(graded.analysis.causes_of_no_reading()))
}
