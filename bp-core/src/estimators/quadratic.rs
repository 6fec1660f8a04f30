//! İlhan's curve-fitting method.

use super::counted::{Counted, DEFAULT_GATE, GATE};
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

/// A parabola is fitted to pulse height against pulse number. Mean pressure M is the cuff pressure
/// at its vertex. Systolic S is where the curve is lowest before the vertex, which for a parabola
/// is the first counted pulse. Diastolic is (3M - S) / 2.
///
/// İ. İlhan, *Development of Blood Pressure Measurement Device Using The Curve Fitting Method*,
/// 2019, section 3.3.
///
/// # Departures from the paper
///
/// - It does not say which pulses count, though that decides S. Here they run from the first to the
///   last that reach a gate, by default 0.2 of the largest, which admits the whole of its table 1.
/// - When the sweep's very first pulse counts, S may only show how far the cuff was pumped. The
///   estimate then carries the doubt [`Reason::InflateHigher`], and is refused if that pulse is at
///   least half the largest.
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
    gate: f32,
}

impl Quadratic {
    /// A parabola, with a gate of 0.2.
    pub const DEFAULT: Self = Self {
        degree: 2,
        gate: DEFAULT_GATE,
    };

    /// With degree 2, or 3 for the cubic of the paper's section 4.
    pub const fn with_degree(mut self, degree: u8) -> Result<Self, ConfigError> {
        self.degree = valid!(DEGREE.whole(degree));
        Ok(self)
    }

    /// With a gate from 0 to 0.9 of the largest pulse.
    pub const fn with_gate(mut self, gate: f32) -> Result<Self, ConfigError> {
        self.gate = valid!(GATE.number(gate));
        Ok(self)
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
        let counted = Counted::new(sweep, self.gate)?;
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
    const PARAMETERS: &'static [Parameter] = &[DEGREE, GATE];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "degree" => Some(Value::Number(self.degree.into())),
            "gate" => Some(Value::Number(self.gate)),
            _ => None,
        }
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match name {
            "degree" => self.with_degree(DEGREE.whole_from(value)?),
            "gate" => self.with_gate(GATE.number_from(value)?),
            _ => Err(unknown_parameter("degree or gate")),
        }
    }
}
