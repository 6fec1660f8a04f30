//! Draws the subjects, measures them in parallel and sums them up in order.

use std::fmt;

use bp_core::{ConfigError, Limits, Reading, Refusal, assess};
use bp_sim::{ArteryLaw, Case, Scenario, Waveform};
use rayon::prelude::*;

use super::comparison::{Comparison, SIMULATED_NOTICE};
use super::contender::Contender;
use super::gap::Gaps;
use super::oracle::Hybrid;
use super::standing::{Tally, rank};
use crate::measurement::Measurement;
use crate::statistics::{Pair, Pressures};

/// Subjects held in memory for each thread: enough that threads seldom wait at a batch's end.
const BATCH_PER_THREAD: usize = 32;

type Adjustment<'a> = Box<dyn Fn(u64, &mut Case<'a>) + Sync + 'a>;

/// Which subjects to simulate, and how to measure them.
///
/// The work runs on rayon's current pool. Results are the same to the bit on any number of threads,
/// and memory does not grow with the number of subjects.
///
/// ```
/// use bp_bench::{Cohort, Contender};
/// use bp_sim::{ArteryLaw, Scenario};
///
/// let comparison = Cohort::new(Scenario::General, 7, 10)?
///     .with_law(ArteryLaw::Sigmoid)
///     .with_microphone(true)
///     .adjusted(|_index, case| case.sensor.rate_hz = 25)
///     .compare(&Contender::builtins())?;
/// assert_eq!(comparison.standing("korotkoff").unwrap().agreement.score.attempts, 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Cohort<'a> {
    scenario: Scenario,
    seed: u64,
    subjects: u64,
    law: Option<ArteryLaw>,
    waveforms: &'a [Waveform<'a>],
    microphone: bool,
    limits: Limits,
    adjustments: Vec<Adjustment<'a>>,
    progress: Box<dyn Fn(u64) + Sync + 'a>,
}

/// One subject of a run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome<'a> {
    /// Its place in the cohort, from 0.
    pub index: u64,
    /// What was simulated.
    pub case: Case<'a>,
    /// Its true pressures.
    pub truth: Pressures,
    /// Its sweep, and the rest of the truth.
    pub measurement: Measurement,
    /// What each contender made of it, in the order that they were given.
    pub results: Vec<Result<Reading, Refusal>>,
}

/// A cohort could not be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CohortError {
    /// There was nothing to compare.
    #[error("a comparison needs at least one estimator")]
    NoEstimators,
    /// Results are kept by name.
    #[error("two estimators are called {0}: give each its own name")]
    SameName(String),
    /// A case was impossible.
    #[error("subject {index}: {cause}")]
    Case {
        /// The first such subject.
        index: u64,
        /// What was wrong with it.
        cause: ConfigError,
    },
    /// A case had no pressures to compare with.
    #[error("subject {index} has no heartbeat during its sweep, so no true pressures")]
    NoTruth {
        /// The first such subject.
        index: u64,
    },
}

impl<'a> Cohort<'a> {
    /// The first `subjects` members of the scenario's cohort `seed`, without a microphone, under
    /// the limits of the scenario's age group.
    pub fn new(scenario: Scenario, seed: u64, subjects: u64) -> Result<Self, ConfigError> {
        if subjects == 0 {
            return Err(ConfigError::Invalid {
                name: "the number of subjects",
                expected: "at least 1",
            });
        }
        Ok(Self {
            scenario,
            seed,
            subjects,
            law: None,
            waveforms: &[],
            microphone: false,
            limits: scenario.age_group().limits(),
            adjustments: Vec::new(),
            progress: Box::new(|_| ()),
        })
    }

    /// Gives every subject this artery law; `None` keeps the scenario's mix.
    #[must_use]
    pub fn with_law(mut self, law: impl Into<Option<ArteryLaw>>) -> Self {
        self.law = law.into();
        self
    }

    /// Has subject `i` replay waveform `i` modulo their number, in an arm and a script that the
    /// scenario draws for its pressures. An empty list keeps the scenario's own pulses.
    #[must_use]
    pub fn with_waveforms(mut self, waveforms: &'a [Waveform<'a>]) -> Self {
        self.waveforms = waveforms;
        self
    }

    /// With or without a microphone. The cuff's samples are the same either way.
    #[must_use]
    pub fn with_microphone(mut self, microphone: bool) -> Self {
        self.microphone = microphone;
        self
    }

    /// Checks the readings against other limits than those of the scenario's age group.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Changes each case, given its index, after the law and any earlier adjustment.
    #[must_use]
    pub fn adjusted(mut self, adjust: impl Fn(u64, &mut Case<'a>) + Sync + 'a) -> Self {
        self.adjustments.push(Box::new(adjust));
        self
    }

    /// Tells `progress`, now and then and at the end, how many subjects are done.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(u64) + Sync + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// Subject `index` as a run simulates it.
    pub fn case(&self, index: u64) -> Case<'a> {
        let mut case = match index.checked_rem(self.waveforms.len() as u64) {
            Some(at) => self
                .scenario
                .replaying(self.seed, index, self.waveforms[at as usize]),
            None => self.scenario.case(self.seed, index),
        };
        case.arm.law = self.law.unwrap_or(case.arm.law);
        for adjust in &self.adjustments {
            adjust(index, &mut case);
        }
        case
    }

    /// Subject `index` alone. One simulation and one pass of the front end serve all contenders.
    pub fn outcome(
        &self,
        index: u64,
        contenders: &[Contender<'_>],
    ) -> Result<Outcome<'a>, CohortError> {
        let impossible = |cause| CohortError::Case { index, cause };
        let case = self.case(index);
        let mut measurement = Measurement::of(&case, self.microphone).map_err(impossible)?;
        let truth = measurement.truth().ok_or(CohortError::NoTruth { index })?;
        let sweep = measurement.sweep();
        let results = contenders
            .iter()
            .map(|one| assess(one.estimator, &sweep, &self.limits));
        Ok(Outcome {
            index,
            case,
            truth: Pressures::new(truth.systolic, truth.diastolic).map_err(impossible)?,
            results: results.collect(),
            measurement,
        })
    }

    /// Measures every subject and ranks the contenders.
    pub fn compare(&self, contenders: &[Contender<'_>]) -> Result<Comparison, CohortError> {
        self.compare_each(contenders, |_| Ok(()))
    }

    /// As [`compare`](Self::compare), handing each subject to `each` in order of index, on the
    /// calling thread. An error from it ends the run.
    pub fn compare_each<E: From<CohortError>>(
        &self,
        contenders: &[Contender<'_>],
        mut each: impl FnMut(Outcome<'a>) -> Result<(), E>,
    ) -> Result<Comparison, E> {
        check_names(contenders)?;
        let mut tallies = vec![Tally::default(); contenders.len()];
        let mut hybrid = Hybrid::among(contenders).filter(|_| self.microphone);
        let mut gaps = Gaps::new(contenders.len());
        self.for_each(contenders, |outcome| {
            let cost = |&result| Pair::assessed(outcome.truth, result).cost();
            gaps.add(&outcome.results.iter().map(cost).collect::<Vec<_>>());
            for (tally, &result) in tallies.iter_mut().zip(&outcome.results) {
                tally.add(outcome.truth, result);
            }
            if let Some(hybrid) = &mut hybrid {
                hybrid.add(outcome.truth, &outcome.results);
            }
            each(outcome)
        })?;
        let named = tallies.iter().zip(contenders);
        let mut estimators: Vec<_> = named.map(|(tally, one)| tally.standing(one.name)).collect();
        rank(&mut estimators);
        gaps.fill(&mut estimators, contenders);
        Ok(Comparison {
            notice: SIMULATED_NOTICE,
            scenario: self.scenario.name(),
            seed: self.seed,
            subjects: self.subjects,
            law: self.law.map(ArteryLaw::name),
            waveforms: self.subjects.min(self.waveforms.len() as u64),
            microphone: self.microphone,
            estimators,
            oracle: hybrid.map(|hybrid| hybrid.oracle()),
        })
    }

    /// Measures the subjects in parallel, and hands them to `each` in order of index.
    pub(crate) fn for_each<E: From<CohortError>>(
        &self,
        contenders: &[Contender<'_>],
        mut each: impl FnMut(Outcome<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        let batch = BATCH_PER_THREAD * rayon::current_num_threads();
        let mut outcomes = Vec::new();
        for first in (0..self.subjects).step_by(batch) {
            let count = (self.subjects - first).min(batch as u64);
            (0..count as usize)
                .into_par_iter()
                .map(|at| self.outcome(first + at as u64, contenders))
                .collect_into_vec(&mut outcomes);
            // Summing in order of index is what keeps the bits free of the thread count.
            for outcome in outcomes.drain(..) {
                each(outcome?)?;
            }
            (self.progress)(first + count);
        }
        Ok(())
    }

    pub(crate) fn limits(&self) -> Limits {
        self.limits
    }

    /// A name that is the same wherever the same person is measured. A waveform is one person's,
    /// whatever arm it is replayed in.
    pub(crate) fn subject_name(&self, index: u64) -> String {
        match index.checked_rem(self.waveforms.len() as u64) {
            Some(at) => format!("waveform {at}"),
            None => format!("{}/{index}", self.seed),
        }
    }
}

impl fmt::Debug for Cohort<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cohort")
            .field("scenario", &self.scenario)
            .field("seed", &self.seed)
            .field("subjects", &self.subjects)
            .field("law", &self.law)
            .field("microphone", &self.microphone)
            .finish_non_exhaustive()
    }
}

fn check_names(contenders: &[Contender<'_>]) -> Result<(), CohortError> {
    if contenders.is_empty() {
        return Err(CohortError::NoEstimators);
    }
    for (at, one) in contenders.iter().enumerate() {
        if contenders[..at].iter().any(|other| other.name == one.name) {
            return Err(CohortError::SameName(one.name.to_owned()));
        }
    }
    Ok(())
}
