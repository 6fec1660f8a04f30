//! A run on the virtual rig.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use bp_bench::SIMULATED_NOTICE;
use bp_bench::closed_loop::Moment;
use bp_sim::Injection;

use super::document::Document;
use super::progress::Progress;
use super::{CANNOT, Measure, page};
use crate::output::{self, Destination};

/// Prints the result, and says whether there is one.
pub fn run(flags: &Measure, trace: Option<&Path>) -> Result<bool> {
    let Measure { rig, order, .. } = flags;
    let setup = order.plan(rig.setup(order)?)?;
    let injection = rig.injection(&setup, order.idles())?;
    let setup = injection.map_or(setup, |fault| setup.with_fault(fault));

    let report = flags.report.open(trace)?;
    let mut moments = Vec::new();
    let trace = trace.map(Destination::create).transpose()?;
    let mut watcher = Watcher::new(injection, trace, flags.real_time);
    let run = setup
        .watch(|moment| {
            watcher.show(moment);
            moments.extend(report.is_some().then_some(*moment));
        })
        .context(CANNOT)?;
    watcher.finish()?;

    let document = Document::new(&setup, &run, injection).context(CANNOT)?;
    if let Some(report) = report {
        report.finish(&page::of(&document, &moments, rig.patient())?)?;
    }
    if flags.format.json {
        output::print_json(&document)?;
    } else {
        output::print(&document.to_string())?;
        output::tell("note", SIMULATED_NOTICE);
    }
    Ok(document.has_result())
}

/// Shows, paces and saves the ticks.
struct Watcher {
    progress: Progress,
    /// The fault, until it has been announced.
    coming: Option<Injection>,
    /// The file, or why it could not be written.
    trace: Result<Option<Destination>>,
    started: Option<Instant>,
}

impl Watcher {
    fn new(coming: Option<Injection>, trace: Option<Destination>, real_time: bool) -> Self {
        let mut watcher = Self {
            progress: Progress::default(),
            coming,
            trace: Ok(trace),
            started: real_time.then(Instant::now),
        };
        watcher.save(format_args!("time_s,cuff_mmhg"));
        watcher
    }

    fn show(&mut self, moment: &Moment) {
        let time_s = moment.time_s;
        if let Some(started) = self.started {
            thread::sleep(Duration::from_secs_f64(time_s).saturating_sub(started.elapsed()));
        }
        if let Some(fault) = self
            .coming
            .take_if(|fault| f64::from(fault.at_s()) <= time_s)
        {
            output::tell("injected", fault);
        }
        self.progress
            .show(time_s, moment.phase, moment.pressure, moment.event);
        if let Some(sensed) = moment.sensed {
            self.save(format_args!("{time_s:.3},{:.3}", sensed.0));
        }
    }

    fn save(&mut self, row: std::fmt::Arguments<'_>) {
        if let Ok(Some(trace)) = &mut self.trace
            && let Err(error) = trace.write(|out| writeln!(out, "{row}"))
        {
            self.trace = Err(error);
        }
    }

    fn finish(self) -> Result<()> {
        if let Some(fault) = self.coming {
            output::tell("note", format_args!("the run ended before {fault}"));
        }
        self.trace?.map_or(Ok(()), Destination::finish)
    }
}
