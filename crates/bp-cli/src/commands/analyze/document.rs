//! The JSON document of `bp analyze`.

use bp_core::estimators::{Builtin, Robust};
use bp_core::{Direction, Reading, Refusal};
use serde::Serialize;

use crate::analysis::{Analysis, Gap, Measurement, verdict};
use crate::output::{self, Align, tenths};

#[derive(Debug, Serialize)]
pub struct Document<'a> {
    measurements: Vec<MeasurementView>,
    gaps: &'a [Gap],
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
pub struct MeasurementView {
    start_s: f64,
    end_s: f64,
    sweep: &'static str,
    peak_mmhg: f64,
    beats: usize,
    pulse_bpm: Option<f64>,
    irregular: bool,
    fibrillation: bool,
    fibrillation_index: Option<f32>,
    movement: bool,
    readings: Vec<ReadingView>,
}

#[derive(Debug, Serialize)]
struct ReadingView {
    estimator: &'static str,
    verdict: &'static str,
    systolic: Option<f64>,
    diastolic: Option<f64>,
    mean: Option<f64>,
    band: Option<BandView>,
    reasons: Vec<&'static str>,
    reason_codes: Vec<&'static str>,
}

/// The lowest and the highest pressure that the estimator thinks likely.
#[derive(Debug, Clone, Copy, Serialize)]
struct BandView {
    systolic: [f64; 2],
    diastolic: [f64; 2],
}

impl BandView {
    /// Only `robust` puts a probability on its band.
    fn text(self, estimator: &str) -> String {
        let label = if estimator == Builtin::Robust(Robust::DEFAULT).name() {
            " (95% interval)"
        } else {
            ""
        };
        let range = |[low, high]: [f64; 2]| format!("{}-{}", low.round(), high.round());
        format!("{}/{}{label}", range(self.systolic), range(self.diastolic))
    }
}

impl From<&Measurement> for MeasurementView {
    fn from(measurement: &Measurement) -> Self {
        let readings = measurement.results.iter();
        Self {
            start_s: tenths(measurement.start_s),
            end_s: tenths(measurement.end_s),
            sweep: match measurement.direction {
                Direction::Deflation => "deflation",
                Direction::Inflation => "inflation",
            },
            peak_mmhg: tenths(measurement.peak.0),
            beats: measurement.beats,
            pulse_bpm: measurement.pulse.bpm.map(tenths),
            irregular: measurement.pulse.irregular,
            fibrillation: measurement.pulse.fibrillation,
            fibrillation_index: measurement.fibrillation_index,
            movement: measurement.pulse.movement,
            readings: readings
                .map(|(name, result)| ReadingView::new(name, result))
                .collect(),
        }
    }
}

impl ReadingView {
    fn new(estimator: &'static str, result: &Result<Reading, Refusal>) -> Self {
        let (verdict, reasons) = verdict(result);
        let reading = result.as_ref().ok();
        Self {
            estimator,
            verdict: verdict.name(),
            systolic: reading.map(|reading| tenths(reading.systolic.0)),
            diastolic: reading.map(|reading| tenths(reading.diastolic.0)),
            mean: reading.map(|reading| tenths(reading.mean.0)),
            band: reading
                .and_then(|reading| reading.band)
                .map(|band| BandView {
                    systolic: band.systolic.map(|end| tenths(end.0)),
                    diastolic: band.diastolic.map(|end| tenths(end.0)),
                }),
            reasons: reasons.iter().map(|reason| reason.message()).collect(),
            reason_codes: reasons.iter().map(|reason| reason.code()).collect(),
        }
    }
}

impl MeasurementView {
    pub fn text(&self, number: usize, warnings: &[String]) -> String {
        let pulse = match self.pulse_bpm {
            Some(bpm) => format!("pulse {bpm:.0}/min"),
            None => "no pulse rate".to_owned(),
        };
        let title = format!(
            "Cycle {number}: {:.1} to {:.1} s, {}, peak {:.0} mmHg, {} beats, {pulse}\n",
            self.start_s, self.end_s, self.sweep, self.peak_mmhg, self.beats
        );
        let columns = [
            ("estimator", Align::Left),
            ("systolic", Align::Right),
            ("diastolic", Align::Right),
            ("mean", Align::Right),
            ("verdict", Align::Left),
            ("band", Align::Left),
            ("", Align::Left),
        ];
        let whole =
            |mmhg: Option<f64>| mmhg.map_or("-".to_owned(), |mmhg| mmhg.round().to_string());
        let rows = self.readings.iter().map(|reading| {
            [
                reading.estimator.to_owned(),
                whole(reading.systolic),
                whole(reading.diastolic),
                whole(reading.mean),
                reading.verdict.to_owned(),
                reading
                    .band
                    .map_or_else(String::new, |band| band.text(reading.estimator)),
                reading.reasons.join("; "),
            ]
        });
        title + &output::table("  ", columns, rows) + &output::paragraphs("  ", warnings)
    }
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
