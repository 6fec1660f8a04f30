//! The last 1.28 s of the oscillation, and a [`Trace`] of it that is kept in range.
//!
//! The trace holds `±(level - centre) / 2^shift`. When that grows too large or too small, the
//! window is played into it again at another scale, so no pulse is lost or bent by the change.

use crate::front_end::trace::Trace;

/// Ticks that are kept.
pub const KEPT: usize = 64;
/// The extremes are found once in this many ticks.
pub const SCAN_TICKS: u32 = 16;

/// The trace's span after a change of scale, in bits. The scale changes again when the span falls
/// under 9 bits, or a value passes 14, beyond which a swing would not fit its `i16`.
const SPAN_BITS: u32 = 12;
const LEAST_SPAN: i64 = 1 << 9;
const LARGEST_VALUE: i64 = 1 << 14;

#[derive(Debug, Clone)]
pub struct Window {
    /// Ticks since the first sample.
    pub count: u32,
    pub shift: u32,
    pub inverted: bool,
    centre: i64,
    /// The lowest and the highest level, as of the last scan.
    pub extremes: [i64; 2],
    pub trace: Trace,
    levels: [i64; KEPT],
}

impl Window {
    pub const fn new() -> Self {
        Self {
            count: 0,
            shift: 0,
            inverted: false,
            centre: 0,
            extremes: [0; 2],
            trace: Trace::new(),
            levels: [0; KEPT],
        }
    }

    /// Forgets the past, as if it had always been `level`.
    pub fn settle(&mut self, level: i64) {
        self.levels.fill(level);
        self.extremes = [level; 2];
        self.replay();
    }

    pub fn push(&mut self, level: i64) {
        self.count = self.count.wrapping_add(1);
        if let Some(slot) = self.levels.get_mut(self.count as usize % KEPT) {
            *slot = level;
        }
        let mut too_small = false;
        if self.count.is_multiple_of(SCAN_TICKS) {
            self.extremes = self.extremes_of(0..KEPT);
            too_small = self.shift > 0 && self.span() > 0 && self.span() >> self.shift < LEAST_SPAN;
        }
        let value = self.scaled(level);
        if too_small || value.abs() > LARGEST_VALUE {
            self.replay();
        } else {
            self.trace.push(value as i32);
        }
    }

    /// Makes the trace the window's mirror image, or not.
    pub fn set_inverted(&mut self, inverted: bool) {
        self.inverted = inverted;
        self.replay();
    }

    /// The level `age` ticks before the newest.
    pub fn level(&self, age: usize) -> i64 {
        let index = (self.count as usize).wrapping_sub(age) % KEPT;
        self.levels.get(index).copied().unwrap_or(0)
    }

    /// From the lowest level to the highest, as of the last scan.
    pub const fn span(&self) -> i64 {
        self.extremes[1] - self.extremes[0]
    }

    /// Whether the baseline is level: the window's halves differ by under a third of its span.
    pub fn is_steady(&self) -> bool {
        let drift = self.trace.trend_change(KEPT as i32 / 2).abs();
        i64::from(3 * drift) <= self.span() >> self.shift
    }

    /// The lowest and the highest level at some ages.
    #[inline(never)]
    pub fn extremes_of(&self, ages: core::ops::Range<usize>) -> [i64; 2] {
        let first = self.level(ages.start);
        let levels = ages.map(|age| self.level(age));
        levels.fold([first; 2], |[low, high], one| [low.min(one), high.max(one)])
    }

    fn scaled(&self, level: i64) -> i64 {
        let value = (level - self.centre) >> self.shift;
        if self.inverted { -value } else { value }
    }

    #[inline(never)]
    fn replay(&mut self) {
        let [low, high] = self.extremes_of(0..KEPT);
        self.centre = (low + high) >> 1;
        self.shift = (i64::BITS - (high - low).leading_zeros()).saturating_sub(SPAN_BITS);
        self.trace.settle(self.scaled(self.level(KEPT - 1)) as i32);
        // The same ticks pass again.
        let oldest = self.count.wrapping_sub(KEPT as u32);
        self.trace.skip(oldest.wrapping_sub(self.trace.tick(0)));
        for age in (0..KEPT).rev() {
            self.trace.push(self.scaled(self.level(age)) as i32);
        }
    }
}
