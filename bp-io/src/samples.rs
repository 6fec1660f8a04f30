//! The layers joined into one stream of samples.

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::clock::{Clock, Sample};
use super::columns::{self, Columns, Record};
use super::microphone::Microphone;
use super::options::InputOptions;
use super::oscillation::Oscillation;
use super::serial::cut_off;
use super::table::Table;
use super::text::{Lines, name_of};
use super::wav::Wav;

/// Where no unit is named, values beyond this are not mmHg: cuff gauges end at 300, plus a tenth.
const HIGHEST_UNNAMED_MMHG: f64 = 330.0;
/// Where one is, a faulty pump or sensor is for the core to judge, up to the end of its range.
const HIGHEST_NAMED_MMHG: f64 = 1000.0;
/// Glitches and knocks on the cuff are over sooner than this.
const LONGEST_SPIKE_US: u64 = 1_000_000;

/// The samples of one recording, read as they are asked for.
pub struct Samples {
    table: Table,
    columns: Columns,
    clock: Clock,
    /// The first sample of a stretch that no cuff could hold.
    beyond_since: Option<Sample>,
    ended: bool,
    /// Samples that were read ahead to learn about the microphone.
    opening: VecDeque<Sample>,
    microphone: Option<Microphone>,
    wav: Option<Wav>,
    /// The width and the length of the latest row, beside which a last one may look cut off.
    latest_size: (usize, usize),
    cut_off_line: Option<u64>,
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").finish_non_exhaustive()
    }
}

impl Samples {
    /// Opens a file, or standard input for `-`. What had to be assumed is added to `notes`.
    /// `listening` says whether anything would use a sound column.
    pub fn open(
        path: &Path,
        options: &InputOptions,
        listening: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let table = Table::open(
            Lines::open(path, options.sheet())?,
            columns::is_header,
            options.decimal,
            notes,
        )?;
        let columns = Columns::choose(&table, options, listening, notes)?;
        let mut samples = Self {
            table,
            clock: Clock::new(columns.time_advice()),
            columns,
            beyond_since: None,
            ended: false,
            opening: VecDeque::new(),
            microphone: None,
            wav: None,
            latest_size: (0, 0),
            cut_off_line: None,
        };
        if let Some(path) = &options.sound_file {
            let wav = Wav::open(path, options, notes).with_context(|| name_of(path))?;
            samples.microphone = Some(Microphone::at(wav.rate_hz(), notes)?);
            samples.wav = Some(wav);
        }
        if samples.columns.has_sound() {
            let opening = std::iter::from_fn(|| samples.read_on().transpose());
            let opening: Vec<_> = opening.take(Microphone::OPENING).collect::<Result<_>>()?;
            samples.microphone = Some(Microphone::new(&opening, options.sound_full_scale, notes)?);
            samples.opening = opening.into();
        }
        Ok(samples)
    }

    /// What the sound column was recorded with, if there is one.
    pub fn microphone(&self) -> Option<Microphone> {
        self.microphone
    }

    /// What is known of the oscillation column, if there is one.
    pub fn oscillation(&self) -> Option<Oscillation> {
        self.columns.oscillation()
    }

    /// A sound file's counts, from the sample before the latest up to the latest.
    pub fn sounds(&self) -> &[i16] {
        self.wav.as_ref().map_or(&[], Wav::counts)
    }

    /// Ends the reading, with what had to be assumed since the file was opened.
    pub fn into_notes(mut self) -> Vec<String> {
        let mut notes = self.table.take_notes();
        notes.extend(self.columns.wrap_note());
        notes.extend(self.cut_off_line.map(cut_off));
        notes
    }

    /// The next sample, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Sample>> {
        match self.opening.pop_front() {
            Some(sample) => Ok(Some(sample)),
            None => self.read_on(),
        }
    }

    fn read_on(&mut self) -> Result<Option<Sample>> {
        loop {
            if let Some(sample) = self.clock.pop() {
                self.check_scale(sample)?;
                if let Some(wav) = &mut self.wav {
                    wav.advance_to(sample)?;
                }
                return Ok(Some(sample));
            }
            if self.ended {
                return Ok(None);
            }
            if self.table.read()?.is_some() {
                if let Some(record) = self.record()? {
                    self.clock.push(record)?;
                }
            } else {
                self.ended = true;
                self.clock.finish()?;
            }
        }
    }

    /// The latest row's values. A logger that is stopped leaves part of a line, and part of a
    /// number is another number, so a last row that is shorter than the one before is left out.
    fn record(&mut self) -> Result<Option<Record>> {
        let row = self.table.row();
        let (line, ended, size) = (row.line, row.ended, (row.width(), row.length()));
        let (width, length) = std::mem::replace(&mut self.latest_size, size);
        if ended || size.1 >= length {
            let record = self.columns.read(row);
            let is_partial = record.is_err() && (size.0 < width || !ended);
            if !(is_partial && matches!(self.table.read(), Ok(None))) {
                return record;
            }
        }
        self.cut_off_line = Some(line);
        Ok(None)
    }

    /// Refuses counts, pascals and the like that are being taken for mmHg.
    fn check_scale(&mut self, sample: Sample) -> Result<()> {
        let highest = if self.columns.unit_is_assumed() {
            HIGHEST_UNNAMED_MMHG
        } else {
            HIGHEST_NAMED_MMHG
        };
        if sample.mmhg.abs() <= highest {
            self.beyond_since = None;
            return Ok(());
        }
        let since = self.beyond_since.get_or_insert(sample);
        ensure!(
            sample.time_us - since.time_us <= LONGEST_SPIKE_US,
            "line {}: the pressure stays beyond {highest} mmHg, which no cuff holds: give the \
             right --unit, or --zero and --scale for counts or volts",
            since.line
        );
        Ok(())
    }
}
