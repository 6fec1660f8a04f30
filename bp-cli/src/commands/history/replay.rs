//! `bp history replay`: one attempt again.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::begin;
use crate::commands::grade::show;
use crate::commands::status::Status;
use crate::flags::{Format, ReportOption};
use crate::history::History;
use crate::output;

#[derive(Debug, Args)]
pub struct Replay {
    /// Its number in the list
    id: i64,

    /// Also write its signals as a recording that `bp analyze` reads
    #[arg(long, value_name = "OUT.csv")]
    signals: Option<PathBuf>,

    /// Also write its sound, to listen to or for `--sound-file`
    #[arg(long, value_name = "OUT.wav")]
    wav: Option<PathBuf>,

    #[command(flatten)]
    report: ReportOption,
}

impl Replay {
    pub fn run(self, history: &History, format: &Format) -> Result<Status> {
        let mut files = vec![history.path()];
        let report = self.report.open(files.iter().copied())?;
        files.extend(self.report.path());
        let mut table = begin("--signals", self.signals.as_deref(), "csv", &files)?;
        files.extend(self.signals.as_deref());
        let mut wav = begin("--wav", self.wav.as_deref(), "wav", &files)?;

        let (entry, attempt) = history.get(self.id)?;
        let (graded, recording) = (entry.replay(&attempt)?, &attempt.recording);
        if let Some(wav) = &mut wav {
            wav.write(|out| recording.write_wav(out))?;
        }
        if let Some(table) = &mut table {
            table.write(|out| recording.write_csv(out))?;
            if recording.has_sound_file() {
                let note = "the sound has a rate of its own, so it is not in the table: give bp \
                            analyze what --wav writes as its --sound-file";
                output::tell("note", note);
            }
            let flags = recording.csv_flags().join(" ");
            if !flags.is_empty() {
                output::tell("note", format_args!("read the table with {flags}"));
            }
        }
        table
            .into_iter()
            .chain(wav)
            .try_for_each(output::Destination::finish)?;
        show(&graded, Some(entry.id), &entry.title(), report, format)
    }
}
