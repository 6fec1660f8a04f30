//! What an instrument states around its column names: a key and then its values, as in
//! `Sample Interval,0.01` or `UnitName=  mmHg  V`.

use clap::ValueEnum;

use super::fields::number_length;
use super::number::Decimals;
use super::row::Row;
use super::units::TimeUnit;
use super::words::folded;

// Keys are spelled as `key` gives them.
/// The names of the channels (LabChart).
pub const NAMES: &[&str] = &["channeltitle", "channeltitles", "channelnames"];
/// The units of the channels (LabChart, LabVIEW, Tektronix and Siglent).
pub const UNITS: &[&str] = &["unitname", "yunitlabel", "verticalunits", "verticalunit"];
/// The same from any logger, where the word may also mean a device or a system of units.
pub const MAYBE_UNITS: &[&str] = &["unit", "units", "pressureunit", "pressureunits"];
/// Each channel's full scale, with its unit (LabChart).
pub const RANGES: &[&str] = &["range"];
/// The unit of the time column (Tektronix and Siglent).
pub const TIME_UNITS: &[&str] = &["horizontalunits", "horizontalunit", "timeunit", "xunit"];
/// The name of the only channel (Tektronix).
pub const SOURCE: &[&str] = &["source"];
/// The time between samples: in seconds, unless a unit follows.
const INTERVALS: &[&str] = &[
    "interval",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "deltax",
    "increment",
    "xincrement",
    "tinc",
];
/// The samples in a second.
const RATES: &[&str] = &["samplerate", "samplingrate", "samplingfrequency"];
/// The time of a block's first sample, in seconds (LabVIEW).
const STARTS: &[&str] = &["x0"];

/// Two statements of one rate may differ by this share, from rounding.
const RATE_TOLERANCE: f64 = 0.001;

/// The letters and digits of a key, in lower case.
pub fn key(text: &str) -> String {
    folded(text).replace(|c: char| !c.is_alphanumeric(), "")
}

/// The number that a text starts with, and what follows it.
pub fn amount(text: &str) -> Option<(f64, &str)> {
    let (number, rest) = text.split_at(number_length(text, true)?);
    // 1,000 Hz could be one or a thousand.
    Some((Decimals::Unknown.read(number).ok()?, rest.trim()))
}

/// The time base that a header states, for a block without a time column.
#[derive(Debug, Clone, Copy)]
pub struct TimeBase {
    pub rate_hz: f64,
    pub start_s: Option<f64>,
}

/// Each key with its values.
#[derive(Debug, Default)]
pub struct Settings(Vec<(String, Vec<String>)>);

impl Settings {
    /// Takes the first cell as a key, and any cell such as `tInc = 0.01` as a setting of its own.
    pub fn add<'a>(&mut self, cells: impl Iterator<Item = &'a str> + Clone) {
        for cell in cells.clone() {
            if let Some((name, value)) = cell.split_once([':', '='])
                && !value.is_empty()
            {
                self.push(name, [value.trim()].into_iter());
            } else if let Some((interval, _)) = cell.split_once("/sample") {
                // BIOPAC's "25 msec/sample".
                self.push(INTERVALS[0], [interval].into_iter());
            }
        }
        let mut cells = cells;
        if let Some(name) = cells.next() {
            self.push(name, cells);
        }
    }

    /// The same for a row whose cells may have been cut at blanks.
    pub fn add_row(&mut self, row: &Row, at_blanks: bool) {
        let cells = Vec::from_iter(row.cells());
        let line = cells.join(" ");
        if at_blanks && !cells.first().is_some_and(|first| is_for_channels(first)) {
            self.add([line.as_str()].into_iter());
        }
        self.add(cells.into_iter());
    }

    fn push<'a>(&mut self, name: &str, values: impl Iterator<Item = &'a str>) {
        if is_key(name) {
            let values = Vec::from_iter(values.map(str::to_owned));
            self.0
                .extend((!values.is_empty()).then(|| (key(name), values)));
        }
    }

    /// The values of the last of these keys.
    pub fn values(&self, keys: &[&str]) -> &[String] {
        let mut settings = self.0.iter().rev();
        let found = settings.find(|(key, _)| keys.contains(&key.as_str()));
        found.map_or(&[], |(_, values)| values)
    }

    /// `None` unless every statement of the rate agrees.
    pub fn time_base(&self) -> Option<TimeBase> {
        let mut rates = Vec::new();
        for (key, values) in &self.0 {
            let (is_rate, key) = (RATES.contains(&key.as_str()), key.as_str());
            if !is_rate && !INTERVALS.contains(&key) {
                continue;
            }
            for (at, value) in values.iter().enumerate() {
                let Some((number, mut unit)) = amount(value) else {
                    continue;
                };
                if unit.is_empty() {
                    let next = values.get(at + 1).filter(|next| amount(next).is_none());
                    unit = next.map_or("", String::as_str);
                }
                rates.push(match (is_rate, self::key(unit).as_str()) {
                    (true, "" | "hz" | "sps" | "sas" | "sampless" | "samplessec") => number,
                    (true, "khz" | "ksas") => number * 1e3,
                    (true, _) => return None,
                    (false, "") => number.recip(),
                    (false, unit) => {
                        (number * TimeUnit::from_str(unit, true).ok()?.seconds()).recip()
                    }
                });
            }
        }
        let rate_hz = *rates.first()?;
        let agrees = |other: &f64| (other / rate_hz - 1.0).abs() < RATE_TOLERANCE;
        let start = self.values(STARTS).first().and_then(|value| amount(value));
        rates.iter().all(agrees).then_some(TimeBase {
            rate_hz,
            start_s: start.map(|(seconds, _)| seconds),
        })
    }
}

/// Whether the key has a value for each channel.
fn is_for_channels(text: &str) -> bool {
    [NAMES, UNITS, RANGES]
        .concat()
        .contains(&key(text).as_str())
}

pub fn is_key(text: &str) -> bool {
    let others = [MAYBE_UNITS, TIME_UNITS, SOURCE, INTERVALS, RATES, STARTS];
    is_for_channels(text) || others.concat().contains(&key(text).as_str())
}
