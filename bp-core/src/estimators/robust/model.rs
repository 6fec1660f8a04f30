//! The model that turns what was measured into a pressure and its standard deviation:
//!
//! ```text
//! pressure = crossing + Σ a·x        x: the Shifts, a: their weights
//! SD²      = Σ (b·z)²                z: the Errors, b: their weights
//! ```
//!
//! In the terms below, U and L are the pressures at which the envelope's upper and lower flank pass
//! their bands, and W = U − L is about the pulse pressure. All terms are in mmHg.

use super::finding::Finding;
use crate::reasons::Reasons;

/// Declares a struct of `f32` terms that is also an array of them.
macro_rules! terms {
    ($(#[$doc:meta])* $name:ident[$count:literal] { $($(#[$field_doc:meta])* $field:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: f32,)*
        }

        impl From<$name> for [f32; $count] {
            fn from(terms: $name) -> Self {
                [$(terms.$field),*]
            }
        }

        impl From<[f32; $count]> for $name {
            fn from([$($field),*]: [f32; $count]) -> Self {
                Self { $($field),* }
            }
        }
    };
}

terms! {
    /// What moves a pressure away from its crossing, or the weights of that.
    Shifts[5] {
        /// 1 mmHg.
        constant,
        /// W.
        width,
        /// Where the lower flank is steepest, minus where it usually is, L − 0.05 × W. An artery is most
        /// compliant with no pressure across its wall, so in theory the steepest point is diastolic.
        steepest,
        /// For systolic, W × how much sooner than usual the pulses near it peak, in s. Those pulses are the
        /// narrow tip of the arterial wave, which the arm damps, so systolic lies higher than they show.
        narrowing,
        /// For diastolic, (F − 0.1 × W) × max(0, W − 40 mmHg) / 30 mmHg, with F the lower
        /// [flank's length](Errors::flank). A wide pulse pressure gives the envelope a level top, and
        /// diastolic then lies low on a steep flank and high on a gentle one.
        plateau,
    }
}

terms! {
    /// What makes a pressure uncertain, or the weights of that.
    Errors[7] {
        /// 1 mmHg.
        constant,
        /// max(0, W − 0.7 × L). A pulse pressure that is wide for its diastolic marks a stiff artery.
        stiffness,
        /// The flank's length F: the pressure in which it changes by a tenth of the peak. A gentle flank
        /// is hard to place. For sounds it is the pressure from the last silent beat to the first sound.
        flank,
        /// W × s × (1 + s / 0.02), with s the beats' scatter about the envelope as a fraction of its peak.
        /// For sounds it is W × the [spread of the intervals](crate::Sweep::fibrillation_index).
        scatter,
        /// |[`Shifts::steepest`]| + |[`Shifts::plateau`]|. The larger it is, the less usual the envelope.
        correction,
        /// What had to be guessed: a flank's extension and second hump, or a sound's missing neighbours.
        guessed,
        /// The correction for measuring while inflating.
        inflation,
    }
}

/// A pulse pressure of up to this fraction of diastolic is ordinary: 56 mmHg at 80.
const ORDINARY_WIDTH: f32 = 0.7;

/// The term [`Errors::stiffness`].
pub(super) fn stiffness(width: f32, lower: f32) -> f32 {
    (width - ORDINARY_WIDTH * lower).max(0.0)
}

/// What a flank or the sounds show of one pressure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// Where the flank passes its band, or where the sounds begin, in mmHg.
    pub crossing: f32,
    /// The x of the model.
    pub shifts: Shifts,
    /// Its z.
    pub errors: Errors,
    pub(super) doubts: Reasons,
}

/// The fitted constants for one pressure.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights {
    /// The a of the model.
    pub shifts: Shifts,
    /// Its b.
    pub errors: Errors,
}

impl Weights {
    /// The pressure in mmHg.
    pub fn pressure(&self, terms: &Terms) -> f32 {
        let [weights, terms_x]: [[f32; 5]; 2] = [self.shifts.into(), terms.shifts.into()];
        let shift: f32 = weights.iter().zip(&terms_x).map(|(a, x)| a * x).sum();
        terms.crossing + shift
    }

    /// The square of its standard deviation, in mmHg².
    pub fn variance(&self, terms: &Terms) -> f32 {
        let [weights, terms_z]: [[f32; 7]; 2] = [self.errors.into(), terms.errors.into()];
        let parts = weights.iter().zip(&terms_z).map(|(b, z)| b * z);
        parts.map(|sd| sd * sd).sum()
    }

    #[inline(never)]
    pub(super) fn finding(&self, terms: &Terms) -> Finding {
        Finding {
            value: self.pressure(terms),
            variance: self.variance(terms),
            doubts: terms.doubts,
        }
    }
}

/// Every fitted constant of [`Robust`](super::Robust). As an [`Estimator`](crate::Estimator) it is
/// `Robust::DEFAULT` with these constants, so that another fit can be tried.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// For the envelope's systolic and diastolic.
    pub envelope: [Weights; 2],
    /// For those of the sounds.
    pub sounds: [Weights; 2],
    /// A sound counts from this percentage of the loud ones.
    pub audible_percent: u32,
}
