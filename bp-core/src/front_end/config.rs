//! What the front end must know about the sensor.

use super::clock::{STEP_ONE, TICK_HZ};
use crate::error::ConfigError;
use crate::units::{FixedMmHg, round};

/// The sample rate and the meaning of ADC counts. Both can be built in a `const`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    pub(super) step: u32,
    pub(super) calibration: Calibration,
}

impl Config {
    /// The lowest sample rate.
    pub const MIN_RATE_HZ: f32 = 10.0;
    /// The highest sample rate.
    pub const MAX_RATE_HZ: f32 = 8000.0;
    /// 100 Hz, and counts that are whole mmHg.
    pub const DEFAULT: Self = Self {
        step: STEP_ONE / 2,
        calibration: Calibration::WHOLE_MMHG,
    };

    /// Samples will come at `rate_hz`. Counts are whole mmHg until a
    /// [calibration](Self::with_calibration) is given.
    pub const fn new(rate_hz: f32) -> Result<Self, ConfigError> {
        match ConfigError::in_range(
            "sample rate (Hz)",
            rate_hz,
            Self::MIN_RATE_HZ,
            Self::MAX_RATE_HZ,
        ) {
            Ok(rate_hz) => Ok(Self {
                step: (STEP_ONE as f32 * TICK_HZ as f32 / rate_hz + 0.5) as u32,
                ..Self::DEFAULT
            }),
            Err(error) => Err(error),
        }
    }

    /// Sets how [`Analyzer::push_counts`](super::Analyzer::push_counts) reads its counts.
    #[must_use]
    pub const fn with_calibration(mut self, calibration: Calibration) -> Self {
        self.calibration = calibration;
        self
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Bits of the fraction of a gain. The largest gain just fits.
const GAIN_BITS: u32 = 20;

/// ADC counts to pressure, `(counts - zero) × scale`, in integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Calibration {
    zero: i32,
    /// Raw [`FixedMmHg`] units in a count are `gain / 2^GAIN_BITS`.
    gain: i32,
}

impl Calibration {
    const WHOLE_MMHG: Self = Self {
        zero: 0,
        gain: FixedMmHg::SCALE << GAIN_BITS,
    };

    /// `zero` is the count with the cuff open to the air. `mmhg_per_count` is negative for a sensor
    /// whose counts fall as the pressure rises.
    pub const fn new(zero: i32, mmhg_per_count: f32) -> Result<Self, ConfigError> {
        // From a 27-bit converter, whose gain is still kept to 0.1%, to a 6-bit one across the cuff's range.
        if let Err(error) =
            ConfigError::in_range("size of a count (mmHg)", mmhg_per_count.abs(), 2e-6, 8.0)
        {
            return Err(error);
        }
        Ok(Self {
            zero,
            gain: round(mmhg_per_count * (FixedMmHg::SCALE << GAIN_BITS) as f32),
        })
    }

    /// The same slope through another zero.
    #[must_use]
    pub const fn with_zero(mut self, zero: i32) -> Self {
        self.zero = zero;
        self
    }

    /// The count with the cuff open to the air.
    pub const fn zero(&self) -> i32 {
        self.zero
    }

    /// The pressure that `counts` stands for.
    #[inline]
    pub const fn apply(&self, counts: i32) -> FixedMmHg {
        let product = counts.saturating_sub(self.zero) as i64 * self.gain as i64;
        // Saturating the upper word is far cheaper than saturating all 64 bits.
        let upper = (product >> 32) as i32;
        let upper = if upper > 127 {
            127
        } else if upper < -128 {
            -128
        } else {
            upper
        };
        FixedMmHg::from_raw(upper << (32 - GAIN_BITS) | (product as u32 >> GAIN_BITS) as i32)
    }
}
