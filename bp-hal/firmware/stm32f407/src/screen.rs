//! What the display says.

use core::fmt::{Display, Write};

use bp_hal::{Event, Fault, Measurement, Sense, Tick};
use heapless::String;

use crate::gate::Readiness;

/// The display's size in characters.
pub const COLUMNS: usize = 20;
pub const ROWS: usize = 4;

/// What the display and the LEDs show, beside the last tick.
pub struct State {
    pub readiness: Readiness,
    pub busy: bool,
    pub alarm: Option<Fault>,
    /// The last event since a mode was started.
    pub outcome: Option<Event>,
}

/// Rows of ASCII, filled with spaces.
#[derive(Clone, Copy, PartialEq)]
pub struct Screen(pub [[u8; COLUMNS]; ROWS]);

impl Screen {
    pub const BLANK: Self = Self([[b' '; COLUMNS]; ROWS]);

    /// The phase and the pressure, above three rows of news.
    pub fn of(state: &State, tick: &Tick) -> Self {
        let (mut screen, phase) = (Self::BLANK, tick.phase);
        if let Sense::Pressure(_) = tick.sense {
            // Noise would otherwise make an empty cuff flicker between 0 and -0.
            let mmhg = Some(tick.pressure.0).filter(|mmhg| mmhg.abs() > 0.5);
            screen.set(
                0,
                format_args!("{phase:11}{:4.0} mmHg", mmhg.unwrap_or(0.0)),
            );
        } else {
            screen.set(0, format_args!("{phase:11} --- mmHg"));
        }
        match (state.alarm, state.outcome) {
            (Some(alarm), _) => screen.say(["ALARM", alarm.name(), "take the cuff off"]),
            (_, Some(Event::Reading(result))) => screen.measurement(&result, ""),
            (_, Some(Event::Mean(result))) => screen.measurement(&result, ", of 3"),
            (_, Some(Event::Refused(refusal))) => {
                screen.say(["no reading", refusal.reason.name(), ""]);
            }
            (_, Some(Event::Fault(fault))) => {
                screen.say(["fault", fault.name(), "take the cuff off"]);
            }
            (_, Some(Event::Retry(fault))) => screen.say(["trying again", fault.name(), ""]),
            (_, Some(Event::LeakRate(rate))) => {
                screen.set(1, "leak test");
                screen.set(2, format_args!("{rate:.1} mmHg/min"));
            }
            (_, Some(Event::SelfTestPassed)) => screen.say(["self-test passed", "ready", ""]),
            (_, Some(Event::Cancelled)) => screen.say(["stopped", "", ""]),
            _ => screen.say(match state.readiness {
                Readiness::Restarted => ["restarted", "rest the arm, then", "press a button"],
                Readiness::Untested => ["self-test", "", "either button stops"],
                Readiness::Tested => ["keep still", "", "either button stops"],
            }),
        }
        screen
    }

    /// While the sensor cannot be zeroed.
    pub fn not_ready() -> Self {
        let mut screen = Self::BLANK;
        screen.say(["not ready", "the sensor has no 0", "take the cuff off"]);
        screen
    }

    fn measurement(&mut self, result: &Measurement, suffix: &str) {
        let (systolic, diastolic) = (result.reading.systolic.0, result.reading.diastolic.0);
        self.set(1, format_args!("{systolic:.0}/{diastolic:.0} mmHg{suffix}"));
        self.set(2, result.reading.verdict.name());
        if let Some(pulse) = result.pulse_bpm {
            let rhythm = if result.irregular { ", irregular" } else { "" };
            self.set(3, format_args!("pulse {pulse:.0}{rhythm}"));
        }
    }

    fn say(&mut self, news: [&str; ROWS - 1]) {
        for (row, text) in (1..).zip(news) {
            self.set(row, text);
        }
    }

    /// A text that is too long becomes a row of `#`: a part of a number would be a wrong one.
    fn set(&mut self, row: usize, text: impl Display) {
        let mut line = String::<COLUMNS>::new();
        match write!(line, "{text}") {
            Ok(()) => self.0[row][..line.len()].copy_from_slice(line.as_bytes()),
            Err(_) => self.0[row] = [b'#'; COLUMNS],
        }
    }
}

// Every name that the library has, or gains, fits a row.
const _: () = {
    use bp_core::Reason;
    let mut n = 0;
    while n < Fault::ALL.len() || n < Reason::ALL.len() {
        assert!(n >= Fault::ALL.len() || Fault::ALL[n].name().len() <= COLUMNS);
        assert!(n >= Reason::ALL.len() || Reason::ALL[n].name().len() <= COLUMNS);
        n += 1;
    }
};
