//! A cuff with a Gaussian envelope on any ramp.

use bp_core::estimators::FixedRatio;
use bp_core::sweep::Zero;
use bp_core::{Analyzer, Beat, Config, Cycle, Direction, Limits, MmHg, Reading, Refusal, assess};

/// Pulses that are half their tallest at `systolic` and 0.8 of it at `diastolic`.
#[derive(Debug, Clone, Copy)]
pub struct Arm {
    pub systolic: f64,
    pub diastolic: f64,
    pub bpm: f64,
    pub tallest: f64,
    pub dicrotic: f64,
}

pub const ARM: Arm = Arm {
    systolic: 120.0,
    diastolic: 80.0,
    bpm: 72.0,
    tallest: 3.0,
    dicrotic: 0.25,
};

impl Arm {
    pub fn height(&self, cuff: f64) -> f64 {
        let (above, below) = (2f64.ln().sqrt(), 1.25f64.ln().sqrt());
        let width = (self.systolic - self.diastolic) / (above + below);
        self.tallest * (-((cuff - self.diastolic) / width - below).powi(2)).exp()
    }

    pub fn pressure(&self, t: f64, cuff: f64) -> f64 {
        let period = 60.0 / self.bpm;
        // Systole shortens with the period, but does not lengthen for a slow pulse.
        let phase = (t % period) / period.min(0.85);
        let bump = |at: f64, width: f64| (-((phase - at) / width).powi(2)).exp();
        cuff + self.height(cuff) * (bump(0.25, 0.12) + self.dicrotic * bump(0.6, 0.1))
    }

    pub fn record(&self, rate: f64, ramp: &[(f64, f64)]) -> Vec<f64> {
        sample(rate, ramp[ramp.len() - 1].0, |t| {
            self.pressure(t, along(ramp, t))
        })
    }
}

/// Pump, bleed at 3 mmHg/s, release.
pub const CYCLE: &[(f64, f64)] = &[
    (0.0, 0.0),
    (2.0, 0.0),
    (10.0, 170.0),
    (50.0, 50.0),
    (51.0, 0.0),
    (54.0, 0.0),
];

/// The pressure at `t` on straight lines through (time, pressure) corners.
pub fn along(ramp: &[(f64, f64)], t: f64) -> f64 {
    let [(t0, p0), (t1, p1)] = *ramp.array_windows().find(|[_, end]| t <= end.0).unwrap();
    p0 + (p1 - p0) * (t - t0) / (t1 - t0)
}

pub fn sample(rate: f64, seconds: f64, mut signal: impl FnMut(f64) -> f64) -> Vec<f64> {
    (0..(seconds * rate) as usize)
        .map(|n| signal(n as f64 / rate))
        .collect()
}

/// Seeded noise, uniform in -1..1.
pub fn noise(seed: u64) -> impl FnMut() -> f64 {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(seed);
    move || rng.random_range(-1.0..1.0)
}

#[derive(Debug)]
pub struct Outcome {
    pub cycle: Cycle,
    pub direction: Direction,
    pub beats: Vec<Beat>,
    pub bpm: Option<f32>,
    pub irregular: bool,
    pub zero: Zero,
    pub result: Result<Reading, Refusal>,
}

impl Outcome {
    pub fn take(analyzer: &mut Analyzer, cycle: Cycle) -> Self {
        let sweep = analyzer.sweep();
        Self {
            cycle,
            direction: sweep.direction(),
            beats: sweep.beats().copied().collect(),
            bpm: sweep.pulse_bpm(),
            irregular: sweep.is_irregular(),
            zero: sweep.zero(),
            result: assess(&FixedRatio::default(), &sweep, &Limits::ADULT),
        }
    }

    #[track_caller]
    pub fn assert_reads(&self, arm: &Arm, within: f64) {
        let reading = self.result.unwrap();
        let errors = [
            f64::from(reading.systolic.0) - arm.systolic,
            f64::from(reading.diastolic.0) - arm.diastolic,
        ];
        assert!(
            errors.iter().all(|error| error.abs() <= within),
            "{errors:?} for {arm:?}"
        );
        let bpm = f64::from(self.bpm.unwrap());
        assert!((bpm - arm.bpm).abs() < 1.5, "{bpm} for {arm:?}");
    }
}

/// Every cycle's outcome, with `push` handing each item to the analyzer.
pub fn run_with<T>(
    config: Config,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Analyzer, T) -> Option<Cycle>,
) -> Vec<Outcome> {
    let mut analyzer = Analyzer::new(config);
    let mut outcomes = Vec::new();
    for item in items {
        if let Some(cycle) = push(&mut analyzer, item) {
            outcomes.push(Outcome::take(&mut analyzer, cycle));
        }
    }
    outcomes.extend(
        analyzer
            .finish()
            .map(|cycle| Outcome::take(&mut analyzer, cycle)),
    );
    outcomes
}

pub fn run(rate: f64, samples: &[f64]) -> Vec<Outcome> {
    run_with(
        Config::new(rate as f32).unwrap(),
        samples,
        |analyzer, &sample| analyzer.push(MmHg(sample as f32)),
    )
}

#[track_caller]
pub fn only(mut outcomes: Vec<Outcome>) -> Outcome {
    assert_eq!(outcomes.len(), 1, "{outcomes:?}");
    outcomes.remove(0)
}

#[track_caller]
pub fn run_one(rate: f64, samples: &[f64]) -> Outcome {
    only(run(rate, samples))
}
