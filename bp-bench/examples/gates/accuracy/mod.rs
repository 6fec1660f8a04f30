//! The accuracy gate: which figures are taken from which runs.

mod limits;
mod results;
pub mod tables;

use std::path::Path;

use bp_core::estimators::Builtin;

use crate::Result;
use crate::limit::{Figure, check};
use limits::LIMITS;
use results::Results;

pub fn gate(folder: &Path) -> Result<()> {
    let figures = figures(&Results::read(folder)?)?;
    let failures = check(LIMITS, &figures);
    if !failures.is_empty() {
        return Err(failures.join("\n").into());
    }
    println!(
        "Each of {} figures meets its goal, or is a known miss that is no worse.",
        figures.len()
    );
    Ok(())
}

fn figures(results: &Results) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    let mut add = |cohort: &str, what: &str, value| {
        let name = format!("{cohort}: {what}");
        figures.push(Figure { name, value });
    };

    for run in [&results.mix].into_iter().chain(&results.laws) {
        let cohort = format!("general, {}", run.law.as_deref().unwrap_or("all laws"));
        let robust = run.of("robust")?;
        add(&cohort, "ISO criteria met", Some(robust.meets_iso().into()));
        add(&cohort, "refused", robust.percent(robust.refused));
        add(&cohort, "acceptable", robust.percent(robust.acceptable));
    }
    add("general", "RMS gain", results.mix.rms_gain()?);

    let robust = results.general_heard.of("robust")?;
    add("general, microphone", "systolic SD", robust.systolic.sd);
    add("general, microphone", "diastolic SD", robust.diastolic.sd);

    for estimator in Builtin::ALL.iter().map(Builtin::name) {
        let one = results.general_heard.of(estimator)?;
        add(estimator, "RMS on general subjects", one.rms);
        add(
            estimator,
            "refusals of general subjects",
            one.percent(one.refused),
        );
    }

    for run in results.cuff.iter().chain(&results.heard) {
        let sensor = if run.microphone { "microphone" } else { "cuff" };
        let cohort = format!("{}, {sensor}", run.scenario);
        let robust = run.of("robust")?;
        let [systolic, diastolic, _] = robust.percent_held();
        add(
            &cohort,
            "wrong",
            robust.percent(robust.acceptable_but_wrong),
        );
        add(&cohort, "systolic held", systolic);
        add(&cohort, "diastolic held", diastolic);
    }
    Ok(figures)
}
