//! A serial protocol between a monitor and a host, such as a PC that runs `bp measure --port`.
//! It needs the feature `link`. The manual's `docs/serial.md` gives the bytes, for other hosts.
//!
//! ```text
//! host -- Request --> Decoder --> Server --> Monitor (a Runner or a Controller)
//!      <-- Report --- Frame <---- Server <-- Tick
//! ```
//!
//! The host asks, and the supervisor still has the last word: no request changes a safety limit.
//! A mode that a host has started is cancelled when that host goes silent.
//!
//! ```
//! use bp_hal::link::Server;
//! use bp_hal::parts::{Clock, Outputs, PressureSensor};
//! use bp_hal::Runner;
//!
//! /// One pass of the main loop. Neither `receive` nor `send` may wait; `send` says whether it could.
//! fn step(
//!     runner: &mut Runner<impl Outputs, impl PressureSensor, impl Clock>,
//!     server: &mut Server,
//!     receive: impl FnOnce() -> Option<u8>,
//!     send: impl FnOnce(u8) -> bool,
//! ) {
//!     if let Some(byte) = receive() {
//!         server.receive(byte, runner);
//!     }
//!     if server.unsent().first().is_some_and(|&byte| send(byte)) {
//!         server.mark_sent(1);
//!     }
//!     if runner.wait_us() == 0 {
//!         let tick = runner.poll();
//!         server.tick(&tick, &[], runner);
//!     }
//! }
//! ```

mod frame;
mod message;
mod monitor;
mod server;
mod settings;

pub use frame::{Decoder, Frame, FrameError, LONGEST_FRAME, Message, VERSION};
pub use message::{Command, Denial, Job, MOST_SOUNDS, Report, Request, Sample, Status};
pub use monitor::Monitor;
pub use server::Server;
