//! What a cycle showed of the pressure sensor.

use super::pass::Sweep;
use crate::units::MmHg;

/// What the open cuff, before and after a cycle, showed of the sensor's zero.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Zero {
    /// It read from −2 to 11 mmHg, as a snug cuff does, or it was not seen.
    Unchanged,
    /// It read this much, which has been taken off every pressure of the cycle.
    Corrected(MmHg),
    /// It seemed to read this much, but the cuff may not have been open. Readings are doubted with
    /// [`ZeroOffset`](crate::Reason::ZeroOffset).
    Doubtful(MmHg),
}

/// A flat top of the cycle.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ceiling {
    /// The highest pressure minus the lowest in its flattest 1.28 s, less the noise's part, in 1/256 mmHg.
    pub ripple: u16,
    /// Whether it did not change at all for 8 s.
    pub frozen: bool,
}

/// Whether the signal rises with the cuff's pressure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Polarity {
    Upright,
    /// The pulses point down, or else the valve's small steps make them seem to.
    Doubtful,
    /// The pulses point down, or the whole cycle is upside down.
    Inverted,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SensorState {
    pub zero: Zero,
    /// The pressure fell far below zero.
    pub negated: bool,
    pub polarity: Polarity,
    pub ceiling: Option<Ceiling>,
    /// An oscillation channel cut the pulses off at a rail.
    pub clipped: bool,
    /// It took no notice of the cuff's release, or its polarity was found too late.
    pub channels_disagree: bool,
}

impl SensorState {
    /// Nothing is known against the sensor.
    pub const SOUND: Self = Self {
        zero: Zero::Unchanged,
        negated: false,
        polarity: Polarity::Upright,
        ceiling: None,
        clipped: false,
        channels_disagree: false,
    };
}

impl Sweep<'_> {
    /// What the open cuff showed of the sensor's zero.
    pub fn zero(&self) -> Zero {
        self.sensor.zero
    }
}
