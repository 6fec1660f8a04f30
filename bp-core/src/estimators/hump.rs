//! The envelope's peak, and the unbroken run of tall pulses about it.

use super::preset::Preset;
use super::pulses::Pulses;
use crate::reason::{Reason, Refusal};

/// Pulses that never fall under this share of the largest, above the peak, are all under systolic.
pub(super) const SYSTOLIC_SHARE: f32 = Preset::Geddes.ratios().0;

/// Heights are those of [`Pulses::heights`], and places count from the high-pressure end.
pub(super) struct Hump {
    /// The place of the largest pulse; of several, the last.
    pub peak: usize,
    pub largest: f32,
    /// The smallest pulse at a higher pressure than the peak, or else the peak.
    pub floor: f32,
    pub count: usize,
}

impl Hump {
    pub fn of(pulses: &Pulses<'_>, smoothing: u8) -> Result<Self, Refusal> {
        let (mut peak, mut largest, mut floor, mut count) = (0, 0, 0, 0);
        let mut smallest = u32::MAX;
        for height in pulses.heights(smoothing) {
            smallest = smallest.min(height);
            if height >= largest {
                (peak, largest, floor) = (count, height, smallest);
            }
            count += 1;
        }
        if largest == 0 {
            return Err(Reason::NoFit.into());
        }
        Ok(Self {
            peak,
            largest: largest as f32,
            floor: floor as f32,
            count,
        })
    }

    /// Whether the sweep's top lay under systolic.
    pub fn starts_under_systolic(&self) -> bool {
        self.floor >= SYSTOLIC_SHARE * self.largest
    }

    /// The first and last place of the run about the peak in which every pulse reaches `level`.
    pub fn run(&self, heights: impl Iterator<Item = u32>, level: f32) -> (usize, usize) {
        let mut first = 0;
        for (place, height) in heights.enumerate() {
            if (height as f32) < level {
                if place > self.peak {
                    return (first, place - 1);
                }
                first = self.peak.min(place + 1);
            }
        }
        (first, self.count.saturating_sub(1))
    }
}
