//! What the two flanks of the envelope show of systolic and diastolic.
//!
//! Levels are fractions of the envelope's peak. W is the pressure between the flanks.

use super::model::{Errors, Shifts, Terms, stiffness};
use super::profile::{NODES, Profile};
use super::pulse_shape::narrowing_s;
use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::sweep::{Direction, Sweep};

/// The flanks meet at the centre of what lies above this level.
const CREST: f32 = 0.7;
/// A first guess at systolic is taken between these levels, around the usual ratio of 0.5.
const ROUGH_BAND: [f32; 2] = [0.4, 0.6];
/// The systolic band, from the floor (0) to the peak (1), and the diastolic band.
const SYSTOLIC_BAND: [f32; 2] = [0.05, 0.5];
const DIASTOLIC_BAND: [f32; 2] = [0.6, 0.9];
/// The floor is the level of the pulses that persist from 0.1 W to 1 W above the first guess.
const FLOOR_STRETCH: [f32; 2] = [0.1, 1.0];
/// That stretch has soft ends of this many W, so that the floor does not jump from node to node.
const FLOOR_EDGE: f32 = 0.25;
/// The median floor of real recordings. It counts as much as this many W of measured floor, and so
/// decides only where the sweep began too low to show one.
const USUAL_FLOOR: f32 = 0.22;
const USUAL_FLOOR_WEIGHT: f32 = 0.02;
/// A flank's slope is measured by moving its band up and down by this level.
const NUDGE: f32 = 0.05;
/// The lower flank's steepest point is sought within this many W of its usual place, so that it does not
/// depend on how far the sweep went on.
const STEEPEST_REACH: f32 = 0.55;
/// That point counts fully once the sweep has followed it down to the first
/// level, and not at all if it ended above the second.
const STEEPEST_SEEN: [f32; 2] = [0.55, 0.7];
/// More than this many mmHg of a flank's extension is reported.
const NOTABLE_EXTENSION: f32 = 1.5;
/// From this scatter, as a fraction of the peak, it bends the envelope as well as blurring it.
const HEAVY_SCATTER: f32 = 0.02;
/// An envelope's top begins to level from the first W in mmHg, and has done so by the second.
const PLATEAU_WIDTHS: [f32; 2] = [40.0, 70.0];
/// Medians of the general cohort, in W: the lower flank's length, and how far under its passage it is steepest.
const USUAL_RUN: f32 = 0.1;
const USUAL_STEEPEST: f32 = 0.05;
/// While inflating, the forearm's full vessels hold the artery open between beats, so diastolic shows
/// higher. Zheng, Pan and Murray 2013 found 6.7 mmHg, and no change in systolic. That is this fraction of
/// the usual pulse pressure. A wider one gets no more than they measured.
const INFLATION_SHIFT: f32 = 0.14;
const LARGEST_SHIFT: f32 = 6.7;
/// While inflating, the hose and the arm's flesh also lag behind the sensor, by this many seconds.
const INFLATION_LAG_S: f32 = 0.5;

/// Systolic, then diastolic.
#[inline(never)]
pub fn read(profile: &Profile, sweep: &Sweep<'_>) -> Result<[Terms; 2], Refusal> {
    let flanks = Flanks::of(profile);
    let rough = flanks.passage(Side::Upper, ROUGH_BAND, 0.0);
    let width = rough - flanks.passage(Side::Lower, DIASTOLIC_BAND, 0.0);
    let floor = flanks.floor(rough, width);
    let above_floor = SYSTOLIC_BAND.map(|level| floor + level * (1.0 - floor));
    let upper = flanks.read(Side::Upper, above_floor, width);
    let lower = flanks.read(Side::Lower, DIASTOLIC_BAND, width);
    if upper.cut_short {
        return Err(Reason::InflateHigher.into());
    }
    if lower.cut_short {
        return Err(Reason::DeflateLower.into());
    }

    let width = upper.pressure - lower.pressure;
    // While inflating, the forearm bends the lower flank, so its steepest point means nothing.
    let (steepest, lag, forearm) = match sweep.direction() {
        Direction::Deflation => (
            flanks.steepest_above(lower.pressure - USUAL_STEEPEST * width, width),
            0.0,
            0.0,
        ),
        Direction::Inflation => (
            0.0,
            INFLATION_LAG_S * (sweep.top().0 - sweep.bottom().0) / sweep.duration_s().max(1.0),
            (INFLATION_SHIFT * width).min(LARGEST_SHIFT),
        ),
    };
    let shared = Shifts {
        constant: 1.0,
        width,
        steepest,
        ..Shifts::default()
    };
    let systolic = Shifts {
        narrowing: width * narrowing_s(sweep, upper.pressure, lower.pressure),
        ..shared
    };
    let level_top = (width - PLATEAU_WIDTHS[0]).max(0.0) / (PLATEAU_WIDTHS[1] - PLATEAU_WIDTHS[0]);
    let diastolic = Shifts {
        plateau: (lower.run - USUAL_RUN * width) * level_top,
        ..shared
    };
    let terms = |flank: &Flank, shifts: Shifts, inflation: f32| Terms {
        crossing: flank.pressure - inflation,
        shifts,
        errors: Errors {
            constant: 1.0,
            stiffness: stiffness(width, lower.pressure),
            flank: flank.run,
            scatter: width * profile.scatter * (1.0 + profile.scatter / HEAVY_SCATTER),
            correction: steepest.abs() + shifts.plateau.abs(),
            guessed: flank.extension + flank.ambiguity,
            inflation,
        },
        doubts: Reasons::NONE.with_if(flank.extension > NOTABLE_EXTENSION, Reason::Extrapolated),
    };
    Ok([
        terms(&upper, systolic, lag),
        terms(&lower, diastolic, lag + forearm),
    ])
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Upper,
    Lower,
}

/// What one flank shows, in mmHg.
struct Flank {
    /// Where it passes its band.
    pressure: f32,
    /// The pressure in which it changes by twice [`NUDGE`].
    run: f32,
    /// How much of `pressure` comes from beyond the last beat.
    extension: f32,
    /// How far apart its first and its last passage through the band are.
    ambiguity: f32,
    /// It ends before it has entered the band.
    cut_short: bool,
}

struct Flanks<'a> {
    profile: &'a Profile,
    /// Where they meet, in nodes.
    crest: f32,
}

impl<'a> Flanks<'a> {
    fn of(profile: &'a Profile) -> Self {
        let (mut moment, mut mass, mut node) = (0.0, 0.0, 0.0);
        for height in &profile.heights {
            let above = (height - CREST).max(0.0);
            (moment, mass, node) = (moment + above * node, mass + above, node + 1.0);
        }
        Self {
            profile,
            crest: moment / mass,
        }
    }

    /// The heights from the crest outwards, and the part of a step that the first one stands for.
    fn outwards(&self, side: Side) -> (impl Iterator<Item = f32>, f32) {
        let first = (self.crest + 0.5) as usize;
        let past = self.crest - first as f32;
        let (direction, part) = if side == Side::Upper {
            (1, 0.5 - past)
        } else {
            (-1, 0.5 + past)
        };
        let nodes =
            (0..NODES as isize).map(move |steps| first.wrapping_add_signed(direction * steps));
        (
            nodes.map_while(|node| self.profile.heights.get(node).copied()),
            part,
        )
    }

    /// The mean pressure at which a flank passes the levels of `band`, raised by `raise`.
    #[inline(never)]
    fn passage(&self, side: Side, [low, high]: [f32; 2], raise: f32) -> f32 {
        let (low, per_band) = (low + raise, 1.0 / (high - low));
        let (heights, mut part) = self.outwards(side);
        let (mut area, mut last) = (0.0, 0.0);
        for height in heights {
            last = ((height - low) * per_band).clamp(0.0, 1.0);
            area += part * last;
            part = 1.0;
        }
        // The outermost node stands for half a step.
        let area = area - 0.5 * last;
        self.pressure(if side == Side::Upper {
            self.crest + area
        } else {
            self.crest - area
        })
    }

    #[inline(never)]
    fn read(&self, side: Side, band: [f32; 2], width: f32) -> Flank {
        let [low, high] = band;
        let (mut least, mut humps) = (high, 0.0);
        for height in self.outwards(side).0 {
            let height = height.max(low).min(high);
            least = least.min(height);
            humps += height - least;
        }
        let outwards = if side == Side::Upper { 1.0 } else { -1.0 };
        // A flank that the sweep cut short is taken to go on falling by the whole peak in `width`.
        // This is the triangle that the rest of the band would then add to the area.
        let extension = |raise: f32| {
            let left = (least - low - raise).max(0.0);
            width * left * left / (2.0 * (high - low))
        };
        let at = |raise: f32| self.passage(side, band, raise) + outwards * extension(raise);
        Flank {
            pressure: at(0.0),
            run: (at(-NUDGE) - at(NUDGE)).abs(),
            extension: extension(0.0),
            ambiguity: 2.0 * humps * self.profile.step / (high - low),
            cut_short: least >= high,
        }
    }

    /// How far above `pressure` the lower flank is steepest: the mean of its pressures, weighted by the
    /// square of its slope and by their nearness to `pressure`. A mean moves smoothly where the steepest
    /// node would jump.
    fn steepest_above(&self, pressure: f32, width: f32) -> f32 {
        let centre = (pressure - self.profile.lowest) / self.profile.step;
        let per_reach = self.profile.step / (STEEPEST_REACH * width);
        let (mut moment, mut mass, mut lowest, mut node) = (0.0, 0.0, 1.0_f32, 0.5);
        for &[below, above] in self.profile.heights.array_windows() {
            if node > self.crest {
                break;
            }
            let slope = (above - below).max(0.0);
            let distance = (node - centre) * per_reach;
            let weight = slope * slope * (1.0 - distance * distance).max(0.0);
            (moment, mass, node) = (moment + weight * node, mass + weight, node + 1.0);
            lowest = lowest.min(below);
        }
        let [whole, none] = STEEPEST_SEEN;
        let seen = ((none - lowest) / (none - whole)).clamp(0.0, 1.0);
        if mass > 0.0 {
            seen * (self.pressure(moment / mass) - pressure)
        } else {
            0.0
        }
    }

    /// The level of the pulses that persist above systolic.
    fn floor(&self, rough: f32, width: f32) -> f32 {
        let step = self.profile.step / width;
        let mut above = (self.profile.lowest - rough) / width;
        let (mut sum, mut total) = (USUAL_FLOOR * USUAL_FLOOR_WEIGHT, USUAL_FLOOR_WEIGHT);
        for height in &self.profile.heights {
            let inside = (above - FLOOR_STRETCH[0]).min(FLOOR_STRETCH[1] - above);
            let weight = step * (0.5 + inside / FLOOR_EDGE).clamp(0.0, 1.0);
            (sum, total, above) = (sum + weight * height, total + weight, above + step);
        }
        sum / total
    }

    fn pressure(&self, node: f32) -> f32 {
        self.profile.lowest + node * self.profile.step
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// Straight flanks that meet at 100 mmHg and lose 2% of the peak a mmHg, on nodes 2 mmHg apart.
    fn tent(lowest: f32) -> Profile {
        let height = |node| 1.0 - 0.02 * (lowest + 2.0 * node as f32 - 100.0).abs();
        Profile {
            heights: core::array::from_fn(height),
            lowest,
            step: 2.0,
            scatter: 0.0,
        }
    }

    #[test]
    fn a_straight_flank_is_read_in_the_middle_of_the_band() {
        let profile = tent(78.0);
        for (side, pressure) in [(Side::Upper, 112.5), (Side::Lower, 87.5)] {
            let flank = Flanks::of(&profile).read(side, [0.6, 0.9], 50.0);
            assert_abs_diff_eq!(flank.pressure, pressure, epsilon = 0.1);
            // The band's ends fall between nodes, which costs up to an eighth of a step.
            assert_abs_diff_eq!(flank.run, 5.0, epsilon = 0.25);
            assert_eq!((flank.extension, flank.ambiguity), (0.0, 0.0));
        }
    }

    #[test]
    fn a_cut_flank_of_the_usual_slope_is_extended_to_the_same_place() {
        let profile = tent(88.0);
        let flank = Flanks::of(&profile).read(Side::Lower, [0.6, 0.9], 50.0);
        assert_abs_diff_eq!(flank.pressure, 87.5, epsilon = 0.1);
        // A triangle 8 mmHg long and 0.16 high, in a band of 0.3.
        assert_abs_diff_eq!(flank.extension, 0.5 * 8.0 * 0.16 / 0.3, epsilon = 0.01);
    }
}
