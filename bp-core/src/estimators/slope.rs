//! The slope-based method.

use super::curve::{Curve, DEFAULT_DEGREE, END_BEATS};
use super::defaults::{Defaults, PRESET};
use super::hump::Hump;
use super::ordered::ordered;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use super::polynomial::MAX_DEGREE;
use super::pulses::Pulses;
use crate::error::ConfigError;
use crate::estimate::{Estimate, Estimator};
use crate::reason::{Reason, Refusal};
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
const CUTOFF: Parameter = Parameter {
    name: "cutoff",
    help: "the tails under this share of the largest pulse are left out of the fit",
    // Real pulses at systolic are 0.35 of the largest or more. A higher cutoff would leave out the
    // inflection, and turn the method into a fixed ratio.
    domain: Domain::Number { min: 0.0, max: 0.3 },
};
const EDGE: Parameter = Parameter {
    name: "edge",
    help: "what becomes of a curve that is steepest where the search ends",
    domain: Domain::Choice(&["doubt", "refuse"]),
};

/// The tails are found on means over this many mmHg to each side. That takes in the next beats of
/// the usual bleed, so that one weak beat is no tail.
const TAIL_SMOOTHING: u8 = 6;

const PRESETS: Defaults<Slope> = Defaults([Slope::DEFAULT, Slope::FIRST_RELEASE]);

/// A polynomial is fitted to the pulse heights. Mean pressure is at its peak. Systolic and diastolic
/// are its inflection points, where it is steepest above and below the peak.
///
/// This is the slope-based method of the Cardiospy program: Vágner, Vámosi and Juhász,
/// *Visualization and Off-line Processing of Blood Pressure Signals*, 2014, sections 2 and 3. They
/// found that fixed ratios work better.
///
/// # Departures from the paper
///
/// - It gives no degree, and does not say which beats are fitted. Both are calibrated. Long flat
///   tails would use up the polynomial's turns, so the fit ends two beats after the pulses have fallen
///   under a cutoff. It needs three beats more than its degree.
/// - The curve is fitted and differentiated against cuff pressure, so that an uneven bleed does not
///   move the steepest point.
/// - A polynomial's ends swing, so the search leaves out the two outermost beats on each side. A
///   curve that is steepest where the search ends is read there, with a doubt: the sweep's
///   [`InflateHigher`](Reason::InflateHigher) or [`DeflateLower`](Reason::DeflateLower), or
///   [`OddEnvelope`](Reason::OddEnvelope) where the cutoff ended it.
/// - A sweep is refused when no pulse above the peak is under half the largest, or when the peak lies
///   among the outermost beats.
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
/// let closely = Slope::DEFAULT.with_degree(8)?;
/// let estimate = closely.estimate(&Sweep::new(Direction::Deflation, &beats)?)?;
/// assert!((estimate.systolic.0 - 120.0).abs() < 1.0);
/// assert!((estimate.diastolic.0 - 80.0).abs() < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Slope {
    degree: u8,
    cutoff: f32,
    refuses_edge: bool,
}

// The cutoff is checked when it is set, so it is never NaN.
impl Eq for Slope {}

impl Slope {
    /// Calibrated on simulated subjects.
    pub const DEFAULT: Self = Self {
        degree: 5,
        cutoff: 0.3,
        refuses_edge: false,
    };
    /// Degree 6 through every beat, refusing a curve that is steepest where the search ends.
    pub const FIRST_RELEASE: Self = Self {
        degree: DEFAULT_DEGREE,
        cutoff: 0.0,
        refuses_edge: true,
    };

    /// With a polynomial of degree 4 to 8.
    pub const fn with_degree(mut self, degree: u8) -> Result<Self, ConfigError> {
        self.degree = valid!(DEGREE.whole(degree));
        Ok(self)
    }

    /// Leaving out the tails under this share, from 0 to 0.3, of the largest pulse.
    pub const fn with_cutoff(mut self, share: f32) -> Result<Self, ConfigError> {
        self.cutoff = valid!(CUTOFF.number(share));
        Ok(self)
    }

    /// Refusing a curve that is steepest where the search ends, or else doubting it.
    #[must_use]
    pub const fn with_edge_refused(mut self, refused: bool) -> Self {
        self.refuses_edge = refused;
        self
    }

    /// The pulses to fit, and why the search would end early above and below the peak.
    // Not inlined, so that its working space has left the stack before the fit.
    #[inline(never)]
    fn fitted<'a>(&self, sweep: &Sweep<'a>) -> Result<(Pulses<'a>, [Reason; 2]), Refusal> {
        let all = Pulses::of(sweep);
        let hump = Hump::of(&all, TAIL_SMOOTHING)?;
        if !self.refuses_edge && hump.starts_under_systolic() {
            return Err(Reason::InflateHigher.into());
        }
        let (first, last) = hump.run(all.heights(TAIL_SMOOTHING), self.cutoff * hump.largest);
        let (first, last) = (first.saturating_sub(END_BEATS), last + END_BEATS);
        let why = |cut_off, reason| if cut_off { Reason::OddEnvelope } else { reason };
        let ends = [
            why(first > 0, Reason::InflateHigher),
            why(last + 1 < hump.count, Reason::DeflateLower),
        ];
        Ok((all.between(first, last), ends))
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
        let (pulses, [above, below]) = self.fitted(sweep)?;
        let curve = Curve::fit(pulses, self.degree)?;
        let steady = &curve.steady;
        let mean = steady.inside(curve.peak)?;
        let rise = curve.height.derivative();
        let systolic = rise.lowest(mean, steady.high);
        let diastolic = rise.highest(steady.low, mean);
        if self.refuses_edge {
            steady.inside(systolic)?;
            steady.inside(diastolic)?;
        }
        let mut estimate = ordered(systolic, mean, diastolic)?;
        estimate.doubts = (estimate.doubts)
            .with_if(systolic >= steady.high, above)
            .with_if(diastolic <= steady.low, below);
        Ok(estimate)
    }
}

impl Listed for Slope {
    const NAME: &'static str = "slope";
    const SUMMARY: &'static str = "systolic and diastolic where a fitted envelope is steepest";
    const SOURCE: &'static str = "Vágner et al. 2014 (Cardiospy)";
    const PARAMETERS: &'static [Parameter] = &[DEGREE, CUTOFF, EDGE, PRESET];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        match name {
            "degree" => Some(Value::Number(self.degree.into())),
            "cutoff" => Some(Value::Number(self.cutoff)),
            "edge" => Some(Value::Choice(if self.refuses_edge {
                "refuse"
            } else {
                "doubt"
            })),
            "preset" => PRESETS.name_of(self),
            _ => None,
        }
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match (name, value) {
            ("degree", _) => self.with_degree(DEGREE.whole_from(value)?),
            ("cutoff", _) => self.with_cutoff(CUTOFF.number_from(value)?),
            ("edge", Value::Choice("doubt")) => Ok(self.with_edge_refused(false)),
            ("edge", Value::Choice("refuse")) => Ok(self.with_edge_refused(true)),
            ("edge", _) => Err(EDGE.must_be("doubt or refuse")),
            ("preset", _) => PRESETS.named(value),
            _ => Err(unknown_parameter("degree, cutoff, edge or preset")),
        }
    }
}
