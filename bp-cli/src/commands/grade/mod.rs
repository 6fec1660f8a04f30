//! `bp grade`: a trainee's reading and deflation.

mod document;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use bp_bench::grading::Deflation;
use bp_core::estimators::Builtin;
use bp_io::name_of;
use clap::{Arg, Args};

use super::status::Status;
use crate::analysis::{Analysis, Detail};
use crate::flags::{Format, MethodOptions, ReportOption, names};
use crate::output;
use document::Document;

/// The end of a manometer's scale, in mmHg.
const FULL_SCALE: f64 = 300.0;

#[derive(Debug, Args)]
#[command(mut_arg("estimators", one_estimator))]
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
        ensure!(
            0.0 <= self.dia && self.dia < self.sys && self.sys <= FULL_SCALE,
            "--sys must be above --dia, and both from 0 to {FULL_SCALE} mmHg"
        );
        let detail = self
            .report
            .path()
            .map_or(Detail::Signals, |_| Detail::Ratios);
        let (input, method) = (&self.method.input, self.method.method(detail)?);
        let inputs = input.sound_file.as_deref().into_iter();
        let report = self.report.open(inputs.chain([self.file.as_path()]))?;
        ensure!(
            method.estimators.len() == 1,
            "a trainee is graded against one estimator: give --estimator a single name"
        );
        let mut deflations = Vec::new();
        let mut analysis = Analysis::of(&self.file, input, &method, |ended| {
            deflations.push(Deflation::of(
                &ended.sweep,
                &ended.signals,
                ended.seconds(0),
            ));
        })?;
        for note in &analysis.notes {
            output::tell("note", note);
        }
        let cycles = analysis.measurements.len();
        if let Some(cycle) = self.cycle {
            ensure!(
                (1..=cycles).contains(&cycle),
                "--cycle {cycle}: cuff cycles count from 1, and the recording has {cycles}"
            );
            analysis.measurements = vec![analysis.measurements.swap_remove(cycle - 1)];
        } else {
            ensure!(
                cycles <= 1,
                "the recording has {cycles} cuff cycles: choose one with --cycle"
            );
        }

        let deflation = deflations.get(self.cycle.map_or(0, |cycle| cycle - 1));
        let document = Document::new(
            [self.sys, self.dia],
            method.estimators[0].name(),
            &analysis,
            deflation.and_then(Option::as_ref),
        );
        if let Some(report) = report {
            let which = self
                .cycle
                .map(|cycle| format!(", cycle {cycle} of {cycles}"));
            let name = format!("{}{}", name_of(&self.file), which.unwrap_or_default());
            let mut page = document.page(&name);
            page.recording(&analysis);
            report.finish(&page)?;
        }
        self.format.print(&document, || document.text())?;
        Ok(Status::unless(analysis.causes_of_no_reading()))
    }
}
