//! A runner, whatever it is built from.

use bp_core::{Estimator, MmHg};
use bp_hal::link::Monitor;
use bp_hal::parts::{Clock, Outputs, PressureSensor};
use bp_hal::runner::{Hearing, Redundancy};
use bp_hal::safety::Guard;
use bp_hal::{Runner, Tick};

/// The rest of what a main loop calls. The methods are the runner's own.
pub(super) trait Running: Monitor {
    fn wait_us(&mut self) -> u32;
    fn poll(&mut self) -> Tick;
    fn zero(&self) -> MmHg;
}

impl<O: Outputs, S: PressureSensor, C: Clock, H: Hearing, E: Estimator, G: Guard, R: Redundancy>
    Running for Runner<O, S, C, H, E, G, R>
{
    fn wait_us(&mut self) -> u32 {
        self.wait_us()
    }

    fn poll(&mut self) -> Tick {
        self.poll()
    }

    fn zero(&self) -> MmHg {
        self.controller().zero()
    }
}
