//! How well blood-pressure readings agree with their references.
//!
//! ```text
//! Cohort -> Case -> Measurement -> each Contender -> Tally -> Comparison
//!                                  recorded pairs -> Study -> Agreement
//! ```
//!
//! - [`statistics`] turns pairs of reference and reading into an [`Agreement`].
//! - [`calibration`] fits an estimator's parameters to cohorts or recordings.
//! - [`grading`] marks a trainee's reading and deflation.
//! - [`ratios`] tries every pair of ratios of the fixed-ratio method on a set of sweeps.
//! - [`closed_loop`] runs the controller and its drivers on virtual parts, with and without faults.
//! - [`target`] counts what the library costs on microcontrollers, under QEMU.
//! - A [`Measurement`] is one simulated case, taken through the front end as firmware would.
//! - A [`Cohort`] measures many in parallel and ranks any estimators on them, yours included.
//!
//! ```
//! use bp_bench::{Cohort, Contender};
//! use bp_sim::Scenario;
//!
//! let comparison = Cohort::new(Scenario::General, 1, 20)?.compare(&Contender::builtins())?;
//! assert_eq!(comparison.estimators[0].rank, 1);
//! println!("{comparison}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Accuracy on simulated subjects is not clinical accuracy.
#![forbid(unsafe_code)]

pub mod calibration;
pub mod closed_loop;
pub mod cohort;
pub mod grading;
mod measurement;
pub mod ratios;
pub mod statistics;
pub mod target;
mod two_channels;

pub use cohort::{Cohort, CohortError, Comparison, Contender, Outcome, SIMULATED_NOTICE, Standing};
pub use measurement::Measurement;
pub use ratios::{RatioSweep, RatioTable};
pub use statistics::{Agreement, Pair, Pressures, Study};
pub use two_channels::TwoChannelMeasurement;

/// The manual's examples are compiled and run as tests here, where every crate is at hand.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/rust.md")]
#[doc = include_str!("../../docs/drivers.md")]
#[doc = include_str!("../../docs/outputs.md")]
#[doc = include_str!("../../docs/statistics.md")]
struct Manual;
