//! The augmentation index, from the two shoulders of systole. Times are in samples from the foot.

use super::PulseWave;

/// The bend at a point is how far it stands over the points this far to each side, once smoothed.
const BEND_REACH: isize = 3;
/// A binomial low-pass, with half power at 13 Hz.
const SMOOTHING: [f32; 5] = [0.0625, 0.25, 0.375, 0.25, 0.0625];
/// Ejection lasts 0.413 s less 0.0017 s for each beat a minute: Weissler's regression, as we recall it.
/// A bend after that is the dicrotic wave.
const EJECTION_S: [f32; 2] = [0.413, 0.0017];
/// A shoulder lies above this share of the pulse's height.
const LOWEST_SHOULDER: f32 = 0.3;
/// Bends up to this far apart are one shoulder.
const SAME_SHOULDER: usize = 4;
/// The late shoulder comes at least this long after the early one. Noise splits a single peak by less.
const SOONEST_LATE: usize = 8;
/// Between two shoulders the bend relaxes by at least this share of the pulse's height, and by this
/// many SDs of the noise.
const LEAST_DIP: f32 = 0.015;
const NOISE_DIP: f32 = 6.0;
/// The mean size of a fourth difference of white noise, in its SDs: √70 × √(2/π).
const FOURTH_DIFFERENCE: f32 = 6.7;

impl PulseWave {
    /// The peripheral augmentation index in percent: 100 × P2 / P1, the heights above the foot of the
    /// late and the early systolic shoulder. The late one is the wave that comes back from the
    /// arteries. It is `None` where the pulse shows no two shoulders.
    ///
    /// The arm rounds off the early shoulder, so **a cuff's index is well above the artery's**.
    /// Compare it only with others from the same cuff and pressure. It is not the aortic index.
    pub fn augmentation_index(&self) -> Option<f32> {
        let [early, late] = self.shoulders()?;
        Some(100.0 * self.shape.get(late)? / self.shape.get(early)?)
    }

    /// Where in the [`shape`](Self::shape) the early and the late shoulder lie. Each is a point of
    /// ejection at which the pulse bends downwards the most.
    pub fn shoulders(&self) -> Option<[usize; 2]> {
        let bpm = 60.0 * Self::RATE_HZ / self.shape.len() as f32;
        let ejection = ((EJECTION_S[0] - EJECTION_S[1] * bpm) * Self::RATE_HZ) as usize;
        let height = self.height().0;
        let bend = |time: usize| self.bend(time);
        let corners = (1..ejection).filter(|&time| {
            let is_crest = bend(time) > bend(time - 1) && bend(time) >= bend(time + 1);
            is_crest && bend(time) > 0.0 && self.at(time, 0) > LOWEST_SHOULDER * height
        });
        let first = corners.clone().next()?;
        let early = (corners.clone())
            .filter(|&time| time <= first + SAME_SHOULDER)
            .max_by(|&a, &b| bend(a).total_cmp(&bend(b)))?;
        let dip = |late: usize| {
            let least = (early..late).map(bend).fold(f32::INFINITY, f32::min);
            bend(early).min(bend(late)) - least
        };
        let late = corners
            .filter(|&time| time >= early + SOONEST_LATE)
            .max_by(|&a, &b| dip(a).total_cmp(&dip(b)))?;
        (dip(late) >= (LEAST_DIP * height).max(NOISE_DIP * self.noise())).then_some([early, late])
    }

    /// The shape at `time + offset`, where one beat follows another.
    fn at(&self, time: usize, offset: isize) -> f32 {
        let index = (time as isize + offset).checked_rem_euclid(self.shape.len() as isize);
        let value = index.and_then(|index| self.shape.get(index as usize));
        value.copied().unwrap_or(0.0)
    }

    /// The five points around `time + offset`, weighted.
    fn weighted(&self, weights: [f32; 5], time: usize, offset: isize) -> f32 {
        let terms = weights.iter().zip(offset - 2..);
        terms.map(|(weight, at)| weight * self.at(time, at)).sum()
    }

    fn bend(&self, time: usize) -> f32 {
        let smooth = |offset| self.weighted(SMOOTHING, time, offset);
        2.0 * smooth(0) - smooth(-BEND_REACH) - smooth(BEND_REACH)
    }

    /// The SD of the shape's noise, from fourth differences, in which a pulse has next to nothing.
    fn noise(&self) -> f32 {
        let difference = |time| self.weighted([1.0, -4.0, 6.0, -4.0, 1.0], time, 0).abs();
        let sum: f32 = (0..self.shape.len()).map(difference).sum();
        sum / (FOURTH_DIFFERENCE * self.shape.len() as f32)
    }
}
