//! One simulated measurement, as a plain value.

use bp_core::{ConfigError, MmHg};

use crate::common::random::Seed;
use crate::common::time::STEP_S;
use crate::common::wave::mix;
use crate::physics::arm::{Arm, Vessel};
use crate::physics::cuff::Cuff;
use crate::physics::movement::Movement;
use crate::physics::sensor::Sensor;
use crate::physics::sound::Sound;
use crate::physics::subject::{Subject, Waveform};
use crate::script::{Operator, Profile, Script};

/// The most blood that a script can allow for, as a share of the cuff's air.
const LARGEST_LUMEN: f32 = 0.1;

/// Everything that decides a recording. Take one from a [`Scenario`](crate::Scenario) and change
/// any part; it is validated when a rig or a recording is made from it.
///
/// The lifetime is that of replayed intervals or a replayed waveform, and `'static` without them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Case<'a> {
    /// Fixes the beats and all noise.
    pub seed: Seed,
    /// The circulation.
    pub subject: Subject<'a>,
    /// The arm.
    pub arm: Arm,
    /// The cuff, pump and valves.
    pub cuff: Cuff,
    /// The pressure sensor.
    pub sensor: Sensor,
    /// The arm's movement.
    pub movement: Movement,
    /// What a microphone would hear.
    pub sound: Sound,
    /// The cycle that a recording plays. A [`Rig`](crate::Rig) ignores it.
    pub script: Script,
}

impl<'a> Case<'a> {
    /// Names the first impossible setting, with its valid range.
    pub fn validate(&self) -> Result<(), ConfigError> {
        self.validate_physics()?;
        // A script steers blind, and knows the arm only roughly.
        let most_ml = self.cuff.air_ml * LARGEST_LUMEN;
        ConfigError::in_range("lumen (mL) for this cuff", self.arm.lumen_ml, 0.0, most_ml)?;
        self.script.validate(&self.subject)
    }

    pub(crate) fn validate_physics(&self) -> Result<(), ConfigError> {
        self.subject.validate()?;
        self.arm.validate()?;
        self.cuff.validate()?;
        self.sensor.validate()?;
        self.movement.validate()?;
        self.sound.validate()
    }

    /// Drives the artery with a recorded pressure. The subject's usual pressures and pulse become
    /// the waveform's, so that the script's levels follow it. The arm stays as it is;
    /// [`Scenario::replaying`](crate::Scenario::replaying) draws one that suits the waveform.
    pub fn replay(&mut self, waveform: Waveform<'a>) {
        self.subject.replay(waveform);
    }

    /// The height of a usual beat's pulse with the cuff held at `pressure`, as the papers work it
    /// out: without viscosity, or the pulse's own push back on the artery. Recorded pulses are
    /// somewhat smaller.
    pub fn static_pulse(&self, pressure: MmHg) -> MmHg {
        let vessel = Vessel::new(&self.arm, &self.subject);
        let volume = |arterial: MmHg| vessel.volume_ml(arterial.0, pressure.0);
        let stroke_ml = volume(self.subject.systolic) - volume(self.subject.diastolic);
        MmHg(stroke_ml / self.cuff.compliance(pressure))
    }

    /// Scales the lumen so that the largest [`static_pulse`](Self::static_pulse) is `height`.
    /// A bottle stays a bottle.
    pub fn set_largest_pulse(&mut self, height: MmHg) {
        let largest = self.largest_pulse().0;
        if largest > 0.0 {
            self.arm.lumen_ml *= height.0 / largest;
        }
    }

    /// The largest [`static_pulse`](Self::static_pulse) between diastolic and systolic.
    pub(crate) fn largest_pulse(&self) -> MmHg {
        const POINTS: u8 = 24;
        let (low, high) = (self.subject.diastolic.0, self.subject.systolic.0);
        let largest = (0..=POINTS)
            .map(|i| MmHg(mix(low, high, f32::from(i) / f32::from(POINTS))))
            .map(|pressure| self.static_pulse(pressure).0)
            .fold(0.0, f32::max);
        MmHg(largest)
    }

    /// Shrinks a lumen that is too large for a script or for an arm.
    pub(crate) fn limit_lumen(&mut self) {
        let most_ml = (self.cuff.air_ml * LARGEST_LUMEN).min(Arm::LARGEST_LUMEN_ML);
        self.arm.lumen_ml = self.arm.lumen_ml.min(most_ml);
    }

    /// The second at which the sweep passes `pressure`, to within a few mmHg; `None` if it does not.
    pub fn time_at(&self, pressure: MmHg) -> Option<f32> {
        self.validate().ok()?;
        let mut operator = self.operator();
        let rising = self.script.profile == Profile::Inflating;
        let mut steps = 0_u32;
        loop {
            let before = operator.pressure();
            operator.next()?;
            steps += 1;
            let after = operator.pressure();
            let passed = if rising {
                before..=after
            } else {
                after..=before
            };
            if operator.is_sweeping() && passed.contains(&pressure.0) {
                return Some(steps as f32 * STEP_S);
            }
        }
    }

    pub(crate) fn operator(&self) -> Operator {
        Operator::new(
            &self.script,
            &self.subject,
            &self.arm,
            &self.cuff,
            self.seed,
        )
    }
}
