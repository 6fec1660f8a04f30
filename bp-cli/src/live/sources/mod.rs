//! Where a take's samples come from.

mod board;
mod bulb;
mod monitor;
mod paced;
mod port;

pub use bulb::{Bulb, Subjects};
pub use paced::Paced;
pub use port::{Hardware, Port};
