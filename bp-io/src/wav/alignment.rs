//! Which three bytes of a 32-bit word hold a 24-bit sample.
//!
//! The format puts the sample at the top and pads it with zeros below. ALSA's `S24_LE` and the
//! `hound` crate put it at the bottom. Read the wrong way, a sound turns to noise or nearly to
//! silence, so the words themselves are asked.

use std::io::{ErrorKind, Read};

use anyhow::{Result, ensure};

use super::header::{CONVERT, Format};

/// Where the sample lies in its word.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Alignment {
    Top,
    Bottom,
}

/// What the words so far have shown.
#[derive(Debug, Default)]
pub struct Evidence {
    uses_lowest_byte: bool,
    /// Whether it has held more than the zeros or the sign that pad a sample at the bottom.
    uses_highest_byte: bool,
    is_ever_negative: bool,
}

impl Alignment {
    /// Whether a file of this format can have either.
    pub fn is_in_doubt(format: &Format) -> bool {
        (format.valid_bits, format.word_bytes) == (24, 4)
    }

    /// The likelier one for a format that is in doubt. Only an extensible header provides for a
    /// byte of padding, so a plain one is taken to be ALSA's.
    pub fn usual(format: &Format) -> Self {
        if format.is_extensible {
            Self::Top
        } else {
            Self::Bottom
        }
    }

    /// Reads `words` until they settle it.
    pub fn find(format: &Format, mut words: impl Read) -> Result<Self> {
        let usual = Self::usual(format);
        let (mut evidence, mut word) = (Evidence::default(), [0; 4]);
        while evidence.verdict() != Some(usual) {
            match words.read_exact(&mut word) {
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => break,
                result => result?,
            }
            evidence.add(word);
        }
        evidence.check_padding(format)?;
        // A sound swings both ways. If no word does, zeros pad the top of its negative samples.
        let is_padded_above = !evidence.is_ever_negative && !evidence.uses_highest_byte;
        let otherwise = if is_padded_above { Self::Bottom } else { usual };
        Ok(evidence.verdict().unwrap_or(otherwise))
    }
}

impl Evidence {
    pub fn add(&mut self, word: [u8; 4]) {
        let [lowest, _, third, highest] = word;
        let is_sign = highest == 0xFF && third >= 0x80;
        self.uses_lowest_byte |= lowest != 0;
        self.uses_highest_byte |= highest != 0 && !is_sign;
        self.is_ever_negative |= highest >= 0x80;
    }

    /// Refuses words that are full under a plain header. They may be floats, as ffmpeg takes them to be.
    pub fn check_padding(&self, format: &Format) -> Result<()> {
        ensure!(
            format.is_extensible || !(self.uses_lowest_byte && self.uses_highest_byte),
            "its header says 24 bits, but its samples fill all 32: {CONVERT}"
        );
        Ok(())
    }

    /// The alignment, if exactly one end of the words is padding.
    pub fn verdict(&self) -> Option<Alignment> {
        match (self.uses_lowest_byte, self.uses_highest_byte) {
            (false, true) => Some(Alignment::Top),
            (true, false) => Some(Alignment::Bottom),
            _ => None,
        }
    }
}
