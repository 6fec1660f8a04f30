//! Fits `robust`'s model to simulated subjects, and judges it on each family of arteries and pulses
//! by a fit that left that family out.
//!
//! ```text
//! cargo run --release --example fit_robust                      checks the built-in constants
//! cargo run --release --example fit_robust -- --write           rewrites them
//! cargo run --release --example fit_robust -- --waveforms DIR   judges them on recorded pressures
//! ```

mod fit;
mod left_out;
#[path = "../gates/limit.rs"]
mod limit;
mod limits;
mod regression;
mod source;
mod subjects;
mod waveforms;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use bp_bench::SIMULATED_NOTICE;
use bp_core::estimators::robust::Model;

use left_out::{HEADING, Judgement, rivals};
use limit::Limit;
use subjects::{Group, Kind};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

const FITTED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../bp-core/src/estimators/robust/fitted.rs"
);
/// Another platform's rounding can move a weight by this much.
const SAME_WEIGHT: f32 = 0.02;

fn run() -> Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => leave_each_out(false),
        ["--write"] => leave_each_out(true),
        ["--waveforms", folder] => replay(Path::new(folder)),
        _ => Err("usage: fit_robust [--write | --waveforms FOLDER]".into()),
    }
}

fn leave_each_out(write: bool) -> Result<()> {
    let groups = subjects::simulate()?;
    let model = fit::fit(&groups.iter().collect::<Vec<_>>());
    if write {
        fs::write(FITTED, source::of(&model))?;
    } else if source::distance(&model, &Model::FITTED) > SAME_WEIGHT {
        return Err(
            format!("the fit is no longer the built-in one; --write gives {model:?}").into(),
        );
    }
    let judge = |family: &Group| {
        let others: Vec<_> = groups
            .iter()
            .filter(|one| one.name != family.name)
            .collect();
        Ok(Judgement::of(family, fit::fit(&others), &rivals(&others)?))
    };
    let families = groups.iter().filter(|group| group.kind != Kind::Other);
    report(
        &families.map(judge).collect::<Result<Vec<_>>>()?,
        limits::SIMULATED_MISSES,
    )
}

fn replay(folder: &Path) -> Result<()> {
    let families = waveforms::simulate(folder)?;
    let rivals = rivals(&subjects::simulate_families()?.iter().collect::<Vec<_>>())?;
    let judge = |family| Judgement::of(family, Model::FITTED, &rivals);
    report(
        &families.iter().map(judge).collect::<Vec<_>>(),
        limits::REPLAYED_MISSES,
    )
}

/// Prints the table, and fails if a figure is outside its limit.
fn report(judgements: &[Judgement], misses: &[Limit]) -> Result<()> {
    println!("{HEADING}");
    judgements.iter().for_each(|one| println!("{}", one.row()));
    println!("\n{SIMULATED_NOTICE}");
    for miss in misses {
        println!(
            "Known miss, {}: {}",
            miss.what,
            miss.reason.unwrap_or_default()
        );
    }
    let figures: Vec<_> = judgements.iter().flat_map(Judgement::figures).collect();
    let failures = limit::check(&[limits::EVERY_FAMILY, misses].concat(), &figures);
    if failures.is_empty() {
        Ok(())
    } else {
        Err(failures.join("\n").into())
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
