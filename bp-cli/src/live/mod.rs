//! The page of `bp live`: a bench for watching measurements, a trainer, and its history.
//!
//! ```text
//! sources (monitor, board, file, bulb) -> take (the analysis, as it goes) -> Desk <-> server <-> page
//! ```
//!
//! One thread, the [`Worker`], reads the sources. The server's handlers only touch the [`Desk`] and
//! the history, so no request can hold up the link to a monitor.

mod desk;
mod feed;
mod server;
mod sources;
mod take;
mod worker;

pub use desk::Desk;
pub use server::{Server, Trainer};
pub use sources::{Port, Subjects};
pub use worker::Worker;
