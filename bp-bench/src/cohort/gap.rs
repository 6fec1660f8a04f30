//! How far apart two estimators are, and whether the subjects can tell.

use serde::Serialize;

use super::contender::Contender;
use super::standing::Standing;
use crate::statistics::{Difference, Paired};

/// How much more an estimator costs than one that is ranked above it, on the same subjects.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gap {
    /// The other estimator's name.
    pub estimator: String,
    /// This one's cost less the other's.
    #[serde(flatten)]
    pub difference: Difference,
}

/// Running sums for every pair of contenders, since the order is only known at the end.
#[derive(Debug)]
pub(super) struct Gaps {
    /// Row i, column j is contender i's cost less contender j's.
    sums: Vec<Vec<Paired>>,
}

impl Gaps {
    pub fn new(contenders: usize) -> Self {
        let sums = vec![vec![Paired::default(); contenders]; contenders];
        Self { sums }
    }

    /// Adds a subject, with what it cost each contender.
    pub fn add(&mut self, costs: &[f64]) {
        for (row, own) in self.sums.iter_mut().zip(costs) {
            for (sums, other) in row.iter_mut().zip(costs) {
                sums.add_subject([own - other]);
            }
        }
    }

    /// Gives the standings of the `contenders`, which are best first, their gaps.
    pub fn fill(&self, ranked: &mut [Standing], contenders: &[Contender<'_>]) {
        let place = |one: &Standing| contenders.iter().position(|c| c.name == one.estimator);
        let order: Vec<_> = ranked.iter().filter_map(place).collect();
        for (at, standing) in ranked.iter_mut().enumerate().skip(1) {
            let gap = |other: usize| Gap {
                estimator: contenders[other].name.to_owned(),
                difference: self.sums[order[at]][other].difference(),
            };
            standing.against_above = Some(gap(order[at - 1]));
            standing.against_best = Some(gap(order[0]));
        }
    }
}
