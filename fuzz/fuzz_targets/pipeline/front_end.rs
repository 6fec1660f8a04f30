//! An analyzer with any valid configuration, fed through any of its doors.

use bp_core::front_end::Signals;
use bp_core::{
    Analyzer, Calibration, Config, Cycle, FixedMmHg, MmHg, OscillationChannel, OscillationConfig,
};
use bp_fuzz::Choices;

/// Most runs use a low rate, which takes the least time.
const USUAL_RATE_HZ: f32 = 50.0;
const HIGHEST_USUAL_RATE_HZ: f32 = 200.0;

#[derive(Clone, Copy)]
enum Door {
    Float,
    Fixed,
    Counts { zero: i32, mmhg_per_count: f32 },
    Timed,
}

#[derive(Clone)]
pub struct FrontEnd {
    pub analyzer: Analyzer,
    pub rate_hz: f32,
    /// An oscillation channel, with the gain by which it is given the same samples.
    pub second: Option<(OscillationChannel, f32)>,
    door: Door,
    /// The time of the samples that could not be given, for the door that takes times.
    missed_us: u32,
}

impl FrontEnd {
    /// `None` if the library refuses the rate or the calibration.
    pub fn new(choices: &mut Choices) -> Option<Self> {
        let rate_hz = if choices.rarely() {
            choices.wild(USUAL_RATE_HZ, Config::MIN_RATE_HZ, Config::MAX_RATE_HZ)
        } else {
            choices.near(USUAL_RATE_HZ, Config::MIN_RATE_HZ, HIGHEST_USUAL_RATE_HZ)
        };
        let mut config = Config::new(rate_hz).ok()?;
        assert!((Config::MIN_RATE_HZ..=Config::MAX_RATE_HZ).contains(&rate_hz));
        let door = match choices.index(4) {
            0 => Door::Float,
            1 => Door::Fixed,
            2 => Door::Timed,
            _ => {
                let zero = choices.any();
                let mmhg_per_count = choices.wild(0.01, 2e-6, 8.0) * choices.pick(&[1.0, -1.0]);
                config = config.with_calibration(Calibration::new(zero, mmhg_per_count).ok()?);
                Door::Counts {
                    zero,
                    mmhg_per_count,
                }
            }
        };
        let mut second = None;
        if choices.rarely() {
            let mut config = OscillationConfig::new(rate_hz).ok()?;
            if choices.rarely() {
                config = config.with_scale(choices.wild(0.01, -1.0, 1.0)).ok()?;
                config = config.with_cuff_lag(choices.wild(0.7, 0.0, 2.5)).ok()?;
            }
            let gain = choices.wild(100.0, -1e6, 1e6);
            second = Some((OscillationChannel::new(config), gain));
        }
        Some(Self {
            second,
            analyzer: Analyzer::new(config),
            rate_hz,
            door,
            missed_us: 0,
        })
    }

    /// Gives a sample, `elapsed_us` after the last if that is not at the rate.
    pub fn push(&mut self, mmhg: f32, elapsed_us: Option<u32>) -> Option<Cycle> {
        let cycle = self.push_cuff(mmhg, elapsed_us);
        if let Some((channel, gain)) = &mut self.second {
            let (value, analyzer) = (mmhg * *gain, &self.analyzer);
            match (self.door, elapsed_us) {
                (Door::Float, None) => channel.push(value, analyzer),
                (Door::Float, Some(us)) => channel.push_after(us, value, analyzer),
                (_, None) => channel.push_counts(value as i32, analyzer),
                (_, Some(us)) => channel.push_counts_after(us, value as i32, analyzer),
            }
        }
        cycle
    }

    fn push_cuff(&mut self, mmhg: f32, elapsed_us: Option<u32>) -> Option<Cycle> {
        let fixed = FixedMmHg::from_mmhg(MmHg(mmhg));
        match (self.door, elapsed_us) {
            (Door::Timed, _) | (_, Some(_)) => {
                let elapsed_us = elapsed_us.unwrap_or((1e6 / self.rate_hz) as u32);
                self.missed_us = self.missed_us.saturating_add(elapsed_us);
                let (fixed, elapsed_us) = (fixed?, std::mem::take(&mut self.missed_us));
                self.analyzer
                    .push_watched(elapsed_us, fixed, &mut in_time())
            }
            (Door::Float, _) => self.analyzer.push(MmHg(mmhg)),
            (Door::Fixed, _) => self.analyzer.push_fixed(fixed?),
            (
                Door::Counts {
                    zero,
                    mmhg_per_count,
                },
                _,
            ) => {
                let counts = zero.saturating_add((mmhg / mmhg_per_count) as i32);
                self.analyzer.push_counts(counts)
            }
        }
    }
}

/// A watcher for which time must go forward.
fn in_time() -> impl FnMut(Signals) {
    let mut last_ms = None;
    move |signals| assert!(last_ms.replace(signals.time_ms) < Some(signals.time_ms))
}
