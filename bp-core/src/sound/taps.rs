//! The sound on each upstroke of the cuff, where a Korotkoff sound falls, and beside it.

use core::ops::RangeInclusive;

use heapless::Vec;

use crate::sweep::beat::TIME_PER_TICK;
use crate::sweep::{Beat, Tap};

/// Ticks of sound that are kept, since an upstroke is only found about 0.6 s after it.
const KEPT: usize = 64;
/// Ticks from the steepest point: where a sound can start, and the quiet before and after it. Even
/// at 170 a minute the last two hold no other beat's sound.
const GATE: RangeInclusive<i32> = -5..=5;
const BEFORE: RangeInclusive<i32> = -10..=-7;
const AFTER: RangeInclusive<i32> = 9..=12;

#[derive(Debug, Clone)]
pub struct Taps {
    levels: [u16; KEPT],
    /// Room for one tap a row of the beat table, and some whose rows have gone.
    rows: Vec<Tap, { Tap::CAPACITY }, u8>,
}

impl Taps {
    pub const fn new() -> Self {
        Self {
            levels: [0; KEPT],
            rows: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.rows.clear();
    }

    pub fn rows(&self) -> &[Tap] {
        &self.rows
    }

    /// Takes the lowest and the highest sound of `tick`, and gives the newest of `beats` its tap.
    pub fn push(&mut self, tick: u32, [lowest, highest]: [i32; 2], beats: &[Beat]) {
        if let Some(level) = self.levels.get_mut(tick as usize % KEPT) {
            *level = lowest
                .unsigned_abs()
                .max(highest.unsigned_abs())
                .min(u16::MAX.into()) as u16;
        }
        let Some(beat) = beats
            .last()
            .filter(|beat| self.rows.last().is_none_or(|tap| tap.time != beat.time))
        else {
            return;
        };
        if self.rows.is_full() {
            // Both are in order of time.
            let mut times = beats.iter().map(|beat| beat.time).peekable();
            self.rows.retain(|tap| {
                while times.next_if(|&time| time < tap.time).is_some() {}
                times.peek() == Some(&tap.time)
            });
        }
        let steepest = u32::from(beat.time) / TIME_PER_TICK;
        let loudest = |ticks: RangeInclusive<i32>| {
            let level = |offset| {
                self.levels
                    .get(steepest.wrapping_add_signed(offset) as usize % KEPT)
            };
            ticks.filter_map(level).max().copied().unwrap_or(0)
        };
        let tap = Tap {
            time: beat.time,
            level: loudest(GATE),
            beside: loudest(BEFORE).max(loudest(AFTER)),
        };
        self.rows.push(tap).ok();
    }
}
