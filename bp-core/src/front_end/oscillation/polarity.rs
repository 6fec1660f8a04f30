//! Finds which way up the oscillation channel is.
//!
//! The pump's start throws the channel the way of rising pressure. And a pulse is lopsided in three
//! ways: it rises faster than it falls, its peak stands further from the mean than its foot, and the
//! peak is sharper than the trough. A high-pass trades one for another, so their sum is taken. The
//! last counts twice, because a steep one leaves little else. Scores are in percent, and positive for
//! an upright channel.

use super::window::{KEPT, SCAN_TICKS, Window};
use crate::front_end::clock::ticks;

/// The resting level and the surge from it fade over 2^8 ticks (5 s), which outlasts the time from
/// the start of a slow pump to the start of the cycle.
const FADE_BITS: u32 = 8;
/// A surge is the pump's when it is this many times the span of the quietest third of a second.
const SURGE_SPANS: i64 = 8;
/// The release throws the channel the other way, so a surge this soon after a cycle says nothing.
const AFTER_CYCLE: u32 = ticks(10.0);
/// What the pump's surge is worth. Only pulses that are plainly the other way up overrule it.
const PUMP_SCORE: i32 = 80;
/// The pulses' score is averaged over this many windows, which overlap by half.
const WINDOWS: i32 = 8;
/// The polarity changes when the score is this far on the other side.
const HYSTERESIS: i32 = 5;
/// A window whose span is under this many times its noise holds no pulse worth judging.
const SPAN_NOISES: u32 = 12;
/// Slopes are taken across this many ticks: 0.08 s, about half of an upstroke.
const SLOPE_TICKS: usize = 4;
/// Bends are taken across this many to each side: 0.12 s, about a whole upstroke.
const BEND_TICKS: usize = 6;

#[derive(Debug, Clone)]
pub struct Judge {
    resting: i64,
    /// The furthest that the channel has lately been from there, and its quietest recent span.
    surge: i64,
    quiet: i64,
    /// Ticks until a surge counts again.
    wait: u32,
    pump_score: i32,
    pulse_score: i32,
}

impl Judge {
    pub const fn new() -> Self {
        Self {
            resting: 0,
            surge: 0,
            quiet: i64::MAX,
            wait: 0,
            pump_score: 0,
            pulse_score: 0,
        }
    }

    /// Starts again from `level`, and keeps what was found.
    pub const fn settle(&mut self, level: i64) {
        (self.resting, self.surge, self.quiet) = (level, 0, i64::MAX);
    }

    /// Takes a tick between cycles.
    pub fn rest(&mut self, window: &Window) {
        self.wait = self.wait.saturating_sub(1);
        let departure = window.level(0) - self.resting;
        self.resting += departure >> FADE_BITS;
        self.surge -= self.surge >> FADE_BITS;
        if departure.abs() > self.surge.abs() {
            self.surge = departure;
        }
        if window.count.is_multiple_of(SCAN_TICKS) {
            let [low, high] = window.extremes_of(0..SCAN_TICKS as usize);
            // It grows by an eighth each scan, so that an old silence is forgotten.
            self.quiet = (high - low).min(self.quiet.saturating_add((self.quiet >> 3) + 1));
        }
    }

    /// Notes that a cycle has begun from an empty cuff.
    pub fn pump_started(&mut self) {
        if self.wait == 0 && self.surge.abs() / SURGE_SPANS > self.quiet {
            self.pump_score = PUMP_SCORE * self.surge.signum() as i32;
        }
    }

    /// Takes a tick of a cycle.
    pub fn follow(&mut self, window: &Window) {
        self.wait = AFTER_CYCLE;
        if window.count.is_multiple_of(KEPT as u32 / 2)
            && let Some(score) = lopsidedness(window)
        {
            self.pulse_score += (score - self.pulse_score) / WINDOWS;
        }
    }

    /// Whether the evidence is now against the window's polarity.
    pub const fn disagrees_with(&self, window: &Window) -> bool {
        let score = self.pump_score + self.pulse_score;
        if window.inverted {
            score > HYSTERESIS
        } else {
            score < -HYSTERESIS
        }
    }
}

/// The score of the pulses in the window; `None` for noise, or while the baseline moves.
#[inline(never)]
fn lopsidedness(window: &Window) -> Option<i32> {
    let trace = &window.trace;
    let (span, peaks) = skew(&mut (0..KEPT).map(|age| trace.value(age)));
    let slope = |age: usize| trace.value(age) - trace.value(age + SLOPE_TICKS);
    let (_, slopes) = skew(&mut (0..KEPT - SLOPE_TICKS).map(slope));
    let bend = |age: usize| {
        2 * trace.value(age + BEND_TICKS) - trace.value(age) - trace.value(age + 2 * BEND_TICKS)
    };
    let (_, bends) = skew(&mut (0..KEPT - 2 * BEND_TICKS).map(bend));
    let score = peaks + slopes + 2 * bends;
    (span > SPAN_NOISES * trace.noise() && window.is_steady()).then_some(if window.inverted {
        -score
    } else {
        score
    })
}

/// The span of some values, and 100 × (highest + lowest - 2 × mean) / span.
fn skew(values: &mut dyn Iterator<Item = i32>) -> (u32, i32) {
    let first = values.next().unwrap_or(0);
    let (mut low, mut high, mut sum, mut count) = (first, first, first, 1);
    for value in values {
        (low, high, sum, count) = (low.min(value), high.max(value), sum + value, count + 1);
    }
    let excess = high + low - 2 * sum / count.max(1);
    (high.abs_diff(low), 100 * excess / (high - low).max(1))
}
