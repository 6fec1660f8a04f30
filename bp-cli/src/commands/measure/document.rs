//! The result of a run, as JSON and as text.

use std::fmt;

use bp_bench::SIMULATED_NOTICE;
use bp_bench::closed_loop::{Report, Run, Setup};
use bp_core::ConfigError;
use bp_hal::Mode;
use bp_sim::Injection;
use serde::Serialize;

use super::hardware::HardwareView;
use crate::output::ending::{Ending, Truth, deciding};
use crate::output::report::Table;
use crate::output::{Tenths, WIDTH, or_dash, tenths, whole};

const WEAK_PUMP: &str =
    "the pump is too weak for this cuff: at full duty it cannot get well above systolic in time";

/// The pressures are the simulated cuff's true ones.
#[derive(Debug, Serialize)]
pub struct Document {
    #[serde(flatten)]
    outcome: Ending,
    peak_mmhg: Tenths,
    inflated_s: Tenths,
    final_mmhg: Tenths,
    injected: Option<Injected>,
    hardware: Option<HardwareView>,
    pump_too_weak: bool,
    events: Vec<Ending>,
    notice: &'static str,
}

#[derive(Debug, Serialize)]
struct Injected {
    name: &'static str,
    at_s: Tenths,
    description: String,
}

/// The report that stands for the whole run.
pub fn outcome(run: &Run, mode: Mode) -> &Report {
    deciding(&run.reports, |report| report.event, mode == Mode::SELF_TEST)
        .unwrap_or_else(|| run.last())
}

fn ending(report: &Report) -> Ending {
    Ending::new(report.time_s, report.event, report.truth)
}

impl Document {
    pub fn new(
        setup: &Setup<'_>,
        run: &Run,
        injection: Option<Injection>,
    ) -> Result<Self, ConfigError> {
        let outcome = ending(outcome(run, setup.mode()));
        let events: Vec<_> = run.reports.iter().map(ending).collect();
        let failed = !outcome.is_result() && !events.iter().any(Ending::is_reading);
        Ok(Self {
            outcome,
            peak_mmhg: tenths(run.peak.0),
            inflated_s: tenths(run.inflated_s),
            final_mmhg: tenths(run.final_pressure.0),
            injected: injection.map(|fault| Injected {
                name: fault.defect().kind().name(),
                at_s: tenths(fault.at_s()),
                description: fault.to_string(),
            }),
            hardware: setup.hardware().copied().map(HardwareView),
            pump_too_weak: failed && !setup.can_reach_pressure()?,
            events,
            notice: SIMULATED_NOTICE,
        })
    }

    /// Whether the run ended in a reading, with no refusal or fault on the way.
    pub fn is_sound_reading(&self) -> bool {
        let is_sound = |event: &Ending| event.is_reading() || event.is_passed_self_test();
        self.outcome.is_reading() && self.events.iter().all(is_sound)
    }

    pub fn table(&self) -> Table {
        let rows = self.events.iter().map(|event| {
            let truth = or_dash(event.truth.as_ref(), Truth::to_string);
            [
                format!("{} s", event.time_s),
                event.title(),
                event.message.clone(),
                truth,
            ]
        });
        let injected = self
            .injected
            .iter()
            .map(|fault| format!("injected: {}", fault.description));
        let legend = injected
            .chain(self.pump_too_weak.then(|| WEAK_PUMP.to_owned()))
            .chain([self.cuff()])
            .chain(self.hardware.as_ref().map(HardwareView::to_string));
        Table::new("Result", ["time", "outcome", "message", "truth"], rows)
            .with_legend(legend.collect())
    }

    fn cuff(&self) -> String {
        format!(
            "cuff: peak {} mmHg, inflated for {} s, left at {} mmHg",
            whole(self.peak_mmhg),
            self.inflated_s,
            self.final_mmhg
        )
    }

    pub fn has_result(&self) -> bool {
        self.outcome.is_result()
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.events.iter().try_for_each(|event| event.fmt(f))?;
        if self.pump_too_weak {
            writeln!(f, "{WEAK_PUMP}")?;
        }
        writeln!(f, "{}", self.cuff())?;
        if let Some(hardware) = &self.hardware {
            // A name must not be split at its hyphens.
            let options = textwrap::Options::new(WIDTH)
                .subsequent_indent("  ")
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            writeln!(f, "{}", textwrap::fill(&hardware.to_string(), options))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use bp_hal::{Event, Fault, Settings};
    use bp_sim::Scenario;

    use super::*;

    #[test]
    fn no_later_event_hides_an_alarm() {
        let setup = Setup::new(Scenario::General.case(1, 0), Settings::ADULT);
        let mut run = setup.run().unwrap();
        let (mut alarm, mut later) = (run.reports[0], run.reports[0]);
        alarm.event = Event::Fault(Fault::PumpStuck);
        for event in [
            later.event,
            Event::SelfTestPassed,
            Event::Fault(Fault::Leak),
            Event::Cancelled,
        ] {
            later.event = event;
            run.reports = vec![alarm, later];
            let document = Document::new(&setup, &run, None).unwrap();
            assert_eq!(document.outcome.title(), "alarm (pump-stuck)");
            assert!(!document.has_result() && !document.is_sound_reading());
        }
    }
}
