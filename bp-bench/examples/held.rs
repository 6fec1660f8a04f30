//! The error of a reading from held pressures, beside that of a sweep of the same subjects:
//! `cargo run --release -p bp-bench --example held [-- SUBJECTS [SEED]]`. The result is a Markdown table.

use std::env;
use std::error::Error;

use bp_bench::closed_loop::{Run, Setup, profile};
use bp_bench::{Pair, Pressures, Study};
use bp_core::{Refusal, Verdict};
use bp_hal::Mode;
use bp_sim::Scenario;
use rayon::prelude::*;

/// Nothing was tuned on this seed.
const SEED: u64 = 7401;
const SUBJECTS: u64 = 300;
/// An acceptable reading that is further than this from the truth, in mmHg, is counted as wrong.
const WRONG: f32 = 15.0;
/// The controller moves the cuff itself, so these differ from `general` in nothing that it meets.
const SCRIPTED: [Scenario; 4] = [
    Scenario::Stepped,
    Scenario::Inflating,
    Scenario::EarlyRelease,
    Scenario::Held,
];

/// The table's cells for one mode.
fn cells(runs: &[Run]) -> Result<String, Box<dyn Error>> {
    let (mut study, mut read, mut acceptable, mut wrong) = (Study::default(), 0, 0, 0);
    for run in runs {
        let Some((one, truth)) = run.reading().zip(run.last().truth) else {
            continue;
        };
        let reading = one.reading;
        let errors = [
            reading.systolic - truth.systolic,
            reading.diastolic - truth.diastolic,
        ];
        read += 1;
        if reading.verdict == Verdict::Acceptable {
            acceptable += 1;
            wrong += u32::from(errors.iter().any(|error| error.0.abs() > WRONG));
        }
        let truth = Pressures::new(truth.systolic, truth.diastolic)?;
        study.add_subject(&[Pair::assessed(truth, Ok::<_, Refusal>(reading))]);
    }
    let agreement = study.agreement();
    let [systolic, diastolic] = [agreement.systolic, agreement.diastolic].map(|errors| {
        let both = errors.mean.zip(errors.sd);
        both.map_or("-".into(), |(mean, sd)| format!("{mean:+.1} ± {sd:.1}"))
    });
    let seconds = runs.iter().map(|run| run.inflated_s).sum::<f32>() / runs.len() as f32;
    Ok(format!(
        "{read} / {acceptable} / {wrong} | {systolic} / {diastolic} | {seconds:.0}"
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |at, usual| env::args().nth(at).map_or(Ok(usual), |text| text.parse());
    let (subjects, seed) = (argument(1, SUBJECTS)?, argument(2, SEED)?);
    println!(
        "| Of {subjects} | Held: read / acceptable / wrong | Error | Inflated, s \
         | Swept: read / acceptable / wrong | Error | Inflated, s |\n|---|---|---|---|---|---|---|"
    );
    for scenario in Scenario::ALL.iter().filter(|one| !SCRIPTED.contains(one)) {
        let in_mode = |mode| {
            let runs = (0..subjects).into_par_iter().map(|index| {
                let setup = Setup::new(scenario.case(seed, index), profile(scenario.age_group()));
                setup.with_microphone().with_mode(mode).run()
            });
            cells(&runs.collect::<Result<Vec<_>, _>>()?)
        };
        let (held, swept) = (in_mode(Mode::HELD)?, in_mode(Mode::SINGLE)?);
        println!("| `{scenario}` | {held} | {swept} |");
    }
    Ok(())
}
