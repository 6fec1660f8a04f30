//! Runs samples through the core, as firmware does, and collects what each cycle gave.
//!
//! ```text
//! file -> Analyst -> Stretch (the core) -> Ended -> Measurement, with its Stages and RatioGrid
//! ```

mod analyst;
mod curve;
mod file;
mod history;
mod measurement;
mod method;
mod ratios;
mod recording;
mod second;
mod sensor;
mod source;
mod stages;
mod stretch;

pub use analyst::Analyst;
pub use curve::Curve;
pub use measurement::{Held, Measurement, Pulse, verdict};
pub use method::{Detail, Method, Own};
pub use ratios::RatioGrid;
pub use recording::{Analysis, Gap};
pub use source::Source;
pub use stages::Stages;
pub use stretch::Ended;
