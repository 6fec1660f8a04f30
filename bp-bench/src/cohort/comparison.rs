//! The result of a cohort run.

use std::fmt;

use serde::Serialize;

use super::oracle::Oracle;
use super::standing::Standing;
use crate::statistics::Errors;

/// Show this wherever results on simulated subjects are shown.
pub const SIMULATED_NOTICE: &str =
    "These subjects are simulated. Simulated accuracy is not clinical accuracy.";

/// Every estimator's results on one cohort. It displays as a short ranking.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// [`SIMULATED_NOTICE`].
    pub notice: &'static str,
    /// The scenario's name.
    pub scenario: &'static str,
    /// The cohort's seed.
    pub seed: u64,
    /// How many subjects were measured, once each.
    pub subjects: u64,
    /// The artery law that every subject was given; `None` for the scenario's own mix.
    pub law: Option<&'static str>,
    /// How many different recorded waveforms the subjects replayed; 0 if their pulses were synthetic.
    pub waveforms: u64,
    /// Whether there was a microphone.
    pub microphone: bool,
    /// The estimators, best first.
    pub estimators: Vec<Standing>,
    /// An unranked bound, when there was a microphone and both of its methods took part.
    pub oracle: Option<Oracle>,
}

impl Comparison {
    /// The results of the estimator of this name.
    pub fn standing(&self, estimator: &str) -> Option<&Standing> {
        self.estimators
            .iter()
            .find(|one| one.estimator == estimator)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spread = |errors: &Errors| match errors.mean.zip(errors.sd) {
            Some((mean, sd)) => format!("{mean:+.1} ± {sd:4.1}"),
            None => "-".to_owned(),
        };
        let names = self
            .estimators
            .iter()
            .map(|one| one.estimator.chars().count());
        let width = names.max().unwrap_or(0);
        writeln!(
            f,
            "{:width$}        cost      systolic     diastolic  refused",
            ""
        )?;
        for standing in &self.estimators {
            let agreement = &standing.agreement;
            writeln!(
                f,
                "{:>3}  {:width$}  {:5.2}  {:>12}  {:>12}  {:7}",
                standing.place(),
                standing.estimator,
                agreement.score.cost,
                spread(&agreement.systolic),
                spread(&agreement.diastolic),
                agreement.score.refused,
            )?;
        }
        write!(
            f,
            "Errors in mmHg on {} subjects; = is a tie with the one above. {}",
            self.subjects, self.notice
        )
    }
}
