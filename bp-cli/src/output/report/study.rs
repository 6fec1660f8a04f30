//! One estimator against one set of references: `Group` in `assets/types.d.ts`.

use bp_bench::Pair;
use bp_bench::statistics::SystolicPair;
use bp_core::MmHg;
use serde::Serialize;

use crate::output::agreement::{self, Figures};
use crate::output::number::{Rounded, Tenths, hundredths, tenths};

/// More would be a blot, and would let memory grow with the cohort.
const MOST_POINTS: usize = 1000;

/// For systolic and diastolic: the reference, the mean of reference and reading, and the error.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Scatter(pub(super) [Vec<[Rounded<2>; 3]>; 2]);

impl Scatter {
    pub fn add(&mut self, pair: &Pair) {
        if let Some([systolic, diastolic]) = pair.errors() {
            self.add_point(0, pair.reference.systolic(), systolic);
            self.add_point(1, pair.reference.diastolic(), diastolic);
        }
    }

    pub fn add_systolic(&mut self, pair: &SystolicPair) {
        if let Some(error) = pair.error() {
            self.add_point(0, pair.reference(), error);
        }
    }

    fn add_point(&mut self, pressure: usize, reference: MmHg, error: f64) {
        let (points, reference) = (&mut self.0[pressure], f64::from(reference.0));
        if points.len() < MOST_POINTS {
            points.push([reference, reference + error / 2.0, error].map(hundredths));
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Group {
    scenario: String,
    estimator: String,
    pub(super) counts: String,
    pub(super) statistics: Vec<Vec<String>>,
    pub(super) protocols: Vec<String>,
    pub(super) points: Scatter,
    /// For each pressure that the study has: the lower limit of agreement, the bias and the upper limit.
    pub(super) limits: Vec<Option<[Tenths; 3]>>,
}

impl Group {
    pub fn new<'a>(
        scenario: &str,
        estimator: &str,
        of: impl Into<Figures<'a>>,
        points: Scatter,
    ) -> Self {
        let of = of.into();
        let mut counts = agreement::counts(of).join("; ");
        if of.systolic.n > MOST_POINTS as u64 {
            counts += &format!(". The plots show the first {MOST_POINTS} readings");
        }
        Self {
            scenario: scenario.to_owned(),
            estimator: estimator.to_owned(),
            counts,
            statistics: agreement::statistics(of),
            protocols: of.protocols.all().map(ToString::to_string).collect(),
            points,
            limits: of
                .pressures()
                .map(|errors| {
                    let limits = errors.bland_altman?;
                    Some([limits.lower, limits.bias, limits.upper].map(tenths))
                })
                .collect(),
        }
    }
}
