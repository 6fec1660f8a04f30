//! Plays recorded beat intervals through the simulator and the front end, and prints JSON.
//!
//! - `cargo run --release --example rhythms -- FILE` counts the rhythm flags for each label.
//! - `cargo run --release --example rhythms -- --fit FILE` fits the constants of
//!   [`Disorder`](bp_core::sweep::Disorder), with the label `af` as fibrillation.
//!
//! FILE has the columns `record,rhythm,intervals_ms`, with the intervals separated by spaces.

mod fit;
mod window;

use std::collections::BTreeMap;
use std::env;
use std::ops::Range;
use std::process::ExitCode;

use bp_core::{Regularity, Sweep};
use serde::Serialize;

use window::Window;

/// Each window drives one general subject of each of these cohorts. The fit uses others.
const SEEDS: Range<u64> = 7001..7006;

/// A window counts once for each seed.
#[derive(Default, Serialize)]
struct Counts {
    windows: u32,
    fibrillation: u32,
    irregular: u32,
    unknown: u32,
}

fn count(windows: &[Window]) -> Result<BTreeMap<&str, Counts>, String> {
    let flags = |sweep: &Sweep<'_>| {
        let unknown = sweep.regularity() == Regularity::Unknown;
        [sweep.suggests_fibrillation(), sweep.is_irregular(), unknown]
    };
    let mut counts = BTreeMap::<_, Counts>::new();
    for (label, [fibrillation, irregular, unknown]) in window::play(windows, SEEDS, flags)? {
        let counts = counts.entry(label).or_default();
        counts.windows += 1;
        counts.fibrillation += u32::from(fibrillation);
        counts.irregular += u32::from(irregular);
        counts.unknown += u32::from(unknown);
    }
    Ok(counts)
}

fn run() -> Result<String, String> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let document = match &arguments[..] {
        [path] => serde_json::to_string(&count(&window::read(path)?)?),
        [flag, path] if flag == "--fit" => serde_json::to_string(&fit::fit(&window::read(path)?)?),
        _ => return Err("usage: rhythms [--fit] FILE".to_owned()),
    };
    document.map_err(|error| error.to_string())
}

fn main() -> ExitCode {
    match run() {
        Ok(document) => {
            println!("{document}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
