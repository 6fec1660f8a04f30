//! A recording's file to its entries.

use std::path::Path;

use anyhow::Result;

use super::columns::{self, Columns};
use super::options::InputOptions;
use super::record::{Converter, Entry};
use super::serial::cut_off;
use super::table::Table;
use super::text::Lines;

pub struct Recording {
    table: Table,
    pub columns: Columns,
    /// The width and the length of the latest row, beside which a last one may look cut off.
    latest_size: (usize, usize),
    cut_off_line: Option<u64>,
}

impl Recording {
    pub fn open(
        path: &Path,
        options: &InputOptions,
        listening: bool,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Converter)> {
        let lines = Lines::open(path, options.sheet())?;
        let table = Table::open(lines, columns::is_header, options.decimal, notes)?;
        let (columns, converter) = Columns::choose(&table, options, listening, notes)?;
        let recording = Self {
            table,
            columns,
            latest_size: (0, 0),
            cut_off_line: None,
        };
        Ok((recording, converter))
    }

    pub fn read(&mut self) -> Result<Option<Entry>> {
        while self.table.read()?.is_some() {
            if let Some(entry) = self.entry()? {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    pub fn into_notes(mut self) -> Vec<String> {
        let mut notes = self.table.take_notes();
        notes.extend(self.cut_off_line.map(cut_off));
        notes
    }

    /// The latest row's values. A logger that is stopped leaves part of a line, and part of a
    /// number is another number, so a last row that is shorter than the one before is left out.
    fn entry(&mut self) -> Result<Option<Entry>> {
        let row = self.table.row();
        let (line, ended, size) = (row.line, row.ended, (row.width(), row.length()));
        let (width, length) = std::mem::replace(&mut self.latest_size, size);
        if ended || size.1 >= length {
            let entry = self.columns.read(row);
            let is_partial = entry.is_err() && (size.0 < width || !ended);
            if !(is_partial && matches!(self.table.read(), Ok(None))) {
                return entry;
            }
        }
        self.cut_off_line = Some(line);
        Ok(None)
    }
}
