//! A fit to all subjects, and its cross-validation.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use bp_core::Estimator;
use serde::Serialize;

use super::dataset::{Dataset, FOLDS};
use super::error::CalibrationError;
use super::knob::{Knob, Setting};
use super::search::minimise;
use super::tunable::Tunable;
use crate::statistics::{Agreement, Difference, Pair, Paired, REFUSAL_COST_MMHG, Study};

/// The values that suit a whole dataset best.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit<E> {
    /// The estimator with those values.
    #[serde(skip)]
    pub estimator: E,
    /// Each parameter that was open.
    pub parameters: Vec<Fitted>,
    /// Its cost on the subjects that it was fitted to, which flatters it.
    pub fitted_cost: f64,
}

/// One parameter of a [`Fit`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// Its name.
    pub name: &'static str,
    /// Where the search began.
    pub start: Setting,
    /// The best value.
    pub value: Setting,
    /// No value of it changed the cost, so these subjects say nothing about it.
    pub idle: bool,
    /// The best value is an end of its range, so a better one may lie beyond.
    pub at_limit: bool,
}

/// A [`Fit`], and how such a fit does on subjects that it has not seen.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(bound = "")]
#[non_exhaustive]
pub struct Calibration<E> {
    /// The fit to all subjects.
    #[serde(flatten)]
    pub fit: Fit<E>,
    /// The values that were fitted without each fold, in the order of [`Fit::parameters`].
    pub folds: Vec<Vec<Setting>>,
    /// The agreement with the starting values.
    pub before: Agreement,
    /// The agreement when each subject is read with the values that were fitted without its fold.
    pub after: Agreement,
    /// The cost after less the cost before.
    pub change: Difference,
    /// The cost fell, and by more than chance would explain.
    pub improved: bool,
}

impl Dataset {
    /// Fits the open parameters to all subjects. Judge the result on other subjects.
    pub fn fit<E: Estimator + Sync>(
        &self,
        tunable: &Tunable<'_, E>,
    ) -> Result<Fit<E>, CalibrationError> {
        Losses::new(self, tunable).fit()
    }

    /// Fits the open parameters to all subjects, and again without each of the [`FOLDS`] folds, on
    /// which that fit is then judged. All of one subject's recordings are in one fold.
    pub fn calibrate<E: Estimator + Sync>(
        &self,
        tunable: &Tunable<'_, E>,
    ) -> Result<Calibration<E>, CalibrationError> {
        let losses = Losses::new(self, tunable);
        let fit = losses.fit()?;
        let pairs_at = |values: &[f32]| (tunable.make)(values).map(|made| self.pairs(&made));
        let (mut folds, mut pairs_without) = (Vec::new(), Vec::new());
        for fold in 0..FOLDS {
            let values = losses.best(Some(fold))?;
            pairs_without.push(pairs_at(&values)?);
            let settings = tunable.knobs.iter().zip(values);
            folds.push(settings.map(|(knob, value)| knob.setting(value)).collect());
        }

        let (mut before, mut after, mut change) = (Study::new(), Study::new(), Paired::default());
        let at_start = pairs_at(&tunable.start())?;
        for (subject, (_, fold)) in self.folds().enumerate() {
            let (old, new) = (&at_start[subject], &pairs_without[fold][subject]);
            before.add_subject(old);
            after.add_subject(new);
            change.add_subject(new.iter().zip(old).map(|(a, b)| a.cost() - b.cost()));
        }
        let change = change.difference();
        Ok(Calibration {
            fit,
            folds,
            before: before.agreement(),
            after: after.agreement(),
            change,
            improved: change.mean < 0.0 && !change.tie,
        })
    }
}

/// The loss of any values. The six searches of a calibration try many of the same, so each fold's
/// share is remembered.
struct Losses<'a, E> {
    dataset: &'a Dataset,
    tunable: &'a Tunable<'a, E>,
    /// By the bits of the values.
    known: RefCell<BTreeMap<Vec<u32>, [Share; FOLDS]>>,
    stopped: Cell<bool>,
}

#[derive(Clone, Copy, Default)]
struct Share {
    cost: f64,
    attempts: usize,
}

impl<'a, E: Estimator + Sync> Losses<'a, E> {
    fn new(dataset: &'a Dataset, tunable: &'a Tunable<'a, E>) -> Self {
        let known = RefCell::default();
        Self {
            dataset,
            tunable,
            known,
            stopped: Cell::new(false),
        }
    }

    /// The values with the lowest loss over all folds but `left_out`.
    fn best(&self, left_out: Option<usize>) -> Result<Vec<f32>, CalibrationError> {
        let values = minimise(&self.tunable.knobs, &|values| self.loss(values, left_out));
        self.unless_stopped(values)
    }

    fn unless_stopped<T>(&self, result: T) -> Result<T, CalibrationError> {
        if self.stopped.get() {
            return Err(CalibrationError::Stopped);
        }
        Ok(result)
    }

    /// The mean cost over all folds but `left_out`. Once stopped it is flat, which ends a search.
    fn loss(&self, values: &[f32], left_out: Option<usize>) -> f64 {
        let tries = self.known.borrow().len() as u64;
        self.stopped
            .set(self.stopped.get() || (self.tunable.progress)(tries).is_break());
        let (Ok(estimator), false) = ((self.tunable.make)(values), self.stopped.get()) else {
            // Worse than any estimator, yet finite for COBYLA's sake.
            return 2.0 * REFUSAL_COST_MMHG;
        };
        let key = values.iter().map(|value| value.to_bits()).collect();
        let mut known = self.known.borrow_mut();
        let shares = known.entry(key).or_insert_with(|| self.shares(&estimator));
        let used = (0..FOLDS).filter(|fold| Some(*fold) != left_out);
        let cost: f64 = used.clone().map(|fold| shares[fold].cost).sum();
        cost / used.map(|fold| shares[fold].attempts).sum::<usize>() as f64
    }

    fn shares(&self, estimator: &E) -> [Share; FOLDS] {
        let mut shares = [Share::default(); FOLDS];
        for ((_, fold), pairs) in self.dataset.folds().zip(self.dataset.pairs(estimator)) {
            shares[fold].cost += pairs.iter().map(Pair::cost).sum::<f64>();
            shares[fold].attempts += pairs.len();
        }
        shares
    }

    fn fit(&self) -> Result<Fit<E>, CalibrationError> {
        let (found, needed) = (self.dataset.folds().len(), self.tunable.fewest_subjects());
        if found < needed {
            return Err(CalibrationError::TooFewSubjects { found, needed });
        }
        let knobs = &self.tunable.knobs;
        let values = self.best(None)?;
        let estimator = (self.tunable.make)(&values)?;
        let was_read = |pairs: &&Vec<Pair>| pairs.iter().any(|pair| pair.device.is_some());
        let pairs = self.dataset.pairs(&estimator);
        let found = pairs.iter().filter(was_read).count();
        if found < needed {
            return Err(CalibrationError::TooFewReadings { found, needed });
        }
        let fitted_cost = self.loss(&values, None);
        let fitted = |(at, knob): (usize, &Knob)| {
            let mut moved = values.clone();
            let idle = knob.scan().all(|value| {
                moved[at] = value;
                self.loss(&moved, None) == fitted_cost
            });
            Fitted {
                name: knob.name,
                start: knob.setting(knob.start),
                value: knob.setting(values[at]),
                idle,
                at_limit: !idle && knob.is_at_an_end(values[at]),
            }
        };
        self.unless_stopped(Fit {
            estimator,
            parameters: knobs.iter().enumerate().map(fitted).collect(),
            fitted_cost,
        })
    }
}
