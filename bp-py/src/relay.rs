//! Runs Rust on a thread of its own, and brings whatever needs Python back to the caller's thread.
//!
//! The caller's thread only waits, without the GIL. It runs the user's estimators itself, so that
//! their exceptions, a debugger and Ctrl-C work as in any other call. When it raises, it stops
//! listening; the work's next request then fails, and that ends the work.

use std::panic;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use anyhow::anyhow;
use bp_cli::library::{Columns, Own, Watcher, columns};
use bp_core::sweep::Envelope;
use bp_core::{Basis, Beat, Estimate, Estimator, MmHg, Reason, Refusal, Sweep};
use pyo3::prelude::*;

use crate::convert::{exception, table};

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

/// Something to do with the host, which is `nibp._host.Host`.
type Request = Box<dyn FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send>;

/// The work's way to the host.
#[derive(Clone)]
pub struct Relay {
    requests: Sender<Request>,
    /// The names of the host's estimators.
    names: Vec<String>,
}

/// Does `work`, and serves its requests until it is done or one of them raises.
pub fn relayed<T: Send + 'static>(
    host: &Bound<'_, PyAny>,
    work: impl FnOnce(&Relay) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (requests, mut inbox) = mpsc::channel();
    let names = host.getattr("names")?.extract()?;
    let worker = thread::Builder::new().spawn(move || work(&Relay { requests, names }))?;
    loop {
        let inbox = &mut inbox;
        match host.py().detach(move || inbox.recv_timeout(PATIENCE)) {
            Ok(request) => request(host)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        host.py().check_signals()?;
    }
    let result = worker.join();
    result
        .unwrap_or_else(|bug| panic::resume_unwind(bug))
        .map_err(exception)
}

impl Relay {
    /// The host's estimators.
    pub fn own(&self) -> Vec<Own> {
        let own = |(at, name): (usize, &String)| Own {
            name: name.clone(),
            estimator: Arc::new(self.function(at, Vec::new())),
        };
        self.names.iter().enumerate().map(own).collect()
    }

    /// The host's estimator in position `at`, with `values` for its parameters.
    pub fn function(&self, at: usize, values: Vec<f32>) -> Function {
        let relay = self.clone();
        Function { relay, at, values }
    }

    fn send(
        &self,
        request: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send + 'static,
    ) -> anyhow::Result<()> {
        let sent = self.requests.send(Box::new(request));
        sent.map_err(|_| anyhow!("the caller has stopped"))
    }
}

impl Watcher for Relay {
    fn note(&self, note: &str) {
        let note = note.to_owned();
        // A caller that has stopped needs no notes.
        let _ = self.send(move |host| host.call_method1("note", (note,)).map(drop));
    }

    fn progress(&self, task: &str, done: u64, total: Option<u64>) -> anyhow::Result<()> {
        let arguments = (task.to_owned(), done, total);
        self.send(move |host| host.call_method1("progress", arguments).map(drop))
    }
}

/// A Python function as an estimator.
pub struct Function {
    relay: Relay,
    at: usize,
    values: Vec<f32>,
}

impl Estimator for Function {
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let (at, values) = (self.at, self.values.clone());
        let accepted: Vec<Beat> = sweep.beats().copied().collect();
        let beats = columns::beats(&accepted, 0.0);
        let envelope = columns::envelope(Envelope::smoothed(sweep).points());
        let sound: Option<Columns> = sweep.frames().map(|frames| columns::sound(frames, 0.0));
        let (direction, pulse_bpm) = (sweep.direction().name(), sweep.pulse_bpm());

        let (answer, answered) = mpsc::sync_channel(1);
        let sent = self.relay.send(move |host| {
            let py = host.py();
            let sound = sound.map(|sound| table(py, sound)).transpose()?;
            let (beats, envelope) = (table(py, beats)?, table(py, envelope)?);
            let arguments = (at, values, beats, envelope, sound, direction, pulse_bpm);
            let pressures: Option<[f32; 3]> =
                host.call_method1("estimate", arguments)?.extract()?;
            // This thread's partner is waiting for it, so it cannot fail.
            let _ = answer.send(pressures);
            Ok(())
        });
        // If the function raised, nothing is answered, and nobody will see this refusal.
        let pressures = sent.ok().and_then(|()| answered.recv().ok()).flatten();
        let [systolic, diastolic, mean] = pressures.ok_or(Reason::NoFit)?.map(MmHg);
        Ok(Estimate::new(systolic, diastolic, mean))
    }

    fn basis(&self) -> Basis {
        Basis::Both
    }
}
