//! What must happen after a start before a button or a host may measure.

use bp_hal::control::{Busy, NotManual};
use bp_hal::link::{Denial, Job, Monitor};
use bp_hal::{Demand, Fault, Mode, Settings};

#[derive(Clone, Copy, PartialEq)]
pub enum Readiness {
    /// By the watchdog. Even the self-test waits for a button, or a program that keeps crashing
    /// would keep pumping. A host cannot stand in for the button: its requests may be the cause.
    Restarted,
    Untested,
    /// The self-test has passed. If a later one fails, the controller repeats it before each mode.
    Tested,
}

/// The runner, as a host may use it.
pub struct Gate<M> {
    pub runner: M,
    pub readiness: Readiness,
}

impl<M: Monitor> Monitor for Gate<M> {
    fn admit(&self, job: Job) -> Result<(), Denial> {
        match self.readiness {
            Readiness::Restarted => Err(Denial::NeedsButton),
            Readiness::Untested if job != Job::SelfTest => Err(Denial::NotTested),
            _ => Ok(()),
        }
    }

    fn start(&mut self, mode: Mode) -> Result<(), Busy> {
        self.runner.start(mode)
    }

    fn cancel(&mut self) {
        self.runner.cancel();
    }

    fn drive(&mut self, demand: Demand) -> Result<(), NotManual> {
        self.runner.drive(demand)
    }

    fn set_settings(&mut self, settings: Settings) -> Result<(), Busy> {
        self.runner.set_settings(settings)
    }

    fn settings(&self) -> &Settings {
        self.runner.settings()
    }

    fn is_busy(&self) -> bool {
        self.runner.is_busy()
    }

    fn alarm(&self) -> Option<Fault> {
        self.runner.alarm()
    }
}
