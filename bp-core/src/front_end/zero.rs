//! Finds the sensor's zero, where the signal shows the cuff open to the air.
//!
//! The rest is the lowest steady level before the pump starts.
//!
//! | The signal shows | Result |
//! |---|---|
//! | A rest from −2 to 11 mmHg, as a snug cuff has | No offset |
//! | A rest below that, or at the pressure of the atmosphere | It is the offset, from the start |
//! | A higher rest, and the same level after the release | It is the offset, and the cycle is corrected afterwards |
//! | A higher level only before or only after, or two that differ | A doubt |
//!
//! A cycle that did not begin with a plainly empty cuff waits for the level after its release.
//! Pressures here are the sensor's own, in 1/256 mmHg.

use core::ops::RangeInclusive;

use crate::sweep::Zero;
use crate::units::{FixedMmHg, MmHg, mmhg};

/// What an open cuff reads on a good sensor. A snug one rests at up to 10 mmHg.
pub const EMPTY: RangeInclusive<i32> = mmhg(-2.0)..=mmhg(11.0);
/// What it reads on an absolute sensor, from 4,200 m up to the Dead Sea.
const ATMOSPHERE: RangeInclusive<i32> = mmhg(450.0)..=mmhg(810.0);
/// A pressure further below zero than this is no offset, but an inflated cuff with the wrong sign.
pub const MOST_NEGATIVE: i32 = mmhg(-60.0);
/// Two levels this close are the same.
pub const SAME_LEVEL: i32 = mmhg(2.0);
/// No cuff falls this far under its zero, however briskly it is emptied.
const UNDERSHOOT: i32 = mmhg(5.0);

#[derive(Debug, Clone)]
pub struct ZeroWatch {
    /// What is taken off every pressure. It holds until another rest is seen.
    offset: i32,
    /// The lowest pressure since the last cycle, and the lowest steady level before this one.
    lowest: i32,
    rest: Option<i32>,
    /// A steady level that the cycle has come down to, and not left again.
    landing: Option<i32>,
}

impl ZeroWatch {
    pub const fn new() -> Self {
        Self {
            offset: 0,
            lowest: i32::MAX,
            rest: None,
            landing: None,
        }
    }

    pub const fn offset(&self) -> i32 {
        self.offset
    }

    /// Starts on the next cycle.
    pub const fn forget_cycle(&mut self) {
        *self = Self {
            offset: self.offset,
            ..Self::new()
        };
    }

    /// Takes the trend, steady or not.
    pub fn follow(&mut self, pressure: i32) {
        self.lowest = self.lowest.min(pressure);
        // What the pressure has fallen well below was a cuff held inflated.
        let held = |level: &mut i32| pressure < *level - UNDERSHOOT;
        self.rest.take_if(held);
        self.landing.take_if(held);
    }

    /// Whether `level` is the atmosphere, seen for the first time.
    pub fn is_new_atmosphere(&self, level: i32) -> bool {
        ATMOSPHERE.contains(&level) && !ATMOSPHERE.contains(&self.offset)
    }

    /// Takes a steady level from before the pump has started.
    pub fn note_rest(&mut self, level: i32) {
        let higher = self.rest.is_some_and(|rest| rest < level - SAME_LEVEL);
        if higher || level - self.offset < MOST_NEGATIVE {
            return;
        }
        self.rest = Some(level);
        if EMPTY.contains(&level) {
            self.offset = 0;
        } else if self.is_clear_offset(level) {
            self.offset = level;
        }
    }

    /// Takes a steady level from later in the cycle.
    pub fn note_landing(&mut self, level: i32) {
        if level < self.lowest + SAME_LEVEL {
            self.landing = Some(level);
        }
    }

    /// Takes the steady level after the release as the offset, if that is clear. Returns by how much
    /// the cycle's pressures are then too high.
    pub fn confirm(&mut self, level: i32) -> Option<i32> {
        let before = self.rest.filter(|rest| (rest - level).abs() <= SAME_LEVEL);
        let offset = before.or(self.is_clear_offset(level).then_some(level))?;
        (!EMPTY.contains(&offset)).then(|| offset - core::mem::replace(&mut self.offset, offset))
    }

    fn is_clear_offset(&self, level: i32) -> bool {
        let above = level - self.offset;
        let negative = level < *EMPTY.start();
        // An offset that is already known may drift, and so does the weather.
        let drifted = self.offset != 0 && above <= SAME_LEVEL;
        (negative || drifted) && above >= MOST_NEGATIVE || self.is_new_atmosphere(level)
    }

    /// Whether the cuff has been seen empty since the last cycle, so that the zero is as good as known.
    pub fn has_seen_empty(&self) -> bool {
        EMPTY.contains(&(self.rest.unwrap_or(self.lowest).saturating_sub(self.offset)))
    }

    /// The level that a release will tend to, after the offset is taken off.
    pub fn floor(&self) -> i32 {
        let floor = self.rest.map_or(0, |rest| rest - self.offset);
        if EMPTY.contains(&floor) { 0 } else { floor }
    }

    /// What is known now. A level that the cycle has come down to counts once it is `over`, since a
    /// deflation in steps is level on each.
    pub fn finding(&self, over: bool) -> Zero {
        let as_mmhg = |raw: i32| -> MmHg { FixedMmHg::from_raw(raw).into() };
        let lowest = self.lowest.saturating_sub(self.offset);
        let level = self.rest.or(self.landing.filter(|_| over));
        match level {
            Some(level) if lowest > *EMPTY.end() => Zero::Doubtful(as_mmhg(level)),
            None if lowest < -UNDERSHOOT => Zero::Doubtful(as_mmhg(self.lowest)),
            _ if self.offset != 0 => Zero::Corrected(as_mmhg(self.offset)),
            _ => Zero::Unchanged,
        }
    }
}
