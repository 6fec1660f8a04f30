//! The samples of a WAV file or a pipe, as shares of full scale.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Take};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::alignment::{Alignment, Evidence};
use super::header::{self, Format};

pub struct Frames {
    /// The samples, which end where the header says or where the source does.
    data: Take<Box<dyn BufRead>>,
    pub format: Format,
    alignment: Alignment,
    /// Kept for a pipe whose alignment had to be assumed, since a pipe cannot be read twice.
    evidence: Option<Evidence>,
    bytes: Vec<u8>,
}

impl Frames {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        if path == "-" {
            return Self::new(Box::new(BufReader::new(io::stdin())), None);
        }
        let mut file = BufReader::new(File::open(path).context("cannot open the file")?);
        let mut found = None;
        if file.get_ref().metadata()?.is_file() {
            let (format, size) = header::read(&mut file)?;
            if Alignment::is_in_doubt(&format) {
                found = Some(Alignment::find(&format, file.by_ref().take(size))?);
            }
            file.rewind()?;
        }
        Self::new(Box::new(file), found)
    }

    /// `found` is the alignment, where it was in doubt and has been looked up.
    pub(super) fn new(mut source: Box<dyn BufRead>, found: Option<Alignment>) -> Result<Self> {
        let (format, size) = header::read(&mut source)?;
        let assumed =
            (found.is_none() && Alignment::is_in_doubt(&format)).then(|| Alignment::usual(&format));
        Ok(Self {
            data: source.take(size),
            format,
            alignment: found.or(assumed).unwrap_or(Alignment::Top),
            evidence: assumed.map(|_| Evidence::default()),
            bytes: Vec::new(),
        })
    }

    /// The mean of one `channel`, counted from 0, over the next `frames`. `None` if fewer are left.
    pub fn mean(&mut self, channel: u16, frames: u32) -> Result<Option<f64>> {
        let channels = usize::from(self.format.channels);
        let wanted = frames as usize * channels * self.format.word_bytes;
        self.bytes.clear();
        let mut next = self.data.by_ref().take(wanted as u64);
        if next.read_to_end(&mut self.bytes)? < wanted {
            return Ok(None);
        }
        if let Some(evidence) = &mut self.evidence {
            for &word in self.bytes.as_chunks().0 {
                evidence.add(word);
            }
            evidence.check_padding(&self.format)?;
            ensure!(
                evidence.verdict().is_none_or(|one| one == self.alignment),
                "its 24-bit samples lie at the other end of their 32-bit words than its header \
                 suggests: give it as a file, not through a pipe"
            );
        }
        let words = self.bytes.chunks_exact(self.format.word_bytes);
        let words = words.skip(channel.into()).step_by(channels);
        let sum: f64 = words.map(|word| self.value(word)).sum();
        Ok(Some(sum / f64::from(frames)))
    }

    fn value(&self, word: &[u8]) -> f64 {
        match (self.format.is_float, self.alignment, word) {
            (true, _, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
            (true, _, _) => f64::from_le_bytes(widened(word)),
            // Only 8-bit samples have no sign: they rest at 128.
            (false, _, &[byte]) => share(&[byte.wrapping_sub(128)]),
            (false, Alignment::Bottom, [sample @ .., _padding]) => share(sample),
            // A sample at the top of its word has the word's full scale, whatever its bits.
            (false, _, _) => share(word),
        }
    }
}

/// A signed little-endian number as a share of its full scale.
fn share(word: &[u8]) -> f64 {
    i64::from_le_bytes(widened(word)) as f64 / -(i64::MIN as f64)
}

/// A little-endian word at the top of eight bytes.
fn widened(word: &[u8]) -> [u8; 8] {
    let mut bytes = [0; 8];
    bytes[8 - word.len()..].copy_from_slice(word);
    bytes
}
