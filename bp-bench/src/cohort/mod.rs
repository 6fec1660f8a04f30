//! Estimators compared on simulated subjects.

mod comparison;
mod contender;
mod gap;
mod oracle;
mod run;
mod standing;

pub use comparison::{Comparison, SIMULATED_NOTICE};
pub use contender::Contender;
pub use gap::Gap;
pub use oracle::Oracle;
pub use run::{Cohort, CohortError, Outcome};
pub use standing::{Intervals, Standing, Tally, WRONG_MMHG};
