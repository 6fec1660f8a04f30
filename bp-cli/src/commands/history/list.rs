//! The list of attempts and the trainees' progress, as text, JSON, CSV and a page.

use std::path::PathBuf;

use anyhow::Result;
use bp_bench::grading::{Accuracy, Grade};
use clap::Args;
use serde::Serialize;

use super::begin;
use crate::flags::{Format, ReportOption};
use crate::history::{Entry, History, Name, Progress, progress_plots};
use crate::output::Align::{self, Left, Right};
use crate::output::report::{Page, Table};
use crate::output::{self, figure, or_dash, signed};

const ATTEMPTS: [(&str, Align); 9] = [
    ("id", Right),
    ("time (UTC)", Left),
    ("trainee", Left),
    ("subject", Left),
    ("reading", Right),
    ("systolic", Left),
    ("diastolic", Left),
    ("deflation", Left),
    ("machine", Left),
];
const PROGRESS: [(&str, Align); 8] = [
    ("trainee", Left),
    ("attempts", Left),
    ("until", Left),
    ("systolic off", Right),
    ("good", Right),
    ("diastolic off", Right),
    ("good", Right),
    ("good deflations", Right),
];
const LEGEND: &str = "\"Off\" is the mean distance from the machine's pressure, in mmHg.";
const CSV: [&str; 20] = [
    "id",
    "time_utc",
    "trainee",
    "subject",
    "source",
    "estimator",
    "verdict",
    "sys",
    "machine_sys",
    "sys_difference",
    "sys_grade",
    "dia",
    "machine_dia",
    "dia_difference",
    "dia_grade",
    "lowest_mmhg_s",
    "highest_mmhg_s",
    "mean_mmhg_s",
    "deflation_grade",
    "pulse_bpm",
];

#[derive(Debug, Args)]
pub struct List {
    /// List only this trainee's attempts
    #[arg(long, value_name = "NAME")]
    trainee: Option<Name>,

    /// Also write the list for a spreadsheet
    #[arg(long, value_name = "OUT.csv")]
    csv: Option<PathBuf>,

    #[command(flatten)]
    report: ReportOption,
}

#[derive(Serialize)]
struct Document {
    entries: Vec<Entry>,
    progress: Vec<Progress>,
}

impl List {
    pub fn is_asked_for(&self) -> bool {
        self.trainee.is_some() || self.csv.is_some() || self.report.path().is_some()
    }

    pub fn run(self, history: &History, format: &Format) -> Result<()> {
        let mut files = vec![history.path()];
        let report = self.report.open(files.iter().copied())?;
        files.extend(self.report.path());
        let csv = begin("--csv", self.csv.as_deref(), "csv", &files)?;
        let entries = history.list(self.trainee.as_ref())?;
        let document = Document {
            progress: Progress::of(&entries),
            entries,
        };
        if let Some(mut csv) = csv {
            csv.write(|out| output::spreadsheet(CSV, document.entries.iter().map(csv_row), out))?;
            csv.finish()?;
        }
        if let Some(report) = report {
            report.finish(&document.page())?;
        }
        format.print(&document, || {
            if document.entries.is_empty() {
                let whose = self
                    .trainee
                    .map_or(String::new(), |name| format!(" by {name}"));
                let place = history.path().display();
                return format!(
                    "No attempts{whose} in {place}. `bp grade --trainee NAME` adds one.\n"
                );
            }
            document.text()
        })
    }
}

impl Document {
    fn text(&self) -> String {
        format!(
            "{}\nProgress\n{}{LEGEND}\n",
            output::table("", ATTEMPTS, self.entries.iter().map(attempt_row)),
            output::table("", PROGRESS, self.progress.iter().map(progress_row)),
        )
    }

    fn page(&self) -> Page {
        let mut page = Page::new("The trainees' history");
        let rows = self.progress.iter().map(progress_row);
        let progress = Table::new("Progress", PROGRESS.map(|column| column.0), rows);
        page.table(progress.with_legend(vec![LEGEND.to_owned()]));
        let rows = self.entries.iter().map(attempt_row);
        page.table(Table::new(
            "Attempts",
            ATTEMPTS.map(|column| column.0),
            rows,
        ));
        progress_plots(&self.entries)
            .into_iter()
            .for_each(|plot| page.plot(plot));
        page
    }
}

fn attempt_row(entry: &Entry) -> [String; 9] {
    let grades = &entry.grades;
    let [systolic, diastolic] = [grades.systolic, grades.diastolic].map(|mark| {
        or_dash(mark.grade, |grade| {
            format!("{:4} {}", grade.name(), signed(mark.difference))
        })
    });
    [
        entry.id.to_string(),
        entry.when(),
        entry.label.trainee.to_string(),
        cell(entry.label.subject.as_ref()),
        format!("{}/{}", grades.systolic.trainee, grades.diastolic.trainee),
        systolic,
        diastolic,
        or_dash(grades.deflation, |one| {
            format!(
                "{:4} {:.2} to {:.2}",
                one.grade.name(),
                one.lowest,
                one.highest
            )
        }),
        // A grade against a doubtful reading must not pass for a sound one.
        grades.verdict.escape_debug().to_string(),
    ]
}

fn progress_row(run: &Progress) -> [String; 8] {
    let good = |one: Accuracy| format!("{} of {}", one.good, one.graded);
    [
        run.trainee.to_string(),
        format!("{} to {}", run.attempts[0], run.attempts[1]),
        run.until.date_naive().to_string(),
        figure(run.systolic.mean_error),
        good(run.systolic),
        figure(run.diastolic.mean_error),
        good(run.diastolic),
        format!("{} of {}", run.deflation.good, run.deflation.graded),
    ]
}

fn csv_row(entry: &Entry) -> [String; 20] {
    let (label, grades) = (&entry.label, &entry.grades);
    let (systolic, diastolic, speeds) = (grades.systolic, grades.diastolic, grades.deflation);
    [
        entry.id.to_string(),
        entry.time.naive_utc().to_string(),
        label.trainee.to_string(),
        cell(label.subject.as_ref()),
        label.source.clone(),
        grades.estimator.clone(),
        grades.verdict.clone(),
        systolic.trainee.to_string(),
        cell(systolic.machine),
        cell(systolic.difference),
        cell(systolic.grade.map(Grade::name)),
        diastolic.trainee.to_string(),
        cell(diastolic.machine),
        cell(diastolic.difference),
        cell(diastolic.grade.map(Grade::name)),
        cell(speeds.map(|one| one.lowest)),
        cell(speeds.map(|one| one.highest)),
        cell(speeds.map(|one| one.mean)),
        cell(speeds.map(|one| one.grade.name())),
        cell(grades.pulse_bpm),
    ]
}

/// Empty for what is unknown.
fn cell(value: Option<impl ToString>) -> String {
    value.as_ref().map_or(String::new(), ToString::to_string)
}
