//! A log whose values have labels or units, such as `time:25 pressure:120.5 mmHg`, to a table.
//!
//! The kinds of line that keep recurring are the samples, and their labels name the columns. A
//! sample may take several lines, as it does for Teleplot. Any other line is a message.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::fields::{Field, fields};
use super::heading::Heading;
use super::number::{Mark, is_lost};
use super::options::InputOptions;
use super::row::{DELIMITERS, Row, Splitter, is_comment};
use super::stamp::Stamp;
use super::text::{Line, PREAMBLE_LINES, quoted};

/// The kinds of line are judged on this many, which lie below any banner.
const JUDGED_LINES: usize = 60;
/// The lines that [`Labelled::recognise`] needs.
pub const OPENING_LINES: usize = PREAMBLE_LINES + JUDGED_LINES;
/// A kind of line holds samples if the most frequent kind is at most this many times as frequent.
const MOST_TIMES_RARER: usize = 4;
/// The cell of a value that a sample lacks.
const MISSING: &str = "nan";

#[derive(Debug, PartialEq)]
struct Column {
    label: String,
    unit: String,
    /// How many fields before it on its line have the same label, or lack one as it does.
    repeat: usize,
}

pub struct Labelled {
    columns: Vec<Column>,
    /// For each kind of line, the columns that it fills.
    kinds: Vec<Vec<usize>>,
    decimal_commas: bool,
    /// The header, until the first sample is written below it.
    header: Option<String>,
    /// The first line of the sample that is being put together, its cells, and the kinds it has had.
    sample: Option<(Line, Vec<Option<String>>, Vec<usize>)>,
}

impl Labelled {
    /// `None` if these first lines are those of a plain table. A header that names the values is
    /// taken out of them.
    pub fn recognise(
        opening: &mut VecDeque<Line>,
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let plain = opening.iter().rev().filter(|line| !is_padding(line));
        let judged = Vec::from_iter(plain.take(JUDGED_LINES));
        let count = |mark| {
            judged
                .iter()
                .filter(|line| has_decimals(line, mark))
                .count()
        };
        let decimal_commas = match options.decimal {
            Some(mark) => mark == Mark::Comma,
            None => count(b',') > MOST_TIMES_RARER * count(b'.'),
        };
        let parsed = judged.iter().rev();
        let parsed = Vec::from_iter(parsed.map(|&line| (line, fields(&line.text, decimal_commas))));
        let kinds = recurring(&parsed);
        let Some(&(line, ref first)) = kinds.first().copied() else {
            return Ok(None);
        };
        let row = Splitter::fitting(line, options.decimal).row(line);
        if is_chosen_by_position(&row, options) {
            notes.push(format!(
                "the columns are counted over every word of {}: to choose a value by its label, \
                 give the label",
                quoted(&line.text)
            ));
            return Ok(None);
        }
        if is_named_by_header(opening, line, options) {
            return Ok(None);
        }
        ensure!(
            !decimal_commas
                || options.decimal.is_some()
                || line.text.contains([';', '\t', '"'])
                || first.iter().all(|field| !field.label.is_empty()),
            "line {}: the commas in {} could be decimal or separate the values: give --decimal \
             comma or --decimal point",
            line.number,
            quoted(&line.text)
        );

        let mut log = Self {
            columns: Vec::new(),
            kinds: Vec::new(),
            decimal_commas,
            header: None,
            sample: None,
        };
        kinds.iter().for_each(|(_, fields)| log.add_kind(fields));
        let has_own_stamp = first[0].label.is_empty() && Stamp::parse(first[0].value).is_some();
        let mut names = Vec::from_iter(log.columns.iter().map(|column| column.label.clone()));
        if names.iter().any(String::is_empty)
            && let Some((at, header)) = header_of(opening, line, names.len())
        {
            names = header;
            opening.remove(at);
        } else if has_own_stamp && !names.iter().any(|name| Heading::new(name).is_time()) {
            "time".clone_into(&mut names[0]);
        }
        let named = names.iter().zip(&log.columns);
        log.header = Some(joined(named.map(|(name, column)| {
            match (name.as_str(), column.unit.as_str()) {
                ("", "") => "value".to_owned(),
                (name, "") => name.to_owned(),
                (name, unit) => format!("{name} ({unit})"),
            }
        })));
        Ok(Some(log))
    }

    fn add_kind(&mut self, fields: &[Field]) {
        let mut kind = Vec::new();
        for (at, field) in fields.iter().enumerate() {
            let same_label = fields[..at].iter().filter(|f| f.label == field.label);
            let column = Column {
                label: field.label.to_owned(),
                unit: field.unit.to_owned(),
                repeat: same_label.count(),
            };
            let known = self.columns.iter().position(|known| *known == column);
            kind.push(known.unwrap_or(self.columns.len()));
            self.columns.extend(known.is_none().then_some(column));
        }
        self.kinds.push(kind);
    }

    /// Adds to `table` the lines that this one completes.
    pub fn push(&mut self, mut line: Line, table: &mut VecDeque<Line>) {
        if is_padding(&line) {
            // A comment may hold settings.
            return table.extend(is_comment(&line).then_some(line));
        }
        let found = fields(&line.text, self.decimal_commas);
        let cells = |kind: usize| Some((kind, self.cells(&self.kinds[kind], &found, line.ended)?));
        let best = (0..self.kinds.len()).filter_map(cells);
        let best = best.max_by_key(|(_, cells)| cells.len());
        let Some((kind, cells)) = best else {
            // Teleplot's other variables are columns that nothing reads.
            if !(line.text.starts_with('>') && line.text.contains(':') && self.lacks(&found)) {
                line.is_message = true;
                table.push_back(line);
            }
            return;
        };
        if (self.sample.as_ref()).is_some_and(|(.., kinds)| kinds.contains(&kind)) {
            self.finish(table);
        }
        let (ended, empty) = (line.ended, vec![None; self.columns.len()]);
        let (first, sample, kinds) = self.sample.get_or_insert((line, empty, Vec::new()));
        first.ended = ended;
        for (&column, cell) in self.kinds[kind].iter().zip(cells) {
            sample[column].get_or_insert(cell);
        }
        kinds.push(kind);
        if kinds.len() == self.kinds.len() {
            self.finish(table);
        }
    }

    /// Adds to `table` the sample that is being put together.
    pub fn finish(&mut self, table: &mut VecDeque<Line>) {
        let Some((line, cells, _)) = self.sample.take() else {
            return;
        };
        table.extend(self.header.take().map(|text| Line { text, ..line }));
        let cells = cells.into_iter();
        let text = joined(cells.map(|cell| cell.unwrap_or_else(|| MISSING.to_owned())));
        table.push_back(Line { text, ..line });
    }

    /// Whether no column has the label of the last of these fields.
    fn lacks(&self, found: &[Field]) -> bool {
        let has = |field: &Field| self.columns.iter().any(|known| known.label == field.label);
        found.last().is_some_and(|field| !has(field))
    }

    /// The cells of a line, if it starts as this kind does and has its fields.
    fn cells(&self, kind: &[usize], found: &[Field], ended: bool) -> Option<Vec<String>> {
        (found.first()?.label == self.columns[kind[0]].label).then_some(())?;
        // A board may stop printing a field, such as the pump's speed. Two that go on show a sample.
        let goes_on = |(field, &at): (&Field, &usize)| field.label == self.columns[at].label;
        let may_lack =
            ended && self.kinds.len() == 1 && found.iter().zip(kind).nth(1).is_some_and(goes_on);
        let cell = |&at: &usize| {
            let column = &self.columns[at];
            let mut same_label = found.iter().filter(|field| field.label == column.label);
            let Some(&Field { value, unit, .. }) = same_label.nth(column.repeat) else {
                return may_lack.then(|| MISSING.to_owned());
            };
            // Another unit stays in the cell, which is then refused if its column is needed.
            match unit {
                _ if unit == column.unit || is_lost(value) => Some(value.to_owned()),
                "" => None,
                _ => Some(format!("{value} {unit}")),
            }
        };
        kind.iter().map(cell).collect()
    }
}

type Parsed<'a> = (&'a Line, Vec<Field<'a>>);

/// One line of each kind that holds samples; none unless such lines are the majority.
fn recurring<'a, 'b>(lines: &'a [Parsed<'b>]) -> Vec<&'a Parsed<'b>> {
    let is_marked = |(line, fields): &&Parsed| {
        fields.iter().any(|field| {
            let label = Heading::new(field.label);
            Heading::new(field.unit).is_unit()
                || label.names_a_quantity()
                || !field.label.is_empty() && line.text.contains([':', '='])
        })
    };
    let alike = |a: &[Field], b: &[Field]| {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.label == b.label)
    };
    let mut kinds: Vec<(&Parsed, usize)> = Vec::new();
    for line in lines.iter().filter(is_marked) {
        match kinds.iter_mut().find(|(kind, _)| alike(&kind.1, &line.1)) {
            Some((kind, count)) => {
                *count += 1;
                // A lost value may lack its unit, and so may a line that is cut off.
                let is_known = |field: &&Field| Heading::new(field.unit).is_unit();
                let units = |line: &Parsed| line.1.iter().filter(is_known).count();
                if units(line) > units(kind) {
                    *kind = line;
                }
            }
            None => kinds.push((line, 1)),
        }
    }
    let repeated = kinds
        .iter()
        .map(|&(_, count)| count)
        .filter(|&count| count > 1);
    let (share, most) = (repeated.clone().sum::<usize>(), repeated.max().unwrap_or(0));
    // Teleplot may send another variable far more often than the pressure, which sets the pace.
    let paces = kinds.iter().filter(|((line, fields), count)| {
        let is_pressure = |field: &Field| Heading::new(field.label).is_cuff_pressure();
        *count > 1 && line.text.starts_with('>') && fields.iter().any(is_pressure)
    });
    let pace = paces.map(|&(_, count)| count).max().unwrap_or(most);
    kinds.retain(|&(_, count)| count > 1 && count * MOST_TIMES_RARER >= pace && count <= pace + 1);
    // A line with one more field now and then is of the same kind as the line without it.
    let extends = |long: &Parsed, short: &Parsed| {
        long.1.len() > short.1.len() && alike(&long.1[..short.1.len()], &short.1)
    };
    let kinds = kinds.iter().map(|&(kind, _)| kind);
    let is_own = |kind: &&Parsed| !kinds.clone().any(|short| extends(kind, short));
    let is_log = 2 * share > lines.len();
    kinds.clone().filter(is_own).filter(|_| is_log).collect()
}

/// Whether a line is a comment, a rule between samples, or a Teleplot variable that holds text.
fn is_padding(line: &Line) -> bool {
    let text = line.text.trim();
    is_comment(line)
        || text.chars().all(|c| "-=_*".contains(c))
        || text.starts_with('>') && text.ends_with("|t")
}

/// Whether the mark stands between two digits.
fn has_decimals(line: &Line, mark: u8) -> bool {
    let mut threes = line.text.as_bytes().windows(3);
    threes.any(|three| three[1] == mark && three[0].is_ascii_digit() && three[2].is_ascii_digit())
}

/// Whether the flags point at bare numbers of the line as it stands, with its labels as columns.
fn is_chosen_by_position(row: &Row, options: &InputOptions) -> bool {
    let is_number = |flag: &String| {
        let position = flag.parse::<usize>().ok().and_then(|at| at.checked_sub(1));
        position.is_some_and(|at| row.is_numeric(at))
    };
    options.pressure_column.as_ref().is_some_and(is_number)
        && options.time_column.as_ref().is_none_or(is_number)
}

/// Whether a header shows that the time and the pressure are bare numbers, so that any labels and
/// units are in the other columns.
fn is_named_by_header(opening: &VecDeque<Line>, line: &Line, options: &InputOptions) -> bool {
    let flags = [&options.pressure_column, &options.time_column];
    let is_needed = |name: &str| {
        let heading = Heading::new(name);
        let mut flags = flags.into_iter().flatten();
        heading.is_time()
            || heading.is_cuff_pressure()
            || flags.any(|flag| flag.eq_ignore_ascii_case(name))
    };
    let mut splitter = Splitter::fitting(line, options.decimal);
    let row = splitter.row(line);
    let mut headers = opening.iter().map(|line| splitter.row(line));
    headers.any(|header| {
        let mut needed = (0..header.width()).filter(|&at| is_needed(header.cell(at)));
        header.numbers() == 0
            && header.width() >= row.width()
            && needed.clone().next().is_some()
            && needed.all(|at| row.is_numeric(at))
    })
}

/// The place and the names of a header for the `count` values of this line.
fn header_of(opening: &VecDeque<Line>, line: &Line, count: usize) -> Option<(usize, Vec<String>)> {
    let above = opening
        .iter()
        .take_while(|above| above.number < line.number);
    let names = |above: &Line, delimiter: u8| {
        let mut splitter = Splitter::new(delimiter);
        let (header, row) = (splitter.row(above), splitter.row(line));
        let has_value = |cell: &str| !fields(cell, true).is_empty();
        // A column of words is not among the values.
        let is_words = |at: usize| header.width() == row.width() && !has_value(row.cell(at));
        let names = (0..header.width()).filter(|&at| !is_words(at));
        let names = Vec::from_iter(names.map(|at| header.cell(at).to_owned()));
        let is_header = names.len() == count
            && !header.cells().any(has_value)
            && (header.cells()).any(|name| Heading::new(name).names_a_quantity());
        is_header.then_some(names)
    };
    above.enumerate().find_map(|(at, above)| {
        let mut delimiters = DELIMITERS.into_iter();
        Some((
            at,
            delimiters.find_map(|delimiter| names(above, delimiter))?,
        ))
    })
}

/// One line of a table, with quotes around the cells that hold what could separate them.
fn joined(cells: impl Iterator<Item = String>) -> String {
    let cells = cells.map(|cell| match cell.contains([',', ';', '\t', '"']) {
        true => format!("\"{}\"", cell.replace('"', "")),
        false => cell,
    });
    Vec::from_iter(cells).join("\t")
}
