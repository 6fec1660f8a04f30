//! Reads drawn subjects through drawn two-channel boards, and through one good sensor:
//! `cargo run --release --example two_channels [-- SEED]`. The result is a Markdown table.

use std::env;
use std::error::Error;

use bp_bench::{Measurement, TwoChannelMeasurement};
use bp_core::estimators::Robust;
use bp_core::{ConfigError, Limits, OscillationConfig, Sweep, Verdict, assess};
use bp_sim::{Arm, Case, Profile, Scenario, TwoChannels};
use rayon::prelude::*;

/// Nothing was tuned on this seed.
const SEED: u64 = 7301;
const SUBJECTS: u64 = 300;
/// An acceptable reading that is further than this from the truth, in mmHg, is counted as wrong.
const WRONG: f32 = 15.0;

/// Systolic and diastolic, and whether they are acceptable.
type Read = Option<([f32; 2], bool)>;
/// What a row of the table does to the drawn case and board.
type Change = fn(&mut Case<'_>, &mut TwoChannels);

struct Outcome {
    two: Read,
    one: Read,
    /// NaN for a bottle.
    truth: [f32; 2],
}

fn read(sweep: &Sweep<'_>) -> Read {
    let reading = assess(&Robust::DEFAULT, sweep, &Limits::ADULT).ok()?;
    let pressures = [reading.systolic.0, reading.diastolic.0];
    Some((pressures, reading.verdict == Verdict::Acceptable))
}

fn run(mut case: Case<'_>, profile: Profile, change: Change) -> Result<Outcome, ConfigError> {
    case.script.profile = profile;
    let mut board = TwoChannels::draw(&case);
    change(&mut case, &mut board);
    let config = OscillationConfig::DEFAULT;
    let mut two = TwoChannelMeasurement::new(&case, board, config, |_, counts| Some(counts))?;
    let truth = case.record()?.truth();
    Ok(Outcome {
        two: read(&two.sweep()),
        one: read(&Measurement::cuff_only(&case)?.sweep()),
        truth: truth.map_or([f32::NAN; 2], |truth| [truth.systolic.0, truth.diastolic.0]),
    })
}

/// The mean and the SD of systolic's and diastolic's differences.
fn spread(pairs: impl Iterator<Item = ([f32; 2], [f32; 2])> + Clone) -> String {
    let count = pairs.clone().count() as f32;
    if count < 2.0 {
        return "-".to_owned();
    }
    let [systolic, diastolic] = [0, 1].map(|at| {
        let differences = pairs.clone().map(|(a, b)| a[at] - b[at]);
        let mean = differences.clone().sum::<f32>() / count;
        let squares: f32 = differences.map(|one| (one - mean).powi(2)).sum();
        format!("{mean:+.1} ± {:.1}", (squares / (count - 1.0)).sqrt())
    });
    format!("{systolic} / {diastolic}")
}

fn print(name: &str, outcomes: &[Outcome]) {
    let acceptable = |pick: fn(&Outcome) -> Read| {
        let good = move |it: &Outcome| Some((pick(it).filter(|read| read.1)?.0, it.truth));
        outcomes.iter().filter_map(good)
    };
    let (two, one) = (acceptable(|it| it.two), acceptable(|it| it.one));
    let right = |(a, b): &([f32; 2], [f32; 2])| (0..2).all(|at| (a[at] - b[at]).abs() <= WRONG);
    let both = |it: &Outcome| Some((it.two.filter(|read| read.1)?.0, it.one?.0));
    println!(
        "| {name} | {} ({}) | {} ({}) | {} | {} | {} |",
        two.clone().count(),
        one.clone().count(),
        two.clone().filter(|pair| !right(pair)).count(),
        one.clone().filter(|pair| !right(pair)).count(),
        spread(outcomes.iter().filter_map(both)),
        spread(two),
        spread(one),
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = env::args().nth(1).map_or(Ok(SEED), |text| text.parse())?;
    let stepped = Profile::Stepped {
        step: bp_core::MmHg(6.0),
    };
    let rows: [(&str, Scenario, Profile, Change); 10] = [
        (
            "Linear bleed",
            Scenario::General,
            Profile::Linear,
            |_, _| {},
        ),
        (
            "Exponential bleed",
            Scenario::General,
            Profile::Exponential,
            |_, _| {},
        ),
        (
            "Bled by hand",
            Scenario::General,
            Profile::HandBled,
            |_, _| {},
        ),
        (
            "Inflating",
            Scenario::General,
            Profile::Inflating,
            |_, _| {},
        ),
        ("In steps", Scenario::General, stepped, |_, _| {}),
        (
            "Sampled at 10 Hz",
            Scenario::General,
            Profile::Linear,
            |case, _| case.sensor.rate_hz = 10,
        ),
        (
            "Fibrillation",
            Scenario::Fibrillation,
            Profile::Linear,
            |_, _| {},
        ),
        ("Movement", Scenario::Movement, Profile::Linear, |_, _| {}),
        (
            "Four times the gain",
            Scenario::General,
            Profile::Linear,
            |_, board| board.span.0 /= 4.0,
        ),
        ("A bottle", Scenario::General, Profile::Linear, |case, _| {
            case.arm = Arm::BOTTLE
        }),
    ];
    println!(
        "| Of {SUBJECTS} | Acceptable (one sensor) | Of those, over {WRONG} off | Minus one sensor \
         | Minus the truth | One sensor minus the truth |\n|---|---|---|---|---|---|"
    );
    for (name, scenario, profile, change) in rows {
        let outcomes = (0..SUBJECTS).into_par_iter();
        let outcomes = outcomes.map(|index| run(scenario.case(seed, index), profile, change));
        print(name, &outcomes.collect::<Result<Vec<_>, _>>()?);
    }
    Ok(())
}
