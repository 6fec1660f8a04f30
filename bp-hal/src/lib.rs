//! Drives a cuff through a whole measurement, and releases it whatever goes wrong. No heap, no
//! `unsafe`, no panic.
//!
//! ```text
//! sensors -> Sense -> Controller -> Supervisor -> Demand -> parts
//! '------------------------- runner ---------------------------'
//! ```
//!
//! Each layer can be used without the others.
//!
//! - [`parts`] has small traits for pump, valve, sensor, microphone and clock, and adapters from
//!   embedded-hal pins and PWM channels.
//! - [`sensors`] has drivers for common pressure sensors, with zeroing and calibration.
//! - [`control`] has the [`Controller`], which does no I/O: time and pressure go in, and a
//!   [`Demand`] and [`Event`]s come out.
//! - [`safety`] has the [`Supervisor`], which has the last word on every demand.
//! - [`runner`] has the [`Runner`], which joins all of these in a superloop, a blocking call or a
//!   future.
//! - `link`, behind the feature of that name, lets a host work the monitor over a serial line.
//!
//! ```
//! use bp_hal::parts::{Clock, Outputs, PressureSensor};
//! use bp_hal::{Event, Mode, Runner};
//!
//! /// One pass of the main loop. Call it between measurements too: an alarm can come at any time.
//! fn step(
//!     runner: &mut Runner<impl Outputs, impl PressureSensor, impl Clock>,
//!     feed_watchdog: impl FnOnce(),
//!     button_pressed: impl FnOnce() -> bool,
//! ) -> Option<Event> {
//!     if runner.wait_us() > 0 {
//!         return None;
//!     }
//!     // The button starts a reading, or stops the mode that is running.
//!     if button_pressed() && runner.start(Mode::SINGLE).is_err() {
//!         runner.cancel();
//!     }
//!     let tick = runner.poll();
//!     feed_watchdog();
//!     tick.event
//! }
//! ```
//!
//! The manual's `docs/rust.md` builds a runner from pins, and tests them at power-on. The features
//! `defmt` and `serde` are as in `bp-core`.
//!
//! Keep one runner for as long as the monitor is on: its supervisor remembers the arm's rest.
//!
//! Nothing here has run on hardware.
//! The limits are modelled on IEC 80601-2-30 as we recall it, and are unverified. Software cannot
//! protect against its own processor: a monitor also needs an independent limit in hardware.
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

pub mod control;
mod demand;
mod extremes;
mod fault;
#[cfg(feature = "link")]
pub mod link;
pub mod parts;
pub mod runner;
pub mod safety;
mod sense;
pub mod sensors;

pub use control::{Controller, Event, Measurement, Mode, Phase, Settings, Step};
pub use demand::{Demand, Duty};
pub use fault::Fault;
pub use runner::{Command, Runner, Tick};
pub use safety::{SafetyLimits, Supervisor};
pub use sense::Sense;
