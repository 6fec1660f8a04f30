//! A sweep that outlives the front end that made it.

use super::{Beat, SoundFrame, Sweep, Tap};

/// A copy of a [`Sweep`] that owns its rows, so that estimators can read it again later. This crate
/// has no heap, so the caller chooses the containers: `B` for the beats and `F` for the sound frames.
///
/// ```
/// use bp_core::sweep::KeptSweep;
/// use bp_core::{Beat, Direction, MmHg, Sweep};
///
/// let kept: KeptSweep<Vec<_>, Vec<_>> = {
///     let beats = [Beat::new(1.0, MmHg(140.0), MmHg(1.0))?];
///     KeptSweep::new(&Sweep::new(Direction::Deflation, &beats)?)
/// };
/// assert_eq!(kept.sweep().top(), MmHg(140.0));
/// # Ok::<(), bp_core::ConfigError>(())
/// ```
#[derive(Debug, Clone)]
pub struct KeptSweep<B, F> {
    beats: B,
    frames: Option<F>,
    taps: heapless::Vec<Tap, { Tap::CAPACITY }>,
    /// Everything but the rows.
    rest: Sweep<'static>,
}

impl<B, F> KeptSweep<B, F>
where
    B: FromIterator<Beat> + AsRef<[Beat]>,
    F: FromIterator<SoundFrame> + AsRef<[SoundFrame]>,
{
    /// Copies `sweep`.
    pub fn new(sweep: &Sweep<'_>) -> Self {
        Self {
            beats: sweep.table.iter().copied().collect(),
            frames: sweep.frames.map(|frames| frames.iter().copied().collect()),
            // Taps only come from a listener, which has the same capacity.
            taps: heapless::Vec::from_slice(sweep.taps).unwrap_or_default(),
            rest: Sweep {
                table: &[],
                frames: None,
                taps: &[],
                ..*sweep
            },
        }
    }

    /// The sweep as it was.
    pub fn sweep(&self) -> Sweep<'_> {
        Sweep {
            table: self.beats.as_ref(),
            frames: self.frames.as_ref().map(F::as_ref),
            taps: &self.taps,
            ..self.rest
        }
    }
}
