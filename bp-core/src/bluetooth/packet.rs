//! The two characteristics that hold pressures, which share one layout.

use core::ops::Deref;

use super::fields::{Status, TimeStamp, Unit};
use super::sfloat::{SFloat, Special};
use crate::{MmHg, Reading, Refusal, Sweep};

/// The bytes of a packet with every field.
pub const LONGEST_PACKET: usize = 19;

/// An encoded packet. It dereferences to `[u8]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bytes(heapless::Vec<u8, LONGEST_PACKET, u8>);

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

const KPA: u8 = 1;
const TIME: u8 = 1 << 1;
const PULSE: u8 = 1 << 2;
const USER: u8 = 1 << 3;
const STATUS: u8 = 1 << 4;

/// Why bytes are no packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DecodeError {
    /// A field is missing.
    #[error("the packet is shorter than its flags say")]
    TooShort,
    /// A field of the time stamp is out of range.
    #[error("the packet's time stamp is out of range")]
    BadTimeStamp,
}

/// The optional fields.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Details {
    /// When it was measured.
    pub time: Option<TimeStamp>,
    /// Beats a minute.
    pub pulse: Option<SFloat>,
    /// Who was measured; 255 is unknown.
    pub user: Option<u8>,
    /// What the device noticed.
    pub status: Option<Status>,
}

impl Details {
    /// The sweep's pulse rate and status.
    pub fn of(sweep: &Sweep<'_>) -> Self {
        Self {
            pulse: sweep.pulse_bpm().map(SFloat::new),
            status: Some(Status::of(sweep)),
            ..Self::default()
        }
    }
}

/// Blood Pressure Measurement, which is indicated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Measurement {
    unit: Unit,
    words: [SFloat; 3],
    /// The optional fields.
    pub details: Details,
}

impl Measurement {
    /// The characteristic's number.
    pub const UUID: u16 = 0x2A35;

    /// A refusal is sent as NaN, and so is its pulse rate. The format has no place for a verdict,
    /// so a questionable reading looks like any other.
    pub fn new(result: &Result<Reading, Refusal>, unit: Unit, mut details: Details) -> Self {
        let pressures = match result {
            Ok(reading) => [reading.systolic, reading.diastolic, reading.mean],
            Err(_) => {
                details.pulse = details.pulse.and(Some(SFloat::NAN));
                [MmHg(f32::NAN); 3]
            }
        };
        Self::from_pressures(pressures, unit, details)
    }

    /// From systolic, diastolic and mean pressure.
    pub fn from_pressures(pressures: [MmHg; 3], unit: Unit, details: Details) -> Self {
        Self {
            unit,
            words: pressures.map(|pressure| unit.word(pressure)),
            details,
        }
    }

    /// The unit on the air.
    pub const fn unit(&self) -> Unit {
        self.unit
    }

    /// Systolic, diastolic and mean pressure, in mmHg whichever unit was sent.
    pub fn pressures(&self) -> [Result<MmHg, Special>; 3] {
        self.words.map(|word| self.unit.pressure(word))
    }

    /// The characteristic's value.
    pub fn encode(&self) -> Bytes {
        let Details {
            time,
            pulse,
            user,
            status,
        } = self.details;
        let flag = |present: bool, bit: u8| if present { bit } else { 0 };
        let mut bytes = heapless::Vec::new();
        let mut put = |field: &[u8]| {
            // There is room for all fields together.
            let _ = bytes.extend_from_slice(field);
        };
        put(&[flag(self.unit == Unit::KPa, KPA)
            | flag(time.is_some(), TIME)
            | flag(pulse.is_some(), PULSE)
            | flag(user.is_some(), USER)
            | flag(status.is_some(), STATUS)]);
        for word in self.words {
            put(&word.0.to_le_bytes());
        }
        if let Some(stamp) = time {
            let ((year, month, day), (hour, minute, second)) = (stamp.date(), stamp.time());
            put(&year.to_le_bytes());
            put(&[month, day, hour, minute, second]);
        }
        if let Some(pulse) = pulse {
            put(&pulse.0.to_le_bytes());
        }
        put(user.as_slice());
        if let Some(status) = status {
            put(&status.bits().to_le_bytes());
        }
        Bytes(bytes)
    }

    /// Reserved bits and further bytes are ignored, as a later version may use them.
    ///
    /// # Errors
    /// If a field is missing, or the time stamp is out of range.
    pub fn decode(mut bytes: &[u8]) -> Result<Self, DecodeError> {
        let rest = &mut bytes;
        let [flags] = take(rest)?;
        let has = |bit: u8| flags & bit != 0;
        let words = [word(rest)?, word(rest)?, word(rest)?].map(SFloat);
        let mut details = Details::default();
        if has(TIME) {
            let (year, [month, day, hour, minute, second]) = (word(rest)?, take(rest)?);
            let stamp = TimeStamp::new(year, month, day, hour, minute, second);
            details.time = Some(stamp.ok_or(DecodeError::BadTimeStamp)?);
        }
        if has(PULSE) {
            details.pulse = Some(SFloat(word(rest)?));
        }
        if has(USER) {
            details.user = Some(u8::from_le_bytes(take(rest)?));
        }
        if has(STATUS) {
            details.status = Some(Status::from_bits(word(rest)?));
        }
        let unit = if has(KPA) { Unit::KPa } else { Unit::MmHg };
        Ok(Self {
            unit,
            words,
            details,
        })
    }
}

/// Intermediate Cuff Pressure, which is notified during a measurement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct CuffPressure(Measurement);

impl CuffPressure {
    /// The characteristic's number.
    pub const UUID: u16 = 0x2A36;

    /// The two unused pressures are sent as NaN.
    pub fn new(pressure: MmHg, unit: Unit, details: Details) -> Self {
        let unused = MmHg(f32::NAN);
        Self(Measurement::from_pressures(
            [pressure, unused, unused],
            unit,
            details,
        ))
    }

    /// The unit on the air.
    pub const fn unit(&self) -> Unit {
        self.0.unit
    }

    /// In mmHg, whichever unit was sent.
    ///
    /// # Errors
    /// What was sent instead of a number.
    pub fn pressure(&self) -> Result<MmHg, Special> {
        let [pressure, ..] = self.0.pressures();
        pressure
    }

    /// The optional fields.
    pub const fn details(&self) -> Details {
        self.0.details
    }

    /// The characteristic's value.
    pub fn encode(&self) -> Bytes {
        self.0.encode()
    }

    /// The unused pressures may hold anything.
    ///
    /// # Errors
    /// As [`Measurement::decode`].
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        Measurement::decode(bytes).map(Self)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], DecodeError> {
    let (field, rest) = bytes.split_first_chunk().ok_or(DecodeError::TooShort)?;
    *bytes = rest;
    Ok(*field)
}

pub(super) fn word(bytes: &mut &[u8]) -> Result<u16, DecodeError> {
    take(bytes).map(u16::from_le_bytes)
}
