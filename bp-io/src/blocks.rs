//! A table's blocks of numbers, each under a header of its own, and the lines of text among them.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::columns::is_header;
use super::number::Mark;
use super::opening::is_status;
use super::row::Row;
use super::table::Table;
use super::tally::Tally;
use super::text::{Line, PREAMBLE_LINES, listed, quoted};

/// A list of blocks ends once it is this long, which is about a screenful.
const LONGEST_LIST_BYTES: usize = 2000;

pub struct Blocks {
    pub table: Table,
    /// The present block, counted from 1.
    pub number: u64,
    mark: Option<Mark>,
    /// The lines of text since the latest sample, which may turn out to be the next header.
    held: VecDeque<Line>,
    skipped: Tally,
    latest_line: u64,
    /// The line of names that opened the present block.
    opened_by: u64,
}

impl Blocks {
    pub fn new(table: Table, mark: Option<Mark>) -> Self {
        Self {
            table,
            number: 1,
            mark,
            held: VecDeque::new(),
            skipped: Tally::new("status line"),
            latest_line: 0,
            opened_by: 0,
        }
    }

    /// Whether the latest line was text.
    pub fn is_holding(&self) -> bool {
        !self.held.is_empty()
    }

    /// Takes the table's latest line as text. Says whether it has opened the next block.
    pub fn hold(&mut self, line: Line) -> Result<bool> {
        let has_names = !line.is_message && self.has_names(self.table.row());
        self.latest_line = line.number;
        self.held.push_back(line);
        if has_names {
            let number = self.latest_line;
            // These names came up again, so what stands above them was taken for the numbers.
            ensure!(
                std::mem::replace(&mut self.opened_by, number) < number,
                "line {number}: a header follows lines that could be samples or part of it: \
                 split the file there"
            );
            let header = std::mem::take(&mut self.held);
            self.table.open_next(header, is_header, self.mark)?;
            self.number += 1;
        }
        self.skip_all_but(PREAMBLE_LINES)?;
        Ok(has_names)
    }

    /// Takes the table's latest line as a sample, so that any text before it was no header.
    pub fn count_sample(&mut self) -> Result<()> {
        self.skip_all_but(0)?;
        self.skipped.count_sample();
        self.latest_line = self.table.row().line;
        Ok(())
    }

    /// Ends the input, and refuses it if too many lines were skipped.
    pub fn finish(&mut self) -> Result<()> {
        self.skip_all_but(0)?;
        self.skipped.finish(self.latest_line)
    }

    pub fn note(&self) -> Option<String> {
        self.skipped.note()
    }

    /// Passes over the blocks before this one.
    pub fn go_to(&mut self, block: u64) -> Result<()> {
        while self.number < block {
            let (last, (_, is_followed)) = (self.number, self.pass()?);
            ensure!(
                is_followed,
                "--block {block}: the last block is number {last}"
            );
        }
        Ok(())
    }

    /// Reads to the end, and describes each block on a line.
    pub fn list(&mut self) -> Result<String> {
        let mut list = String::new();
        while list.len() < LONGEST_LIST_BYTES {
            let (number, line) = (self.number, self.table.row().line);
            let names = self.table.header().into_iter().flat_map(Row::cells);
            let names = listed(names.filter(|name| !name.is_empty()).map(quoted));
            let (rows, is_followed) = self.pass()?;
            list += &format!("\n  block {number} from line {line}: {rows} rows of {names}");
            if !is_followed {
                return Ok(list);
            }
        }
        Ok(list + "\n  ...")
    }

    /// Passes over the present block. Gives the number of its rows, and whether another follows.
    fn pass(&mut self) -> Result<(u64, bool)> {
        let (mut rows, start_with_words) = (0, self.table.row().is_word(0));
        while let Some(line) = self.table.read_line()? {
            let row = self.table.row();
            if row.numbers() > 0 && (start_with_words || !row.is_word(0)) {
                rows += 1;
                self.held.clear();
            } else if self.hold(line)? {
                return Ok((rows, true));
            }
        }
        Ok((rows, false))
    }

    /// Whether the row names columns: as the present block's header did, or as any header does.
    fn has_names(&self, row: &Row) -> bool {
        let at_blanks = self.table.at_blanks();
        let is_alike = |written: &Row| {
            row.cells().eq(written.cells())
                || !at_blanks
                    && row.cell(0) == written.cell(0)
                    && row.width() > 1
                    && row.numbers() == 0
        };
        self.table
            .whole_header()
            .written
            .as_ref()
            .is_some_and(is_alike)
            || is_header(row)
                && !is_status(row, at_blanks)
                && (!at_blanks || row.with_brackets_joined().width() == self.table.width())
    }

    fn skip_all_but(&mut self, kept: usize) -> Result<()> {
        while self.held.len() > kept
            && let Some(line) = self.held.pop_front()
        {
            self.skipped.leave_out(line.number, || quoted(&line.text))?;
        }
        Ok(())
    }
}
