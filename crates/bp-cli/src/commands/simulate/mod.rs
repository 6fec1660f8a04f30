//! `bp simulate`: a synthetic recording.

mod changes;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bp_bench::SIMULATED_NOTICE;
use bp_core::front_end::Config;
use bp_sim::{AgeGroup, Case, Recording, Rhythm, SOUND_RATE_HZ, Sample, Scenario, Waveform};
use clap::{Args, value_parser};
use serde::Serialize;
use serde_json::json;

use super::status::Status;
use crate::destination::{Destination, keep_apart};
use crate::input::{name_of, read_intervals, read_waveform};
use crate::output::{self, Align, tenths};
use crate::simulation::SEED;
use changes::Changes;

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Simulate {
    /// Where to write `time_s,cuff_mmhg[,sound]`; `-` is standard output
    #[arg(
        short,
        long,
        value_name = "FILE",
        required_unless_present = "list_scenarios"
    )]
    output: Option<PathBuf>,

    /// The cohort to draw the subject from
    #[arg(long, value_name = "NAME", default_value_t = Scenario::General)]
    scenario: Scenario,

    /// Fixes the cohort: the same flags give the same file
    #[arg(long, value_name = "N", default_value_t = SEED)]
    seed: u64,

    /// Which subject of the cohort, from 0, as `bp compare --csv` numbers them
    #[arg(long, value_name = "N", default_value_t = 0)]
    index: u64,

    /// Add a microphone's 16-bit counts, which makes the rate 1000 Hz
    #[arg(long)]
    sound: bool,

    /// Samples a second [default: 100]
    #[arg(
        long,
        value_name = "HZ",
        value_parser = value_parser!(u32).range(Config::MIN_RATE_HZ as i64..=Config::MAX_RATE_HZ as i64),
    )]
    rate: Option<u32>,

    /// Replay an arterial pressure, evenly sampled, from a table of `time_s,arterial_mmhg`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sys", "dia", "pulse", "intervals"])]
    waveform: Option<PathBuf>,

    /// Replay the intervals between beats, from a list in seconds or milliseconds
    #[arg(long, value_name = "FILE", conflicts_with = "pulse")]
    intervals: Option<PathBuf>,

    /// Print the truth as one JSON document
    #[arg(long)]
    json: bool,

    /// List the scenarios instead
    #[arg(long, conflicts_with = "output")]
    list_scenarios: bool,

    #[command(flatten)]
    changes: Changes,
}

/// The mean of the true beats during the sweep, and what made them.
#[derive(Debug, Serialize)]
struct Document {
    systolic: f64,
    diastolic: f64,
    mean: f64,
    pulse_bpm: f64,
    beats: u32,
    scenario: &'static str,
    seed: u64,
    index: u64,
    patient: &'static str,
    law: &'static str,
    rate_hz: u32,
    sound: bool,
    notice: &'static str,
}

impl Simulate {
    pub fn run(self) -> Result<Status> {
        let Some(path) = &self.output else {
            list_scenarios(self.json)?;
            return Ok(Status::Done);
        };
        ensure!(
            !(self.json && path == "-"),
            "--json and the recording cannot share standard output: give -o a file"
        );
        let waveform = replayed(self.waveform.as_deref(), path, read_waveform)?;
        let intervals = replayed(self.intervals.as_deref(), path, read_intervals)?;

        let mut case = self.scenario.case(self.seed, self.index);
        self.changes.apply(&mut case);
        case.sensor.rate_hz = self.rate_hz()?.unwrap_or(case.sensor.rate_hz);
        if let Some(intervals) = &intervals {
            case.subject.rhythm = Rhythm::Intervals(intervals);
        }
        if let Some((mmhg, rate_hz)) = &waveform {
            case.replay(Waveform::new(mmhg, *rate_hz).context("--waveform")?);
        }
        let recording = case.record().with_context(|| {
            let (systolic, diastolic) = (case.subject.systolic.0, case.subject.diastolic.0);
            format!("cannot simulate this cycle on a subject of {systolic:.0}/{diastolic:.0}")
        })?;
        let document = self.document(&case, &recording)?;

        let mut destination = Destination::create(path)?;
        destination.write(|out| write_rows(recording, self.sound, document.rate_hz, out))?;
        destination.finish()?;
        if self.json {
            output::print_json(&document)?;
        } else {
            document.tell();
        }
        Ok(Status::Done)
    }

    fn rate_hz(&self) -> Result<Option<u32>> {
        if !self.sound {
            return Ok(self.rate);
        }
        ensure!(
            self.rate.is_none_or(|rate| rate == SOUND_RATE_HZ),
            "with --sound, --rate can only be {SOUND_RATE_HZ}: every row holds both signals"
        );
        Ok(Some(SOUND_RATE_HZ))
    }

    fn document(&self, case: &Case<'_>, recording: &Recording<'_>) -> Result<Document> {
        let truth = recording.truth().context(
            "the sweep is over before a whole beat: widen it with --top and --bottom, or lower --sweep-rate",
        )?;
        Ok(Document {
            systolic: tenths(truth.systolic.0),
            diastolic: tenths(truth.diastolic.0),
            mean: tenths(truth.mean.0),
            pulse_bpm: tenths(truth.pulse_bpm),
            beats: truth.beats,
            scenario: self.scenario.name(),
            seed: self.seed,
            index: self.index,
            patient: match self.scenario.age_group() {
                AgeGroup::Adult => "adult",
                AgeGroup::Child => "child",
                AgeGroup::Neonate => "neonate",
            },
            law: case.arm.law.name(),
            rate_hz: case.sensor.rate_hz,
            sound: self.sound,
            notice: SIMULATED_NOTICE,
        })
    }
}

impl Document {
    fn tell(&self) {
        output::tell(
            "truth",
            format_args!(
                "{:.1}/{:.1} mmHg, mean {:.1}, pulse {:.0}/min, over the {} beats of the sweep",
                self.systolic, self.diastolic, self.mean, self.pulse_bpm, self.beats
            ),
        );
        if self.patient != "adult" {
            output::tell(
                "note",
                format_args!("analyse it with --patient {}", self.patient),
            );
        }
        output::tell("note", self.notice);
    }
}

/// Reads a file to replay, if one is given.
fn replayed<T>(
    path: Option<&Path>,
    output: &Path,
    read: fn(&Path, &mut Vec<String>) -> Result<T>,
) -> Result<Option<T>> {
    let Some(path) = path else { return Ok(None) };
    keep_apart("-o", output, [path])?;
    let mut notes = Vec::new();
    let contents = read(path, &mut notes).with_context(|| name_of(path))?;
    for note in notes {
        output::tell("note", note);
    }
    Ok(Some(contents))
}

/// The clean format. A lost sample leaves no row, as in a logger's file.
fn write_rows(
    recording: Recording<'_>,
    sound: bool,
    rate_hz: u32,
    out: &mut dyn Write,
) -> io::Result<()> {
    let decimals = if 1000_u32.is_multiple_of(rate_hz) {
        3
    } else {
        6
    };
    writeln!(out, "time_s,cuff_mmhg{}", if sound { ",sound" } else { "" })?;
    let mut cuff = None;
    for sample in if sound {
        recording.with_microphone()
    } else {
        recording
    } {
        let level = match sample {
            Sample::Cuff { time_us, pressure } => {
                cuff = pressure.map(|pressure| (time_us as f64 / 1e6, pressure.0));
                None
            }
            // It follows the pressure of the same instant.
            Sample::Sound { level, .. } => Some(level),
            _ => continue,
        };
        if let Some((time_s, mmhg)) = cuff.take_if(|_| level.is_some() == sound) {
            write!(out, "{time_s:.decimals$},{mmhg:.3}")?;
            match level {
                Some(level) => writeln!(out, ",{level}")?,
                None => writeln!(out)?,
            }
        }
    }
    Ok(())
}

fn list_scenarios(json: bool) -> Result<()> {
    let rows = Scenario::ALL
        .iter()
        .map(|scenario| [scenario.name(), scenario.summary()]);
    if json {
        let scenarios: Vec<_> = rows
            .map(|[name, summary]| json!({"name": name, "summary": summary}))
            .collect();
        return output::print_json(&json!({"scenarios": scenarios}));
    }
    let columns = ["scenario", "subjects"].map(|title| (title, Align::Left));
    output::print(&output::table(
        "",
        columns,
        rows.map(|row| row.map(str::to_owned)),
    ))
}
