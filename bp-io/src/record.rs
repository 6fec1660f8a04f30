//! Values as a file or an array holds them to seconds and mmHg.

use anyhow::{Result, ensure};

use super::options::InputOptions;
use super::row::fitting_f32;
use super::stamp::{Stamp, Unwrapper};
use super::tally::Tally;
use super::units::{PressureUnit, TimeUnit, symbol};

/// The pause that is put before a block whose time starts again, in seconds. It is too long to be
/// bridged, so that no cycle is made of two blocks.
const PAUSE_BETWEEN_BLOCKS_S: f64 = 5.0;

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
    /// Another block begins, with a header of its own.
    Block(Units),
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

/// What turns a block's values into seconds and mmHg.
#[derive(Debug, Clone, Copy)]
pub struct Units {
    pub timing: Timing,
    /// mmHg for each unit of pressure, if anything named that unit.
    pub scale: Option<f64>,
    /// The time of the first sample, if they come at a known rate and do not simply go on.
    pub start_s: Option<f64>,
}

impl Units {
    /// `unit` is that of the pressure, where no flag gives it.
    pub fn new(timing: Timing, unit: Option<PressureUnit>, options: &InputOptions) -> Self {
        Self {
            timing,
            scale: options
                .scale
                .or(options.unit.or(unit).map(PressureUnit::mmhg)),
            start_s: None,
        }
    }
}

/// Turns entries into [`Record`]s.
#[derive(Debug)]
pub struct Converter {
    units: Units,
    wrap: Option<f64>,
    unwrapper: Unwrapper,
    zero: f64,
    /// The time of the latest sample, and what is added to the times of its block.
    latest_s: Option<f64>,
    offset_s: f64,
    /// Whether the next sample is the first of a later block.
    opens_a_block: bool,
    has_sound_file: bool,
    /// The first line of the first block whose time started again.
    first_restart: Option<u64>,
    /// The samples so far, with the lost ones, since those took their time too.
    count: u64,
    line: u64,
    lost: Tally,
}

impl Converter {
    pub fn new(units: Units, options: &InputOptions) -> Self {
        Self {
            units,
            wrap: options.time_wrap,
            unwrapper: Unwrapper::default(),
            zero: options.zero.unwrap_or(0.0),
            latest_s: None,
            offset_s: 0.0,
            opens_a_block: false,
            has_sound_file: options.sound_file.is_some(),
            first_restart: None,
            count: 0,
            line: 0,
            lost: Tally::new("lost sample"),
        }
    }

    /// Whether neither the header nor a flag gave the unit of pressure.
    pub fn unit_is_assumed(&self) -> bool {
        self.units.scale.is_none()
    }

    /// What to check when the time stamps make no sense.
    pub fn time_advice(&self) -> String {
        match self.units.timing {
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
            Entry::Block(units) => {
                if units.start_s.is_some() {
                    self.count = 0;
                }
                self.unwrapper = Unwrapper::default();
                (self.units, self.opens_a_block) = (units, true);
                Ok(None)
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
        let restart = self.first_restart.map(|line| {
            format!(
                "line {line}: a block starts its time again: each such block is put \
                 {PAUSE_BETWEEN_BLOCKS_S} s after the one before (see --block)"
            )
        });
        wrap.into_iter().chain(restart).chain(self.lost.note())
    }

    /// A time of the present block, on one clock that runs through all blocks.
    fn in_turn(&mut self, seconds: f64, line: u64) -> Result<f64> {
        if std::mem::take(&mut self.opens_a_block)
            && let Some(latest_s) = self.latest_s
            && seconds + self.offset_s < latest_s
        {
            ensure!(
                !self.has_sound_file,
                "line {line}: a block starts its time again, so the sound file cannot match all \
                 of them: choose one with --block"
            );
            self.offset_s = latest_s + PAUSE_BETWEEN_BLOCKS_S - seconds;
            self.first_restart.get_or_insert(line);
        }
        Ok(*self.latest_s.insert(seconds + self.offset_s))
    }

    fn record(&mut self, values: Values) -> Result<Record> {
        let Values { line, time, .. } = values;
        ensure!(
            time.seconds.is_finite(),
            "line {line}: the time is not a finite number"
        );
        let seconds = match (self.units.timing, self.wrap.or(time.period_s)) {
            (Timing::RateHz(rate), _) => {
                self.units.start_s.unwrap_or(0.0) + self.count as f64 / rate
            }
            (Timing::Numbers(unit), period) => {
                self.unwrapper.unwrap(time.seconds, period, line) * unit.seconds()
            }
            (Timing::Stamps, None) => time.seconds,
            (Timing::Stamps, period) => self.unwrapper.unwrap(time.seconds, period, line),
        };
        (self.count, self.line) = (self.count + 1, line);
        self.lost.count_sample();
        let mmhg = (values.pressure - self.zero) * self.units.scale.unwrap_or(1.0);
        Ok(Record {
            line,
            seconds: self.in_turn(seconds, line)?,
            mmhg: fitting_f32(mmhg, "pressure", line)?,
            sound: values.sound,
            oscillation: values.oscillation,
        })
    }
}
