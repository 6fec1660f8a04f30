//! The subcommands, each in a file or a folder of its own.

pub mod analyze;
pub mod calibrate;
pub mod compare;
mod completions;
mod cycles;
mod device;
pub mod estimators;
mod grade;
mod history;
mod live;
mod measure;
pub mod simulate;
mod status;
pub mod validate;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

pub use status::Status;

const EXAMPLES: &str = "\
Examples:
  bp compare                               rank the estimators on simulated subjects
  bp simulate -o arm.csv                   make a recording to try
  bp analyze arm.csv --report arm.html     read it, and show every stage
  bp cycles --target cortex-m0plus         count what it costs on a chip";

/// Blood pressure from cuff recordings. This is not a medical device.
#[derive(Debug, Parser)]
#[command(name = "bp", version, after_help = format!("{EXAMPLES}\n\n{}", Status::HELP))]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Readings from a recording, one measurement for each cuff cycle
    #[command(after_help = Status::HELP)]
    Analyze(analyze::Analyze),
    /// The estimators, their parameters and sources
    Estimators(estimators::Estimators),
    /// A synthetic recording, and its true pressures
    Simulate(simulate::Simulate),
    /// The estimators ranked on a synthetic cohort
    #[command(after_help = Status::HELP)]
    Compare(compare::Compare),
    /// Agreement with reference readings, by each validation protocol
    #[command(after_help = Status::HELP)]
    Validate(validate::Validate),
    /// The parameters that fit a cohort or a study best, cross-validated by subject
    #[command(after_help = calibrate::STATUS)]
    Calibrate(calibrate::Calibrate),
    /// A measurement on a simulated arm, with a fault if you like, or on a connected monitor
    #[command(after_help = Status::HELP)]
    Measure(measure::Measure),
    /// A simulated monitor on a serial port, whose path is the first line printed
    Device(device::Device),
    /// A local page that shows a measurement as it happens, and trains the use of bulb and stethoscope
    Live(live::Live),
    /// Instructions, clock cycles and memory on each kind of microcontroller, under QEMU
    #[command(after_help = cycles::NEEDS)]
    Cycles(cycles::Cycles),
    /// A trainee's reading and deflation speed, graded against the recording
    #[command(after_help = Status::HELP)]
    Grade(grade::Grade),
    /// The trainees' kept attempts, and their progress
    History(history::HistoryCommand),
    /// A script with which a shell completes commands, flags and names
    #[command(after_help = completions::USE)]
    Completions(completions::Completions),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        match self.command {
            Command::Analyze(command) => command.run(),
            Command::Estimators(command) => command.run(),
            Command::Simulate(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Validate(command) => command.run(),
            Command::Calibrate(command) => command.run(),
            Command::Measure(command) => command.run(),
            Command::Device(command) => command.run(),
            Command::Live(command) => command.run(),
            Command::Cycles(command) => command.run(),
            Command::Grade(command) => command.run(),
            Command::History(command) => command.run(),
            Command::Completions(command) => command.run(Self::command()),
        }
    }
}
