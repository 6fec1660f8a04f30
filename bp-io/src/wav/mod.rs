//! A WAV file as the sound channel, handed out in step with the pressure samples.

mod write;

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bp_core::SoundConfig;
use bp_core::front_end::LONGEST_GAP_US;
use hound::{SampleFormat, WavReader};

use super::clock::{Sample, US_PER_S};
use super::microphone::COUNTS;
use super::options::InputOptions;
pub use write::write_wav;

/// Twice the highest rate of studio audio.
const HIGHEST_RATE_HZ: u32 = 384_000;
/// Faster audio is averaged down to this rate or less, which is still far above Korotkoff sounds.
const LISTENING_RATE_HZ: u32 = 4000;
/// Above this the cuff is inflated, and sound that was not recorded must not pass for silence.
const INFLATED_MMHG: f64 = 15.0;
/// Two recorders that are stopped together still end about this far apart.
const SLACK_S: f64 = 0.5;

pub struct Wav {
    reader: WavReader<BufReader<File>>,
    channel: u16,
    /// The frames that make one count.
    block: u32,
    rate_hz: f64,
    /// When the sound starts, in seconds after the first pressure sample.
    start_s: f64,
    /// The blocks read so far.
    position: u32,
    counts: Vec<i16>,
}

impl Wav {
    pub fn open(path: &Path, options: &InputOptions, notes: &mut Vec<String>) -> Result<Self> {
        let reader = WavReader::open(path).context("cannot read it as a PCM or float WAV file")?;
        let (rate, channels) = (reader.spec().sample_rate, reader.spec().channels);
        ensure!(
            rate as f32 >= SoundConfig::MIN_RATE_HZ && rate <= HIGHEST_RATE_HZ,
            "its rate of {rate} Hz is outside {} to {HIGHEST_RATE_HZ} Hz",
            SoundConfig::MIN_RATE_HZ
        );
        let channel = match options.sound_channel {
            None if channels == 1 => 0,
            Some(channel) if (1..=channels).contains(&channel) => channel - 1,
            _ => bail!("choose one of its channels, 1 to {channels}, with --sound-channel"),
        };
        if options.sound_offset.is_none() {
            notes.push(
                "taking the sound to start with the first pressure sample (see --sound-offset)"
                    .to_owned(),
            );
        }
        let block = rate.div_ceil(LISTENING_RATE_HZ);
        Ok(Self {
            reader,
            channel,
            block,
            rate_hz: f64::from(rate) / f64::from(block),
            start_s: options.sound_offset.unwrap_or(0.0),
            position: 0,
            counts: Vec::new(),
        })
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The sound that led up to the latest sample.
    pub fn counts(&self) -> &[i16] {
        &self.counts
    }

    pub fn advance_to(&mut self, sample: Sample) -> Result<()> {
        let blocks = self.reader.duration() / self.block;
        let time_s = sample.time_us as f64 / US_PER_S;
        let (start_s, end_s) = (
            self.start_s,
            self.start_s + f64::from(blocks) / self.rate_hz,
        );
        ensure!(
            sample.mmhg <= INFLATED_MMHG || (start_s - SLACK_S..=end_s + SLACK_S).contains(&time_s),
            "line {}: the cuff is inflated at {time_s:.1} s, but the sound file covers only \
             {start_s:.1} to {end_s:.1} s: check --sound-offset",
            sample.line
        );
        self.counts.clear();
        if sample.elapsed_us > u64::from(LONGEST_GAP_US) {
            return Ok(());
        }
        let [from, to] = [sample.time_us - sample.elapsed_us, sample.time_us]
            .map(|us| ((us as f64 / US_PER_S - start_s) * self.rate_hz).round() as i64);
        for at in from..to {
            let count = match u32::try_from(at) {
                Ok(at) if at < blocks => {
                    self.read_block(at).context("cannot read the sound file")?
                }
                _ => 0,
            };
            self.counts.push(count);
        }
        Ok(())
    }

    fn read_block(&mut self, at: u32) -> Result<i16> {
        // Reading on, unlike a seek, is right for samples that are padded to wider words.
        while self.position < at {
            self.next_block()?;
        }
        self.next_block()
    }

    fn next_block(&mut self) -> Result<i16> {
        let spec = self.reader.spec();
        let full = 2f64.powi(i32::from(spec.bits_per_sample) - 1);
        let mut sum = 0.0;
        for channel in (0..self.block).flat_map(|_| 0..spec.channels) {
            let value = match spec.sample_format {
                SampleFormat::Float => self
                    .reader
                    .samples::<f32>()
                    .next()
                    .transpose()?
                    .map(f64::from),
                SampleFormat::Int => {
                    let count = self.reader.samples::<i32>().next().transpose()?;
                    count.map(|count| f64::from(count) / full)
                }
            };
            if channel == self.channel {
                sum += value.context("it ends early")?;
            }
        }
        let mean = sum / f64::from(self.block);
        ensure!(
            mean.abs() <= 1.0,
            "the value {mean} is past full scale: lower the gain"
        );
        self.position += 1;
        Ok((mean * COUNTS).round() as i16)
    }
}
