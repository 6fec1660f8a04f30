//! What the controller reports.

use core::fmt;

use bp_core::bluetooth::{self, Details, SFloat, Status, Unit};
use bp_core::{Direction, MmHg, Reading, Refusal, Sweep};

use crate::fault::Fault;

/// What the controller is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Phase {
    /// Nothing; the valves are open.
    Idle,
    /// Waiting for the next cycle, with the valves open.
    Resting,
    /// Taking the open cuff's pressure as zero.
    Zeroing,
    /// Pumping.
    Inflating,
    /// Pump off and valves shut, or under manual control.
    Holding,
    /// Bleeding.
    Deflating,
    /// Emptying the cuff.
    Releasing,
}

impl Phase {
    /// The name in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Resting => "resting",
            Self::Zeroing => "zeroing",
            Self::Inflating => "inflating",
            Self::Holding => "holding",
            Self::Deflating => "deflating",
            Self::Releasing => "releasing",
        }
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How a cycle ended. It comes once the cuff is empty, except that an [alarm](Fault::is_alarm) comes
/// at once, also while no mode is running.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Event {
    /// A reading.
    Reading(Measurement),
    /// The equipment worked, but the signal gave no reading.
    Refused(Refusal),
    /// The equipment failed. This ends the mode too.
    Fault(Fault),
    /// It was cancelled. This ends the mode too.
    Cancelled,
    /// The mean of [`Mode::AVERAGE`](super::Mode::AVERAGE), after its last reading. It has a rhythm flag
    /// that two of the three readings have.
    Mean(Measurement),
    /// The result of a [leak test](super::Mode::leak_test), in mmHg lost a minute.
    LeakRate(f32),
    /// The [self-test](super::Mode::SELF_TEST) found nothing wrong. Otherwise it ends with a fault.
    SelfTestPassed,
    /// A [transient](Fault::is_transient) fault spoilt one cycle of a series. The mode goes on, and
    /// tests the equipment before its next cycle.
    Retry(Fault),
}

/// A reading with what else its sweep showed.
///
/// The rhythm flags are false too where the rhythm could not be judged. To tell, ask the controller's
/// sweep for its [`regularity`](bp_core::Sweep::regularity).
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Measurement {
    /// The pressures and their verdict.
    pub reading: Reading,
    /// Beats a minute.
    pub pulse_bpm: Option<f32>,
    /// See [`Sweep::is_irregular`](bp_core::Sweep::is_irregular).
    pub irregular: bool,
    /// See [`Sweep::suggests_fibrillation`](bp_core::Sweep::suggests_fibrillation).
    pub fibrillation: bool,
    /// See [`Sweep::has_movement`](bp_core::Sweep::has_movement).
    pub movement: bool,
    /// Whether it was read while inflating or deflating.
    pub direction: Direction,
    /// The top of the sweep that was read.
    pub top: MmHg,
    /// How often the cuff had to be inflated again.
    pub reinflations: u8,
}

impl Measurement {
    /// `reading` alone, as if from a deflation that began at systolic: no pulse rate and no flag.
    /// A test can change its fields to make up any other.
    pub const fn new(reading: Reading) -> Self {
        Self {
            reading,
            pulse_bpm: None,
            irregular: false,
            fibrillation: false,
            movement: false,
            direction: Direction::Deflation,
            top: reading.systolic,
            reinflations: 0,
        }
    }

    /// `reading` with the pulse and the flags of the sweep that it came from.
    pub fn of(reading: Reading, sweep: &Sweep<'_>) -> Self {
        Self {
            reading,
            pulse_bpm: sweep.pulse_bpm(),
            irregular: sweep.is_irregular(),
            fibrillation: sweep.suggests_fibrillation(),
            movement: sweep.has_movement(),
            direction: sweep.direction(),
            top: sweep.top(),
            reinflations: 0,
        }
    }

    /// As a Bluetooth packet, with the pulse rate and the flags. Add a time or a user to its `details`.
    pub fn to_bluetooth(&self, unit: Unit) -> bluetooth::Measurement {
        let mut status = Status::default();
        status.movement = self.movement;
        status.irregular_pulse = self.irregular || self.fibrillation;
        let mut details = Details::default();
        details.pulse = self.pulse_bpm.map(SFloat::new);
        details.status = Some(status);
        bluetooth::Measurement::new(&Ok(self.reading), unit, details)
    }
}
