//! What the first lines of a table of numbers show: its delimiter, its header and where the data begin.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail, ensure};

use super::heading::Heading;
use super::number::{Decimals, Mark};
use super::row::{Row, Splitter, is_comment};
use super::serial::Log;
use super::text::{Line, PREAMBLE_LINES, quoted};

/// So many rows of numbers on end are the data, and no part of a title. They also show the decimal
/// mark.
const OPENING_ROWS: usize = 20;
/// The delimiter and the width are judged on this many lines, of which one may be bad or cut off.
const JUDGED_LINES: usize = 3;
/// As many as a spreadsheet has.
const MOST_COLUMNS: usize = 16_384;

pub struct Opening {
    /// The lines of data that were read on the way.
    pub ahead: VecDeque<Line>,
    pub splitter: Splitter,
    pub header: Option<Row>,
    pub width: usize,
    pub first_row: Row,
}

impl Opening {
    /// `is_header` tells a header from the titles above it. If it knows none, the header is the
    /// first line of words that is as wide as the data.
    pub fn read(
        lines: &mut Log,
        is_header: impl Fn(&Row) -> bool,
        mark: Option<Mark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut ahead = read_preamble(lines, mark)?;
        let typical =
            typical_line(&ahead, mark).context("the input is empty: there are no samples")?;
        let mut splitter = Splitter::fitting(typical, mark);
        let data_width = splitter.row(typical).width();
        let rows: Vec<Row> = ahead.iter().map(|line| splitter.row(line)).collect();
        ensure!(
            rows.iter().any(|row| row.numbers() > 0 || is_header(row)),
            "line {}: {} is not a number, nor is what follows: this is not a table of numbers \
             such as time_s,cuff_mmhg",
            ahead[0].number,
            quoted(&ahead[0].text)
        );

        let plain = || (0..rows.len()).filter(|&at| !is_comment(&ahead[at]));
        let numbers = splitter.row(typical).numbers();
        let data_at = plain()
            .find(|&at| rows[at].numbers() >= numbers.max(1))
            .unwrap_or(0);
        let is_names = |&at: &usize| rows[at].numbers() == 0 && rows[at].width() >= data_width;
        // A comment serves as the header only when nothing else does.
        let header_at = (0..rows.len())
            .filter(|&at| is_header(&rows[at]))
            .max_by_key(|&at| !is_comment(&ahead[at]))
            .or_else(|| plain().take_while(|&at| at < data_at).find(is_names));
        let top = header_at.unwrap_or(data_at);
        if plain().any(|at| at < top) {
            let what = if header_at.is_some() {
                "header"
            } else {
                "first sample"
            };
            notes.push(skipped_above(what, &rows[top]));
        }

        let mut header = header_at.map(|at| rows[at].clone());
        let mut start = header_at.map_or(data_at, |at| at + 1);
        if let Some(header) = &mut header {
            let below = plain().filter(|&at| at > top).map(|at| (at, &rows[at]));
            let columns = splitter.at_blanks().then_some(data_width);
            start = complete(header, below, columns)?.unwrap_or(start);
        }
        let data = || plain().filter(|&at| at >= start).map(|at| &rows[at]);
        let seen = Decimals::seen_in(data().flat_map(Row::cells));
        let mut first_row = data().next().cloned().unwrap_or_default();
        first_row.decimals = mark.map_or(seen, Decimals::Given);
        ahead.drain(..start);
        Ok(Self {
            ahead,
            splitter,
            // A header may end in unnamed columns.
            width: header.as_ref().map_or(data_width, Row::written),
            header,
            first_row,
        })
    }
}

/// Of the last few lines, the one that splits best into numbers.
fn typical_line(lines: &VecDeque<Line>, mark: Option<Mark>) -> Option<&Line> {
    let judged = lines.iter().rev().filter(|line| !is_comment(line));
    judged
        .take(JUDGED_LINES)
        .max_by_key(|line| Splitter::fitting(line, mark).row(line).fit())
        .or(lines.front())
}

/// Joins a row of units to the header, and passes over rules. Gives the place after the last such
/// row. `blank_columns` is the width of data that are separated by blanks.
fn complete<'a>(
    header: &mut Row,
    below: impl Iterator<Item = (usize, &'a Row)>,
    blank_columns: Option<usize>,
) -> Result<Option<usize>> {
    // The data's delimiter can cut it into more cells than its own did.
    check_width(header)?;
    if let Some(columns) = blank_columns {
        *header = header.with_brackets_joined();
        // A name with a space in it would shift every name after it onto the wrong column.
        ensure!(
            header.width() == columns,
            "line {}: the header has {} words for {columns} columns separated by spaces: use \
             names without spaces, or separate with commas",
            header.line,
            header.width(),
        );
    }
    let mut after = None;
    for (at, row) in below {
        if row.numbers() == 0 && row.cells().any(|cell| Heading::new(cell).is_unit()) {
            ensure!(
                blank_columns.is_none_or(|columns| row.width() == columns),
                "line {}: the units do not line up with the columns: separate with commas",
                row.line
            );
            *header = header.with_units(row);
        } else if !row.is_rule() {
            break;
        }
        after = Some(at + 1);
    }
    Ok(after)
}

pub fn skipped_above(what: &str, row: &Row) -> String {
    format!("skipped what is above the {what} on line {}", row.line)
}

pub fn check_width(row: &Row) -> Result<()> {
    if row.written() > MOST_COLUMNS {
        bail!(
            "line {} has more than {MOST_COLUMNS} columns: put one sample on a line",
            row.line
        );
    }
    Ok(())
}

/// The lines that hold anything, up to and including the opening rows of numbers.
fn read_preamble(lines: &mut Log, mark: Option<Mark>) -> Result<VecDeque<Line>> {
    let (mut preamble, mut on_end) = (VecDeque::new(), 0);
    while on_end < OPENING_ROWS
        && preamble.len() < PREAMBLE_LINES + OPENING_ROWS
        && let Some(line) = lines.read()?
    {
        let row = Splitter::fitting(&line, mark).row(&line);
        check_width(&row)?;
        if row.width() == 0 {
            continue;
        }
        let is_data = row.words() == 0 && !is_comment(&line);
        on_end = if is_data { on_end + 1 } else { 0 };
        preamble.push_back(line);
    }
    Ok(preamble)
}
