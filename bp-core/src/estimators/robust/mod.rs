//! The default estimator, and the [`Model`] behind it.

mod finding;
mod fitted;
mod flanks;
mod model;
mod profile;
mod pulse_shape;
mod sounds;

pub use self::finding::INTERVAL_SDS;
pub use self::model::{Errors, Model, Shifts, Terms, Weights};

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
/// Wide enough for any cuff that is worth calibrating.
const SHIFTS: Domain = Domain::Number {
    min: -0.3,
    max: 0.3,
};
const SYSTOLIC_SHIFT: Parameter = Parameter {
    name: "systolic-shift",
    help: "the fraction of the pulse pressure that is added to the envelope's systolic, for a cuff of your own",
    domain: SHIFTS,
};
const DIASTOLIC_SHIFT: Parameter = Parameter {
    name: "diastolic-shift",
    help: "the same for diastolic",
    domain: SHIFTS,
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
///    lower flank's steepest point and by the pulses' shape: see [`Shifts`].
/// 3. A flank that the sweep cut short is extended at the usual slope, at a cost in certainty.
/// 4. Sounds count only on the upstroke of a cuff pulse. Their first and last are weighed against
///    the envelope's answer by their variances, and silence between them changes nothing.
///
/// A reading whose interval reaches over the tolerance is [`Uncertain`](Reason::Uncertain). Mean
/// pressure is diastolic plus 0.38 of the pulse pressure. The method is this project's own. Its
/// [`Model`] is fitted to simulated subjects and checked against home monitors, not clinically.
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
    /// Systolic, then diastolic.
    shifts: [f32; 2],
}

impl Robust {
    /// A tolerance of 13 mmHg, which makes an acceptable reading that is 15 off a rarity.
    pub const DEFAULT: Self = Self {
        tolerance: 13.0,
        shifts: [0.0; 2],
    };

    /// With readings acceptable while both intervals reach no further than `reach` to each side.
    pub const fn with_tolerance(mut self, reach: MmHg) -> Result<Self, ConfigError> {
        self.tolerance = valid!(TOLERANCE.number(reach.0));
        Ok(self)
    }

    /// With this fraction of the pulse pressure, from -0.3 to 0.3, added to the envelope's systolic.
    pub const fn with_systolic_shift(mut self, fraction: f32) -> Result<Self, ConfigError> {
        self.shifts[0] = valid!(SYSTOLIC_SHIFT.number(fraction));
        Ok(self)
    }

    /// The same for diastolic.
    pub const fn with_diastolic_shift(mut self, fraction: f32) -> Result<Self, ConfigError> {
        self.shifts[1] = valid!(DIASTOLIC_SHIFT.number(fraction));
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
        self.read(&Model::FITTED, sweep)
    }

    fn basis(&self) -> Basis {
        Basis::Both
    }

    fn judges_envelope(&self) -> bool {
        true
    }
}

impl Estimator for Model {
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        Robust::DEFAULT.read(self, sweep)
    }

    fn basis(&self) -> Basis {
        Robust::DEFAULT.basis()
    }

    fn judges_envelope(&self) -> bool {
        Robust::DEFAULT.judges_envelope()
    }
}

impl Model {
    /// What the envelope shows of systolic and diastolic, for fitting a model.
    pub fn envelope_terms(sweep: &Sweep<'_>) -> Result<[Terms; 2], Refusal> {
        let mut profile = Profile::EMPTY;
        profile.fit(sweep)?;
        flanks::read(&profile, sweep)
    }

    /// What the sounds show of them, near the answer that this model takes from the `envelope`.
    pub fn sound_terms(&self, sweep: &Sweep<'_>, envelope: &[Terms; 2]) -> [Option<Terms>; 2] {
        sounds::read(sweep, &self.findings(envelope), self.audible_percent)
    }

    /// Improves what the envelope has `found`, where the sweep has clear sounds.
    #[inline(never)]
    fn join_sounds(&self, sweep: &Sweep<'_>, found: &mut [Finding; 2]) {
        let heard = sounds::read(sweep, found, self.audible_percent);
        for ((finding, terms), weights) in found.iter_mut().zip(&heard).zip(&self.sounds) {
            if let Some(terms) = terms {
                *finding = finding.join(weights.finding(terms));
            }
        }
    }

    fn findings(&self, [upper, lower]: &[Terms; 2]) -> [Finding; 2] {
        let [systolic, diastolic] = &self.envelope;
        [systolic.finding(upper), diastolic.finding(lower)]
    }
}

impl Robust {
    #[inline(always)]
    fn read(&self, model: &Model, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        // Separate calls, so that their working spaces share the stack.
        let mut profile = Profile::EMPTY;
        profile.fit(sweep)?;
        self.conclude(model, sweep, &profile)
    }

    /// The envelope's two findings.
    #[inline(never)]
    fn felt(
        &self,
        model: &Model,
        sweep: &Sweep<'_>,
        profile: &Profile,
    ) -> Result<[Finding; 2], Refusal> {
        let terms = flanks::read(profile, sweep);
        let mut found = model.findings(terms.as_ref().map_err(|refusal| *refusal)?);
        let pulse_pressure = found[0].value - found[1].value;
        for (finding, shift) in found.iter_mut().zip(self.shifts) {
            finding.value += shift * pulse_pressure;
        }
        Ok(found)
    }

    #[inline(never)]
    fn conclude(
        &self,
        model: &Model,
        sweep: &Sweep<'_>,
        profile: &Profile,
    ) -> Result<Estimate, Refusal> {
        let mut found = self.felt(model, sweep, profile)?;
        model.join_sounds(sweep, &mut found);
        let [systolic, diastolic] = found;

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
    const PARAMETERS: &'static [Parameter] = &[TOLERANCE, SYSTOLIC_SHIFT, DIASTOLIC_SHIFT];
    const INITIAL: Self = Self::DEFAULT;

    fn get(&self, name: &str) -> Option<Value<'static>> {
        Some(Value::Number(match name {
            "tolerance" => self.tolerance,
            "systolic-shift" => self.shifts[0],
            "diastolic-shift" => self.shifts[1],
            _ => return None,
        }))
    }

    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        match name {
            "tolerance" => self.with_tolerance(MmHg(TOLERANCE.number_from(value)?)),
            "systolic-shift" => self.with_systolic_shift(SYSTOLIC_SHIFT.number_from(value)?),
            "diastolic-shift" => self.with_diastolic_shift(DIASTOLIC_SHIFT.number_from(value)?),
            _ => Err(unknown_parameter(
                "tolerance, systolic-shift or diastolic-shift",
            )),
        }
    }
}
