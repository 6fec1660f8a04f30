//! Where the sounds' envelope crosses the threshold of audibility.

use super::bell::Bell;
use super::defaults::{Defaults, PRESET};
use super::ordered::with_textbook_mean;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use crate::error::ConfigError;
use crate::estimate::{Band, Basis, Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::sweep::{SoundFrame, Sweep};
use crate::units::MmHg;

const STRATEGY: Parameter = Parameter {
    name: "strategy",
    help: "whether the threshold is relative to the peak or absolute; it resets the threshold",
    domain: Domain::Choice(&["relative", "absolute"]),
};
const THRESHOLD: Parameter = Parameter {
    name: "threshold",
    help: "the audible amplitude, as a share of the peak (relative) or of full scale (absolute)",
    domain: Domain::Number {
        min: 0.001,
        max: 0.95,
    },
};
const SPREAD: Parameter = Parameter {
    name: "spread",
    help: "the threshold's SD as a share of it, which gives the error band",
    domain: Domain::Number { min: 0.0, max: 0.9 },
};
const ENVELOPE: Parameter = Parameter {
    name: "envelope",
    help: "cross the fitted Gaussian or the raw envelope",
    domain: Domain::Choice(&["gaussian", "raw"]),
};

const FLOOR: Parameter = Parameter {
    name: "floor",
    help: "whether a sweep's quietest level is taken off its amplitudes",
    domain: Domain::Choice(&["removed", "kept"]),
};

const PRESETS: Defaults<Audibility> = Defaults([Audibility::DEFAULT, Audibility::FIRST_RELEASE]);

/// A Gaussian is fitted to the sounds' amplitude against cuff pressure. Systolic and diastolic are
/// where it crosses the threshold of audibility. The crossings one SD of the threshold higher and
/// lower are the reading's [`Band`].
///
/// This is Saggio et al., *A Novel Automatic Method to Determine Blood Pressure Based on Thresholds
/// of Audibility*, 2015. It needs no cuff pulses, and with [`from_points`](Self::from_points) no sweep.
///
/// # Departures from the paper
///
/// - Its absolute threshold is 209 ± 20.52 counts of a 10-bit converter, and it calls that SD 34.6%.
///   We infer a DC level of 150 counts, which leaves 59 ± 20.52 of 1024.
/// - Its relative threshold is 1.2059 ± 0.0888, which can only be peak over threshold with that level
///   in both. We infer a peak of 252 counts, and so a threshold of 0.58 ± 0.15 of the peak without it.
/// - Both belong to its own microphone and circuit, and it finds them by calibrating against a
///   listener. So the default's relative threshold is calibrated too, on simulated subjects.
/// - It does not say how the envelope is drawn. Here a dip of one or two frames, which held no
///   beat, is filled from both sides. By default its quietest level is taken off, since a low
///   threshold would otherwise measure the room's noise.
/// - It gives no mean pressure. Here that is diastolic plus a third of the pulse pressure.
///
/// # Example
///
/// ```
/// use bp_core::estimators::Audibility;
/// use bp_core::{Limits, MmHg};
///
/// // The sounds' amplitude with the cuff held at three pressures.
/// let points = [(MmHg(85.0), 0.147), (MmHg(100.0), 0.2), (MmHg(110.0), 0.174)];
/// let reading = Limits::ADULT.judge(Audibility::RELATIVE.from_points(&points)?)?;
/// assert!((reading.systolic.0 - 120.0).abs() < 0.5 && (reading.diastolic.0 - 80.0).abs() < 0.5);
/// assert!(reading.band.is_some_and(|band| band.systolic[0] < reading.systolic));
/// # Ok::<(), bp_core::Refusal>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Audibility {
    relative: bool,
    threshold: f32,
    spread: f32,
    fitted: bool,
    removes_floor: bool,
}

impl Audibility {
    /// The relative strategy, with the threshold calibrated on simulated subjects.
    pub const DEFAULT: Self = Self {
        threshold: 0.26,
        removes_floor: true,
        ..Self::RELATIVE
    };
    /// The first release's default, which is [`RELATIVE`](Self::RELATIVE).
    pub const FIRST_RELEASE: Self = Self::RELATIVE;
    /// The paper's second and better strategy, with the threshold that we infer from it.
    pub const RELATIVE: Self = Self {
        relative: true,
        threshold: 0.58,
        spread: 0.26,
        fitted: true,
        removes_floor: false,
    };
    /// The paper's first strategy: a fixed threshold. It holds only for a gain like theirs.
    pub const ABSOLUTE: Self = Self {
        relative: false,
        threshold: 59.0 / 1024.0,
        spread: 0.346,
        fitted: true,
        removes_floor: false,
    };

    /// With this threshold, a share of the peak or of full scale, and its SD as a share of it.
    pub const fn with_threshold(
        mut self,
        threshold: f32,
        spread: f32,
    ) -> Result<Self, ConfigError> {
        self.threshold = valid!(THRESHOLD.number(threshold));
        self.spread = valid!(SPREAD.number(spread));
        Ok(self)
    }

    /// With the outermost crossings of the raw envelope in place of the Gaussian's.
    #[must_use]
    pub const fn on_raw_envelope(mut self) -> Self {
        self.fitted = false;
        self
    }

    /// With or without a sweep's quietest level taken off its amplitudes. Static points are always
    /// taken as they are.
    #[must_use]
    pub const fn with_floor_removed(mut self, removed: bool) -> Self {
        self.removes_floor = removed;
        self
    }

    /// The estimate from the sounds' amplitude, as a share of full scale, at three or more static
    /// cuff pressures. It always fits the Gaussian, and is doubted as
    /// [`Extrapolated`](Reason::Extrapolated) when the peak is not among the pressures.
    /// [`Limits::judge`](crate::Limits::judge) makes it a reading.
    pub fn from_points(&self, points: &[(MmHg, f32)]) -> Result<Estimate, Refusal> {
        if !points
            .iter()
            .all(|(pressure, amplitude)| pressure.0.is_finite() && *amplitude >= 0.0)
        {
            return Err(Reason::NoFit.into());
        }
        let bell = Bell::fit(
            points
                .iter()
                .map(|&(pressure, amplitude)| (pressure.0, amplitude)),
        )
        .ok_or(Reason::NoFit)?;
        let estimate = self.cross_bell(&bell)?;
        let below = points
            .iter()
            .filter(|(pressure, _)| pressure.0 < bell.centre)
            .count();
        Ok(if below == 0 || below == points.len() {
            estimate.doubting(Reason::Extrapolated)
        } else {
            estimate
        })
    }

    fn cross_bell(&self, bell: &Bell) -> Result<Estimate, Refusal> {
        self.cross(bell.peak, |level| {
            let half_width = bell.half_width(level);
            [bell.centre + half_width, bell.centre - half_width]
        })
    }

    /// `crossings` gives the pressures above and below the peak at which the envelope has a level.
    fn cross(&self, peak: f32, crossings: impl Fn(f32) -> [f32; 2]) -> Result<Estimate, Refusal> {
        let level = if self.relative {
            self.threshold * peak
        } else {
            self.threshold
        };
        if level >= peak {
            return Err(Reason::NoSounds.into());
        }
        let [systolic, diastolic] = crossings(level);
        let inner = crossings((level * (1.0 + self.spread)).min(peak)).map(MmHg);
        let outer = crossings(level * (1.0 - self.spread)).map(MmHg);
        Ok(with_textbook_mean(systolic, diastolic)?
            .within(Band::new([inner[0], outer[0]], [outer[1], inner[1]])))
    }
}

impl Default for Audibility {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for Audibility {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let points = envelope(sweep.frames().ok_or(Reason::NoMicrophone)?);
        let amplitudes = points.clone().map(|(_, amplitude)| amplitude);
        let floor = self.removes_floor.then(|| amplitudes.reduce(f32::min));
        let floor = floor.flatten().unwrap_or(0.0);
        let points = points.map(move |(pressure, amplitude)| (pressure, amplitude - floor));
        if self.fitted {
            return self.cross_bell(&Bell::fit(points).ok_or(Reason::NoFit)?);
        }
        let peak = points
            .clone()
            .fold(0.0, |peak, (_, amplitude)| amplitude.max(peak));
        self.cross(peak, |level| {
            [
                rises_to(level, points.clone()),
                rises_to(level, points.clone().rev()),
            ]
        })
    }

    fn basis(&self) -> Basis {
        Basis::Sound
    }
}

/// Pressure and amplitude of each frame, with dips of one or two frames filled.
fn envelope(frames: &[SoundFrame]) -> impl DoubleEndedIterator<Item = (f32, f32)> + Clone {
    frames.iter().enumerate().map(|(index, frame)| {
        let loudest_of_three = |last: usize| {
            frames
                .iter()
                .take(last + 1)
                .skip(last.saturating_sub(2))
                .max_by_key(|frame| frame.volume)
        };
        let filled = (index..index + 3)
            .filter_map(loudest_of_three)
            .min_by_key(|frame| frame.volume);
        // A volume is from peak to peak.
        (frame.pressure().0, filled.unwrap_or(frame).volume() / 2.0)
    })
}

/// The pressure at which the points first reach `level`.
fn rises_to(level: f32, points: impl Iterator<Item = (f32, f32)>) -> f32 {
    let mut before: Option<(f32, f32)> = None;
    for (pressure, amplitude) in points {
        if amplitude >= level {
            return before.map_or(pressure, |(from, low)| {
                from + (pressure - from) * (level - low) / (amplitude - low)
            });
        }
        before = Some((pressure, amplitude));
    }
    f32::NAN
}

impl Listed for Audibility {
    const NAME: &'static str = "audibility";
    const SUMMARY: &'static str =
        "where a Gaussian through the sounds crosses the threshold of audibility";
    const SOURCE: &'static str = "Saggio et al. 2015";
    const PARAMETERS: &'static [Parameter] =
        &[STRATEGY, THRESHOLD, SPREAD, ENVELOPE, FLOOR, PRESET];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "strategy" => Some(Value::Choice(if self.relative {
                "relative"
            } else {
                "absolute"
            })),
            "threshold" => Some(Value::Number(self.threshold)),
            "spread" => Some(Value::Number(self.spread)),
            "envelope" => Some(Value::Choice(if self.fitted { "gaussian" } else { "raw" })),
            "floor" => Some(Value::Choice(if self.removes_floor {
                "removed"
            } else {
                "kept"
            })),
            "preset" => PRESETS.name_of(self),
            _ => None,
        }
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        let reset_to = |strategy: Self| Self {
            fitted: self.fitted,
            removes_floor: self.removes_floor,
            ..strategy
        };
        match (name, value) {
            ("strategy", Value::Choice("relative")) => Ok(reset_to(Self::DEFAULT)),
            ("strategy", Value::Choice("absolute")) => Ok(reset_to(Self::ABSOLUTE)),
            ("strategy", _) => Err(STRATEGY.must_be("relative or absolute")),
            ("threshold", _) => self.with_threshold(THRESHOLD.number_from(value)?, self.spread),
            ("spread", _) => self.with_threshold(self.threshold, SPREAD.number_from(value)?),
            ("envelope", Value::Choice("gaussian")) => Ok(Self {
                fitted: true,
                ..self
            }),
            ("envelope", Value::Choice("raw")) => Ok(self.on_raw_envelope()),
            ("envelope", _) => Err(ENVELOPE.must_be("gaussian or raw")),
            ("floor", Value::Choice("removed")) => Ok(self.with_floor_removed(true)),
            ("floor", Value::Choice("kept")) => Ok(self.with_floor_removed(false)),
            ("floor", _) => Err(FLOOR.must_be("removed or kept")),
            ("preset", _) => PRESETS.named(value),
            _ => Err(unknown_parameter(
                "strategy, threshold, spread, envelope, floor or preset",
            )),
        }
    }
}
