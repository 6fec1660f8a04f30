//! What is shown while a monitor runs.

use bp_core::MmHg;
use bp_hal::{Event, Phase};

use crate::output;

/// While the cuff is in use, its pressure is shown this often, in seconds.
const EVERY_S: f64 = 5.0;

#[derive(Debug, Default)]
pub struct Progress {
    shown: Option<(Phase, f64)>,
}

impl Progress {
    /// Takes one tick.
    pub fn show(&mut self, time_s: f64, phase: Phase, pressure: MmHg, event: Option<Event>) {
        if let Some(event) = event {
            Self::show_event(time_s, event);
        }
        let in_use = !matches!(phase, Phase::Idle | Phase::Resting);
        let due = self
            .shown
            .is_none_or(|(shown, at_s)| phase != shown || (in_use && time_s >= at_s + EVERY_S));
        if due {
            self.shown = Some((phase, time_s));
            let state = format_args!("{:<9} {:3.0} mmHg", phase.name(), pressure.0);
            output::tell(&clock(time_s), state);
        }
    }

    /// The run may go on after these events, so they are told when they come.
    pub fn show_event(time_s: f64, event: Event) {
        let text = match event {
            Event::SelfTestPassed => "self-test passed".to_owned(),
            Event::Retry(fault) => format!("retry ({})", fault.name()),
            Event::Fault(fault) if fault.is_alarm() => format!("alarm ({})", fault.name()),
            _ => return,
        };
        output::tell(&clock(time_s), text);
    }
}

fn clock(time_s: f64) -> String {
    format!("{time_s:6.1} s")
}
