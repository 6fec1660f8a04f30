//! Sweeps and their references, kept by subject.

use std::collections::BTreeMap;

use bp_core::sweep::KeptSweep;
use bp_core::{Beat, Estimator, Limits, SoundFrame, assess};
use rayon::prelude::*;

use crate::cohort::{Cohort, CohortError};
use crate::statistics::{Pair, Pressures};

/// Cross-validation splits the subjects into this many folds, and leaves each out in turn.
pub const FOLDS: usize = 5;

/// A sweep on the heap.
pub type Kept = KeptSweep<Box<[Beat]>, Box<[SoundFrame]>>;

/// What an estimator is fitted to. Each sweep is simulated or read once, and kept.
#[derive(Debug, Clone, Default)]
pub struct Dataset {
    subjects: BTreeMap<String, Vec<Attempt>>,
}

#[derive(Debug, Clone)]
struct Attempt {
    reference: Pressures,
    sweeps: Vec<Kept>,
    limits: Limits,
}

impl Dataset {
    /// A dataset without subjects.
    pub fn new() -> Self {
        Self::default()
    }

    /// Simulates these cohorts. Members with the same seed and index count as one subject, because
    /// most scenarios measure the same people.
    pub fn of_cohorts<'c, 'a: 'c>(
        cohorts: impl IntoIterator<Item = &'c Cohort<'a>>,
    ) -> Result<Self, CohortError> {
        let mut dataset = Self::new();
        for cohort in cohorts {
            dataset.add_cohort(cohort, || Ok::<_, CohortError>(()))?;
        }
        Ok(dataset)
    }

    /// Simulates one more cohort, and calls `each` after each subject. An error from it ends that.
    pub fn add_cohort<E: From<CohortError>>(
        &mut self,
        cohort: &Cohort<'_>,
        mut each: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        cohort.for_each(&[], |mut outcome| {
            let subject = cohort.subject_name(outcome.index);
            let sweep = Kept::new(&outcome.measurement.sweep());
            self.add(&subject, outcome.truth, vec![sweep], cohort.limits());
            each()
        })
    }

    /// Adds one recording of `subject`. Of its `sweeps`, the first that gives a reading within
    /// `limits` counts; without any it is a refusal.
    pub fn add(&mut self, subject: &str, reference: Pressures, sweeps: Vec<Kept>, limits: Limits) {
        let attempts = self.subjects.entry(subject.to_owned()).or_default();
        attempts.push(Attempt {
            reference,
            sweeps,
            limits,
        });
    }

    /// Each subject's name and fold, in order of name. They are dealt to the folds like cards.
    pub fn folds(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        let names = self.subjects.keys().enumerate();
        names.map(|(at, name)| (name.as_str(), at % FOLDS))
    }

    /// What `estimator` makes of each subject's recordings, in the order of [`folds`](Self::folds).
    pub fn pairs(&self, estimator: &(impl Estimator + Sync + ?Sized)) -> Vec<Vec<Pair>> {
        let pair = |attempt: &Attempt| {
            let read = |kept: &Kept| assess(estimator, &kept.sweep(), &attempt.limits).ok();
            Pair {
                reference: attempt.reference,
                device: attempt.sweeps.iter().find_map(read).map(Pressures::from),
            }
        };
        let subjects: Vec<_> = self.subjects.values().collect();
        let of_subject = |attempts: &Vec<Attempt>| attempts.iter().map(pair).collect();
        subjects.into_par_iter().map(of_subject).collect()
    }
}
