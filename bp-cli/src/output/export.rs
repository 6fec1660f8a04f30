//! Each stage as CSV. A cell is a number or one of the program's own words, never text from the
//! input, so none needs quotes or can be a formula.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::clash::keep_apart;
use super::columns::{self, Columns};
use super::destination::Destination;
use super::reading::Judgement;
use crate::analysis::{Analysis, Measurement, Stages};

/// The file of each estimator's results. The others are named after their stages.
const READINGS: &str = "readings";

/// A folder whose files may be written.
#[derive(Debug)]
pub struct Export<'a>(&'a Path);

impl<'a> Export<'a> {
    /// `others` are the files that the command reads or writes besides.
    pub fn new(folder: &'a Path, others: &[&Path]) -> Result<Self> {
        ensure!(
            folder != "-" && (folder.is_dir() || !folder.exists()),
            "--export needs a folder, and {} is not one",
            folder.display()
        );
        keep_apart("--export", folder, others.iter().copied())?;
        let export = Self(folder);
        for name in headers()
            .map(|(name, _)| name)
            .into_iter()
            .chain([READINGS])
        {
            keep_apart("--export", &export.file(name), others.iter().copied())?;
        }
        Ok(export)
    }

    /// No file is replaced until all are written.
    pub fn write(self, analysis: &Analysis) -> Result<()> {
        fs::create_dir_all(self.0).with_context(|| format!("cannot make {}", self.0.display()))?;
        let cycles = || (1..).zip(&analysis.measurements);
        let mut drafts = Vec::new();
        for (at, (name, header)) in headers().into_iter().enumerate() {
            let mut draft = Destination::create(&self.file(name))?;
            draft.write(|out| {
                let names: Vec<_> = header.iter().map(|column| column.name).collect();
                writeln!(out, "cycle,{}", names.join(","))?;
                for (cycle, one) in cycles() {
                    if let Some(stages) = &one.stages {
                        rows(cycle, &columns::stages(stages, one.start_s)[at].1, out)?;
                    }
                }
                out.flush()
            })?;
            drafts.push(draft);
        }
        let mut draft = Destination::create(&self.file(READINGS))?;
        draft.write(|out| {
            writeln!(
                out,
                "cycle,estimator,systolic,diastolic,mean,verdict,reason_codes"
            )?;
            cycles().try_for_each(|(cycle, one)| readings(cycle, one, out))?;
            out.flush()
        })?;
        drafts.push(draft);
        drafts.into_iter().try_for_each(Destination::finish)
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.join(format!("{name}.csv"))
    }
}

/// Each stage's name and columns, without rows.
fn headers() -> [(&'static str, Columns); 4] {
    columns::stages(&Stages::default(), 0.0)
}

fn rows(cycle: usize, columns: &Columns, out: &mut dyn Write) -> io::Result<()> {
    let cells = |row| -> Option<Vec<_>> { columns.iter().map(|one| one.text(row)).collect() };
    let mut rows = (0..).map_while(cells);
    rows.try_for_each(|cells| writeln!(out, "{cycle},{}", cells.join(",")))
}

fn readings(cycle: usize, one: &Measurement, out: &mut dyn Write) -> io::Result<()> {
    one.results.iter().try_for_each(|(name, result)| {
        let mmhg = result.map_or(",,".to_owned(), |at| {
            format!(
                "{:.2},{:.2},{:.2}",
                at.systolic.0, at.diastolic.0, at.mean.0
            )
        });
        let judgement = Judgement::new(result);
        let codes = judgement.reason_codes.join(" ");
        writeln!(out, "{cycle},{name},{mmhg},{},{codes}", judgement.verdict)
    })
}
