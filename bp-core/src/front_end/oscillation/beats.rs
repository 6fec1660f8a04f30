//! The oscillation channel's beats: first in its own units, and on request in mmHg.

use heapless::Vec;

use super::resample::LEVEL_BITS;
use super::window::Window;
use crate::front_end::clock::{TICK_HZ, TICK_MS, ticks};
use crate::front_end::table::Table;
use crate::front_end::trace::SWING_SPAN;
use crate::front_end::upstroke::Upstroke;
use crate::median;
use crate::sweep::beat::{PRESSURE_SHIFT, RAMP_SHIFT, Raw, TIME_PER_TICK, TIME_SCALE};
use crate::sweep::{Beat, Envelope, Sweep};
use crate::units::{FixedMmHg, mmhg, round};

/// The table's scale is halved when a pulse would be taller than this.
const TALLEST: i64 = 1 << 14;
/// Where the gain is unknown, the fourth strongest upstroke is given this strength, which is usual
/// for an arm. Three jolts then do not change the scale.
const USUAL_STRENGTH: i32 = mmhg(2.0);
const SCALE_RANK: usize = 4;
/// An upstroke that ends under a third of its height above the baseline is no pulse.
const REBOUND_PARTS: i32 = 3;
/// Two in three tall pulses rise within this many ticks, foot to peak: without a steady rhythm to
/// vouch for them, and with one.
const SLOWEST_RISE: [i32; 2] = [ticks(0.24) as i32, ticks(0.36) as i32];
/// Half of them, and at least this many, follow another within this time, in the units of a beat.
const FEWEST_INTERVALS: u32 = 3;
const LONGEST_INTERVAL: u16 = 2 * TIME_SCALE as u16;
/// A foot's place against the baseline is kept in 1/32 of its pulse's height.
const FOOT_PARTS: i32 = 32;

/// A row of `table` has the cuff channel's mean as its pressure. Its rise, strength and noise are in
/// levels divided by 2^`shift`, and its ramp floor holds its foot's place instead.
#[derive(Debug, Clone)]
pub struct Beats {
    shift: u32,
    pub table: Table,
    in_mmhg: Vec<Beat, { Envelope::CAPACITY }, u8>,
}

impl Beats {
    pub const fn new() -> Self {
        Self {
            shift: 0,
            table: Table::new(),
            in_mmhg: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.shift = 0;
        self.table.clear();
    }

    /// Enters an upstroke of the window's trace, at `cuff` in 1/256 mmHg.
    #[inline(never)]
    pub fn add(&mut self, found: &Upstroke, window: &Window, cuff: i32, tick: u32, bridged: bool) {
        // The baseline moves while the high-pass recovers from the pump. Pulses alone tilt the trend
        // by up to a sixth of their strength in a swing's time, so only what is beyond that counts.
        let tilt = window.trace.trend_change(SWING_SPAN);
        let own = found.strength / 6;
        let drift = tilt - tilt.min(own).max(-own);
        let drift = drift * i32::from(found.lead_ticks + found.lag_ticks) / SWING_SPAN;
        let height = (found.peak - found.foot - drift).max(1);

        // A steep high-pass swings back after each pulse, from far below the baseline to just above it.
        if window.is_steady() && REBOUND_PARTS * (found.peak - window.trace.trend()) < height {
            return;
        }

        let levels = |value: i32| i64::from(value) << window.shift;
        let noise = levels(found.noise as i32);
        while levels(height.max(found.strength)) >> self.shift > TALLEST
            || noise >> self.shift >= Raw::BRIDGED.into()
        {
            self.halve();
        }
        let rise = (levels(height) >> self.shift) as i32;
        let foot = FOOT_PARTS * (found.foot - window.trace.trend()) / height;
        let scaled = Upstroke {
            foot: cuff - rise / 2,
            peak: cuff - rise / 2 + rise,
            strength: (levels(found.strength) >> self.shift) as i32,
            noise: (noise >> self.shift) as u32,
            ramp_floor: foot << RAMP_SHIFT,
            ..*found
        };
        let time_ms = tick as i32 * TICK_MS + found.offset_ms;
        self.table
            .add(&scaled, time_ms, bridged || drift.abs() > height);
    }

    fn halve(&mut self) {
        self.shift += 1;
        for row in self.table.rows_mut() {
            (row.raw.rise, row.raw.strength) = (row.raw.rise >> 1, row.raw.strength >> 1);
            if !row.is_bridged() {
                row.raw.noise >>= 1;
            }
        }
    }

    /// The rows within `sweep` as a perfect sensor in the cuff would have given them, and the
    /// 1/256 mmHg in a level.
    #[inline(never)]
    pub fn in_mmhg(
        &mut self,
        sweep: &Sweep<'_>,
        lag_ticks: u32,
        mmhg_per_count: Option<f32>,
    ) -> (&mut [Beat], f32) {
        let rows = self.table.rows();
        let before = |time: u16| rows.iter().take_while(|row| row.time < time).count();
        let end = (sweep.end).saturating_sub((lag_ticks * TIME_PER_TICK) as u16);
        let rows = rows
            .get(before(sweep.start)..before(end))
            .unwrap_or_default();

        let unit = (1_u64 << self.shift) as f32;
        let gain = match mmhg_per_count {
            Some(scale) => scale * unit * (FixedMmHg::SCALE as f32 / (1 << LEVEL_BITS) as f32),
            None => USUAL_STRENGTH as f32 / f32::from(strong(rows).max(1)),
        };
        let scaled = |value: i32| round(value as f32 * gain).min(i16::MAX.into());
        self.in_mmhg.clear();
        for (index, row) in rows.iter().enumerate() {
            let earlier = rows.get(index.wrapping_sub(1)).unwrap_or(row);
            let later = rows.get(index + 1).unwrap_or(row);
            let fall = (i32::from(later.pressure) - i32::from(earlier.pressure)) << PRESSURE_SHIFT;
            let ramp = fall * TIME_SCALE / i32::from(later.time.abs_diff(earlier.time)).max(1);
            let ramp = ramp.clamp(-mmhg(100.0), mmhg(100.0));

            let height = scaled(row.raw.rise.into());
            let rise = height + ramp * row.raw.rise_ticks() / TICK_HZ;
            let foot = ((i32::from(row.pressure) - i32::from(sweep.correction)) << PRESSURE_SHIFT)
                + ramp * lag_ticks as i32 / TICK_HZ
                + height * i32::from(row.raw.ramp_floor) / FOOT_PARTS;
            let mut beat = *row;
            beat.pressure = ((foot + rise / 2) >> PRESSURE_SHIFT).clamp(0, i16::MAX.into()) as i16;
            beat.raw.rise = rise.min(i16::MAX.into()) as i16;
            beat.raw.strength = scaled(row.raw.strength.into()) as u16;
            beat.raw.ramp_floor = i8::MIN;
            if !row.is_bridged() {
                beat.raw.noise =
                    scaled(row.raw.noise.into()).min(i32::from(Raw::BRIDGED) - 1) as u8;
            }
            self.in_mmhg.push(beat).ok();
        }
        (&mut self.in_mmhg, gain / unit)
    }
}

/// The strength of the tall pulses.
pub fn strong(rows: &[Beat]) -> u16 {
    let mut largest = [0_u16; SCALE_RANK + 1];
    for row in rows.iter().filter(|row| !row.is_bridged()) {
        largest[SCALE_RANK] = row.raw.strength;
        median::settle_last(&mut largest, |a, b| a < b);
    }
    largest[SCALE_RANK - 1]
}

/// Whether a sweep's tall rows are an artery's. Without a known gain their height says nothing, and
/// the sway of a cuff on a bottle is as tall. But sway rises slowly, and comes at no set times.
pub fn are_pulses<'a>(tall: impl Iterator<Item = &'a Beat>, steady: bool) -> bool {
    let [unsteady_rise, steady_rise] = SLOWEST_RISE;
    let slowest = if steady { steady_rise } else { unsteady_rise };
    let (mut all, mut brisk, mut followed) = (0, 0, 0);
    let mut before = None;
    for row in tall {
        all += 1;
        brisk += u32::from(row.raw.rise_ticks() <= slowest);
        let since = before.replace(row.time).map(|time| row.time.abs_diff(time));
        followed += u32::from(since.is_some_and(|since| since <= LONGEST_INTERVAL));
    }
    3 * brisk >= 2 * all && 2 * followed >= all && followed >= FEWEST_INTERVALS
}
