//! The characteristic that says which flags of a [`Status`] a device can set.

use super::fields::{PulseRange, Status};
use super::packet::{DecodeError, word};

/// Blood Pressure Feature, which is read. Every server of the service must have it.
///
/// A collector ignores a flag of the [`Status`] whose feature is missing here, so whoever sets a
/// flag of their own declares it too:
///
/// ```
/// use bp_core::bluetooth::{Features, Status};
///
/// let mut features = Features::BUILT_IN;
/// assert_eq!(features.encode(), [0x05, 0x00]);
///
/// let mut status = Status::default();
/// status.loose_cuff = true;
/// assert!(!features.covers(status));
/// features.loose_cuff = true;
/// assert!(features.covers(status));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Features {
    /// It detects body movement.
    pub movement: bool,
    /// It detects a loose cuff.
    pub loose_cuff: bool,
    /// It detects an irregular pulse.
    pub irregular_pulse: bool,
    /// It holds the pulse rate against limits.
    pub pulse_range: bool,
    /// It detects a wrong position of the arm.
    pub wrong_position: bool,
    /// It can be bonded with several collectors.
    pub multiple_bonds: bool,
}

impl Features {
    /// The characteristic's number.
    pub const UUID: u16 = 0x2A49;

    /// Movement and an irregular pulse, which are the flags that [`Status::of`] and the controller set.
    pub const BUILT_IN: Self = Self {
        movement: true,
        loose_cuff: false,
        irregular_pulse: true,
        pulse_range: false,
        wrong_position: false,
        multiple_bonds: false,
    };

    /// Whether every flag that is set in `status` has its feature, as the service requires.
    pub fn covers(self, status: Status) -> bool {
        (self.movement || !status.movement)
            && (self.loose_cuff || !status.loose_cuff)
            && (self.irregular_pulse || !status.irregular_pulse)
            && (self.pulse_range || status.pulse_range == PulseRange::Within)
            && (self.wrong_position || !status.wrong_position)
    }

    /// The characteristic's value. The position is bit 4 here, but bit 5 of a status.
    pub const fn encode(self) -> [u8; 2] {
        let bits = self.movement as u16
            | (self.loose_cuff as u16) << 1
            | (self.irregular_pulse as u16) << 2
            | (self.pulse_range as u16) << 3
            | (self.wrong_position as u16) << 4
            | (self.multiple_bonds as u16) << 5;
        bits.to_le_bytes()
    }

    /// Other bits and further bytes are ignored, as later versions of the service use them.
    ///
    /// # Errors
    /// If there are fewer than two bytes.
    pub fn decode(mut bytes: &[u8]) -> Result<Self, DecodeError> {
        let bits = word(&mut bytes)?;
        let bit = |at: u32| bits >> at & 1 == 1;
        Ok(Self {
            movement: bit(0),
            loose_cuff: bit(1),
            irregular_pulse: bit(2),
            pulse_range: bit(3),
            wrong_position: bit(4),
            multiple_bonds: bit(5),
        })
    }
}
