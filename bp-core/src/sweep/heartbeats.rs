//! The time from each heartbeat to the next. It is worked out when needed, to keep the beat table small.

use super::beat::{Beat, BeatKind};
use super::pass::Sweep;
use crate::units::mmhg;

/// The interval before a beat that a gap in the samples or a valve's step has made uncertain.
pub(crate) const UNTRUSTED: u16 = u16::MAX;
/// Half of the smallest step that monitors take, since a beat can fall in the middle of one.
const SMALLEST_STEP: i32 = mmhg(2.0);

/// Follows the rows of a table in order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stopwatch {
    stepped: bool,
    since_beat_ms: u16,
    /// The last heartbeat's foot in 1/256 mmHg, and whether its height was usable.
    foot: i32,
    accepted: bool,
}

impl Stopwatch {
    pub const fn new(stepped: bool) -> Self {
        Self {
            stepped,
            since_beat_ms: 0,
            foot: 0,
            accepted: true,
        }
    }

    /// Takes the next row. If it is a heartbeat, gives the ms since the one before: 0 when that is
    /// unknown, as in a table of the user's own, or [`UNTRUSTED`].
    pub fn lap(&mut self, row: &Beat) -> Option<u16> {
        self.since_beat_ms = self.since_beat_ms.saturating_add(row.raw.gap_ms);
        if row.kind == BeatKind::Spurious {
            return None;
        }
        let interval_ms = core::mem::take(&mut self.since_beat_ms);
        if !self.stepped {
            return Some(interval_ms);
        }
        // A step can swallow a beat or shift it, so only intervals on one level count. A row without
        // a usable height is most likely the step's doing too.
        let foot = row.foot().1;
        let trusted = self.foot - foot <= SMALLEST_STEP && self.accepted && row.is_accepted();
        (self.foot, self.accepted) = (foot, row.is_accepted());
        Some(if trusted { interval_ms } else { UNTRUSTED })
    }
}

impl<'a> Sweep<'a> {
    /// Those of `rows` that are heartbeats, each with its [interval](Stopwatch::lap).
    pub(crate) fn heartbeats(
        &self,
        rows: &'a [Beat],
    ) -> impl Iterator<Item = (&'a Beat, u16)> + Clone + use<'a> {
        let mut stopwatch = Stopwatch::new(self.stepped);
        rows.iter()
            .filter_map(move |row| Some((row, stopwatch.lap(row)?)))
    }
}
