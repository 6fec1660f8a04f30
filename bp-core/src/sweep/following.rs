//! Whether the front end could follow the pulse, or has missed beats because they came too fast.

use super::beat::{Beat, BeatKind};
use super::pass::Sweep;

/// Beats are found by the rise across 0.2 s, which passes less of a pulse the faster it is: about 93%
/// of its height at 72 a minute, 65% at 180 and 20% at 280. A pulse that passes under this percentage
/// is fast, and if it also seems uneven, beats have been missed. A strong tremor can look the same.
const FAST_PERCENT: u32 = 70;
/// No pulse that is fast by that measure has intervals over this many ms.
const FAST_MS: u32 = 450;
/// With no more samples than this in a beat, its peak is missed by too much, and beats begin to be lost.
const FEWEST_SAMPLES_A_BEAT: u32 = 5;
/// Samples this many ms apart can miss the peaks of a fast pulse in an even pattern. Those beats are
/// then rejected as too weak, and the rest pass for a slow pulse.
const ALIASING_MS: u8 = 45;
/// That shows in rejected rows whose strengths add up to this percentage of the accepted ones'.
const ALIASED_PERCENT: u32 = 20;

impl Sweep<'_> {
    /// Whether beats have been missed because the pulse is too fast for the front end.
    pub(crate) fn is_pulse_too_fast(&self) -> bool {
        let passed = self.sum(BeatKind::Accepted, |beat| beat.raw.strength);
        let heights = self.sum(BeatKind::Accepted, |beat| beat.height);
        // A table of the user's own has no strengths.
        let fast = passed > 0 && 100 * passed < FAST_PERCENT * heights;
        let aliased = self.sample_ms >= ALIASING_MS && self.period_ms() > Some(FAST_MS);
        fast && (aliased || !self.is_steady())
    }

    /// Whether the sample rate is too low for the pulse, as 10 Hz is from 120 a minute on.
    pub(crate) fn is_undersampled(&self) -> bool {
        if self.sample_ms == 0 {
            return false;
        }
        // A quarter of the intervals decide, because the others may span a beat that was lost.
        let shortest_ms = FEWEST_SAMPLES_A_BEAT * u32::from(self.sample_ms);
        let short = self.intervals_ms().filter(|&ms| ms <= shortest_ms).count();
        let strengths = |kind| self.sum(kind, |beat| beat.raw.strength);
        4 * short > self.period.count.into()
            || self.sample_ms >= ALIASING_MS
                && 100 * strengths(BeatKind::Spurious)
                    > ALIASED_PERCENT * strengths(BeatKind::Accepted)
    }

    fn sum(&self, kind: BeatKind, of: impl Fn(&Beat) -> u16) -> u32 {
        let rows = self.table.iter().filter(|row| row.kind == kind);
        rows.fold(0, |sum: u32, row| sum.saturating_add(of(row).into()))
    }
}
