//! An attempt's grades, as JSON and as text.

use bp_bench::grading::{Deflation, Grade};
use bp_core::estimators::Builtin;
use bp_core::{Basis, Estimator, Limits, MmHg, Reading, Refusal, Sweep, Verdict, assess};
use serde::{Deserialize, Serialize};

use super::attempt::Entered;
use super::entry::{Grades, Speeds};
use crate::analysis::{Analysis, Ended, verdict};
use crate::output::reading::ReadingView;
use crate::output::{self, Align, Tenths, figure, hundredths, or_dash, signed, tenths, whole};

/// What `bp grade --json` prints.
#[derive(Debug, Serialize)]
pub struct Document {
    estimator: &'static str,
    verdict: &'static str,
    reasons: Vec<String>,
    reason_codes: Vec<&'static str>,
    pub(super) systolic: Mark,
    pub(super) diastolic: Mark,
    pulse_bpm: Option<Tenths>,
    #[serde(flatten)]
    pub(super) observed: Observed,
    pub notes: Vec<String>,
}

/// One pressure's grade. Without the machine's reading there is none.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mark {
    pub trainee: f64,
    pub machine: Option<f64>,
    pub difference: Option<f64>,
    pub grade: Option<Grade>,
}

impl Mark {
    fn new(trainee: f64, machine: Option<MmHg>) -> Self {
        // Graded as shown, so that a difference printed as 4.0 is never only OK.
        let machine = machine.map(|pressure| tenths(pressure.0).shown());
        let difference = machine.map(|machine| tenths(trainee - machine).shown());
        Self {
            trainee,
            machine,
            difference,
            grade: difference.map(Grade::of_difference),
        }
    }
}

/// What the paper's screen shows of a cycle, beside the graded reading.
#[derive(Debug, Default, Serialize)]
pub struct Observed {
    pub deflation: Option<Deflation>,
    /// The paper's reading O, from the cuff alone.
    oscillometric: Option<MachineReading>,
    /// The paper's reading K, where there is a microphone.
    sound: Option<MachineReading>,
    pub sounds: Vec<Sound>,
}

#[derive(Debug, Serialize)]
struct MachineReading {
    estimator: &'static str,
    #[serde(flatten)]
    reading: ReadingView,
}

/// A frame of sound. Its time is that of its middle, and counts as the deflation's does.
#[derive(Debug, Serialize)]
pub struct Sound {
    pub time_s: f64,
    pub mmhg: Tenths,
    /// In percent of full scale.
    pub volume: f64,
    /// Whether it is the one at the sound reading's systolic or diastolic pressure.
    pub marked: bool,
}

impl Observed {
    /// The `chosen` estimator gives whichever of the two readings it can.
    pub fn new(ended: &Ended<'_>, chosen: Builtin, limits: &Limits) -> Self {
        let (by_cuff, by_ear) = match chosen.basis() {
            Basis::Sound => (Builtin::default(), chosen),
            _ => (chosen, Builtin::Korotkoff(Default::default())),
        };
        let view = |estimator: Builtin, result: Result<Reading, Refusal>| MachineReading {
            estimator: estimator.name(),
            reading: ReadingView::new(&result),
        };
        let heard = (ended.sweep.frames()).map(|_| assess(&by_ear, &ended.sweep, limits));
        let start_s = ended.seconds(ended.cycle.start_ms);
        Self {
            deflation: Deflation::of(&ended.sweep, &ended.signals, ended.seconds(0)),
            oscillometric: Some(view(
                by_cuff,
                assess(&by_cuff, &ended.without_sound, limits),
            )),
            sound: heard.map(|result| view(by_ear, result)),
            sounds: sounds(&ended.sweep, start_s, heard.and_then(Result::ok)),
        }
    }
}

fn sounds(sweep: &Sweep<'_>, start_s: f64, heard: Option<Reading>) -> Vec<Sound> {
    let frames = sweep.frames().unwrap_or_default();
    let nearest = |pressure: MmHg| {
        let distance = |at: &usize| (frames[*at].pressure() - pressure).0.abs();
        (0..frames.len()).min_by(|one, other| distance(one).total_cmp(&distance(other)))
    };
    let marked = heard.map_or([None; 2], |one| [one.systolic, one.diastolic].map(nearest));
    // A frame has the time of its end, and its pressure belongs to its middle.
    let half_s = |at: usize| match frames[at.saturating_sub(1)..] {
        [one, next, ..] => (next.time_s() - one.time_s()) / 2.0,
        _ => 0.0,
    };
    let sounds = frames.iter().enumerate().map(|(at, frame)| Sound {
        time_s: hundredths(start_s + f64::from(frame.time_s() - half_s(at))).shown(),
        mmhg: tenths(frame.pressure().0),
        volume: hundredths(100.0 * frame.volume()).shown(),
        marked: marked.contains(&Some(at)),
    });
    sounds.collect()
}

impl MachineReading {
    fn text(&self) -> String {
        let ReadingView {
            systolic,
            diastolic,
            judgement,
            ..
        } = &self.reading;
        let figures = systolic
            .zip(*diastolic)
            .map_or("no reading".to_owned(), |(high, low)| {
                format!("{}/{} mmHg", whole(high), whole(low))
            });
        let reasons: String = judgement
            .reasons
            .iter()
            .flat_map(|one| ["; ", one])
            .collect();
        format!(
            "{figures} by {}, {}{reasons}",
            self.estimator, judgement.verdict
        )
    }
}

impl Document {
    pub(super) const COLUMNS: [(&'static str, Align); 5] = [
        ("mmHg", Align::Left),
        ("trainee", Align::Right),
        ("machine", Align::Right),
        ("difference", Align::Right),
        ("grade", Align::Left),
    ];

    /// Of an analysis of at most one cycle, by one estimator.
    pub(super) fn new(
        Entered([systolic, diastolic]): Entered,
        estimator: &'static str,
        analysis: &Analysis,
        observed: Observed,
    ) -> Self {
        let result = analysis.results().next();
        let reading = result.and_then(|result| result.as_ref().ok());
        let (verdict, reasons) = result.map_or((Verdict::Rejected, Vec::new()), verdict);
        let pulse_bpm = analysis.measurements.first().and_then(|one| one.pulse.bpm);
        Self {
            estimator,
            verdict: verdict.name(),
            reasons: match reading {
                Some(_) => reasons.iter().map(ToString::to_string).collect(),
                None => analysis.causes_of_no_reading(),
            },
            reason_codes: reasons.iter().map(|reason| reason.name()).collect(),
            systolic: Mark::new(systolic, reading.map(|reading| reading.systolic)),
            diastolic: Mark::new(diastolic, reading.map(|reading| reading.diastolic)),
            pulse_bpm: pulse_bpm.map(tenths),
            observed,
            notes: analysis.notes.clone(),
        }
    }

    /// The part that the history lists.
    pub fn grades(&self) -> Grades {
        Grades {
            estimator: self.estimator.to_owned(),
            verdict: self.verdict.to_owned(),
            systolic: self.systolic,
            diastolic: self.diastolic,
            deflation: self.observed.deflation.as_ref().map(Speeds::of),
            pulse_bpm: self.pulse_bpm.map(Tenths::shown),
        }
    }

    pub(super) fn rows(&self) -> [[String; 5]; 2] {
        let marks = [("systolic", &self.systolic), ("diastolic", &self.diastolic)];
        marks.map(|(name, mark)| {
            [
                name.to_owned(),
                mark.trainee.to_string(),
                figure(mark.machine),
                signed(mark.difference),
                or_dash(mark.grade, |grade| grade.name().to_owned()),
            ]
        })
    }

    /// The lines under the table.
    pub(super) fn legend(&self) -> Vec<String> {
        let speed = match &self.observed.deflation {
            Some(one) => format!(
                "{}; lowest {:.2}, highest {:.2}, mean {:.2} mmHg/s (aim for 2 to 3 throughout)",
                one.grade.name(),
                one.lowest,
                one.highest,
                one.mean
            ),
            None => "not graded, as there is no slow deflation of several seconds".to_owned(),
        };
        let mut lines = vec![
            format!("Deflation: {speed}"),
            format!("Machine: {}, {}", self.estimator, self.verdict),
        ];
        lines.extend(self.reasons.iter().map(|reason| format!("  {reason}")));
        if let Some(by_cuff) = &self.observed.oscillometric {
            let by_ear = self.observed.sound.as_ref().map(MachineReading::text);
            let by_ear = by_ear.unwrap_or("no microphone was read (see --sound-column)".to_owned());
            lines.push(format!("Oscillometric: {}", by_cuff.text()));
            lines.push(format!("Sound: {by_ear}"));
        }
        lines.extend(
            self.pulse_bpm
                .map(|bpm| format!("Pulse: {}/min", whole(bpm))),
        );
        lines
    }

    pub fn text(&self) -> String {
        let options = textwrap::Options::new(output::WIDTH).subsequent_indent("    ");
        let fold = |line: &String| textwrap::fill(line, &options) + "\n";
        output::table("", Self::COLUMNS, self.rows())
            + &self.legend().iter().map(fold).collect::<String>()
    }
}
