//! The flag that makes a cohort of recorded arterial pressures.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;

use crate::input::WaveformFolder;
use crate::output;

#[derive(Debug, Args)]
pub struct WaveformsOption {
    /// Give the subjects, in turn, the arterial pressures in this folder's files of `time_s,arterial_mmhg`
    #[arg(long, value_name = "FOLDER")]
    waveforms: Option<PathBuf>,
}

impl WaveformsOption {
    /// Reads the folder, and tells what was skipped or assumed. Without the flag it is empty.
    /// `csv` is where `--csv` will write, which must not be one of the waveforms.
    pub fn read(&self, csv: Option<&Path>) -> Result<WaveformFolder> {
        let Some(path) = &self.waveforms else {
            return Ok(WaveformFolder::default());
        };
        let mut notes = Vec::new();
        let folder = WaveformFolder::read(path, &mut notes);
        for note in notes {
            output::tell("note", note);
        }
        let folder = folder.with_context(|| format!("--waveforms {}", path.display()))?;
        if let Some(csv) = csv {
            output::keep_apart("--csv", csv, folder.paths())?;
        }
        Ok(folder)
    }
}
