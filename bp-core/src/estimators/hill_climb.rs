//! Simple hill climbing over the pulse heights.

use super::counted::{COUNTING, Counted, Counting, GATE, RISE, SMOOTHING};
use super::defaults::{Defaults, PRESET};
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use crate::error::ConfigError;
use crate::estimate::{Estimate, Estimator};
use crate::reason::Refusal;
use crate::sweep::Sweep;
use crate::units::round;

const START: Parameter = Parameter {
    name: "start",
    help: "where the climb starts, from 0 at the first counted pulse to 1 at the last",
    domain: Domain::Number { min: 0.0, max: 1.0 },
};
const STEP: Parameter = Parameter {
    name: "step",
    help: "how many pulses away a neighbour is",
    // Ten beats of the usual bleed are 30 mmHg, a whole flank of the envelope.
    domain: Domain::Whole { min: 1, max: 10 },
};

const PRESETS: Defaults<HillClimb> = Defaults([HillClimb::DEFAULT, HillClimb::FIRST_RELEASE]);

/// From a starting pulse, move to a taller neighbour until there is none. Mean pressure M is the
/// cuff pressure there. Systolic S is at the first counted pulse, and diastolic is (3M - S) / 2.
///
/// **This is a reconstruction.** İlhan 2019 (see [`Quadratic`](super::Quadratic)) compares itself
/// with the "simple hill climbing" of İlhan's *Smart Blood Pressure Holter*, 2018, without
/// describing it, and that paper was not available. The climb is the textbook's, and shares its
/// weakness: it stops on the first local peak.
///
/// # Choices made here
///
/// - Where the climb starts, its step and how far the heights are smoothed are calibrated.
/// - It takes the first taller neighbour, and tries the one at lower pressure first.
/// - Pulses are counted, and S and D found, as `Quadratic` does, with the same doubt and refusals.
///
/// # Example
///
/// ```
/// use bp_core::estimators::HillClimb;
/// use bp_core::{Beat, Direction, Estimator, MmHg, Sweep};
///
/// let heights = [0.1, 1.0, 2.2, 2.0, 3.0, 3.5, 2.8, 1.5, 0.1];
/// let beats = (0..).zip(heights).map(|(second, height): (u8, _)| {
///     Beat::new(second.into(), MmHg(140.0 - 8.0 * f32::from(second)), MmHg(height))
/// });
/// let beats = beats.collect::<Result<Vec<_>, _>>()?;
/// let sweep = Sweep::new(Direction::Deflation, &beats)?;
///
/// let unsmoothed = HillClimb::FIRST_RELEASE;
/// assert_eq!(unsmoothed.estimate(&sweep)?.mean, MmHg(100.0));
/// // From the first pulse it gets no further than the bump of 2.2.
/// assert_eq!(unsmoothed.with_start(0.0)?.estimate(&sweep)?.mean, MmHg(124.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct HillClimb {
    counting: Counting,
    start: f32,
    step: u8,
}

impl HillClimb {
    /// Calibrated on simulated subjects.
    pub const DEFAULT: Self = Self {
        counting: Counting {
            gate: 0.37,
            rise: 0.28,
            smoothing: 12,
            outermost: false,
        },
        start: 0.54,
        step: 1,
    };
    /// From the middle, one unsmoothed pulse at a time, counting as
    /// [`Quadratic::FIRST_RELEASE`](super::Quadratic::FIRST_RELEASE) does.
    pub const FIRST_RELEASE: Self = Self {
        counting: Counting::FIRST_RELEASE,
        start: 0.5,
        step: 1,
    };

    /// With a gate from 0 to 0.9 of the largest pulse.
    pub const fn with_gate(mut self, gate: f32) -> Result<Self, ConfigError> {
        self.counting.gate = valid!(GATE.number(gate));
        Ok(self)
    }

    /// Counting only pulses that rise this share, up to 0.9, of the way from those above systolic to
    /// the largest. At 0 the gate alone decides.
    pub const fn with_rise(mut self, rise: f32) -> Result<Self, ConfigError> {
        self.counting.rise = valid!(RISE.number(rise));
        Ok(self)
    }

    /// Comparing heights as weighted means over 0 to 12 mmHg to each side.
    pub const fn with_smoothing(mut self, mmhg: u8) -> Result<Self, ConfigError> {
        self.counting.smoothing = valid!(SMOOTHING.whole(mmhg));
        Ok(self)
    }

    /// Counting everything between the outermost pulses that are tall enough, or else only the
    /// unbroken run of them about the largest.
    #[must_use]
    pub const fn with_outermost(mut self, outermost: bool) -> Self {
        self.counting.outermost = outermost;
        self
    }

    /// Starting between 0, the counted pulse at the highest pressure, and 1, that at the lowest.
    pub const fn with_start(mut self, start: f32) -> Result<Self, ConfigError> {
        self.start = valid!(START.number(start));
        Ok(self)
    }

    /// With neighbours 1 to 10 pulses away.
    pub const fn with_step(mut self, step: u8) -> Result<Self, ConfigError> {
        self.step = valid!(STEP.whole(step));
        Ok(self)
    }

    /// Where the climb from `place` stops. Every move gains height, so it does stop.
    fn climb(&self, counted: &Counted<'_>, mut place: usize) -> usize {
        let step = usize::from(self.step);
        // Beyond either end a height is `None`, which is less than any other.
        while let Some(taller) = [place.wrapping_add(step), place.wrapping_sub(step)]
            .into_iter()
            .find(|&neighbour| counted.height(neighbour) > counted.height(place))
        {
            place = taller;
        }
        place
    }
}

impl Default for HillClimb {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for HillClimb {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let counted = Counted::new(sweep, &self.counting)?;
        let start = round(self.start * counted.last()) as usize;
        let top = self.climb(&counted, start);
        counted.estimate(0.0, top as f32)
    }
}

impl Listed for HillClimb {
    const NAME: &'static str = "hill-climb";
    const SUMMARY: &'static str = "mean at the peak that a climb over the pulses reaches, systolic at the first counted pulse";
    const SOURCE: &'static str = "a reconstruction of the method named in İlhan 2019";
    const PARAMETERS: &'static [Parameter] =
        &[GATE, START, STEP, RISE, SMOOTHING, COUNTING, PRESET];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "start" => Some(Value::Number(self.start)),
            "step" => Some(Value::Number(self.step.into())),
            "preset" => PRESETS.name_of(self),
            _ => self.counting.get(name),
        }
    }

    fn with(mut self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        let unknown = unknown_parameter("gate, start, step, rise, smoothing, counting or preset");
        match name {
            "start" => self.with_start(START.number_from(value)?),
            "step" => self.with_step(STEP.whole_from(value)?),
            "preset" => PRESETS.named(value),
            _ => self.counting.set(name, value, unknown).map(|()| self),
        }
    }
}
