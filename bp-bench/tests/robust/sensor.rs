//! What a faulty sensor does to the default estimator's readings. The `disturbances` example prints it.

use bp_core::estimators::Robust;
use bp_core::{Analyzer, Config, Limits, MmHg, Reading, Reason, Refusal, assess};
use bp_sim::{Case, Sample, Scenario};

/// No rule for the sensor was tuned on this seed.
const SEED: u64 = 7001;
/// A reading this close to the sound sensor's, in mmHg, is unharmed.
const NEAR_MMHG: f32 = 5.0;

/// A name, what the sensor gives for a true pressure, and the reasons that name the fault.
pub type Fault = (&'static str, fn(f32) -> f32, &'static [Reason]);

const ZERO: &[Reason] = &[Reason::ZeroOffset];
const SIGN: &[Reason] = &[Reason::SensorNegated, Reason::SensorInverted];
const SATURATED: &[Reason] = &[Reason::SensorSaturated];

pub const FAULTS: [Fault; 9] = [
    ("25 mmHg too low", |p| p - 25.0, ZERO),
    ("15 mmHg too high", |p| p + 15.0, ZERO),
    ("50 mmHg too high", |p| p + 50.0, ZERO),
    ("absolute", |p| p + 750.0, ZERO),
    ("negated", |p| -p, SIGN),
    ("inverted about 200", |p| 200.0 - p, SIGN),
    ("inverted about 300", |p| 300.0 - p, SIGN),
    ("saturated at 60", |p| p.min(60.0), SATURATED),
    ("saturated at 120", |p| p.min(120.0), SATURATED),
];

/// What became of one measurement, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The reading is the sound sensor's.
    Unharmed,
    /// It is refused or doubted, and the fault is named.
    Named,
    /// It is refused or doubted for another reason.
    Misnamed,
    /// It is wrong and acceptable.
    Missed,
}

/// The effect of `fault` on a subject. Of several cycles, a wrong acceptable one decides.
pub fn effect(scenario: Scenario, index: u64, (_, sensed, names): Fault) -> Effect {
    let case = scenario.case(SEED, index);
    let sound = results(&case, |p| p).into_iter().find_map(Result::ok);
    let near = |reading: &Reading| {
        sound.is_some_and(|sound| {
            let apart = [
                sound.systolic - reading.systolic,
                sound.diastolic - reading.diastolic,
            ];
            apart.iter().all(|apart| apart.0.abs() <= NEAR_MMHG)
        })
    };
    let effects = results(&case, sensed).into_iter().map(|result| {
        let reasons = result.map_or_else(|refusal| refusal.reason.into(), |one| one.reasons);
        match result {
            Ok(reading) if near(&reading) => Effect::Unharmed,
            _ if names.iter().any(|&name| reasons.contains(name)) => Effect::Named,
            _ if reasons.is_empty() => Effect::Missed,
            _ => Effect::Misnamed,
        }
    });
    let effects: Vec<_> = effects.collect();
    if effects.contains(&Effect::Missed) {
        return Effect::Missed;
    }
    effects.into_iter().min().expect("there is a result")
}

/// Each cycle's result, or the refusal of the empty sweep if there was no cycle.
fn results(case: &Case<'_>, sensed: fn(f32) -> f32) -> Vec<Result<Reading, Refusal>> {
    let mut analyzer = Analyzer::new(Config::new(case.sensor.rate_hz as f32).unwrap());
    let read =
        |analyzer: &mut Analyzer| assess(&Robust::DEFAULT, &analyzer.sweep(), &Limits::ADULT);
    let mut results = Vec::new();
    for sample in case.record().unwrap() {
        if let Sample::Cuff { pressure, .. } = sample
            && (analyzer.push(MmHg(pressure.map_or(f32::NAN, |p| sensed(p.0))))).is_some()
        {
            results.push(read(&mut analyzer));
        }
    }
    if analyzer.finish().is_some() || results.is_empty() {
        results.push(read(&mut analyzer));
    }
    results
}
