//! A row of CSV for each subject. No cell holds a comma or a quote, so none is quoted.

use std::io::{self, Write};

use bp_bench::{Contender, Outcome, SIMULATED_NOTICE};
use bp_sim::Scenario;

use crate::output::reading::Judgement;

/// Each estimator's columns, after its name.
const COLUMNS: [&str; 9] = [
    "sys",
    "dia",
    "mean",
    "sys_low",
    "sys_high",
    "dia_low",
    "dia_high",
    "verdict",
    "reason_codes",
];

pub fn header(contenders: &[Contender<'_>], out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "scenario,seed,index,law,true_sys,true_dia,true_mean,true_pulse"
    )?;
    for contender in contenders {
        for column in COLUMNS {
            write!(
                out,
                ",{}_{column}",
                contender.name().replace(['-', ':'], "_")
            )?;
        }
    }
    writeln!(out, ",notice")
}

pub fn row(
    scenario: Scenario,
    seed: u64,
    outcome: &Outcome<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(
        out,
        "{scenario},{seed},{},{}",
        outcome.index, outcome.case.arm.law
    )?;
    let truth = outcome.measurement.truth();
    figures(
        truth.map(|one| [one.systolic.0, one.diastolic.0, one.mean.0, one.pulse_bpm]),
        out,
    )?;
    for result in &outcome.results {
        let reading = result.as_ref().ok();
        figures(
            reading.map(|one| [one.systolic.0, one.diastolic.0, one.mean.0]),
            out,
        )?;
        let band = reading.and_then(|one| one.band);
        figures(band.map(|band| band.systolic.map(|end| end.0)), out)?;
        figures(band.map(|band| band.diastolic.map(|end| end.0)), out)?;
        let judgement = Judgement::new(result);
        write!(
            out,
            ",{},{}",
            judgement.verdict,
            judgement.reason_codes.join(" ")
        )?;
    }
    writeln!(out, ",{SIMULATED_NOTICE}")
}

/// `N` more cells, which are empty without values.
fn figures<const N: usize>(values: Option<[f32; N]>, out: &mut dyn Write) -> io::Result<()> {
    match values {
        Some(values) => values
            .iter()
            .try_for_each(|value| write!(out, ",{value:.2}")),
        None => write!(out, "{}", ",".repeat(N)),
    }
}
