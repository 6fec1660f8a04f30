//! The two files of a validation study: an index of recordings, and a list of pairs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bp_bench::{Pair, Pressures};
use bp_core::MmHg;
use unicode_normalization::UnicodeNormalization;

use super::named::{Named, Names};
use super::row::Row;
use super::text::quoted;

const FILE: Names = &[
    "file",
    "filename",
    "path",
    "datei",
    "dateiname",
    "fichier",
    "archivo",
    "arquivo",
    "ficheiro",
    "bestand",
    "plik",
    "fil",
];
const SUBJECT: Names = &[
    "subject",
    "subject_id",
    "participant",
    "proband",
    "sujet",
    "sujeto",
    "soggetto",
    "sujeito",
    "proefpersoon",
    "badany",
];
const REF_SYS: Names = &[
    "ref_sys",
    "sys",
    "systolic",
    "sbp",
    "systolisch",
    "systole",
    "systolique",
    "sistolica",
    "systolisk",
    "skurczowe",
    "pas",
];
const REF_DIA: Names = &[
    "ref_dia",
    "dia",
    "diastolic",
    "dbp",
    "diastolisch",
    "diastole",
    "diastolique",
    "diastolica",
    "diastolisk",
    "rozkurczowe",
    "pad",
];
const SYS: Names = REF_SYS.split_at(1).1;
const DIA: Names = REF_DIA.split_at(1).1;
/// How R, pandas, databases and people write that there is no value.
const ABSENT: [&str; 6] = ["", "-", "na", "n/a", "nan", "null"];
/// What starts the rows that people add under a table.
const SUMMARIES: [&str; 8] = [
    "total", "totals", "sum", "mean", "average", "median", "sd", "count",
];

/// The rows that have a reference, by subject, and the number that have none.
#[derive(Debug)]
pub struct Referenced<T> {
    pub rows: Vec<(String, T)>,
    pub skipped: u64,
}

/// A recording and what it should read.
#[derive(Debug)]
pub struct Recording {
    /// In the index.
    pub line: u64,
    pub path: PathBuf,
    pub reference: Pressures,
}

/// Reads `file,subject,sys,dia`, with paths relative to the index.
pub fn read_index(path: &Path, notes: &mut Vec<String>) -> Result<Referenced<Recording>> {
    // With a folder in front, a recording named `-` is not standard input.
    let folder = path
        .parent()
        .filter(|folder| *folder != "")
        .unwrap_or(Path::new("."));
    let advice = "; for readings beside their references, give --pairs";
    let table = Named::open(path, [FILE, SUBJECT, SYS, DIA], advice, notes)?;
    let index = Referenced::read(table, 1, notes, |row, [file, ..], reference| {
        let (line, file) = (row.line, row.cell(file));
        ensure!(!file.is_empty(), "line {line}: the file is missing");
        let mut path = folder.join(file);
        // An index that was written on Windows has backslashes between its folders.
        if file.contains('\\') && !path.exists() {
            path = folder.join(file.replace('\\', "/"));
        }
        Ok(Recording {
            line,
            path,
            reference,
        })
    })?;
    let mut lines = BTreeMap::new();
    for (_, Recording { line, path, .. }) in &index.rows {
        if let Some(first) = lines.insert(path, line) {
            notes.push(format!(
                "lines {first} and {line} name the same recording, and both count"
            ));
        }
    }
    Ok(index)
}

/// Reads `subject,ref_sys,ref_dia,sys,dia`. A row without `sys` and `dia` is a refusal.
pub fn read_pairs(path: &Path, notes: &mut Vec<String>) -> Result<Referenced<Pair>> {
    let advice = "; for an index of recordings, leave out --pairs";
    let table = Named::open(path, [SUBJECT, REF_SYS, REF_DIA, SYS, DIA], advice, notes)?;
    Referenced::read(
        table,
        0,
        notes,
        |row, [.., systolic, diastolic], reference| {
            let device = pressures(row, [systolic, diastolic], "reading")?;
            Ok(Pair { reference, device })
        },
    )
}

impl<T> Referenced<T> {
    /// The subject is column `at`, and the reference the two after it. `rest` reads the others.
    fn read<const N: usize>(
        mut table: Named<N>,
        at: usize,
        notes: &mut Vec<String>,
        rest: impl Fn(&Row, [usize; N], Pressures) -> Result<T>,
    ) -> Result<Self> {
        let (mut rows, mut skipped) = (Vec::new(), 0);
        while let Some((row, columns)) = table.read()? {
            // Such as a rule of dashes or a row of units under the header, or a remark beside it.
            let is_unit = |column| {
                let letters = row.cell(column).replace(|c: char| !c.is_alphanumeric(), "");
                letters.is_empty() || letters.eq_ignore_ascii_case("mmhg")
            };
            if columns
                .iter()
                .all(|&column| is_absent(row, column) || is_unit(column))
            {
                continue;
            }
            let (line, subject) = (row.line, row.cell(columns[at]));
            let first = row.cell(0).trim_end_matches(':').to_lowercase();
            ensure!(
                !SUMMARIES.contains(&first.as_str()),
                "line {line}: {} looks like a summary of the rows above: remove it",
                quoted(row.cell(0))
            );
            let Some(reference) = pressures(row, [columns[at + 1], columns[at + 2]], "reference")?
            else {
                skipped += 1;
                continue;
            };
            ensure!(
                !subject.is_empty(),
                "line {line}: the subject is missing: name it on every row that has a reference"
            );
            // An accent can be stored with its letter or after it, and nobody can see which.
            rows.push((
                subject.nfc().collect::<String>(),
                rest(row, columns, reference)?,
            ));
        }
        ensure!(
            skipped > 0 || !rows.is_empty(),
            "there are no rows under the header"
        );
        notes.extend(table.take_notes());
        notes.extend(lookalikes(rows.iter().map(|(subject, _)| subject.as_str())));
        Ok(Self { rows, skipped })
    }
}

/// A note on the first two subjects whose names differ only in the case or form of their letters, in
/// blanks, in leading zeros or in punctuation at the end.
fn lookalikes<'a>(mut subjects: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut seen = BTreeMap::new();
    subjects.find_map(|subject| {
        let key = (subject.nfkc().collect::<String>())
            .trim_start_matches('0')
            .trim_end_matches(['.', ',', ';', ':'])
            .to_lowercase()
            .replace(char::is_whitespace, "");
        let first = *seen.entry(key).or_insert(subject);
        (first != subject).then(|| {
            format!(
                "{} and {} count as two subjects",
                quoted(first),
                quoted(subject)
            )
        })
    })
}

fn is_absent(row: &Row, column: usize) -> bool {
    ABSENT.contains(&row.cell(column).to_lowercase().as_str())
}

/// Both pressures, or `None` when both cells are empty.
fn pressures(row: &Row, columns: [usize; 2], what: &str) -> Result<Option<Pressures>> {
    let line = row.line;
    match columns.map(|at| is_absent(row, at)) {
        [true, true] => return Ok(None),
        [false, false] => {}
        _ => bail!("line {line}: the {what} has only one pressure: give both, or neither"),
    }
    let systolic = row.number(columns[0], &format!("{what}'s systolic"))?;
    let diastolic = row.number(columns[1], &format!("{what}'s diastolic"))?;
    let pressures = Pressures::new(MmHg(systolic as f32), MmHg(diastolic as f32));
    pressures.map(Some).with_context(|| {
        format!("line {line}: the {what} {systolic}/{diastolic} is impossible (for none, leave both cells empty)")
    })
}
