//! What serial ports leave in a log: a terminal's time stamps, labelled values, and the
//! hex stream of Goh and Nakatake's sensor (2016, section 3.1). All become the lines of a plain table.

use std::collections::VecDeque;

use anyhow::{Result, bail};

use super::labelled::{self, Labelled};
use super::options::InputOptions;
use super::stamp::Stamp;
use super::text::{Line, Lines, quoted};

/// The header that a hex stream is given. Its pressure is in counts, so it needs a calibration.
const HEX_HEADER: &str = "X0 sound,X1 pressure counts";
const HEX_DIGITS: usize = 6;
/// What stands before and after the time at which a line was received: in the Arduino Serial
/// Monitor, in PlatformIO's, and in Tera Term and minicom.
const STAMPS: [(&str, &str); 3] = [("", " ->"), ("", " > "), ("[", "] ")];

/// The lines of a recording.
pub struct Log {
    lines: Lines,
    ahead: VecDeque<Line>,
    is_hex: bool,
    /// Whether a terminal's stamp is left as a column, unless it is the Serial Monitor's.
    counts_stamps: bool,
    labelled: Option<Labelled>,
    /// Lines that are already those of a plain table.
    ready: VecDeque<Line>,
}

impl Log {
    /// Takes the lines as they are, but for a Serial Monitor's prefix.
    pub fn plain(lines: Lines) -> Self {
        Self {
            lines,
            ahead: VecDeque::new(),
            is_hex: false,
            counts_stamps: true,
            labelled: None,
            ready: VecDeque::new(),
        }
    }

    /// Also knows boot noise, labelled values, and a hex stream, which may have been joined in the
    /// middle of a sample.
    pub fn open(lines: Lines, options: &InputOptions) -> Result<Self> {
        let mut log = Self::plain(lines.with_noise());
        // A position counts the cells of the line as it stands.
        let flags = [&options.pressure_column, &options.time_column];
        let is_position = |flag: &String| flag.parse::<usize>().is_ok();
        log.counts_stamps = flags.into_iter().flatten().any(is_position);
        let mut ahead: VecDeque<Line> = VecDeque::new();
        while ahead.len() < labelled::OPENING_LINES
            && let Some(line) = log.unprefixed()?
        {
            // A cut-off line and a lone X1 may come before the first X0.
            if ahead.len() < 3 && hex(&line, "X0").is_some() {
                let text = HEX_HEADER.to_owned();
                log.ready.push_back(Line { text, ..line });
                log.ahead.push_back(line);
                log.is_hex = true;
                return Ok(log);
            }
            ahead.push_back(line);
        }
        log.labelled = Labelled::recognise(&mut ahead, options, &mut log.lines.notes)?;
        log.ahead = ahead;
        Ok(log)
    }

    pub fn read(&mut self) -> Result<Option<Line>> {
        while self.ready.is_empty() {
            match (self.next_line()?, &mut self.labelled) {
                (Some(line), Some(labelled)) => labelled.push(line, &mut self.ready),
                (None, Some(labelled)) => {
                    labelled.finish(&mut self.ready);
                    break;
                }
                (Some(line), None) if self.is_hex => return self.hex_sample(line),
                (line, None) => return Ok(line),
            }
        }
        Ok(self.ready.pop_front())
    }

    /// Puts back lines that were read, to come next.
    pub fn unread(&mut self, lines: impl DoubleEndedIterator<Item = Line>) {
        lines.rev().for_each(|line| self.ready.push_front(line));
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
            let stamped = |&(before, after): &(&str, &str)| {
                let (prefix, rest) = line.text.strip_prefix(before)?.split_once(after)?;
                Some((Stamp::parse(prefix.trim())?, rest))
            };
            let forms = if self.counts_stamps {
                &STAMPS[..1]
            } else {
                &STAMPS
            };
            if line.text.contains(['>', ']'])
                && let Some((stamp, rest)) = forms.iter().find_map(stamped)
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
