//! What one cuff cycle gave.

use bp_core::held::Holds;
use bp_core::pulse_wave::PulseWave;
use bp_core::{Direction, MmHg, Reading, Reason, Refusal, Regularity, Verdict, assess};

use super::method::{Detail, Method};
use super::ratios::RatioGrid;
use super::sensor::correction;
use super::stages::Stages;
use super::stretch::Ended;

/// Times count from the recording's first sample.
#[derive(Debug)]
pub struct Measurement {
    pub start_s: f64,
    pub end_s: f64,
    pub peak: MmHg,
    /// What was taken off the pressures as the sensor's zero.
    pub zero: MmHg,
    pub direction: Direction,
    pub beats: usize,
    pub pulse: Pulse,
    pub rhythm: Regularity,
    pub fibrillation_index: Option<f32>,
    /// By estimator name, in the order chosen.
    pub results: Vec<(String, Result<Reading, Refusal>)>,
    /// If the cuff was held at a few pressures and not swept, and there is a microphone.
    pub held: Option<Held>,
    /// If the cuff was held still for some beats. Its pressure is the sensor's, with `zero` in it.
    pub pulse_wave: Option<PulseWave>,
    /// From [`Detail::Stages`] on.
    pub stages: Option<Stages>,
    /// At [`Detail::Ratios`].
    pub ratios: Option<RatioGrid>,
}

impl Measurement {
    pub fn new(ended: &Ended<'_>, method: &Method) -> Self {
        let Ended { cycle, sweep, .. } = ended;
        let result = |(name, one): (&str, _)| (name.to_owned(), assess(one, sweep, &method.limits));
        Self {
            start_s: ended.seconds(cycle.start_ms),
            end_s: ended.seconds(cycle.end_ms),
            peak: cycle.peak.to_mmhg(),
            zero: correction(sweep.zero()),
            direction: sweep.direction(),
            beats: sweep.beats().count(),
            pulse: Pulse {
                bpm: sweep.pulse_bpm(),
                irregular: sweep.is_irregular(),
                fibrillation: sweep.suggests_fibrillation(),
                // The pulses leap from one hold to the next, which passes for movement.
                movement: sweep.has_movement() && ended.holds.is_none(),
            },
            rhythm: sweep.regularity(),
            fibrillation_index: sweep.fibrillation_index(),
            results: method.named().map(result).collect(),
            held: ended.holds.clone().map(|holds| Held {
                result: holds.read(&method.limits),
                holds,
            }),
            pulse_wave: ended.pulse_wave.clone(),
            stages: (method.detail >= Detail::Stages).then(|| Stages::new(ended)),
            ratios: (method.detail >= Detail::Ratios).then(|| RatioGrid::new(sweep, method)),
        }
    }

    /// The pulse's warnings, and a line where a rate without them could pass for a regular rhythm.
    pub fn remarks(&self) -> impl Iterator<Item = &'static str> {
        let unknown = self.pulse.bpm.is_some() && self.rhythm == Regularity::Unknown;
        let line = "rhythm: unknown, since too few beats were timed well enough";
        unknown
            .then_some(line)
            .into_iter()
            .chain(self.pulse.warnings())
    }
}

/// The sounds at held pressures, and the reading from them.
#[derive(Debug)]
pub struct Held {
    pub holds: Holds,
    pub result: Result<Reading, Refusal>,
}

/// What the pulse showed, whatever the verdict.
#[derive(Debug, Clone, Copy)]
pub struct Pulse {
    pub bpm: Option<f32>,
    pub irregular: bool,
    pub fibrillation: bool,
    pub movement: bool,
}

impl Pulse {
    /// Each starts with the name that its flag has in JSON.
    pub fn warnings(self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (self.irregular, "irregular: the beats are unevenly spaced"),
            (
                self.fibrillation,
                "fibrillation: the pulse is as uneven as in atrial fibrillation; only an ECG can tell",
            ),
            (self.movement, "movement: the arm moved during the sweep"),
        ];
        flags
            .into_iter()
            .filter_map(|(raised, text)| raised.then_some(text))
    }
}

/// A result's verdict and the reasons for it, whether or not it is a reading.
pub fn verdict(result: &Result<Reading, Refusal>) -> (Verdict, Vec<Reason>) {
    match result {
        Ok(reading) => (reading.verdict, reading.reasons.iter().collect()),
        Err(refusal) => (Verdict::Rejected, vec![refusal.reason]),
    }
}
