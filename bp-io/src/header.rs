//! The rows above a block of numbers to the names and units of its columns.

use anyhow::{Result, ensure};

use super::fields::number_length;
use super::heading::{Heading, Stated};
use super::opening::check_width;
use super::row::Row;
use super::settings::{self, Settings, TimeBase, is_key, key};
use super::units::{PressureUnit, TimeUnit};

/// What the rows of data look like.
pub struct Shape {
    pub typical: Row,
    pub at_blanks: bool,
}

impl Shape {
    /// The columns left of the data in which older oscilloscopes write their settings.
    pub fn margin(&self) -> usize {
        let empty = self.typical.cells().take_while(|cell| cell.is_empty());
        // A key and its value take two columns.
        Some(empty.count()).filter(|&count| count >= 2).unwrap_or(0)
    }

    /// Whether the row has words where the data begin with none.
    pub fn is_text(&self, row: &Row) -> bool {
        let first = self.margin();
        row.numbers() == 0 || row.is_word(first) && !self.typical.is_word(first)
    }

    /// Whether the row has no number above the data, whatever it holds beside them.
    fn has_only_words(&self, row: &Row) -> bool {
        !(self.margin()..self.typical.width()).any(|at| row.is_numeric(at))
    }

    pub fn is_units(&self, row: &Row) -> bool {
        let is_unit = |at| Heading::new(row.cell(at)).is_unit();
        self.has_only_words(row)
            && !is_key(row.cell(self.margin()))
            && (self.margin()..row.width()).any(is_unit)
    }

    fn could_be_names(&self, row: &Row) -> bool {
        let first = row.cell(self.margin());
        let has_unit = || row.cells().any(|cell| Heading::new(cell).is_unit());
        // Between blanks, a sentence is no header, unless its unit would be lost with it.
        let lines_up = !self.at_blanks
            || row.with_brackets_joined().width() == self.typical.width()
            || has_unit();
        row.width() >= self.typical.width()
            && (self.has_only_words(row) || Heading::new(first).is_axis())
            && !row.is_rule()
            && lines_up
    }

    /// Which of these rows above the data holds the names: the one that says so, or else the
    /// nearest that names the time or the pressure, or else the nearest row of words.
    pub fn names_among(&self, above: &[(usize, &Row)]) -> Option<usize> {
        let says_so = |(_, row): &&(usize, &Row)| is_titles(row);
        let is_candidate = |&place: &usize| {
            let is_under_names = place > 0 && self.could_be_names(above[place - 1].1);
            let row = above[place].1;
            self.could_be_names(row) && !(is_under_names && self.is_units(row))
        };
        let mut candidates = (0..above.len())
            .rev()
            .filter(is_candidate)
            .map(|at| &above[at]);
        let is_no_setting = |(_, row): &&(usize, &Row)| {
            let first = row.cell(self.margin());
            !is_key(first) || settings::SOURCE.contains(&key(first).as_str())
        };
        let mut likely = candidates.clone().filter(is_no_setting);
        let names_a_quantity = |(_, row): &&(usize, &Row)| {
            let mut names = row.cells().map(Heading::new);
            names.any(|name| name.names_a_quantity() || name.is_axis())
        };
        let found = (above.iter().rfind(says_so))
            .or_else(|| likely.clone().find(names_a_quantity))
            .or_else(|| likely.next())
            .or_else(|| candidates.next());
        found.map(|&(at, _)| at)
    }
}

fn is_titles(row: &Row) -> bool {
    settings::NAMES.contains(&key(row.cell(0)).as_str())
}

/// What a block's header says.
#[derive(Default)]
pub struct Header {
    /// Each column's name, with its unit in brackets.
    pub names: Option<Row>,
    /// The row of names as it was written, by which the next block's is known.
    pub written: Option<Row>,
    pub time_base: Option<TimeBase>,
    /// Whether it describes channels as an instrument does, so that more blocks may follow.
    pub is_export: bool,
    /// The unit of pressure that a title or a comment declares, and its line.
    pub declared_unit: Option<(PressureUnit, u64)>,
}

impl Header {
    /// `below` are the rows between the names and the first sample, and `channels` the names that
    /// are listed above them.
    pub fn read(
        written: Option<&Row>,
        below: &[&Row],
        channels: Option<Vec<String>>,
        mut settings: Settings,
        shape: &Shape,
    ) -> Result<Self> {
        let is_export = channels.is_some()
            || written.is_some_and(is_titles)
            || !settings.values(settings::UNITS).is_empty();
        let mut names = match (written, channels) {
            (Some(row), _) if is_titles(row) => Some(titled(row, &settings, shape)?),
            (_, Some(channels)) => {
                let time = written.map_or("", |row| row.cell(0));
                Some(at_the_right(
                    channels,
                    time,
                    written.map_or(0, |row| row.line),
                    shape,
                )?)
            }
            (Some(row), None) => Some(with_units_below(row, below, &mut settings, shape)?),
            (None, None) => in_the_margin(&settings, shape),
        };
        if !written.is_some_and(is_titles) {
            names = names.map(|names| with_stated_units(&names, &settings, shape));
        }
        Ok(Self {
            names,
            written: written.cloned(),
            time_base: settings.time_base(),
            is_export,
            declared_unit: None,
        })
    }
}

/// The channels of a list such as BIOPAC's: "2 channels", and then a line with the name and a line
/// with the unit of each. Also gives the last line of the list.
pub fn listed_channels(above: &[(usize, &Row)]) -> Option<(Vec<String>, u64)> {
    let text = |row: &Row| Vec::from_iter(row.cells()).join(" ");
    let (place, count) = above.iter().enumerate().find_map(|(place, (_, row))| {
        let text = text(row);
        let (count, word) = text.split_once(' ')?;
        let count: u8 = count.parse().ok().filter(|&count| count > 0)?;
        matches!(word, "channel" | "channels").then_some((place, u64::from(count)))
    })?;
    let (top, list) = (above[place].1.line, &above[place + 1..]);
    // A channel without a unit leaves a blank line. Some editors double every line ending.
    let step = list.first()?.1.line.checked_sub(top)?;
    let line = |index: u64| {
        let found = list.iter().find(|(_, row)| row.line == top + index * step);
        found.map_or(String::new(), |(_, row)| text(row))
    };
    let channels = Vec::from_iter((0..count).map(|at| (line(2 * at + 1), line(2 * at + 2))));
    let is_list = channels.iter().all(|(name, _)| !name.is_empty())
        && (channels.iter()).any(|(_, unit)| Heading::new(unit).is_unit());
    let names = channels.iter().map(|(name, unit)| with_unit(name, unit));
    is_list.then(|| (names.collect(), top + 2 * count * step))
}

fn with_unit(name: &str, unit: &str) -> String {
    match unit.trim_matches(['(', ')', '[', ']']) {
        "" | "-" | "*" => name.to_owned(),
        unit => format!("{name} ({unit})"),
    }
}

/// Channels fill the last columns. A column of numbers before them is the time, with this name.
fn at_the_right(channels: Vec<String>, time: &str, line: u64, shape: &Shape) -> Result<Row> {
    let (count, width) = (channels.len(), shape.typical.width());
    ensure!(
        count <= width,
        "line {}: the header names {count} channels, but the row has only {width} cells",
        shape.typical.line
    );
    let before = (0..width - count).map(|at| match shape.typical.is_numeric(at) {
        true => time.to_owned(),
        false => String::new(),
    });
    Ok(Row::of(line, before.chain(channels)))
}

/// Names from a row such as LabChart's `ChannelTitle=`, with the units of the rows around it.
fn titled(row: &Row, settings: &Settings, shape: &Shape) -> Result<Row> {
    let (titles, units) = (
        settings.values(settings::NAMES),
        settings.values(settings::UNITS),
    );
    let ranges = settings.values(settings::RANGES).iter();
    let ranges = ranges.map(|range| range[number_length(range, true).unwrap_or(0)..].trim());
    let ranges = Vec::from_iter(ranges.filter(|unit| !shape.at_blanks || !unit.is_empty()));
    let count = titles.len().max(units.len()).max(ranges.len());
    ensure!(
        !shape.at_blanks || [units.len(), ranges.len()].contains(&titles.len()),
        "line {}: the names do not line up with the columns: separate with tabs",
        row.line
    );
    let channels = (0..count).map(|at| {
        // The range is in volts if the channel's unit is a conversion from them.
        let unit = units
            .get(at)
            .map(String::as_str)
            .filter(|&unit| !matches!(unit, "" | "*"));
        let unit = unit.or(ranges.get(at).copied());
        with_unit(
            titles.get(at).map_or("", String::as_str),
            unit.unwrap_or(""),
        )
    });
    at_the_right(channels.collect(), "time (s)", row.line, shape)
}

/// Joins the rows of units under a row of names to it.
fn with_units_below(
    names: &Row,
    below: &[&Row],
    settings: &mut Settings,
    shape: &Shape,
) -> Result<Row> {
    // The data's delimiter can cut it into more cells than its own did.
    check_width(names)?;
    let (mut names, columns) = (names.clone(), shape.typical.width());
    if shape.at_blanks {
        names = names.with_brackets_joined();
        // A name with a space in it would shift every name after it onto the wrong column.
        ensure!(
            names.width() == columns,
            "line {}: the header has {} words for {columns} columns separated by spaces: use \
             names without spaces, or separate with commas",
            names.line,
            names.width(),
        );
    }
    for row in below.iter().filter(|row| shape.is_units(row)) {
        ensure!(
            !shape.at_blanks || row.width() == columns,
            "line {}: the units do not line up with the columns: separate with commas",
            row.line
        );
        // Rigol writes settings right of the channels, with each value under its key.
        for at in columns..row.width() {
            settings.add([names.cell(at), row.cell(at)].into_iter());
        }
        let cells = (0..names.written()).map(|at| with_unit(names.cell(at), row.cell(at)));
        names = Row::of(names.line, cells);
    }
    Ok(names)
}

/// The names of a time and one channel that have only settings beside them.
fn in_the_margin(settings: &Settings, shape: &Shape) -> Option<Row> {
    let (margin, source) = (shape.margin(), settings.values(settings::SOURCE).first());
    let is_such = margin > 0
        && shape.typical.width() == margin + 2
        && !settings.values(settings::TIME_UNITS).is_empty();
    let names = std::iter::repeat_n("", margin).chain(["time", source.map_or("", String::as_str)]);
    is_such.then(|| Row::of(shape.typical.line, names))
}

/// Adds the units that settings give: one for each column, or one for all that lack their own.
fn with_stated_units(names: &Row, settings: &Settings, shape: &Shape) -> Row {
    let is_known = |unit: &&String| Heading::new(unit).is_unit();
    let (stated, maybe) = (
        settings.values(settings::UNITS),
        settings.values(settings::MAYBE_UNITS),
    );
    let units = if stated.is_empty() && maybe.iter().any(|unit| is_known(&unit)) {
        maybe
    } else {
        stated
    };
    // The key itself usually stands above the time column.
    let skipped = usize::from(units.len() < shape.typical.width());
    let time_unit = settings.values(settings::TIME_UNITS).first();
    let cells = (0..names.written()).map(|at| {
        let (name, own) = (
            names.cell(at),
            at.checked_sub(skipped).and_then(|at| units.get(at)),
        );
        let heading = Heading::new(name);
        let unit = if heading.is_time() || heading.is_axis() {
            let is_time =
                |unit: &&String| matches!(Heading::new(unit).unit::<TimeUnit>(), Stated::Known(_));
            let is_bare = heading.unit::<TimeUnit>() == Stated::Nothing;
            time_unit.or(own).filter(is_time).filter(|_| is_bare)
        } else if units.len() == 1 && (stated.is_empty() || own.is_none()) {
            let is_bare = heading.unit::<PressureUnit>() == Stated::Nothing;
            // LabVIEW leaves out the units that it does not know, and ends with a comment column.
            let is_meant = shape.typical.is_numeric(at) && !Heading::new(names.cell(0)).is_axis();
            let is_time = |unit: &&String| Heading::new(unit).is_time();
            units
                .first()
                .filter(|unit| is_bare && is_meant && !is_time(unit))
        } else {
            own
        };
        with_unit(name, unit.map_or("", String::as_str))
    });
    Row::of(names.line, cells)
}
