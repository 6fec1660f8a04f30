//! Follows the trend through a cuff cycle, and knows which part of it is the sweep.
//!
//! The sweep is the slow deflation from the last inflation's peak. Where the cuff is let go straight
//! from its peak, or emptied briskly after a slow inflation, it is the inflation.

use super::clock::{TICK_HZ, TICK_MS, ticks};
use crate::sweep::Direction;
use crate::units::{FixedMmHg, MmHg, mmhg};

/// A cuff that never passes this was only handled, and makes no [`Cycle`].
pub const LOWEST_PEAK: MmHg = MmHg(40.0);

/// The trend is slow, so it is looked at only once in this many ticks.
pub const STRIDE: u32 = 4;

/// A cycle begins this far above both zero and the lowest pressure since the last one.
const START_RISE: i32 = mmhg(12.0);
/// A cycle is over below this, or below an eighth of its peak.
const EMPTY: i32 = mmhg(10.0);
/// A slow fall of this much is a deflation, and not the cuff settling after the pump.
const DEFLATION_FALL: i32 = mmhg(20.0);
/// After an inflation slower than this a second, a faster fall is only the exhaust.
const FASTEST_BLEED: i32 = mmhg(7.5);
/// A release loses over a fifth of the pressure a second, and at least this much a second.
const SLOWEST_RELEASE: i32 = mmhg(8.0);
/// A fall of this much a second is faster than any pump that measures while inflating.
const BRISK_RELEASE: i32 = mmhg(15.0);
/// The trend feels a release early, because it looks ahead.
const RELEASE_LEAD: u32 = ticks(0.12);
/// A rise of this much during a deflation, for longer than a muscle is usually tensed, is the pump.
const REINFLATION_RISE: i32 = mmhg(12.0);
const REINFLATION_TICKS: u32 = ticks(4.0);
/// A deflation over this much was a measurement of its own, even if the cuff is then pumped again.
const WHOLE_DEFLATION: i32 = mmhg(50.0);
/// A cycle that has moved by less than this has not been pumped yet.
const FIRST_STROKE: i32 = mmhg(5.0);
/// The beat table's clock runs no further.
const LONGEST_CYCLE: u32 = ticks(600.0);

/// One inflation and release of the cuff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Cycle {
    /// When it began, since the analyzer's first sample. Beat times count from here.
    pub start_ms: u64,
    /// When it ended.
    pub end_ms: u64,
    /// The pressure at the top of the sweep.
    pub peak: FixedMmHg,
}

/// The trend at a moment, in ticks since the cycle began.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub pressure: i32,
    pub at: u32,
}

/// Where the sweep lies in the cycle.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub direction: Direction,
    pub from: Mark,
    pub to: Mark,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    None,
    Began,
    /// The sweep is over, and its zero has turned out to be another.
    Corrected,
    Ended,
}

#[derive(Debug, Clone)]
pub struct Tracker {
    active: bool,
    /// Whether the lowest pressure so far was reached as fast as in a release.
    released: bool,
    /// The tick at which the present or last cycle began, and the ticks since then.
    start: u32,
    age: u32,
    /// Between cycles: the lowest pressure.
    resting: i32,
    /// The bottom and the top of the last inflation.
    bottom: Mark,
    peak: Mark,
    /// The lowest pressure since the peak, and the last one that was reached slowly.
    low: i32,
    slow: Mark,
    /// The part of the fall since the peak that was slow.
    slow_fall: i32,
    /// The highest pressure of a rise during the deflation, and how long that rise has lasted.
    raised: Mark,
    raised_ticks: u32,
}

impl Tracker {
    pub const fn new() -> Self {
        let zero = Mark { pressure: 0, at: 0 };
        Self {
            active: false,
            released: false,
            start: 0,
            age: 0,
            resting: 0,
            bottom: zero,
            peak: zero,
            low: 0,
            slow: zero,
            slow_fall: 0,
            raised: zero,
            raised_ticks: 0,
        }
    }

    /// Takes the trend at each [`STRIDE`]th `tick`, and its change in a second. `floor` is what the
    /// empty cuff is expected to read.
    pub fn push(&mut self, tick: u32, pressure: i32, slope: i32, floor: i32) -> Change {
        if !self.active {
            return self.rest(tick, pressure);
        }
        self.age += STRIDE;
        let now = Mark {
            pressure,
            at: self.age,
        };
        // A level from which the pressure has only fallen was the top, and no empty cuff.
        let floor = if self.has_pumped() { floor } else { 0 };
        let fast = -slope > SLOWEST_RELEASE && -5 * slope > pressure - floor;
        let mut over = self.age >= LONGEST_CYCLE;
        if pressure < self.low {
            if !fast {
                self.slow_fall += self.low - pressure;
                self.slow = now;
            }
            self.low = pressure;
            self.raised_ticks = 0;
            // A release is told from a jerk of the bleed valve by how much it takes: 40%.
            self.released = fast && -slope > BRISK_RELEASE;
            over |= fast && 5 * (pressure - floor) < 3 * (self.slow.pressure - floor)
                || pressure < EMPTY.max(self.peak.pressure >> 3);
        } else if !self.is_deflating() {
            if pressure > self.peak.pressure {
                self.set_peak(now);
            }
        } else if pressure > self.low + REINFLATION_RISE {
            over |= self.rise(now);
        } else {
            self.raised_ticks = 0;
        }
        if over {
            self.stop();
            return Change::Ended;
        }
        Change::None
    }

    fn rest(&mut self, tick: u32, pressure: i32) -> Change {
        if !self.would_begin(pressure) {
            return Change::None;
        }
        (self.active, self.released, self.start, self.age) = (true, false, tick, 0);
        self.bottom = Mark { pressure, at: 0 };
        self.set_peak(self.bottom);
        Change::Began
    }

    /// Takes the trend between cycles, and says whether it has risen enough to begin one.
    pub fn would_begin(&mut self, pressure: i32) -> bool {
        self.resting = self.resting.min(pressure.max(0));
        pressure >= self.resting + START_RISE
    }

    /// Notes that the pressure is steady before the pump. A cycle may have begun all the same, if
    /// that level is high: then its inflation starts no earlier than now, and if the level has been
    /// `zeroed`, there was no cycle.
    pub fn note_rest(&mut self, zeroed: bool) {
        if self.active && zeroed {
            *self = Self::new();
        } else if self.active && !self.has_pumped() {
            self.bottom.at = self.age;
        }
    }

    /// Takes `excess` off the pressures of the cycle that has just ended.
    pub fn lower(&mut self, excess: i32) {
        for mark in [&mut self.bottom, &mut self.peak, &mut self.slow] {
            mark.pressure -= excess;
        }
        self.resting = (self.resting - excess).max(0);
    }

    /// Follows a rise during the deflation, and says whether it ends the cycle.
    fn rise(&mut self, now: Mark) -> bool {
        if self.raised_ticks == 0 || now.pressure > self.raised.pressure {
            self.raised = now;
        }
        self.raised_ticks += STRIDE;
        if self.raised_ticks < REINFLATION_TICKS {
            return false;
        }
        if self.slow_fall >= WHOLE_DEFLATION {
            return true;
        }
        self.bottom = self.slow;
        self.set_peak(self.raised);
        false
    }

    fn set_peak(&mut self, peak: Mark) {
        (self.peak, self.slow, self.low) = (peak, peak, peak.pressure);
        (self.slow_fall, self.raised_ticks) = (0, 0);
    }

    /// Ends the cycle here.
    pub fn stop(&mut self) {
        (self.active, self.resting) = (false, self.low);
    }

    /// After lost time any pressure above zero can begin a cycle, as at the first sample.
    pub fn forget_rest(&mut self) {
        self.resting = 0;
    }

    pub const fn is_active(&self) -> bool {
        self.active
    }

    /// Whether there is no cycle, or one that is still at the level where it began.
    pub const fn is_before_pump(&self) -> bool {
        !self.active || !self.has_pumped() && self.peak.pressure - self.low < FIRST_STROKE
    }

    /// Whether the pressure has risen in this cycle.
    pub const fn has_pumped(&self) -> bool {
        self.peak.pressure - self.bottom.pressure >= FIRST_STROKE
    }

    /// Whether the pressure was last seen to fall as fast as in a release.
    pub const fn was_released(&self) -> bool {
        self.released
    }

    /// Whether the pressure has risen again after its deflation.
    pub const fn has_turned_back(&self) -> bool {
        self.raised_ticks > 0
    }

    /// Whether the cycle began at its peak, and fell faster than a bleed does.
    pub const fn only_fell_fast(&self) -> bool {
        let (fall, ticks) = (self.peak.pressure - self.low, self.age - self.bottom.at);
        !self.has_pumped() && fall > ticks as i32 * (FASTEST_BLEED / TICK_HZ)
    }

    pub const fn peak(&self) -> i32 {
        self.peak.pressure
    }

    pub const fn is_deflating(&self) -> bool {
        self.slow_fall >= DEFLATION_FALL
    }

    pub const fn start(&self) -> u32 {
        self.start
    }

    /// The ticks that the present or last cycle has lasted.
    pub const fn age(&self) -> u32 {
        self.age
    }

    /// Ticks from the start of the cycle to `tick`; negative before it.
    pub const fn since_start(&self, tick: u32) -> i32 {
        tick.wrapping_sub(self.start) as i32
    }

    pub fn span(&self) -> Span {
        let rise = self.peak.pressure - self.bottom.pressure;
        let bottom = Mark {
            at: self.bottom.at.min(self.peak.at),
            ..self.bottom
        };
        let slower =
            |change: i32, ticks: u32, limit: i32| change < ticks as i32 * (limit / TICK_HZ);
        let exhaust = !slower(self.slow_fall, self.slow.at - self.peak.at, FASTEST_BLEED)
            && slower(rise, self.peak.at - bottom.at, FASTEST_BLEED)
            && rise > self.slow_fall / 2;
        if !exhaust && (self.is_deflating() || rise <= self.slow_fall) {
            let to = Mark {
                at: self.slow.at + RELEASE_LEAD,
                ..self.slow
            };
            Span {
                direction: Direction::Deflation,
                from: self.peak,
                to,
            }
        } else {
            Span {
                direction: Direction::Inflation,
                from: bottom,
                to: self.peak,
            }
        }
    }

    /// The present or last cycle, unless the cuff was only handled.
    pub fn cycle(&self) -> Option<Cycle> {
        let start_ms = u64::from(self.start) * TICK_MS as u64;
        (self.peak.pressure >= mmhg(LOWEST_PEAK.0)).then(|| Cycle {
            start_ms,
            end_ms: start_ms + u64::from(self.age * TICK_MS as u32),
            peak: FixedMmHg::from_raw(self.peak.pressure),
        })
    }
}
