//! What a server needs of the monitor that it serves.

use bp_core::Estimator;

use super::message::{Denial, Job};
use crate::control::{Busy, Controller, Mode, NotManual, Settings};
use crate::demand::Demand;
use crate::fault::Fault;
use crate::parts::{Clock, Outputs};
use crate::runner::{Hearing, Redundancy, Runner};
use crate::safety::Guard;

/// A [`Runner`] or a [`Controller`], whose methods these are. Wrap one to refuse some jobs.
pub trait Monitor {
    /// Whether a host may start `job` now. A runner and a controller admit every one.
    fn admit(&self, _job: Job) -> Result<(), Denial> {
        Ok(())
    }
    /// See [`Controller::start`].
    fn start(&mut self, mode: Mode) -> Result<(), Busy>;
    /// See [`Controller::cancel`].
    fn cancel(&mut self);
    /// See [`Controller::drive`].
    fn drive(&mut self, demand: Demand) -> Result<(), NotManual>;
    /// See [`Controller::set_settings`].
    fn set_settings(&mut self, settings: Settings) -> Result<(), Busy>;
    /// See [`Controller::settings`].
    fn settings(&self) -> &Settings;
    /// See [`Controller::is_busy`].
    fn is_busy(&self) -> bool;
    /// See [`Controller::alarm`].
    fn alarm(&self) -> Option<Fault>;
}

/// The methods that a runner and a controller have under the same names.
macro_rules! same_methods {
    () => {
        fn start(&mut self, mode: Mode) -> Result<(), Busy> {
            self.start(mode)
        }

        fn cancel(&mut self) {
            self.cancel();
        }

        fn drive(&mut self, demand: Demand) -> Result<(), NotManual> {
            self.drive(demand)
        }

        fn set_settings(&mut self, settings: Settings) -> Result<(), Busy> {
            self.set_settings(settings)
        }

        fn is_busy(&self) -> bool {
            self.is_busy()
        }
    };
}

impl<E: Estimator, G: Guard> Monitor for Controller<E, G> {
    same_methods!();

    fn settings(&self) -> &Settings {
        self.settings()
    }

    fn alarm(&self) -> Option<Fault> {
        self.alarm()
    }
}

impl<O: Outputs, S, C: Clock, H: Hearing, E: Estimator, G: Guard, R: Redundancy> Monitor
    for Runner<O, S, C, H, E, G, R>
{
    same_methods!();

    fn settings(&self) -> &Settings {
        self.controller().settings()
    }

    fn alarm(&self) -> Option<Fault> {
        self.controller().alarm()
    }
}
