//! One row of a study, from its cells to its pressures.

use anyhow::{Context, Result, bail, ensure};
use bp_core::{ConfigError, MmHg};
use unicode_normalization::UnicodeNormalization;

use super::Pressures;
use super::header::Header;
use super::layout::{Layout, Source};
use crate::row::Row;
use crate::text::quoted;

/// How R, pandas, databases and people write that there is no value.
const ABSENT: [&str; 6] = ["", "-", "na", "n/a", "nan", "null"];
/// What starts the rows that people add under a table.
pub const SUMMARIES: [&str; 12] = [
    "total",
    "totals",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "sd",
    "stdev",
    "count",
    "mittelwert",
    "moyenne",
];
/// The widest range that [`bp_core::Limits`] can have, in mmHg. It keeps out the zeros that some
/// devices write for "no reading".
const RANGE_MMHG: (f32, f32) = (1.0, 400.0);

/// A row that has a reference, as it was written.
pub struct Record {
    pub line: u64,
    pub subject: String,
    /// Empty in a table of pairs.
    pub file: String,
    pub observers: [Written; 2],
    pub device: Written,
}

/// The systolic and the diastolic cell of one observer or device, in mmHg.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Written {
    pub systolic: Option<f32>,
    pub diastolic: Option<f32>,
}

impl Record {
    /// Whether the row is data, and not a rule of dashes, a row of units or a remark beside the table.
    pub fn is_in(row: &Row, layout: &Layout, header: &Header) -> Result<bool> {
        let line = row.line;
        // A row that was cut off must not pass for one without a reading.
        if let Some(at) = layout.used().find(|&at| at >= row.written()) {
            bail!(
                "line {line}: the row ends before its {} cell: write the cell, even if it is empty",
                quoted(&header.names[at].text)
            );
        }
        let is_blank = |cell: &str| {
            let letters = cell.replace(|c: char| !c.is_alphanumeric(), "");
            is_absent(cell) || letters.is_empty() || letters.eq_ignore_ascii_case("mmhg")
        };
        if layout.used().all(|at| is_blank(row.cell(at))) {
            return Ok(false);
        }
        let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or("");
        ensure!(
            !SUMMARIES.contains(&first.trim_end_matches(':').to_lowercase().as_str()),
            "line {line}: {} looks like a summary of the rows above: remove it",
            quoted(first)
        );
        Ok(true)
    }

    /// `None` for a row without a reference.
    pub fn read(row: &Row, layout: &Layout) -> Result<Option<Self>> {
        let line = row.line;
        let mut observers = [Written::default(); 2];
        for (written, &source) in observers.iter_mut().zip(&layout.references) {
            *written = Written::read(row, source, "reference")?;
        }
        if observers == [Written::default(); 2] {
            return Ok(None);
        }
        let subject = row.cell(layout.subject);
        ensure!(
            !subject.is_empty(),
            "line {line}: the subject is missing: name it on every row that has a reference"
        );
        let file = layout.file.map(|at| row.cell(at));
        ensure!(file != Some(""), "line {line}: the file is missing");
        let device = layout.device.map(|it| Written::read(row, it, "reading"));
        Ok(Some(Self {
            line,
            // An accent can be stored with its letter or after it, and nobody can see which.
            subject: subject.nfc().collect(),
            file: file.unwrap_or_default().to_owned(),
            observers,
            device: device.transpose()?.unwrap_or_default(),
        }))
    }
}

impl Written {
    fn read(row: &Row, source: Source, whose: &str) -> Result<Self> {
        if source.diastolic == Some(source.systolic) {
            return Self::joined(row, source.systolic, whose);
        }
        let value = |column: Option<usize>, which| {
            let filled = column.filter(|&at| !is_absent(row.cell(at)));
            let value = filled.map(|at| row.number(at, &format!("{whose}'s {which}")));
            anyhow::Ok(value.transpose()?.map(|mmhg| mmhg as f32))
        };
        Ok(Self {
            systolic: value(Some(source.systolic), "systolic")?,
            diastolic: value(source.diastolic, "diastolic")?,
        })
    }

    /// From one cell such as 120/80.
    fn joined(row: &Row, column: usize, whose: &str) -> Result<Self> {
        let cell = row.cell(column);
        if is_absent(cell) {
            return Ok(Self::default());
        }
        let value = |text: &str| Some(row.decimals.read(text.trim()).ok()? as f32);
        let both = cell.split_once('/');
        let both = both.and_then(|(high, low)| value(high).zip(value(low)));
        let (systolic, diastolic) = both.with_context(|| {
            format!(
                "line {}: the {whose} {} is not two pressures such as 120/80: if each has a column \
                 of its own, name them with --ref-sys-column and the flags beside it",
                row.line,
                quoted(cell)
            )
        })?;
        Ok(Self {
            systolic: Some(systolic),
            diastolic: Some(diastolic),
        })
    }

    /// `None` when the cells are empty. Without `has_diastolic`, only systolic is kept.
    pub fn pressures(
        self,
        has_diastolic: bool,
        line: u64,
        whose: &str,
    ) -> Result<Option<Pressures>> {
        let (systolic, diastolic) = match (self.systolic, self.diastolic) {
            (None, None) => return Ok(None),
            (Some(systolic), diastolic) if diastolic.is_some() || !has_diastolic => {
                (systolic, diastolic)
            }
            _ => bail!(
                "line {line}: the {whose} has only one pressure: give both, or neither; for \
                 systolic figures alone, give --ref-dia-column none"
            ),
        };
        check(systolic, diastolic).with_context(|| {
            let diastolic = diastolic.map_or(String::new(), |mmhg| format!("/{mmhg}"));
            format!(
                "line {line}: the {whose} {systolic}{diastolic} is impossible (for none, leave its \
                 cells empty)"
            )
        })?;
        Ok(Some(Pressures {
            systolic: MmHg(systolic),
            diastolic: diastolic.filter(|_| has_diastolic).map(MmHg),
        }))
    }
}

fn check(systolic: f32, diastolic: Option<f32>) -> Result<()> {
    let (lowest, highest) = RANGE_MMHG;
    ConfigError::in_range("systolic (mmHg)", systolic, lowest, highest)?;
    if let Some(diastolic) = diastolic {
        ConfigError::in_range("diastolic (mmHg)", diastolic, lowest, highest)?;
        ensure!(diastolic < systolic, "diastolic must be below systolic");
    }
    Ok(())
}

pub fn is_absent(cell: &str) -> bool {
    ABSENT.iter().any(|word| word.eq_ignore_ascii_case(cell))
}
