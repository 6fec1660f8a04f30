//! Tells an inverted signal, one that falls as the cuff's pressure rises.
//!
//! An inverted deflation passes for a measurement while inflating, and gives plausible numbers. Two
//! signs give it away, each without the other.
//!
//! - **The pulses.** An artery fills faster than it empties, so a pulse's steepest rise exceeds its
//!   steepest fall, by 1.1 to 3.6 times in real recordings. Inverted, it is the other way round.
//! - **The levels.** The signal begins steady and high, dips, and comes back to the same level.

use super::clock::TICK_HZ;
use super::cycle::LOWEST_PEAK;
use super::trace::{KEPT, Trace};
use super::zero::{EMPTY, SAME_LEVEL};
use crate::units::mmhg;

/// Ticks in which the steepest rise and fall are sought: 1.28 s, so that there is a beat in most.
pub const WINDOW: u32 = KEPT as u32;
/// Slopes are taken over this many ticks.
const SLOPE_TICKS: usize = 2;
/// On a ramp steeper than this a second, the slopes are the pump's or the valve's.
const STEEPEST_RAMP: i32 = mmhg(12.0);
/// A ramp that rises by less than this a second is level.
const SLOWEST_RISE: i32 = mmhg(0.5);
/// The pulses are inverted when, in at least this many windows, their rises sum to less than this
/// percentage of their falls. Symmetric pulses, as a bench tester may make, lie near 100.
const FEWEST_WINDOWS: u8 = 6;
const INVERTED_PERCENT: u32 = 80;

/// The steepest slopes of one cycle's pulses, in 1/256 mmHg over [`SLOPE_TICKS`].
#[derive(Debug, Clone)]
pub struct Slopes {
    /// The highest and the lowest slope in this window, with the ramp still in them.
    highest: i32,
    lowest: i32,
    /// The last window's rise and fall, which count if this window is on a slow ramp too.
    waiting: [u16; 2],
    /// Whether that window was on a slow ramp.
    was_slow: bool,
    windows: u8,
    rises: u32,
    falls: u32,
}

impl Slopes {
    pub const fn new() -> Self {
        Self {
            highest: i32::MIN,
            lowest: i32::MAX,
            waiting: [0; 2],
            was_slow: false,
            windows: 0,
            rises: 0,
            falls: 0,
        }
    }

    /// Takes the newest tick.
    #[inline]
    pub fn push(&mut self, trace: &Trace) {
        let slope = trace.value(0) - trace.value(SLOPE_TICKS);
        (self.highest, self.lowest) = (self.highest.max(slope), self.lowest.min(slope));
    }

    /// Ends a window, which is what the trace now holds. It counts only between two others on a slow
    /// ramp, because the bend into the pump's rise or the release is steeper than any pulse. Once
    /// the cuff has been `pumped`, that ramp must rise: what follows may be a valve's steps.
    pub fn end_window(&mut self, trace: &Trace, pumped: bool) {
        let lowest = if pumped { SLOWEST_RISE } else { -STEEPEST_RAMP };
        let slow = (lowest..STEEPEST_RAMP).contains(&trace.trend_change(TICK_HZ));
        if slow && self.waiting != [0; 2] {
            self.rises += u32::from(self.waiting[0]);
            self.falls += u32::from(self.waiting[1]);
            self.windows = self.windows.saturating_add(1);
        }
        let ramp = trace.trend_change(SLOPE_TICKS as i32);
        let size = |slope: i32| slope.clamp(0, i16::MAX.into()) as u16;
        self.waiting = if slow && self.was_slow {
            [size(self.highest - ramp), size(ramp - self.lowest)]
        } else {
            [0; 2]
        };
        (self.highest, self.lowest, self.was_slow) = (i32::MIN, i32::MAX, slow);
    }

    pub const fn are_inverted(&self) -> bool {
        self.windows >= FEWEST_WINDOWS && 100 * self.rises < INVERTED_PERCENT * self.falls
    }
}

/// What the steady levels have shown since the first sample. They are in 1/256 mmHg.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Levels {
    /// Nothing that speaks of an inversion.
    Upright,
    /// The signal began steady at this level, which is too high for an open cuff.
    High(i32),
    /// It has since dipped by as much as a cuff is inflated.
    Dipped(i32),
    /// It has come back. That holds until the cuff is seen empty.
    Inverted,
}

impl Levels {
    /// Takes the trend. `before_pump` means that it has not yet left the level at which the cycle began.
    pub fn push(&mut self, pressure: i32, steady: bool, before_pump: bool) {
        const INFLATED: i32 = mmhg(LOWEST_PEAK.0);
        *self = match *self {
            _ if steady && pressure <= *EMPTY.end() => Self::Upright,
            Self::Upright if steady && before_pump && pressure > INFLATED => Self::High(pressure),
            Self::High(level) if pressure > level + INFLATED => Self::Upright,
            Self::High(level) if pressure < level - INFLATED => Self::Dipped(level),
            Self::Dipped(level) if steady && (pressure - level).abs() <= SAME_LEVEL => {
                Self::Inverted
            }
            unchanged => unchanged,
        };
    }

    /// Takes the last pressure of a recording, which may end before the release has quite settled.
    pub fn end_at(&mut self, pressure: i32) {
        if matches!(*self, Self::Dipped(level) if (pressure - level).abs() <= *EMPTY.end()) {
            *self = Self::Inverted;
        }
    }

    pub const fn has_dipped(self) -> bool {
        matches!(self, Self::Dipped(_))
    }
}
