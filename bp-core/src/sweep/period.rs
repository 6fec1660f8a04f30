//! The times between the beats of a table, and their mean.

use super::beat::{Beat, BeatKind, MS_PER_TIME_UNIT};
use super::pass::Sweep;

/// Beats are timed between the first and the last that reach this share of the tallest, in percent.
/// Outside them a beat is too easily missed or invented.
const CLEAR_PERCENT: u32 = 45;
/// Longer than this, in ms, is a missed beat: 24 a minute.
const LONGEST_MS: u32 = 2500;

/// Which of a table's beats are timed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timed {
    /// Those from the first to the last that reach this share of the tallest, in percent.
    pub percent: u32,
    /// But none under this height, in 1/256 mmHg.
    pub least_height: u32,
    /// An interval of this many ms or more spans a missed beat.
    pub longest_ms: u32,
}

impl Timed {
    /// The clear beats, whatever the sensor.
    pub const CLEAR: Self = Self {
        percent: CLEAR_PERCENT,
        least_height: 0,
        longest_ms: LONGEST_MS,
    };
}

/// The mean of some intervals.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Period {
    pub(super) mean_ms: u16,
    pub(super) count: u16,
}

impl Period {
    /// Of all intervals between `timed` beats.
    pub(super) fn between(sweep: &Sweep<'_>, timed: Timed) -> Self {
        Self::default().within(sweep, timed, 0)
    }

    /// Of the intervals within `percent` of this mean; of all of them if there is no mean.
    #[inline(never)]
    pub(super) fn within(self, sweep: &Sweep<'_>, timed: Timed, percent: u32) -> Self {
        let mean = u32::from(self.mean_ms);
        let (mut sum, mut count) = (0, 0);
        for interval in intervals(sweep, timed) {
            if count < u16::MAX && (mean == 0 || 100 * interval.abs_diff(mean) <= percent * mean) {
                (sum, count) = (sum + interval, count + 1);
            }
        }
        Self {
            mean_ms: (sum + u32::from(count) / 2)
                .checked_div(count.into())
                .unwrap_or(0) as u16,
            count,
        }
    }
}

/// The intervals between `timed` beats, in ms.
pub(super) fn intervals<'a>(
    sweep: &Sweep<'a>,
    timed: Timed,
) -> impl Iterator<Item = u32> + Clone + use<'a> {
    let table = sweep.table;
    let tallest = table
        .iter()
        .filter(|beat| beat.is_accepted())
        .map(|beat| u32::from(beat.height))
        .max()
        .unwrap_or(0);
    let clear =
        |beat: &Beat| beat.is_accepted() && 100 * u32::from(beat.height) >= timed.percent * tallest;
    let first = table.iter().position(clear).unwrap_or(0);
    let end = table.iter().rposition(clear).map_or(0, |last| last + 1);
    let mut previous: Option<&Beat> = None;
    let rows = table.get(first..end).unwrap_or_default();
    sweep
        .heartbeats(rows)
        .filter_map(move |(beat, interval_ms)| {
            let before = previous.replace(beat)?;
            let interval = match interval_ms {
                0 => u32::from(beat.time.saturating_sub(before.time)) * MS_PER_TIME_UNIT,
                known => known.into(),
            };
            let trusted = before.kind != BeatKind::Disturbed
                && beat.kind != BeatKind::Disturbed
                && u32::from(before.height.min(beat.height)) >= timed.least_height;
            (trusted && (1..timed.longest_ms).contains(&interval)).then_some(interval)
        })
}
