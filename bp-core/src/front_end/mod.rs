//! From samples to a [`Sweep`](crate::Sweep), in integers and in bounded time.
//!
//! ```text
//! each sample    despike -> resample to 50 Hz
//! each tick      low-pass and trend -> follow the zero and the cycle -> find upstrokes -> beat table
//! on request     review: choose the sweep, reject what is no beat, take the ramp out of the heights
//! ```
//!
//! [`Analyzer`] joins the stages, and a [`Watcher`] sees the signals between them. An
//! [`OscillationChannel`] finds the beats in a two-channel board's amplified signal instead.

mod analyzer;
mod ceiling;
pub(crate) mod clock;
mod config;
mod cycle;
pub(crate) mod despike;
mod level;
mod oscillation;
mod polarity;
pub(crate) mod resample;
mod review;
mod sensor;
mod table;
mod ticker;
mod trace;
mod unrest;
mod upstroke;
mod watch;
mod zero;

pub use analyzer::{Analyzer, LONGEST_GAP_US};
pub use config::{Calibration, Config};
pub use cycle::{Cycle, LOWEST_PEAK};
pub use oscillation::{OscillationChannel, OscillationConfig, Polarity};
pub use ticker::REPORTED_GAP_US;
pub use watch::{Signals, Watcher};
