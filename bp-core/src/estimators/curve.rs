//! An envelope as a polynomial in cuff pressure, which Cardiospy calls the wrapping curve.

use super::polynomial::Polynomial;
use super::pulses::Pulses;
use crate::reason::{Reason, Refusal};

/// The paper gives no degree. A quartic is too stiff for a peak with two tails, and each further
/// degree needs another beat and follows more of the noise.
pub(super) const DEFAULT_DEGREE: u8 = 6;
/// Beats needed beyond one for each coefficient. With none, the curve passes through all the noise.
const SPARE_BEATS: usize = 2;
/// At each end the curve follows this many beats so closely that its shape there is their noise.
pub(super) const END_BEATS: usize = 2;
/// A peak above this multiple of the tallest beat is the polynomial swinging through a gap.
const MOST_OVERSHOOT: f32 = 1.25;

/// Two cuff pressures, in mmHg.
pub(super) struct Span {
    pub low: f32,
    pub high: f32,
}

impl Span {
    /// What `count` pulses cover without `skipped` of them at each end.
    fn of(pulses: &Pulses<'_>, count: usize, skipped: usize) -> Option<Self> {
        let pressure = |place| pulses.clone().nth(place).map(|beat| beat.pressure().0);
        Some(Self {
            low: pressure(count.checked_sub(skipped + 1)?)?,
            high: pressure(skipped)?,
        })
    }

    /// Passes `pressure` on when it is strictly inside, or says at which end the sweep fell short.
    pub fn inside(&self, pressure: f32) -> Result<f32, Refusal> {
        if pressure >= self.high {
            Err(Reason::InflateHigher.into())
        } else if pressure <= self.low {
            Err(Reason::DeflateLower.into())
        } else {
            Ok(pressure)
        }
    }
}

/// Pulse height against cuff pressure, both in mmHg.
pub(super) struct Curve {
    pub height: Polynomial<f32>,
    /// From the last beat to the first. The polynomial means nothing outside.
    pub span: Span,
    /// The same without the [`END_BEATS`].
    pub steady: Span,
    /// The pressure at which the curve is highest.
    pub peak: f32,
}

impl Curve {
    // Inlined, so that the curve is built where it is used and not copied down the stack.
    #[inline(always)]
    pub fn fit(pulses: Pulses<'_>, degree: u8) -> Result<Self, Refusal> {
        let tallest = pulses.tallest().ok_or(Reason::NoFit)?;
        let count = pulses.clone().count();
        let span = Span::of(&pulses, count, 0).ok_or(Reason::NoFit)?;
        let steady = Span::of(&pulses, count, END_BEATS).ok_or(Reason::NoFit)?;
        if count < usize::from(degree) + 1 + SPARE_BEATS || span.low >= span.high {
            return Err(Reason::NoFit.into());
        }
        let points = pulses.map(|beat| (beat.pressure().0, beat.height().0));
        let height = Polynomial::fit(points, degree).ok_or(Reason::NoFit)?;
        let peak = span.inside(height.highest(span.low, span.high))?;
        if height.value(peak) > MOST_OVERSHOOT * tallest {
            return Err(Reason::NoFit.into());
        }
        Ok(Self {
            height,
            span,
            steady,
            peak,
        })
    }
}
