//! A recording's file to its entries: which lines are samples, and which may be skipped.

use std::collections::VecDeque;

use anyhow::{Context, Error, Result, anyhow, ensure};

use super::blocks::Blocks;
use super::columns::{self, Columns};
use super::heading::{Heading, Stated};
use super::opening::SHORTEST_RUN;
use super::options::InputOptions;
use super::record::Entry;
use super::row::Row;
use super::serial::{Log, cut_off};
use super::settings::amount;
use super::table::Table;
use super::text::{Line, Lines, MOST_LISTED, quoted};
use super::units::PressureUnit;

/// A footer has at most this many rows that look like samples.
const LONGEST_FOOTER: usize = 20;

pub struct Recording {
    blocks: Blocks,
    pub columns: Columns,
    /// Each block's columns are chosen anew with these.
    options: InputOptions,
    listening: bool,
    /// The width and the length of the latest row, beside which a last one may look cut off.
    latest_size: (usize, usize),
    cut_off_line: Option<u64>,
    /// What is wrong with a line since the latest sample. It is harmless in a footer or in the next
    /// block's header, and so an error only if more samples of this block follow.
    doubt: Option<Error>,
    /// The entries that are not yet given out, with their lines. Those that follow text wait for a
    /// run of samples, without which they are part of a footer.
    waiting: VecDeque<(u64, Entry)>,
    /// The samples that the present run still lacks.
    run_lacks: usize,
    /// The line of the first number that was taken for part of a footer.
    footer_line: Option<u64>,
    /// The notes so far, and how many of them were given when the file was opened.
    notes: (Vec<String>, usize),
}

impl Recording {
    pub fn open(
        lines: Lines,
        options: &InputOptions,
        listening: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let lines = Log::open(lines, options)?;
        let table = Table::open(lines, columns::is_header, options.decimal, notes)?;
        let mut blocks = Blocks::new(table, options.decimal);
        blocks.go_to(options.block.unwrap_or(1))?;
        let columns = match Columns::choose(&blocks.table, options, listening, notes) {
            // Only an export is read to its end for this, since a board's log may have none.
            Err(error) if blocks.table.whole_header().is_export && options.block.is_none() => {
                return Err(match blocks.list() {
                    Ok(list) if blocks.number > 1 => {
                        anyhow!("{error:#}\nThe blocks, of which --block chooses one, are:{list}")
                    }
                    _ => error,
                });
            }
            columns => columns?,
        };
        Ok(Self {
            blocks,
            columns,
            options: options.clone(),
            listening,
            latest_size: (0, 0),
            cut_off_line: None,
            doubt: None,
            waiting: VecDeque::new(),
            run_lacks: 0,
            footer_line: None,
            notes: (notes.clone(), notes.len()),
        })
    }

    pub fn read(&mut self) -> Result<Option<Entry>> {
        while self.waiting.is_empty() || self.run_lacks > 0 && self.waiting.len() <= LONGEST_FOOTER
        {
            match self.read_on()? {
                end @ (None | Some(Entry::Block(_))) => {
                    let footer = self.waiting.drain(..).next();
                    self.footer_line = self.footer_line.or(footer.map(|(line, _)| line));
                    self.run_lacks = 0;
                    return Ok(end);
                }
                Some(entry) => {
                    self.run_lacks = self.run_lacks.saturating_sub(1);
                    self.waiting
                        .push_back((self.blocks.table.row().line, entry));
                }
            }
        }
        Ok(self.waiting.pop_front().map(|(_, entry)| entry))
    }

    fn read_on(&mut self) -> Result<Option<Entry>> {
        while let Some(line) = self.blocks.table.read_line()? {
            let row = self.blocks.table.row();
            if line.is_message || self.columns.is_message(row) {
                self.doubt = self.doubt.take().or_else(|| self.other_unit(&line));
            } else {
                match self.entry() {
                    Ok(None) => continue,
                    Ok(entry) => {
                        self.doubt.take().map_or(Ok(()), Err)?;
                        self.blocks.count_sample()?;
                        return Ok(entry);
                    }
                    Err(_) if is_sentence(self.blocks.table.row()) => {}
                    Err(_) if is_timed_message(&self.blocks.table) => {}
                    Err(error) if self.blocks.is_holding() => _ = self.doubt.get_or_insert(error),
                    Err(error) => return self.end_if_cut_off(&line, error),
                }
            }
            self.run_lacks = SHORTEST_RUN;
            match self.blocks.hold(line) {
                Ok(false) => {}
                Ok(true) if self.options.block.is_some() => break,
                // A header without rows is the end of the file.
                Ok(true) if self.blocks.table.row().width() == 0 => self.blocks.number -= 1,
                Ok(true) => return self.next_block().map(Some),
                Err(error) => return Err(self.doubt.take().unwrap_or(error)),
            }
        }
        let ended = self.blocks.finish();
        ended.map_err(|error| self.doubt.take().unwrap_or(error))?;
        Ok(None)
    }

    pub fn into_notes(mut self) -> Vec<String> {
        let mut notes = self.notes.0.split_off(self.notes.1);
        notes.extend(self.blocks.table.take_notes());
        if self.blocks.number > 1 && self.options.block.is_none() {
            let count = self.blocks.number;
            notes.push(format!("read {count} blocks, each by its own header"));
        }
        notes.extend(self.blocks.note());
        notes.extend(self.footer_line.map(|line| {
            format!("line {line}: the few numbers after the text are taken for a footer: left out")
        }));
        notes.extend(self.cut_off_line.map(cut_off));
        notes
    }

    /// The latest row's values. A logger that is stopped leaves part of a line, and part of a
    /// number is another number, so a last row that is shorter than the one before is left out.
    fn entry(&mut self) -> Result<Option<Entry>> {
        let (table, row) = (&self.blocks.table, self.blocks.table.row());
        // Words after the last column are a comment on the sample, unless they are its unit.
        let beyond = table.width();
        if !row.is_word(beyond) || Heading::new(row.cell(beyond)).is_unit() {
            table.check_width()?;
        }
        if !row.ended && row.length() < self.latest_size.1 {
            self.cut_off_line = Some(row.line);
            return Ok(None);
        }
        let entry = self.columns.read(row)?;
        self.latest_size = (row.width(), row.length());
        Ok(entry)
    }

    /// Leaves out a line that could not be read, if it is the last and only part of a row.
    fn end_if_cut_off(&mut self, line: &Line, error: Error) -> Result<Option<Entry>> {
        let table = &mut self.blocks.table;
        let is_partial = table.row().width() < self.latest_size.0 || !line.ended;
        if !(is_partial && matches!(table.read_line(), Ok(None))) {
            return Err(error);
        }
        self.cut_off_line = Some(line.number);
        self.blocks.finish().map(|()| None)
    }

    /// The error for a message such as "Units: kPa" that the samples below it would contradict.
    fn other_unit(&self, line: &Line) -> Option<Error> {
        let Stated::Known(unit) = Heading::new(&line.text).unit::<PressureUnit>() else {
            return None;
        };
        let is_other = unit.mmhg() != self.columns.units().scale.unwrap_or(1.0);
        let has_value = line.text.split(' ').any(|word| amount(word).is_some());
        let is_given = self.options.unit.is_some() || self.options.scale.is_some();
        (is_other && !has_value && !is_given).then(|| {
            anyhow!(
                "line {}: {} may change the unit of pressure: split the file there, or give --unit",
                line.number,
                quoted(&line.text)
            )
        })
    }

    fn next_block(&mut self) -> Result<Entry> {
        let (table, mut notes) = (&self.blocks.table, Vec::new());
        let (number, line) = (self.blocks.number, table.row().line);
        let place = || format!("block {number} from line {line} (--block reads one alone)");
        let columns = Columns::choose(table, &self.options, self.listening, &mut notes)
            .with_context(place)?;
        let channels = |columns: &Columns| (columns.has_sound(), columns.oscillation().is_some());
        ensure!(
            channels(&columns) == channels(&self.columns),
            "{}: its sound or oscillation channel is not that of the block before",
            place()
        );
        let (said, at_first) = &mut self.notes;
        notes.retain(|note| !said.contains(note) && said.len() < *at_first + MOST_LISTED);
        said.extend(notes);
        (self.columns, self.doubt) = (columns, None);
        Ok(Entry::Block(self.columns.units()))
    }
}

/// Whether a row is text that starts with a digit, such as "3 beats found" or "120/80 mmHg". A
/// number with a unit is not: it may be a sample.
fn is_sentence(row: &Row) -> bool {
    let first = row.cell(0);
    let has_unit = amount(first).is_some_and(|(_, rest)| Heading::new(rest).is_unit());
    let has_word = first
        .split(' ')
        .skip(1)
        .any(|word| word.contains(char::is_alphabetic));
    row.numbers() == 0 && has_word && !has_unit
}

/// Whether the latest row is a time and several words, such as "9975,Pump off". One word is not
/// enough: "high" may stand for a value.
fn is_timed_message(table: &Table) -> bool {
    let row = table.row();
    row.is_numeric(0)
        && (1..row.width()).all(|at| row.is_word(at) && !Heading::new(row.cell(at)).is_unit())
        && (row.cell(1).contains(' ') || table.at_blanks() && row.width() > 2)
}
