//! Blood pressure from cuff pressure, one sample at a time: no heap, no `unsafe`, no panic.
//!
//! ```text
//! samples -> front_end -> Sweep -> Estimator -> check -> Reading or Refusal
//! ```
//!
//! - [`front_end`] cleans the samples, follows the cuff cycle and finds the beats, in integers.
//!   Its [`Analyzer`] is the only state that firmware keeps; a two-channel board adds an
//!   [`OscillationChannel`].
//! - [`sound`] does the same for a microphone, if there is one, in its [`Listener`].
//! - [`sweep`] holds what the front end found. A [`Sweep`] is a plain value that can also be built
//!   from a beat table of your own.
//! - [`estimators`] are pure functions from a sweep to an [`Estimate`], behind the [`Estimator`]
//!   trait. One that is not used costs no flash.
//! - [`check`] judges signal and result alike for every estimator. [`assess`] gives a [`Reading`]
//!   with a [`Verdict`], or a [`Refusal`] that says what to do next.
//! - [`bluetooth`] encodes either for the Bluetooth Blood Pressure Service.
//! - [`held`] and [`pulse_wave`] are experimental, and read a cuff that is held still: the pressures
//!   from its sounds, and the shape of its pulse.
//!
//! The feature `defmt` makes results, settings and errors loggable, and `serde` lets results be stored.
//!
//! This is not a certified medical device and has not been clinically validated.
#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(
    not(test),
    warn(
        clippy::expect_used,
        clippy::indexing_slicing,
        clippy::panic,
        clippy::unwrap_used
    )
)]

#[cfg(test)]
extern crate std;

pub mod bluetooth;
pub mod check;
mod error;
mod estimate;
pub mod estimators;
pub mod front_end;
pub mod held;
mod median;
pub mod pulse_wave;
mod reason;
mod reasons;
pub mod sound;
pub mod sweep;
mod units;

pub use check::{Limits, Reading, Verdict, assess};
pub use error::ConfigError;
pub use estimate::{Band, Basis, Estimate, Estimator};
pub use front_end::{Analyzer, Calibration, Config, Cycle, OscillationChannel, OscillationConfig};
pub use reason::{Reason, Refusal};
pub use reasons::Reasons;
pub use sound::{Listener, SoundConfig};
pub use sweep::{Beat, Direction, Regularity, SoundFrame, Sweep};
pub use units::{FixedMmHg, MmHg};
