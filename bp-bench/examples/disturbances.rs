//! How often one disturbance leaves the default estimator's reading where it was, and raises each flag,
//! and what a faulty sensor does: `cargo run --release --example disturbances`.

#[path = "../tests/robust/disturbance.rs"]
mod disturbance;
#[path = "../tests/robust/sensor.rs"]
mod sensor;

use bp_bench::SIMULATED_NOTICE;
use bp_core::MmHg;
use bp_sim::Scenario;
use disturbance::{
    Change, FLAGGED, NEAR_MMHG, OTHER_BEATS, SAME_BEATS, clean, flag_counts, shift, steady,
};
use rayon::prelude::*;
use sensor::Effect;

const SUBJECTS: u64 = 200;

/// The slowest sensor that is accepted.
const SLOW_SENSOR: (&str, Change) = ("10 Hz", |case, _| case.sensor.rate_hz = 10);
/// Two that are harmless alone, and not together.
const COARSE_AND_WEAK: (&str, Change) = ("10 bits, 0.5 mmHg", |case, _| {
    case.sensor.set_adc(10, MmHg(375.0));
    case.set_largest_pulse(MmHg(0.5));
});

fn main() {
    println!(
        "Of {SUBJECTS} subjects, those read within {NEAR_MMHG} mmHg of their clean reading (and those refused)"
    );
    println!("{:20} {:>20} {:>20}", "", "breathing and drift", "neither");
    for (name, change) in SAME_BEATS
        .into_iter()
        .chain(OTHER_BEATS)
        .chain([SLOW_SENSOR, COARSE_AND_WEAK])
    {
        let [breathing, neither] = [clean, steady].map(|cohort| {
            let subjects = (0..SUBJECTS).into_par_iter();
            let shifts: Vec<_> = subjects.map(|index| shift(cohort, index, change)).collect();
            let near = shifts.iter().flatten().filter(|mmhg| **mmhg <= NEAR_MMHG);
            let refused = shifts.iter().filter(|shift| shift.is_err());
            format!("{} ({})", near.count(), refused.count())
        });
        println!("{name:20} {breathing:>20} {neither:>20}");
    }
    println!("\nThose flagged as      irregular  fibrillation  movement");
    for (name, change) in FLAGGED {
        let [irregular, fibrillation, movement] = flag_counts(SUBJECTS, change);
        println!("{name:20} {irregular:10} {fibrillation:13} {movement:9}");
    }
    print_sensor_faults();
    println!("\n{SIMULATED_NOTICE}");
}

fn print_sensor_faults() {
    let scenarios = [Scenario::General, Scenario::Inflating, Scenario::Stepped];
    println!("\nSensor faults, on {SUBJECTS} subjects each of {scenarios:?}");
    println!("{:20} unharmed    named misnamed   missed", "");
    for fault in sensor::FAULTS {
        let effects: Vec<_> = (0..SUBJECTS)
            .into_par_iter()
            .flat_map_iter(|index| scenarios.map(|one| sensor::effect(one, index, fault)))
            .collect();
        let [unharmed, named, misnamed, missed] = [
            Effect::Unharmed,
            Effect::Named,
            Effect::Misnamed,
            Effect::Missed,
        ]
        .map(|kind| effects.iter().filter(|&&effect| effect == kind).count());
        println!(
            "{:20} {unharmed:8} {named:8} {misnamed:8} {missed:8}",
            fault.0
        );
    }
}
