//! Tells when the pressure is steady, as it is in an open cuff or in a saturated sensor.

use super::clock::TICK_HZ;
use super::trace::{KEPT, Trace};
use crate::units::mmhg;

/// A steady pressure moves by at most this much a second. A cuff that is still draining moves faster.
const STEEPEST_SLOPE: i32 = mmhg(0.4);
/// Its highest and lowest value over 1.28 s are at most this far apart, so it holds no usable pulse.
const WIDEST_RIPPLE: i32 = mmhg(0.5);
/// Both limits grow with the sensor's noise, by these multiples of [`Trace::noise`].
const SLOPE_NOISES: i32 = 2;
const RIPPLE_NOISES: i32 = 8;

/// A steady pressure. Its values are in 1/256 mmHg.
#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub pressure: i32,
    /// The highest value minus the lowest.
    pub ripple: i32,
    /// How much of that the sensor's noise can account for.
    pub noise_ripple: i32,
}

impl Level {
    /// The level of the last 1.28 s, if they were steady.
    #[inline]
    pub fn of(trace: &Trace) -> Option<Self> {
        let noise = trace.noise() as i32;
        if trace.trend_change(TICK_HZ).abs() > STEEPEST_SLOPE + SLOPE_NOISES * noise {
            return None;
        }
        let (ripple, noise_ripple) = (ripple(trace), RIPPLE_NOISES * noise);
        (ripple <= WIDEST_RIPPLE + noise_ripple).then(|| Self {
            pressure: trace.trend(),
            ripple,
            noise_ripple,
        })
    }
}

/// Every second value is enough, because the trace is low-passed.
fn ripple(trace: &Trace) -> i32 {
    let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
    for pair in 0..KEPT / 2 {
        let value = trace.value(2 * pair);
        (lowest, highest) = (lowest.min(value), highest.max(value));
    }
    highest - lowest
}
