//! The shape of one brachial pulse: upstroke, reflected shoulder, dicrotic notch and run-off.

use libm::sqrtf;

use super::settings::Subject;
use crate::common::wave::mix;

/// Where the knots usually lie. Ejection runs from 0 to 1 and diastole from 1 to 2, so that a long beat
/// stretches only its diastole. Foot, peak, shoulder, notch, dicrotic wave, run-off, next foot.
const KNOTS: [f32; 7] = [0.0, USUAL_PEAK_TIME, 0.7, 1.0, 1.12, 1.5, 2.0];
/// When the usual pulse peaks, as a share of ejection.
pub(super) const USUAL_PEAK_TIME: f32 = 0.34;
/// Height of the usual dicrotic wave over the notch, as a share of pulse pressure.
pub(super) const USUAL_DICROTIC: f32 = 0.02;
/// A dicrotic wave that is higher than usual by h crests later by this times √h, as a share of
/// diastole, so that it is broad as well as high.
const DICROTIC_DELAY: f32 = 0.3;
/// Share of that extra height that is left at the run-off's knot.
const DICROTIC_LEFT: f32 = 0.25;
/// Share of the notch's height that is left half-way through diastole.
const HALF_WAY: f32 = 0.48;
/// The notch's lowest and highest place, as a share of pulse pressure.
const NOTCH: [f32; 2] = [0.08, 0.75];

/// A cubic Hermite curve from 0 up to 1 and back.
#[derive(Debug, Clone)]
pub(super) struct Contour {
    knots: [f32; 7],
    heights: [f32; 7],
    slopes: [f32; 7],
}

impl Contour {
    /// The contour whose mean is the subject's form factor when ejection takes `ejection_share` of the beat.
    pub fn new(subject: &Subject<'_>, ejection_share: f32) -> Self {
        // The mean is linear in the notch's height.
        let [low, high] = NOTCH.map(|notch| Self::with(subject, notch).mean(ejection_share));
        let share = ((subject.form_factor - low) / (high - low)).clamp(0.0, 1.0);
        Self::with(subject, mix(NOTCH[0], NOTCH[1], share))
    }

    /// The contour whose notch lies at that share of pulse pressure.
    pub fn with(subject: &Subject<'_>, notch: f32) -> Self {
        let extra = (subject.dicrotic - USUAL_DICROTIC).max(0.0);
        let (later, delay) = (
            subject.peak_time - USUAL_PEAK_TIME,
            DICROTIC_DELAY * sqrtf(extra),
        );
        // The shoulder stays about midway between the peak and the notch.
        let shifts = [0.0, later, later / 2.0, 0.0, delay, delay, 0.0];
        let knots: [f32; 7] = core::array::from_fn(|i| KNOTS[i] + shifts[i]);
        let shoulder = mix(notch, 1.0, subject.reflection);
        let heights = [
            0.0,
            1.0,
            shoulder,
            notch,
            notch + subject.dicrotic - extra * notch,
            notch * HALF_WAY + extra * DICROTIC_LEFT,
            0.0,
        ];
        let chord = |a: usize, b: usize| (heights[b] - heights[a]) / (knots[b] - knots[a]);
        // The foot is a corner, the shoulder flatter than its chord, and the run-off levels out.
        let slopes = [
            1.5,
            0.0,
            0.7 * chord(1, 3),
            0.0,
            0.0,
            chord(4, 6),
            0.6 * chord(5, 6),
        ];
        Self {
            knots,
            heights,
            slopes,
        }
    }

    pub fn mean(&self, ejection_share: f32) -> f32 {
        const POINTS: u8 = 32;
        let sum: f32 = (0..POINTS)
            .map(|i| (f32::from(i) + 0.5) / f32::from(POINTS))
            .map(|x| mix(self.at(1.0 + x), self.at(x), ejection_share))
            .sum();
        sum / f32::from(POINTS)
    }

    #[inline]
    pub fn at(&self, x: f32) -> f32 {
        let i = self.knots[1..6].iter().filter(|&&knot| x >= knot).count();
        let width = self.knots[i + 1] - self.knots[i];
        let u = (x - self.knots[i]) / width;
        let rise = self.heights[i + 1] - self.heights[i];
        let (start, end) = (self.slopes[i] * width, self.slopes[i + 1] * width);
        let (square, cube) = (3.0 * rise - 2.0 * start - end, start + end - 2.0 * rise);
        self.heights[i] + u * (start + u * (square + u * cube))
    }
}
