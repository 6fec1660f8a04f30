//! The two files of a validation study: an index of recordings, and a table of pairs.
//!
//! ```text
//! table -> header -> name, roles -> layout (which column is which) -> record -> Study
//! ```

mod header;
mod layout;
mod name;
mod options;
mod record;
mod roles;
mod subjects;
mod unused;
mod vocabulary;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bp_core::MmHg;

use super::options::InputOptions;
use super::text::{Lines, listed};
use header::Header;
use layout::Layout;
pub use options::StudyOptions;
use record::{Record, Written};
use subjects::{Rivals, doubtful, lookalikes};
use unused::Unused;

/// What a study's file holds.
#[derive(Debug)]
pub struct Study<T> {
    /// The rows that have a reference.
    pub rows: Vec<Entry<T>>,
    /// The number of rows that have none.
    pub skipped: u64,
    /// Whether all pressures have a diastolic. Otherwise none has.
    pub has_diastolic: bool,
    /// The names of each observer's columns, if there are two observers.
    pub observer_columns: Option<[Vec<String>; 2]>,
}

/// A row that has a reference.
#[derive(Debug)]
pub struct Entry<T> {
    /// Counted from 1. In a workbook it is the row's number.
    pub line: u64,
    /// Never empty.
    pub subject: String,
    /// The first observer's reading, or the only one.
    pub reference: Pressures,
    /// The second observer's reading.
    pub second_reference: Option<Pressures>,
    /// What is held against the reference: a device's reading, or the path of a recording.
    pub tested: T,
}

/// One reading, in 1-400 mmHg.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pressures {
    /// Systolic pressure.
    pub systolic: MmHg,
    /// Diastolic pressure, which is lower; `None` in a study of systolic pressure alone.
    pub diastolic: Option<MmHg>,
}

/// Reads a table such as `file,subject,sys,dia`, with paths relative to the index. Of `input`, only
/// the sheet counts.
pub fn read_index(
    path: &Path,
    options: &StudyOptions,
    input: &InputOptions,
    notes: &mut Vec<String>,
) -> Result<Study<PathBuf>> {
    ensure!(
        options.sys_column.is_none() && options.dia_column.is_none(),
        "an index holds no device's readings: give --ref-sys-column and --ref-dia-column, or --pairs"
    );
    // With a folder in front, a recording named `-` is not standard input.
    let folder = path
        .parent()
        .filter(|folder| *folder != "")
        .unwrap_or(Path::new("."));
    let lines = Lines::open(path, options.index_sheet(input))?;
    let index = Study::read(
        lines,
        Kind::Index,
        options,
        notes,
        |Record { file, .. }, _| {
            let path = folder.join(file);
            // An index that was written on Windows has backslashes between its folders.
            if file.contains('\\') && !path.exists() {
                return Ok(folder.join(file.replace('\\', "/")));
            }
            Ok(path)
        },
    )?;
    let mut lines = BTreeMap::new();
    for Entry { line, tested, .. } in &index.rows {
        if let Some(first) = lines.insert(tested, line) {
            notes.push(format!(
                "lines {first} and {line} name the same recording, and both count"
            ));
        }
    }
    Ok(index)
}

/// Reads a table such as `subject,ref_sys,ref_dia,sys,dia`. A row without the device's reading is a
/// refusal. Of `input`, only the sheet counts.
pub fn read_pairs(
    path: &Path,
    options: &StudyOptions,
    input: &InputOptions,
    notes: &mut Vec<String>,
) -> Result<Study<Option<Pressures>>> {
    ensure!(
        options.file_column.is_none() && options.index_sheet.is_none(),
        "--file-column and --index-sheet cannot be used with --pairs: they are for an index"
    );
    let lines = Lines::open(path, input.sheet())?;
    Study::read(
        lines,
        Kind::Pairs,
        options,
        notes,
        |record, has_diastolic| {
            record
                .device
                .pressures(has_diastolic, record.line, "reading")
        },
    )
}

impl<T> Study<T> {
    /// `tested` is told whether the study has diastolic pressures.
    fn read(
        lines: Lines,
        kind: Kind,
        options: &StudyOptions,
        notes: &mut Vec<String>,
        tested: impl Fn(&Record, bool) -> Result<T>,
    ) -> Result<Self> {
        let (header, mut table) = Header::find(lines, kind, options, notes)?;
        let layout = Layout::choose(&header, kind, options, notes)?;
        let (mut unused, mut rivals) = (Unused::new(&header), Rivals::default());
        let (mut records, mut skipped) = (Vec::new(), 0);
        while let Some(row) = table.read()? {
            if !Record::is_in(row, &layout, &header)? {
                continue;
            }
            unused.watch(row);
            match Record::read(row, &layout)? {
                Some(record) => {
                    rivals.check(row, &layout, &header)?;
                    records.push(record);
                }
                None => skipped += 1,
            }
        }
        ensure!(
            skipped > 0 || !records.is_empty(),
            "there are no rows under the header"
        );
        notes.extend(table.take_notes());
        notes.extend(unused.note(&header, &layout, kind.flags()));
        notes.extend(lookalikes(records.iter().map(|it| it.subject.as_str())));
        notes.extend(doubtful(&records));
        notes.extend(too_low_for_mmhg(&records));

        let has_diastolic = layout.has_diastolic() && !is_left_empty(&records, notes);
        let entry = |record: Record| {
            let line = record.line;
            let [first, second] =
                (record.observers).map(|it| it.pressures(has_diastolic, line, "reference"));
            let mut references = [first?, second?].into_iter().flatten();
            Ok(Entry {
                line,
                reference: references.next().context("the reference is missing")?,
                second_reference: references.next(),
                tested: tested(&record, has_diastolic)?,
                subject: record.subject,
            })
        };
        let names = |source: layout::Source| {
            Vec::from_iter(source.columns().map(|at| header.names[at].text.clone()))
        };
        let observers = <[_; 2]>::try_from(&layout.references[..]).ok();
        let study = Self {
            rows: records.into_iter().map(entry).collect::<Result<_>>()?,
            skipped,
            has_diastolic,
            observer_columns: observers.map(|both| both.map(names)),
        };
        notes.extend(study.lone_observers());
        Ok(study)
    }

    /// A note on the rows where only one of two observers wrote a reading.
    fn lone_observers(&self) -> Option<String> {
        let lone = self.rows.iter().filter(|it| it.second_reference.is_none());
        let lines = listed(lone.map(|entry| entry.line.to_string()));
        (self.observer_columns.is_some() && !lines.is_empty()).then(|| {
            format!("only one observer has a reading, which is the reference, on lines: {lines}")
        })
    }
}

/// A note if the pressures look like kPa or cmHg, in which every error would seem small.
fn too_low_for_mmhg(records: &[Record]) -> Option<String> {
    /// In mmHg: low even for a premature baby, and 225 mmHg or more if it is kPa or cmHg.
    const LOWEST_SYSTOLIC: f32 = 30.0;
    let is_low = |it: &Written| it.systolic.is_some_and(|mmhg| mmhg < LOWEST_SYSTOLIC);
    let low = records.iter().filter(|it| it.observers.iter().any(is_low));
    (2 * low.count() > records.len()).then(|| {
        format!(
            "most systolic references are under {LOWEST_SYSTOLIC}, but are taken as mmHg: if they \
             are kPa or cmHg, every figure and grade is wrong, so convert them"
        )
    })
}

/// Whether the reference or the device has readings, but a diastolic column that is empty throughout.
fn is_left_empty(records: &[Record], notes: &mut Vec<String>) -> bool {
    fn lacks(mut all: impl Iterator<Item = Written> + Clone) -> bool {
        all.clone().any(|it| it.systolic.is_some()) && all.all(|it| it.diastolic.is_none())
    }
    let whose = if lacks(records.iter().flat_map(|record| record.observers)) {
        "reference"
    } else if lacks(records.iter().map(|record| record.device)) {
        "device"
    } else {
        return false;
    };
    notes.push(format!(
        "the {whose}'s diastolic is empty on every row: not using any diastolic column"
    ));
    true
}

/// Which of the two files is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Index,
    Pairs,
}

impl Kind {
    /// The standard header, and what to do if the file is of the other kind.
    fn expected(self) -> &'static str {
        match self {
            Self::Index => {
                "file,subject,sys,dia (for readings beside their references, give --pairs)"
            }
            Self::Pairs => {
                "subject,ref_sys,ref_dia,sys,dia (for an index of recordings, leave out --pairs)"
            }
        }
    }

    /// The flags that name its pressures.
    fn flags(self) -> &'static str {
        match self {
            Self::Index => "--ref-sys-column and --ref-dia-column",
            Self::Pairs => "--ref-sys-column, --ref-dia-column, --sys-column and --dia-column",
        }
    }

    /// The message for a column that no name tells.
    fn missing(self, what: impl Display, flags: &str, header: &Header) -> String {
        format!(
            "no column is named as the {what} among {}: give {flags}, or use the names {}",
            header.list(),
            self.expected()
        )
    }
}
