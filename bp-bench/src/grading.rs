//! Grades a trainee's reading and deflation, after Goh and Nakatake (2016), section 3.3.
//!
//! The paper averages the raw pressure into frames. Here the front end's trend is averaged
//! instead, so that heartbeats do not count as an unsteady hand.

use bp_core::front_end::Signals;
use bp_core::{Direction, Sweep};
use serde::{Deserialize, Serialize};

/// The middle of the good range of speeds, in mmHg/s.
pub const IDEAL_SPEED: f64 = 2.5;
/// 0.62 s of the trend at 50 Hz. The paper's frame is 15 samples at about 24 Hz.
const POINTS_PER_FRAME: usize = 31;
/// The paper's equation 1.
const FRAMES_PER_SPEED: usize = 5;
/// The trend feels the pump and the release for 0.64 s, so this much of each end is left out.
const EDGE_S: f64 = 1.0;
/// A pause within this of the sweep's top or bottom comes before or after the deflation.
const PAUSE_MMHG: f64 = 3.0;

/// A mark, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    /// Within 4 mmHg, or 2 to 3 mmHg/s.
    Good,
    /// Within 6 mmHg, or 1 to 4 mmHg/s.
    Ok,
    /// Anything else.
    Poor,
}

impl Grade {
    /// A good pressure is within this many mmHg of the machine's.
    pub const GOOD_MMHG: f64 = 4.0;
    /// A good speed is within this many mmHg/s of the ideal.
    pub const GOOD_MMHG_S: f64 = 0.5;

    /// Of a difference from the machine's pressure in mmHg, by the paper's table 1.
    pub fn of_difference(mmhg: f64) -> Self {
        Self::within(mmhg, Self::GOOD_MMHG, 6.0)
    }

    /// Of a speed in mmHg/s, by the paper's table 2.
    pub fn of_speed(mmhg_s: f64) -> Self {
        Self::within(mmhg_s - IDEAL_SPEED, Self::GOOD_MMHG_S, 1.5)
    }

    fn within(error: f64, good: f64, ok: f64) -> Self {
        match error.abs() {
            size if size <= good => Self::Good,
            size if size <= ok => Self::Ok,
            _ => Self::Poor,
        }
    }

    /// `Good`, `OK` or `Poor`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Good => "Good",
            Self::Ok => "OK",
            Self::Poor => "Poor",
        }
    }
}

/// The mean pressure over a short time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Frame {
    /// Its middle.
    pub time_s: f64,
    /// The pressure.
    pub mmhg: f64,
    /// The fall since five frames before, in mmHg/s. The first five have none.
    pub speed: Option<f64>,
}

/// How steadily a cuff was let down. Speeds are in mmHg/s.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deflation {
    /// The worst grade of any frame's speed.
    pub grade: Grade,
    /// The lowest speed.
    pub lowest: f64,
    /// The highest speed.
    pub highest: f64,
    /// From the first frame to the last. It does not count towards the grade.
    pub mean: f64,
    /// In order of time.
    pub frames: Vec<Frame>,
}

impl Deflation {
    /// From the signals of the sweep's cycle, with `origin_s` added to their times. `None` for an
    /// inflation, and for a deflation too short to give one speed.
    pub fn of(sweep: &Sweep<'_>, signals: &[Signals], origin_s: f64) -> Option<Self> {
        if sweep.direction() != Direction::Deflation {
            return None;
        }
        let time = |one: &Signals| origin_s + one.time_ms as f64 / 1e3;
        let mmhg = |one: &Signals| f64::from(one.trend.to_mmhg().0);
        let (top, bottom) = (f64::from(sweep.top().0), f64::from(sweep.bottom().0));
        let peak = signals.iter().rfind(|one| mmhg(one) >= top);
        let start_s = time(peak.or(signals.first())?);
        let span = start_s + EDGE_S..start_s + f64::from(sweep.duration_s()) - EDGE_S;
        let inside = |one: &Signals| span.contains(&time(one));
        let first = signals
            .iter()
            .position(|one| inside(one) && mmhg(one) < top - PAUSE_MMHG)?;
        let last = signals
            .iter()
            .rposition(|one| inside(one) && mmhg(one) > bottom + PAUSE_MMHG)?;
        let frames = signals.get(first..=last)?.chunks_exact(POINTS_PER_FRAME);
        Self::from_frames(frames.map(|points| {
            let count = points.len() as f64;
            (
                points.iter().map(time).sum::<f64>() / count,
                points.iter().map(mmhg).sum::<f64>() / count,
            )
        }))
    }

    fn from_frames(points: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let mut frames: Vec<Frame> = Vec::new();
        for (time_s, mmhg) in points {
            let before = frames.iter().nth_back(FRAMES_PER_SPEED - 1);
            let speed = before.map(|before| (before.mmhg - mmhg) / (time_s - before.time_s));
            frames.push(Frame {
                time_s,
                mmhg,
                speed,
            });
        }
        let speeds = frames.iter().filter_map(|frame| frame.speed);
        let (first, last) = (frames.first()?, frames.last()?);
        Some(Self {
            grade: speeds.clone().map(Grade::of_speed).max()?,
            lowest: speeds.clone().reduce(f64::min)?,
            highest: speeds.reduce(f64::max)?,
            mean: (first.mmhg - last.mmhg) / (last.time_s - first.time_s),
            frames,
        })
    }
}

/// How a trainee did in some attempts, for one pressure.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// The attempts in which the machine had a reading too.
    pub graded: usize,
    /// Those of them that were good.
    pub good: usize,
    /// Their mean absolute difference from the machine, in mmHg.
    pub mean_error: Option<f64>,
}

impl Accuracy {
    /// Of differences from the machine's pressure, in mmHg.
    pub fn of(differences: &[f64]) -> Self {
        let grades = differences.iter().copied().map(Grade::of_difference);
        let total: f64 = differences.iter().copied().map(f64::abs).sum();
        Self {
            graded: differences.len(),
            good: grades.filter(|&grade| grade == Grade::Good).count(),
            mean_error: (!differences.is_empty()).then(|| total / differences.len() as f64),
        }
    }
}
