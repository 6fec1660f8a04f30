//! The serial protocol. `bp-cli`'s tests run it against the simulated arm.

mod frames;
mod server;
