//! The simulated measurements that the firmware is given.

use bp_core::estimators::Builtin;
use bp_core::{Analyzer, ConfigError, Limits, Listener, MmHg, Reading, Refusal, assess};
use bp_sim::{Case, Level, Profile, Sample, Scenario, Script};

use super::protocol::{CONFIG, MMHG_PER_COUNT, RATE_HZ, SOUND, SOUND_CONFIG, ZERO_COUNT};

/// The length of the typical measurement, from rest to rest.
const TYPICAL_S: usize = 40;
/// A seed and index whose pump is brisk, so that most of that time is a sweep with beats to work on.
const CASE: (u64, u64) = (1, 1);

/// A simulated measurement, as the converters' counts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Workload {
    words: Vec<u32>,
    microphone: bool,
}

/// What the host makes of a workload.
pub(super) struct Expected {
    pub reading: Result<Reading, Refusal>,
    pub pulse_bpm: Option<f32>,
}

impl Workload {
    /// Exactly 40 s: 120/80 mmHg at 72 a minute, inflated to 160, bled to 50 and released.
    pub fn typical(microphone: bool) -> Result<Self, ConfigError> {
        let (top, bottom, mut sweep_s) = (160.0, 50.0, 30.0);
        // The sweep gets what the pump and the release leave, and half of the final rest is cut off.
        let case = |sweep_s: f32| case(72.0, top, bottom, (top - bottom) / sweep_s);
        let trial_s = Self::record(&case(sweep_s), false)?.words.len() as f32 / RATE_HZ as f32;
        sweep_s += TYPICAL_S as f32 + 0.5 - trial_s;
        let mut workload = Self::record(&case(sweep_s), microphone)?;
        let mut pressures = 0;
        workload.words.retain(|word| {
            pressures += usize::from(word & SOUND == 0);
            pressures <= TYPICAL_S * RATE_HZ as usize
        });
        Ok(workload)
    }

    /// The same arm at 150 a minute, bled from 180 to 50 mmHg at 2 mmHg/s. That is more beats than
    /// the table holds.
    pub fn long(microphone: bool) -> Result<Self, ConfigError> {
        Self::record(&case(150.0, 180.0, 50.0, 2.0), microphone)
    }

    fn record(case: &Case<'_>, microphone: bool) -> Result<Self, ConfigError> {
        let mut recording = case.record()?;
        if microphone {
            recording = recording.with_microphone();
        }
        let words = recording.filter_map(|sample| match sample {
            Sample::Cuff { pressure, .. } => {
                let counts = pressure?.0 / MMHG_PER_COUNT + ZERO_COUNT as f32;
                Some((counts.round() as u16).into())
            }
            Sample::Sound { level, .. } => Some(SOUND | u32::from(level as u16)),
            _ => None,
        });
        Ok(Self {
            words: words.collect(),
            microphone,
        })
    }

    /// How many samples of pressure and of sound there are.
    pub fn samples(&self) -> (u64, u64) {
        let sounds = self.words.iter().filter(|&word| word & SOUND != 0).count();
        ((self.words.len() - sounds) as u64, sounds as u64)
    }

    /// The file that the firmware reads, as `samples.bin`.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect()
    }

    fn push_all(&self) -> (Analyzer, Listener) {
        let (mut analyzer, mut listener) = (Analyzer::new(CONFIG), Listener::new(SOUND_CONFIG));
        for &word in &self.words {
            if word & SOUND == 0 {
                analyzer.push_counts(word as i32);
            } else {
                listener.push(word as i16, &analyzer);
            }
        }
        (analyzer, listener)
    }

    pub(super) fn on_host(&self, estimator: &Builtin) -> Expected {
        let (mut analyzer, listener) = self.push_all();
        let mut sweep = analyzer.sweep();
        if self.microphone {
            sweep = sweep.with_sound(&listener);
        }
        Expected {
            reading: assess(estimator, &sweep, &Limits::ADULT),
            pulse_bpm: sweep.pulse_bpm(),
        }
    }
}

fn case(pulse_bpm: f32, top: f32, bottom: f32, rate_mmhg_s: f32) -> Case<'static> {
    let mut case = Scenario::General.case(CASE.0, CASE.1);
    case.subject.systolic = MmHg(120.0);
    case.subject.diastolic = MmHg(80.0);
    case.subject.pulse_bpm = pulse_bpm;
    // Abrupt sounds, which the recorded costs were measured with.
    case.sound.gradual = 0.0;
    case.sensor.rate_hz = RATE_HZ;
    case.sensor.losses_per_minute = 0.0;
    let [top, bottom] = [top, bottom].map(|level| Level::At(MmHg(level)));
    case.script = Script::new(Profile::Linear, top, bottom, rate_mmhg_s);
    case
}

#[cfg(test)]
mod tests {
    use bp_core::sweep::Envelope;

    use super::*;

    #[test]
    fn the_typical_workload_is_one_whole_cycle_of_forty_seconds() {
        let workload = Workload::typical(true).unwrap();
        let (pressures, sounds) = workload.samples();
        assert_eq!(pressures, 4000);
        assert!(sounds.abs_diff(40_000) <= 10, "{sounds}");
        assert!(!workload.push_all().0.in_cycle());
    }

    #[test]
    fn the_long_workload_fills_the_beat_table() {
        let (mut analyzer, _) = Workload::long(false).unwrap().push_all();
        let rows = analyzer.sweep().table().len();
        assert!(rows >= Envelope::CAPACITY * 9 / 10, "{rows}");
    }

    /// A refusal returns early, so its cost would flatter.
    #[test]
    fn no_estimator_refuses_a_workload() {
        for workload in [Workload::typical(true), Workload::long(true)] {
            let workload = workload.unwrap();
            for estimator in Builtin::ALL {
                let reading = workload.on_host(estimator).reading;
                assert!(reading.is_ok(), "{}: {reading:?}", estimator.name());
            }
        }
    }
}
