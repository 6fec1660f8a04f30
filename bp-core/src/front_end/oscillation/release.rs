//! Times the cuff's release in both channels.
//!
//! The oscillation channel drops out of its range at once. A filtered cuff channel falls fastest
//! about as much later as it lags on a ramp. And if the oscillation channel does not drop at all,
//! it is not this cuff's.

use super::config::OscillationConfig;
use super::window::{KEPT, Window};
use crate::front_end::clock::ticks;
use crate::sweep::beat::{PRESSURE_SCALE, PRESSURE_SHIFT, TIME_PER_TICK};
use crate::sweep::{Direction, Sweep};

/// The cuff's fall is taken across this many ticks, which smooths a coarse channel's steps.
const FALL_TICKS: u32 = ticks(0.24);
/// An unfiltered channel shows that fall this long after the drop.
const UNFILTERED_TICKS: u32 = ticks(0.2);
/// A release takes at least this much in that time: 11 mmHg/s, in the pressure units of a beat.
const LEAST_FALL: i32 = 3 * PRESSURE_SCALE * 9 / 10;
/// A drop goes below the window's lowest level by its span divided by 2^3.
const DROP_BITS: u32 = 3;
/// New lows that are closer than this belong to one drop.
const DROP_TICKS: u32 = ticks(0.2);
/// The end of the sweep is known to about this, in ticks.
const END_SLACK: u32 = ticks(0.6);

/// What a release showed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    /// The cuff was not let go briskly.
    Nothing,
    /// The cuff channel lags by this many ticks.
    Lag(u32),
    /// The oscillation channel took no notice.
    Unanswered,
}

/// Times are ticks since the cycle began, and pressures are in the units of a beat.
#[derive(Debug, Clone)]
pub struct Release {
    /// When the oscillation's last drop began, and when it last made a new low.
    drop: Option<(u32, u32)>,
    /// The cuff's largest fall, when that was, and how long after a drop.
    fall: i32,
    fall_at: u32,
    lag: Option<u32>,
    cuff_sum: i32,
    cuff: [i16; KEPT],
    newest: i16,
}

impl Release {
    /// For a cycle that begins at `cuff`.
    pub const fn new(cuff: i16) -> Self {
        Self {
            drop: None,
            fall: 0,
            fall_at: 0,
            lag: None,
            cuff_sum: cuff as i32 * KEPT as i32,
            cuff: [cuff; KEPT],
            newest: cuff,
        }
    }

    /// Takes the next tick of both channels. `window` does not hold `level` yet.
    pub fn push(&mut self, now: u32, cuff: i16, level: i64, window: &Window) {
        let ([low, high], margin) = (window.extremes, window.span() >> DROP_BITS);
        let dropped = if window.inverted {
            level > high + margin
        } else {
            level < low - margin
        };
        if dropped {
            let going_on = self.drop.filter(|(_, last)| now - last <= DROP_TICKS);
            // A baseline that was already moving is the high-pass settling, and no new drop.
            if going_on.is_some() || window.is_steady() {
                self.drop = Some((going_on.map_or(now, |(began, _)| began), now));
            }
        }

        self.newest = cuff;
        if let Some(slot) = self.cuff.get_mut(now as usize % KEPT) {
            self.cuff_sum += i32::from(cuff) - i32::from(core::mem::replace(slot, cuff));
        }
        let before = self.cuff.get(now.wrapping_sub(FALL_TICKS) as usize % KEPT);
        let fall = i32::from(before.copied().unwrap_or(cuff)) - i32::from(cuff);
        // A valve that empties the cuff at a steady rate gives no sharp maximum, so the moment that
        // is kept is an early one within a fifth of it.
        if 4 * fall > 5 * self.fall {
            (self.fall, self.fall_at) = (fall, now);
            let lag = self.drop.map(|(began, _)| now - began);
            self.lag = lag
                .map(|lag| lag.saturating_sub(UNFILTERED_TICKS))
                .filter(|&lag| lag <= ticks(OscillationConfig::MAX_LAG_S));
        }
    }

    /// The cuff channel's mean over the window, in 1/256 mmHg.
    pub const fn mean_cuff(&self) -> i32 {
        self.cuff_sum >> (KEPT.ilog2() - PRESSURE_SHIFT)
    }

    pub fn finding(&self, sweep: &Sweep<'_>) -> Finding {
        let last = match sweep.direction {
            Direction::Deflation => sweep.bottom,
            Direction::Inflation => sweep.top,
        };
        let newest = i32::from(self.newest) - i32::from(sweep.correction);
        // A pulse or a jolt can fall as fast, but only a release takes a quarter of the pressure.
        let released = self.fall >= LEAST_FALL
            && self.fall_at + END_SLACK >= u32::from(sweep.end) / TIME_PER_TICK
            && 4 * (newest << PRESSURE_SHIFT) < 3 * last;
        match self.lag {
            _ if !released => Finding::Nothing,
            Some(lag) => Finding::Lag(lag),
            None => Finding::Unanswered,
        }
    }
}
