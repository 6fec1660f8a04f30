//! Values as a file or an array holds them to seconds and mmHg.

use anyhow::{Result, ensure};

use super::options::InputOptions;
use super::row::fitting_f32;
use super::stamp::{Stamp, Unwrapper};
use super::tally::Tally;
use super::units::{PressureUnit, TimeUnit, symbol};

/// One sample's values, in the units that they were written in.
#[derive(Debug, Clone, Copy)]
pub struct Values {
    pub line: u64,
    /// Unused where the samples come at a known rate.
    pub time: Stamp,
    pub pressure: f64,
    pub sound: Option<f64>,
    pub oscillation: Option<f64>,
}

/// What a recording holds next.
#[derive(Debug, Clone, Copy)]
pub enum Entry {
    Sample(Values),
    /// A sample was taken, but this line has no usable value for this quantity.
    Lost(u64, &'static str),
}

/// One sample's values in seconds and mmHg.
#[derive(Debug, Clone, Copy)]
pub struct Record {
    pub line: u64,
    /// On the file's own clock.
    pub seconds: f64,
    pub mmhg: f64,
    pub sound: Option<f64>,
    pub oscillation: Option<f64>,
}

/// How a sample gets its time.
#[derive(Debug, Clone, Copy)]
pub enum Timing {
    Numbers(TimeUnit),
    /// Clock times or dates.
    Stamps,
    RateHz(f64),
}

/// Turns entries into [`Record`]s.
#[derive(Debug)]
pub struct Converter {
    timing: Timing,
    wrap: Option<f64>,
    unwrapper: Unwrapper,
    zero: f64,
    /// mmHg for each unit of pressure, if anything named that unit.
    scale: Option<f64>,
    /// The samples so far, with the lost ones, since those took their time too.
    count: u64,
    line: u64,
    lost: Tally,
}

impl Converter {
    /// `unit` is that of the pressure, where no flag gives it.
    pub fn new(timing: Timing, unit: Option<PressureUnit>, options: &InputOptions) -> Self {
        let unit = options.unit.or(unit);
        Self {
            timing,
            wrap: options.time_wrap,
            unwrapper: Unwrapper::default(),
            zero: options.zero.unwrap_or(0.0),
            scale: options.scale.or(unit.map(PressureUnit::mmhg)),
            count: 0,
            line: 0,
            lost: Tally::new("lost sample"),
        }
    }

    /// Whether neither the header nor a flag gave the unit of pressure.
    pub fn unit_is_assumed(&self) -> bool {
        self.scale.is_none()
    }

    /// What to check when the time stamps make no sense.
    pub fn time_advice(&self) -> String {
        match self.timing {
            Timing::Numbers(unit) => format!(
                "the time unit was taken as {}; if that is wrong, give --time-unit (or --rate)",
                symbol(unit)
            ),
            Timing::Stamps => "check --time-column, or give --rate".to_owned(),
            Timing::RateHz(_) => "check --rate".to_owned(),
        }
    }

    /// The record of an entry that is a sample.
    pub fn convert(&mut self, entry: Entry) -> Result<Option<Record>> {
        match entry {
            Entry::Sample(values) => self.record(values).map(Some),
            Entry::Lost(line, quantity) => {
                (self.count, self.line) = (self.count + 1, line);
                let what = || format!("the {quantity} is NaN, infinite or missing");
                self.lost.leave_out(line, what).map(|()| None)
            }
        }
    }

    /// Ends the input, and refuses it if too much was lost.
    pub fn finish(&self) -> Result<()> {
        self.lost.finish(self.line)
    }

    /// What had to be assumed or left out.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let wrap = self.unwrapper.first_wrap.map(|(line, period)| {
            format!("line {line}: the time starts again, and is taken to wrap at {period}")
        });
        wrap.into_iter().chain(self.lost.note())
    }

    fn record(&mut self, values: Values) -> Result<Record> {
        let Values { line, time, .. } = values;
        ensure!(
            time.seconds.is_finite(),
            "line {line}: the time is not a finite number"
        );
        let seconds = match (self.timing, self.wrap.or(time.period_s)) {
            (Timing::RateHz(rate), _) => self.count as f64 / rate,
            (Timing::Numbers(unit), period) => {
                self.unwrapper.unwrap(time.seconds, period, line) * unit.seconds()
            }
            (Timing::Stamps, None) => time.seconds,
            (Timing::Stamps, period) => self.unwrapper.unwrap(time.seconds, period, line),
        };
        (self.count, self.line) = (self.count + 1, line);
        self.lost.count_sample();
        let mmhg = (values.pressure - self.zero) * self.scale.unwrap_or(1.0);
        Ok(Record {
            line,
            seconds,
            mmhg: fitting_f32(mmhg, "pressure", line)?,
            sound: values.sound,
            oscillation: values.oscillation,
        })
    }
}
