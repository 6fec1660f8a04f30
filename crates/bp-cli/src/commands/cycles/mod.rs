//! `bp cycles`: what the library costs on each kind of microcontroller.

mod document;
mod tables;

use std::path::PathBuf;

use anyhow::Result;
use bp_bench::target::{Firmware, Image, Target, Workload};
use bp_core::estimators::Builtin;
use clap::Args;
use serde_json::json;

use super::status::Status;
use crate::flags::EstimatorNames;
use crate::flags::names::{self, ALL};
use crate::output::{self, Destination, tenths};

#[derive(Debug, Args)]
pub struct Cycles {
    /// The chip, or several separated by commas
    #[arg(
        long = "target",
        value_name = "NAME",
        value_delimiter = ',',
        default_value = ALL,
        value_parser = names::or_all::<Target>(),
    )]
    targets: Vec<String>,

    #[command(flatten)]
    estimators: EstimatorNames,

    /// Leave out the microphone, unless the estimator needs one; several times quicker
    #[arg(long)]
    cuff_only: bool,

    /// Instead, run the controller and a simulated arm on the chip, and compare with the host
    #[arg(long, conflicts_with_all = ["estimators", "cuff_only", "markdown"])]
    closed_loop: bool,

    /// Instead, write the 40 s measurement for the firmware to read on a real board
    #[arg(long, value_name = "FILE", conflicts_with_all = ["targets", "estimators", "closed_loop", "json", "markdown"])]
    write_samples: Option<PathBuf>,

    /// Print one JSON document
    #[arg(long)]
    json: bool,

    /// Print the tables as Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,

    /// Also write the tables to a file, as Markdown
    #[arg(long, value_name = "FILE", conflicts_with_all = ["closed_loop", "write_samples"])]
    tables: Option<PathBuf>,
}

impl Cycles {
    pub fn run(self) -> Result<Status> {
        if let Some(path) = &self.write_samples {
            Destination::put(path, Workload::typical(!self.cuff_only)?.to_bytes())?;
            return Ok(Status::Done);
        }
        let firmware = Firmware::find()?;
        let targets = names::chosen::<Target>(&self.targets);
        // All at once, so that a missing tool does not come to light minutes later.
        for &target in &targets {
            firmware.check_tools(target)?;
        }
        if self.closed_loop {
            return self.close_loops(&firmware, &targets);
        }
        let images = self.images();
        let mut results = Vec::new();
        for target in targets {
            output::tell("building and running", target.name);
            results.push((target, firmware.measure(target, &images)?));
        }
        if self.json {
            output::print_json(&document::of(&results))?;
        } else {
            output::print(&tables::of(&results, self.markdown))?;
        }
        if let Some(path) = &self.tables {
            Destination::put(path, tables::of(&results, true))?;
        }
        Ok(Status::Done)
    }

    /// The default estimator first, if it is chosen, and each on the cuff before with a microphone.
    fn images(&self) -> Vec<Image> {
        let mut estimators = self.estimators.chosen();
        estimators.sort_by_key(|&one| one != Builtin::default());
        let most = if self.cuff_only { 1 } else { usize::MAX };
        let of = |estimator: Builtin| {
            let images = Image::all().into_iter();
            images
                .filter(move |image| image.estimator() == estimator.name())
                .take(most)
        };
        estimators.into_iter().flat_map(of).collect()
    }

    fn close_loops(&self, firmware: &Firmware, targets: &[Target]) -> Result<Status> {
        let mut documents = Vec::new();
        for &target in targets {
            output::tell("building and running", target.name);
            let run = firmware.closed_loop(target)?;
            let (systolic, diastolic) = (
                tenths(run.reading.systolic.0),
                tenths(run.reading.diastolic.0),
            );
            let left = tenths(run.final_pressure.0);
            if !self.json {
                output::print(&format!(
                    "{}: simulated {systolic}/{diastolic} mmHg, {:.3} from the host's; \
                     cuff released to {left} mmHg\n",
                    target.name, run.host_difference.0
                ))?;
            }
            documents.push(json!({
                "name": target.name,
                "systolic": systolic,
                "diastolic": diastolic,
                "host_difference_mmhg": run.host_difference.0,
                "final_mmhg": left,
            }));
        }
        if self.json {
            output::print_json(&json!({ "targets": documents }))?;
        }
        Ok(Status::Done)
    }
}
