//! A reading from the sounds at a few held pressures, with no sweep: the aim of Saggio et al. 2015.
//!
//! ```text
//! frames of sound -> find: the holds, and how loud each was -> Holds -> read: Gaussian, checks -> Reading or Refusal
//! ```
//!
//! It is experimental, and less accurate than a sweep. Firmware that does not name it pays nothing.

mod find;
mod read;

use heapless::Vec;

use crate::error::ConfigError;
use crate::reason::Refusal;
use crate::reasons::Reasons;
use crate::units::MmHg;

/// One pressure at which the cuff was held.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Hold {
    /// The cuff's mean pressure.
    pub pressure: MmHg,
    /// The sounds' amplitude above the background, as a share of full scale.
    pub amplitude: f32,
}

/// The holds of one measurement.
///
/// ```
/// use bp_core::held::Holds;
/// use bp_core::{Limits, MmHg, Verdict};
///
/// let heard = [(130.0, 0.0), (116.0, 0.1), (102.0, 0.2), (88.0, 0.15), (74.0, 0.0)];
/// let holds = Holds::new(heard.map(|(mmhg, amplitude)| (MmHg(mmhg), amplitude)))?;
/// let reading = holds.read(&Limits::ADULT)?;
/// assert_eq!((reading.to_string().as_str(), reading.verdict), ("120/79 mmHg", Verdict::Acceptable));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Holds {
    /// Highest pressure first.
    rows: Vec<Hold, { Self::CAPACITY }, u8>,
    /// What the signals showed beside the holds: a cause for no reading, and doubts about any.
    refusal: Option<Refusal>,
    doubts: Reasons,
}

impl Holds {
    /// The most holds in one measurement.
    pub const CAPACITY: usize = 24;

    /// Holds of your own, in any order: each cuff pressure, and the sounds' amplitude there as a
    /// share of full scale. Take the background noise off the amplitudes first.
    pub fn new(points: impl IntoIterator<Item = (MmHg, f32)>) -> Result<Self, ConfigError> {
        let mut holds = Self::default();
        for (pressure, amplitude) in points {
            ConfigError::in_range("held pressure (mmHg)", pressure.0, 0.0, 400.0)?;
            ConfigError::in_range("amplitude (share of full scale)", amplitude, 0.0, 1.0)?;
            holds.add(pressure, amplitude).ok_or(ConfigError::Invalid {
                name: "the holds",
                expected: "at most 24",
            })?;
        }
        Ok(holds)
    }

    /// Every hold, the highest pressure first.
    pub fn all(&self) -> &[Hold] {
        &self.rows
    }

    /// `None` if there is no room.
    fn add(&mut self, pressure: MmHg, amplitude: f32) -> Option<()> {
        let hold = Hold {
            pressure,
            amplitude,
        };
        self.rows.push(hold).ok()?;
        crate::median::settle_last(&mut self.rows, |a, b| a.pressure < b.pressure);
        Some(())
    }
}
