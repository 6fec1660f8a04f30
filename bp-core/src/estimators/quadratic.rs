//! İlhan's curve-fitting method.

use super::counted::{COUNTING, Counted, Counting, GATE, RISE, SMOOTHING};
use super::defaults::{Defaults, PRESET};
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use super::polynomial::Polynomial;
use crate::error::ConfigError;
use crate::estimate::{Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::sweep::Sweep;

const DEGREE: Parameter = Parameter {
    name: "degree",
    help: "2 for the paper's parabola, 3 for the cubic that it also tried",
    domain: Domain::Whole { min: 2, max: 3 },
};

const PRESETS: Defaults<Quadratic> = Defaults([Quadratic::DEFAULT, Quadratic::FIRST_RELEASE]);

/// A parabola is fitted to pulse height against pulse number. Mean pressure M is the cuff pressure
/// at its vertex. Systolic S is where the curve is lowest before the vertex, which for a parabola
/// is the first counted pulse. Diastolic is (3M - S) / 2.
///
/// İ. İlhan, *Development of Blood Pressure Measurement Device Using The Curve Fitting Method*,
/// 2019, section 3.3.
///
/// # Departures from the paper
///
/// - It does not say which pulses count, though that decides S, so this is calibrated. They are the
///   unbroken run about the largest pulse L that reaches max(gate × L, F + rise × (L − F)). F is the
///   smallest pulse above the peak, up to 0.35 L: a cuff shows pulses far above systolic, and the
///   paper's table 1 has no such tail. Heights are smoothed for this choice, but not for the fit.
/// - When no pulse above the peak is under half the largest, the sweep began under systolic and is
///   refused. When its very first pulse counts, S may only show how far the cuff was pumped, and the
///   estimate carries the doubt [`Reason::InflateHigher`].
/// - Accepted beats are numbered from the high-pressure end, also in an inflation. The pressure at
///   the vertex is interpolated between them.
/// - Heights are foot to peak, where the paper takes the peaks of a 4 Hz high-pass.
///
/// # Example
///
/// ```
/// use bp_core::estimators::Quadratic;
/// use bp_core::{Beat, Direction, Estimator, MmHg, Sweep};
///
/// let heights = [0.1, 1.4, 2.4, 3.0, 3.2, 3.0, 2.4, 1.4, 0.1];
/// let beats = (0..).zip(heights).map(|(second, height): (u8, _)| {
///     Beat::new(second.into(), MmHg(140.0 - 10.0 * f32::from(second)), MmHg(height))
/// });
/// let beats = beats.collect::<Result<Vec<_>, _>>()?;
///
/// let estimate = Quadratic::DEFAULT.estimate(&Sweep::new(Direction::Deflation, &beats)?)?;
/// assert_eq!(estimate.systolic, MmHg(130.0));
/// assert!((estimate.mean.0 - 100.0).abs() < 0.01);
/// assert!((estimate.diastolic.0 - 85.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Quadratic {
    degree: u8,
    counting: Counting,
}

impl Quadratic {
    /// The paper's parabola, with the counting calibrated on simulated subjects.
    pub const DEFAULT: Self = Self {
        degree: 2,
        counting: Counting {
            gate: 0.38,
            rise: 0.27,
            smoothing: 11,
            outermost: false,
        },
    };
    /// Counts from the first to the last pulse that reach 0.2 of the largest, which admits the whole
    /// of the paper's table 1. On a cuff's own pulse heights it reads systolic much too high.
    pub const FIRST_RELEASE: Self = Self {
        degree: 2,
        counting: Counting::FIRST_RELEASE,
    };

    /// With degree 2, or 3 for the cubic of the paper's section 4.
    pub const fn with_degree(mut self, degree: u8) -> Result<Self, ConfigError> {
        self.degree = valid!(DEGREE.whole(degree));
        Ok(self)
    }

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
}

impl Default for Quadratic {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for Quadratic {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let counted = Counted::new(sweep, &self.counting)?;
        let numbered = counted.pulses().enumerate();
        let heights = numbered.map(|(place, pulse)| (place as f32, pulse.height().0));
        let curve = Polynomial::fit(heights, self.degree).ok_or(Reason::NoFit)?;
        let vertex = curve.highest(0.0, counted.last());
        let lowest = curve.lowest(0.0, vertex);
        counted.estimate(lowest, vertex)
    }
}

impl Listed for Quadratic {
    const NAME: &'static str = "quadratic";
    const SUMMARY: &'static str =
        "mean at the vertex of a parabola through the pulses, systolic at the first counted pulse";
    const SOURCE: &'static str = "İlhan 2019";
    const PARAMETERS: &'static [Parameter] = &[DEGREE, GATE, RISE, SMOOTHING, COUNTING, PRESET];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "degree" => Some(Value::Number(self.degree.into())),
            "preset" => PRESETS.name_of(self),
            _ => self.counting.get(name),
        }
    }

    fn with(mut self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        let unknown = unknown_parameter("degree, gate, rise, smoothing, counting or preset");
        match name {
            "degree" => self.with_degree(DEGREE.whole_from(value)?),
            "preset" => PRESETS.named(value),
            _ => self.counting.set(name, value, unknown).map(|()| self),
        }
    }
}
