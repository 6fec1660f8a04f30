//! The slope-based method.

use super::curve::{Curve, DEFAULT_DEGREE};
use super::ordered::ordered;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use super::polynomial::MAX_DEGREE;
use crate::error::ConfigError;
use crate::estimate::{Estimate, Estimator};
use crate::reason::Refusal;
use crate::sweep::Sweep;

const DEGREE: Parameter = Parameter {
    name: "degree",
    help: "the degree of the polynomial envelope",
    // It takes a quartic to have two inflection points.
    domain: Domain::Whole {
        min: 4,
        max: MAX_DEGREE as u32,
    },
};

/// A polynomial is fitted to the pulse heights. Mean pressure is at its peak. Systolic and diastolic
/// are its inflection points, where it is steepest above and below the peak.
///
/// This is the slope-based method of the Cardiospy program: Vágner, Vámosi and Juhász,
/// *Visualization and Off-line Processing of Blood Pressure Signals*, 2014, sections 2 and 3. They
/// found that fixed ratios work better.
///
/// # Departures from the paper
///
/// - It gives no degree. The default is 6, and a fit needs three beats more than its degree.
/// - The curve is fitted and differentiated against cuff pressure, so that an uneven bleed does not
///   move the steepest point.
/// - A polynomial's ends swing, so the search leaves out the two outermost beats on each side. A
///   curve that is steepest where the search ends gives a refusal.
///
/// # Example
///
/// ```
/// use bp_core::estimators::Slope;
/// use bp_core::{Beat, Direction, Estimator, MmHg, Sweep};
///
/// // A bell about 100 mmHg with an SD of 20 is steepest at 120 and 80.
/// let beats = (0..=40_u8).map(f32::from).map(|second| {
///     let cuff = 140.0 - 2.0 * second;
///     let height = 3.0 * (-0.5 * ((cuff - 100.0) / 20.0).powi(2)).exp();
///     Beat::new(second, MmHg(cuff), MmHg(height))
/// });
/// let beats = beats.collect::<Result<Vec<_>, _>>()?;
///
/// let estimate = Slope::DEFAULT.estimate(&Sweep::new(Direction::Deflation, &beats)?)?;
/// assert!((estimate.systolic.0 - 120.0).abs() < 1.0);
/// assert!((estimate.diastolic.0 - 80.0).abs() < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Slope {
    degree: u8,
}

impl Slope {
    /// Degree 6.
    pub const DEFAULT: Self = Self {
        degree: DEFAULT_DEGREE,
    };

    /// With a polynomial of degree 4 to 8.
    pub const fn with_degree(mut self, degree: u8) -> Result<Self, ConfigError> {
        self.degree = valid!(DEGREE.whole(degree));
        Ok(self)
    }
}

impl Default for Slope {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for Slope {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let curve = Curve::fit(sweep, self.degree)?;
        let steady = &curve.steady;
        let mean = steady.inside(curve.peak)?;
        let rise = curve.height.derivative();
        let systolic = steady.inside(rise.lowest(mean, steady.high))?;
        let diastolic = steady.inside(rise.highest(steady.low, mean))?;
        ordered(systolic, mean, diastolic)
    }
}

impl Listed for Slope {
    const NAME: &'static str = "slope";
    const SUMMARY: &'static str = "systolic and diastolic where a fitted envelope is steepest";
    const SOURCE: &'static str = "Vágner et al. 2014 (Cardiospy)";
    const PARAMETERS: &'static [Parameter] = &[DEGREE];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        (name == DEGREE.name).then_some(Value::Number(self.degree.into()))
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        if name == DEGREE.name {
            self.with_degree(DEGREE.whole_from(value)?)
        } else {
            Err(unknown_parameter(DEGREE.name))
        }
    }
}
