//! `bp simulate`: a synthetic recording.

mod changes;
mod document;
pub mod library;
mod rows;
mod sound_file;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bp_core::front_end::Config;
use bp_io::{name_of, read_intervals, read_waveform};
use bp_sim::{Rhythm, SOUND_RATE_HZ, Scenario, TwoChannels, Waveform};
use clap::{Args, ValueEnum, value_parser};

use super::status::Status;
use crate::flags::{Draw, Format};
use crate::output::{self, Align, Destination, Terminal, Watcher, keep_apart, keep_off_stdout};
use changes::Changes;
use document::Document;
use rows::Rows;
use sound_file::SoundFile;

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true, mut_arg("json", |flag| flag.help("Print the truth as one JSON document")))]
pub struct Simulate {
    /// Where to write `time_s,cuff_mmhg[,oscillation][,sound]`; `-` is standard output
    #[arg(
        short,
        long,
        value_name = "FILE",
        required_unless_present = "list_scenarios"
    )]
    output: Option<PathBuf>,

    #[command(flatten)]
    draw: Draw,

    /// Add a microphone's 16-bit counts, which makes the rate 1000 Hz
    #[arg(long)]
    sound: bool,

    #[command(flatten)]
    sound_file: SoundFile,

    /// Record through a two-channel board, and add its oscillation's counts
    #[arg(long, value_name = "BOARD", num_args = 0..=1, default_missing_value = "textbook")]
    two_channels: Option<Board>,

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

    #[command(flatten)]
    format: Format,

    /// List the scenarios instead
    #[arg(long, conflicts_with = "output")]
    list_scenarios: bool,

    #[command(flatten)]
    changes: Changes,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Board {
    /// Ten bits each, the cuff low-passed at 0.3 Hz and the oscillation high-passed at 0.5 Hz
    Textbook,
    /// Filters, steps, gain and polarity drawn from the seed
    Drawn,
}

impl Simulate {
    pub fn run(self) -> Result<Status> {
        let Some(path) = &self.output else {
            list_scenarios(&self.format)?;
            return Ok(Status::Done);
        };
        if self.format.json {
            keep_off_stdout("-o", path)?;
        }
        let (document, ()) = self.simulate(path, &Terminal::new(), |rows| {
            let mut destination = Destination::create(path)?;
            destination.write(|out| rows.write(out))?;
            destination.finish()
        })?;
        if self.format.json {
            output::print_json(&document)?;
        } else {
            document.tell();
        }
        Ok(Status::Done)
    }

    /// Gives the truth, and what `take` makes of the samples, which are meant for `path`.
    fn simulate<T>(
        &self,
        path: &Path,
        watcher: &dyn Watcher,
        take: impl FnOnce(Rows<'_>) -> Result<T>,
    ) -> Result<(Document, T)> {
        let waveform = replayed(self.waveform.as_deref(), path, watcher, read_waveform)?;
        let intervals = replayed(self.intervals.as_deref(), path, watcher, read_intervals)?;

        let mut case = self.draw.case();
        self.changes.apply(&mut case)?;
        case.sensor.rate_hz = self.rate_hz()?.unwrap_or(case.sensor.rate_hz);
        if let Some(intervals) = &intervals {
            case.subject.rhythm = Rhythm::Intervals(intervals);
        }
        if let Some((mmhg, rate_hz)) = &waveform {
            case.replay(Waveform::new(mmhg, *rate_hz).context("--waveform")?);
        }
        let mut recording = case.record().with_context(|| {
            let (systolic, diastolic) = (case.subject.systolic.0, case.subject.diastolic.0);
            format!("cannot simulate this cycle on a subject of {systolic:.0}/{diastolic:.0}")
        })?;
        if let Some(board) = self.two_channels {
            recording = recording.with_two_channels(match board {
                Board::Textbook => TwoChannels::TEXTBOOK,
                Board::Drawn => TwoChannels::draw(&case),
            })?;
        }
        let microphone = self.sound || self.sound_file.is_wanted();
        let document = Document::new(&self.draw, &case, &recording, microphone)?;

        let inputs = [self.waveform.as_deref(), self.intervals.as_deref()];
        let sound_file = self.sound_file.draft(&recording, path, inputs)?;
        let taken = take(Rows {
            recording,
            oscillation: self.two_channels.is_some(),
            sound: self.sound,
            rate_hz: case.sensor.rate_hz,
        })?;
        sound_file.map(Destination::finish).transpose()?;
        Ok((document, taken))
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
}

/// Reads a file to replay, if one is given.
fn replayed<T>(
    path: Option<&Path>,
    output: &Path,
    watcher: &dyn Watcher,
    read: fn(&Path, &mut Vec<String>) -> Result<T>,
) -> Result<Option<T>> {
    let Some(path) = path else { return Ok(None) };
    keep_apart("-o", output, [path])?;
    let mut notes = Vec::new();
    let contents = read(path, &mut notes).with_context(|| name_of(path))?;
    for note in notes {
        watcher.note(&note);
    }
    Ok(Some(contents))
}

fn list_scenarios(format: &Format) -> Result<()> {
    let rows = Scenario::ALL.iter().map(|one| [one.name(), one.summary()]);
    format.print(&library::scenarios(), || {
        let columns = ["scenario", "subjects"].map(|title| (title, Align::Left));
        output::table("", columns, rows.map(|row| row.map(str::to_owned)))
    })
}
