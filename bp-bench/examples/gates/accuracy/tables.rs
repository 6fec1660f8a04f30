//! Prints the Markdown tables of docs/accuracy.md. Nothing here decides whether the gate passes.

use std::path::Path;

use super::results::{CUFF_METHODS, Errors, Results, Standing};
use crate::Result;

pub fn print(folder: &Path) -> Result<()> {
    let results = Results::read(folder)?;
    for table in [by_law, by_estimator, cuff_only, with_microphone] {
        table(&results)?;
        println!();
    }
    Ok(())
}

fn by_law(results: &Results) -> Result<()> {
    heading(
        "Artery law | Systolic | Diastolic | RMS | Under best published, % | Refused, % | Acceptable, % | Wrong, % | ISO criteria",
    );
    let cuff_only = [&results.mix].into_iter().chain(&results.laws);
    for run in cuff_only.chain([&results.general_heard]) {
        let robust = run.of("robust")?;
        row(&[
            match &run.law {
                _ if run.microphone => "All four, with a microphone".into(),
                Some(law) => format!("`{law}`"),
                None => "All four".into(),
            },
            spread(robust.systolic),
            spread(robust.diastolic),
            rounded(robust.rms, 1),
            rounded(run.rms_gain()?, 1),
            verdicts(robust),
            if robust.meets_iso() { "met" } else { "not met" }.into(),
        ]);
    }
    Ok(())
}

fn by_estimator(results: &Results) -> Result<()> {
    heading(&format!(
        "RMS, mmHg (refused, %) | `robust` | `{}` | `robust`, microphone | `korotkoff` | `audibility`",
        CUFF_METHODS.join("` | `")
    ));
    let cell = |one: &Standing| {
        let refused = rounded(one.percent(one.refused), 0);
        format!("{} ({refused})", rounded(one.rms, 1))
    };
    for (cuff, heard) in results.cuff.iter().zip(&results.heard) {
        let mut cells = vec![format!("`{}`", cuff.scenario)];
        for estimator in ["robust"].into_iter().chain(CUFF_METHODS) {
            cells.push(cell(cuff.of(estimator)?));
        }
        for estimator in ["robust", "korotkoff", "audibility"] {
            cells.push(cell(heard.of(estimator)?));
        }
        row(&cells);
    }
    Ok(())
}

fn cuff_only(results: &Results) -> Result<()> {
    heading(&format!(
        "Cuff only | {SUMMARY} | `fixed-ratio` diastolic | Its acceptable, % | Its wrong, %"
    ));
    for run in &results.cuff {
        let fixed = run.of("fixed-ratio")?;
        row(&[
            format!("`{}`", run.scenario),
            summary(run.of("robust")?),
            spread(fixed.diastolic),
            rounded(fixed.percent(fixed.acceptable), 1),
            rounded(fixed.percent(fixed.acceptable_but_wrong), 1),
        ]);
    }
    Ok(())
}

fn with_microphone(results: &Results) -> Result<()> {
    heading(&format!("With a microphone | {SUMMARY}"));
    for run in &results.heard {
        row(&[format!("`{}`", run.scenario), summary(run.of("robust")?)]);
    }
    Ok(())
}

/// The titles of the cells of [`summary`].
const SUMMARY: &str = "Systolic | Diastolic | Refused, % | Acceptable, % | Wrong, % | Held, %";

fn summary(one: &Standing) -> String {
    let held = one.percent_held().map(|held| rounded(held, 0)).join(" / ");
    [
        spread(one.systolic),
        spread(one.diastolic),
        verdicts(one),
        held,
    ]
    .join(" | ")
}

/// Three cells: refused, acceptable and wrong.
fn verdicts(one: &Standing) -> String {
    let counts = [one.refused, one.acceptable, one.acceptable_but_wrong];
    counts
        .map(|count| rounded(one.percent(count), 1))
        .join(" | ")
}

fn spread(errors: Errors) -> String {
    let signed = |mean| format!("{:+.1}", round(mean, 1));
    let mean = errors.mean.map_or("-".into(), signed);
    format!("{mean} ± {}", rounded(errors.sd, 1))
}

fn rounded(value: Option<f64>, places: usize) -> String {
    value.map_or("-".into(), |value| {
        format!("{:.places$}", round(value, places))
    })
}

/// Rounds a half away from zero, where `format!` rounds it to even. Adding zero turns -0 into 0.
fn round(value: f64, places: usize) -> f64 {
    let scale = 10_f64.powi(places as i32);
    (value * scale).round() / scale + 0.0
}

fn heading(titles: &str) {
    println!("| {titles} |");
    println!("|{}", " --- |".repeat(titles.split('|').count()));
}

fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}
