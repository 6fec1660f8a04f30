//! What the first lines of a table of numbers show: its delimiter, its header and where the data begin.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail, ensure};

use super::fields::fields;
use super::header::{Header, Shape, listed_channels};
use super::heading::Heading;
use super::number::{Decimals, Mark};
use super::row::{Row, Splitter, is_comment};
use super::serial::Log;
use super::settings::Settings;
use super::text::{Line, PREAMBLE_LINES, quoted};

/// So many rows of numbers on end are the data, and no part of a title. They also show the decimal
/// mark.
const OPENING_ROWS: usize = 20;
/// The delimiter and the width are judged on this many lines, of which one may be bad or cut off.
const JUDGED_LINES: usize = 3;
/// Where no such rows come on end, a kind of line that comes this often may be the data.
const RECURRING_LINES: usize = 5;
/// Fewer rows of numbers than this on end may belong to a banner or a footer, as a countdown does,
/// or systolic, diastolic, mean and pulse on a line each.
pub const SHORTEST_RUN: usize = 5;
/// As many as a spreadsheet has.
const MOST_COLUMNS: usize = 16_384;

pub struct Opening {
    /// The lines of data that were read on the way.
    pub ahead: VecDeque<Line>,
    pub splitter: Splitter,
    pub header: Header,
    pub width: usize,
    pub first_row: Row,
}

impl Opening {
    /// Finds the block of numbers, and reads its header upwards from there. `is_header` knows a
    /// header at sight. Above a file's first block the last of those counts, since a board that is
    /// reset when its port opens leaves an earlier one.
    pub fn read(
        lines: &mut Log,
        is_header: impl Fn(&Row) -> bool,
        is_first_block: bool,
        mark: Option<Mark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (mut ahead, on_end) = read_preamble(lines, mark)?;
        let typical = typical_line(&ahead, on_end, mark)
            .context("the input is empty: there are no samples")?;
        let mut splitter = fitting_splitter(typical, &ahead, mark);
        let shape = Shape {
            typical: splitter.row(typical),
            at_blanks: splitter.at_blanks(),
        };
        let rows: Vec<Row> = ahead.iter().map(|line| splitter.row(line)).collect();
        ensure!(
            rows.iter().any(|row| row.numbers() > 0 || is_header(row)),
            "line {}: {} is not a number, nor is what follows: this is not a table of numbers \
             such as time_s,cuff_mmhg",
            ahead[0].number,
            quoted(&ahead[0].text)
        );

        let plain = || (0..rows.len()).filter(|&at| is_plain(&ahead[at]));
        let banner = banner_length(&rows, &Vec::from_iter(plain()), &shape);
        let is_data = |&at: &usize| at >= banner && !shape.is_text(&rows[at]);
        let numbers = shape.typical.numbers();
        let data_at = plain()
            .filter(is_data)
            .find(|&at| rows[at].numbers() >= numbers);
        let above = plain().take_while(|&at| data_at.is_none_or(|data_at| at < data_at));
        let mut above = Vec::from_iter(above.map(|at| (at, &rows[at])));
        let list = listed_channels(&above);
        if let Some((_, last_line)) = list {
            above.retain(|(_, row)| row.line > last_line);
            above.truncate(1);
        }
        let searched = data_at.filter(|_| !is_first_block).unwrap_or(rows.len());
        // A comment serves as the header only when nothing else does.
        let header_at = (0..searched)
            .filter(|&at| is_header(&rows[at]) && !ahead[at].is_message)
            .filter(|&at| {
                data_at.is_none_or(|data_at| at < data_at) || !is_status(&rows[at], shape.at_blanks)
            })
            .max_by_key(|&at| !is_comment(&ahead[at]))
            .or_else(|| shape.names_among(&above));
        let top = header_at.or(data_at).unwrap_or(0);
        // Under the header, a first column that is mostly empty may hold a marker.
        let is_marked =
            |at: usize| shape.typical.cell(0).is_empty() && rows[at].numbers() >= numbers;
        let is_data = |at: &usize| is_data(at) || is_marked(*at);
        let mut start = match header_at {
            Some(top) => plain()
                .filter(|&at| at > top)
                .find(is_data)
                .unwrap_or(rows.len()),
            None => top,
        };
        // Under the names of listed channels, a row gives the number of samples of each.
        let is_count = |cell: &str| cell.is_empty() || cell.parse::<u64>().is_ok_and(|n| n > 1);
        if list.is_some() && rows.get(start).is_some_and(|row| row.cells().all(is_count)) {
            start += 1;
        }

        let below = plain().filter(|&at| at > top && at < start);
        let below = Vec::from_iter(below.map(|at| &rows[at]));
        let written = header_at.map(|at| &rows[at]);
        let (channels, settings) = (list.map(|list| list.0), settings(&rows, start, &shape));
        let mut header = Header::read(written, &below, channels, settings, &shape)?;
        let mut titles = (0..start).rev().filter(|&at| Some(at) != header_at);
        header.declared_unit = titles.find_map(|at| {
            let unit = Heading::new(&ahead[at].text).declared_unit()?;
            Some((unit, ahead[at].number))
        });
        let (what, row) = written.map_or(("first sample", &rows[top]), |row| ("header", row));
        let skipped = (0..top).filter(|&at| !is_comment(&ahead[at])).count();
        if skipped > 0 && !header.is_export {
            notes.push(format!(
                "{} ({})",
                skipped_above(what, row),
                in_lines(skipped)
            ));
        }
        let between = (top + 1..start).filter(|&at| !is_comment(&ahead[at]));
        let skipped = between.filter(|&at| !shape.is_units(&rows[at]) && !rows[at].is_rule());
        if let (skipped @ 1.., false) = (skipped.count(), header.is_export) {
            let (skipped, line) = (in_lines(skipped), row.line);
            notes.push(format!("skipped {skipped} under the header on line {line}"));
        }

        let data = || {
            plain()
                .filter(|&at| at >= start)
                .filter(is_data)
                .map(|at| &rows[at])
        };
        let seen = Decimals::seen_in(data().flat_map(Row::cells));
        let mut first_row = data().next().cloned().unwrap_or_default();
        first_row.decimals = mark.map_or(seen, Decimals::Given);
        ahead.drain(..start);
        Ok(Self {
            ahead,
            splitter,
            // A header may end in unnamed columns.
            width: (header.names.as_ref()).map_or(shape.typical.width(), Row::written),
            header,
            first_row,
        })
    }
}

/// In a single column, a number in a banner looks like a sample. So where a log opens with text that
/// does not end in the column's name, this counts the rows up to the first run of numbers.
fn banner_length(rows: &[Row], plain: &[usize], shape: &Shape) -> usize {
    let is_number = |&at: &usize| !shape.is_text(&rows[at]);
    let above = plain.iter().take_while(|at| !is_number(at)).last();
    let is_name = |row: &Row| {
        row.cells()
            .any(|cell| Heading::new(cell).is_cuff_pressure())
            && !row.cells().any(|cell| cell.ends_with(':'))
    };
    if shape.typical.width() > 1 || above.is_none_or(|&at| is_name(&rows[at])) {
        return 0;
    }
    let run = (plain.windows(SHORTEST_RUN)).find(|run| run.iter().all(is_number));
    run.map_or(0, |run| run[0])
}

fn is_plain(line: &Line) -> bool {
    !is_comment(line) && !line.is_message
}

/// Whether a row among the data only speaks of time and pressure, as "time 5 s, pressure 180" does.
pub fn is_status(row: &Row, at_blanks: bool) -> bool {
    let has_value = |cell| !fields(cell, false).is_empty();
    row.cells().all(has_value) || at_blanks && row.numbers() > 0
}

fn in_lines(count: usize) -> String {
    format!("{count} line{}", if count == 1 { "" } else { "s" })
}

/// The settings above the first sample, which is at `start`, and in a margin beside the data.
fn settings(rows: &[Row], start: usize, shape: &Shape) -> Settings {
    let mut settings = Settings::default();
    for (at, row) in rows.iter().enumerate() {
        if shape.margin() > 0 {
            let margin = Vec::from_iter(row.cells().take(2));
            settings.add(margin.into_iter());
        } else if at < start {
            settings.add_row(row, shape.at_blanks);
        }
    }
    settings
}

/// The line that splits best into numbers: of the last few, if the numbers came `on_end` or the
/// file is very short, and otherwise of the kinds of line that recur.
fn typical_line(lines: &VecDeque<Line>, on_end: bool, mark: Option<Mark>) -> Option<&Line> {
    let judged = lines.iter().rev().filter(|line| is_plain(line));
    let judged = judged.take(if on_end { JUDGED_LINES } else { lines.len() });
    let judged = Vec::from_iter(judged.map(|line| {
        let row = Splitter::fitting(line, mark).row(line);
        (line, row.fit(), (row.numbers(), row.width()))
    }));
    let count = |kind| judged.iter().filter(|other| other.2 == kind).count();
    let recurring = judged
        .iter()
        .filter(|&&(.., kind)| kind.0 > 0 && count(kind) >= RECURRING_LINES);
    let best = (recurring.max_by_key(|&&(_, fit, (_, width))| (fit, width))).or_else(|| {
        judged
            .iter()
            .take(JUDGED_LINES)
            .max_by_key(|(_, fit, _)| fit)
    });
    best.map(|&(line, ..)| line).or(lines.front())
}

/// A lone number after a tab is in the second column, if the lines above have several.
fn fitting_splitter(typical: &Line, lines: &VecDeque<Line>, mark: Option<Mark>) -> Splitter {
    let has_tab = |line: &Line| is_plain(line) && line.text.trim().contains('\t');
    let mut tabs = Splitter::new(b'\t');
    let row = tabs.row(typical);
    if row.width() == 2 && row.words() == 0 && lines.iter().any(has_tab) {
        return tabs;
    }
    Splitter::fitting(typical, mark)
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

/// The lines that hold anything, up to and including the opening rows of numbers, and whether
/// those came on end.
fn read_preamble(lines: &mut Log, mark: Option<Mark>) -> Result<(VecDeque<Line>, bool)> {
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
        let is_data = row.words() == 0 && is_plain(&line);
        on_end = if is_data { on_end + 1 } else { 0 };
        preamble.push_back(line);
    }
    Ok((preamble, on_end == OPENING_ROWS))
}
