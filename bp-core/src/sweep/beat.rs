//! One heartbeat as the cuff felt it.

use core::fmt;

use crate::error::ConfigError;
use crate::units::{FixedMmHg, MmHg, round};

/// Units of [`Beat::time`] in a second.
pub(crate) const TIME_SCALE: i32 = 100;
/// Units of [`Beat::pressure`] in a mmHg.
pub(crate) const PRESSURE_SCALE: i32 = FixedMmHg::SCALE >> PRESSURE_SHIFT;
/// Bits dropped from a [`FixedMmHg`] to make a [`Beat::pressure`].
pub(crate) const PRESSURE_SHIFT: u32 = 3;
/// Bits dropped from a [`FixedMmHg`] a second to make a [`Raw::ramp_floor`].
pub(crate) const RAMP_SHIFT: u32 = 6;
/// Units of [`Beat::time`] in a tick of the front end.
pub(crate) const TIME_PER_TICK: u32 = 2;
/// Milliseconds in a unit of [`Beat::time`].
pub(crate) const MS_PER_TIME_UNIT: u32 = 1000 / TIME_SCALE as u32;

/// What a row of the beat table turned out to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum BeatKind {
    /// A heartbeat with a usable height.
    Accepted,
    /// A heartbeat far weaker than its neighbours, such as a premature one, or one cut off by a
    /// saturated sensor. Only its time is used.
    Faint,
    /// Spoilt by movement, a valve, a bulb stroke or lost samples.
    Disturbed,
    /// Not a heartbeat: noise or a dicrotic wave between two beats.
    Spurious,
}

impl BeatKind {
    /// The name in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Faint => "faint",
            Self::Disturbed => "disturbed",
            Self::Spurious => "spurious",
        }
    }
}

/// One pulse in the cuff. It is packed into integers so that a whole sweep fits a small chip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Beat {
    /// Since the cycle began, in 1/[`TIME_SCALE`] s.
    pub(crate) time: u16,
    /// Cuff pressure halfway up the pulse, in 1/[`PRESSURE_SCALE`] mmHg.
    pub(crate) pressure: i16,
    /// Foot to peak with the ramp removed, in 1/256 mmHg.
    pub(crate) height: u16,
    pub(crate) kind: BeatKind,
    pub(crate) raw: Raw,
}

/// What the detector measured, before the rest of the sweep was known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
// Packed, so that the odd byte at its end takes the beat's kind.
#[repr(Rust, packed)]
pub(crate) struct Raw {
    /// Peak minus foot with the ramp still in it, in 1/256 mmHg.
    pub rise: i16,
    /// The size of the upstroke in the detector's narrow band, in 1/256 mmHg.
    pub strength: u16,
    /// Since the previous upstroke, in ms; 0 when unknown, and the maximum across a gap in the samples.
    pub gap_ms: u16,
    /// The steepest fall that the ramp can have had here, in 1/4 mmHg/s.
    pub ramp_floor: i8,
    /// Ticks from the foot to the steepest point, and in the upper four bits from there to the peak.
    pub reach: u8,
    /// The noise above the pulse's band around the upstroke, in 1/256 mmHg, or [`Raw::BRIDGED`].
    pub noise: u8,
}

impl Raw {
    /// The noise of an upstroke under which samples were missing.
    pub const BRIDGED: u8 = u8::MAX;

    /// Ticks from the foot to the steepest point.
    pub fn lead_ticks(self) -> i32 {
        (self.reach & 0xF).into()
    }

    /// Ticks from the foot to the peak.
    pub fn rise_ticks(self) -> i32 {
        self.lead_ticks() + i32::from(self.reach >> 4)
    }
}

impl Beat {
    /// A beat from a table of your own: seconds since the cycle began, up to 655, the cuff pressure
    /// there and the pulse's height. They are kept to 0.01 s, 1/32 mmHg and 1/256 mmHg.
    pub fn new(time_s: f32, pressure: MmHg, height: MmHg) -> Result<Self, ConfigError> {
        let height = ConfigError::in_range("beat height (mmHg)", height.0, 0.0, 255.0)?;
        Ok(Self {
            time: time_from(time_s)?,
            pressure: pressure_from(pressure)?,
            height: round(height * FixedMmHg::SCALE as f32) as u16,
            kind: BeatKind::Accepted,
            raw: Raw::default(),
        })
    }

    /// Seconds from the start of the cycle to the steepest point of the upstroke.
    pub fn time_s(&self) -> f32 {
        time_to(self.time)
    }

    /// Cuff pressure halfway up the pulse.
    pub fn pressure(&self) -> MmHg {
        pressure_to(self.pressure)
    }

    /// Height of the peak above the line that joins the pulses' feet.
    pub fn height(&self) -> MmHg {
        MmHg(f32::from(self.height) / FixedMmHg::SCALE as f32)
    }

    /// Whether the beat is used, and if not, why.
    pub fn kind(&self) -> BeatKind {
        self.kind
    }

    /// The time of the foot, and the pressure there in 1/256 mmHg.
    pub(crate) fn foot(&self) -> (i32, i32) {
        let time = i32::from(self.time) - self.raw.lead_ticks() * TIME_PER_TICK as i32;
        (
            time,
            (i32::from(self.pressure) << PRESSURE_SHIFT) - i32::from(self.raw.rise) / 2,
        )
    }

    /// Whether samples were missing under its upstroke, so that its height says nothing.
    pub(crate) fn is_bridged(&self) -> bool {
        self.raw.noise == Raw::BRIDGED
    }

    /// Whether it was spoilt by something other than a gap in the samples.
    pub(crate) fn is_jolted(&self) -> bool {
        self.kind == BeatKind::Disturbed && !self.is_bridged()
    }

    pub(crate) fn is_accepted(&self) -> bool {
        self.kind == BeatKind::Accepted
    }
}

impl fmt::Debug for Beat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Beat")
            .field("time_s", &self.time_s())
            .field("pressure", &self.pressure())
            .field("height", &self.height())
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Beat {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "{} beat at {} s, {}: {}",
            self.kind,
            self.time_s(),
            self.pressure(),
            self.height()
        );
    }
}

pub(super) fn time_from(seconds: f32) -> Result<u16, ConfigError> {
    let seconds = ConfigError::in_range("time (s)", seconds, 0.0, 655.0)?;
    Ok(round(seconds * TIME_SCALE as f32) as u16)
}

pub(super) fn time_to(time: u16) -> f32 {
    f32::from(time) * (1.0 / TIME_SCALE as f32)
}

pub(super) fn pressure_from(pressure: MmHg) -> Result<i16, ConfigError> {
    let pressure = ConfigError::in_range("cuff pressure (mmHg)", pressure.0, 0.0, 1000.0)?;
    Ok(round(pressure * PRESSURE_SCALE as f32) as i16)
}

pub(crate) fn pressure_to(pressure: i16) -> MmHg {
    MmHg(f32::from(pressure) / PRESSURE_SCALE as f32)
}
