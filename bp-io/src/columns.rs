//! Rows of cells to values: which columns hold them, and in what units.

use anyhow::{Context, Result, anyhow, bail, ensure};
use bp_core::front_end::Config;
use clap::ValueEnum;

use super::heading::{Heading, Stated};
use super::number::is_lost;
use super::options::InputOptions;
use super::oscillation::{NO_COLUMN, Oscillation};
use super::record::{Entry, Timing, Units, Values};
use super::row::Row;
use super::stamp::Stamp;
use super::table::Table;
use super::text::quoted;
use super::units::{PressureUnit, TimeUnit, symbol};

/// The most columns that a message lists.
const LISTED_COLUMNS: usize = 20;

#[derive(Debug, Clone, Copy)]
enum Time {
    Column(usize, TimeUnit),
    /// A column of clock times or dates.
    Stamps(usize),
    /// The stamps that a serial monitor put before the lines.
    Received,
    RateHz(f64),
}

impl Time {
    fn column(self) -> Option<usize> {
        match self {
            Self::Column(at, _) | Self::Stamps(at) => Some(at),
            Self::Received | Self::RateHz(_) => None,
        }
    }
}

/// Turns a table's rows into entries.
#[derive(Debug)]
pub struct Columns {
    time: Time,
    pressure: usize,
    units: Units,
    /// The unit of pressure, if it was taken from the cell after the first sample's.
    unit_beside: Option<PressureUnit>,
    /// Whether the first column is one for words, such as the state of the pump or a marker.
    start_with_words: bool,
    sound: Option<usize>,
    oscillation: Option<(usize, Oscillation)>,
    /// The first line on which the columns were empty, as they are below the shorter of several
    /// runs saved side by side.
    ended_on: Option<u64>,
}

/// Whether a row names both a time and a cuff pressure. A row of units under the names does not.
pub fn is_header(row: &Row) -> bool {
    let any = |test: fn(&Heading) -> bool| row.cells().any(|cell| test(&Heading::new(cell)));
    any(Heading::is_time) && any(Heading::is_cuff_pressure) && any(Heading::names_a_quantity)
}

/// The unit of pressure that has a cell of its own after this column.
fn unit_after(row: &Row, column: usize) -> Option<PressureUnit> {
    PressureUnit::from_str(&row.cell(column + 1).replace(' ', ""), true).ok()
}

impl Columns {
    /// Unless `listening`, or a flag asks for it, a sound column is passed over like any other.
    pub fn choose(
        table: &Table,
        options: &InputOptions,
        listening: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let names = Names(table);
        let pressure = names.pressure_column(options)?;
        let time_base = table.whole_header().time_base;
        let has_no_time = options.time_column.is_none() && names.times(pressure).is_empty();
        let mut start_s = None;
        let time = if let Some(rate) = options.rate {
            // Blocks that state a rate but no start are recordings of their own.
            start_s = time_base.filter(|base| base.start_s.is_none()).map(|_| 0.0);
            if !names.matching(Heading::is_time).is_empty() {
                notes.push("--rate is used instead of the time column".to_owned());
            }
            Time::RateHz(rate)
        } else if table.row().received.is_some() && has_no_time {
            notes.push(
                "taking the time from the serial monitor's stamps (see --time-column, or --rate)"
                    .to_owned(),
            );
            Time::Received
        } else if let Some(base) = time_base.filter(|_| has_no_time) {
            let rate = base.rate_hz as f32;
            ensure!(
                (Config::MIN_RATE_HZ..=Config::MAX_RATE_HZ).contains(&rate),
                "there is no time column, and the header's sample rate of {rate:e} Hz is outside \
                 {} to {} Hz: give --rate or --time-column",
                Config::MIN_RATE_HZ,
                Config::MAX_RATE_HZ
            );
            notes.push(format!(
                "taking the header's sample rate of {rate} Hz (see --rate)"
            ));
            start_s = Some(base.start_s.unwrap_or(0.0));
            Time::RateHz(base.rate_hz)
        } else {
            let column = names.time_column(pressure, options)?;
            ensure!(
                column != pressure,
                "{} cannot hold both time and pressure: check --time-column and --pressure-column",
                names.label(column)
            );
            if Stamp::parse(table.row().cell(column)).is_some() {
                Time::Stamps(column)
            } else {
                let unit = names.unit(column, options.time_unit, "--time-unit")?;
                if unit.is_none() {
                    notes
                        .push("no time unit is named: taking seconds (see --time-unit)".to_owned());
                }
                Time::Column(column, unit.unwrap_or(TimeUnit::Second))
            }
        };
        let sound = names.sound_column(options, listening)?;
        if let Some(column) = sound {
            ensure!(
                column != pressure && time.column() != Some(column),
                "{} cannot hold the sound as well: check --sound-column",
                names.label(column)
            );
        }
        let taken = [Some(pressure), time.column(), sound];
        let oscillation = match names.oscillation_column(options, &taken)? {
            Some(at) => {
                let guessed = (!options.asks_for_oscillation()).then(|| names.label(at));
                Some((at, Oscillation::new(guessed, options)?))
            }
            None => None,
        };
        let mut unit = match options.scale {
            Some(_) => None,
            None => names.unit(pressure, options.unit, "--unit, or --zero and --scale")?,
        };
        let mut unit_beside = None;
        if unit.is_none() && options.scale.is_none() {
            let first = table.row();
            unit_beside = unit_after(first, pressure);
            let elsewhere = unit_beside.map(|unit| (unit, first.line));
            if let Some((found, line)) = elsewhere.or(table.whole_header().declared_unit) {
                notes.push(format!(
                    "taking the pressure in {}, as line {line} says (see --unit)",
                    symbol(found)
                ));
                unit = Some(found);
            }
        }
        let timing = match time {
            Time::Column(_, unit) => Timing::Numbers(unit),
            Time::Stamps(_) | Time::Received => Timing::Stamps,
            Time::RateHz(rate) => Timing::RateHz(rate),
        };
        let units = Units {
            start_s,
            ..Units::new(timing, unit, options)
        };
        if units.scale.is_none() {
            notes.push(
                "no pressure unit is named: taking mmHg (see --unit, or --zero and --scale)"
                    .to_owned(),
            );
        }
        Ok(Self {
            time,
            pressure,
            units,
            unit_beside,
            start_with_words: table.row().is_word(0)
                || table.row().cell(0).is_empty() && !Heading::new(names.name(0)).is_axis(),
            sound,
            oscillation,
            ended_on: None,
        })
    }

    pub fn units(&self) -> Units {
        self.units
    }

    /// Whether the row is a line of text, such as "Pump on" or "Systolic 120", and not a sample.
    pub fn is_message(&self, row: &Row) -> bool {
        let has_value = |at| row.is_numeric(at) || is_lost(row.cell(at));
        row.is_word(0)
            && match self.time.column() {
                Some(time) => {
                    !has_value(time) || !self.start_with_words && !has_value(self.pressure)
                }
                None => !self.start_with_words || !has_value(self.pressure),
            }
    }

    /// Whether the records carry a sound.
    pub fn has_sound(&self) -> bool {
        self.sound.is_some()
    }

    /// What is known of the oscillation that the records carry, if they do.
    pub fn oscillation(&self) -> Option<Oscillation> {
        self.oscillation.as_ref().map(|(_, known)| known.clone())
    }

    /// The row's values, or `None` below the end of the columns.
    pub fn read(&mut self, row: &Row) -> Result<Option<Entry>> {
        let has_time = self
            .time
            .column()
            .is_some_and(|at| !row.cell(at).is_empty());
        if !has_time && row.cell(self.pressure).is_empty() {
            self.ended_on.get_or_insert(row.line);
            return Ok(None);
        }
        if let Some(line) = self.ended_on {
            bail!("line {line}: the pressure is missing");
        }
        let needed = [
            (self.time.column(), "time"),
            (Some(self.pressure), "pressure"),
            (self.sound, "sound"),
        ];
        for (at, quantity) in needed {
            let Some(at) = at else { continue };
            // An empty pressure is how pandas writes NaN, but a row that ends before it is damaged.
            let is_empty = row.cell(at).is_empty() && at < row.written() && at == self.pressure;
            if is_empty || is_lost(row.cell(at)) {
                return Ok(Some(Entry::Lost(row.line, quantity)));
            }
        }
        if let Some(first) = self.unit_beside {
            ensure!(
                unit_after(row, self.pressure).is_none_or(|unit| unit == first),
                "line {}: the unit of pressure is no longer {}: split the file there",
                row.line,
                symbol(first)
            );
        }
        let stamp = |stamp: Option<Stamp>| {
            stamp.with_context(|| {
                format!(
                    "line {}: the time is missing, or not a clock time or date like those above",
                    row.line
                )
            })
        };
        let time = match self.time {
            Time::Column(at, _) => Stamp::number(row.number(at, "time")?),
            Time::Stamps(at) => stamp(Stamp::parse(row.cell(at)))?,
            Time::Received => stamp(row.received)?,
            Time::RateHz(_) => Stamp::number(0.0),
        };
        Ok(Some(Entry::Sample(Values {
            line: row.line,
            time,
            pressure: row.number(self.pressure, "pressure")?,
            sound: self.sound.map(|at| row.number(at, "sound")).transpose()?,
            oscillation: self.oscillation_in(row)?,
        })))
    }

    /// A column that only its name suggested may hold anything, and is then no reason to stop.
    fn oscillation_in(&self, row: &Row) -> Result<Option<f64>> {
        let Some((at, known)) = &self.oscillation else {
            return Ok(None);
        };
        match row.number(*at, "oscillation") {
            Err(_) if known.guessed.is_some() => Ok(Some(f64::NAN)),
            value => value.map(Some),
        }
    }
}

/// A table's columns by name. Without a header every name is empty.
struct Names<'a>(&'a Table);

impl Names<'_> {
    fn pressure_column(&self, options: &InputOptions) -> Result<usize> {
        const FLAG: &str = "--pressure-column";
        if let Some(given) = &options.pressure_column {
            return self.given(given, FLAG);
        }
        if self.0.width() == 1 && !Heading::new(self.name(0)).is_time() {
            return Ok(0);
        }
        let mut found = self.matching(Heading::is_cuff_pressure);
        // "Pressure oscillation" is the cuff pressure only if nothing else can be.
        let mut others = self.matching(Heading::is_oscillation);
        let given = options.oscillation_column.as_ref();
        others.extend(given.and_then(|given| self.given(given, "").ok()));
        if found.is_empty() && !others.is_empty() {
            found = self.matching(Heading::is_steady_channel);
        }
        if found.iter().any(|at| !others.contains(at)) {
            found.retain(|at| !others.contains(at));
        }
        self.only(&found, "cuff pressure", FLAG, options)
    }

    /// The columns that are named as the time, or else the horizontal axis of this channel.
    fn times(&self, channel: usize) -> Vec<usize> {
        let named = self.matching(Heading::is_time);
        let mut axes = self.matching(Heading::is_axis).into_iter();
        match axes.rfind(|&at| at < channel && self.0.row().is_numeric(at)) {
            Some(axis) if named.is_empty() => vec![axis],
            _ => named,
        }
    }

    fn time_column(&self, pressure: usize, options: &InputOptions) -> Result<usize> {
        const FLAG: &str = "--time-column";
        match &options.time_column {
            Some(given) => self.given(given, FLAG),
            None => self.only(&self.times(pressure), "time", FLAG, options),
        }
    }

    fn sound_column(&self, options: &InputOptions, listening: bool) -> Result<Option<usize>> {
        const FLAG: &str = "--sound-column";
        if let Some(given) = &options.sound_column {
            return self.given(given, FLAG).map(Some);
        }
        if options.sound_file.is_some() {
            return Ok(None);
        }
        let found = self.matching(Heading::is_sound);
        if options.sound_full_scale.is_none() && (!listening || found.is_empty()) {
            return Ok(None);
        }
        ensure!(
            !found.is_empty(),
            "--sound-full-scale is given, but no column is named as the sound: give {FLAG}"
        );
        self.only(&found, "sound", FLAG, options).map(Some)
    }

    /// The oscillation's column, which is none of those that are `taken`.
    fn oscillation_column(
        &self,
        options: &InputOptions,
        taken: &[Option<usize>],
    ) -> Result<Option<usize>> {
        const FLAG: &str = "--oscillation-column";
        let is_free = |at: &usize| !taken.contains(&Some(*at));
        if let Some(given) = &options.oscillation_column {
            if given.eq_ignore_ascii_case(NO_COLUMN) {
                return Ok(None);
            }
            let column = self.given(given, FLAG)?;
            ensure!(
                is_free(&column),
                "{} cannot hold the oscillation as well: check {FLAG}",
                self.label(column)
            );
            return Ok(Some(column));
        }
        let free = |test| self.matching(test).into_iter().filter(is_free);
        let mut found: Vec<_> = free(Heading::is_oscillation).collect();
        if found.is_empty() {
            found.extend(free(Heading::is_pulses));
        }
        if options.asks_for_oscillation() {
            return self.only(&found, "oscillation", FLAG, options).map(Some);
        }
        Ok(match found[..] {
            [column] if self.matching(Heading::is_trend).is_empty() => Some(column),
            _ => None,
        })
    }

    /// The one column that was found, or an error that says how to choose.
    fn only(
        &self,
        found: &[usize],
        quantity: &str,
        flag: &str,
        options: &InputOptions,
    ) -> Result<usize> {
        let calibration = if options.scale.is_none() && options.unit.is_none() {
            "; for counts or volts, also give --zero and --scale"
        } else {
            ""
        };
        let width = self.0.width();
        match found {
            [column] => Ok(*column),
            [] if width == 1 && quantity == "time" => {
                bail!("there is no time column: give the sample rate with --rate{calibration}")
            }
            [] if self.0.header().is_none() => bail!(
                "no header names the {width} columns: give --pressure-column, and --time-column \
                 or --rate{calibration}{}",
                if width == 2 {
                    "; for one column with decimal commas, give --decimal comma"
                } else {
                    ""
                }
            ),
            [] => bail!(
                "no column is named as the {quantity}: give {flag}{}. The columns are:{}",
                if quantity == "time" {
                    format!(" or --rate{calibration}")
                } else {
                    String::new()
                },
                self.list(0..width)
            ),
            _ => bail!(
                "several columns could be the {quantity}: choose one with {flag}:{}",
                self.list(found.iter().copied())
            ),
        }
    }

    /// The column that a flag gives by position or by name.
    fn given(&self, given: &str, flag: &str) -> Result<usize> {
        let all = 0..self.0.width();
        let found: Vec<usize> = match given.parse::<usize>() {
            Ok(position) => all.clone().filter(|at| at + 1 == position).collect(),
            Err(_) => {
                let wanted = given.trim().to_lowercase();
                let named = |is_it: &dyn Fn(String) -> bool| {
                    Vec::from_iter(
                        all.clone()
                            .filter(|&at| is_it(self.name(at).to_lowercase())),
                    )
                };
                let before_unit = format!("{wanted} (");
                Some(named(&|name| name == wanted))
                    .filter(|found| !found.is_empty())
                    .unwrap_or_else(|| named(&|name| name.starts_with(&before_unit)))
            }
        };
        match found[..] {
            [column] => Ok(column),
            [] => bail!(
                "{flag}: there is no column {}. The columns are:{}",
                quoted(given),
                self.list(all)
            ),
            _ => bail!(
                "{flag}: several columns have that name, so give a position:{}",
                self.list(found.into_iter())
            ),
        }
    }

    /// The flag's unit, or else the header's.
    fn unit<U>(&self, column: usize, given: Option<U>, flags: &str) -> Result<Option<U>>
    where
        U: ValueEnum + PartialEq,
    {
        match (given, Heading::new(self.name(column)).unit()) {
            (Some(unit), _) | (None, Stated::Known(unit)) => Ok(Some(unit)),
            (None, Stated::Nothing) => Ok(None),
            (None, Stated::Unknown) => Err(anyhow!(
                "the unit of {} is not understood: give {flags}",
                self.label(column)
            )),
        }
    }

    fn matching(&self, test: fn(&Heading) -> bool) -> Vec<usize> {
        (0..self.0.width())
            .filter(|&at| test(&Heading::new(self.name(at))))
            .collect()
    }

    fn name(&self, column: usize) -> &str {
        self.0.header().map_or("", |header| header.cell(column))
    }

    fn label(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {} {}", column + 1, quoted(name)),
        }
    }

    fn list(&self, columns: impl ExactSizeIterator<Item = usize>) -> String {
        let more = if columns.len() > LISTED_COLUMNS {
            "\n  ..."
        } else {
            ""
        };
        let listed = columns
            .take(LISTED_COLUMNS)
            .map(|at| format!("\n  {}", self.label(at)));
        listed.collect::<String>() + more
    }
}
