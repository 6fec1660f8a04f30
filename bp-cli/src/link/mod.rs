//! The host's side of the serial protocol, and a simulated monitor for the other side.
//!
//! ```text
//! serial port, or a simulated monitor -> Wire (bytes) -> Client (samples, events) -> Rows (a recording)
//! ```

mod client;
mod rows;
mod simulated;
mod wire;

pub use client::{Client, LinkError, Losses, News};
pub use rows::Rows;
pub use simulated::serve;
pub use wire::Wire;

/// The speed of a port, where no flag gives it.
pub const BAUD: u32 = 115_200;
/// What to tell the user when a link has broken.
pub const LOST: &str = "the monitor releases the cuff by itself within seconds: check that it has";
