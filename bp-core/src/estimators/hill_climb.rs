//! Simple hill climbing over the pulse heights.

use super::counted::{Counted, DEFAULT_GATE, GATE};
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
/// - The climb starts at the middle counted pulse and steps by one.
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
/// assert_eq!(HillClimb::DEFAULT.estimate(&sweep)?.mean, MmHg(100.0));
/// // From the first pulse it gets no further than the bump of 2.2.
/// assert_eq!(HillClimb::DEFAULT.with_start(0.0)?.estimate(&sweep)?.mean, MmHg(124.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct HillClimb {
    gate: f32,
    start: f32,
    step: u8,
}

impl HillClimb {
    /// From the middle, one pulse at a time, with a gate of 0.2.
    pub const DEFAULT: Self = Self {
        gate: DEFAULT_GATE,
        start: 0.5,
        step: 1,
    };

    /// With a gate from 0 to 0.9 of the largest pulse.
    pub const fn with_gate(mut self, gate: f32) -> Result<Self, ConfigError> {
        self.gate = valid!(GATE.number(gate));
        Ok(self)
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
        // Beyond either end this is `None`, which is less than any height.
        let height = |place: usize| counted.pulses().nth(place).map(|pulse| pulse.height);
        let step = usize::from(self.step);
        while let Some(taller) = [place.wrapping_add(step), place.wrapping_sub(step)]
            .into_iter()
            .find(|&neighbour| height(neighbour) > height(place))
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
        let counted = Counted::new(sweep, self.gate)?;
        let start = round(self.start * counted.last()) as usize;
        let top = self.climb(&counted, start);
        counted.estimate(0.0, top as f32)
    }
}

impl Listed for HillClimb {
    const NAME: &'static str = "hill-climb";
    const SUMMARY: &'static str = "mean at the peak that a climb over the pulses reaches, systolic at the first counted pulse";
    const SOURCE: &'static str = "a reconstruction of the method named in İlhan 2019";
    const PARAMETERS: &'static [Parameter] = &[GATE, START, STEP];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        Some(Value::Number(match name {
            "gate" => self.gate,
            "start" => self.start,
            "step" => self.step.into(),
            _ => return None,
        }))
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match name {
            "gate" => self.with_gate(GATE.number_from(value)?),
            "start" => self.with_start(START.number_from(value)?),
            "step" => self.with_step(STEP.whole_from(value)?),
            _ => Err(unknown_parameter("gate, start or step")),
        }
    }
}
