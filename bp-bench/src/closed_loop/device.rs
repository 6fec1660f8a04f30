//! A simulated monitor that a host works over the serial protocol.

use std::cell::RefCell;
use std::fmt;

use bp_core::ConfigError;
use bp_hal::link::Server;
use bp_sim::{Board, Injection};

use super::observer::Observer;
use super::run::Moment;
use super::running::Running;

/// What [`Setup::serve`](super::Setup::serve) lends out. Its time passes only as it is ticked.
pub struct Device<'s, 'a> {
    pub(super) board: &'s Board<'a>,
    pub(super) runner: &'s mut dyn Running,
    pub(super) server: Server,
    pub(super) observer: Observer<'s, 'a>,
    /// The microphone's samples since the last tick.
    pub(super) sounds: &'s RefCell<Vec<i16>>,
    /// The fault, until the first mode has started.
    pub(super) fault: Option<Injection>,
}

impl Device<'_, '_> {
    /// Takes the bytes that the host has sent, makes one tick, and adds the answers to `to_host`.
    pub fn tick(&mut self, from_host: &[u8], to_host: &mut Vec<u8>) -> Result<Moment, ConfigError> {
        for &byte in from_host {
            self.server.receive(byte, self.runner);
            self.drain(to_host);
        }
        if let Some(fault) = self.fault.take_if(|_| self.runner.is_busy()) {
            let now_s = self.board.time_us() as f32 / 1e6;
            let from_now = Injection::new(fault.defect(), now_s + fault.at_s())?;
            self.board.inject(from_now);
        }
        let (tick, moment) = self.observer.tick(self.runner);
        self.server.tick(&tick, &self.sounds.take(), self.runner);
        self.drain(to_host);
        Ok(moment)
    }

    /// Whether a host is keeping the link alive.
    pub const fn has_host(&self) -> bool {
        self.server.has_host()
    }

    fn drain(&mut self, to_host: &mut Vec<u8>) {
        while !self.server.unsent().is_empty() {
            to_host.extend(self.server.unsent());
            self.server.mark_sent(self.server.unsent().len());
        }
    }
}

impl fmt::Debug for Device<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device").finish_non_exhaustive()
    }
}
