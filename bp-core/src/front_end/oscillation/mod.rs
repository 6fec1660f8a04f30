//! The second channel of a two-channel board: the cuff's pulses, high-passed and amplified.
//!
//! ```text
//! each sample    resample to 50 Hz
//! each tick      window -> polarity, release -> find upstrokes -> rails -> beat table
//! on request     scale the pulses, set them on the cuff channel's ramp, and review them as usual
//! ```
//!
//! The two channels are not added into one stream, because the gain, the rails and the cuff
//! channel's lag show only when the sweep is over.

mod beats;
mod channel;
mod config;
mod polarity;
mod rails;
mod release;
mod resample;
mod window;

pub use channel::OscillationChannel;
pub use config::{OscillationConfig, Polarity};
