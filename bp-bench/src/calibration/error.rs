//! Why there is no fit.

use bp_core::ConfigError;

/// An estimator could not be calibrated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// There was no parameter to fit.
    #[error("{0} has no number that moves its readings, so there is nothing to fit")]
    NothingToFit(&'static str),
    /// A name was none of the estimator's parameters that can be fitted.
    #[error("{estimator} has no parameter `{name}` to fit: it has {}", known.join(", "))]
    UnknownParameter {
        /// The estimator's name.
        estimator: &'static str,
        /// The name that was given.
        name: String,
        /// The names that would do.
        known: Vec<&'static str>,
    },
    /// A fit to so few would only describe those people.
    #[error("too few subjects to fit: there are {found}, and this fit needs {needed}")]
    TooFewSubjects {
        /// How many there are.
        found: usize,
        /// How many it takes.
        needed: usize,
    },
    /// There were enough subjects, but the estimator refused too many of them.
    #[error(
        "too few subjects to fit: {found} gave a reading with the best values, and this fit needs {needed}"
    )]
    TooFewReadings {
        /// How many gave a reading.
        found: usize,
        /// How many it takes.
        needed: usize,
    },
    /// The caller ended the search.
    #[error("the fit was stopped")]
    Stopped,
    /// A range was empty, or the starting values made no estimator.
    #[error(transparent)]
    Config(#[from] ConfigError),
}
