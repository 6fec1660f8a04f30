//! `bp measure`: one mode of a monitor, on the virtual rig or at a serial port.

mod connected;
mod document;
mod hardware;
mod order;
mod page;
mod part;
mod progress;
mod record;
mod rig;
mod simulated;

use std::path::PathBuf;

use anyhow::Result;
use bp_sim::FaultKind;
use clap::Args;
use serde_json::json;

use super::status::Status;
use crate::flags::{Format, ReportOption};
use crate::link::BAUD;
use crate::output::keep_off_stdout;
use hardware::list_parts;
use order::Order;
pub use progress::Progress;
pub use rig::Rig;

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Measure {
    /// Use the virtual rig
    #[arg(long, required_unless_present_any = ["port", "list_faults", "list_parts"])]
    simulate: bool,

    /// Use the monitor at this serial port, such as the one that `bp device` prints
    #[arg(
        long,
        value_name = "PATH",
        conflicts_with_all = Rig::FLAGS,
        conflicts_with_all = ["simulate", "patient", "real_time", "idle", "report", "list_faults", "list_parts"]
    )]
    port: Option<String>,

    /// The port's speed
    #[arg(long, value_name = "N", default_value_t = BAUD, conflicts_with = "simulate")]
    baud: u32,

    /// Also write the sensor's samples as `time_s,cuff_mmhg[,sound]`, which `bp analyze` reads
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,

    /// The same as --record
    #[arg(long, value_name = "FILE", conflicts_with = "record")]
    trace: Option<PathBuf>,

    /// Simulate no faster than a real measurement goes
    #[arg(long)]
    real_time: bool,

    #[command(flatten)]
    format: Format,

    /// List the faults instead, one name a line
    #[arg(long, conflicts_with_all = ["fault", "record", "trace", "report"])]
    list_faults: bool,

    /// List the parts instead, with their units, defaults and ranges
    #[arg(long, conflicts_with_all = ["hardware", "part", "list_faults", "fault", "record", "trace", "report"])]
    list_parts: bool,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    order: Order,

    #[command(flatten)]
    rig: Rig,
}

impl Measure {
    pub fn run(self) -> Result<Status> {
        if self.list_faults {
            list_faults(&self.format)?;
            return Ok(Status::Done);
        }
        if self.list_parts {
            list_parts(&self.rig.draw.case(), &self.format)?;
            return Ok(Status::Done);
        }
        let record = self.record.as_deref().or(self.trace.as_deref());
        if let Some(path) = record {
            keep_off_stdout(
                if self.trace.is_some() {
                    "--trace"
                } else {
                    "--record"
                },
                path,
            )?;
        }
        let has_result = match &self.port {
            Some(port) => connected::run(&self, port, record)?,
            None => simulated::run(&self, record)?,
        };
        Ok(if has_result {
            Status::Done
        } else {
            Status::NoReading
        })
    }
}

const CANNOT: &str = "cannot simulate this subject";

fn list_faults(format: &Format) -> Result<()> {
    let entry = |kind: &FaultKind| json!({"name": kind.name(), "summary": kind.summary()});
    let faults: Vec<_> = FaultKind::ALL.iter().map(entry).collect();
    format.print(&json!({"faults": faults}), || {
        let line = |kind: &FaultKind| format!("{}\n", kind.name());
        FaultKind::ALL.iter().map(line).collect()
    })
}
