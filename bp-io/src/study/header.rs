//! Finds a study's header, and in it the columns that flags name.

use anyhow::{Context, Result, bail};

use super::Kind;
use super::name::Name;
use super::options::StudyOptions;
use super::record::is_absent;
use super::vocabulary::Word;
use crate::row::Row;
use crate::table::Table;
use crate::text::{Lines, listed, quoted};
use crate::words::folded;

/// A name counts observers or readings up to this number. A higher one is a value.
const MOST_REPEATS: u32 = 9;

/// The names of a study's columns.
pub struct Header {
    pub names: Vec<Name>,
}

impl Header {
    /// Also gives the table, at the row under the header.
    pub fn find(
        lines: Lines,
        kind: Kind,
        options: &StudyOptions,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Table)> {
        let mut skipped = Vec::new();
        let known = |row: &Row| Self::of(row).known(row, options);
        let table = Table::open_by_header(lines.in_one_encoding(), known, &mut skipped)?;
        let table = table.with_context(|| {
            let (expected, flags) = (kind.expected(), kind.flags());
            format!("there is no header: expected {expected}; for other names, give {flags}")
        })?;
        let header = Self::of(table.header().context("there is no header")?);
        match table.above().and_then(|above| header.under(above)) {
            Some(joined) => Ok((joined, table)),
            None => {
                notes.extend(skipped);
                Ok((header, table))
            }
        }
    }

    fn of(row: &Row) -> Self {
        let names = (0..row.written()).map(|at| Name::new(row.cell(at)));
        Self {
            names: names.collect(),
        }
    }

    /// How many cells of a row show it to be the header. Without a pressure it is none.
    fn known(&self, row: &Row, options: &StudyOptions) -> usize {
        let flagged = self.flagged_pressures(row, options);
        let flagged_labels = [&options.subject_column, &options.file_column]
            .into_iter()
            .flatten()
            .filter(|text| self.is_a_name(text) || flagged > 0 && self.column(text).is_ok());
        let (has_subject, has_file) = (self.has(Name::is_subject), self.has(Name::is_file));
        let labels = (usize::from(has_subject) + usize::from(has_file)).max(flagged_labels.count());

        // Titles mention pressures too: "Blood pressure study", or "Mean SBP,128,Mean DBP,79".
        let is_pressure = |name: &Name| {
            let is_specific = name.names_a_pressure() || name.role().is_some() || labels == 2;
            name.gives_one_pressure() || name.gives_both_pressures() && is_specific
        };
        let is_value = |name: &Name| name.numbers().iter().any(|&it| it > MOST_REPEATS);
        let named = match labels {
            0 if self.has(is_value) => Vec::new(),
            0 => self.all(|name| is_pressure(name) && !name.has(Word::Unknown)),
            _ => self.all(is_pressure),
        };
        match named.len().max(flagged) {
            0 => 0,
            pressures => labels + pressures,
        }
    }

    /// How many of the pressures that flags name the row has. A position fits any row, so it
    /// counts only if all do, with words where the rows below have pressures.
    fn flagged_pressures(&self, row: &Row, options: &StudyOptions) -> usize {
        let is_word = |&at: &usize| {
            !is_absent(row.cell(at)) && !row.cell(at).starts_with(|c: char| c.is_ascii_digit())
        };
        let flags = || options.pressures().filter(|text| !is_none(text));
        let columns: Result<Vec<_>> = flags().map(|text| self.columns(text)).collect();
        match columns.map(|columns| columns.concat()) {
            Ok(columns) if columns.iter().all(is_word) => columns.len(),
            // A misspelt flag is then refused by its name, with the header's names beside it.
            _ => flags().filter(|text| self.is_a_name(text)).count(),
        }
    }

    /// Whether a flag gives one of these columns by its name, and not by its position.
    fn is_a_name(&self, text: &str) -> bool {
        text.parse::<usize>().is_err() && self.column(text).is_ok()
    }

    /// Whether any column's name passes a test.
    pub fn has(&self, test: impl Fn(&Name) -> bool) -> bool {
        self.names.iter().any(test)
    }

    /// The header of two rows, if this is its second: `SBP,DBP,SBP,DBP` under `Observer,,Device,`.
    /// A label counts for the pressures from its own column up to the next label.
    fn under(&self, above: &Row) -> Option<Self> {
        let systolic = self.names.iter().filter(|it| it.gives(Word::Systolic));
        let systolic: Vec<_> = systolic.take(2).collect();
        if !matches!(systolic[..], [one, other] if one.text == other.text) {
            return None;
        }
        let (mut names, mut label) = (Vec::new(), "");
        for (at, own) in self.names.iter().enumerate() {
            if !above.cell(at).is_empty() {
                label = above.cell(at);
            }
            names.push(match own.text.as_str() {
                _ if own.names_a_pressure() && label.is_empty() => return None,
                text if own.names_a_pressure() => {
                    // Cut short, since it is repeated for each column.
                    Name::new(&format!("{label:.100} {text}"))
                }
                "" => Name::new(above.cell(at)),
                text => Name::new(text),
            });
        }
        Some(Self { names })
    }

    /// The columns whose names pass a test.
    pub fn all(&self, test: impl Fn(&Name) -> bool) -> Vec<usize> {
        let columns = 0..self.names.len();
        columns.filter(|&at| test(&self.names[at])).collect()
    }

    /// The column that a flag names, or else the several that it names with commas between.
    pub fn columns(&self, text: &str) -> Result<Vec<usize>> {
        match self.column(text) {
            Err(_) if text.contains(',') => text.split(',').map(|one| self.column(one)).collect(),
            one => Ok(vec![one?]),
        }
    }

    /// The column with this name in any letter case, or at this position from 1.
    pub fn column(&self, text: &str) -> Result<usize> {
        let wanted = folded(text.trim());
        let named = self.all(|name| !wanted.is_empty() && folded(&name.text) == wanted);
        let position = wanted.parse().ok();
        let position = position.filter(|position| (1..=self.names.len()).contains(position));
        match (&named[..], position) {
            (&[at], _) => Ok(at),
            ([], Some(position)) => Ok(position - 1),
            ([], None) => bail!("there is no column {} among {}", quoted(text), self.list()),
            (several, _) => bail!(
                "{} have the same name: give a position",
                self.describe(several)
            ),
        }
    }

    /// For a message: every column that has a name.
    pub fn list(&self) -> String {
        self.describe(&self.all(|name| !name.text.is_empty()))
    }

    /// For a message: `column 2 "SBP"` or `columns 2 "SBP", 4 "DBP"`.
    pub fn describe(&self, columns: &[usize]) -> String {
        let each = |&at: &usize| match self.names[at].text.as_str() {
            "" => format!("{} (unnamed)", at + 1),
            name => format!("{} {}", at + 1, quoted(name)),
        };
        let plural = if columns.len() == 1 { "" } else { "s" };
        format!("column{plural} {}", listed(columns.iter().map(each)))
    }
}

/// Whether a flag says that there is no such column.
pub fn is_none(flag: &str) -> bool {
    flag.eq_ignore_ascii_case("none")
}
