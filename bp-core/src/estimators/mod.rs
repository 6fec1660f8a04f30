//! The built-in estimators. `robust` is the default. Each of the others keeps its paper's rule and
//! stated constants. What a paper leaves open, or what belongs to its own hardware, is calibrated on
//! simulated subjects. Such a type has the values of the first release as `FIRST_RELEASE`.
//!
//! | Name | Type | Systolic and diastolic are |
//! |---|---|---|
//! | `robust` | [`Robust`] | the mean passage of each flank through a band of ratios, joined with the sounds |
//! | `fixed-ratio` | [`FixedRatio`] | where the envelope has fallen to set ratios of its peak |
//! | `slope` | [`Slope`] | where a fitted envelope is steepest |
//! | `quadratic` | [`Quadratic`] | the first counted pulse, and a formula on a parabola's vertex |
//! | `hill-climb` | [`HillClimb`] | the same, with a climbed peak in place of the vertex |
//! | `korotkoff` | [`Korotkoff`] | the first and the last sound above a threshold |
//! | `audibility` | [`Audibility`] | where a Gaussian through the sounds becomes audible |
//!
//! Firmware names one type and links only that. [`Builtin`] lists them all, to be chosen and
//! configured by name at run time.
//!
//! Those that need no microphone read inflating sweeps as well as deflating ones. All return finite
//! pressures with diastolic < mean < systolic, or refuse with a [`Reason`](crate::Reason): for
//! instance [`InflateHigher`](crate::Reason::InflateHigher) when the point they look for lies above
//! the sweep, or [`NoFit`](crate::Reason::NoFit) when their curve does not fit.
//!
//! # An estimator of your own
//!
//! ```
//! use bp_core::sweep::Envelope;
//! use bp_core::{Estimate, Estimator, MmHg, Reason, Refusal, Sweep};
//!
//! /// Half height on both sides, with the mean a third of the way up.
//! struct HalfHeight;
//!
//! impl Estimator for HalfHeight {
//!     fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
//!         let envelope = Envelope::smoothed(sweep);
//!         let systolic = envelope.crossing_above(0.5).ok_or(Reason::InflateHigher)?;
//!         let diastolic = envelope.crossing_below(0.5).ok_or(Reason::DeflateLower)?;
//!         let mean = MmHg((systolic.0 + 2.0 * diastolic.0) / 3.0);
//!         Ok(Estimate::new(systolic, diastolic, mean))
//!     }
//! }
//! ```

mod audibility;
mod bell;
mod builtin;
mod counted;
mod curve;
mod defaults;
mod fixed_ratio;
mod hill_climb;
mod hump;
mod korotkoff;
mod ordered;
mod parameter;
mod polynomial;
mod preset;
mod pulses;
mod quadratic;
pub mod robust;
mod slope;

pub use audibility::Audibility;
pub use builtin::Builtin;
pub use fixed_ratio::{AnyEnvelope, Fitted, FixedRatio, Smoothed, UpperLower};
pub use hill_climb::HillClimb;
pub use korotkoff::Korotkoff;
pub use parameter::{Domain, Parameter, Value};
pub use preset::Preset;
pub use quadratic::Quadratic;
pub use robust::Robust;
pub use slope::Slope;
