//! The person: arterial pressure against time.

mod beats;
mod contour;
mod heart;
mod replay;
mod settings;
mod synthetic;

pub(crate) use heart::{Blood, Heart};
pub use replay::Waveform;
pub use settings::{Rhythm, Subject};
