//! The envelope as a smoothing spline: heights on an even grid of pressures, fitted to the beats by
//! least squares with a penalty on bending (Whittaker's smoother) and reweighted for a Cauchy loss.
//!
//! The penalty bridges a stretch without beats, and holds the curve steady when they are few.

use crate::reason::{Reason, Refusal};
use crate::sweep::beat::{PRESSURE_SCALE, pressure_to};
use crate::sweep::heartbeats::UNTRUSTED;
use crate::sweep::{Beat, Sweep};

pub const NODES: usize = 24;
/// Two for least squares and its scatter, then two reweighted fits.
const PASSES: usize = 4;
/// Only beats between these multiples of the envelope's centre are fitted. That takes in the widest
/// pulse pressure, and keeps the grid fine however far the sweep went.
const RANGE: [f32; 2] = [0.4, 2.0];
/// The spline smooths over this share of the centre's pressure, or this share of the space between beats.
const BANDWIDTH: f32 = 0.028;
const BANDWIDTH_OF_SPACING: f32 = 0.45;
/// A beat this many mean residuals from the curve has half its weight.
const CAUCHY_SCALE: f32 = 3.0;
/// No pulse repeats better than this share of the peak.
const LEAST_SCATTER: f32 = 0.015;
/// A heart that has had 10% longer to fill beats 4% taller, between these multiples of its period.
const FILLING_GAIN: f32 = 0.4;
const FILLING_RANGE: [f32; 2] = [0.55, 1.5];
/// Fewer beats do not make two flanks.
const FEWEST_BEATS: u32 = 5;

#[derive(Debug)]
pub struct Profile {
    /// Heights as a share of the peak, by rising pressure.
    pub heights: [f32; NODES],
    /// The pressure at the first node, and from one node to the next, in mmHg.
    pub lowest: f32,
    pub step: f32,
    /// The beats' mean distance from the curve, as a share of the peak.
    pub scatter: f32,
}

impl Profile {
    pub const EMPTY: Self = Self {
        heights: [0.0; NODES],
        lowest: 0.0,
        step: 0.0,
        scatter: 0.0,
    };

    /// Fits in place, which spares a small stack the second copy.
    #[inline(never)]
    pub fn fit(&mut self, sweep: &Sweep<'_>) -> Result<(), Refusal> {
        let beats = Beats::of(sweep).ok_or(Reason::NoFit)?;
        self.lowest = beats.lowest;
        self.step = (beats.highest - beats.lowest) / (NODES - 1) as f32;
        let density = beats.count as f32 / NODES as f32;
        let bandwidth = (BANDWIDTH * beats.centre / self.step).max(BANDWIDTH_OF_SPACING / density);
        let stiffness = density * (bandwidth * bandwidth) * (bandwidth * bandwidth);

        // With no scale yet, the first pass weighs every beat alike. Each pass also measures how the
        // beats scatter about the fit before it, so the second does nothing else.
        let (mut per_scale, mut peak) = (0.0, 0.0);
        for pass in 0..PASSES {
            let residual = if pass == 1 {
                self.residual(&beats)
            } else {
                self.solve(&beats, stiffness, per_scale)
            };
            peak = self.heights.iter().fold(
                0.0,
                |peak, &height| if height > peak { height } else { peak },
            );
            if pass > 0 {
                self.scatter = (residual / peak).max(LEAST_SCATTER);
                per_scale = 1.0 / (CAUCHY_SCALE * self.scatter * peak);
            }
        }
        if !(peak > 0.0 && per_scale > 0.0) {
            return Err(Reason::NoFit.into());
        }
        self.heights.iter_mut().for_each(|height| *height /= peak);
        Ok(())
    }

    /// The beats' mean distance from the curve.
    fn residual(&self, beats: &Beats<'_>) -> f32 {
        let places = beats
            .timed()
            .filter_map(|beat| beats.place(beat, self, 0.0));
        places.map(|place| place.residual.abs()).sum::<f32>() / beats.count as f32
    }

    /// Solves the normal equations, which have five diagonals, by LDLᵀ. Returns the beats' weighted mean
    /// distance from the curve as it was.
    #[inline(always)]
    fn solve(&mut self, beats: &Beats<'_>, stiffness: f32, per_scale: f32) -> f32 {
        // Each node's diagonal, the entry to its right, and its right-hand side.
        let mut rows = [[0.0_f32; 3]; NODES];
        let (mut sum, mut total) = (0.0, 0.0);
        for beat in beats.timed() {
            let Some(place) = beats.place(beat, self, per_scale) else {
                continue;
            };
            sum += place.weight * place.residual.abs();
            total += place.weight;
            if let Some([low, high]) = rows.get_mut(place.node..place.node + 2) {
                let upper = place.weight * place.share;
                let lower = place.weight - upper;
                let both = lower * place.share;
                *low = [
                    low[0] + (lower - both),
                    low[1] + both,
                    low[2] + lower * place.height,
                ];
                *high = [
                    high[0] + (upper - both),
                    high[1],
                    high[2] + upper * place.height,
                ];
            }
        }
        // Going down, a row becomes its two multipliers and its solution so far.
        let (mut above, mut above_two) = ([0.0_f32; 4], [0.0_f32; 4]);
        for (node, row) in rows.iter_mut().enumerate() {
            let (bend, pull) = match node.min(NODES - 1 - node) {
                0 => (1.0, -2.0),
                1 => (5.0, if node == 1 { -4.0 } else { -2.0 }),
                _ => (6.0, -4.0),
            };
            let [near, far, near_entry, carried] = above;
            let pivot = row[0] + bend * stiffness - near * near_entry - above_two[1] * stiffness;
            let entry = row[1] + pull * stiffness - far * near_entry;
            let right = row[2] - near * carried - above_two[1] * above_two[3];
            let inverse = 1.0 / pivot;
            *row = [entry * inverse, stiffness * inverse, right * inverse];
            (above_two, above) = (above, [row[0], row[1], entry, right]);
        }
        let (mut below, mut below_two) = (0.0, 0.0);
        for (height, row) in self.heights.iter_mut().zip(&rows).rev() {
            *height = row[2] - row[0] * below - row[1] * below_two;
            (below_two, below) = (below, *height);
        }
        sum / total
    }
}

/// The beats that are fitted.
struct Beats<'a> {
    sweep: &'a Sweep<'a>,
    count: u32,
    centre: f32,
    lowest: f32,
    highest: f32,
    /// One over the usual interval in ms; 0 when there is none.
    per_period: f32,
}

/// A beat on the grid: `share` of the way from `node` to the next.
struct Place {
    node: usize,
    share: f32,
    height: f32,
    residual: f32,
    weight: f32,
}

impl<'a> Beats<'a> {
    #[inline(never)]
    fn of(sweep: &'a Sweep<'a>) -> Option<Self> {
        let (mut moment, mut mass) = (0.0, 0.0);
        for beat in sweep.beats() {
            let power = beat.height().0 * beat.height().0;
            moment += power * beat.pressure().0;
            mass += power;
        }
        let centre = moment / mass;
        let [from, to] = RANGE.map(|multiple| (multiple * centre * PRESSURE_SCALE as f32) as i32);
        let (mut count, mut lowest, mut highest) = (0, i16::MAX, 0);
        for pressure in sweep.beats().map(|beat| beat.pressure) {
            if i32::from(pressure) > from && i32::from(pressure) <= to {
                (count, lowest, highest) = (count + 1, lowest.min(pressure), highest.max(pressure));
            }
        }
        let (lowest, highest) = (pressure_to(lowest).0, pressure_to(highest).0);
        let per_period = sweep.period_ms().map_or(0.0, |ms| 1.0 / ms as f32);
        (count >= FEWEST_BEATS && highest > lowest).then_some(Self {
            sweep,
            count,
            centre,
            lowest,
            highest,
            per_period,
        })
    }

    /// Every heartbeat, with the ms since the one before.
    fn timed(&self) -> impl Iterator<Item = (&'a Beat, u16)> {
        self.sweep.heartbeats(self.sweep.table())
    }

    #[inline(never)]
    fn place(
        &self,
        (beat, interval_ms): (&Beat, u16),
        profile: &Profile,
        per_scale: f32,
    ) -> Option<Place> {
        let pressure = beat.pressure().0;
        if !beat.is_accepted() || pressure < self.lowest || pressure > self.highest {
            return None;
        }
        let position = (pressure - self.lowest) / profile.step;
        let node = (position as usize).min(NODES - 2);
        let &[low, high] = profile.heights.get(node..)?.first_chunk()?;
        let (share, height) = (position - node as f32, self.height(beat, interval_ms));
        let residual = height - (low + share * (high - low));
        let scaled = residual * per_scale;
        Some(Place {
            node,
            share,
            height,
            residual,
            weight: 1.0 / (1.0 + scaled * scaled),
        })
    }

    /// A beat's height after the usual rest, in 1/512 mmHg. The detector's narrow band resists tremor
    /// and a coarse sensor, and the full height keeps a narrow pulse, so it is the mean of the two.
    fn height(&self, beat: &Beat, interval_ms: u16) -> f32 {
        let full = u32::from(beat.height);
        let narrow = if beat.raw.strength == 0 {
            full
        } else {
            u32::from(beat.raw.strength).min(full + full / 4)
        };
        let height = (full + narrow) as f32;
        let rest = f32::from(interval_ms) * self.per_period;
        if rest > 0.0 && interval_ms != UNTRUSTED {
            height
                / (1.0 - FILLING_GAIN
                    + FILLING_GAIN * rest.clamp(FILLING_RANGE[0], FILLING_RANGE[1]))
        } else {
            height
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::sweep::Direction;
    use crate::units::MmHg;

    /// Unevenly spaced beats from 150 down to about 60 mmHg, on a rough bell.
    fn rough_bell(count: u8) -> Vec<Beat> {
        let beat = |n: f32| {
            let cuff = 150.0 - 90.0 * (n + 0.4 * (2.3 * n).sin()) / f32::from(count - 1);
            let height = 1.0 + 3.0 * (-((cuff - 95.0) / 22.0).powi(2)).exp();
            Beat::new(n, MmHg(cuff), MmHg(height + 0.3 * (1.7 * n).sin())).unwrap()
        };
        (0..count).map(f32::from).map(beat).collect()
    }

    fn fitted(beats: &[Beat]) -> Result<Profile, Refusal> {
        let mut profile = Profile::EMPTY;
        profile.fit(&Sweep::new(Direction::Deflation, beats).unwrap())?;
        Ok(profile)
    }

    /// The same penalised fit with full matrices, by Gauss-Jordan elimination.
    fn dense(beats: &Beats<'_>, before: &Profile, stiffness: f64, per_scale: f64) -> [f64; NODES] {
        let mut system = [[0.0; NODES + 1]; NODES];
        let mut observe = |basis: [f64; NODES], target: f64, weight: f64| {
            for (row, factor) in system.iter_mut().zip(basis) {
                for (entry, other) in row.iter_mut().zip(basis.into_iter().chain([target])) {
                    *entry += weight * factor * other;
                }
            }
        };
        for (beat, interval_ms) in beats.timed() {
            let position = f64::from((beat.pressure().0 - before.lowest) / before.step);
            let hats = core::array::from_fn(|node| (1.0 - (position - node as f64).abs()).max(0.0));
            let terms = hats.iter().zip(before.heights);
            let curve: f64 = terms.map(|(hat, height)| hat * f64::from(height)).sum();
            let height = f64::from(beats.height(beat, interval_ms));
            let weight = 1.0 / (1.0 + ((height - curve) * per_scale).powi(2));
            observe(hats, height, weight);
        }
        for node in 0..NODES - 2 {
            let mut bend = [0.0; NODES];
            bend[node..node + 3].copy_from_slice(&[1.0, -2.0, 1.0]);
            observe(bend, 0.0, stiffness);
        }
        for node in 0..NODES {
            let pivot = system[node].map(|entry| entry / system[node][node]);
            for row in &mut system {
                *row = core::array::from_fn(|column| row[column] - row[node] * pivot[column]);
            }
            system[node] = pivot;
        }
        system.map(|row| row[NODES])
    }

    #[test]
    fn the_banded_solver_agrees_with_a_dense_one() {
        for (count, stiffness) in [(5, 10.0), (12, 0.8), (30, 0.05), (30, 100.0), (80, 2.0)] {
            let table = rough_bell(count);
            let sweep = Sweep::new(Direction::Deflation, &table).unwrap();
            let beats = Beats::of(&sweep).unwrap();
            assert_eq!(beats.count, u32::from(count));
            let mut profile = Profile {
                lowest: beats.lowest,
                step: (beats.highest - beats.lowest) / (NODES - 1) as f32,
                ..Profile::EMPTY
            };
            for per_scale in [0.0, 0.005] {
                let expected = dense(&beats, &profile, stiffness.into(), per_scale.into());
                profile.solve(&beats, stiffness, per_scale);
                // A thousandth of the peak, in 1/512 mmHg.
                let found = profile.heights.map(f64::from);
                assert_abs_diff_eq!(found[..], expected[..], epsilon = 2.0);
            }
        }
    }

    #[test]
    fn a_beat_after_a_long_rest_is_scaled_back() {
        let table = rough_bell(30);
        let sweep = Sweep::new(Direction::Deflation, &table).unwrap();
        let beats = Beats::of(&sweep).unwrap();
        let after = |interval_ms| beats.height(&table[15], interval_ms);
        for (interval_ms, taller) in [(1100, 1.04), (900, 0.96), (3000, 1.2), (UNTRUSTED, 1.0)] {
            assert_abs_diff_eq!(after(1000) / after(interval_ms), taller, epsilon = 1e-4);
        }
    }

    #[test]
    fn beats_that_make_no_curve_have_no_fit() {
        let each = |change: fn(Beat) -> Beat| rough_bell(30).into_iter().map(change).collect();
        for table in [
            Vec::new(),
            rough_bell(4),
            each(|beat| Beat { height: 0, ..beat }),
            each(|beat| Beat {
                pressure: 3200,
                ..beat
            }),
        ] {
            assert_eq!(fitted(&table).err(), Some(Reason::NoFit.into()));
        }
    }
}
