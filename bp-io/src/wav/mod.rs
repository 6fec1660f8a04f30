//! A WAV file as the sound channel, handed out in step with the pressure samples.
//!
//! The file is parsed here, since neither `hound` 3.5 nor `symphonia` 0.6 reads RF64, and each
//! misreads one of the two ways to put 24 bits in a 32-bit word.

mod alignment;
mod frames;
mod header;
#[cfg(test)]
mod tests;
mod write;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bp_core::SoundConfig;
use bp_core::front_end::LONGEST_GAP_US;

use super::clock::{Sample, US_PER_S};
use super::microphone::COUNTS;
use super::options::InputOptions;
use frames::Frames;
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
    frames: Frames,
    channel: u16,
    /// The frames that make one count.
    block: u32,
    rate_hz: f64,
    /// When the sound starts, in seconds after the first pressure sample.
    start_s: f64,
    /// The blocks read so far.
    position: i64,
    /// Whether those are all. A header cannot be trusted to say so beforehand.
    ended: bool,
    counts: Vec<i16>,
}

impl Wav {
    pub fn open(path: &Path, options: &InputOptions, notes: &mut Vec<String>) -> Result<Self> {
        let frames = Frames::open(path).context("cannot read it as a PCM or float WAV file")?;
        let (rate, channels) = (frames.format.rate_hz, frames.format.channels);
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
            frames,
            channel,
            block,
            rate_hz: f64::from(rate) / f64::from(block),
            start_s: options.sound_offset.unwrap_or(0.0),
            position: 0,
            ended: false,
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
        let [from, to] = [sample.time_us - sample.elapsed_us, sample.time_us]
            .map(|us| ((us as f64 / US_PER_S - self.start_s) * self.rate_hz).round() as i64);
        // The sound of a gap that is too long to bridge is passed over.
        let is_bridged = sample.elapsed_us <= u64::from(LONGEST_GAP_US);
        let from = if is_bridged { from } else { to };
        self.read_blocks(from..to)
            .context("cannot read the sound file")?;
        self.check_cover(sample)
    }

    /// Makes these blocks the counts, with silence for any before the start or after the end.
    fn read_blocks(&mut self, blocks: Range<i64>) -> Result<()> {
        while self.position < blocks.start && self.next_block()?.is_some() {}
        self.counts.clear();
        for at in blocks {
            let count = if at < 0 { None } else { self.next_block()? };
            self.counts.push(count.unwrap_or(0));
        }
        Ok(())
    }

    fn next_block(&mut self) -> Result<Option<i16>> {
        if self.ended {
            return Ok(None);
        }
        let Some(mean) = self.frames.mean(self.channel, self.block)? else {
            self.ended = true;
            return Ok(None);
        };
        ensure!(
            mean.abs() <= 1.0,
            "the value {mean} is past full scale: lower the gain"
        );
        self.position += 1;
        Ok(Some((mean * COUNTS).round() as i16))
    }

    /// Refuses an inflated cuff at a time for which there is no sound.
    fn check_cover(&self, sample: Sample) -> Result<()> {
        let (time_s, start_s) = (sample.time_us as f64 / US_PER_S, self.start_s);
        let end_s = start_s + self.position as f64 / self.rate_hz;
        let covered = if sample.mmhg <= INFLATED_MMHG {
            return Ok(());
        } else if time_s < start_s - SLACK_S {
            format!("the time from {start_s:.1} s")
        } else if self.ended && time_s > end_s + SLACK_S {
            format!("{start_s:.1} to {end_s:.1} s")
        } else {
            return Ok(());
        };
        bail!(
            "line {}: the cuff is inflated at {time_s:.1} s, but the sound file covers only \
             {covered}: check --sound-offset",
            sample.line
        )
    }
}
