//! What the front end hands to an estimator: the beats of one slow pass of the cuff pressure.

pub(crate) mod beat;
mod changes;
mod disorder;
mod envelope;
mod following;
mod frame;
pub(crate) mod heartbeats;
mod kept;
mod movement;
mod pass;
mod period;
mod rhythm;
mod sensor;
mod timing;

pub use beat::{Beat, BeatKind};
pub use disorder::Disorder;
pub use envelope::{Envelope, Point};
pub use frame::SoundFrame;
pub(crate) use frame::Tap;
pub use kept::KeptSweep;
pub use pass::{Direction, Sweep};
pub(crate) use period::Period;
pub use rhythm::Regularity;
pub use sensor::Zero;
pub(crate) use sensor::{Ceiling, Polarity, SensorState};
