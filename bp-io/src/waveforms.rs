//! A folder of arterial waveforms.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};

use super::physiology::{open_waveform, read_samples};

/// The waveforms of a folder, in the order of their names.
#[derive(Debug, Default)]
pub struct WaveformFolder {
    files: Vec<File>,
}

#[derive(Debug)]
struct File {
    path: PathBuf,
    mmhg: Vec<f32>,
    rate_hz: f32,
}

impl WaveformFolder {
    /// What lacks a waveform's header is skipped with a note. What has one must be a usable waveform.
    pub fn read(folder: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let mut paths: Vec<PathBuf> = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .context("cannot list the folder")?;
        paths.sort();
        let mut files = Vec::new();
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let mut own = Vec::new();
            files.extend(File::read(&path, &mut own).with_context(|| name.to_string())?);
            notes.extend(own.iter().map(|note| format!("{name}: {note}")));
        }
        ensure!(
            !files.is_empty(),
            "no file in it is a waveform: expected the columns time_s,arterial_mmhg"
        );
        Ok(Self { files })
    }

    /// The files that were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// Each file with its pressures in mmHg and their rate in Hz.
    pub fn waveforms(&self) -> impl Iterator<Item = (&Path, &[f32], f32)> {
        let files = self.files.iter();
        files.map(|file| (file.path.as_path(), &file.mmhg[..], file.rate_hz))
    }
}

impl File {
    fn read(path: &Path, notes: &mut Vec<String>) -> Result<Option<Self>> {
        if !fs::metadata(path)
            .context("cannot open the file")?
            .is_file()
        {
            notes.push("skipped, as it is not a file".to_owned());
            return Ok(None);
        }
        let table = match open_waveform(path, notes) {
            Ok(table) => table,
            Err(error) if error.is::<io::Error>() => return Err(error),
            Err(error) => {
                *notes = vec![format!("skipped, as it is not a waveform ({error:#})")];
                return Ok(None);
            }
        };
        let (mmhg, rate_hz) = read_samples(table)?;
        Ok(Some(Self {
            path: path.to_owned(),
            mmhg,
            rate_hz,
        }))
    }
}
