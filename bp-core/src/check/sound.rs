//! Whether a sweep holds Korotkoff sounds, with silence before and after them.

use crate::estimate::Estimate;
use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::sweep::{Direction, SoundFrame, Sweep};

/// Five frames of silence at each end, and some sounds between them.
const FEWEST_FRAMES: usize = 12;
/// The loud frames as a multiple of the quiet ones: refused under the first, doubted under the second.
const CONTRAST: [u32; 2] = [2, 3];
/// Loud is the fourth loudest frame, so three knocks are no sounds.
const LOUD_RANK: usize = 4;
/// This many frames at an end span the slowest pulse's period. A sound in them is one too many.
const END_FRAMES: usize = 3;
/// After this many silent frames, the 6 s that Goh and Nakatake bridge, a sound at the sweep's low
/// end is more likely a rub than the end of an auscultatory gap. It is doubted and not refused.
const SILENT_FRAMES: usize = 10;

/// Two sounds this many mmHg outside an estimate's pressures contradict it.
const MARGIN: f32 = 10.0;

/// A sweep that has passed.
pub struct Sounds<'a> {
    frames: &'a [SoundFrame],
    quiet: u32,
    loud: u32,
    /// The sweep ends in a sound, after a long silence.
    late_sound: bool,
}

impl<'a> Sounds<'a> {
    pub fn check(sweep: &Sweep<'a>) -> Result<Self, Refusal> {
        let frames = sweep.frames().ok_or(Reason::NoMicrophone)?;
        if sweep.direction() == Direction::Inflation {
            return Err(Reason::NeedsDeflation.into());
        }
        if frames.len() < FEWEST_FRAMES {
            return Err(Reason::TooFast.into());
        }
        let quiet = ranked(frames, frames.len() * 3 / 4).max(1);
        let loud = ranked(frames, LOUD_RANK);
        if loud < CONTRAST[0] * quiet {
            return Err(Reason::NoSounds.into());
        }
        let mut sounds = Self {
            frames,
            quiet,
            loud,
            late_sound: false,
        };
        let sounding = |frame: &SoundFrame| sounds.is_sound(frame);
        if frames.iter().take(END_FRAMES).any(sounding) {
            return Err(Reason::InflateHigher.into());
        }
        let backwards = frames.iter().rev();
        let late_sound = backwards.clone().take(END_FRAMES).any(sounding);
        if late_sound && backwards.skip(END_FRAMES).take(SILENT_FRAMES).any(sounding) {
            return Err(Reason::DeflateLower.into());
        }
        sounds.late_sound = late_sound;
        Ok(sounds)
    }

    /// Doubts about the signal and about an estimate.
    pub fn doubts_about(&self, estimate: &Estimate) -> Reasons {
        let outside = |frame: &&SoundFrame| {
            let pressure = frame.pressure().0;
            pressure > estimate.systolic.0 + MARGIN || pressure < estimate.diastolic.0 - MARGIN
        };
        let strays = self
            .frames
            .iter()
            .filter(|frame| self.is_sound(frame))
            .filter(outside);
        Reasons::NONE
            .with_if(self.loud < CONTRAST[1] * self.quiet, Reason::Noisy)
            .with_if(self.late_sound, Reason::DeflateLower)
            .with_if(strays.count() >= 2, Reason::OffEnvelope)
    }

    /// Whether a frame is over a third of the way from quiet to loud.
    fn is_sound(&self, frame: &SoundFrame) -> bool {
        3 * u32::from(frame.volume) > self.loud + 2 * self.quiet
    }
}

/// The volume that `rank` frames reach.
fn ranked(frames: &[SoundFrame], rank: usize) -> u32 {
    let reached =
        |volume: u16| frames.iter().filter(|frame| frame.volume >= volume).count() >= rank;
    let bits = (0..u16::BITS).rev().map(|bit| 1 << bit);
    bits.fold(0, |volume, bit| {
        if reached(volume | bit) {
            volume | bit
        } else {
            volume
        }
    })
    .into()
}
