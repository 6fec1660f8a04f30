//! The front end's signals, for as long as a cycle may need them.

use std::collections::VecDeque;

use bp_core::front_end::Signals;
use bp_core::{Cycle, FixedMmHg, MmHg};

/// A cycle is recognised some time after it began, so this much of a rest is kept.
const LEAD_MS: u64 = 30_000;

#[derive(Debug, Default)]
pub struct History(VecDeque<Signals>);

impl History {
    pub fn push(&mut self, signals: Signals) {
        self.0.push_back(signals);
    }

    /// Forgets what no later cycle can include.
    pub fn rest(&mut self) {
        let now_ms = self.0.back().map_or(0, |last| last.time_ms);
        let old = |one: &Signals| one.time_ms + LEAD_MS < now_ms;
        self.0.drain(..self.0.partition_point(old));
    }

    /// The latest signals, back to the last one that `is_old`.
    pub fn latest(&self, is_old: impl Fn(&Signals) -> bool) -> impl Iterator<Item = &Signals> {
        self.0.range(self.0.partition_point(is_old)..)
    }

    /// The signals of the cycle that has just ended, less the sensor's `zero`.
    pub fn of(&mut self, cycle: Cycle, zero: MmHg) -> Vec<Signals> {
        let zero = FixedMmHg::from_mmhg(zero).unwrap_or_default().raw();
        let zeroed = |&(mut one): &Signals| {
            for pressure in [&mut one.cuff, &mut one.trend] {
                *pressure = FixedMmHg::from_raw(pressure.raw() - zero);
            }
            one
        };
        let all = self.0.make_contiguous();
        let first = all.partition_point(|one| one.time_ms < cycle.start_ms);
        let last = all.partition_point(|one| one.time_ms <= cycle.end_ms);
        all[first..last].iter().map(zeroed).collect()
    }
}
