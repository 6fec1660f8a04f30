//! How a measurement is made.

use bp_core::{ConfigError, Limits, MmHg};

use crate::safety::SafetyLimits;

/// The highest target is this share of the safety limit, which leaves room to stop the pump.
const HIGHEST_TARGET: f32 = 0.9;

/// A leak test has no pulses to allow for, and may go to this share.
const HIGHEST_TEST: f32 = 0.97;

/// A target is at least this multiple of systolic.
const MARGIN_FACTOR: f32 = 1.19;

/// How high the cuff is inflated at first. If that proves too low, it is inflated again.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Target {
    /// To this pressure.
    Fixed(MmHg),
    /// Until the pulses seen on the way up have faded. Without any, to the profile's usual pressure.
    FromPulses,
    /// To a margin above the last reading's systolic. Without one, as `FromPulses`.
    FromLastReading,
}

/// How the pressure is swept.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// Down at the bleed rate, through a proportional valve. Where the valve cannot give that rate in
    /// the cuff at hand, down in steps.
    Regulated,
    /// Down through an on/off valve that stays open, at whatever rate its orifice gives.
    Orifice,
    /// Down in steps of this height, each held for at least two beats of a slow pulse. Any valve can do it.
    Stepped(MmHg),
    /// Up slowly, which needs a pump whose speed can be set. When that gives no acceptable reading,
    /// down as `Regulated`.
    WhileInflating,
}

/// A patient profile and the choices within it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Settings {
    pub(super) safety: SafetyLimits,
    pub(super) limits: Limits,
    pub(super) target: Target,
    pub(super) method: Method,
    /// In mmHg/s.
    pub(super) bleed_rate: f32,
    pub(super) inflation_rate: f32,
    /// In mmHg: the target when nothing is known, the highest one, how far above systolic it should be, and the
    /// lowest end of a sweep.
    pub(super) usual_target: f32,
    pub(super) ceiling: f32,
    pub(super) margin: f32,
    pub(super) bottom: f32,
    pub(super) stop_early: bool,
    /// The bleed valve's duty before the regulator has learnt the cuff.
    pub(super) first_bleed: f32,
    /// The height in mmHg of steps that the controller chooses by itself, and the least time on a level.
    usual_step: f32,
    shortest_hold_ms: u32,
    /// The pump's flow into an empty cuff, in mL/s.
    pub(super) pump_ml_s: f32,
}

impl Settings {
    /// For adults: inflates by the pulses or else to 160 mmHg, bleeds at 3 mmHg/s, and stops once
    /// the reading is certain.
    pub const ADULT: Self = Self {
        safety: SafetyLimits::ADULT,
        limits: Limits::ADULT,
        target: Target::FromPulses,
        method: Method::Regulated,
        bleed_rate: 3.0,
        inflation_rate: 14.0,
        usual_target: 160.0,
        ceiling: 300.0,
        margin: 24.0,
        bottom: 28.0,
        stop_early: true,
        first_bleed: 0.08,
        usual_step: 7.0,
        shortest_hold_ms: 2_200,
        pump_ml_s: 17.0,
    };
    /// For children: as for adults, with a usual target of 135 mmHg and none over 200.
    pub const CHILD: Self = Self {
        safety: SafetyLimits::CHILD,
        limits: Limits::CHILD,
        usual_target: 135.0,
        ceiling: 200.0,
        margin: 23.0,
        bottom: 20.0,
        ..Self::ADULT
    };
    /// For neonates: their own safety limits, a usual target of 100 mmHg, and a gentler pump.
    pub const NEONATE: Self = Self {
        safety: SafetyLimits::NEONATE,
        limits: Limits::NEONATE,
        inflation_rate: 10.0,
        usual_target: 100.0,
        margin: 20.0,
        bottom: 14.0,
        usual_step: 5.0,
        shortest_hold_ms: 1_800,
        ..Self::ADULT
    };

    /// With other safety limits. No target is ever above nine tenths of their highest pressure.
    #[must_use]
    pub const fn with_safety(mut self, safety: SafetyLimits) -> Self {
        self.safety = safety;
        self
    }

    /// With other limits for a plausible reading.
    #[must_use]
    pub const fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// With another first target.
    pub fn with_target(mut self, target: Target) -> Result<Self, ConfigError> {
        if let Target::Fixed(pressure) = target {
            ConfigError::in_range("target (mmHg)", pressure.0, 60.0, self.highest_target())?;
        }
        self.target = target;
        Ok(self)
    }

    /// With another way to sweep.
    pub fn with_method(mut self, method: Method) -> Result<Self, ConfigError> {
        if let Method::Stepped(step) = method {
            ConfigError::in_range("step (mmHg)", step.0, 4.0, 12.0)?;
        }
        self.method = method;
        Ok(self)
    }

    /// With the bleed at 1.5 to 8 mmHg/s.
    pub fn with_bleed_rate(mut self, mmhg_per_s: f32) -> Result<Self, ConfigError> {
        self.bleed_rate = ConfigError::in_range("bleed rate (mmHg/s)", mmhg_per_s, 1.5, 8.0)?;
        Ok(self)
    }

    /// With the pump held to 5 to 40 mmHg/s. Above about 15 too few pulses are seen to choose a target by.
    pub fn with_inflation_rate(mut self, mmhg_per_s: f32) -> Result<Self, ConfigError> {
        self.inflation_rate =
            ConfigError::in_range("inflation rate (mmHg/s)", mmhg_per_s, 5.0, 40.0)?;
        Ok(self)
    }

    /// With the bleed valve first opened to this share. Choose about what gives the bleed rate at
    /// 160 mmHg in the usual cuff; the regulator corrects it within seconds.
    pub fn with_first_bleed(mut self, share: f32) -> Result<Self, ConfigError> {
        self.first_bleed = ConfigError::in_range("first bleed (share)", share, 0.005, 1.0)?;
        Ok(self)
    }

    /// With a pump that delivers this many mL/s into an empty cuff, instead of 17 (one litre a minute).
    /// It serves only to tell a newborn's cuff by how fast it fills.
    pub fn with_pump_flow(mut self, ml_per_s: f32) -> Result<Self, ConfigError> {
        self.pump_ml_s = ConfigError::in_range("pump flow (mL/s)", ml_per_s, 0.5, 200.0)?;
        Ok(self)
    }

    /// With every sweep going down to `bottom`, even when the reading is certain sooner.
    pub fn with_fixed_bottom(mut self, bottom: MmHg) -> Result<Self, ConfigError> {
        self.bottom = ConfigError::in_range("bottom (mmHg)", bottom.0, 14.0, 70.0)?;
        self.stop_early = false;
        Ok(self)
    }

    /// How high the cuff is inflated at first.
    pub const fn target(&self) -> Target {
        self.target
    }

    /// The rate of deflation, in mmHg/s.
    pub const fn bleed_rate(&self) -> f32 {
        self.bleed_rate
    }

    /// How the pressure is swept.
    pub const fn method(&self) -> Method {
        self.method
    }

    /// The limits for a plausible reading.
    pub const fn limits(&self) -> Limits {
        self.limits
    }

    /// The safety limits.
    pub const fn safety(&self) -> SafetyLimits {
        self.safety
    }

    /// The target for a systolic pressure. A higher one has a wider flank above it, so the margin grows.
    pub(super) fn above(&self, systolic: f32) -> f32 {
        (systolic + self.margin).max(systolic * MARGIN_FACTOR)
    }

    pub(super) fn highest_target(&self) -> f32 {
        self.ceiling.min(HIGHEST_TARGET * self.safety.highest().0)
    }

    pub(super) fn highest_test(&self) -> f32 {
        HIGHEST_TEST * self.safety.highest().0
    }

    /// The same, with steps of the profile's own height whatever the method.
    pub(super) const fn in_usual_steps(&self) -> Self {
        Self {
            method: Method::Stepped(MmHg(self.usual_step)),
            ..*self
        }
    }

    /// The height of a step, in mmHg.
    pub(super) const fn step(&self) -> f32 {
        match self.method {
            Method::Stepped(step) => step.0,
            _ => self.usual_step,
        }
    }

    /// The time on a level that gives the bleed rate, unless a slow pulse needs longer.
    pub(super) fn step_hold_ms(&self) -> u32 {
        self.shortest_hold_ms
            .max((1000.0 * self.step() / self.bleed_rate) as u32)
    }

    /// A cycle ends with what it has by this time, a twelfth of the longest time inflated before the
    /// supervisor would end it. That leaves a large cuff longer to empty.
    pub(super) const fn longest_sweep_ms(&self) -> u32 {
        self.safety.inflated_ms - self.safety.release_ms - self.safety.inflated_ms / 12
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::ADULT
    }
}
