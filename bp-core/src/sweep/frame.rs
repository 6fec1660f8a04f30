//! The sound during a short stretch of a sweep.

use super::beat::{pressure_from, pressure_to, time_from, time_to};
use crate::error::ConfigError;
use crate::units::{MmHg, round};

/// How loud it was over about 0.6 s, and at what cuff pressure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SoundFrame {
    /// Time and pressure are in the units of a [`Beat`](super::Beat).
    pub(crate) end: u16,
    pub(crate) pressure: i16,
    /// In 1/65 536 of full scale.
    pub(crate) volume: u16,
}

impl SoundFrame {
    /// A frame of your own: when it ended, in seconds since the cycle began, its mean cuff pressure
    /// and its [`volume`](Self::volume).
    pub fn new(time_s: f32, pressure: MmHg, volume: f32) -> Result<Self, ConfigError> {
        let volume = ConfigError::in_range("volume (share of full scale)", volume, 0.0, 1.0)?;
        Ok(Self {
            end: time_from(time_s)?,
            pressure: pressure_from(pressure)?,
            volume: round(volume * 65_536.0).min(u16::MAX.into()) as u16,
        })
    }

    /// Seconds from the start of the cycle to the frame's end.
    pub fn time_s(&self) -> f32 {
        time_to(self.end)
    }

    /// The mean cuff pressure.
    pub fn pressure(&self) -> MmHg {
        pressure_to(self.pressure)
    }

    /// The highest minus the lowest sound, as a share of full scale.
    pub fn volume(&self) -> f32 {
        f32::from(self.volume) / 65_536.0
    }
}

/// The loudest sound on one beat's upstroke and just beside it, in 1/32 768 of full scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tap {
    /// The beat's own time, which names it.
    pub time: u16,
    pub level: u16,
    pub beside: u16,
}

impl Tap {
    /// The most that one sweep has.
    pub const CAPACITY: usize = super::Envelope::CAPACITY + 8;
}
