//! What the controller can be asked to do.

use bp_core::{ConfigError, MmHg};

use super::cycle::{Cycle, held};
use super::event::Event;
use super::judge::Judge;
use super::sensed::Sensed;
use super::settings::Settings;
use crate::demand::Demand;
use crate::safety::limits::millis;

/// One reading, a series of them, or a service function.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Mode(pub(super) Kind);

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) enum Kind {
    Single,
    Average,
    Interval { period_ms: u32 },
    Continuous { length_ms: u32 },
    LeakTest { pressure: f32, hold_ms: u32 },
    Manual,
    Manometer,
    SelfTest,
    Held(HeldTick),
}

/// The code of [`Mode::HELD`]. Only that constant names it, so firmware without the mode does not link it.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeldTick(
    pub fn(&mut Cycle, &Sensed, &Settings, &mut Judge<'_>) -> Result<Demand, Event>,
);

impl PartialEq for HeldTick {
    /// There is only one, though it may have several addresses.
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for HeldTick {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "..");
    }
}

impl Mode {
    /// One reading.
    pub const SINGLE: Self = Self(Kind::Single);
    /// Three readings with a minute's rest between them, and then their mean. Up to two refused
    /// ones are repeated.
    pub const AVERAGE: Self = Self(Kind::Average);
    /// **Experimental:** one reading from the sounds at [held pressures](bp_core::held), about 14 mmHg
    /// apart, in place of a sweep. It is less accurate than [`SINGLE`](Self::SINGLE), and uses neither the
    /// settings' method nor the controller's estimator. Without a microphone it is refused at 60 mmHg.
    /// It never raises the movement flag.
    pub const HELD: Self = Self(Kind::Held(HeldTick(held::tick)));
    /// Shuts the valves after zeroing and leaves the rest to
    /// [`Controller::drive`](super::Controller::drive), until cancelled. The limits still hold.
    pub const MANUAL: Self = Self(Kind::Manual);
    /// Shuts the valves after zeroing, so that [`Controller::pressure`](super::Controller::pressure)
    /// can be compared with a reference gauge. Nothing can be driven.
    pub const MANOMETER: Self = Self(Kind::Manometer);
    /// Tries the sensor, the pump and each valve at about 35 mmHg, and whether the open valves can let
    /// out what the pump delivers. Run it at power-on, with a cuff connected. If it fails, every later
    /// mode repeats it first.
    pub const SELF_TEST: Self = Self(Kind::SelfTest);

    /// A reading now and then every `period_s`, from a minute to a day, until cancelled: ambulatory
    /// monitoring. The arm's long rest comes first.
    pub fn interval(period_s: f32) -> Result<Self, ConfigError> {
        let period_ms = millis("interval (s)", period_s, 60.0, 86_400.0)?;
        Ok(Self(Kind::Interval { period_ms }))
    }

    /// Readings with only the short rest between them, for up to 15 minutes.
    pub fn continuous(length_s: f32) -> Result<Self, ConfigError> {
        let length_ms = millis("length of continuous readings (s)", length_s, 1.0, 900.0)?;
        Ok(Self(Kind::Continuous { length_ms }))
    }

    /// Inflates a cuff on a rigid cylinder to `pressure`, lets it settle, and measures its loss over
    /// `hold_s`. A pressure over 97% of the safety limit cannot be held, and ends the mode with
    /// [`Fault::AboveLimit`](crate::Fault::AboveLimit) before anything is inflated.
    pub fn leak_test(pressure: MmHg, hold_s: f32) -> Result<Self, ConfigError> {
        Ok(Self(Kind::LeakTest {
            pressure: ConfigError::in_range("leak test pressure (mmHg)", pressure.0, 40.0, 300.0)?,
            hold_ms: millis("leak test length (s)", hold_s, 5.0, 120.0)?,
        }))
    }
}
