//! What one estimator made of a cohort.

use std::collections::BTreeMap;

use bp_core::{MmHg, Reading, Reason, Refusal, Verdict};
use serde::Serialize;

use super::gap::Gap;
use crate::statistics::{Agreement, Pair, Pressures, Study};

/// A reading with either pressure further off than this is wrong: BHS's widest band.
pub const WRONG_MMHG: f64 = 15.0;

/// One estimator's results on a cohort. Every count is of subjects.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// The estimator's name.
    pub estimator: String,
    /// Its place by [`cost`](crate::statistics::Score::cost), from 1. Equal costs share a place.
    pub rank: usize,
    /// Its cost against that of the estimator just above it; `None` for the first.
    pub against_above: Option<Gap>,
    /// Its cost against that of the first; `None` for the first.
    pub against_best: Option<Gap>,
    /// The errors of all its readings, questionable ones included, and its refusals.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// The refusals by their reason.
    pub refused_by_reason: BTreeMap<Reason, u64>,
    /// Readings called acceptable.
    pub acceptable: u64,
    /// Readings called questionable.
    pub questionable: u64,
    /// The questionable readings by their reasons. One reading may have several.
    pub questionable_by_reason: BTreeMap<Reason, u64>,
    /// Readings called acceptable with either pressure over [`WRONG_MMHG`] off.
    pub acceptable_but_wrong: u64,
    /// How its intervals did; `None` when no reading had one.
    pub intervals: Option<Intervals>,
}

/// How often a reading's [`Band`](bp_core::Band) held the truth.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Intervals {
    /// Readings with a band.
    pub n: u64,
    /// Those whose systolic range held the true systolic.
    pub systolic_held: u64,
    /// Those whose diastolic range held the true diastolic.
    pub diastolic_held: u64,
    /// Those where both did.
    pub both_held: u64,
    /// The mean width of the systolic range in mmHg. A wide range holds the truth cheaply.
    pub systolic_width: f64,
    /// The mean width of the diastolic range in mmHg.
    pub diastolic_width: f64,
}

impl Standing {
    /// Its rank as it is shown: `=3` when the subjects cannot tell it from the estimator above.
    pub fn place(&self) -> String {
        let tied = self.against_above.iter().any(|gap| gap.difference.tie);
        format!("{}{}", if tied { "=" } else { "" }, self.rank)
    }
}

/// The sums behind a [`Standing`]. Use it to score a part of a cohort, or results of your own.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tally {
    study: Study,
    refused_by_reason: BTreeMap<Reason, u64>,
    acceptable: u64,
    questionable: u64,
    questionable_by_reason: BTreeMap<Reason, u64>,
    acceptable_but_wrong: u64,
    intervals: Intervals,
}

impl Tally {
    /// Adds a new subject with its one result.
    pub fn add(&mut self, truth: Pressures, result: Result<Reading, Refusal>) {
        let pair = Pair::assessed(truth, result);
        self.study.add_subject(&[pair]);
        let reading = match result {
            Ok(reading) => reading,
            Err(refusal) => {
                *self.refused_by_reason.entry(refusal.reason).or_default() += 1;
                return;
            }
        };
        if reading.verdict == Verdict::Acceptable {
            self.acceptable += 1;
            self.acceptable_but_wrong += u64::from(pair.worst_error() > Some(WRONG_MMHG));
        } else {
            self.questionable += 1;
        }
        for reason in reading.reasons.iter() {
            *self.questionable_by_reason.entry(reason).or_default() += 1;
        }
        if let Some(band) = reading.band {
            self.intervals.add(truth, band.systolic, band.diastolic);
        }
    }

    /// The results so far, in a field of one.
    pub fn standing(&self, estimator: &str) -> Standing {
        Standing {
            estimator: estimator.to_owned(),
            rank: 1,
            against_above: None,
            against_best: None,
            agreement: self.study.agreement(),
            refused_by_reason: self.refused_by_reason.clone(),
            acceptable: self.acceptable,
            questionable: self.questionable,
            questionable_by_reason: self.questionable_by_reason.clone(),
            acceptable_but_wrong: self.acceptable_but_wrong,
            intervals: (self.intervals.n > 0).then_some(self.intervals),
        }
    }
}

impl Intervals {
    fn add(&mut self, truth: Pressures, systolic: [MmHg; 2], diastolic: [MmHg; 2]) {
        self.n += 1;
        let n = self.n as f64;
        let add = |held: &mut u64, width: &mut f64, [low, high]: [MmHg; 2], truth| {
            let holds = (low..=high).contains(&truth);
            *held += u64::from(holds);
            *width += (f64::from(high.0 - low.0) - *width) / n;
            holds
        };
        let upper = add(
            &mut self.systolic_held,
            &mut self.systolic_width,
            systolic,
            truth.systolic(),
        );
        let lower = add(
            &mut self.diastolic_held,
            &mut self.diastolic_width,
            diastolic,
            truth.diastolic(),
        );
        self.both_held += u64::from(upper && lower);
    }
}

/// Puts the best first and numbers the places.
pub(super) fn rank(standings: &mut [Standing]) {
    let cost = |standing: &Standing| standing.agreement.score.cost;
    standings.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
    for at in 0..standings.len() {
        let own = cost(&standings[at]);
        standings[at].rank = 1 + standings.partition_point(|other| cost(other) < own);
    }
}
