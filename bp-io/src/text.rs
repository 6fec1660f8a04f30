//! Bytes to numbered lines.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{
    Encoding, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
    WINDOWS_1254,
};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::binary::{self, Noise};
use super::stamp::Stamp;
use super::words;
use super::workbook::{self, Sheet};

/// Far above any real row. It bounds memory when the input is not a table at all.
const LONGEST_LINE_BYTES: usize = 1 << 20;
/// How far down a header is looked for. Loggers put a few dozen lines of settings above theirs.
pub const PREAMBLE_LINES: usize = 100;
/// The bytes at the start of a file that show its kind and encoding.
const SNIFFED_BYTES: u64 = 1024;
/// The last of them lie below any boot noise, and so many are taken to show the encoding too.
const SNIFFED_TAIL_BYTES: usize = 64;
/// The most characters of the input that a message repeats.
const LONGEST_QUOTE: usize = 60;
/// The most sheets, columns or lines that a message lists.
pub const MOST_LISTED: usize = 20;

/// A line without its ending.
#[derive(Debug)]
pub struct Line {
    /// Counted from 1, as an editor does.
    pub number: u64,
    pub text: String,
    /// Whether a line ending followed. Only the last line can lack one.
    pub ended: bool,
    /// When a serial monitor received it.
    pub received: Option<Stamp>,
    /// Whether it is already known to hold no sample.
    pub is_message: bool,
}

/// Reads UTF-8, UTF-16 or a Windows code page, with lines that end in LF, CRLF or CR.
///
/// The code pages agree on numbers, and each keeps different names different. So the wrong one
/// can only misspell a name, or make it unknown.
pub struct Lines {
    source: Box<dyn BufRead>,
    number: u64,
    after_cr: bool,
    /// The code page, once it has spelled a known name.
    code_page: Option<&'static Encoding>,
    noted: Option<&'static Encoding>,
    /// Whether a line so far was UTF-8 beyond ASCII.
    has_utf8: bool,
    may_mix: bool,
    /// Where there is none, a zero byte is refused.
    noise: Option<Noise>,
    pub notes: Vec<String>,
}

impl Lines {
    /// Opens a file, or standard input for `-`. The lines of a workbook are the rows of one sheet.
    pub fn open(path: &Path, sheet: Sheet<'_>) -> Result<Self> {
        if path == "-" {
            Self::new(workbook::as_text(io::stdin(), sheet)?)
        } else {
            let file = File::open(path).context("cannot open the file")?;
            Self::new(workbook::as_text(file, sheet)?)
        }
    }

    pub fn new(mut bytes: impl Read + 'static) -> Result<Self> {
        let mut start = Vec::new();
        bytes.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start)?;
        binary::check_start(&start)?;
        let tail = &start[(start.len().saturating_sub(SNIFFED_TAIL_BYTES) & !1)..];
        // Boot noise can start as UTF-16 does, but plain ASCII follows it.
        let is_ascii = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let may_be_utf16 = !tail.iter().all(is_ascii) || start.starts_with(b"\xef\xbb\xbf");
        // Without a byte-order mark, UTF-16 shows in the zeros beside its ASCII characters.
        let unmarked = [&start[..], tail].into_iter().find_map(|part| match part {
            [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
            [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
            _ => None,
        });
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(unmarked.filter(|_| may_be_utf16))
            .bom_sniffing(may_be_utf16)
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(may_be_utf16)
            .build(io::Cursor::new(start).chain(bytes));
        Ok(Self {
            source: Box::new(BufReader::new(decoded)),
            number: 0,
            after_cr: false,
            code_page: None,
            noted: None,
            has_utf8: false,
            may_mix: true,
            noise: None,
            notes: Vec::new(),
        })
    }

    /// Refuses UTF-8 beside a code page, which would give one name two spellings.
    pub fn in_one_encoding(self) -> Self {
        Self {
            may_mix: false,
            ..self
        }
    }

    /// Gives a few lines of binary noise as messages, instead of refusing them.
    pub fn with_noise(self) -> Self {
        Self {
            noise: Some(Noise::default()),
            ..self
        }
    }

    pub fn read(&mut self) -> Result<Option<Line>> {
        let number = self.number + 1;
        let mut bytes = Vec::new();
        let ended = loop {
            let buffer = self.source.fill_buf()?;
            let Some(&first) = buffer.first() else {
                if bytes.is_empty() {
                    self.noise.as_ref().map_or(Ok(()), Noise::finish)?;
                    return Ok(None);
                }
                break false;
            };
            if std::mem::take(&mut self.after_cr) && first == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let part = &buffer[..end.unwrap_or(buffer.len())];
            bytes.extend_from_slice(part);
            if (self.noise.is_none() || bytes.len() > LONGEST_LINE_BYTES) && part.contains(&0) {
                return Err(binary::refusal(number));
            }
            ensure!(
                bytes.len() <= LONGEST_LINE_BYTES,
                "line {number} is longer than {LONGEST_LINE_BYTES} bytes: put one sample on a line"
            );
            let used = part.len() + usize::from(end.is_some());
            self.after_cr = buffer[used - 1] == b'\r';
            self.source.consume(used);
            if end.is_some() {
                break true;
            }
        };
        self.number = number;
        let noise = self.noise.as_mut().map(|noise| noise.sift(number, &bytes));
        let (text, is_message) = noise.transpose()?.flatten().unwrap_or_else(|| {
            let text = String::from_utf8(bytes)
                .inspect(|text| self.has_utf8 |= !text.is_ascii())
                .unwrap_or_else(|error| self.decode_legacy(error.as_bytes()));
            (text, false)
        });
        ensure!(
            self.may_mix || !self.has_utf8 || self.noted.is_none(),
            "line {number}: the file is only partly UTF-8: save all of it as CSV in UTF-8"
        );
        Ok(Some(Line {
            number,
            text,
            ended,
            received: None,
            is_message,
        }))
    }

    /// Decodes by the code page that spells the most known names; the Western one in a tie.
    fn decode_legacy(&mut self, bytes: &[u8]) -> String {
        let decode = |page: &'static Encoding| page.decode_without_bom_handling(bytes).0;
        // Only a header can tell, and below it one subject must keep one spelling.
        if self.code_page.is_none() && self.number < PREAMBLE_LINES as u64 {
            let known = |page: &&'static Encoding| words::known_in(&decode(page));
            let others = [WINDOWS_1254, WINDOWS_1253, WINDOWS_1251, WINDOWS_1250];
            let best = others.into_iter().max_by_key(known);
            self.code_page = best.filter(|best| known(best) > known(&WINDOWS_1252));
        }
        let page = self.code_page.unwrap_or(WINDOWS_1252);
        if self.noted.replace(page) != Some(page) {
            self.notes.push(format!(
                "line {} is not UTF-8: taking {}, which affects only names (save as UTF-8 if they \
                 are misspelled)",
                self.number,
                page.name()
            ));
        }
        decode(page).into_owned()
    }
}

/// What a message calls the input at `path`.
pub fn name_of(path: &Path) -> String {
    if path == "-" {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Input text for a message: in quotes, short, and unable to drive a terminal.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Items for a message, separated by commas: the first few, and how many more there are.
pub fn listed(mut items: impl Iterator<Item = String>) -> String {
    let first = Vec::from_iter(items.by_ref().take(MOST_LISTED)).join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crlf_is_one_ending_wherever_the_buffer_splits_it() {
        // Three bytes a line meet a power-of-two buffer's edge in every position.
        let mut lines = Lines::new(std::io::Cursor::new("7\r\n".repeat(20_000))).unwrap();
        for number in 1..=20_000 {
            let line = lines.read().unwrap().unwrap();
            assert_eq!((line.number, line.text.as_str()), (number, "7"));
        }
        assert!(lines.read().unwrap().is_none());
    }
}
