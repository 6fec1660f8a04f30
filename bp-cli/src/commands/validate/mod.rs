//! `bp validate`: agreement with references.

mod document;
mod findings;
mod live;
mod outcome;
mod ratios;
pub(super) mod references;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bp_io::StudyOptions;
use clap::{ArgGroup, Args};

use super::status::Status;
use crate::analysis::Own;
use crate::flags::{Format, MethodOptions, ReportOption};
use crate::library::{Answer, Keyword, parse};
use crate::output::{self, Terminal, Watcher};
use findings::Findings;

#[derive(Debug, Args)]
#[command(
    group(ArgGroup::new("study").required(true)),
    mut_group("InputOptions", without_sheet),
)]
pub struct Validate {
    /// A table of `file,subject,sys,dia`: recordings, relative to it, and their references
    #[arg(
        value_name = "INDEX.csv",
        group = "study",
        conflicts_with = "sound_file"
    )]
    index: Option<PathBuf>,

    /// Instead, a table of `subject,ref_sys,ref_dia,sys,dia`: any device's readings
    #[arg(
        long,
        value_name = "PAIRS.csv",
        group = "study",
        conflicts_with_all = ["ratio_grid", "patient", "estimators", "settings", "InputOptions"],
    )]
    pairs: Option<PathBuf>,

    /// Also try fixed-ratio at each pair of ratios on a grid, and name the best
    #[arg(long)]
    ratio_grid: bool,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    method: MethodOptions,

    #[command(flatten)]
    columns: StudyOptions,
}

/// The input flags that are only for recordings. A table of pairs may be a sheet too.
fn without_sheet(input: ArgGroup) -> ArgGroup {
    let flags = input.get_args().filter(|flag| *flag != "sheet").cloned();
    ArgGroup::new(input.get_id()).multiple(true).args(flags)
}

/// Agreement with references: of an `index`'s recordings, by the caller's `own` estimators too, or
/// of the pairs that a keyword names.
pub fn validate(
    index: Option<PathBuf>,
    keywords: &[Keyword],
    own: Vec<Own>,
    watcher: &dyn Watcher,
) -> Result<Answer> {
    let mut words = vec!["--".into()];
    words.extend(index.map(Into::into));
    let findings = parse::<Validate>(keywords, &words)?.findings(own, watcher)?;
    Answer::new(&findings.document(), findings.cause_of_no_reading())
}

impl Validate {
    fn study(&self) -> Result<&Path> {
        let study = self.pairs.as_deref().or(self.index.as_deref());
        study.context("give an index, or --pairs")
    }

    fn findings(&self, own: Vec<Own>, watcher: &dyn Watcher) -> Result<Findings> {
        match self.pairs {
            Some(_) => Findings::of_pairs(self.study()?, &self.columns, &self.method.input),
            None => Findings::of_index(self.study()?, self, own, watcher),
        }
    }

    pub fn run(self) -> Result<Status> {
        let study = self.study()?;
        let report = self.report.open([study])?;
        let mut findings = self.findings(Vec::new(), &Terminal::new())?;
        if let Some(report) = report {
            let mut page = findings.page(study);
            if let Some(ratios) = findings.live.take() {
                page.ratios(ratios);
            }
            report.finish(&page)?;
        }
        for note in &findings.notes {
            output::tell("note", note);
        }
        self.format
            .print(&findings.document(), || findings.text())?;
        Ok(Status::unless(findings.cause_of_no_reading()))
    }
}
