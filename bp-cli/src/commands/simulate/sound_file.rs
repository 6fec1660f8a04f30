//! `--sound-file`: the simulated microphone as a WAV file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use bp_io::write_wav;
use bp_sim::{Recording, SOUND_RATE_HZ, Sample};
use clap::Args;

use crate::output::{Destination, keep_apart, keep_off_stdout, keep_to_kind};

const FLAG: &str = "--sound-file";

#[derive(Debug, Args)]
pub struct SoundFile {
    /// Also write the microphone as a WAV file, to listen to or to analyse
    #[arg(long, value_name = "OUT.wav", conflicts_with = "list_scenarios")]
    sound_file: Option<PathBuf>,
}

impl SoundFile {
    pub fn is_wanted(&self) -> bool {
        self.sound_file.is_some()
    }

    /// The file, if one was asked for, which the caller finishes once the `rows` are written. It
    /// may be neither those nor one of the `inputs`.
    pub fn draft(
        &self,
        recording: &Recording<'_>,
        rows: &Path,
        inputs: [Option<&Path>; 2],
    ) -> Result<Option<Destination>> {
        let Some(path) = &self.sound_file else {
            return Ok(None);
        };
        keep_off_stdout(FLAG, path)?;
        let rows = Some(rows).filter(|rows| *rows != "-");
        keep_apart(FLAG, path, inputs.into_iter().flatten().chain(rows))?;
        keep_to_kind(FLAG, path, &["wav"])?;
        let mut destination = Destination::create(path)?;
        let counts = counts(recording.clone());
        destination.write(|out| {
            write_wav(&counts, SOUND_RATE_HZ, out)?;
            // A full disk must show before the rows replace their file.
            out.flush()
        })?;
        Ok(Some(destination))
    }
}

/// The sound from the first pressure that was not lost, which is where `bp analyze` starts it.
fn counts(recording: Recording<'_>) -> Vec<i16> {
    let is_row = |sample: &Sample| {
        matches!(
            sample,
            Sample::Cuff {
                pressure: Some(_),
                ..
            }
        )
    };
    let samples = recording.with_microphone().skip_while(|one| !is_row(one));
    samples
        .filter_map(|sample| match sample {
            Sample::Sound { level, .. } => Some(level),
            _ => None,
        })
        .collect()
}
