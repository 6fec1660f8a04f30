//! The artery in its tissue: the middle that the cuff shuts, and the upper edge that it cannot.

use bp_core::{ConfigError, MmHg};
use libm::sqrtf;

use super::law::{ArteryLaw, Curve};
use crate::common::time::{STEP_S, lag};
use crate::common::validate::ranges;
use crate::common::wave::ease;
use crate::physics::subject::Subject;

/// The transmural pressure at which an artery holds [`Arm::lumen_ml`], in mmHg.
const FULL: f32 = 100.0;
/// Under the cuff's edge the tissue passes on this share of cuff pressure, give or take the second.
const TAPER: [f32; 2] = [0.68, 0.26];
/// The least width of the edge's collapse, in mmHg.
const EDGE_WIDTH: f32 = 3.0;
/// Blood that is stopped at the shut artery swells the stump above it. This is that swelling for
/// a pressure one mean above the mean, in edge volumes.
const STUMP: f32 = 2.0;
/// The stump swells over a knee of this share of the mean pressure.
const STUMP_KNEE: f32 = 0.06;
/// A cuff under this pressure in mmHg is too slack to feel the whole of the arm.
const GRIP: f32 = 25.0;

/// The forearm's arteries drain in this many seconds, and are full under this cuff pressure in mmHg.
const DRAIN_S: f32 = 1.0;
const SLACK: f32 = 2.0;

/// The arm under the cuff.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Arm {
    /// The artery's law.
    pub law: ArteryLaw,
    /// The negative transmural pressure over which the artery shuts. Stiffer is wider.
    pub collapse: MmHg,
    /// The positive transmural pressure over which it fills. Stiffer is wider.
    pub distension: MmHg,
    /// Blood under the cuff at a transmural pressure of 100 mmHg. Zero is no arm at all.
    pub lumen_ml: f32,
    /// The share of the artery's volume change that the tissue loses on the way to the cuff.
    pub tissue_loss: f32,
    /// The share of cuff pressure that reaches the artery. Under 1, every method reads high.
    pub transmission: f32,
    /// The time constant of the wall's and the tissue's viscosity.
    pub viscosity_s: f32,
    /// Blood under the cuff's upper edge, as a share of the lumen. It never shuts, and gives the
    /// pulses above systolic.
    pub edge: f32,
    /// Until the cuff has shut the artery once, the forearm's full vessels hold it open between beats,
    /// by this share of the way to systolic. So diastolic shows higher while inflating: by 6.7 mmHg,
    /// about 0.14, with systolic unchanged, in Zheng, Pan and Murray 2013 (PMID 23924706).
    pub back_pressure: f32,
}

impl Arm {
    pub(crate) const LARGEST_LUMEN_ML: f32 = 30.0;
    pub(crate) const LARGEST_EDGE: f32 = 2.0;
    /// In mmHg.
    pub(crate) const WIDEST_COLLAPSE: f32 = 60.0;

    /// A rigid bottle: no pulse, no sound and no truth.
    pub const BOTTLE: Self = Self::ideal(ArteryLaw::Babbs, MmHg(5.0), MmHg(20.0), 0.0);

    /// A bare artery as the papers model it: no edge, loss or viscosity.
    pub const fn ideal(law: ArteryLaw, collapse: MmHg, distension: MmHg, lumen_ml: f32) -> Self {
        Self {
            law,
            collapse,
            distension,
            lumen_ml,
            tissue_loss: 0.0,
            transmission: 1.0,
            viscosity_s: 0.0,
            edge: 0.0,
            back_pressure: 0.0,
        }
    }

    /// Multiplies both widths by `factor`.
    pub fn stiffen(&mut self, factor: f32) {
        self.collapse.0 *= factor;
        self.distension.0 *= factor;
    }

    pub(crate) fn is_alive(&self) -> bool {
        self.lumen_ml > 0.0
    }

    /// The part of the lumen that the cuff feels.
    pub(crate) fn felt_ml(&self) -> f32 {
        self.lumen_ml * (1.0 - self.tissue_loss)
    }

    pub(crate) fn validate(&self) -> Result<(), ConfigError> {
        ranges(&[
            (
                "collapse width (mmHg)",
                self.collapse.0,
                0.5,
                Self::WIDEST_COLLAPSE,
            ),
            ("distension width (mmHg)", self.distension.0, 2.0, 400.0),
            ("lumen (mL)", self.lumen_ml, 0.0, Self::LARGEST_LUMEN_ML),
            ("tissue loss", self.tissue_loss, 0.0, 0.95),
            ("pressure transmission", self.transmission, 0.5, 1.1),
            ("viscosity (s)", self.viscosity_s, 0.0, 0.2),
            ("edge share", self.edge, 0.0, Self::LARGEST_EDGE),
            ("back pressure", self.back_pressure, 0.0, 0.5),
        ])
    }
}

/// An arm with its constants worked out. Pressures are in mmHg.
#[derive(Debug, Clone)]
pub(crate) struct Vessel {
    curve: Curve,
    middle_ml: f32,
    edge_ml: f32,
    /// One over the mean arterial pressure.
    per_mean: f32,
    systolic: f32,
    /// The back pressure of a full forearm, and what is left of it.
    full_back: f32,
    back: f32,
    pub transmission: f32,
    /// The share of the way to its resting volume that the artery moves in one step.
    pub mobility: f32,
    /// About the most that the volume changes for one mmHg.
    pub peak_compliance: f32,
}

impl Vessel {
    pub fn new(arm: &Arm, subject: &Subject<'_>) -> Self {
        let curve = Curve::new(arm.law, arm.collapse.0, arm.distension.0);
        let middle_ml = arm.felt_ml() / curve.volume(FULL);
        Self {
            curve,
            middle_ml,
            edge_ml: arm.felt_ml() * arm.edge,
            per_mean: 1.0 / subject.mean(),
            systolic: subject.systolic.0,
            full_back: arm.back_pressure,
            back: 0.0,
            transmission: arm.transmission,
            mobility: lag(arm.viscosity_s),
            peak_compliance: middle_ml * (curve.volume(0.5) - curve.volume(-0.5)),
        }
    }

    /// One step of the forearm: it drains while the artery is shut, and fills under a slack cuff.
    #[inline]
    pub fn drain(&mut self, cuff: f32) {
        if cuff > self.systolic {
            self.back = (self.back - self.full_back * (STEP_S / DRAIN_S)).max(0.0);
        } else if cuff < SLACK {
            self.back = self.full_back;
        }
    }

    /// The volume that the cuff feels once the artery has come to rest, from an arbitrary zero.
    #[inline]
    pub fn volume_ml(&self, arterial: f32, cuff: f32) -> f32 {
        let held = arterial + self.back * (self.systolic - arterial).max(0.0);
        let middle = self.curve.volume(held - self.transmission * cuff);

        let x = (arterial - TAPER[0] * cuff) / (TAPER[1] * cuff + EDGE_WIDTH);
        let tapered = 0.5 * x / sqrtf(1.0 + x * x);
        // Only ejection drives blood against the shut artery, so these pulses are narrow.
        let excess = arterial * self.per_mean - 1.0;
        let surge = 0.5 * (excess + sqrtf(excess * excess + STUMP_KNEE * STUMP_KNEE));
        // The stump forms as the cuff nears the mean, and shortens as the collapse spreads upwards.
        let squeeze = cuff * self.per_mean;
        let edge = tapered + STUMP * surge * ease(squeeze) / squeeze.max(1.0);

        self.middle_ml * middle + self.edge_ml * edge
    }

    /// How much of what the arm does reaches a cuff at this pressure, from 0 to 1.
    pub fn grip(cuff: f32) -> f32 {
        ease(cuff * (1.0 / GRIP))
    }
}
