//! A table whose columns have fixed names, in any order and among others.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::row::Row;
use super::table::Table;
use super::text::{Lines, quoted};
use super::words::folded;
use super::workbook::Sheet;

/// A column's name, and then the other names that it may have.
pub type Names = &'static [&'static str];

/// The rows of a table with `N` named columns.
pub struct Named<const N: usize> {
    table: Table,
    names: [Names; N],
    columns: [usize; N],
}

/// Letter case, accents, punctuation and a trailing "mmHg" make no difference to a name.
fn is_named(cell: &str, names: Names) -> bool {
    let letters = |text: &str| folded(text).replace(|c: char| !c.is_alphanumeric(), "");
    let cell = letters(cell);
    let cell = cell.strip_suffix("mmhg").unwrap_or(&cell);
    names.iter().any(|name| letters(name) == cell)
}

impl<const N: usize> Named<N> {
    pub fn open(path: &Path, names: [Names; N], notes: &mut Vec<String>) -> Result<Self> {
        let expected = format!("expected {}", names.map(|names| names[0]).join(","));
        let known = |row: &Row| {
            let found = |names: &&Names| row.cells().any(|cell| is_named(cell, names));
            names.iter().filter(found).count()
        };
        let table = Table::open_by_header(
            Lines::open(path, Sheet::default())?.in_one_encoding(),
            known,
            notes,
        )?;
        let table = table.with_context(|| format!("there is no header: {expected}"))?;
        let header: Vec<_> = table.header().into_iter().flat_map(Row::cells).collect();
        let mut columns = [0; N];
        for (column, names) in columns.iter_mut().zip(names) {
            let found: Vec<_> = (0..header.len())
                .filter(|&at| is_named(header[at], names))
                .collect();
            *column = match found[..] {
                [at] => at,
                [] => bail!(
                    "no column is named {} in {}: {expected}",
                    names[0],
                    quoted(&header.join(","))
                ),
                [one, other, ..] => bail!(
                    "columns {} and {} could both be {}: rename one",
                    one + 1,
                    other + 1,
                    names[0]
                ),
            };
        }
        Ok(Self {
            table,
            names,
            columns,
        })
    }

    /// The next row, and where in it each column is.
    pub fn read(&mut self) -> Result<Option<(&Row, [usize; N])>> {
        let Some(row) = self.table.read()? else {
            return Ok(None);
        };
        for (at, names) in self.columns.into_iter().zip(self.names) {
            ensure!(
                at < row.written(),
                "line {}: the row ends before its {} cell: write the cell, even if it is empty",
                row.line,
                names[0]
            );
        }
        Ok(Some((row, self.columns)))
    }
}
