//! A run on a monitor at a serial port.

use std::fmt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use bp_hal::Event;
use bp_hal::link::{Command, Job};
use serde::Serialize;

use super::Measure;
use super::progress::Progress;
use super::record::Record;
use crate::link::{Client, LOST, LinkError, Losses, News, Rows, Wire};
use crate::output::ending::{Ending, deciding};
use crate::output::{Tenths, tenths, whole};

/// How long Ctrl-C may go unnoticed.
const GLANCE: Duration = Duration::from_millis(20);
/// The cuff counts as inflated above a twentieth of the limit: an adult's 15 mmHg.
const INFLATED_FRACTION: f32 = 0.05;

/// How often Ctrl-C has been pressed.
static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

/// Prints the result, and says whether there is one.
pub fn run(flags: &Measure, port: &str, record: Option<&Path>) -> Result<bool> {
    let order = &flags.order;
    order.check()?;
    let mut client = Client::new(Wire::open(port, flags.baud)?);
    let status = client.greet().with_context(|| {
        format!(
            "no monitor on {port} at {} baud; for a board that prints numbers, use `bp live`",
            flags.baud
        )
    })?;
    let job = order.job(status.highest)?;
    for (flag, command) in order.settings() {
        client.ask(command).context(flag)?;
    }
    let record = record.map(|path| Record::open(path, status.sound_hz > 0));
    ctrlc::set_handler(|| {
        INTERRUPTS.fetch_add(1, Ordering::Relaxed);
    })?;
    let mut run = Run {
        client,
        rows: Rows::new(status.sound_hz),
        record: record.transpose()?,
        progress: Progress::default(),
        events: Vec::new(),
        cuff: Cuff::new(INFLATED_FRACTION * status.highest.0),
    };

    let mut ended = Ok(());
    if order.self_test {
        ended = run.work(Job::SelfTest, None)?;
    }
    let passed = run
        .events
        .iter()
        .all(|(_, one)| *one == Event::SelfTestPassed);
    if ended.is_ok() && passed && INTERRUPTS.load(Ordering::Relaxed) == 0 {
        ended = run.work(job, order.cancel_after_s())?;
    }
    let document = run.finish(job, ended)?;
    flags.format.print(&document, || document.to_string())?;
    Ok(document.outcome.is_result())
}

struct Run {
    client: Client,
    rows: Rows,
    record: Option<Record>,
    progress: Progress,
    /// Each with its time in seconds.
    events: Vec<(f64, Event)>,
    cuff: Cuff,
}

impl Run {
    /// Runs one mode to its end, or until the link breaks, which is the inner error.
    fn work(&mut self, job: Job, longest_s: Option<f32>) -> Result<Result<(), LinkError>> {
        let mut link = self.client.ask(Command::Start(job)).map(drop);
        if let Err(error) = link
            && !error.is_fatal()
        {
            return Err(error).context("the monitor did not start");
        }
        let until_s = longest_s.map_or(f64::INFINITY, |s| self.cuff.time_s + f64::from(s));
        let mut cancelled = false;
        loop {
            if let Err(error) = self.take_news() {
                // If this fails too, the silence releases the cuff.
                let _ = self.client.ask(Command::Cancel);
                return Err(error);
            }
            // A second Ctrl-C does not wait for the cuff to empty.
            let interrupts = INTERRUPTS.load(Ordering::Relaxed);
            if link.is_err() || self.client.is_done() || (cancelled && interrupts > 1) {
                return Ok(link);
            }
            link = if !cancelled && (interrupts > 0 || self.cuff.time_s >= until_s) {
                cancelled = true;
                self.client.ask(Command::Cancel).map(drop)
            } else {
                self.client.listen(GLANCE)
            };
        }
    }

    fn take_news(&mut self) -> Result<()> {
        for news in self.client.news() {
            match news {
                News::Sample(time_s, tick) => {
                    self.progress.show(time_s, tick.phase, tick.pressure, None);
                    self.cuff.add(time_s, tick.pressure.0);
                    if let Some(record) = &mut self.record {
                        record.add(&self.rows.of(time_s, &tick))?;
                    }
                }
                News::Event(time_s, event) => {
                    Progress::show_event(time_s, event);
                    self.events.push((time_s, event));
                }
            }
        }
        Ok(())
    }

    fn finish(self, job: Job, ended: Result<(), LinkError>) -> Result<Document> {
        self.record.map_or(Ok(()), Record::finish)?;
        let (losses, end_s) = (self.client.losses(), self.cuff.time_s);
        let ending = |&(time_s, event): &(f64, Event)| Ending::new(time_s, event, None);
        let mut events: Vec<_> = self.events.iter().map(ending).collect();
        let decided = deciding(&self.events, |&(_, event)| event, job == Job::SelfTest).map(ending);
        let broken = match ended {
            Err(error) => Some(format!("{error}; {LOST}")),
            Ok(()) if losses.lost_events > 0 => Some("a result was lost on the line".to_owned()),
            Ok(()) if decided.is_none() => Some(format!("the run was given up; {LOST}")),
            Ok(()) => None,
        };
        events.extend(broken.map(|cause| Ending::link_lost(end_s, cause)));
        // Only an alarm matters more than a broken link.
        let outcome = match (decided, events.last()) {
            (Some(one), Some(last)) if one.is_alarm() || !last.is_link_lost() => one,
            (_, last) => last.context("the monitor reported nothing")?.clone(),
        };
        Ok(Document {
            outcome,
            peak_mmhg: tenths(self.cuff.peak),
            inflated_s: tenths(self.cuff.longest_inflated_s),
            final_mmhg: tenths(self.cuff.now),
            events,
            link: losses,
        })
    }
}

/// What the monitor's pressures show of the cuff, in mmHg and seconds.
#[derive(Default)]
struct Cuff {
    deflated: f32,
    time_s: f64,
    now: f32,
    peak: f32,
    last_deflated_s: f64,
    longest_inflated_s: f64,
}

impl Cuff {
    fn new(deflated: f32) -> Self {
        Self {
            deflated,
            ..Self::default()
        }
    }

    fn add(&mut self, time_s: f64, mmhg: f32) {
        (self.time_s, self.now, self.peak) = (time_s, mmhg, self.peak.max(mmhg));
        if mmhg <= self.deflated {
            self.last_deflated_s = time_s;
        }
        self.longest_inflated_s = self.longest_inflated_s.max(time_s - self.last_deflated_s);
    }
}

/// The pressures are the monitor's own, up to the last sample that arrived.
#[derive(Debug, Serialize)]
struct Document {
    #[serde(flatten)]
    outcome: Ending,
    peak_mmhg: Tenths,
    inflated_s: Tenths,
    final_mmhg: Tenths,
    events: Vec<Ending>,
    link: Losses,
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.events.iter().try_for_each(|event| event.fmt(f))?;
        let (peak, inflated_s, last) = (whole(self.peak_mmhg), self.inflated_s, self.final_mmhg);
        writeln!(
            f,
            "cuff: peak {peak} mmHg, inflated for {inflated_s} s, last seen at {last} mmHg"
        )?;
        if self.link != Losses::default() {
            writeln!(f, "link: {}", self.link)?;
        }
        Ok(())
    }
}
