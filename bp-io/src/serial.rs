//! What serial ports leave in a log: the Arduino Serial Monitor's prefix, and the hex stream of
//! Goh and Nakatake's sensor (2016, section 3.1). Both become the lines of a plain table.

use std::collections::VecDeque;

use anyhow::{Result, bail};

use super::stamp::Stamp;
use super::text::{Line, Lines, quoted};

/// The header that a hex stream is given. Its pressure is in counts, so it needs a calibration.
const HEX_HEADER: &str = "X0 sound,X1 pressure counts";
const HEX_DIGITS: usize = 6;

/// The lines of a recording.
pub struct Log {
    lines: Lines,
    ahead: VecDeque<Line>,
    is_hex: bool,
}

impl Log {
    /// Takes the lines as they are, but for a Serial Monitor's prefix.
    pub fn plain(lines: Lines) -> Self {
        Self {
            lines,
            ahead: VecDeque::new(),
            is_hex: false,
        }
    }

    /// Also knows a hex stream, which may have been joined in the middle of a sample.
    pub fn open(lines: Lines) -> Result<Self> {
        let mut log = Self::plain(lines);
        let mut ahead: VecDeque<Line> = VecDeque::new();
        // A cut-off line and a lone X1 may come before the first X0.
        while ahead.len() < 3
            && let Some(line) = log.unprefixed()?
        {
            if hex(&line, "X0").is_some() {
                let header = Line {
                    text: HEX_HEADER.to_owned(),
                    ..line
                };
                ahead = [header, line].into();
                log.is_hex = true;
                break;
            }
            ahead.push_back(line);
        }
        log.ahead = ahead;
        Ok(log)
    }

    pub fn read(&mut self) -> Result<Option<Line>> {
        let line = self.next_line()?;
        match line {
            Some(line) if self.is_hex && line.text != HEX_HEADER => self.hex_sample(line),
            _ => Ok(line),
        }
    }

    /// What was assumed since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lines.notes)
    }

    fn hex_sample(&mut self, first: Line) -> Result<Option<Line>> {
        let number = first.number;
        let second = self.next_line()?;
        let (sound, pressure) = (
            hex(&first, "X0"),
            second.as_ref().and_then(|line| hex(line, "X1")),
        );
        match (sound, pressure, second) {
            (Some(sound), Some(pressure), _) => Ok(Some(Line {
                text: format!("{sound},{pressure}"),
                ..first
            })),
            (sound, _, Some(second)) if sound.is_none() || self.next_line()?.is_some() => {
                let (line, tag) = if sound.is_none() {
                    (first, "X0")
                } else {
                    (second, "X1")
                };
                bail!(
                    "line {}: expected {tag} and {HEX_DIGITS} hex digits, not {}",
                    line.number,
                    quoted(&line.text)
                )
            }
            _ => {
                self.lines.notes.push(cut_off(number));
                Ok(None)
            }
        }
    }

    fn next_line(&mut self) -> Result<Option<Line>> {
        match self.ahead.pop_front() {
            Some(line) => Ok(Some(line)),
            None => self.unprefixed(),
        }
    }

    /// The next line that is not blank.
    fn unprefixed(&mut self) -> Result<Option<Line>> {
        while let Some(mut line) = self.lines.read()? {
            if line.text.contains('>')
                && let Some((prefix, rest)) = line.text.split_once(" ->")
                && let Some(stamp) = Stamp::parse(prefix.trim())
            {
                line.received = Some(stamp);
                line.text = rest.strip_prefix(' ').unwrap_or(rest).to_owned();
            }
            if !line.text.trim().is_empty() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }
}

/// The note for a last sample that is not whole.
pub fn cut_off(line: u64) -> String {
    format!("line {line} is the last and looks cut off: left out")
}

fn hex(line: &Line, tag: &str) -> Option<u32> {
    let digits = line.text.trim().strip_prefix(tag)?.trim_start();
    u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| digits.len() == HEX_DIGITS)
}
