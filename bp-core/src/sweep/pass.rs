//! The sweep as a plain value.

use super::beat::{self, Beat, PRESSURE_SHIFT};
use super::frame::{SoundFrame, Tap};
use super::period::{Period, Timed};
use super::sensor::SensorState;
use crate::error::ConfigError;
use crate::units::{FixedMmHg, MmHg};

/// Which way the cuff pressure moved while the beats were taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Direction {
    /// From above systolic downwards.
    Deflation,
    /// From below diastolic upwards.
    Inflation,
}

impl Direction {
    /// `deflation` or `inflation`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Deflation => "deflation",
            Self::Inflation => "inflation",
        }
    }

    /// Fails unless the `(time, pressure)` rows are in order of time and, from the first to the
    /// last, move this way. The mistake would otherwise pass for a poor signal.
    fn check(
        self,
        name: &'static str,
        mut rows: impl Iterator<Item = (u16, i16)> + Clone,
    ) -> Result<(), ConfigError> {
        let must_be = |expected| Err(ConfigError::Invalid { name, expected });
        if !rows.clone().is_sorted_by_key(|(time, _)| time) {
            return must_be("in order of time");
        }
        match (self, rows.next().zip(rows.last())) {
            (Self::Deflation, Some((first, last))) if last.1 > first.1 => {
                must_be("at falling pressures in a deflation")
            }
            (Self::Inflation, Some((first, last))) if last.1 < first.1 => {
                must_be("at rising pressures in an inflation")
            }
            _ => Ok(()),
        }
    }
}

/// One pass of the cuff pressure across the arterial pressures.
#[derive(Debug, Clone, Copy)]
pub struct Sweep<'a> {
    pub(crate) table: &'a [Beat],
    pub(crate) frames: Option<&'a [SoundFrame]>,
    pub(crate) taps: &'a [Tap],
    pub(crate) direction: Direction,
    /// Whether it is a deflation in steps.
    pub(crate) stepped: bool,
    /// The ends of the sweep and the sensor's smallest step, in 1/256 mmHg.
    pub(crate) top: i32,
    pub(crate) bottom: i32,
    pub(crate) resolution: u16,
    /// The usual time between samples, in ms. It is 0 from 80 Hz up, and for a table of the user's own.
    pub(crate) sample_ms: u8,
    /// Tells its cycle from the ones around it.
    pub(crate) cycle: u16,
    /// What was taken off its pressures after the release, in the pressure units of a beat.
    pub(crate) correction: i16,
    pub(crate) period: Period,
    /// When it began and ended, in the time units of a beat.
    pub(crate) start: u16,
    pub(crate) end: u16,
    pub(crate) samples_lost: bool,
    pub(crate) sensor: SensorState,
}

impl<'a> Sweep<'a> {
    /// A sweep from a beat table of your own. It spans just those beats, which must be in order of
    /// time and, from the first to the last, move in `direction`.
    pub fn new(direction: Direction, beats: &'a [Beat]) -> Result<Self, ConfigError> {
        direction.check(
            "the beats",
            beats.iter().map(|beat| (beat.time, beat.pressure)),
        )?;
        let empty = Self {
            table: beats,
            frames: None,
            taps: &[],
            direction,
            stepped: false,
            top: 0,
            bottom: 0,
            resolution: 0,
            sample_ms: 0,
            cycle: 0,
            correction: 0,
            period: Period::default(),
            start: 0,
            end: 0,
            samples_lost: false,
            sensor: SensorState::SOUND,
        };
        Ok(empty.spanning_its_rows().with_its_period())
    }

    /// This sweep with sound frames of your own, under the same rules as the beats. It then spans both.
    pub fn with_frames(mut self, frames: &'a [SoundFrame]) -> Result<Self, ConfigError> {
        let rows = frames.iter().map(|frame| (frame.end, frame.pressure));
        self.direction.check("the frames", rows)?;
        self.frames = Some(frames);
        Ok(self.spanning_its_rows())
    }

    pub(crate) fn with_its_period(mut self) -> Self {
        self.period = Period::between(&self, Timed::CLEAR);
        self
    }

    fn spanning_its_rows(self) -> Self {
        let beats = self.table.iter().map(|beat| (beat.time, beat.pressure));
        let rows = beats.chain(
            self.frames
                .unwrap_or_default()
                .iter()
                .map(|frame| (frame.end, frame.pressure)),
        );
        let times = rows.clone().map(|(time, _)| time);
        let pressures = rows.map(|(_, pressure)| i32::from(pressure) << PRESSURE_SHIFT);
        Self {
            top: pressures.clone().max().unwrap_or(0),
            bottom: pressures.min().unwrap_or(0),
            start: times.clone().min().unwrap_or(0),
            end: times.max().unwrap_or(0),
            ..self
        }
    }

    /// The sound in order of time, or `None` without a microphone.
    pub fn frames(&self) -> Option<&'a [SoundFrame]> {
        self.frames
    }

    /// The highest cuff pressure of the sweep.
    pub fn top(&self) -> MmHg {
        FixedMmHg::from_raw(self.top).into()
    }

    /// The lowest cuff pressure of the sweep.
    pub fn bottom(&self) -> MmHg {
        FixedMmHg::from_raw(self.bottom).into()
    }

    /// How long the sweep took.
    pub fn duration_s(&self) -> f32 {
        beat::time_to(self.end.abs_diff(self.start))
    }

    /// Which way the pressure moved.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The accepted beats, in order of time.
    pub fn beats(&self) -> impl DoubleEndedIterator<Item = &'a Beat> + Clone + use<'a> {
        self.table.iter().filter(|beat| beat.is_accepted())
    }

    /// Every row of the beat table in order of time, rejected ones included.
    pub fn table(&self) -> &'a [Beat] {
        self.table
    }
}
