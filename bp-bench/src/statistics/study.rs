//! Pairs in, agreement out.

use std::collections::BTreeMap;

use serde::Serialize;

use super::design::{Design, Protocols};
use super::errors::{Errors, Sums};
use super::pair::Pair;
use super::score::{Score, Scoring};

/// How a device agrees with its reference.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// Subjects with at least one reading.
    pub subjects: u64,
    /// Attempts, refusals and the figure to rank by.
    #[serde(flatten)]
    pub score: Score,
    /// The RMS of the systolic and diastolic errors together, in mmHg.
    pub rms: Option<f64>,
    /// The systolic errors.
    pub systolic: Errors,
    /// The diastolic errors.
    pub diastolic: Errors,
    /// Which protocols the study is large enough for, and which of their rules were checked.
    pub protocols: Protocols,
}

/// Running sums over subjects, of the same size however many are added.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Study {
    design: Design,
    scoring: Scoring,
    /// Systolic and diastolic.
    sums: [Sums; 2],
}

impl Study {
    /// A study without subjects.
    pub fn new() -> Self {
        Self::default()
    }

    /// A study of (subject, pair) rows in any order.
    pub fn from_pairs<K: Ord>(rows: impl IntoIterator<Item = (K, Pair)>) -> Self {
        let mut study = Self::new();
        for pairs in by_subject(rows) {
            study.add_subject(&pairs);
        }
        study
    }

    /// Adds a new subject with all its pairs.
    pub fn add_subject(&mut self, pairs: &[Pair]) {
        self.design.merge(&Design::of_subject(pairs));
        for pair in pairs {
            self.scoring.push(pair);
        }
        for (at, sums) in self.sums.iter_mut().enumerate() {
            let value = |pair: &Pair| Some((pair.reference.both()[at], pair.errors()?[at]));
            sums.merge(&Sums::of_subject(pairs.iter().filter_map(value)));
        }
    }

    /// Adds a study of other subjects. The same parts merged in the same order give the same bits.
    pub fn merge(&mut self, other: &Self) {
        self.design.merge(&other.design);
        self.scoring.merge(&other.scoring);
        for (sums, more) in self.sums.iter_mut().zip(&other.sums) {
            sums.merge(more);
        }
    }

    /// Every statistic of the subjects so far.
    pub fn agreement(&self) -> Agreement {
        let protocols = self.design.protocols();
        let [systolic, diastolic] = self.sums.each_ref().map(|sums| sums.errors(&protocols));
        let rms = systolic.rms.zip(diastolic.rms);
        Agreement {
            subjects: self.design.subjects,
            score: self.scoring.score(),
            rms: rms.map(|(one, other)| one.hypot(other) / std::f64::consts::SQRT_2),
            systolic,
            diastolic,
            protocols,
        }
    }
}

/// Each subject's pairs, with the subjects in order.
pub(super) fn by_subject<K: Ord, P>(
    rows: impl IntoIterator<Item = (K, P)>,
) -> impl Iterator<Item = Vec<P>> {
    let mut subjects = BTreeMap::<K, Vec<P>>::new();
    for (subject, pair) in rows {
        subjects.entry(subject).or_default().push(pair);
    }
    subjects.into_values()
}
