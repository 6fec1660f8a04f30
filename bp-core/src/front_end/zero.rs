//! Finds the sensor's zero, where the signal shows the cuff open to the air.
//!
//! The *rest* is the last steady level before the cuff is pumped up, and the *landing* is the steady
//! level after its release.
//!
//! | The signal shows | Result |
//! |---|---|
//! | A rest from −2 to 11 mmHg, as a snug cuff has | No offset, and the landing is not waited for |
//! | A rest below that, or at the pressure of the atmosphere | It is the offset, from the start |
//! | A higher rest, and the same landing | It is the offset, and the cycle is corrected afterwards |
//! | A higher rest, and a release that empties the cuff | No offset: the cuff was partly inflated |
//! | Any other high rest or landing | A doubt |
//!
//! Pressures here are the sensor's own, in 1/256 mmHg.

use core::ops::RangeInclusive;

use crate::sweep::Zero;
use crate::units::{FixedMmHg, MmHg, mmhg};

/// What an open cuff reads on a good sensor. A snug one rests at up to 10 mmHg.
pub const EMPTY: RangeInclusive<i32> = mmhg(-2.0)..=mmhg(11.0);
/// A snug cuff that is still draining can seem steady this much higher.
const DRAINING: i32 = mmhg(2.0);
/// What it reads on an absolute sensor, from 4,200 m up to the Dead Sea.
const ATMOSPHERE: RangeInclusive<i32> = mmhg(450.0)..=mmhg(810.0);
/// A pressure further below zero than this is no offset, but an inflated cuff with the wrong sign.
pub const MOST_NEGATIVE: i32 = mmhg(-60.0);
/// A sensor that starts up or shifts can jump by this much, which passes for the pump.
const LARGEST_JUMP: i32 = mmhg(60.0);
/// Two levels this close are the same.
pub const SAME_LEVEL: i32 = mmhg(2.0);
/// No cuff falls this far under its zero, however briskly it is emptied.
const UNDERSHOOT: i32 = mmhg(5.0);

#[derive(Debug, Clone)]
pub struct ZeroWatch {
    /// What is taken off every pressure. It holds until another rest is seen.
    offset: i32,
    /// The lowest pressure since the last cycle.
    lowest: i32,
    rest: Option<i32>,
    landing: Option<i32>,
    /// Whether a rest took away the offset of the rest before it, so that one of them misled.
    revoked: bool,
}

impl ZeroWatch {
    pub const fn new() -> Self {
        Self {
            offset: 0,
            lowest: i32::MAX,
            rest: None,
            landing: None,
            revoked: false,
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

    /// Whether `level` can be a rest, although the pressure has already risen to it.
    pub fn may_have_jumped_to(&self, level: i32) -> bool {
        level - self.lowest <= LARGEST_JUMP || self.is_new_atmosphere(level)
    }

    /// Takes a steady level from before the cuff is pumped up.
    pub fn note_rest(&mut self, level: i32) {
        if level - self.offset < MOST_NEGATIVE && !EMPTY.contains(&level) {
            return;
        }
        let before = self.offset;
        if EMPTY.contains(&level) {
            self.offset = 0;
        } else if self.is_clear_offset(level) {
            self.offset = level;
        }
        if (self.offset - before).abs() > UNDERSHOOT {
            self.revoked = self.rest.is_some() && before != 0;
            self.lowest = level;
        }
        self.rest = Some(level);
    }

    /// Takes a steady level from well below the cycle's peak.
    pub const fn note_landing(&mut self, level: i32) {
        self.landing = Some(level);
    }

    /// Takes the level after the release as the offset, if that is clear. Returns by how much the
    /// cycle's pressures are then too high.
    pub fn confirm(&mut self, level: i32) -> Option<i32> {
        let before = self.rest.filter(|rest| (rest - level).abs() <= SAME_LEVEL);
        let offset = before.or(self.is_clear_offset(level).then_some(level))?;
        let offset = if EMPTY.contains(&offset) { 0 } else { offset };
        Some(offset - core::mem::replace(&mut self.offset, offset))
    }

    fn is_new_atmosphere(&self, level: i32) -> bool {
        ATMOSPHERE.contains(&level) && !ATMOSPHERE.contains(&self.offset)
    }

    fn is_clear_offset(&self, level: i32) -> bool {
        let above = level - self.offset;
        // An offset that is already known may drift, and so does the weather.
        let drifted = self.offset != 0 && above <= SAME_LEVEL;
        let negative = level < *EMPTY.start() && self.landing.is_none_or(|_| above <= SAME_LEVEL);
        (negative || drifted) && above >= MOST_NEGATIVE || self.is_new_atmosphere(level)
    }

    /// Whether the pressure has been as low as an empty cuff's since the last cycle, and no lower.
    pub fn has_seen_empty(&self) -> bool {
        let level = self.rest.unwrap_or(self.lowest);
        EMPTY.contains(&level.saturating_sub(self.offset))
    }

    /// Whether the cuff began empty on a sensor without an offset, so that the landing is not needed.
    pub fn is_plain(&self) -> bool {
        self.offset == 0 && !self.revoked && self.has_seen_empty()
    }

    /// The level that a release will tend to, after the offset is taken off.
    pub fn floor(&self) -> i32 {
        self.high_rest().map_or(0, |rest| rest - self.offset)
    }

    /// The rest, if neither it nor any pressure since the last cycle was an empty cuff's.
    fn high_rest(&self) -> Option<i32> {
        self.rest
            .filter(|_| self.lowest - self.offset > *EMPTY.end())
    }

    /// What is known now. A landing counts only once the cycle is `over`, since a deflation in steps
    /// is level on each.
    pub fn finding(&self, over: bool) -> Zero {
        let as_mmhg = |raw: i32| -> MmHg { FixedMmHg::from_raw(raw).into() };
        let landing = self.landing.filter(|_| over && !self.is_plain());
        let high_landing = landing.filter(|level| level - self.offset > *EMPTY.end() + DRAINING);
        let unsettled = self.rest.filter(|_| self.revoked && landing.is_none());
        let negative = self.rest.or(landing).is_none()
            && self.lowest.saturating_sub(self.offset) < -UNDERSHOOT;
        let doubted =
            (self.high_rest().or(high_landing).or(unsettled)).or(negative.then_some(self.lowest));
        match doubted {
            Some(level) => Zero::Doubtful(as_mmhg(level)),
            None if self.offset != 0 => Zero::Corrected(as_mmhg(self.offset)),
            None => Zero::Unchanged,
        }
    }
}
