//! The report of a run.

use anyhow::Result;
use bp_bench::SIMULATED_NOTICE;
use bp_bench::closed_loop::Moment;
use bp_core::estimators::Builtin;
use bp_hal::Event;
use bp_io::Sample;

use super::document::Document;
use crate::analysis::{Analysis, Analyst, Detail, Method};
use crate::flags::Patient;
use crate::output::report::{Page, Plot};

/// Enough points for a line across a screen.
const MOST_POINTS: usize = 4000;

pub fn of(document: &Document, moments: &[Moment], patient: Patient) -> Result<Page> {
    let mut page = Page::new("A simulated measurement");
    page.notice(SIMULATED_NOTICE);
    page.table(document.table());
    let shown = moments.iter().step_by(moments.len() / MOST_POINTS + 1);
    let truth = shown.clone().map(|at| [at.time_s, at.pressure.0.into()]);
    let sensed = shown.filter_map(|at| Some([at.time_s, at.sensed?.0.into()]));
    page.plot(
        Plot::new("The whole run, mmHg")
            .with("sensor", "cuff", sensed)
            .with("true pressure", "guide", truth),
    );
    // A reading that the controller withheld must not come back by way of its samples.
    if document.is_sound_reading() {
        // The self-test at power-on is no cycle to read.
        let tested = moments
            .iter()
            .position(|at| at.event == Some(Event::SelfTestPassed));
        page.recording(&read_again(&moments[tested.unwrap_or(0)..], patient)?);
        page.notice("The table has the monitor's result. The cycles below it are the sensor's pressures, read again as bp analyze would and without a microphone, so their figures can differ.");
    }
    Ok(page)
}

/// The controller keeps no stages, so the sensor's samples go through the front end once more.
fn read_again(moments: &[Moment], patient: Patient) -> Result<Analysis> {
    let method = Method {
        estimators: vec![Builtin::default()],
        own: Vec::new(),
        limits: patient.limits(),
        detail: Detail::Ratios,
    };
    let mut analyst = Analyst::new(&method, None);
    let sensed = moments
        .iter()
        .filter_map(|at| Some((at.time_s, at.sensed?)));
    let (mut first_us, mut before_us) = (None, 0);
    for (line, (time_s, pressure)) in (1..).zip(sensed) {
        let now_us = (time_s * 1e6).round() as u64;
        let time_us = now_us - *first_us.get_or_insert(now_us);
        let sample = Sample {
            line,
            time_us,
            elapsed_us: time_us - before_us,
            mmhg: pressure.0.into(),
            sound: None,
            oscillation: None,
        };
        before_us = time_us;
        analyst.push(sample, &[], |_| {})?;
    }
    Ok(analyst.finish(|_| {}))
}
