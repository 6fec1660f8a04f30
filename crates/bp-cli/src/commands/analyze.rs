//! `bp analyze`: readings from a recording.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use bp_core::check::Reading;
use bp_core::estimators::{Builtin, Robust};
use bp_core::front_end::LOWEST_PEAK;
use bp_core::{Direction, Reason, Refusal};
use clap::Args;
use serde::Serialize;

use super::status::Status;
use crate::analysis::{Analysis, Gap, Measurement, verdict};
use crate::destination::Destination;
use crate::fhir::FhirOptions;
use crate::input::name_of;
use crate::method::MethodOptions;
use crate::output::{self, Align, tenths};
use crate::report::{Export, Page, ReportOption};

/// A logger that rests between cycles leaves a hundred gaps a day. The JSON lists them all.
const MOST_GAPS_TOLD: usize = 10;
/// A recording that spans less than this, in mmHg, holds nothing but a sensor's noise.
const FLAT_SPAN_MMHG: f64 = 2.0;

const FIBRILLATION: &str =
    "fibrillation: the pulse is as uneven as in atrial fibrillation; only an ECG can tell";
const MOVEMENT: &str = "movement: the arm moved during the sweep";

#[derive(Debug, Args)]
pub struct Analyze {
    /// A table of time and cuff pressure, such as `time_s,cuff_mmhg[,sound]`; `-` is standard input
    file: PathBuf,

    /// Print one JSON document instead of a table
    #[arg(long)]
    json: bool,

    /// Also write each stage as a CSV file into this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    method: MethodOptions,

    #[command(flatten)]
    fhir: FhirOptions,
}

impl Analyze {
    pub fn run(self) -> Result<Status> {
        let keeps_stages = self.report.path().is_some() || self.export.is_some();
        let method = &self.method.method()?.keeping_stages(keeps_stages);
        let mut files = vec![self.file.as_path()];
        files.extend(method.input.sound_file.as_deref());
        let report = self.report.open(files.iter().copied())?;
        files.extend(self.report.path());
        let bundle = self.fhir.open(&files)?;
        files.extend(self.fhir.path());
        let export = self
            .export
            .as_deref()
            .map(|folder| Export::new(folder, &files))
            .transpose()?;
        // An error in a file's last line puts all in doubt, but a live stream may never end.
        let live = self.file == *"-" && !self.json;
        let mut shown = Shown::default();
        let mut progress = |so_far: &Analysis| if live { shown.catch_up(so_far) } else { Ok(()) };
        let analysis = Analysis::live(&self.file, method, &mut progress)?;
        shown.tell_notes(&analysis);
        tell_gaps(&analysis.gaps);
        let bundle = bundle.map(|bundle| bundle.draft(&analysis)).transpose()?;
        export.map(|export| export.write(&analysis)).transpose()?;
        bundle.map(Destination::finish).transpose()?;
        if let Some(report) = report {
            let mut page = Page::new(name_of(&self.file));
            page.recording(&analysis);
            if !analysis.results().any(Result::is_ok) {
                for cause in causes_of_no_reading(&analysis) {
                    page.notice(&format!("No reading: {cause}"));
                }
            }
            report.finish(&page)?;
        }

        let document = Document {
            measurements: analysis
                .measurements
                .iter()
                .map(MeasurementView::from)
                .collect(),
            gaps: &analysis.gaps,
            notes: &analysis.notes,
        };
        if self.json {
            output::print_json(&document)?;
        } else {
            shown.catch_up(&analysis)?;
        }

        if analysis.results().any(Result::is_ok) {
            return Ok(Status::Done);
        }
        for cause in causes_of_no_reading(&analysis) {
            output::tell("no reading", cause);
        }
        Ok(Status::NoReading)
    }
}

/// How much of an analysis has been printed as text.
#[derive(Debug, Default)]
struct Shown {
    notes: usize,
    cycles: usize,
}

impl Shown {
    fn tell_notes(&mut self, analysis: &Analysis) {
        for note in &analysis.notes[self.notes..] {
            output::tell("note", note);
        }
        self.notes = analysis.notes.len();
    }

    fn catch_up(&mut self, analysis: &Analysis) -> Result<()> {
        self.tell_notes(analysis);
        for one in &analysis.measurements[self.cycles..] {
            let between = if self.cycles > 0 { "\n" } else { "" };
            self.cycles += 1;
            output::print(&(between.to_owned() + &MeasurementView::from(one).text(self.cycles)))?;
        }
        Ok(())
    }
}

fn tell_gaps(gaps: &[Gap]) {
    for Gap {
        line,
        start_s,
        end_s,
    } in gaps.iter().take(MOST_GAPS_TOLD)
    {
        let length_s = end_s - start_s;
        output::tell(
            "warning",
            format_args!(
                "line {line}: a gap of {length_s:.2} s in the samples, from {start_s:.2} s"
            ),
        );
    }
    if gaps.len() > MOST_GAPS_TOLD {
        output::tell(
            "warning",
            format_args!("{} gaps in all; --json lists them", gaps.len()),
        );
    }
}

pub(super) fn causes_of_no_reading(analysis: &Analysis) -> Vec<String> {
    let (lowest, highest) = (analysis.lowest_mmhg, analysis.highest_mmhg);
    let range = format!("{lowest:.1} to {highest:.1} mmHg");
    let units = "if the values are not mmHg, give --unit, or --zero and --scale";
    let cause = if highest - lowest < FLAT_SPAN_MMHG {
        format!("the pressure is flat, at {range}: check the sensor and its tube; {units}")
    } else if highest <= f64::from(LOWEST_PEAK.0) {
        format!("the cuff never passed {LOWEST_PEAK}, staying at {range}: inflate higher; {units}")
    } else if analysis.measurements.is_empty() {
        format!("no cuff cycle was found in {range}: record a whole inflation or deflation")
    } else {
        let refusals = analysis
            .results()
            .filter_map(|result| result.as_ref().err());
        let reasons: BTreeSet<Reason> = refusals.map(|refusal| refusal.reason).collect();
        return reasons.iter().map(Reason::to_string).collect();
    };
    vec![cause]
}

#[derive(Debug, Serialize)]
struct Document<'a> {
    measurements: Vec<MeasurementView>,
    gaps: &'a [Gap],
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
struct MeasurementView {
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
            pulse_bpm: measurement.pulse_bpm.map(tenths),
            irregular: measurement.irregular,
            fibrillation: measurement.fibrillation,
            fibrillation_index: measurement.fibrillation_index,
            movement: measurement.movement,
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
            reason_codes: reasons.iter().map(|reason| reason.name()).collect(),
        }
    }
}

impl MeasurementView {
    fn text(&self, number: usize) -> String {
        let pulse = match self.pulse_bpm {
            Some(bpm) if self.irregular => format!("pulse {bpm:.0}/min, irregular"),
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
        let flags = [(self.fibrillation, FIBRILLATION), (self.movement, MOVEMENT)];
        let raised = flags.into_iter().filter(|(raised, _)| *raised);
        let raised: Vec<_> = raised.map(|(_, text)| text.to_owned()).collect();
        title + &output::table("  ", columns, rows) + &output::paragraphs("  ", &raised)
    }
}
