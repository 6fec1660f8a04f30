//! The flag that makes a cohort of recorded arterial pressures.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bp_io::WaveformFolder;
use bp_sim::{Scenario, Waveform};
use clap::Args;

use crate::output::{self, Watcher};

#[derive(Debug, Args)]
pub struct WaveformsOption {
    /// Give the subjects, in turn, the arterial pressures in this folder's files of `time_s,arterial_mmhg`
    #[arg(long, value_name = "FOLDER")]
    waveforms: Option<PathBuf>,
}

impl WaveformsOption {
    /// Reads the folder, and tells what was skipped or assumed. Without the flag it is empty.
    /// `csv` is where `--csv` will write, which must not be one of the waveforms.
    pub fn read(&self, csv: Option<&Path>, watcher: &dyn Watcher) -> Result<WaveformFolder> {
        let Some(path) = &self.waveforms else {
            return Ok(WaveformFolder::default());
        };
        let mut notes = Vec::new();
        let folder = WaveformFolder::read(path, &mut notes);
        for note in notes {
            watcher.note(&note);
        }
        let folder = folder.with_context(|| format!("--waveforms {}", path.display()))?;
        if let Some(csv) = csv {
            output::keep_apart("--csv", csv, folder.paths())?;
        }
        Ok(folder)
    }
}

/// The folder's waveforms, or an error that names the first file which cannot be replayed.
pub fn replayable(folder: &WaveformFolder) -> Result<Vec<Waveform<'_>>> {
    let checked = |mmhg, rate_hz| -> Result<Waveform<'_>> {
        let waveform = Waveform::new(mmhg, rate_hz)?;
        // Pressures that no subject can have are refused here, where the file can be named.
        Scenario::General.replaying(0, 0, waveform).validate()?;
        Ok(waveform)
    };
    let files = folder.waveforms();
    files
        .map(|(path, mmhg, rate_hz)| {
            checked(mmhg, rate_hz).with_context(|| format!("the waveform {}", path.display()))
        })
        .collect()
}
