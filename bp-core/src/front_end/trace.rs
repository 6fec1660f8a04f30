//! The last 1.28 s of the pressure, low-passed, with its trend and its upstroke signal.
//!
//! Every filter here is symmetric, so its delay is a whole number of ticks and is taken off exactly.
//! Positions are ages: ticks before the newest low-passed value.

/// Ticks that are kept, and over which the trend is averaged.
pub const KEPT: usize = 64;
const HALF: usize = KEPT / 2;
/// Ticks of the upstroke signal that are kept.
const SWINGS_KEPT: usize = 32;

/// Noise is averaged over 2^5 ticks.
const NOISE_BITS: u32 = 5;

/// The low-pass filter's delay in ticks.
pub const DELAY: u32 = 4;
/// The age that the trend stands for.
pub const TREND_AGE: usize = HALF;
/// The age that the newest swing stands for.
pub const SWING_AGE: usize = 7;
/// A swing spans this many ticks: 0.2 s.
pub const SWING_SPAN: i32 = 10;

#[derive(Debug, Clone)]
// In this order, so that a Cortex-M0+ reaches the busy fields with short offsets.
#[repr(C)]
pub struct Trace {
    /// Ticks since the first sample.
    count: u32,
    taps: [i32; 8],
    /// The sums of the newer and the older half of `values`.
    newer: i32,
    older: i32,
    /// Five times the newest swing.
    swing_sum: i32,
    /// The mean size of what the low-pass filter removes, times 2^[`NOISE_BITS`].
    noise_sum: u32,
    swings: [i16; SWINGS_KEPT],
    values: [i32; KEPT],
}

impl Trace {
    pub const fn new() -> Self {
        Self {
            count: 0,
            taps: [0; 8],
            values: [0; KEPT],
            swings: [0; SWINGS_KEPT],
            newer: 0,
            older: 0,
            swing_sum: 0,
            noise_sum: 0,
        }
    }

    /// Forgets the past, as if the pressure had always been `value`. The swings are only right again
    /// once the trend has reached the next sample.
    pub fn settle(&mut self, value: i32) {
        self.taps.fill(value);
        self.values.fill(value);
        self.newer = value * HALF as i32;
        self.older = self.newer;
        self.swing_sum = 0;
        self.noise_sum = 0;
    }

    /// Lets `ticks` pass unseen.
    pub fn skip(&mut self, ticks: u32) {
        self.count = self.count.wrapping_add(ticks);
    }

    #[inline]
    pub fn push(&mut self, input: i32) {
        // Flat to 4 Hz, half power near 7 Hz, and under 5% from 14 Hz up.
        let [a, b, c, d, e, f, g, h] = self.taps;
        let value = (24 * e + 17 * (d + f) + 6 * (c + g) - (b + h) - 2 * (a + input) + 32) >> 6;
        self.taps = [b, c, d, e, f, g, h, input];
        self.noise_sum = self.noise_sum + e.abs_diff(value) - self.noise();

        self.count = self.count.wrapping_add(1);
        let (leaving, crossing) = (self.value(0), self.value(HALF));
        self.newer += value - crossing;
        self.older += crossing - leaving;
        if let Some(slot) = self.values.get_mut(self.count as usize % KEPT) {
            *slot = value;
        }

        self.swing_sum += value - self.value(5) - self.value(10) + self.value(15);
        // 51/256 is a fifth.
        let swing = ((self.swing_sum * 51) >> 8).clamp(i16::MIN.into(), i16::MAX.into());
        if let Some(slot) = self.swings.get_mut(self.count as usize % SWINGS_KEPT) {
            *slot = swing as i16;
        }
    }

    /// The tick that `age` stands for, counted from the first sample. It wraps after 2.7 years, and
    /// before the first sample.
    #[inline]
    pub const fn tick(&self, age: usize) -> u32 {
        self.count.wrapping_sub(1 + DELAY + age as u32)
    }

    /// The low-passed pressure.
    #[inline]
    pub fn value(&self, age: usize) -> i32 {
        let index = (self.count as usize).wrapping_sub(age) % KEPT;
        self.values.get(index).copied().unwrap_or(0)
    }

    /// The upstroke signal: the rise across 0.2 s, between means of 0.1 s. It has nulls at 5 and
    /// 10 Hz, in the band of tremor and of a coarse sensor's steps, and still passes 220 a minute.
    #[inline]
    pub fn swing(&self, age: usize) -> i32 {
        let index = (self.count as usize)
            .wrapping_add(SWING_AGE)
            .wrapping_sub(age)
            % SWINGS_KEPT;
        self.swings.get(index).copied().unwrap_or(0).into()
    }

    /// The mean size of the signal above 8 Hz, where a pulse has next to nothing.
    #[inline]
    pub const fn noise(&self) -> u32 {
        self.noise_sum >> NOISE_BITS
    }

    /// The mean pressure around [`TREND_AGE`].
    #[inline]
    pub const fn trend(&self) -> i32 {
        (self.newer + self.older) >> KEPT.ilog2()
    }

    /// How far the trend moves in `ticks`, which is at most 50.
    #[inline]
    pub const fn trend_change(&self, ticks: i32) -> i32 {
        ((self.newer - self.older) * ticks) >> (2 * HALF.ilog2())
    }
}
