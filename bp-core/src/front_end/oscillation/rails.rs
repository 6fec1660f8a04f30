//! Tells whether the amplifier or the converter cuts the pulses off.
//!
//! Where the rails lie is not known. A pulse is cut off when it is flat at the furthest level that
//! the channel reaches in the whole cycle. A round peak spends 35% as long in its last 1/32 as in
//! its last quarter; with a tenth cut off, it spends 63% as long.

use super::window::Window;
use crate::front_end::trace::DELAY;
use crate::front_end::upstroke::AGE;

/// The ages that are looked at: 0.4 s to each side of an upstroke.
const AGES: core::ops::Range<usize> = AGE + DELAY as usize - 20..AGE + DELAY as usize + 21;
/// A flat stretch lies within the pulse's height divided by 2^5 of the rail.
const FLAT_BITS: u32 = 5;
/// It lasts at least this many ticks, and this share of the time in the last quarter, in percent.
const FLAT_TICKS: u32 = 3;
const FLAT_PERCENT: u32 = 60;
/// An amplifier's rail has the converter's noise on it, so it lies this many times the noise short of
/// the furthest level. No more than 1/16 of the height is allowed for that.
const NOISES: u32 = 4;
/// This many pulses on a rail spoil a sweep. Fewer are a jolt's doing.
const TOUCHES: usize = 3;

/// The times of the last few pulses of some kind, newest first, in the time units of a beat.
#[derive(Debug, Clone, Copy)]
struct Touches([u16; TOUCHES]);

impl Touches {
    const NONE: Self = Self([0; TOUCHES]);

    fn add(&mut self, time: u16) {
        let [newest, next, _] = self.0;
        self.0 = [time, newest, next];
    }

    /// The newest, if all of them came after `time`.
    fn all_after(self, time: u16) -> Option<u16> {
        (self.0[TOUCHES - 1] > time).then_some(self.0[0])
    }
}

/// One side of the channel's range. Its levels are negated if it is the lower one.
#[derive(Debug, Clone)]
struct Rail {
    furthest: i64,
    /// The touches are forgotten when the channel passes this, since they were then not at a rail.
    void_beyond: i64,
    /// Pulses that were flat there, and those that held exactly one level there.
    flat: Touches,
    exact: Touches,
    /// The furthest level that the channel stayed beyond for a whole window, as while the pump runs.
    /// If it never went much further, that is a rail, and a peak need only reach it. Slow samples show
    /// a cut peak in no other way.
    held: i64,
    reached: Touches,
}

impl Rail {
    const NEW: Self = Self {
        furthest: i64::MIN / 2,
        void_beyond: i64::MAX,
        flat: Touches::NONE,
        exact: Touches::NONE,
        held: i64::MIN / 2,
        reached: Touches::NONE,
    };

    fn push(&mut self, level: i64, held: i64) {
        (self.furthest, self.held) = (self.furthest.max(level), self.held.max(held));
        if level > self.void_beyond {
            *self = Self {
                furthest: level,
                ..Self::NEW
            };
        }
    }

    fn judge(
        &mut self,
        levels: &mut dyn Iterator<Item = i64>,
        [height, fuzz]: [i64; 2],
        time: u16,
    ) {
        let (mut exact, mut flat, mut near, mut quarter) = (0, 0, 0, 0);
        for depth in levels.map(|level| self.furthest - level) {
            exact += u32::from(depth == 0);
            flat += u32::from(depth - fuzz <= height >> FLAT_BITS);
            near += u32::from(depth <= height >> (FLAT_BITS - 1));
            quarter += u32::from(depth - fuzz <= height >> 2);
        }
        let margin = (height >> (FLAT_BITS - 1)) + 2 * fuzz;
        let is_flat = flat >= FLAT_TICKS && 100 * flat >= FLAT_PERCENT * quarter;
        let reached = flat > 0 && self.furthest - self.held <= margin;
        if is_flat || reached {
            self.void_beyond = self.void_beyond.min(self.furthest + margin);
        }
        if reached {
            self.reached.add(time);
        }
        if is_flat {
            self.flat.add(time);
        }
        if is_flat && 100 * exact >= FLAT_PERCENT * near {
            self.exact.add(time);
        }
    }
}

#[derive(Debug, Clone)]
pub struct Rails([Rail; 2]);

impl Rails {
    pub const NEW: Self = Self([Rail::NEW; 2]);

    /// Takes the window's newest level.
    pub fn push(&mut self, window: &Window) {
        let [low, high] = window.extremes;
        self.0[0].push(-window.level(0), -high);
        self.0[1].push(window.level(0), low);
    }

    /// Looks at the pulse whose upstroke has just been found.
    #[inline(never)]
    pub fn judge(&mut self, window: &Window, time: u16) {
        // The pump and the release throw the channel onto a rail, and that is no pulse.
        if !window.is_steady() {
            return;
        }
        let [low, high] = window.extremes_of(AGES);
        let noise = i64::from(NOISES * window.trace.noise()) << window.shift;
        let sizes = [high - low, noise.min((high - low) >> (FLAT_BITS - 1))];
        let [lower, upper] = &mut self.0;
        lower.judge(&mut AGES.map(|age| -window.level(age)), sizes, time);
        upper.judge(&mut AGES.map(|age| window.level(age)), sizes, time);
    }

    /// When the last of several pulses after `start` was cut off. The feet of slow pulses are flat by nature, so they
    /// count only if they hold one level, or if even the cuff's release went no further.
    pub fn last_cut(&self, start: u16, inverted: bool, released: bool) -> Option<u16> {
        let [lower, upper] = &self.0;
        let (feet, peaks) = if inverted {
            (upper, lower)
        } else {
            (lower, upper)
        };
        let feet = if released { feet.flat } else { feet.exact };
        (peaks.flat.all_after(start))
            .max(peaks.reached.all_after(start))
            .max(feet.all_after(start))
    }
}
