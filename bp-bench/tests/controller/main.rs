//! The controller on the simulator: its modes and methods, and faults.

mod bench;
mod faults;
mod handing_on;
mod hardware;
mod hazards;
mod held;
mod modes;
mod self_test;
mod sweeps;
