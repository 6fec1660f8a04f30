//! What may be known about a two-channel board.

use crate::error::ConfigError;
use crate::front_end::Config;
use crate::front_end::clock::ticks;

/// Which way the oscillation channel moves when the pressure rises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Polarity {
    /// It rises too.
    Upright,
    /// It falls.
    Inverted,
}

/// The oscillation channel's sample rate, and whatever else is known. The rest is found from the signal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct OscillationConfig {
    pub(super) step: u32,
    pub(super) polarity: Option<Polarity>,
    pub(super) mmhg_per_count: Option<f32>,
    pub(super) lag_ticks: Option<u32>,
}

impl OscillationConfig {
    /// 100 Hz, and nothing known.
    pub const DEFAULT: Self = Self::at(Config::DEFAULT);
    /// The longest lag of a cuff channel, in seconds.
    pub const MAX_LAG_S: f32 = 2.5;

    /// Samples will come at `rate_hz`, within the range of [`Config::new`].
    pub const fn new(rate_hz: f32) -> Result<Self, ConfigError> {
        match Config::new(rate_hz) {
            Ok(config) => Ok(Self::at(config)),
            Err(error) => Err(error),
        }
    }

    const fn at(config: Config) -> Self {
        Self {
            step: config.step,
            polarity: None,
            mmhg_per_count: None,
            lag_ticks: None,
        }
    }

    /// Gives the polarity, which is otherwise found from the pump's start and the pulses' shape.
    #[must_use]
    pub const fn with_polarity(mut self, polarity: Polarity) -> Self {
        self.polarity = Some(polarity);
        self
    }

    /// Gives the mmHg in a count (or a volt) of pulse, and by its sign the polarity. The beats then
    /// have their true heights, so that a weak pulse can be told. Otherwise the tall ones are made
    /// about 2.5 mmHg.
    pub const fn with_scale(mut self, mmhg_per_count: f32) -> Result<Self, ConfigError> {
        let size = mmhg_per_count.abs();
        if let Err(error) = ConfigError::in_range("oscillation's scale (mmHg)", size, 1e-9, 1e6) {
            return Err(error);
        }
        self.mmhg_per_count = Some(size);
        Ok(self.with_polarity(if mmhg_per_count < 0.0 {
            Polarity::Inverted
        } else {
            Polarity::Upright
        }))
    }

    /// Gives the seconds by which the cuff channel's filter delays a ramp: RC for one stage, and
    /// 0.225 / corner (Hz) for a second-order Butterworth. Otherwise it is timed at the release.
    pub const fn with_cuff_lag(mut self, seconds: f32) -> Result<Self, ConfigError> {
        match ConfigError::in_range("cuff channel's lag (s)", seconds, 0.0, Self::MAX_LAG_S) {
            Ok(seconds) => {
                self.lag_ticks = Some(ticks(seconds));
                Ok(self)
            }
            Err(error) => Err(error),
        }
    }
}

impl Default for OscillationConfig {
    fn default() -> Self {
        Self::DEFAULT
    }
}
