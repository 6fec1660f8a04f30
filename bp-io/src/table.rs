//! Lines to a header and rows of cells.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::header::Header;
use super::number::{Decimals, Mark};
use super::opening::{Opening, check_width, skipped_above};
use super::row::{COMMENT, DELIMITERS, Row, Splitter, comment, is_comment};
use super::serial::Log;
use super::text::{Line, Lines, PREAMBLE_LINES};

/// Rows of data under an optional header. Blank rows and comments are passed over.
pub struct Table {
    lines: Log,
    /// Lines that were read while looking for the header.
    ahead: VecDeque<Line>,
    splitter: Splitter,
    header: Header,
    /// The last line that was skipped above the header of a table that holds text.
    above: Option<Row>,
    width: usize,
    /// Whether cells may hold names and remarks, and not only numbers.
    holds_text: bool,
    /// The latest row; before any is read, the first.
    row: Row,
}

impl Table {
    /// A table of numbers. [`Opening::read`] explains `is_header`.
    pub fn open(
        mut lines: Log,
        is_header: impl Fn(&Row) -> bool,
        mark: Option<Mark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Opening {
            ahead,
            splitter,
            header,
            width,
            first_row,
        } = Opening::read(&mut lines, is_header, true, mark, notes)?;
        notes.extend(lines.take_notes());
        Ok(Self {
            lines,
            ahead,
            splitter,
            width,
            header,
            above: None,
            holds_text: false,
            row: first_row,
        })
    }

    /// Goes on to another block of numbers, whose header starts with these lines that were read.
    pub fn open_next(
        &mut self,
        read: VecDeque<Line>,
        is_header: impl Fn(&Row) -> bool,
        mark: Option<Mark>,
    ) -> Result<()> {
        self.lines
            .unread(read.into_iter().chain(self.ahead.drain(..)));
        Opening {
            ahead: self.ahead,
            splitter: self.splitter,
            header: self.header,
            width: self.width,
            first_row: self.row,
        } = Opening::read(&mut self.lines, is_header, false, mark, &mut Vec::new())?;
        Ok(())
    }

    /// For a table that holds text, where only the header can show the delimiter. `known` counts
    /// the names that it knows in a row, and two make a header. `None` if no line has them.
    pub fn open_by_header(
        lines: Lines,
        known: impl Fn(&Row) -> usize,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let mut lines = Log::plain(lines);
        let mut skipped = None;
        for _ in 0..PREAMBLE_LINES {
            let Some(line) = lines.read()? else { break };
            let splits = DELIMITERS.into_iter().rev().map(|delimiter| {
                let mut splitter = Splitter::new(delimiter);
                (splitter.row(&line), splitter)
            });
            // Between the words of a title or a name, blanks are no delimiters.
            let Some((header, mut splitter)) = splits
                .map(|(row, splitter)| (known(&row), row, splitter))
                .filter(|(known, row, splitter)| {
                    *known >= 2 && (!splitter.at_blanks() || 2 * known > row.width())
                })
                .max_by_key(|(known, _, splitter)| (!splitter.at_blanks(), *known))
                .map(|(_, row, splitter)| (row, splitter))
            else {
                skipped = Some(line).filter(|line| !is_comment(line)).or(skipped);
                continue;
            };
            check_width(&header)?;
            if skipped.is_some() {
                notes.push(skipped_above("header", &header));
            }
            let mut row = Row::default();
            row.decimals = Decimals::Either;
            return Ok(Some(Self {
                lines,
                ahead: VecDeque::new(),
                above: skipped.map(|line| splitter.row(&line)),
                splitter,
                width: header.written(),
                header: Header {
                    names: Some(header),
                    ..Header::default()
                },
                holds_text: true,
                row,
            }));
        }
        Ok(None)
    }

    pub fn header(&self) -> Option<&Row> {
        self.header.names.as_ref()
    }

    /// All that the lines above the numbers say.
    pub fn whole_header(&self) -> &Header {
        &self.header
    }

    /// Whether the cells are separated by blanks.
    pub fn at_blanks(&self) -> bool {
        self.splitter.at_blanks()
    }

    /// What may be the first row of a header that has two.
    pub fn above(&self) -> Option<&Row> {
        self.above.as_ref()
    }

    /// The latest row; before any is read, the first.
    pub fn row(&self) -> &Row {
        &self.row
    }

    /// What was assumed since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.lines.take_notes()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn read(&mut self) -> Result<Option<&Row>> {
        if self.read_line()?.is_none() {
            return Ok(None);
        }
        self.check_width()?;
        Ok(Some(&self.row))
    }

    /// The next line that holds anything. Its cells are the [`row`](Self::row), however many.
    pub fn read_line(&mut self) -> Result<Option<Line>> {
        loop {
            let line = match self.ahead.pop_front() {
                Some(line) => line,
                None => match self.lines.read()? {
                    Some(line) => line,
                    None => return Ok(None),
                },
            };
            self.splitter.split(&line, &mut self.row);
            if self.holds_text {
                self.check_text(&line)?;
            }
            if self.row.width() > 0 && !is_comment(&line) {
                return Ok(Some(line));
            }
        }
    }

    /// Refuses a latest row that has more cells than the table has columns.
    pub fn check_width(&self) -> Result<()> {
        let width = self.row.width();
        ensure!(
            width <= self.width,
            "line {}: {width} cells in a table of {} columns: if the numbers have decimal \
             commas, {}",
            self.row.line,
            self.width,
            if self.width == 1 {
                "give --decimal comma"
            } else {
                "separate the cells with semicolons"
            },
        );
        Ok(())
    }

    /// Refuses the lines that names and remarks make ambiguous.
    fn check_text(&self, line: &Line) -> Result<()> {
        let number = line.number;
        if let Some(text) = comment(line) {
            ensure!(
                text.starts_with([' ', COMMENT]) || self.row.numbers() < 2,
                "line {number} could be a comment or a row: put a space after the {COMMENT} of a \
                 comment, or quotes around a name that starts with one"
            );
            return Ok(());
        }
        let opens_a_cell = |(at, _): (usize, &str)| {
            at == 0 || DELIMITERS[..3].contains(&line.text.as_bytes()[at - 1])
        };
        let quotes = line.text.match_indices('"');
        ensure!(
            quotes.clone().count().is_multiple_of(2) || !quotes.into_iter().any(opens_a_cell),
            "line {number}: a quoted cell does not end on its line: take the line break out of it"
        );
        Ok(())
    }
}
