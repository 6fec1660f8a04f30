//! The stages of the sound front end, joined.

use super::band_pass::{BandPass, SoundConfig};
use super::frames::Frames;
use super::taps::Taps;
use crate::front_end::Analyzer;
use crate::sweep::{SoundFrame, Sweep, Tap, beat::TIME_PER_TICK};

/// Takes microphone samples and keeps the sound levels of the present cycle.
///
/// ```
/// use bp_core::estimators::Korotkoff;
/// use bp_core::{Analyzer, Config, Limits, Listener, MmHg, SoundConfig, assess};
///
/// let mut analyzer = Analyzer::new(Config::new(100.0)?);
/// let mut listener = Listener::new(SoundConfig::new(1000.0)?);
/// for ms in 0..40_000 {
///     // A tap each 0.8 s while the cuff is between 120 and 80 mmHg.
///     let cuff = 170.0 - 0.003 * ms as f32;
///     let tapping = (80.0..120.0).contains(&cuff) && ms % 800 < 40;
///     if ms % 10 == 0 {
///         analyzer.push(MmHg(cuff));
///     }
///     listener.push(if tapping { (15e3 * (0.5 * ms as f32).sin()) as i16 } else { 0 }, &analyzer);
/// }
/// analyzer.finish();
/// let sweep = analyzer.sweep().with_sound(&listener);
/// let reading = assess(&Korotkoff::DEFAULT, &sweep, &Limits::ADULT)?;
/// assert!((reading.systolic.0 - 120.0).abs() < 3.0 && (reading.diastolic.0 - 80.0).abs() < 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Listener {
    filter: BandPass,
    /// The cycle that is being listened to, by its first tick.
    cycle: Option<u16>,
    /// What has been taken off its frames' pressures, when its zero turned out to be another.
    correction: i16,
    /// How far it has been heard, in ticks.
    heard: u32,
    /// The lowest and the highest sound since then.
    extremes: [i32; 2],
    frames: Frames,
    taps: Taps,
}

impl Listener {
    /// A listener that has heard nothing.
    pub const fn new(config: SoundConfig) -> Self {
        Self {
            filter: BandPass::new(config),
            cycle: None,
            correction: 0,
            heard: 0,
            extremes: [0; 2],
            frames: Frames::new(),
            taps: Taps::new(),
        }
    }

    /// Takes the next microphone sample. Full scale is the whole range of an `i16`, so shift a
    /// narrower converter's counts up to it; a constant offset does no harm.
    ///
    /// Push pressure and sound in order of time, to within about 20 ms.
    pub fn push(&mut self, sample: i16, analyzer: &Analyzer) {
        let Some(sound) = self.filter.push(sample) else {
            return;
        };
        self.extremes = [self.extremes[0].min(sound), self.extremes[1].max(sound)];
        let Some(now) = analyzer.now() else {
            if self.correction != analyzer.correction() {
                self.correction = analyzer.correction();
                self.frames.lower(self.correction);
            }
            return;
        };
        if self.cycle != Some(now.cycle) {
            (self.cycle, self.heard, self.extremes) = (Some(now.cycle), now.ticks, [sound; 2]);
            self.correction = 0;
            self.frames.clear();
            self.taps.clear();
        }
        if self.heard < now.ticks {
            // Slow pressure samples move the clock on by several ticks at once.
            while self.heard < now.ticks {
                self.heard += 1;
                let time = (self.heard * TIME_PER_TICK) as u16;
                self.frames
                    .push(self.extremes, now.pressure, time, analyzer.sweep_start());
                self.taps.push(self.heard, self.extremes, analyzer.rows());
            }
            self.extremes = [sound; 2];
        }
    }

    /// Every frame and tap of the cycle that `sweep` is a part of.
    pub(crate) fn whole_cycle(&self, sweep: &Sweep<'_>) -> Option<(&[SoundFrame], &[Tap])> {
        (self.has_heard(sweep.cycle, sweep.correction))
            .then(|| (self.frames.rows(), self.taps.rows()))
    }

    /// A microphone that fell silent has only an earlier cycle's sounds, or has missed its zero.
    fn has_heard(&self, cycle: u16, correction: i16) -> bool {
        self.cycle == Some(cycle) && self.correction == correction
    }
}

/// The trend turns before the pump has stopped, because it looks 0.64 s ahead. A frame that ends
/// this long after the turn began after the pump's noise. In hundredths of a second.
const QUIET_AFTER: u16 = 140;

impl<'a> Sweep<'a> {
    /// This sweep with what `listener` heard during it.
    #[must_use]
    pub fn with_sound(self, listener: &'a Listener) -> Self {
        if !listener.has_heard(self.cycle, self.correction) {
            return Self {
                frames: Some(&[]),
                ..self
            };
        }
        let rows = listener.frames.rows();
        let before = |time: u16| rows.iter().take_while(|frame| frame.end < time).count();
        let range = before(self.start.saturating_add(QUIET_AFTER))..before(self.end);
        Self {
            frames: Some(rows.get(range).unwrap_or_default()),
            taps: listener.taps.rows(),
            ..self
        }
    }
}
