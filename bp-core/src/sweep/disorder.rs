//! Tells fibrillation from other uneven rhythms by the order of the intervals.

use super::changes::{Changes, MOST_VALUES};

/// Intervals are compared up to this many beats apart, which spans quadrigeminy and a quick breath.
const LAGS: usize = 5;
/// A change counts for at most this share of the mean interval, in percent, so that one premature
/// or missed beat weighs little.
const LARGEST_CHANGE_PERCENT: u32 = 20;

/// How far the intervals between beats are from any pattern.
///
/// Let D(k) be the mean difference between intervals k beats apart, as a share of the mean interval,
/// for k from 1 to 5. A difference counts for at most 0.2.
///
/// | Rhythm | D(k) |
/// |---|---|
/// | Regular | Small at every k |
/// | Bigeminy, trigeminy | Small at k = 2 or 3, where the pattern repeats |
/// | Sinus arrhythmia | Small at k = 1 and growing, since the intervals change smoothly |
/// | Atrial fibrillation | Large, and alike at every k |
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Disorder {
    /// The least D(k): what no repeating pattern explains.
    pub least_change: f32,
    /// The largest D(k), less D(1): how much more alike neighbours are than other intervals.
    pub smoothness: f32,
}

impl Disorder {
    /// How much smoothness counts against fibrillation. Fitted by `bp-bench`'s example `rhythms --fit`.
    pub const SMOOTHNESS_WEIGHT: f32 = 0.5;
    /// The score that 95% of the fibrillation in that fit exceeds.
    pub const THRESHOLD: f32 = 0.08;

    pub(super) fn of(intervals_ms: impl Iterator<Item = u32>, mean_ms: u16) -> Option<Self> {
        let largest_ms = (u32::from(mean_ms) * LARGEST_CHANGE_PERCENT / 100) as u16;
        let mut changes = Changes::<LAGS>::NONE;
        for interval in intervals_ms.take(MOST_VALUES) {
            changes.push(interval as u16, largest_ms);
        }
        let mut means = changes.means();
        let first = means.next()?;
        let (least, most) = means.fold((first, first), |(least, most), mean| {
            (least.min(mean), most.max(mean))
        });
        let share = |ms: u32| ms as f32 / f32::from(mean_ms);
        Some(Self {
            least_change: share(least),
            smoothness: share(most - first),
        })
    }

    /// Whether `least_change` − [`SMOOTHNESS_WEIGHT`](Self::SMOOTHNESS_WEIGHT) × `smoothness` is
    /// over [`THRESHOLD`](Self::THRESHOLD).
    pub fn suggests_fibrillation(self) -> bool {
        self.least_change - Self::SMOOTHNESS_WEIGHT * self.smoothness > Self::THRESHOLD
    }
}
