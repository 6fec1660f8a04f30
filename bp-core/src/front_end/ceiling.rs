//! Finds the flat top that a saturated sensor leaves in a cycle.
//!
//! A cuff that is held at its peak is flat too, but it goes on pulsing, and it creeps and leaks.

use super::clock::ticks;
use super::cycle::STRIDE;
use super::level::Level;
use crate::sweep::Ceiling;
use crate::units::mmhg;

/// Levels this close to the cycle's peak are at its top. The low-pass filter overshoots by less.
const NEAR_PEAK: i32 = mmhg(1.5);
/// A level with no more ripple than this has not changed at all.
const FROZEN_RIPPLE: i32 = mmhg(0.01);
/// No inflated cuff stays so for this long, in looks at the trend.
const FROZEN_STRIDES: u8 = (ticks(8.0) / STRIDE) as u8;

#[derive(Debug, Clone)]
pub struct CeilingWatch {
    /// The highest steady level, in 1/256 mmHg, and the least ripple beyond noise that it has had.
    pressure: i32,
    ripple: u16,
    frozen_strides: u8,
}

impl CeilingWatch {
    pub const fn new() -> Self {
        Self {
            pressure: 0,
            ripple: u16::MAX,
            frozen_strides: 0,
        }
    }

    /// Takes a steady level in the cycle.
    pub fn push(&mut self, level: Level) {
        if level.pressure > self.pressure + NEAR_PEAK {
            *self = Self::new();
            self.pressure = level.pressure;
        }
        if level.pressure >= self.pressure - NEAR_PEAK {
            let beyond_noise = (level.ripple - level.noise_ripple).max(0);
            self.ripple = i32::from(self.ripple).min(beyond_noise) as u16;
            let frozen = level.ripple <= FROZEN_RIPPLE;
            self.frozen_strides = self.frozen_strides.saturating_add(frozen.into());
        }
    }

    /// What the top of a cycle with this `peak` was like, if it was flat.
    pub fn at(&self, peak: i32) -> Option<Ceiling> {
        (self.ripple < u16::MAX && self.pressure >= peak - NEAR_PEAK).then_some(Ceiling {
            ripple: self.ripple,
            frozen: self.frozen_strides >= FROZEN_STRIDES,
        })
    }
}
