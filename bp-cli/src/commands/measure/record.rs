//! A recording that is on disk as it arrives, so that no end of the program can lose it.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bp_io::Sample;

pub struct Record {
    path: PathBuf,
    file: File,
    /// The header, until the first row comes. Until then a file that was there stays as it was.
    header: Option<&'static str>,
}

impl Record {
    pub fn open(path: &Path, has_sound: bool) -> Result<Self> {
        let file = File::options().create(true).append(true).open(path);
        Ok(Self {
            path: path.to_owned(),
            file: file.with_context(|| cannot_write(path))?,
            header: Some(if has_sound {
                "time_s,cuff_mmhg,sound\n"
            } else {
                "time_s,cuff_mmhg\n"
            }),
        })
    }

    pub fn add(&mut self, rows: &[Sample]) -> Result<()> {
        self.write(rows).with_context(|| cannot_write(&self.path))
    }

    fn write(&mut self, rows: &[Sample]) -> io::Result<()> {
        let mut text = Vec::new();
        if let Some(header) = self.header.take_if(|_| !rows.is_empty()) {
            if self.file.metadata()?.is_file() {
                File::create(&self.path)?;
            }
            text.extend(header.bytes());
        }
        for row in rows {
            write!(text, "{:.6},{:.3}", row.time_us as f64 / 1e6, row.mmhg)?;
            match row.sound {
                Some(count) => writeln!(text, ",{count}")?,
                None => writeln!(text)?,
            }
        }
        // One call, so that a program that is killed leaves whole rows.
        self.file.write_all(&text)
    }

    pub fn finish(self) -> Result<()> {
        if self.file.metadata()?.is_file() {
            self.file
                .sync_all()
                .with_context(|| cannot_write(&self.path))?;
        }
        Ok(())
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
