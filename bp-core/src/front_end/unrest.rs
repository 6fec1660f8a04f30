//! Finds stretches of movement by their baseline.
//!
//! A few seconds of shaking make a run of tall false beats, which no comparison of heights can tell
//! from the envelope's peak. But a pulse returns to the ramp each time, and shaking does not.

use heapless::Vec;

use crate::median;
use crate::sweep::heartbeats::Stopwatch;
use crate::sweep::{Beat, BeatKind, Envelope};

/// A beat is restless when four of the five feet around it lie off the line through their neighbours
/// by over this multiple of the sweep's median, and by over this share of the pulse's height in percent.
/// One bump or premature beat moves only three.
const MEDIANS: u32 = 3;
const HEIGHT_PERCENT: u32 = 20;
/// This many beats that come within this share of the period are an uneven rhythm.
const MOST_EARLY: usize = 3;
const EARLY_PERCENT: u32 = 80;

#[inline(never)]
pub fn reject_restless(rows: &mut [Beat], period_ms: u32) {
    let mut offsets: Vec<u16, { Envelope::CAPACITY }, u8> = Vec::new();
    fill_offsets(rows, &mut offsets);
    let usual = u32::from(median::of_all(&offsets).unwrap_or(0));

    // An uneven rhythm moves the feet too, but it goes on outside the stretch. So the first pass counts.
    for marking in [false, true] {
        let (mut restless, mut early) = (0, 0);
        let mut stopwatch = Stopwatch::new(false);
        let heartbeats = rows
            .iter_mut()
            .filter_map(|row| Some((stopwatch.lap(row)?, row)));
        for (index, (interval_ms, row)) in heartbeats.enumerate() {
            let limit = (MEDIANS * usual).max(HEIGHT_PERCENT * u32::from(row.height) / 100);
            let mut around = (0..5).map(|place| offsets.get((index + place).wrapping_sub(2)));
            let mut next_calm =
                || around.any(|offset| offset.is_none_or(|&offset| u32::from(offset) <= limit));
            if next_calm() && next_calm() {
                early += usize::from(100 * u32::from(interval_ms) < EARLY_PERCENT * period_ms);
            } else if marking {
                row.kind = BeatKind::Disturbed;
            } else {
                restless += 1;
            }
        }
        if restless == 0 || early >= MOST_EARLY {
            return;
        }
    }
}

/// How far each beat's foot is from the line through its neighbours' feet, in 1/256 mmHg.
fn fill_offsets(rows: &[Beat], offsets: &mut Vec<u16, { Envelope::CAPACITY }, u8>) {
    offsets.clear();
    let mut last_two = [None; 2];
    for after in rows
        .iter()
        .filter(|row| row.kind != BeatKind::Spurious)
        .map(Beat::foot)
    {
        if let [before, Some((time, pressure))] = last_two {
            let line = before.map_or(pressure, |before: (i32, i32)| {
                before.1
                    + (after.1 - before.1) / 8 * (time - before.0) / (after.0 - before.0).max(1) * 8
            });
            offsets
                .push(line.abs_diff(pressure).min(u16::MAX.into()) as u16)
                .ok();
        }
        last_two = [last_two[1], Some(after)];
    }
}
