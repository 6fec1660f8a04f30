//! The C ABI of `bp-core` and `bp-hal`. Its header is `include/bp.h`.
//!
//! | Folder | Functions |
//! |---|---|
//! | `measure` | `bp_pipeline_*` turns samples into a reading; `bp_estimator_*` chooses and tunes the rule; `bp_oscillation_*` sets up a second channel |
//! | `control` | `bp_controller_*` drives pump and valves a step at a time, as `bp_settings_*` says |
//! | `boundary` | Pointers, storage, statuses and texts, for both |
//!
//! The header is the interface. These items are public so that tests can call them as C does; from
//! Rust, use the two crates themselves.
//!
//! Numbers from C arrive as integers and are checked before they become Rust enums.
//!
//! # Safety
//!
//! One contract covers every function. A pointer may be null or misaligned, which is an error.
//! Otherwise it leads to an object of its type (an array of the stated length, or text that ends in
//! NUL) that overlaps no other argument and that nothing else uses during the call. Storage that has
//! been initialised is written by this library alone.
#![no_std]
#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(
    clippy::missing_safety_doc,
    reason = "the contract above is the same for all"
)]
#![warn(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::undocumented_unsafe_blocks,
    clippy::unwrap_used
)]

// A static library needs a panic handler. Under an operating system it is std's, which aborts.
#[cfg(not(target_os = "none"))]
extern crate std;

mod boundary;
mod control;
mod measure;

pub use boundary::{status::*, storage::*};
pub use control::{controller::*, fault::*, settings::*, step::*};
pub use measure::{
    estimator::*, held::*, microphone::*, oscillation::*, parameter::*, pipeline::*, profile::*,
    reading::*, reason::*,
};
