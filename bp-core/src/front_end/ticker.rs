//! The stages that run once a tick, joined.

use super::clock::{STEP_BITS, TICK_MS, step_from_us, ticks};
use super::cycle::{Change, STRIDE, Tracker};
use super::sensor::SensorWatch;
use super::table::Table;
use super::trace::{DELAY, TREND_AGE, Trace};
use super::upstroke;
use super::watch::{Signals, Watcher};
use crate::sweep::beat::TIME_PER_TICK;
use crate::units::FixedMmHg;

/// A gap in the samples of this many microseconds is bridged, but makes the reading questionable.
pub const REPORTED_GAP_US: u32 = 500_000;
/// An upstroke reaches this many ticks to each side of its steepest point.
const UPSTROKE_REACH: u32 = ticks(0.2);
/// The trend's lag in ticks. Nothing is judged until it has reached the first sample.
pub const WARM_UP: u8 = TREND_AGE as u8 + DELAY as u8;

#[derive(Debug, Clone)]
// In this order, so that a Cortex-M0+ reaches the busy fields with short offsets.
#[repr(C)]
pub struct Ticker {
    pub warm_up: u8,
    pub samples_lost: bool,
    /// Whether no upstroke has been entered since the last gap began.
    gap_unmarked: bool,
    /// The first tick at which an upstroke would touch the last gap, and how many more would.
    gap: (u32, u32),
    /// The sum of the squares of this cycle's long steps between samples, in ms².
    squared_steps: u32,
    pub trace: Trace,
    pub tracker: Tracker,
    pub sensor: SensorWatch,
    pub table: Table,
}

impl Ticker {
    pub const fn new() -> Self {
        Self {
            warm_up: WARM_UP,
            samples_lost: false,
            gap_unmarked: false,
            gap: (0, 0),
            squared_steps: 0,
            tracker: Tracker::new(),
            trace: Trace::new(),
            sensor: SensorWatch::new(),
            table: Table::new(),
        }
    }

    /// Says whether a cycle has ended.
    #[inline(never)]
    pub fn tick(&mut self, value: i32, watcher: &mut impl Watcher) -> bool {
        self.trace.push(value);
        if self.warm_up > 0 {
            self.warm_up -= 1;
            return false;
        }
        let (tick, trend) = (self.trace.tick(TREND_AGE), self.trace.trend());
        let cuff = self.trace.value(TREND_AGE);
        watcher.watch(Signals {
            time_ms: u64::from(tick) * TICK_MS as u64,
            cuff: FixedMmHg::from_raw(cuff),
            trend: FixedMmHg::from_raw(trend),
            oscillation: FixedMmHg::from_raw(cuff - trend),
        });
        self.sensor.slopes.push(&self.trace);
        if tick.is_multiple_of(STRIDE) {
            match self.sensor.push(tick, &self.trace, &mut self.tracker) {
                Change::Began => {
                    self.table.clear();
                    (self.samples_lost, self.squared_steps) = (false, 0);
                }
                Change::Corrected => self.table.lower(self.sensor.correction()),
                Change::Ended => return true,
                Change::None => {}
            }
        }
        self.collect();
        false
    }

    #[inline]
    fn collect(&mut self) {
        // Room is made on the ticks after an upstroke, which cannot hold another.
        if self.table.is_full() && self.tracker.is_active() {
            self.table.make_room(self.sweep_start());
        } else if upstroke::is_crest(&self.trace)
            && self.tracker.is_active()
            && let Some(mut upstroke) = upstroke::measure(&self.trace)
        {
            upstroke.foot -= self.sensor.offset();
            upstroke.peak -= self.sensor.offset();
            let time_ms = self.tracker.since_start(upstroke.tick) * TICK_MS + upstroke.offset_ms;
            let bridged = upstroke.tick.wrapping_sub(self.gap.0) < self.gap.1;
            self.table.add(&upstroke, time_ms, bridged);
            // The gap may have swallowed a beat, so the interval across it is unknown.
            if self.gap_unmarked && !bridged && upstroke.tick.wrapping_sub(self.gap.0) as i32 > 0 {
                self.gap_unmarked = false;
                self.table.distrust_last_interval();
            }
        }
    }

    /// Whether a cycle has begun whose end has not been reported.
    pub const fn in_cycle(&self) -> bool {
        self.tracker.is_active() || self.sensor.is_waiting()
    }

    /// Ends that cycle here.
    pub fn end_cycle(&mut self) {
        if self.tracker.is_active() {
            self.tracker.stop();
        }
        self.sensor.cut_short(self.trace.value(0));
    }

    pub fn sweep_start(&self) -> u16 {
        (self.tracker.span().from.at * TIME_PER_TICK) as u16
    }

    /// Marks the upstrokes that touch the next `ticks` as disturbed.
    pub fn hide_upstrokes(&mut self, ticks: u32) {
        let now = self.trace.tick(0).wrapping_add(DELAY + 1);
        let (from, length) = (now.wrapping_sub(UPSTROKE_REACH), ticks + 2 * UPSTROKE_REACH);
        // A gap that touches the last one lengthens it.
        let since_last = from.wrapping_sub(self.gap.0);
        self.gap = if since_last < self.gap.1 {
            (self.gap.0, since_last + length)
        } else {
            (from, length)
        };
    }

    /// Notes a step between samples that is long, but no gap.
    pub fn note_slow_sample(&mut self, step: u32) {
        if self.tracker.is_active() {
            let ms = ((step >> 8) * TICK_MS as u32 + (1 << (STEP_BITS - 9))) >> (STEP_BITS - 8);
            self.squared_steps += ms * ms;
        }
    }

    /// The time between samples at a typical moment of the cycle, Σ step² / Σ step. Steps shorter
    /// than 12.5 ms count as none.
    pub fn sample_ms(&self) -> u8 {
        let duration_ms = (self.tracker.age() * TICK_MS as u32).max(1);
        ((self.squared_steps + duration_ms / 2) / duration_ms).min(u8::MAX.into()) as u8
    }

    /// Notes a gap that begins now.
    pub fn note_gap(&mut self, step: u32) {
        self.hide_upstrokes(step >> STEP_BITS);
        self.gap_unmarked = true;
        self.samples_lost |= self.tracker.is_active() && step >= step_from_us(REPORTED_GAP_US);
    }
}
