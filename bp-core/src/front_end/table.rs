//! The beat table: the upstrokes of one cycle, in a fixed space.

use heapless::Vec;

use super::upstroke::Upstroke;
use crate::sweep::beat::{MS_PER_TIME_UNIT, PRESSURE_SHIFT, RAMP_SHIFT, Raw};
use crate::sweep::{Beat, BeatKind, Envelope};

/// Two upstrokes this close are one: 270 a minute.
const REFRACTORY_MS: i32 = 220;
/// A dicrotic wave follows its pulse within this time, at under 65% of its strength.
const DICROTIC_MS: i32 = 450;
const DICROTIC_PERCENT: i32 = 65;
/// A wave under 30% of one that follows within [`DICROTIC_MS`] was noise.
const PRELUDE_PERCENT: i32 = 30;
/// When thinning, a mmHg between two beats is worth as much as half a second between them.
/// So a cuff that is held still gives up its beats before the sweep does.
const TIME_UNITS_PER_PRESSURE_UNIT: u32 = 2;

/// How far the search for a row to give up has come.
#[derive(Debug, Clone, Copy)]
struct Search {
    looked_at: usize,
    least: u32,
    victim: u8,
    /// Whether the victim is noise and no beat.
    noise: bool,
}

impl Search {
    const NEW: Self = Self {
        looked_at: 0,
        least: u32::MAX,
        victim: 0,
        noise: false,
    };
}

#[derive(Debug, Clone)]
pub struct Table {
    rows: Vec<Beat, { Envelope::CAPACITY }, u8>,
    /// The last row's time to the millisecond.
    last_ms: i32,
    search: Search,
}

impl Table {
    pub const fn new() -> Self {
        Self {
            rows: Vec::new(),
            last_ms: 0,
            search: Search::NEW,
        }
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.search = Search::NEW;
    }

    pub fn rows(&self) -> &[Beat] {
        &self.rows
    }

    pub fn rows_mut(&mut self) -> &mut [Beat] {
        &mut self.rows
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.rows.is_full()
    }

    /// Enters an upstroke that came `time_ms` after the cycle began, unless the last row outweighs it.
    pub fn add(&mut self, upstroke: &Upstroke, time_ms: i32, bridged: bool) {
        let mut gap_ms = 0;
        if let Some(last) = self.rows.last() {
            gap_ms = time_ms - self.last_ms;
            let (old, new) = (i32::from(last.raw.strength), upstroke.strength);
            let (drop_new, drop_old) = if gap_ms < REFRACTORY_MS {
                (new <= old, true)
            } else if gap_ms < DICROTIC_MS {
                (
                    100 * new < DICROTIC_PERCENT * old,
                    100 * old < PRELUDE_PERCENT * new,
                )
            } else {
                (false, false)
            };
            if drop_new {
                return;
            }
            if drop_old {
                gap_ms += i32::from(last.raw.gap_ms);
                self.rows.pop();
            }
        }
        let beat = Beat {
            time: (time_ms as u32 / MS_PER_TIME_UNIT) as u16,
            pressure: ((upstroke.foot + upstroke.peak) >> (PRESSURE_SHIFT + 1))
                .clamp(0, i16::MAX.into()) as i16,
            height: 0,
            kind: BeatKind::Accepted,
            raw: Raw {
                rise: (upstroke.peak - upstroke.foot).clamp(i16::MIN.into(), i16::MAX.into())
                    as i16,
                strength: upstroke.strength.min(u16::MAX.into()) as u16,
                gap_ms: gap_ms.clamp(0, u16::MAX.into()) as u16,
                ramp_floor: (upstroke.ramp_floor >> RAMP_SHIFT)
                    .clamp(i8::MIN.into(), i8::MAX.into()) as i8,
                reach: upstroke.lead_ticks | upstroke.lag_ticks << 4,
                noise: if bridged {
                    Raw::BRIDGED
                } else {
                    upstroke.noise.min(u32::from(Raw::BRIDGED) - 1) as u8
                },
            },
        };
        if self.rows.push(beat).is_ok() {
            self.last_ms = time_ms;
        }
    }

    /// Takes `excess` off every row's pressure, in the units of a beat.
    pub fn lower(&mut self, excess: i16) {
        for row in &mut self.rows {
            row.pressure = row.pressure.saturating_sub(excess).max(0);
        }
    }

    /// Marks the time from the row before to the last one as no interval between two beats.
    pub fn distrust_last_interval(&mut self) {
        if let Some(last) = self.rows.last_mut() {
            last.raw.gap_ms = u16::MAX;
        }
    }

    /// Frees a row: one from before the time `needed_from` if there is one, or else the one whose
    /// neighbours are closest together. Noise goes first that way, then the sweep thins evenly.
    /// It takes three calls, two to choose and one to remove, which divides the work of the worst sample.
    #[inline(never)]
    pub fn make_room(&mut self, needed_from: u16) {
        let from = self.search.looked_at;
        if from >= self.rows.len()
            || self
                .rows
                .first()
                .is_some_and(|first| first.time < needed_from)
        {
            let Search { victim, noise, .. } = core::mem::replace(&mut self.search, Search::NEW);
            return self.remove(victim.into(), noise);
        }
        self.search.looked_at += Envelope::CAPACITY / 2;
        let rows = self.rows.get(from..).unwrap_or_default().array_windows();
        for (index, [before, row, after]) in (from + 1..self.search.looked_at + 1).zip(rows) {
            let span = u32::from(after.time.wrapping_sub(before.time))
                + u32::from(after.pressure.abs_diff(before.pressure))
                    * TIME_UNITS_PER_PRESSURE_UNIT;
            let stronger = u32::from(before.raw.strength).max(after.raw.strength.into());
            let noise = 5 * u32::from(row.raw.strength) < 3 * stronger;
            let cost = if noise { span / 4 } else { span };
            if cost < self.search.least {
                self.search = Search {
                    least: cost,
                    victim: index as u8,
                    noise,
                    ..self.search
                };
            }
        }
    }

    /// By hand, since `memmove` is slow on these rows and costs more flash than this whole file.
    fn remove(&mut self, victim: usize, noise: bool) {
        let mut rows = self.rows.iter_mut().skip(victim);
        let Some(mut hole) = rows.next() else { return };
        // The row after a real beat keeps its own gap, so that the pulse rate stays right.
        let carried_ms = if noise { hole.raw.gap_ms } else { 0 };
        for row in rows {
            // Field by field, for the same reason. The review writes the others afresh.
            (hole.time, hole.pressure, hole.raw.rise) = (row.time, row.pressure, row.raw.rise);
            (hole.raw.strength, hole.raw.gap_ms) = (row.raw.strength, row.raw.gap_ms);
            (hole.raw.ramp_floor, hole.raw.reach, hole.raw.noise) =
                (row.raw.ramp_floor, row.raw.reach, row.raw.noise);

            hole = row;
        }
        self.rows.pop();
        if let Some(next) = self.rows.get_mut(victim) {
            next.raw.gap_ms = next.raw.gap_ms.saturating_add(carried_ms);
        }
    }
}
