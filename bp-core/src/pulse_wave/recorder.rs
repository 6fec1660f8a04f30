//! Watches a cuff's samples for a steady pressure, and keeps the best pulse that one has shown.

use heapless::Vec;

use super::PulseWave;
use super::average::mean_mmhg;
use crate::front_end::clock::step_from_us;
use crate::front_end::despike::Sample;
use crate::front_end::resample::Resampler;
use crate::units::FixedMmHg;

/// The pressure is judged in blocks of this many samples, which is about a beat.
const BLOCK: usize = 100;
/// A hold has this many blocks. A longer one is taken as several.
const FEWEST_BLOCKS: usize = 4;
const MOST_BLOCKS: usize = 10;
/// Its blocks' means lie within this many mmHg of the first's. A bleed of 1 mmHg/s leaves that in time.
const STEADY: f32 = 2.0;
/// Under this many mmHg a cuff is too slack to follow the artery.
const LOWEST_HOLD: f32 = 30.0;
/// Holds within this many mmHg of each other are at the same pressure.
const SAME_PRESSURE: f32 = 5.0;
/// A longer step between samples, in microseconds, ends a hold. Under 40 Hz a pulse loses its shape.
const LONGEST_STEP_US: u32 = 25_000;

/// Finds the holds in a cuff's samples, and averages their beats. It keeps 10 s of samples, in about 5 KB.
///
/// Of several holds it chooses the lowest, since a cuff that shuts the artery for a part of each beat
/// distorts the pulse. The `push` that ends a hold does all the work on it.
#[derive(Debug, Clone)]
pub struct PulseRecorder {
    resampler: Option<Resampler>,
    samples: Vec<FixedMmHg, { BLOCK * MOST_BLOCKS }, u16>,
    best: Option<PulseWave>,
}

impl PulseRecorder {
    /// A recorder that has seen nothing.
    pub const fn new() -> Self {
        Self {
            resampler: None,
            samples: Vec::new(),
            best: None,
        }
    }

    /// Takes a sample that came `elapsed_us` after the one before. It needs 40 or more a second.
    pub fn push_after(&mut self, elapsed_us: u32, pressure: FixedMmHg) {
        let going_on = (self.resampler.take()).filter(|_| elapsed_us <= LONGEST_STEP_US);
        let Some(mut resampler) = going_on else {
            self.end_hold(self.samples.len());
            self.resampler = Some(Resampler::new(pressure.raw()));
            return;
        };
        // The front end's resampler gives 50 Hz, and so 100 Hz when each step is doubled.
        let sample = Sample {
            value: pressure.raw(),
            step: step_from_us(2 * elapsed_us),
        };
        for piece in resampler.pieces(sample) {
            if let Some(value) = resampler.push(piece) {
                self.keep(FixedMmHg::from_raw(value));
            }
        }
        self.resampler = Some(resampler);
    }

    /// Gives the pulse of the lowest hold since the last call, if any had one, and starts afresh.
    pub fn finish(&mut self) -> Option<PulseWave> {
        self.end_hold(self.samples.len());
        self.resampler = None;
        self.best.take()
    }

    fn keep(&mut self, sample: FixedMmHg) {
        self.samples.push(sample).ok();
        let (blocks, []) = self.samples.as_chunks::<BLOCK>() else {
            return;
        };
        let [first, .., last] = blocks else { return };
        if (mean_mmhg(last) - mean_mmhg(first)).abs() > STEADY {
            self.end_hold(self.samples.len() - BLOCK);
        } else if self.samples.is_full() {
            self.end_hold(self.samples.len());
        }
    }

    /// Takes the first `length` samples as a hold, and forgets all.
    fn end_hold(&mut self, length: usize) {
        let hold = self.samples.get(..length).unwrap_or_default();
        if length >= FEWEST_BLOCKS * BLOCK
            && mean_mmhg(hold) >= LOWEST_HOLD
            && let Some(wave) = PulseWave::of(hold)
            && self.best.as_ref().is_none_or(|best| is_better(&wave, best))
        {
            self.best = Some(wave);
        }
        self.samples.clear();
    }
}

impl Default for PulseRecorder {
    fn default() -> Self {
        Self::new()
    }
}

fn is_better(wave: &PulseWave, than: &PulseWave) -> bool {
    let lower = (than.pressure - wave.pressure).0;
    lower > SAME_PRESSURE || (lower > -SAME_PRESSURE && wave.beats > than.beats)
}
