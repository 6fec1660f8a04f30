//! Aligns the beats on their steepest points, and averages those that are alike. Times are in samples.

use heapless::Vec;
use libm::sqrtf;

use super::{LONGEST_BEAT, PulseWave};
use crate::median;
use crate::units::{FixedMmHg, MmHg};

/// The slope is taken between the means of this many samples on each side.
const SLOPE_REACH: usize = 4;
/// An upstroke is the steepest point within this time on each side, which passes 200 beats a minute.
const REFRACTORY: usize = 28;
/// It has at least this share of the usual upstroke's slope, which a dicrotic wave has not.
const UPSTROKE_SHARE: f32 = 0.6;
/// The most upstrokes that are looked at.
const MOST_BEATS: usize = 40;
/// A beat that is this share longer or shorter than the median is left out, as around a premature one.
const UNEVEN: f32 = 0.2;
/// A beat is cut out from this time before its steepest point, or a quarter of its length if that is less.
const LEAD: usize = 20;
/// The upstroke begins where the slope passes this share of the steepest.
const FOOT_SLOPE: f32 = 0.05;
/// A beat whose RMS difference from the mean is over this share of the pulse's height is left out.
const UNLIKE: f32 = 0.1;
/// At least this many beats must be left, and half of all.
const FEWEST_BEATS: usize = 3;
/// A pulse under this many mmHg is too small to have a shape.
const LEAST_HEIGHT: f32 = 0.2;
/// It peaks within this share of the beat.
const LONGEST_RISE: f32 = 0.45;

type Shape = Vec<f32, LONGEST_BEAT, u8>;

/// One beat's samples, to the start of the next or beyond.
#[derive(Clone, Copy)]
struct Cut<'a> {
    samples: &'a [FixedMmHg],
    /// The line from its start to the next beat's, in mmHg and mmHg a sample. It takes out a leak or a breath.
    level: f32,
    drift: f32,
}

impl PulseWave {
    /// The mean beat of `samples`, a steady pressure at [`RATE_HZ`](Self::RATE_HZ): a held cuff's, or an
    /// arterial line's. `None` unless at least three beats, and half of all, are alike.
    pub fn of(samples: &[FixedMmHg]) -> Option<Self> {
        let upstrokes = upstrokes(samples)?;
        let mut lengths: Vec<u16, MOST_BEATS, u8> = Vec::new();
        for [this, next] in upstrokes.array_windows() {
            lengths.push(u16::try_from(next - this).ok()?).ok()?;
        }
        let period = usize::from(median::of_all(&lengths)?);
        let lead = LEAD.min(period / 4);
        let mut cuts: Vec<Cut<'_>, MOST_BEATS, u8> = Vec::new();
        for &[this, next] in upstrokes.array_windows() {
            if (next - this).abs_diff(period) as f32 <= UNEVEN * period as f32
                && let Some(cut) = Cut::new(samples, [this, next], lead, period)
            {
                cuts.push(cut).ok()?;
            }
        }
        // The least like goes first, since it has pulled the mean away from the others.
        while cuts.len() >= FEWEST_BEATS.max(lengths.len().div_ceil(2)) {
            let mean = mean(&cuts, period)?;
            let differences = cuts.iter().map(|cut| cut.difference(&mean)).enumerate();
            let (worst, difference) = differences.max_by(|a, b| a.1.total_cmp(&b.1))?;
            let pressures = cuts.iter().map(|cut| mean_mmhg(cut.samples));
            let wave = Self {
                pressure: MmHg(pressures.sum::<f32>() / cuts.len() as f32),
                beats: cuts.len(),
                shape: from_foot(&mean, lead)?,
            };
            if difference <= UNLIKE * wave.height().0 {
                return wave.looks_like_a_pulse().then_some(wave);
            }
            let last = cuts.pop()?;
            if let Some(cut) = cuts.get_mut(worst) {
                *cut = last;
            }
        }
        None
    }

    /// A pulse rises faster than it falls, which one that is upside down and a vibration do not.
    fn looks_like_a_pulse(&self) -> bool {
        let height = self.height().0;
        let rise = self
            .shape
            .iter()
            .take_while(|&&value| value < height)
            .count();
        height >= LEAST_HEIGHT && rise as f32 <= LONGEST_RISE * self.shape.len() as f32
    }
}

impl<'a> Cut<'a> {
    fn new(
        all: &'a [FixedMmHg],
        upstrokes: [usize; 2],
        lead: usize,
        period: usize,
    ) -> Option<Self> {
        let (start, end) = (upstrokes[0].checked_sub(lead)?, upstrokes[1] - lead);
        let level_at = |at: usize| all.get(at..at + SLOPE_REACH).map(mean_mmhg);
        let level = level_at(start)?;
        Some(Self {
            samples: all.get(start..end)?.get(..period.min(end - start))?,
            level,
            drift: (level_at(end)? - level) / (end - start) as f32,
        })
    }

    /// The height above the line. A beat that has ended stays on the line.
    fn at(&self, time: usize) -> f32 {
        let above = |sample: &FixedMmHg| sample.to_mmhg().0 - self.level - self.drift * time as f32;
        self.samples.get(time).map_or(0.0, above)
    }

    /// The RMS difference from `mean`.
    fn difference(&self, mean: &[f32]) -> f32 {
        let errors = mean
            .iter()
            .enumerate()
            .map(|(time, mean)| self.at(time) - mean);
        sqrtf(errors.map(|error| error * error).sum::<f32>() / mean.len() as f32)
    }
}

/// The steepest point of each beat.
fn upstrokes(samples: &[FixedMmHg]) -> Option<Vec<usize, MOST_BEATS, u8>> {
    let slope = |at: usize| {
        let before = samples.get(at.checked_sub(SLOPE_REACH)?..at)?;
        Some(mean_mmhg(samples.get(at + 1..at + 1 + SLOPE_REACH)?) - mean_mmhg(before))
    };
    let steepest = |from: usize, to: usize| (from..to).filter_map(slope).fold(0.0, f32::max);
    // Each of these stretches holds a beat, and the least of their slopes is no jolt's.
    let stretches = (0..samples.len() / LONGEST_BEAT).map(|n| n * LONGEST_BEAT);
    let usual = (stretches.map(|from| steepest(from, from + LONGEST_BEAT))).reduce(f32::min)?;
    let mut found: Vec<usize, MOST_BEATS, u8> = Vec::new();
    for at in 0..samples.len() {
        let is_upstroke = slope(at).is_some_and(|slope| {
            slope > UPSTROKE_SHARE * usual
                && slope > steepest(at.saturating_sub(REFRACTORY), at)
                && slope >= steepest(at, at + REFRACTORY)
        });
        if is_upstroke && found.push(at).is_err() {
            break;
        }
    }
    Some(found)
}

/// `None` for a period too long to keep.
fn mean(cuts: &[Cut<'_>], period: usize) -> Option<Shape> {
    let mut mean = Shape::new();
    for time in 0..period {
        let sum: f32 = cuts.iter().map(|cut| cut.at(time)).sum();
        mean.push(sum / cuts.len() as f32).ok()?;
    }
    Some(mean)
}

/// The same cycle, begun at its foot: where the rise to the steepest point, at `lead`, sets in.
fn from_foot(mean: &[f32], lead: usize) -> Option<Shape> {
    let rises = (mean.get(..=lead)?.array_windows().rev()).map(|[earlier, later]| later - earlier);
    let least = FOOT_SLOPE * rises.clone().next()?;
    let foot = lead - rises.take_while(|&rise| rise > least).count();
    let (before, after) = mean.split_at_checked(foot)?;
    let mut shape = Shape::new();
    for value in after.iter().chain(before) {
        shape.push(value - after.first()?).ok()?;
    }
    Some(shape)
}

pub(super) fn mean_mmhg(samples: &[FixedMmHg]) -> f32 {
    let sum: i64 = samples.iter().map(|sample| i64::from(sample.raw())).sum();
    sum as f32 / (FixedMmHg::SCALE as f32 * samples.len() as f32)
}
