//! An attempt's signals, exactly as the analysis takes them, so that a replay gives the same grade.

use std::io::{self, BufReader, BufWriter, Write};

use anyhow::{Context, Result, ensure};
use bp_core::SoundConfig;
use bp_io::{InputOptions, Microphone, Oscillation, Sample, write_wav};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use crate::analysis::{Analysis, Ended, Method, Source};

/// An attempt takes a minute. This is ten at the highest rate, and bounds the memory that one needs.
const MOST_SAMPLES: usize = 5_000_000;
/// A day, in microseconds.
const LONGEST_US: u64 = 24 * 3600 * US_PER_S;
const US_PER_S: u64 = 1_000_000;

/// Each list has one item for each sample of the cuff pressure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recording {
    /// Since the first sample.
    time_us: Vec<u64>,
    cuff_mmhg: Vec<f64>,
    sound: Option<Sound>,
    oscillation: Option<SecondChannel>,
    /// What was assumed or skipped in reading it.
    notes: Vec<String>,
}

/// In the 16-bit counts that the core listens to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase")]
enum Sound {
    /// Sampled with the pressure.
    Column { rate_hz: f32, counts: Vec<i16> },
    /// From a file with a rate of its own: the counts that led up to each sample.
    File { rate_hz: f32, counts: Vec<Vec<i16>> },
}

/// A two-channel board's oscillation, and the fields of its [`Oscillation`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SecondChannel {
    values: Vec<Option<f64>>,
    flags: Vec<String>,
    guessed: Option<String>,
}

impl Recording {
    /// Reads to the end. `notes` are what the opening of the `samples` gave.
    pub fn read(mut samples: impl Source, mut notes: Vec<String>) -> Result<Self> {
        let (mut time_us, mut cuff_mmhg, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (mut column, mut file) = (Vec::new(), Vec::new());
        let mut microphone = samples.microphone();
        let mut count = 0;
        while let Some(sample) = samples.read()? {
            count += samples.sounds().len().max(1);
            ensure!(
                count <= MOST_SAMPLES && sample.time_us <= LONGEST_US,
                "an attempt that is kept has at most {MOST_SAMPLES} samples and lasts at most a \
                 day: cut the recording down to the attempt"
            );
            time_us.push(sample.time_us);
            cuff_mmhg.push(sample.mmhg);
            let finite = |value: f64| value.is_finite().then_some(value);
            values.extend(sample.oscillation.map(finite));
            match (&mut microphone, sample.sound) {
                (Some(microphone), Some(sound)) => {
                    column.push(microphone.count(sound, sample.line)?)
                }
                (Some(_), None) => file.push(samples.sounds().to_vec()),
                (None, _) => {}
            }
        }
        let sound = microphone.map(|one| match (one.rate_hz(), file.is_empty()) {
            (rate_hz, true) => Sound::Column {
                rate_hz,
                counts: column,
            },
            (rate_hz, false) => Sound::File {
                rate_hz,
                counts: file,
            },
        });
        let oscillation = samples.oscillation().map(|known| SecondChannel {
            values,
            flags: known.flags,
            guessed: known.guessed,
        });
        notes.extend(samples.into_notes());
        Ok(Self {
            time_us,
            cuff_mmhg,
            sound,
            oscillation,
            notes,
        })
    }

    pub(super) fn analyse(
        &self,
        method: &Method,
        watch: impl FnMut(&Ended<'_>),
    ) -> Result<Analysis> {
        Analysis::of_samples(self.playback()?, self.notes.clone(), method, watch, |_| {
            Ok(())
        })
    }

    /// Refuses what [`read`](Self::read) cannot have made, as a file that was edited may hold.
    pub(super) fn check(&self) -> Result<()> {
        self.playback().map(drop)
    }

    /// The samples again, from the first.
    pub fn playback(&self) -> Result<impl Source> {
        let (rate_hz, sounds) = (self.sound.as_ref())
            .map(|sound| match sound {
                Sound::Column { rate_hz, counts } => (*rate_hz, counts.len()),
                Sound::File { rate_hz, counts } => (*rate_hz, counts.len()),
            })
            .unzip();
        let second = self.oscillation.as_ref();
        let lengths = [
            Some(self.cuff_mmhg.len()),
            sounds,
            second.map(|one| one.values.len()),
        ];
        ensure!(
            lengths
                .iter()
                .flatten()
                .all(|&length| length == self.time_us.len()),
            "its signals are not of one length"
        );
        ensure!(
            self.time_us.first() == Some(&0)
                && self.time_us.is_sorted()
                && self.time_us.last() <= Some(&LONGEST_US),
            "its times do not run forwards from 0 for at most a day"
        );
        let microphone = |rate_hz: f32| {
            SoundConfig::new(rate_hz)?;
            Microphone::at(rate_hz.into(), &mut Vec::new())
        };
        let oscillation = |second: &SecondChannel| {
            Oscillation::new(
                second.guessed.clone(),
                &InputOptions::from_flags(&second.flags)?,
            )
        };
        Ok(Playback {
            recording: self,
            microphone: rate_hz.map(microphone).transpose()?,
            oscillation: second.map(oscillation).transpose()?,
            played: 0,
        })
    }

    /// As gzipped JSON, whose checksum shows damage.
    pub(super) fn pack(&self) -> Result<Vec<u8>> {
        let mut packed = GzEncoder::new(Vec::new(), Compression::default());
        let mut out = BufWriter::new(&mut packed);
        serde_json::to_writer(&mut out, self)?;
        out.flush()?;
        drop(out);
        Ok(packed.finish()?)
    }

    pub(super) fn unpack(packed: &[u8]) -> Result<Self> {
        let json = BufReader::new(GzDecoder::new(packed));
        let recording: Self = serde_json::from_reader(json).context("its signals are damaged")?;
        recording.check()?;
        Ok(recording)
    }

    /// As a table that `bp analyze` reads. It has the sound, unless that came from a file.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let sound = match &self.sound {
            Some(Sound::Column { counts, .. }) => Some(counts),
            _ => None,
        };
        let second = self.oscillation.as_ref();
        let more = [sound.map(|_| ",sound"), second.map(|_| ",oscillation")];
        writeln!(
            out,
            "time_s,cuff_mmhg{}",
            String::from_iter(more.into_iter().flatten())
        )?;
        for (at, (time_us, mmhg)) in self.time_us.iter().zip(&self.cuff_mmhg).enumerate() {
            write!(
                out,
                "{}.{:06},{mmhg}",
                time_us / US_PER_S,
                time_us % US_PER_S
            )?;
            if let Some(counts) = sound {
                write!(out, ",{}", counts[at])?;
            }
            if let Some(second) = second {
                write!(out, ",{}", second.values[at].unwrap_or(f64::NAN))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// The flags with which `bp analyze` reads that table as the attempt was read.
    pub fn csv_flags(&self) -> Vec<String> {
        match &self.oscillation {
            Some(second) if second.guessed.is_none() => {
                let column = "--oscillation-column=oscillation".to_owned();
                [vec![column], second.flags.clone()].concat()
            }
            _ => Vec::new(),
        }
    }

    pub fn has_sound_file(&self) -> bool {
        matches!(self.sound, Some(Sound::File { .. }))
    }

    /// The sound as a WAV file that starts with the first sample. A gap is silence.
    pub fn write_wav(&self, out: &mut dyn Write) -> io::Result<()> {
        let (rate_hz, runs): (_, Vec<&[i16]>) = match &self.sound {
            Some(Sound::Column { rate_hz, counts }) => (rate_hz, counts.chunks(1).collect()),
            Some(Sound::File { rate_hz, counts }) => {
                (rate_hz, counts.iter().skip(1).map(Vec::as_slice).collect())
            }
            None => return Err(io::Error::other("the attempt has no sound")),
        };
        let rate_hz = rate_hz.round() as u32;
        let mut counts = Vec::new();
        for (time_us, run) in self.time_us.iter().zip(runs) {
            let start = (time_us * u64::from(rate_hz) + US_PER_S / 2) / US_PER_S;
            if start > 2 * MOST_SAMPLES as u64 {
                return Err(io::Error::other("the attempt is too long for a WAV file"));
            }
            // A count early or late is the clock's jitter.
            if start.abs_diff(counts.len() as u64) > 1 {
                counts.resize(start as usize, 0);
            }
            counts.extend(run);
        }
        write_wav(&counts, rate_hz, out)
    }
}

struct Playback<'a> {
    recording: &'a Recording,
    microphone: Option<Microphone>,
    oscillation: Option<Oscillation>,
    played: usize,
}

impl Source for Playback<'_> {
    fn microphone(&self) -> Option<Microphone> {
        self.microphone
    }

    fn oscillation(&self) -> Option<Oscillation> {
        self.oscillation.clone()
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        let (kept, at) = (self.recording, self.played);
        let Some(&time_us) = kept.time_us.get(at) else {
            return Ok(None);
        };
        self.played += 1;
        Ok(Some(Sample {
            line: self.played as u64,
            time_us,
            elapsed_us: time_us - kept.time_us[at.saturating_sub(1)],
            mmhg: kept.cuff_mmhg[at],
            sound: match &kept.sound {
                Some(Sound::Column { counts, .. }) => Some(counts[at].into()),
                _ => None,
            },
            oscillation: (kept.oscillation.as_ref()).map(|one| one.values[at].unwrap_or(f64::NAN)),
        }))
    }

    fn sounds(&self) -> &[i16] {
        match (&self.recording.sound, self.played.checked_sub(1)) {
            (Some(Sound::File { counts, .. }), Some(latest)) => &counts[latest],
            _ => &[],
        }
    }
}
