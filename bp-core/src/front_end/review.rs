//! Judges the table's rows with the whole sweep in view, and gives each its height.
//!
//! It writes only what it derives, so it can run at any moment of a cycle and again later.

use heapless::Vec;

use super::clock::TICK_HZ;
use super::unrest::reject_restless;
use crate::median;
use crate::sweep::beat::{RAMP_SHIFT, TIME_SCALE};
use crate::sweep::{Beat, BeatKind, Envelope};
use crate::units::mmhg;

/// The strength that sets the scale is the fourth largest, so three jolts do not change it.
const SCALE_RANK: usize = 4;
/// Rows of at least this share of the scale, in percent, are surely beats and give the period.
const STRONG_PERCENT: u32 = 55;
/// Unless they are under this share of both neighbours, as a late dicrotic wave is.
const DIP_PERCENT: u32 = 75;
/// A weak row is no beat if the rows around it are within this many percent of a period. A premature
/// beat is kept: with its pause it fills well over one and a half.
const INTERPOSED_PERCENT: u32 = 135;
/// No artery moves a cuff by more. A bulb stroke does.
const TALLEST: i32 = mmhg(15.0);
/// On a steeper ramp, in 1/256 mmHg a second, a pulse cannot be told from the ramp's own bends.
const STEEPEST_RAMP: i32 = mmhg(20.0);
/// A ramp of this much against the sweep's direction is the pump or a muscle.
const BACKWARD_RAMP: i32 = mmhg(4.0);
/// Heights within this of their neighbours' are never outliers, however small they all are.
const OUTLIER_MARGIN: i32 = mmhg(0.15);

/// The low-pass filter overshoots a clipped peak by less than this.
const CEILING_MARGIN: i32 = mmhg(0.3);
/// A deflation is stepped when it has at least this many steps, at most this many beats apart.
const FEWEST_STEPS: usize = 4;
const MOST_BEATS_A_STEP: usize = 7;
/// The ramp between steps: as good as none, but a deflation's.
const LEVEL: i32 = -1;

/// `mean_ramp` is the sweep's mean slope in 1/256 mmHg a second, and `top` its highest pressure.
/// Returns whether it is a deflation in steps.
#[inline(never)]
pub fn review(rows: &mut [Beat], mean_ramp: i32, top: i32) -> bool {
    for row in rows.iter_mut() {
        row.kind = BeatKind::Accepted;
        row.height = 0;
    }
    let period_ms = period_ms(rows);
    while reject_interposed(rows, period_ms) {}
    let stepped = measure(rows, mean_ramp) >= FEWEST_STEPS.max(rows.len() / MOST_BEATS_A_STEP);
    if stepped {
        measure(rows, LEVEL);
    }
    reject_clipped(rows, top);
    reject_outliers(rows);
    if !stepped {
        reject_restless(rows, period_ms);
    }
    stepped
}

/// The median time between strong rows.
#[inline(never)]
fn period_ms(rows: &[Beat]) -> u32 {
    let mut largest = [0_u16; SCALE_RANK + 1];
    for row in rows {
        largest[SCALE_RANK] = row.raw.strength;
        median::settle_last(&mut largest, |a, b| a < b);
    }
    let strong = u32::from(largest[SCALE_RANK - 1]) * STRONG_PERCENT;

    let mut intervals: Vec<u16, { Envelope::CAPACITY }, u8> = Vec::new();
    let mut since_strong = u16::MAX;
    for (index, row) in rows.iter().enumerate() {
        since_strong = since_strong.saturating_add(row.raw.gap_ms);
        let own = 100 * u32::from(row.raw.strength);
        let dwarfed_by = |index: usize| {
            rows.get(index)
                .is_some_and(|other| own < DIP_PERCENT * u32::from(other.raw.strength))
        };
        if own >= strong && !(dwarfed_by(index.wrapping_sub(1)) && dwarfed_by(index + 1)) {
            if since_strong < u16::MAX {
                intervals.push(since_strong).ok();
            }
            since_strong = 0;
        }
    }
    median::of_all(&intervals).unwrap_or(0).into()
}

/// The first row from `from` on that may be a beat.
fn next_beat(rows: &[Beat], mut from: usize) -> Option<(usize, &Beat)> {
    while rows.get(from)?.kind == BeatKind::Spurious {
        from += 1;
    }
    Some((from, rows.get(from)?))
}

/// One pass that marks weak rows which split a period. Says whether it marked any.
fn reject_interposed(rows: &mut [Beat], period_ms: u32) -> bool {
    let widest = period_ms * INTERPOSED_PERCENT / 1000;
    let mut changed = false;
    let mut before: Option<(u16, u16)> = None;
    let mut from = 0;
    while let Some((index, row)) = next_beat(rows, from) {
        from = index + 1;
        let own = (row.time, row.raw.strength);
        let after = next_beat(rows, from).map(|(_, after)| (after.time, after.raw.strength));
        let interposed = match (before, after) {
            (Some(a), Some(b)) => {
                u32::from(b.0.wrapping_sub(a.0)) <= widest && own.1 <= a.1.min(b.1)
            }
            // At either end there is one neighbour to judge by, and half the span.
            (Some(only), None) | (None, Some(only)) => {
                2 * u32::from(only.0.abs_diff(own.0)) <= widest && own.1 <= only.1
            }
            (None, None) => false,
        };
        match rows.get_mut(index) {
            Some(row) if interposed => (row.kind, changed) = (BeatKind::Spurious, true),
            _ => before = Some(own),
        }
    }
    changed
}

/// Sets each beat's height above the line through the feet. Returns how often a steep chord is
/// followed by a level one, as after a valve's step.
fn measure(rows: &mut [Beat], mean_ramp: i32) -> usize {
    let mut steps = 0;
    let mut chord_before = None;
    for index in 0..rows.len() {
        let next_foot = next_beat(rows, index + 1).map(|(_, next)| next.foot());
        let Some(row) = rows.get_mut(index) else {
            break;
        };
        if row.kind == BeatKind::Spurious {
            continue;
        }
        let (time, pressure) = row.foot();
        let chord_after =
            next_foot.map(|next| (next.1 - pressure) * TIME_SCALE / (next.0 - time).max(1));
        let one = chord_before.or(chord_after).unwrap_or(mean_ramp);
        // The median ignores one chord that movement has bent. The floor ignores a valve's step
        // between two beats, since the pressure is level while the pulse rises.
        let other = chord_after.unwrap_or(one);
        let agree = 4 * one.abs_diff(other) < one.unsigned_abs();
        let ramp = if agree {
            (one + other) / 2
        } else {
            median::of_three(one, other, mean_ramp)
        };
        // An eighth of slack, because a curved ramp is flatter beside the pulse than under it.
        let floor = i32::from(row.raw.ramp_floor) << RAMP_SHIFT;
        let ramp = if floor > ramp + ramp.abs() / 8 {
            floor
        } else {
            ramp
        };
        steps += usize::from(one < mean_ramp && 3 * other > mean_ramp && mean_ramp < 0);
        chord_before = chord_after;

        let height = i32::from(row.raw.rise) - ramp * row.raw.rise_ticks() / TICK_HZ;
        row.height = height.clamp(0, u16::MAX.into()) as u16;
        let backward = if mean_ramp < 0 { ramp } else { -ramp };
        let spoilt = row.is_bridged()
            || height > TALLEST
            || ramp.abs() > STEEPEST_RAMP
            || backward > BACKWARD_RAMP;
        row.kind = if spoilt {
            BeatKind::Disturbed
        } else {
            BeatKind::Accepted
        };
    }
    steps
}

/// A saturated sensor makes the top of the sweep its ceiling, and cuts every pulse off there.
fn reject_clipped(rows: &mut [Beat], top: i32) {
    for row in rows.iter_mut().filter(|row| row.is_accepted()) {
        if (row.foot().1 + i32::from(row.raw.rise) - top).abs() < CEILING_MARGIN {
            row.kind = BeatKind::Faint;
        }
    }
}

/// Marks heights far from the median of the five around them.
fn reject_outliers(rows: &mut [Beat]) {
    let following = |rows: &[Beat], index: usize| {
        let next = next_beat(rows, index + 1);
        let second = next.and_then(|(next, _)| next_beat(rows, next + 1));
        [next, second].map(|found| found.map(|(_, row)| i32::from(row.height)))
    };
    let mut earlier = [None; 2];
    let mut from = 0;
    while let Some((index, row)) = next_beat(rows, from) {
        from = index + 1;
        let own = i32::from(row.height);
        let later = following(rows, index);
        // Past either end, the other side is mirrored.
        let pick = |near: Option<i32>, far: Option<i32>| near.or(far).unwrap_or(own);
        let usual = median::of_five([
            pick(earlier[1], later[0]),
            pick(earlier[0], later[0]),
            own,
            pick(later[0], earlier[0]),
            pick(later[1], earlier[0]),
        ]);
        earlier = [Some(own), earlier[0]];
        if let Some(row) = rows.get_mut(index).filter(|row| row.is_accepted()) {
            if 4 * own > 7 * usual + 4 * OUTLIER_MARGIN {
                row.kind = BeatKind::Disturbed;
            } else if 6 * own + OUTLIER_MARGIN < usual {
                row.kind = BeatKind::Spurious;
            } else if 2 * own + OUTLIER_MARGIN < usual {
                row.kind = BeatKind::Faint;
            }
        }
    }
}
