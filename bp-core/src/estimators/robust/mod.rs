//! The default estimator.

mod finding;
mod flanks;
mod profile;
mod sounds;

use self::finding::Finding;
use self::profile::Profile;
use super::ordered::ordered;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use crate::error::ConfigError;
use crate::estimate::{Band, Basis, Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::sweep::Sweep;
use crate::units::MmHg;

const TOLERANCE: Parameter = Parameter {
    name: "tolerance",
    help: "a reading is acceptable while both 95% intervals reach no further than this, in mmHg",
    domain: Domain::Number {
        min: 3.0,
        max: 30.0,
    },
};

/// Where in the pulse pressure the mean lies at the upper arm.
const FORM_FACTOR: f32 = 0.38;
/// Past this reach of an interval, in mmHg, a reading says nothing.
const USELESS_REACH: f32 = 30.0;

/// Reads both flanks of a robustly fitted envelope, joins that with the Korotkoff sounds when there
/// is a microphone, and gives each pressure a 95% interval as its [`Band`].
///
/// 1. Each pulse is corrected for the time that the heart had to fill. A smoothing spline is fitted
///    through them under a Cauchy loss, so a disturbed beat loses its weight.
/// 2. Systolic and diastolic are the mean pressure at which a flank passes through a whole band of
///    ratios. That is an area, so it moves smoothly where a first crossing would jump. The systolic
///    band is taken above the pulses that persist past systolic. Both are then corrected by the
///    flanks' slopes, which show how stiff the artery is.
/// 3. A flank that the sweep cut short is extended at the usual slope, at a cost in certainty.
/// 4. Sounds count only on the upstroke of a cuff pulse. Their first and last are weighed against
///    the envelope's answer by their variances, and silence between them changes nothing.
///
/// A reading whose interval reaches over the tolerance is [`Uncertain`](Reason::Uncertain). Mean
/// pressure is diastolic plus 0.38 of the pulse pressure. The method is this project's own. Its
/// constants were tuned on simulated subjects and checked against home monitors, not clinically.
///
/// # Example
///
/// ```
/// use bp_core::estimators::Robust;
/// use bp_core::{Beat, Direction, Limits, MmHg, Sweep, assess};
///
/// let beats = (0..=40_u8).map(f32::from).map(|second| {
///     let cuff = 170.0 - 3.0 * second;
///     let height = 0.8 + 3.0 * (-((cuff - 94.0) / 23.0).powi(2)).exp();
///     Beat::new(second, MmHg(cuff), MmHg(height))
/// });
/// let beats = beats.collect::<Result<Vec<_>, _>>()?;
///
/// let reading = assess(&Robust::DEFAULT, &Sweep::new(Direction::Deflation, &beats)?, &Limits::ADULT)?;
/// assert!(reading.band.is_some_and(|band| band.holds(MmHg(120.0), MmHg(80.0))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Robust {
    tolerance: f32,
}

impl Robust {
    /// A tolerance of 12 mmHg, which makes an acceptable reading that is 15 off a rarity.
    pub const DEFAULT: Self = Self { tolerance: 12.0 };

    /// With readings acceptable while both intervals reach no further than `reach` to each side.
    pub const fn with_tolerance(mut self, reach: MmHg) -> Result<Self, ConfigError> {
        self.tolerance = valid!(TOLERANCE.number(reach.0));
        Ok(self)
    }
}

impl Default for Robust {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Estimator for Robust {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        // Two calls, so that their working spaces share the stack.
        let mut profile = Profile::EMPTY;
        profile.fit(sweep)?;
        self.conclude(sweep, &profile)
    }

    fn basis(&self) -> Basis {
        Basis::Both
    }

    fn judges_envelope(&self) -> bool {
        true
    }
}

impl Robust {
    #[inline(never)]
    fn conclude(&self, sweep: &Sweep<'_>, profile: &Profile) -> Result<Estimate, Refusal> {
        let [systolic, diastolic] = sounds::refine(sweep, flanks::read(profile, sweep)?);

        if !sweep
            .beats()
            .any(|beat| beat.pressure().0 >= systolic.value)
        {
            return Err(Reason::InflateHigher.into());
        }
        let mean = diastolic.value + FORM_FACTOR * (systolic.value - diastolic.value);
        let mut estimate = ordered(systolic.value, mean, diastolic.value)?;
        let reach = systolic.reach().max(diastolic.reach());
        if reach > USELESS_REACH {
            return Err(Reason::Uncertain.into());
        }
        estimate.doubts = systolic
            .doubts
            .union(diastolic.doubts)
            .with_if(reach > self.tolerance, Reason::Uncertain);
        let [systolic, diastolic] = [systolic, diastolic].map(Finding::interval);
        Ok(estimate.within(Band::new(systolic, diastolic)))
    }
}

impl Listed for Robust {
    const NAME: &'static str = "robust";
    const SUMMARY: &'static str =
        "both flanks of a robustly fitted envelope, and the sounds, with a 95% interval";
    const SOURCE: &'static str = "this project";
    const PARAMETERS: &'static [Parameter] = &[TOLERANCE];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        (name == TOLERANCE.name).then_some(Value::Number(self.tolerance))
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match name {
            "tolerance" => self.with_tolerance(MmHg(TOLERANCE.number_from(value)?)),
            _ => Err(unknown_parameter(TOLERANCE.name)),
        }
    }
}
