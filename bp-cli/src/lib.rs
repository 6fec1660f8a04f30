//! The `bp` command: files in; tables, JSON and reports out. All signal processing is `bp-core`'s,
//! the simulation `bp-sim`'s and the statistics `bp-bench`'s.
//!
//! ```text
//! bp-io (samples) -> analysis (measurements) -> output (text, JSON, pages, files)
//! ```
//!
//! Each of those knows only the ones before it. `commands` join them, and `flags` holds the flags
//! that several commands share. `history` grades and keeps a trainee's attempts, and `link`
//! talks to a monitor at a serial port. `live` serves the page that uses both.
//! [`library`] offers the commands as functions, for Python.

mod analysis;
mod commands;
mod flags;
mod history;
pub mod library;
mod link;
mod live;
mod output;

use std::process::ExitCode;

use clap::Parser;

use commands::{Cli, Status};

/// Runs the command that the program's arguments name.
pub fn main() -> ExitCode {
    let status = Cli::parse().run().unwrap_or_else(|error| {
        output::tell("error", format_args!("{error:#}"));
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
