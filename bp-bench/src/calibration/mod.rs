//! Fits an estimator's parameters to sweeps with known pressures.
//!
//! ```text
//! Cohorts or recordings -> Dataset -+-> fit -> Fit
//!                          Tunable -+-> calibrate -> Calibration: a Fit, and how it does on others
//! ```
//!
//! The fit minimises the [`cost`](crate::statistics::Score::cost), which refusing cannot improve.
//! Results are the same to the bit on any number of threads.
//!
//! ```
//! use bp_bench::calibration::{Dataset, Tunable};
//! use bp_bench::{Cohort, Contender};
//! use bp_core::estimators::Builtin;
//! use bp_sim::{ArteryLaw, Scenario};
//!
//! // Fit on two cohorts together, and judge on an artery law that neither has.
//! let cohort = |seed, law| Cohort::new(Scenario::General, seed, 12).map(|all| all.with_law(law));
//! let (left_out, others) = (ArteryLaw::ALL[0], &ArteryLaw::ALL[1..]);
//! let dataset = Dataset::of_cohorts([&cohort(1, others[0])?, &cohort(2, others[1])?])?;
//! let fit = dataset.fit(&Tunable::builtin(Builtin::by_name("quadratic").unwrap())?)?;
//! let comparison = cohort(3, left_out)?.compare(&[Contender::from(&fit.estimator)])?;
//! assert_eq!(comparison.estimators[0].agreement.score.attempts, 12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dataset;
mod error;
mod fit;
mod knob;
mod presets;
mod search;
mod source;
mod tunable;

pub use dataset::{Dataset, FOLDS, Kept};
pub use error::CalibrationError;
pub use fit::{Calibration, Fit, Fitted};
pub use knob::{Knob, Setting};
pub use presets::presets;
pub use source::{rust_constant, settings};
pub use tunable::Tunable;
