//! A sweep's accepted beats from the high-pressure end, whichever way the pressure moved.

use core::slice;

use crate::sweep::beat::PRESSURE_SCALE;
use crate::sweep::{Beat, Direction, Sweep};

/// The widest smoothing, in mmHg to each side. Its SD of 5 mmHg is still narrow beside an envelope.
pub(super) const WIDEST_SMOOTHING: u8 = 12;
/// A mean takes at most this many pulses, so that the widest smoothing's sum fits a `u32`.
const MOST_AVERAGED: usize = 128;

/// Reads the beat table in place. An [`Envelope`](crate::sweep::Envelope) would be a sorted copy,
/// and together with a fit's working space that is too much for a small stack.
#[derive(Clone)]
pub(super) struct Pulses<'a> {
    rows: slice::Iter<'a, Beat>,
    direction: Direction,
}

impl<'a> Pulses<'a> {
    pub fn of(sweep: &Sweep<'a>) -> Self {
        Self {
            rows: sweep.table().iter(),
            direction: sweep.direction(),
        }
    }

    /// The greatest height in mmHg, unless there is no pulse.
    pub fn tallest(&self) -> Option<f32> {
        let beat = self.clone().max_by_key(|beat| beat.height)?;
        (beat.height > 0).then_some(beat.height().0)
    }

    /// Those from place `first` to place `last`, as far as there are any.
    pub fn between(&self, first: usize, last: usize) -> Self {
        let mut part = self.clone();
        let after = self.clone().count().saturating_sub(last + 1);
        part.by_ref().take(first).for_each(drop);
        part.by_ref().rev().take(after).for_each(drop);
        part
    }

    /// The height of `pulse` in 1/256 mmHg, averaged with its neighbours. Their weight falls in a
    /// straight line to nothing at `smoothing` mmHg, so a fast sweep's sparse beats stay as they are.
    #[inline(never)]
    pub fn height(&self, pulse: &Beat, smoothing: u8) -> u32 {
        let reach = u32::from(smoothing) * PRESSURE_SCALE as u32;
        let (mut sum, mut total) = (0, 0);
        let distances = (self.clone()).map(|beat| (beat, beat.pressure.abs_diff(pulse.pressure)));
        let near = distances.filter(|&(_, distance)| u32::from(distance) < reach);
        for (beat, distance) in near.take(MOST_AVERAGED) {
            let weight = reach - u32::from(distance);
            sum += weight * u32::from(beat.height);
            total += weight;
        }
        sum.checked_div(total).unwrap_or(pulse.height.into())
    }

    /// The [`height`](Self::height) of each pulse.
    pub fn heights(&self, smoothing: u8) -> impl Iterator<Item = u32> {
        self.clone().map(move |pulse| self.height(pulse, smoothing))
    }
}

impl<'a> Iterator for Pulses<'a> {
    type Item = &'a Beat;

    fn next(&mut self) -> Option<&'a Beat> {
        match self.direction {
            Direction::Deflation => self.rows.find(|beat| beat.is_accepted()),
            Direction::Inflation => self.rows.rfind(|beat| beat.is_accepted()),
        }
    }
}

impl DoubleEndedIterator for Pulses<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        match self.direction {
            Direction::Deflation => self.rows.rfind(|beat| beat.is_accepted()),
            Direction::Inflation => self.rows.find(|beat| beat.is_accepted()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::BeatKind;
    use crate::units::MmHg;

    #[test]
    fn rejected_rows_are_no_pulses() {
        let row = |height, kind| Beat {
            kind,
            ..Beat::new(0.0, MmHg(100.0), MmHg(height)).unwrap()
        };
        let table = [
            row(9.0, BeatKind::Disturbed),
            row(1.0, BeatKind::Accepted),
            row(8.0, BeatKind::Spurious),
            row(2.0, BeatKind::Accepted),
        ];
        for (direction, heights) in [
            (Direction::Deflation, [1.0, 2.0]),
            (Direction::Inflation, [2.0, 1.0]),
        ] {
            let pulses = Pulses::of(&Sweep::new(direction, &table).unwrap());
            assert_eq!(pulses.tallest(), Some(2.0));
            assert!(pulses.map(|beat| beat.height().0).eq(heights));
        }
    }
}
