//! Bytes that are not text: the files of other tools, and the noise of a board that starts up.

use std::path::Path;

use anyhow::{Error, Result, anyhow, ensure};

use super::words;

/// A board's boot loader talks at another baud rate, which leaves up to a few kilobytes of noise.
const MOST_BOOT_NOISE_BYTES: usize = 16 << 10;
/// Beyond that, one byte of noise is allowed for this many bytes of text.
const TEXT_PER_NOISE_BYTE: usize = 20;
/// The fixed part of an EDF header, in bytes. It is text without a line ending.
const EDF_HEADER_BYTES: usize = 256;
/// What stands for a line of noise in a message.
const NOISE: &str = "(binary noise)";

pub fn refusal(line: u64) -> Error {
    anyhow!(
        "line {line}: this is not text but a binary file: save it as CSV. A WAV file is given with \
         --sound-file, and docs/python.md shows how to read MAT, EDF and WFDB files"
    )
}

fn for_python(kind: &str) -> String {
    format!("this is {kind} file: read it in Python, as docs/python.md shows, or save it as CSV")
}

/// Refuses the files of other tools that their first bytes give away.
pub fn check_start(start: &[u8]) -> Result<()> {
    if start.starts_with(b"RIFF") || start.starts_with(b"RF64") {
        return Err(refusal(1));
    }
    let text = String::from_utf8_lossy(start);
    let is_mat = text.starts_with("MATLAB ") && text.contains(" MAT-file");
    ensure!(!is_mat, for_python("a MAT"));

    let is_one_line = |header: &[u8]| !header.iter().any(|byte| b"\r\n".contains(byte));
    // The start date, as dd.mm.yy, is at byte 168.
    let is_edf = start.get(..EDF_HEADER_BYTES).is_some_and(|header| {
        header.starts_with(b"0       ") && is_one_line(header) && header[170] == b'.'
    });
    ensure!(
        !is_edf && !start.starts_with(b"\xffBIOSEMI"),
        for_python("an EDF")
    );

    // A WFDB header has a line for the record, and then each signal's file and format.
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    let mut first_words = || Vec::from_iter(lines.next().unwrap_or("").split(' ').take(2));
    let is_wfdb = match (&first_words()[..], &first_words()[..]) {
        ([record, signals], [file, _]) => {
            signals.parse::<u16>().is_ok() && file.starts_with(record) && file.ends_with(".dat")
        }
        _ => false,
    };
    ensure!(!is_wfdb, for_python("a WFDB"));
    Ok(())
}

/// Explains a file that could not be read by its name. The name alone is no reason to refuse it,
/// since Octave saves tables of text as `.mat` too.
pub fn explain(error: Error, path: &Path) -> Error {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let kind = match extension.to_str() {
        Some("mat") => "a MAT",
        Some("edf" | "bdf") => "an EDF",
        Some("hea") => "a WFDB",
        Some("dat") if path.with_extension("hea").is_file() => "a WFDB",
        _ => return error,
    };
    if error.to_string() == for_python(kind) {
        return error;
    }
    error.context(format!("by its name, {}", for_python(kind)))
}

/// Tells a log with some noise in it from a binary file.
#[derive(Debug, Default)]
pub struct Noise {
    first_line: Option<u64>,
    noise_bytes: usize,
    text_bytes: usize,
}

impl Noise {
    /// Counts a line. If it is noise, gives the text that stands for it, and whether that is only
    /// a message. A board's first words, often its header, follow the noise on the same line.
    pub fn sift(&mut self, line: u64, bytes: &[u8]) -> Result<Option<(String, bool)>> {
        let is_control = |byte: &u8| byte.is_ascii_control() && *byte != b'\t';
        let is_odd = |byte: &u8| is_control(byte) || !byte.is_ascii();
        let (odd, rest) = bytes.split_at(bytes.iter().rposition(is_odd).map_or(0, |at| at + 1));
        let rest = || String::from_utf8_lossy(rest).into_owned();
        let is_undecoded = String::from_utf8_lossy(odd).contains(char::REPLACEMENT_CHARACTER);
        // Without a control byte it could be a name in a code page, unless it runs into another.
        let runs_into_a_name = || odd.iter().all(is_odd) && words::starts_with_known(&rest());
        let is_noise =
            odd.contains(&0) || is_undecoded && (odd.iter().any(is_control) || runs_into_a_name());
        if !is_noise {
            self.text_bytes += bytes.len();
            return Ok(None);
        }
        self.first_line.get_or_insert(line);
        self.noise_bytes += bytes.len();
        self.check(MOST_BOOT_NOISE_BYTES + self.text_bytes / TEXT_PER_NOISE_BYTE)?;
        Ok(Some(if words::known_in(&rest()) > 0 {
            (rest(), false)
        } else {
            (NOISE.to_owned(), true)
        }))
    }

    /// Judges the whole input.
    pub fn finish(&self) -> Result<()> {
        self.check(self.text_bytes)
    }

    fn check(&self, most_bytes: usize) -> Result<()> {
        match self.first_line {
            Some(line) if self.noise_bytes > most_bytes => Err(refusal(line)),
            _ => Ok(()),
        }
    }
}
