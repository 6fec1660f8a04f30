//! The JSON document of `bp analyze`.

use bp_core::{Reading, Refusal};
use serde::Serialize;

use super::held::{HeldView, PulseWaveView};
use crate::analysis::{Analysis, Gap, Measurement};
use crate::output::reading::{PulseView, ReadingView};
use crate::output::{Tenths, tenths};

#[derive(Debug, Serialize)]
pub struct Document<'a> {
    measurements: Vec<MeasurementView>,
    gaps: &'a [Gap],
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
struct MeasurementView {
    start_s: Tenths,
    end_s: Tenths,
    sweep: &'static str,
    peak_mmhg: Tenths,
    zero_mmhg: Tenths,
    beats: usize,
    #[serde(flatten)]
    pulse: PulseView,
    rhythm: &'static str,
    fibrillation_index: Option<f32>,
    readings: Vec<NamedReading>,
    held: Option<HeldView>,
    pulse_wave: Option<PulseWaveView>,
}

#[derive(Debug, Serialize)]
struct NamedReading {
    estimator: String,
    #[serde(flatten)]
    reading: ReadingView,
}

impl<'a> Document<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self {
            measurements: analysis.measurements.iter().map(Into::into).collect(),
            gaps: &analysis.gaps,
            notes: &analysis.notes,
        }
    }
}

impl From<&Measurement> for MeasurementView {
    fn from(one: &Measurement) -> Self {
        let named = |(estimator, result): &(String, Result<Reading, Refusal>)| NamedReading {
            estimator: estimator.clone(),
            reading: ReadingView::new(result),
        };
        Self {
            start_s: tenths(one.start_s),
            end_s: tenths(one.end_s),
            sweep: one.direction.name(),
            peak_mmhg: tenths(one.peak.0),
            zero_mmhg: tenths(one.zero.0),
            beats: one.beats,
            pulse: one.pulse.into(),
            rhythm: one.rhythm.name(),
            fibrillation_index: one.fibrillation_index,
            readings: one.results.iter().map(named).collect(),
            held: one.held.as_ref().map(Into::into),
            pulse_wave: PulseWaveView::of(one),
        }
    }
}
