//! The two buttons and the four LEDs.

use bp_core::Verdict;
use bp_hal::Event;

use crate::gate::Readiness;
use crate::screen::State;

/// Under an alarm the red LED is on for this long and off for as long: two flashes a second.
const FLASH_US: u32 = 250_000;

/// Their pins. Both methods are called once a tick.
pub trait Panel {
    /// Which buttons are down now, bounce and all.
    fn buttons(&mut self) -> Buttons;
    /// Switches the LEDs.
    fn light(&mut self, lights: Lights);
}

/// Each is true while it is down.
#[derive(Clone, Copy, Default)]
pub struct Buttons {
    /// One reading.
    pub single: bool,
    /// The mean of three.
    pub average: bool,
}

/// Each is true while it is lit. The README gives their meanings.
#[derive(Clone, Copy, Default)]
pub struct Lights {
    pub green: bool,
    pub orange: bool,
    pub red: bool,
    pub blue: bool,
}

impl Lights {
    pub(crate) fn of(state: &State, now_us: u32) -> Self {
        let verdict = match state.outcome {
            Some(Event::Reading(result) | Event::Mean(result)) => Some(result.reading.verdict),
            _ => None,
        };
        let green = verdict == Some(Verdict::Acceptable);
        Self {
            green,
            orange: matches!(state.outcome, Some(Event::Refused(_) | Event::Retry(_)))
                || (verdict.is_some() && !green),
            // No button clears an alarm: the controller holds it until its cause is seen to be gone.
            red: match state.alarm {
                Some(_) => (now_us / FLASH_US).is_multiple_of(2),
                None => {
                    matches!(state.outcome, Some(Event::Fault(_)))
                        || state.readiness == Readiness::Restarted
                }
            },
            blue: state.busy,
        }
    }
}
