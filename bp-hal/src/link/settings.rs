//! The two settings that a host may change, and the monitor's own values to go back to.

use super::message::Denial;
use super::monitor::Monitor;
use crate::control::{Settings, Target};

/// The settings before a host's first change, and after its last.
#[derive(Debug, Clone, Default)]
pub(super) struct HostSettings(Option<(Choice, Choice)>);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Choice {
    pub target: Target,
    /// In mmHg/s.
    pub bleed_rate: f32,
}

impl Choice {
    fn of(settings: &Settings) -> Self {
        Self {
            target: settings.target(),
            bleed_rate: settings.bleed_rate(),
        }
    }

    /// It builds on the settings in force, so the safety limits stay as the firmware set them.
    fn apply(self, monitor: &mut (impl Monitor + ?Sized)) -> Result<(), Denial> {
        let settings = (monitor.settings().with_target(self.target))
            .and_then(|settings| settings.with_bleed_rate(self.bleed_rate))
            .map_err(|_| Denial::OutOfRange)?;
        // New settings make the controller forget its last reading, which a target may need.
        if settings == *monitor.settings() {
            return Ok(());
        }
        monitor.set_settings(settings).map_err(|_| Denial::Busy)
    }
}

impl HostSettings {
    pub const NONE: Self = Self(None);

    pub fn change(
        &mut self,
        monitor: &mut (impl Monitor + ?Sized),
        change: impl FnOnce(&mut Choice),
    ) -> Result<(), Denial> {
        let present = Choice::of(monitor.settings());
        let mut wanted = present;
        change(&mut wanted);
        wanted.apply(monitor)?;
        self.0 = Some((self.own(present).unwrap_or(present), wanted));
        Ok(())
    }

    /// Puts the monitor's own values back. Call it only between modes.
    pub fn undo(&mut self, monitor: &mut (impl Monitor + ?Sized)) {
        if let Some(own) = self.own(Choice::of(monitor.settings())) {
            // It is refused only if the firmware has lowered its limits below its old target.
            let _ = own.apply(monitor);
        }
        self.0 = None;
    }

    /// The monitor's own values, unless the firmware has since replaced the host's with new ones.
    fn own(&self, present: Choice) -> Option<Choice> {
        self.0
            .and_then(|(own, set)| (set == present).then_some(own))
    }
}
