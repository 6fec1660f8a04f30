//! The parts of a measurement that every command spells the same way, in JSON and in text.

use bp_core::{MmHg, Reading, Refusal};
use serde::Serialize;

use super::number::{Tenths, tenths, whole};
use crate::analysis::{Measurement, Pulse, verdict};

/// The pressures are null for a refusal.
#[derive(Debug, Clone, Serialize)]
pub struct ReadingView {
    pub systolic: Option<Tenths>,
    pub diastolic: Option<Tenths>,
    pub mean: Option<Tenths>,
    pub band: Option<BandView>,
    #[serde(flatten)]
    pub judgement: Judgement,
}

impl ReadingView {
    pub fn new(result: &Result<Reading, Refusal>) -> Self {
        let reading = result.as_ref().ok();
        let shown = |pressure: MmHg| tenths(pressure.0);
        Self {
            systolic: reading.map(|one| shown(one.systolic)),
            diastolic: reading.map(|one| shown(one.diastolic)),
            mean: reading.map(|one| shown(one.mean)),
            band: reading.and_then(|one| one.band).map(|band| BandView {
                systolic: band.systolic.map(shown),
                diastolic: band.diastolic.map(shown),
            }),
            judgement: Judgement::new(result),
        }
    }
}

/// The lowest and the highest pressure that the estimator thinks likely.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct BandView {
    systolic: [Tenths; 2],
    diastolic: [Tenths; 2],
}

impl BandView {
    pub fn text(self) -> String {
        let range = |[low, high]: [Tenths; 2]| format!("{}-{}", whole(low), whole(high));
        format!("{}/{}", range(self.systolic), range(self.diastolic))
    }
}

/// A verdict, with its reasons for people and for programs.
#[derive(Debug, Clone, Serialize)]
pub struct Judgement {
    pub verdict: &'static str,
    pub reasons: Vec<&'static str>,
    pub reason_codes: Vec<&'static str>,
}

impl Judgement {
    pub fn new(result: &Result<Reading, Refusal>) -> Self {
        let (verdict, reasons) = verdict(result);
        Self {
            verdict: verdict.name(),
            reasons: reasons.iter().map(|reason| reason.message()).collect(),
            reason_codes: reasons.iter().map(|reason| reason.name()).collect(),
        }
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct PulseView {
    pulse_bpm: Option<Tenths>,
    irregular: bool,
    fibrillation: bool,
    movement: bool,
}

impl From<Pulse> for PulseView {
    fn from(pulse: Pulse) -> Self {
        Self {
            pulse_bpm: pulse.bpm.map(tenths),
            irregular: pulse.irregular,
            fibrillation: pulse.fibrillation,
            movement: pulse.movement,
        }
    }
}

/// When a cycle was, and what it held.
pub fn summary(one: &Measurement) -> String {
    format!(
        "{} to {} s, {}, peak {} mmHg, {} beats, {}",
        tenths(one.start_s),
        tenths(one.end_s),
        one.direction.name(),
        whole(one.peak.0),
        one.beats,
        rate(one.pulse)
    )
}

pub fn rate(pulse: Pulse) -> String {
    match pulse.bpm {
        Some(bpm) => format!("pulse {}/min", whole(bpm)),
        None => "no pulse rate".to_owned(),
    }
}
