//! The controller: time and pressure in, demands and events out.
//!
//! ```text
//! Controller   rest -> zero -> a task -> release, under the supervisor   controller, schedule, zero, release
//! Cycle        inflate -> settle -> sweep, as far as the pulses ask      cycle, judge, skip, small_cuff
//!              or holds in place of the sweep                            cycle::held
//! Tests        of the equipment                                          self_test, leak_test, hose_check
//! Pump         bursts, or a steady rate                                  fill, regulator
//! Valve        a steady rate, or steps                                   bleed, regulator, stairs, feed
//! ```

mod bleed;
mod controller;
mod cycle;
mod event;
mod feed;
mod fill;
mod hose_check;
mod judge;
mod leak_test;
mod mode;
mod regulator;
mod release;
mod schedule;
mod self_test;
mod sensed;
mod settings;
mod skip;
mod small_cuff;
mod stairs;
mod timekeeper;
mod zero;

pub use controller::{Busy, Controller, NotManual, Step};
pub use event::{Event, Measurement, Phase};
pub use mode::Mode;
pub use settings::{Method, Settings, Target};
