//! The first and the last sound above a threshold.

use super::defaults::{Defaults, PRESET};
use super::ordered::with_textbook_mean;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use crate::error::ConfigError;
use crate::estimate::{Basis, Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::sweep::{SoundFrame, Sweep};

const THRESHOLD: Parameter = Parameter {
    name: "threshold",
    help: "how far a sound is above the floor, as a share of full scale",
    domain: Domain::Number {
        min: 0.001,
        max: 0.5,
    },
};
const BRIDGE: Parameter = Parameter {
    name: "bridge",
    help: "the longest silence that is always bridged, in seconds",
    domain: Domain::Number {
        min: 1.0,
        max: 30.0,
    },
};

/// The floor is the mean of this many frames at an end of the deflation.
const FLOOR_FRAMES: usize = 5;
/// Weak sounds have their threshold at this share of the loudest.
const WEAK_SHARE: f32 = 1.0 / 3.0;
/// Sounds that have spanned more seconds or mmHg than this are complete.
const COMPLETE_S: f32 = 12.0;
const COMPLETE_MMHG: f32 = 30.0;

const PRESETS: Defaults<Korotkoff> = Defaults([Korotkoff::DEFAULT, Korotkoff::FIRST_RELEASE]);

/// Systolic is the first frame of the deflation that is louder than a threshold, and diastolic the last.
///
/// This is section 4.1 of Goh and Nakatake, 2016. The threshold is a share of full scale above the
/// floor, or a third of the way to the loudest frame if that is less. The floor is the mean of the
/// first five frames. For diastolic it is the mean of the last five, and the threshold is halved.
/// Silence of up to 6 s is bridged. A longer one ends the sounds if they have already spanned 12 s or
/// 30 mmHg, and is otherwise taken for an auscultatory gap.
///
/// # Departures from the paper
///
/// - Its volumes are of raw samples at 24 Hz. Here the [`Listener`](crate::Listener) band-passes them first.
/// - Its threshold, 2/14 of full scale, belongs to its own microphone and gain. The default is
///   calibrated on the simulated microphone, so calibrate it again for yours.
/// - It gives no mean pressure. Here that is diastolic plus a third of the pulse pressure.
///
/// # Example
///
/// ```
/// use bp_core::estimators::Korotkoff;
/// use bp_core::{Direction, Estimator, MmHg, SoundFrame, Sweep};
///
/// let frames = (0..50_u8).map(f32::from).map(|n| {
///     let cuff = 150.0 - 2.0 * n;
///     SoundFrame::new(0.625 * n, MmHg(cuff), if (80.0..=120.0).contains(&cuff) { 0.5 } else { 0.02 })
/// });
/// let frames = frames.collect::<Result<Vec<_>, _>>()?;
///
/// let sweep = Sweep::new(Direction::Deflation, &[])?.with_frames(&frames)?;
/// let estimate = Korotkoff::DEFAULT.estimate(&sweep)?;
/// assert_eq!((estimate.systolic, estimate.diastolic), (MmHg(120.0), MmHg(80.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Korotkoff {
    threshold: f32,
    bridge_s: f32,
}

impl Korotkoff {
    /// The paper's constants, with the threshold calibrated on simulated subjects.
    pub const DEFAULT: Self = Self {
        threshold: 0.06,
        ..Self::FIRST_RELEASE
    };
    /// The paper's constants, its threshold included.
    pub const FIRST_RELEASE: Self = Self {
        threshold: 2.0 / 14.0,
        bridge_s: 6.0,
    };

    /// With the threshold this share of full scale above the floor.
    pub const fn with_threshold(mut self, share: f32) -> Result<Self, ConfigError> {
        self.threshold = valid!(THRESHOLD.number(share));
        Ok(self)
    }

    /// With silences of up to this many seconds always bridged.
    pub const fn with_bridge(mut self, seconds: f32) -> Result<Self, ConfigError> {
        self.bridge_s = valid!(BRIDGE.number(seconds));
        Ok(self)
    }
}

impl Default for Korotkoff {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for Korotkoff {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let frames = sweep.frames().ok_or(Reason::NoMicrophone)?;
        let loudest = frames
            .iter()
            .max_by_key(|frame| frame.volume)
            .ok_or(Reason::NoSounds)?
            .volume();
        let level = |end: Option<&[SoundFrame; FLOOR_FRAMES]>, share: f32| {
            let floor = end?.iter().map(SoundFrame::volume).sum::<f32>() / FLOOR_FRAMES as f32;
            Some(floor + share * self.threshold.min(WEAK_SHARE * (loudest - floor)))
        };
        let opening = level(frames.first_chunk(), 1.0).ok_or(Reason::TooFast)?;
        let closing = level(frames.last_chunk(), 0.5).ok_or(Reason::TooFast)?;

        let mut frames = frames.iter();
        let first = frames
            .find(|frame| frame.volume() > opening)
            .ok_or(Reason::NoSounds)?;
        let mut last = first;
        for frame in frames.filter(|frame| frame.volume() > closing) {
            let complete = last.time_s() - first.time_s() > COMPLETE_S
                || first.pressure().0 - last.pressure().0 > COMPLETE_MMHG;
            if complete && frame.time_s() - last.time_s() > self.bridge_s {
                break;
            }
            last = frame;
        }
        with_textbook_mean(first.pressure().0, last.pressure().0)
    }

    fn basis(&self) -> Basis {
        Basis::Sound
    }
}

impl Listed for Korotkoff {
    const NAME: &'static str = "korotkoff";
    const SUMMARY: &'static str = "the first and the last sound above a threshold";
    const SOURCE: &'static str = "Goh and Nakatake 2016";
    const PARAMETERS: &'static [Parameter] = &[THRESHOLD, BRIDGE, PRESET];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "threshold" => Some(Value::Number(self.threshold)),
            "bridge" => Some(Value::Number(self.bridge_s)),
            "preset" => PRESETS.name_of(self),
            _ => None,
        }
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match name {
            "threshold" => self.with_threshold(THRESHOLD.number_from(value)?),
            "bridge" => self.with_bridge(BRIDGE.number_from(value)?),
            "preset" => PRESETS.named(value),
            _ => Err(unknown_parameter("threshold, bridge or preset")),
        }
    }
}
