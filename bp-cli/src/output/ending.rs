//! A monitor's events, as JSON and as text.

use std::fmt;

use bp_hal::{Event, Measurement};
use serde::Serialize;

use super::number::{Tenths, tenths, whole};
use super::reading::{PulseView, ReadingView, rate};
use crate::analysis::Pulse;

const ALARM: &str = "alarm";
const LINK_LOST: &str = "link-lost";
const SELF_TEST_PASSED: &str = "self-test-passed";

/// How one cycle ended, or the mean of three.
#[derive(Debug, Clone, Serialize)]
pub struct Ending {
    outcome: &'static str,
    fault: Option<&'static str>,
    refusal: Option<&'static str>,
    pub message: String,
    pub time_s: Tenths,
    reading: Option<Reading>,
    pub truth: Option<Truth>,
    leak_mmhg_min: Option<Tenths>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Truth {
    systolic: Tenths,
    diastolic: Tenths,
    mean: Tenths,
    pulse_bpm: Tenths,
}

#[derive(Debug, Clone, Serialize)]
struct Reading {
    #[serde(flatten)]
    pressures: ReadingView,
    #[serde(flatten)]
    pulse: PulseView,
    sweep: &'static str,
    reinflations: u8,
}

/// The report that stands for a whole run: the last alarm, or else how the mode's last cycle ended.
/// Being cancelled counts only if no cycle had ended, and a test before the mode only if it failed.
pub fn deciding<T>(reports: &[T], event: impl Fn(&T) -> Event, is_self_test: bool) -> Option<&T> {
    let is_alarm = |report: &&T| matches!(event(report), Event::Fault(fault) if fault.is_alarm());
    let ends_cycle = |report: &&T| match event(report) {
        Event::Cancelled => false,
        Event::SelfTestPassed => is_self_test,
        _ => true,
    };
    (reports.iter().rfind(is_alarm))
        .or_else(|| reports.iter().rfind(ends_cycle))
        .or(reports.last())
}

impl Ending {
    /// A run that ended because its monitor could no longer be heard.
    pub fn link_lost(time_s: f64, message: String) -> Self {
        Self {
            outcome: LINK_LOST,
            message,
            ..Self::new(time_s, Event::Cancelled, None)
        }
    }

    pub fn is_link_lost(&self) -> bool {
        self.outcome == LINK_LOST
    }

    pub fn is_alarm(&self) -> bool {
        self.outcome == ALARM
    }

    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    pub fn is_passed_self_test(&self) -> bool {
        self.outcome == SELF_TEST_PASSED
    }

    pub fn is_result(&self) -> bool {
        self.reading.is_some() || self.leak_mmhg_min.is_some() || self.outcome == SELF_TEST_PASSED
    }

    /// A headline with the pressures or the kind of ending, and the rest of the message but the verdict.
    pub fn in_two_parts(&self) -> (String, String) {
        match self.reading.as_ref().zip(self.message.split_once(", ")) {
            Some((reading, (pressures, rest))) => {
                let verdict = format!(", {}", reading.pressures.judgement.verdict);
                (pressures.to_owned(), rest.replacen(&verdict, "", 1))
            }
            None => (self.title(), self.message.clone()),
        }
    }

    pub fn title(&self) -> String {
        let name = self.fault.map(|code| format!(" ({code})"));
        format!("{}{}", self.outcome, name.unwrap_or_default())
    }

    pub fn new(time_s: f64, event: Event, truth: Option<bp_sim::Truth>) -> Self {
        let (mut fault, mut refusal, mut reading, mut leak_mmhg_min) = (None, None, None, None);
        let (outcome, message) = match event {
            Event::Reading(one) | Event::Mean(one) => {
                reading = Some(Reading::new(&one));
                let of_three = matches!(event, Event::Mean(_));
                (
                    "reading",
                    describe(&one, if of_three { " (mean of three)" } else { "" }),
                )
            }
            Event::Refused(why) => {
                refusal = Some(why.reason.name());
                ("refused", why.to_string())
            }
            Event::Fault(named) => {
                fault = Some(named.name());
                (
                    if named.is_alarm() { ALARM } else { "fault" },
                    named.to_string(),
                )
            }
            Event::Retry(named) => {
                fault = Some(named.name());
                (
                    "retry",
                    format!("the series goes on after a fault; {named}"),
                )
            }
            Event::SelfTestPassed => (
                SELF_TEST_PASSED,
                "nothing was found wrong with the sensor, the pump or the valves".to_owned(),
            ),
            Event::LeakRate(leak) => {
                leak_mmhg_min = Some(tenths(leak));
                ("leak-rate", format!("{} mmHg a minute", tenths(leak)))
            }
            _ => ("cancelled", "it was stopped, or its time was up".to_owned()),
        };
        // A self-test reads no pressure, so there is nothing to compare with.
        let truth = truth.filter(|_| outcome != SELF_TEST_PASSED);
        Self {
            outcome,
            fault,
            refusal,
            message,
            time_s: tenths(time_s),
            reading,
            truth: truth.map(|truth| Truth {
                systolic: tenths(truth.systolic.0),
                diastolic: tenths(truth.diastolic.0),
                mean: tenths(truth.mean.0),
                pulse_bpm: tenths(truth.pulse_bpm),
            }),
            leak_mmhg_min,
        }
    }
}

fn pulse_of(one: &Measurement) -> Pulse {
    Pulse {
        bpm: one.pulse_bpm,
        irregular: one.irregular,
        fibrillation: one.fibrillation,
        movement: one.movement,
    }
}

fn describe(one: &Measurement, kind: &str) -> String {
    let (reading, pulse) = (one.reading, pulse_of(one));
    let reasons = reading.reasons.iter().map(|reason| reason.message());
    let remarks: String = reasons
        .chain(pulse.warnings())
        .map(|text| format!("; {text}"))
        .collect();
    format!(
        "{}/{} mmHg{kind}, {}, {}{remarks}",
        whole(reading.systolic.0),
        whole(reading.diastolic.0),
        rate(pulse),
        reading.verdict.name()
    )
}

impl Reading {
    fn new(one: &Measurement) -> Self {
        Self {
            pressures: ReadingView::new(&Ok(one.reading)),
            pulse: pulse_of(one).into(),
            sweep: one.direction.name(),
            reinflations: one.reinflations,
        }
    }
}

impl fmt::Display for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} mmHg", whole(self.systolic), whole(self.diastolic))
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.title(), self.message)?;
        self.truth
            .iter()
            .try_for_each(|truth| writeln!(f, "  truth: {truth}"))
    }
}
