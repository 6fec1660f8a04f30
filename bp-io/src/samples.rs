//! The layers joined into one stream of samples.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::arrays::Arrays;
use super::binary;
use super::clock::{Clock, Sample};
use super::microphone::Microphone;
use super::options::InputOptions;
use super::oscillation::Oscillation;
use super::record::{Converter, Units};
use super::recording::Recording;
use super::text::{Lines, name_of};
use super::wav::Wav;

/// Where no unit is named, values beyond this are not mmHg: cuff gauges end at 300, plus a tenth.
const HIGHEST_UNNAMED_MMHG: f64 = 330.0;
/// Where one is, a faulty pump or sensor is for the core to judge, up to the end of its range.
const HIGHEST_NAMED_MMHG: f64 = 1000.0;
/// Glitches and knocks on the cuff are over sooner than this.
const LONGEST_SPIKE_US: u64 = 1_000_000;
/// Somebody is waiting to see a stream, so no more of it than this is read ahead for its microphone.
const STREAM_OPENING_US: u64 = 2_000_000;

enum Source {
    File(Box<Recording>),
    /// The arrays, and the position of the next sample in them.
    Arrays(Arrays, usize),
}

/// The samples of one recording, read as they are asked for.
pub struct Samples {
    source: Source,
    converter: Converter,
    clock: Clock,
    /// The first sample of a stretch that no cuff could hold.
    beyond_since: Option<Sample>,
    ended: bool,
    /// Samples that were read ahead to learn about the microphone.
    opening: VecDeque<Sample>,
    longest_opening_us: u64,
    microphone: Option<Microphone>,
    wav: Option<Wav>,
    oscillation: Option<Oscillation>,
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
        ensure!(
            path != "-" || options.sound_file.as_deref() != Some(path),
            "standard input cannot hold both the recording and --sound-file"
        );
        let recording = Lines::open(path, options.sheet())
            .and_then(|lines| Recording::open(lines, options, listening, notes))
            .map_err(|error| binary::explain(error, path))?;
        Self::of_recording(recording, u64::MAX, options, notes)
    }

    /// Reads text as it arrives, such as a board's on a serial port. Otherwise it is as [`open`](Self::open).
    pub fn of_stream(
        text: impl Read + 'static,
        options: &InputOptions,
        listening: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let recording = Recording::open(Lines::new(text)?, options, listening, notes)?;
        Self::of_recording(recording, STREAM_OPENING_US, options, notes)
    }

    fn of_recording(
        recording: Recording,
        longest_opening_us: u64,
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let converter = Converter::new(recording.columns.units(), options);
        let (has_sound, oscillation) = (
            recording.columns.has_sound(),
            recording.columns.oscillation(),
        );
        let source = Source::File(Box::new(recording));
        let samples = Self {
            longest_opening_us,
            ..Self::new(source, converter, oscillation)
        };
        samples.with_sound(has_sound, options, notes)
    }

    /// Reads arrays as [`open`](Self::open) reads the columns of a file, with the same checks.
    /// Options that choose a column are refused.
    pub fn of_arrays(
        mut arrays: Arrays,
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        arrays.check(options)?;
        let units = Units::new(arrays.timing(options, notes)?, None, options);
        let converter = Converter::new(units, options);
        let (has_sound, oscillation) = (arrays.sound.is_some(), arrays.known_oscillation(options)?);
        Self::new(Source::Arrays(arrays, 0), converter, oscillation)
            .with_sound(has_sound, options, notes)
    }

    fn new(source: Source, converter: Converter, oscillation: Option<Oscillation>) -> Self {
        Self {
            source,
            clock: Clock::new(converter.time_advice()),
            converter,
            beyond_since: None,
            ended: false,
            opening: VecDeque::new(),
            longest_opening_us: u64::MAX,
            microphone: None,
            wav: None,
            oscillation,
        }
    }

    /// Opens the sound file, or learns about the microphone if the samples carry a sound.
    fn with_sound(
        mut self,
        has_sound: bool,
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if let Some(path) = &options.sound_file {
            let wav = Wav::open(path, options, notes).with_context(|| name_of(path))?;
            self.microphone = Some(Microphone::at(wav.rate_hz(), notes)?);
            self.wav = Some(wav);
        }
        if has_sound {
            let mut opening: Vec<Sample> = Vec::new();
            while opening.len() < Microphone::OPENING
                && opening
                    .last()
                    .is_none_or(|last| last.time_us < self.longest_opening_us)
                && let Some(sample) = self.read_on()?
            {
                opening.push(sample);
            }
            self.microphone = Some(Microphone::new(&opening, options.sound_full_scale, notes)?);
            self.opening = opening.into();
        }
        Ok(self)
    }

    /// What the sound column was recorded with, if there is one.
    pub fn microphone(&self) -> Option<Microphone> {
        self.microphone
    }

    /// What is known of the oscillation column, if there is one.
    pub fn oscillation(&self) -> Option<Oscillation> {
        self.oscillation.clone()
    }

    /// A sound file's counts, from the sample before the latest up to the latest.
    pub fn sounds(&self) -> &[i16] {
        self.wav.as_ref().map_or(&[], Wav::counts)
    }

    /// Ends the reading, with what had to be assumed since the file was opened.
    pub fn into_notes(self) -> Vec<String> {
        let mut notes = match self.source {
            Source::File(recording) => recording.into_notes(),
            Source::Arrays(..) => Vec::new(),
        };
        notes.extend(self.converter.notes());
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
            let entry = match &mut self.source {
                Source::File(recording) => recording.read()?,
                Source::Arrays(arrays, at) => arrays.entry(*at).inspect(|_| *at += 1),
            };
            if let Some(entry) = entry {
                if let Some(record) = self.converter.convert(entry)? {
                    self.clock.push(record)?;
                }
            } else {
                self.ended = true;
                self.converter.finish()?;
                self.clock.finish()?;
            }
        }
    }

    /// Refuses counts, pascals and the like that are being taken for mmHg.
    fn check_scale(&mut self, sample: Sample) -> Result<()> {
        let highest = if self.converter.unit_is_assumed() {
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
